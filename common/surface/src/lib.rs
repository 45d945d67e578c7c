//! The surface of a body as CAD programs write it, and the mesh of the gas around it. No physics.
//!
//! A surface is any set of triangles: parts may overlap, sheets may have no thickness, and edges may be open.
//! docs/surfaces.md describes what is done with it.
//!
//! This crate serves Rarefy's others, and may change in any release.

#![doc(hidden)]

mod body;
mod cut;
mod disjoint;
mod open_space;
mod read;
mod surface;
mod survey;

pub use body::{Body, FARFIELD, Facing, Naming};
pub use cut::{CutError, Sizing, cut_cells};
pub use open_space::open_space;
pub use read::{is_surface, parse, read};
pub use surface::{Surface, Triangle, area_vector};
pub use survey::{Findings, Survey};
