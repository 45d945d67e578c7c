//! Where a path leaves a cell of any shape whose faces are flat and convex, such as a cut cell.
//!
//! Planes and discs in single precision rule out nearly all faces, and the rest are tested in double precision. Whatever
//! round-off may decide is left to the triangles of [`Mesh::ray_exit`].

use super::sides::{Plane, is_regular};
use crate::simd::precision::{to_double, to_single};
use rarefy_mesh::{Exit, Mesh, Ragged, Side, Vector};

/// A point within this share of a cell's size of a face may be on either side of it.
const DOUBT: f64 = 1e-5;
/// A face whose nodes are further than this share of the cell's size from its plane is warped.
const FLATNESS: f64 = 1e-8;

/// A face's plane, and a ball that holds the face.
struct Facet {
    plane: Plane,
    centre: [f32; 3],
    radius: f32,
}

/// The facets and the box of each cell that is not regular and has only such faces. All are relative to its centre.
#[derive(Default)]
pub struct FlatCells {
    /// The place of each cell in the other two lists. It is empty if there is none.
    places: Vec<u32>,
    facets: Ragged<Facet>,
    boxes: Vec<[[f32; 3]; 2]>,
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The edges of a face, as their starts and their spans.
fn edges(mesh: &Mesh, face: usize) -> impl Iterator<Item = (Vector, Vector)> + Clone {
    let nodes = &mesh.face_nodes[face];
    let ends = nodes
        .iter()
        .zip(nodes.iter().cycle().skip(1))
        .map(|(&from, &to)| [from, to].map(|node| mesh.nodes[node as usize]));
    ends.map(|[from, to]| (from, to - from))
}

impl FlatCells {
    pub fn new(mesh: &Mesh) -> Self {
        let mut flat = Self::default();
        for cell in (0..mesh.cells.len()).filter(|&cell| !is_regular(mesh, cell) && !mesh.cell_faces[cell].is_empty()) {
            let centre = mesh.cells[cell].centre;
            let corners = mesh.sides(cell).flat_map(|side| edges(mesh, side.face)).map(|(corner, _)| corner - centre);
            let [low, high] =
                corners.fold([Vector::zeros(); 2], |[low, high], corner| [low.inf(&corner), high.sup(&corner)]);
            let size = (high - low).max();
            let is_plain = |side: Side| {
                let (edges, normal) = (edges(mesh, side.face), mesh.faces[side.face].normal);
                let is_convex = |(from, span): (Vector, Vector)| {
                    edges
                        .clone()
                        .all(|(other, _)| span.cross(&(other - from)).dot(&normal) >= -FLATNESS * size * span.norm())
                };
                edges
                    .clone()
                    .all(|edge| normal.dot(&(edge.0 - side.centre)).abs() <= FLATNESS * size && is_convex(edge))
            };
            if mesh.sides(cell).all(is_plain) {
                let facet = |side: Side| {
                    let radius =
                        edges(mesh, side.face).map(|(corner, _)| (corner - side.centre).norm()).fold(0.0, f64::max);
                    let plane = Plane {
                        normal: to_single(&side.normal),
                        offset: side.normal.dot(&(side.centre - centre)) as f32,
                    };
                    Facet { plane, centre: to_single(&(side.centre - centre)), radius: (radius + 0.01 * size) as f32 }
                };
                flat.places.resize(mesh.cells.len(), u32::MAX);
                flat.places[cell] = flat.boxes.len() as u32;
                flat.facets.push(mesh.sides(cell).map(facet));
                flat.boxes
                    .push([low.add_scalar(-DOUBT * size), high.add_scalar(DOUBT * size)].map(|end| to_single(&end)));
            }
        }
        flat
    }

    /// The exit of a path that reaches its `end` after the time `remaining`, or none if it stays in the cell. The outer `None`
    /// means that this test cannot tell.
    #[inline]
    pub fn exit(
        &self,
        mesh: &Mesh,
        cell: usize,
        [end, velocity]: [[f32; 3]; 2],
        remaining: f32,
    ) -> Option<Option<Exit>> {
        let place = *self.places.get(cell)? as usize;
        let [low, high] = self.boxes.get(place)?;
        let doubt = DOUBT as f32 * (high[0] - low[0]).max(high[1] - low[1]).max(high[2] - low[2]);
        let mut first = None::<Exit>;
        for (number, Facet { plane, centre, radius }) in self.facets[place].iter().enumerate() {
            let (height, rate) = (dot(plane.normal, end) - plane.offset, dot(plane.normal, velocity));
            if !((height > -doubt) & (rate > 0.0) & (height - rate * remaining < doubt)) {
                continue;
            }
            // The point of the crossing is vague if the path grazes the plane.
            let offset = [0, 1, 2].map(|axis| end[axis] - velocity[axis] * (height / rate) - centre[axis]);
            if dot(offset, offset) > radius * radius && 1e6 * rate * rate > dot(velocity, velocity) {
                continue;
            }
            let (face, velocity) = (mesh.cell_faces[cell][number] as usize, to_double(velocity));
            let (geometry, start) =
                (&mesh.faces[face], mesh.cells[cell].centre + to_double(end) - velocity * f64::from(remaining));
            let normal = if geometry.owner as usize == cell { geometry.normal } else { -geometry.normal };
            let depth = normal.dot(&(geometry.centre - start));
            let time = depth / normal.dot(&velocity);
            let point = start + velocity * time;
            if time < first.map_or(remaining.into(), |first| first.time)
                && edges(mesh, face).all(|(from, span)| span.cross(&(point - from)).dot(&geometry.normal) >= 0.0)
            {
                (depth > doubt.into() && time > 0.0).then_some(())?;
                first = Some(Exit { face, time, normal });
            }
        }
        (first.is_some() || (0..3).all(|axis| (low[axis]..=high[axis]).contains(&end[axis]))).then_some(first)
    }
}
