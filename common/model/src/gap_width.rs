//! The width of the gap between walls in which each cell lies.

use crate::model::Model;
use rarefy_mesh::{Mesh, Vector};
use std::{cmp::Reverse, collections::BinaryHeap};

/// A step leads away from the walls if it gains at least this fraction of its length in distance from them.
const LEAST_SLOPE: f64 = 0.5;

#[doc(hidden)]
impl Model {
    /// Twice the greatest distance from the walls that is reached from each cell by going away from them. It is
    /// infinite in a region without walls.
    pub fn gap_widths(&self) -> Vec<f64> {
        let (mesh, distances) = (&self.mesh, self.wall_distances());
        let mut order: Vec<usize> = (0..distances.len()).collect();
        order.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        let mut widths: Vec<f64> = distances.iter().map(|distance| 2.0 * distance).collect();
        for cell in order {
            // The way out of a corner is diagonal, so it takes two faces.
            let near = mesh.neighbours(cell).flat_map(|next| mesh.neighbours(next).chain([next]));
            let leads_away = |&other: &usize| {
                distances[other] - distances[cell]
                    > LEAST_SLOPE * (mesh.cells[other].centre - mesh.cells[cell].centre).norm()
            };
            widths[cell] = near.filter(leads_away).map(|other| widths[other]).fold(widths[cell], f64::max);
        }
        widths
    }

    /// Each cell passes its nearest wall face on to its neighbours, the nearest cells first.
    pub fn wall_distances(&self) -> Vec<f64> {
        let (mesh, mut distances) = (&self.mesh, vec![f64::INFINITY; self.mesh.cells.len()]);
        let faces = self.walls().flat_map(|wall| mesh.boundaries[wall].faces.clone());
        let discs: Vec<Disc> = faces.map(|face| Disc::around(mesh, face, &self.layers)).collect();
        // The bits of positive numbers are in their order.
        let offer =
            |disc: usize, cell: usize| Reverse((discs[disc].distance(&mesh.cells[cell].centre).to_bits(), cell, disc));
        let mut front: BinaryHeap<_> = (0..discs.len()).map(|disc| offer(disc, discs[disc].cell)).collect();
        let mut best = vec![(u64::MAX, 0); distances.len()];
        while let Some(Reverse((bits, cell, disc))) = front.pop() {
            if distances[cell].is_infinite() {
                distances[cell] = f64::from_bits(bits);
                for next in mesh.neighbours(cell).filter(|&next| distances[next].is_infinite()) {
                    let offered @ Reverse((bits, ..)) = offer(disc, next);
                    if (bits, disc) < best[next] {
                        best[next] = (bits, disc);
                        front.push(offered);
                    }
                }
            }
        }
        distances
    }
}

/// The largest circle about a wall face's centre that reaches none of its edges' middles, but for those in the planes
/// of a layer.
struct Disc {
    cell: usize,
    centre: Vector,
    normal: Vector,
    radius: f64,
}

impl Disc {
    fn around(mesh: &Mesh, number: usize, layers: &[Vector]) -> Self {
        let (face, nodes) = (&mesh.faces[number], &mesh.face_nodes[number]);
        let middle =
            |k: usize| 0.5 * (mesh.nodes[nodes[k] as usize] + mesh.nodes[nodes[(k + 1) % nodes.len()] as usize]);
        let is_dummy = |arm: &Vector| layers.iter().any(|across| arm.dot(across).abs() > 0.25 * across.norm_squared());
        let arms = (0..nodes.len()).map(|k| middle(k) - face.centre).filter(|arm| !is_dummy(arm));
        let radius = arms.map(|arm| arm.norm()).fold(f64::INFINITY, f64::min);
        Self { cell: face.owner as usize, centre: face.centre, normal: face.normal, radius }
    }

    fn distance(&self, point: &Vector) -> f64 {
        let height = (point - self.centre).dot(&self.normal);
        height.hypot(((point - self.centre - height * self.normal).norm() - self.radius).max(0.0))
    }
}
