//! The DIG method as Huang et al. (2026) state it: serial, in double precision and without tuning. That work is "the
//! paper" here.
//!
//! docs/method.md gives the equations. `run` holds the loop of the paper's Algorithm 1, `particles` its DSMC step and
//! `dig` its DIG cycle. Each module of those two has a namesake in the fast solver.
//!
//! What this page lists is the API of Rarefy 0.1, on the types of `rarefy-problem`.

#![forbid(unsafe_code)]

mod dig;
mod particles;
mod released;
mod run;
#[cfg(test)]
mod testing;

pub use released::{Simulation, closure, feedback, solve, stability, synthetic};

/// The solver and its stages, for the command and for `rarefy-verify`. They may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::dig::{
        closure::extract,
        feedback::correct,
        stability::{Reconstruction, reconstruct},
        synthetic::{Equations, Solved},
    };
    pub use crate::run::{Simulation, solve, test_particles::solve as solve_by_test_particles};
}
