//! The synthetic equations: cell-centred finite volumes for W = (ρ, u, T_t, T_r), closed by the particles.
//!
//! In each solved cell, R = Σ_faces A (F(W) + D) − V S(W) = 0. These are the equations of
//! Su et al. (2020), doi:10.1016/j.jcp.2020.109245, as Luo et al. (2025) extend them to a gas with rotation.

mod boundary;
mod conservation;
mod contact;
mod convection;
mod diffusion;
mod equations;
mod gradients;
mod iteration;
mod jacobian;
mod link;
mod residual;
mod similar;
mod solve;
#[cfg(test)]
mod tests;
mod variables;

pub use diffusion::Diffusion;
pub use equations::Equations;
pub use link::{Link, Pair, Partner, passed_on};
pub use solve::Solved;
