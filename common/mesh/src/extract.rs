//! A part of a mesh as a mesh of its own.

use crate::{Across, Boundary, Face, Mesh};

/// Some chosen cells, layers of cells around them, and a last layer, the rim, whose cells have no faces.
///
/// Each layer is in the order of the whole mesh. Every face keeps its owner, its nodes' order and its place in its
/// cells, so geometry computed here has the same bits as in the whole mesh.
#[derive(Clone, Debug)]
pub struct Extract {
    pub mesh: Mesh,
    /// Each cell's number in the whole mesh.
    pub cells: Vec<u32>,
    /// Each boundary face's number in the whole mesh.
    pub boundary_faces: Vec<u32>,
    /// The cell numbers at which the chosen cells, each layer and the rim end.
    pub ends: Vec<usize>,
}

impl Mesh {
    /// The cells `chosen`, which are in rising order, with this many `layers` of face neighbours and a rim.
    pub fn extract(&self, chosen: &[u32], layers: usize) -> Extract {
        let (cells, ends) = self.surround(chosen, layers + 1);
        let whole = &cells[..ends[layers]];
        let own_faces = whole.iter().flat_map(|&cell| &self.cell_faces[cell as usize]);
        let faces = distinct(
            &mut vec![false; self.faces.len()],
            own_faces.flat_map(|&face| match self.faces[face as usize].across {
                Across::Periodic(partner) => [face, partner],
                _ => [face; 2],
            }),
        );
        let corners = faces.iter().flat_map(|&face| &self.face_nodes[face as usize]).copied();
        let nodes = distinct(&mut vec![false; self.nodes.len()], corners);
        let [new_cell, new_face, new_node] = [&cells, &faces, &nodes].map(|list| places(list));

        let face = |&face: &u32| {
            let face = self.faces[face as usize];
            let across = match face.across {
                Across::Cell(cell) => Across::Cell(new_cell(cell)),
                Across::Periodic(partner) => Across::Periodic(new_face(partner)),
                boundary @ Across::Boundary(_) => boundary,
            };
            Face { owner: new_cell(face.owner), across, ..face }
        };
        let boundary = |Boundary { name, faces: range }: &Boundary| {
            let [start, end] = [range.start, range.end].map(|edge| faces.partition_point(|&f| (f as usize) < edge));
            Boundary { name: name.clone(), faces: start..end }
        };
        let faces_of = |place: usize| whole.get(place).map_or(&[][..], |&cell| &self.cell_faces[cell as usize]);
        let mesh = Mesh {
            nodes: nodes.iter().map(|&node| self.nodes[node as usize]).collect(),
            cells: cells.iter().map(|&cell| self.cells[cell as usize]).collect(),
            faces: faces.iter().map(face).collect(),
            boundaries: self.boundaries.iter().map(boundary).collect(),
            face_nodes: faces.iter().map(|&face| self.face_nodes[face as usize].iter().map(|&n| new_node(n))).collect(),
            cell_faces: (0..cells.len()).map(|place| faces_of(place).iter().map(|&face| new_face(face))).collect(),
            sector: self.sector,
        };
        Extract { boundary_faces: faces[..mesh.boundary_face_count()].to_vec(), mesh, cells, ends }
    }

    /// The cells `chosen` followed by layers of their neighbours, and where each of those lists ends.
    fn surround(&self, chosen: &[u32], layers: usize) -> (Vec<u32>, Vec<usize>) {
        let (mut cells, mut ends, mut start) = (chosen.to_vec(), vec![chosen.len()], 0);
        let mut is_known = vec![false; self.cells.len()];
        chosen.iter().for_each(|&cell| is_known[cell as usize] = true);
        for _ in 0..layers {
            let neighbours = cells[start..].iter().flat_map(|&cell| self.neighbours(cell as usize));
            let layer = distinct(&mut is_known, neighbours.map(|cell| cell as u32));
            start = cells.len();
            cells.extend(layer);
            ends.push(cells.len());
        }
        (cells, ends)
    }
}

/// The `numbers` that are not known yet, in rising order. They are known afterwards.
fn distinct(is_known: &mut [bool], numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut new: Vec<u32> =
        numbers.filter(|&number| !std::mem::replace(&mut is_known[number as usize], true)).collect();
    new.sort_unstable();
    new
}

/// The place of each of the `numbers` in their list. The table's pages that hold none of them are never touched.
fn places(numbers: &[u32]) -> impl Fn(u32) -> u32 + use<> {
    let mut places = vec![0; numbers.iter().max().map_or(0, |&last| last as usize + 1)];
    numbers.iter().zip(0..).for_each(|(&number, place)| places[number as usize] = place);
    move |number| places[number as usize]
}

#[cfg(test)]
mod tests {
    use crate::{Beyond, BoxSpec};

    #[test]
    fn cells_within_the_rim_have_the_sides_of_the_whole_mesh() {
        let mesh =
            BoxSpec { cells: [9, 4, 1], wall_spacing: Some(0.05), periodic: [true, false, true] }.build().unwrap();
        let chosen: Vec<u32> = (0..36).filter(|&cell| mesh.cells[cell as usize].centre.x < -0.44).collect();
        let part = mesh.extract(&chosen, 2);
        assert_eq!(part.ends, [4, 12, 20, 28]);
        for (cell, &number) in part.cells.iter().enumerate().take(20) {
            for (here, there) in part.mesh.sides(cell).zip(mesh.sides(number as usize)) {
                let beyond = match here.beyond {
                    Beyond::Cell { cell, shift } => Beyond::Cell { cell: part.cells[cell] as usize, shift },
                    boundary => boundary,
                };
                assert_eq!((here.normal, beyond), (there.normal, there.beyond));
                assert!(part.mesh.triangles(here.face).eq(mesh.triangles(there.face)));
            }
        }
        assert!((20..28).all(|cell| part.mesh.cell_faces[cell].is_empty()));
        assert_eq!(part.mesh.boundary_face_count(), 10);
    }
}
