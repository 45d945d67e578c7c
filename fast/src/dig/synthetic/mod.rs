//! The synthetic equations: finite volumes, solved by Newton's method with pseudo-time steps. The equations are those
//! of Su et al. (2020), doi:10.1016/j.jcp.2020.109245, as Luo et al. (2025) extend them to a gas with rotation.
//!
//! Each Newton step is solved by GMRES on differences of the second-order residual, preconditioned by aggregation
//! multigrid on the first-order Jacobian. All sums and sweeps are over fixed segments of cells, so the result does not
//! depend on the threads and ranks. A *node* is a solved cell, or an aggregate of them on a coarse level.
//!
//! The solver is written for any [`System`] of `N` unknowns a cell. [`TwoTemperature`] is that of docs/method.md, and
//! its fluxes are in `convection`, `diffusion` and `boundary`.

mod boundary;
mod cfl_controller;
mod conservation;
mod contact;
mod convection;
mod diffusion;
mod equations;
mod grad;
mod gradients;
mod iteration;
mod jacobian;
mod krylov;
mod lanes;
mod linearised;
mod link;
mod multigrid;
mod region;
mod residual;
mod rotated;
mod similar;
mod solve;
mod system;
#[cfg(test)]
mod tests;
mod two_temperature;
mod variables;

pub use diffusion::Diffusion;
pub use equations::{Equations, FaceKind};
pub use iteration::{Convergence, converge};
pub use link::Link;
pub use region::SEGMENT;
pub use residual::Residual;
pub use rotated::rotated_flux;
pub use solve::Solved;
pub use system::System;
pub use two_temperature::{GasEquations, TwoTemperature};
pub use variables::{Local, Variables};
