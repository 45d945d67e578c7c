//! The coupling of the particles and the synthetic equations across ranks. The cycle is that of
//! Luo and Wu (2024), doi:10.1186/s42774-024-00188-y, as in Algorithm 1 of Huang et al. (2026).
//!
//! The equations have their own partition, which never changes. In each cycle the particles' ranks send their averages
//! by cell number and get the solution back, so the solver keeps nothing from one cycle to the next.

mod correction;
mod cycle;
mod solver;
mod species;

pub use correction::Correction;
pub use cycle::Coupling;
