//! The macroscopic half of a DIG cycle: from the particles' averages to the states that they are corrected to. The
//! cycle is that of Luo and Wu (2024), doi:10.1186/s42774-024-00188-y, as in Algorithm 1 of Huang et al. (2026).

mod correction;
mod cycle;
mod species;

pub use correction::Correction;
pub use cycle::Coupling;
