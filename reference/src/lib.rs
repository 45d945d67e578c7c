//! The DIG method as the paper states it: serial, in double precision and without tuning.
//!
//! docs/method.md gives the equations. [`Simulation`] holds the loop of the paper's Algorithm 1, and each of its stages
//! has a module:
//!
//! - the particle step: `sample`, `collide`, `transport`, `wall` and `inflow`;
//! - the DIG cycle: [`stability`], [`closure`], [`synthetic`] and [`feedback`].

#![forbid(unsafe_code)]

pub mod closure;
mod collide;
mod coupling;
pub mod feedback;
mod gas;
mod inflow;
mod maxwellian;
mod populate;
mod reweight;
mod sample;
mod simulation;
pub mod stability;
pub mod synthetic;
#[cfg(test)]
mod testing;
mod transport;
mod wall;

pub use simulation::{Simulation, solve};
