//! Plane layers, whose thickness is arbitrary.

use super::layer::Layer;
use crate::{Across, Mesh, Vector};

/// A layer is plane if the vectors across it differ by less than this share of its thickness.
const UNEVENNESS: f64 = 0.02;
/// A face that is tilted by less than this lies along a layer or across it.
const EXACT: f64 = 1e-6;

#[doc(hidden)]
impl Mesh {
    /// The vector across each direction in which the mesh is one cell thick between two parallel planes, which are
    /// periodic or boundaries that `mirrors` marks.
    pub fn plane_layers(&self, mirrors: &[bool]) -> Vec<Vector> {
        self.layers(mirrors).iter().filter_map(|layer| self.plane_span(layer)).collect()
    }

    pub(super) fn plane_span(&self, layer: &Layer) -> Option<Vector> {
        let [(first, outwards), (second, _)] = [0, 1].map(|side| layer.plane(self, side));
        let across = outwards * outwards.dot(&(second - first));
        layer.spans(self).all(|(_, span)| (span - across).norm() < UNEVENNESS * across.norm()).then_some(across)
    }

    /// Moves the planes of a layer apart until they are `thickness` from each other. Volumes and the areas of the other
    /// faces stay as they are, and the planes' areas shrink. Every measure is then that of the thick layer times one
    /// factor, so a flow on it has the same states, fluxes and totals as on the thin one.
    ///
    /// A mesh whose faces do not lie exactly along and across the layer is left as it is.
    pub fn thicken(&mut self, across: &Vector, thickness: f64) {
        let (normal, middle) = (across.normalize(), self.cells[0].centre);
        let is_across = |face_normal: &Vector| face_normal.cross(&normal).norm() < EXACT;
        if !self.faces.iter().all(|face| is_across(&face.normal) || face.normal.dot(&normal).abs() < EXACT) {
            return;
        }
        let height = |point: &Vector| normal.dot(&(point - middle));
        let moved = |point: &Vector| point + normal * ((0.5 * thickness).copysign(height(point)) - height(point));
        self.nodes.iter_mut().for_each(|node| *node = moved(node));
        for face in
            self.faces.iter_mut().filter(|face| !matches!(face.across, Across::Cell(_)) && is_across(&face.normal))
        {
            face.area *= 2.0 * height(&face.centre).abs() / thickness;
            face.centre = moved(&face.centre);
        }
    }
}
