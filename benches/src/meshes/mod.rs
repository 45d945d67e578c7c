//! The meshes that no generator makes, in the solvers' files.

pub mod gmsh;
pub mod half_ring;
pub mod poly_mesh;

use std::fmt::Display;

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
