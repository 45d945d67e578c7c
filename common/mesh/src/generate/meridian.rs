//! Makes a [`Sector`] of a file's meridian: of a 2D mesh, or of one side of a wedge.

use super::layer::Layer;
use super::piece::Piece;
use crate::builder::Reach;
use crate::mesh::edges;
use crate::sector::equal_area_stretch;
use crate::{Mesh, MeshBuilder, MeshError, Sector, Vector};

/// A node is on the axis if its radius is below this share of its shortest edge.
const ON_AXIS: f64 = 1e-3;
/// A wedge's nodes lie in its planes to this share of its greatest thickness.
const FLATNESS: f64 = 0.02;
/// The axis lies in a wedge's planes to this share of its greatest thickness.
const ALIGNMENT: f64 = 1e-3;

/// A layer, the coordinate that runs along the axis, and the radius of each node of the layer's first side.
struct Meridian {
    layer: Layer,
    axis: usize,
    radii: Vec<f64>,
}

#[doc(hidden)]
impl Mesh {
    /// The boundary of the faces that a file counts among its `sides`, but that are not in the wedge's planes.
    pub const OTHER_SIDES: &str = "other_sides";

    /// Whether the mesh is one cell thick between two planes that meet.
    pub fn is_wedge(&self) -> bool {
        self.layers_between_boundaries().iter().any(|layer| self.is_wedge_layer(layer))
    }

    /// The axis of coordinates, 0 to 2, in which the planes of a wedge meet.
    pub fn wedge_about(&self) -> Option<usize> {
        self.upright_wedge(&self.layers_between_boundaries()).map(|(_, axis)| axis)
    }

    /// The sector about the x axis that has this mesh's meridian, whatever the angle and the axis of its wedge. A layer
    /// in the x–y plane has the radius y; `is_2d` says that the mesh is one.
    ///
    /// The planes become the boundary [`Sector::SIDES`], and faces on the axis vanish.
    pub fn revolved(&self, is_2d: bool) -> Result<Mesh, MeshError> {
        let (mut meridian, sector) = (self.meridian(is_2d)?, Sector::new(Sector::USUAL_DEGREES)?);
        self.close_axis(&mut meridian);
        let Meridian { layer, axis, radii } = &meridian;
        if radii.iter().any(|&radius| radius < 0.0) {
            return Err(refusal("the mesh lies on both sides of the x axis; mesh only the half with y ≥ 0".to_owned()));
        }
        let (stretch, (sin, cos)) = (equal_area_stretch(sector.angle()), (0.5 * sector.angle()).sin_cos());
        let pair = |(node, radius): (&Vector, &f64)| {
            [-sin, sin].map(|sin| Vector::new(node[*axis], stretch * radius * cos, stretch * radius * sin))
        };
        u32::try_from(2 * self.nodes.len()).map_err(|_| MeshError::TooLarge)?;
        let mut builder = MeshBuilder::new(self.nodes.iter().zip(radii).flat_map(pair).collect());
        let turned = |nodes: &[u32], side: u32| -> Vec<u32> {
            nodes.iter().map(|&node| 2 * node + if radii[node as usize] == 0.0 { 0 } else { side }).collect()
        };
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        order.sort_by_key(|&cell| self.cells[cell].source_index);
        let polygon = |cell: usize| &self.face_nodes[layer.caps[cell][0] as usize];
        for boundary in &self.boundaries {
            let name = if boundary.name == Sector::SIDES { Self::OTHER_SIDES } else { &boundary.name };
            for face in boundary.faces.clone() {
                let cell = self.faces[face].owner as usize;
                if !layer.caps[cell].contains(&(face as u32)) {
                    let edge: Vec<u32> =
                        self.face_nodes[face].iter().copied().filter(|node| polygon(cell).contains(node)).collect();
                    let ring: Vec<u32> =
                        turned(&edge, 0).into_iter().chain(turned(&edge, 1).into_iter().rev()).collect();
                    builder.add_boundary_faces(name, [(ring.as_slice(), Reach::SideOf(self.cells[cell].source_index))]);
                }
            }
        }
        for cell in order {
            let [behind, ahead] = [0, 1].map(|side| turned(polygon(cell), side));
            [&behind, &ahead].into_iter().for_each(|side| builder.add_boundary_face(Sector::SIDES, side));
            Piece::prism(behind, ahead).add_to(&mut builder)?;
        }
        Ok(Mesh { sector: Some(sector), ..builder.build()? })
    }

    fn meridian(&self, is_2d: bool) -> Result<Meridian, MeshError> {
        let mut layers = self.layers_between_boundaries();
        if let Some((place, axis)) = self.upright_wedge(&layers).filter(|_| !is_2d) {
            let layer = layers.swap_remove(place);
            let radius = |node: usize| self.nodes[node].remove_row(axis).norm();
            let across = |node: usize| match layer.opposite[node] as usize {
                other if other == node => 0.0,
                other => radius(node).min(radius(other)),
            };
            return Ok(Meridian { radii: (0..self.nodes.len()).map(across).collect(), layer, axis });
        }
        if !is_2d && layers.iter().any(|layer| self.is_wedge_layer(layer)) {
            let remedy = "move it onto the x axis with OpenFOAM's `transformPoints` or Gmsh's `Rotate` and `Translate`";
            return Err(refusal(format!("the wedge's planes do not meet in the x, y or z axis; {remedy}")));
        }
        let is_along_z =
            |layer: &Layer| self.plane_span(layer).is_some_and(|span| span.xy().norm() < ALIGNMENT * span.norm());
        let layer = layers.into_iter().find(is_along_z).ok_or_else(|| {
            let remedy = "give a 2D mesh in the x–y plane or a wedge, or remove this key";
            refusal(format!("the mesh is not one layer of prisms between two planes; {remedy}"))
        })?;
        let sign = self.cells[0].centre.y.signum();
        Ok(Meridian { layer, radii: self.nodes.iter().map(|node| sign * node.y).collect(), axis: 0 })
    }

    /// The place in `layers` of a wedge about an axis of coordinates, and that axis.
    fn upright_wedge(&self, layers: &[Layer]) -> Option<(usize, usize)> {
        let about =
            |axis: usize| layers.iter().position(|layer| self.is_wedge_layer(layer) && self.is_about(layer, axis));
        (0..3).find_map(|axis| Some((about(axis)?, axis)))
    }

    fn is_wedge_layer(&self, layer: &Layer) -> bool {
        let planes = [0, 1].map(|side| layer.plane(self, side));
        let Some(axis) = planes[0].1.cross(&planes[1].1).try_normalize(1e-5) else { return false };
        let tolerance = FLATNESS * self.greatest_span(layer);
        let is_in =
            |(centre, normal): &(Vector, Vector), point: Vector| normal.dot(&(point - centre)).abs() < tolerance;
        let fits = |(node, span): (Vector, Vector)| {
            is_in(&planes[0], node) && is_in(&planes[1], node + span) && span.dot(&axis).abs() < tolerance
        };
        let is_parallel = layer.spans(self).all(|(_, span)| span.norm() > (1.0 - ALIGNMENT) * tolerance / FLATNESS);
        !is_parallel && layer.spans(self).all(fits)
    }

    fn is_about(&self, layer: &Layer, axis: usize) -> bool {
        let tolerance = ALIGNMENT * self.greatest_span(layer);
        [0, 1].map(|side| layer.plane(self, side)).iter().all(|(centre, normal)| {
            layer.spans(self).all(|(node, _)| normal.dot(&(Vector::ith(axis, node[axis]) - centre)).abs() < tolerance)
        })
    }

    fn greatest_span(&self, layer: &Layer) -> f64 {
        layer.spans(self).map(|(_, span)| span.norm()).fold(0.0, f64::max)
    }

    /// Puts on the axis the nodes that miss it by round-off, and those of the second side, which are not used.
    fn close_axis(&self, Meridian { layer, radii, .. }: &mut Meridian) {
        let mut shortest = vec![f64::INFINITY; radii.len()];
        for (a, b) in layer.caps.iter().flat_map(|caps| edges(&self.face_nodes[caps[0] as usize])) {
            let length = (self.nodes[a as usize] - self.nodes[b as usize]).norm();
            [a, b].into_iter().for_each(|node| shortest[node as usize] = length.min(shortest[node as usize]));
        }
        radii
            .iter_mut()
            .zip(shortest)
            .filter(|(radius, edge)| radius.abs() < ON_AXIS * edge)
            .for_each(|(radius, _)| *radius = 0.0);
    }
}

fn refusal(reason: String) -> MeshError {
    MeshError::Setting { key: "axisymmetric", reason }
}
