//! Slow modes: chambers that fill or empty through narrow openings. docs/method.md gives the rules, which are Rarefy's own.
//!
//! The mesh is cut into `compartments` at its necks. The conductance of each `passage` makes them a `network`, whose
//! eigenvectors are the `modes`. A run then `jump`s along those. The estimates only set the size of the jumps and the
//! length of the run: the steady state is where the particles' own flows balance.

mod compartments;
mod jump;
mod modes;
mod network;
mod passage;

pub use jump::{CellGas, ChamberState};
pub(crate) use jump::{are_settled, jump_factors, mark_contents};
pub use modes::{find_chambers, sampling_for_slow_modes};
pub use network::{Network, expected_density};
