//! The particle step of DSMC, for any [`Layout`](layout::Layout) of the particles.
//!
//! The method is that of Bird (1994), doi:10.1093/oso/9780198561958.001.0001. [`storage`] defines the terms for where
//! particles are kept, and [`LocalMesh`](crate::parallel::LocalMesh) orders the own, ghost and rim cells.

pub mod boundaries;
mod collisions;
pub mod conservation;
mod fixed_point;
pub mod gas;
pub mod global_tallies;
mod inflow;
pub mod layout;
pub mod maxwellian;
mod mixture;
mod open_sums;
pub mod population;
pub mod sampling;
mod species;
pub mod step;
pub mod storage;
pub mod tracing;
mod transport;
pub mod weighting;
