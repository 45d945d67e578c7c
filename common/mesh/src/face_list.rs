//! A mesh from faces that know their cells already. They need not share their edges, as those of cut cells do not.

use crate::{Across, Boundary, Cell, Face, Mesh, MeshError, Ragged, Vector, bounds::Bounds};

/// The cells keep their numbers, which should follow a space-filling curve.
#[derive(Debug, Default)]
pub struct FaceList {
    pub nodes: Vec<Vector>,
    polygons: Ragged<u32>,
    links: Vec<(u32, Across)>,
}

impl FaceList {
    /// Adds a face whose `nodes` run anticlockwise as seen from outside its `owner`, which is the lower of its cells.
    pub fn push(&mut self, nodes: impl IntoIterator<Item = u32>, owner: u32, across: Across) {
        self.polygons.push(nodes);
        self.links.push((owner, across));
    }

    /// The mesh with boundaries of these `names`, and the place in this list of each of its faces.
    pub fn into_mesh(self, names: Vec<String>) -> Result<(Mesh, Vec<u32>), MeshError> {
        let (mut mesh, sources) = self.connect(names)?;
        mesh.measure()?;
        Ok((mesh, sources))
    }

    /// The same for one cell whose faces need not enclose it. It has the centre and the volume of the box around them.
    pub fn into_open_space(self, names: Vec<String>) -> Result<(Mesh, Vec<u32>), MeshError> {
        let (mut mesh, sources) = self.connect(names)?;
        mesh.measure_faces()?;
        let bounds = Bounds::of(mesh.nodes.iter().copied());
        (mesh.cells[0].centre, mesh.cells[0].volume) = (0.5 * (bounds.low + bounds.high), bounds.extent().product());
        Ok((mesh, sources))
    }

    fn connect(self, names: Vec<String>) -> Result<(Mesh, Vec<u32>), MeshError> {
        let Self { nodes, polygons, links } = self;
        let mut sources: Vec<u32> = (0..u32::try_from(links.len()).map_err(|_| MeshError::TooLarge)?).collect();
        let boundary = |across: Across| if let Across::Boundary(boundary) = across { boundary } else { u32::MAX };
        sources.sort_by_key(|&source| (boundary(links[source as usize].1), links[source as usize].0));
        let face_nodes = sources.iter().map(|&source| polygons[source as usize].iter().copied()).collect();
        drop(polygons);
        let face = |&source: &u32| {
            let (owner, across) = links[source as usize];
            Face { owner, across, centre: Vector::zeros(), normal: Vector::zeros(), area: 0.0 }
        };
        let faces: Vec<Face> = sources.iter().map(face).collect();
        let mut uses: Vec<(u32, u32)> = Vec::new();
        for (face, number) in faces.iter().zip(0..) {
            uses.push((face.owner, number));
            uses.extend(if let Across::Cell(other) = face.across { Some((other, number)) } else { None });
        }
        uses.sort_unstable();
        let cell_faces: Ragged<u32> =
            uses.chunk_by(|a, b| a.0 == b.0).map(|own| own.iter().map(|&(_, face)| face)).collect();
        if uses.last().is_none_or(|&(last, _)| last as usize + 1 != cell_faces.len()) {
            return Err(MeshError::Empty);
        }
        let cell = |source_index| Cell { centre: Vector::zeros(), volume: 0.0, source_index, plane_bounded: false };
        let start = |number: u32| faces.partition_point(|face| boundary(face.across) < number);
        let boundaries = names
            .into_iter()
            .zip(0..)
            .map(|(name, number)| Boundary { name, faces: start(number)..start(number + 1) })
            .collect();
        let cells = (0..cell_faces.len() as u32).map(cell).collect();
        Ok((Mesh { nodes, cells, faces, boundaries, face_nodes, cell_faces, sector: None }, sources))
    }
}
