//! Checks of both solvers against each other, theory and independent data. docs/verification.md describes them.
//!
//! A [`Suite`] is a list of [`Job`]s: one group of checks on one solver. Each returns [`Check`]s, all judged by the one
//! comparison in [`statistics`]. The expected values come from [`theory`], which uses no solver's code, or [`goldens`].

#![forbid(unsafe_code)]

mod bodies;
mod checks;
mod context;
mod ducts;
mod error;
mod gmsh;
pub mod goldens;
pub mod layers;
pub mod meshes;
pub mod observe;
pub mod particles;
pub mod plot;
pub mod report;
mod ring;
mod solver;
pub mod statistics;
mod suite;
pub mod theory;

pub use checks::{agreement::regenerate_goldens, cubesat, satellites};
pub use context::{Context, Settings, checkout};
pub use error::{Error, Result};
pub use solver::Solver;
pub use statistics::{Check, Claim, Estimate, Verdict};
pub use suite::{Job, Suite};
