//! DIG for a real gas: the synthetic equations of its species and its three temperatures, and the feedback by species.
//!
//! A solver's own equations give the pressure, the velocity and the mass flux through each face. This crate gives the
//! rest, and the two take turns. docs/method.md states the method.
#![doc(hidden)]

mod averages;
mod boundary;
mod closure;
mod conservation;
mod equations;
mod feedback;
mod fields;
mod iteration;
mod linear;
mod link;
mod point;
mod residual;
mod solve;
mod sources;
mod transport;

pub use equations::Equations;
pub use feedback::correct;
pub use fields::add_continuum_fluxes;
pub use solve::{CellFlow, CellInput, Input, Medium, Outcome, Solve, heating, with_one_temperature};
pub use transport::conductivity_ratio;
