//! The built-in mesh generators (box, sphere and capsule), and meshes that are made of other meshes.

mod apollo;
mod capsule;
mod coarsen;
mod cube;
mod grading;
mod layer;
mod meridian;
mod piece;
mod plane;
mod refine;
mod revolve;
mod sphere;

pub use capsule::CapsuleSpec;
pub use cube::{BoxSpec, Split};
pub use sphere::SphereSpec;

use crate::MeshError;

/// Refuses a grid with fewer cells than `least`, or whose `faces_per_cell` would overflow 32-bit numbers.
fn check_counts(cells: [usize; 3], least: [usize; 3], faces_per_cell: usize) -> Result<(), MeshError> {
    let most = u32::MAX as usize / faces_per_cell;
    let total: f64 = cells.iter().map(|&count| count as f64).product();
    let reason = if cells.iter().zip(least).any(|(&count, least)| count < least) {
        format!("{cells:?} is too few; use at least {least:?}")
    } else if total > most as f64 {
        format!("{cells:?} makes {total:.2e} cells; use at most {most} in all")
    } else {
        return Ok(());
    };
    Err(MeshError::Setting { key: "cells", reason })
}

/// Every index below `counts`, the first running fastest.
fn indices([nx, ny, nz]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..nz).flat_map(move |k| (0..ny).flat_map(move |j| (0..nx).map(move |i| [i, j, k])))
}
