//! The particle step of DSMC, after Bird (1994), doi:10.1093/oso/9780198561958.001.0001.

pub mod boundaries;
pub mod collisions;
pub mod conservation;
pub mod gas;
pub mod inflow;
pub mod maxwellian;
pub mod mixture;
pub mod population;
pub mod sampling;
pub mod species;
pub mod tracing;
pub mod transport;
pub mod weighting;
