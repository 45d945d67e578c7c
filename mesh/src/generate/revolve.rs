//! Meshes about a body of revolution.

use super::indices;
use crate::{Mesh, MeshBuilder, MeshError, Vector};
use std::f64::consts::TAU;

/// A grid in a half plane through the x axis. Radial lines run from the body to the far field, and the first and the
/// last of them lie on the axis.
pub(super) struct MeridionalGrid {
    pub radial: usize,
    pub polar: usize,
    /// The x and the distance from the axis of each node, with the radial index running fastest.
    pub points: Vec<[f64; 2]>,
}

impl MeridionalGrid {
    /// Turns the grid once about the x axis in `around` steps. Cells on the axis collapse to prisms.
    pub fn revolve(&self, around: usize) -> Result<Mesh, MeshError> {
        let mut builder = MeshBuilder::new(self.nodes(around));
        let node = |i: usize, j: usize, k: usize| {
            let plane = if j == 0 || j == self.polar { 0 } else { k % around };
            (i + (self.radial + 1) * j + self.points.len() * plane) as u32
        };
        let shell_face = |i, j, k| [node(i, j, k), node(i, j + 1, k), node(i, j + 1, k + 1), node(i, j, k + 1)];
        for [i, j, k] in indices([self.radial, self.polar, around]) {
            builder.add_element([shell_face(i, j, k), shell_face(i + 1, j, k)].as_flattened())?;
        }
        for [_, j, k] in indices([1, self.polar, around]) {
            builder.add_boundary_face("body", &shell_face(0, j, k));
            builder.add_boundary_face("farfield", &shell_face(self.radial, j, k));
        }
        builder.build()
    }

    fn nodes(&self, around: usize) -> Vec<Vector> {
        let plane = |k: usize| {
            let (sin, cos) = (TAU * k as f64 / around as f64).sin_cos();
            self.points.iter().map(move |&[x, distance]| Vector::new(x, distance * cos, distance * sin))
        };
        (0..around).flat_map(plane).collect()
    }
}
