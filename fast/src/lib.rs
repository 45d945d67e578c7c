//! The production solver: DSMC with DIG acceleration, in structure-of-arrays form, with SIMD, threads and MPI.
//!
//! The same seed gives the same bits on any number of threads and ranks.
//!
//! ```
//! use rarefy_problem::Case;
//!
//! let text = r#"
//!     reference.knudsen = 0.1
//!     mesh = { generator = "box", cells = [4, 4, 4] }
//!     boundary."*".type = "wall"
//!     time = { transient_steps = 0, sampling_steps = 20 }
//! "#;
//! let case = Case::from_text(text, ".".as_ref(), &[])?;
//! let solution = rarefy::solve(&case.problem, |_step| ());
//! assert_eq!(solution.lost_particles, 0);
//! # Ok::<(), rarefy_problem::InputError>(())
//! ```

mod average;
mod census;
pub mod checkpoint;
pub mod closure;
mod collide;
pub mod command;
mod coupling;
mod dsmc;
pub mod feedback;
mod fixed;
mod gas;
mod huge_pages;
mod inflow;
mod journal;
mod lanes;
mod ledger;
mod maxwellian;
mod parallel;
mod prefetch;
mod reweight;
mod sample;
mod share;
mod simulation;
pub mod stability;
mod store;
pub mod synthetic;
mod transport;
mod wall;

#[doc(hidden)]
pub use dsmc::Kernels;
pub use simulation::{Simulation, solve};
