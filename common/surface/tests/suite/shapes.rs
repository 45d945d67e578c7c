//! Bodies for the tests.

use rarefy_mesh::Vector;
use rarefy_surface::{Surface, Triangle, read};
use std::path::Path;

pub fn rectangle(corner: Vector, along: Vector, across: Vector) -> [Triangle; 2] {
    [[corner, corner + along, corner + along + across], [corner, corner + along + across, corner + across]]
}

/// A box along the axes, wound outwards.
pub fn block(low: [f64; 3], size: [f64; 3]) -> Vec<Triangle> {
    let (low, edge) = (Vector::from(low), |axis: usize| Vector::ith(axis % 3, size[axis % 3]));
    let ends =
        |k: usize| [rectangle(low, edge(k + 2), edge(k + 1)), rectangle(low + edge(k), edge(k + 1), edge(k + 2))];
    (0..3).flat_map(ends).flatten().collect()
}

/// A turn by no round angle.
pub fn turned(triangles: &[Triangle]) -> Vec<Triangle> {
    let axis = Vector::new(1.0, 2.0, 3.0).normalize();
    let turn = |point: Vector| point * 0.8 + axis.cross(&point) * 0.6 + axis * (0.2 * axis.dot(&point));
    triangles.iter().map(|triangle| triangle.map(turn)).collect()
}

pub fn shared(name: &str) -> Surface {
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/surfaces").join(name)).unwrap()
}
