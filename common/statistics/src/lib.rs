//! Standard errors, the steady state and the length of a run. docs/errors.md gives the method.
//!
//! A solver averages over windows of steps, which end where its `Plan` says. At the end of each it updates every cell's
//! `CellVariance` and tells the `Monitor`, which answers with the next plan. The `Sampling` that the monitor leaves is
//! turned into errors only when results are written.
//!
//! This crate serves Rarefy's others, and may change in any release.

#![doc(hidden)]

mod accuracy;
mod balance;
mod drift;
mod faces;
mod fields;
mod fit;
mod inflow;
mod loads;
mod monitor;
mod noise;
mod peak;
mod sample_cells;
mod slow_modes;
mod stencil;
mod test_particles;
mod timescales;
mod unsteady;
mod warnings;

pub use accuracy::SIGNIFICANT_SHARE;
pub use faces::{FaceLoad, FaceNoise};
pub use fields::FieldNoise;
pub use inflow::gross_inflow;
pub use loads::LoadNoise;
pub use monitor::Monitor;
pub use noise::Noise;
pub use peak::Peak;
pub use sample_cells::sample_cells;
pub use slow_modes::{CellGas, ChamberState, Network, expected_density, find_chambers, sampling_for_slow_modes};
pub use stencil::{Stencil, Stencils};
pub use test_particles::{TestParticleRun, Traced};
pub use timescales::{Signal, longest_transient, relaxation_steps, shortest_transient, shortest_window};
pub use unsteady::{Pace, Replica, Resampling, SlowChamber, Snapshot, Timeline, first_scale};
pub use warnings::sampling_warnings;
