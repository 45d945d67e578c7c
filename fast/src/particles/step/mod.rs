//! The order of the particle step: sample, collide, sample, move.
//!
//! The two samples count half each: the second alone would understate stress and heat flux by Δt/2τ.

mod chunk_step;
mod kernels;
mod mixture_step;
mod particle_step;
mod sampling_passes;

pub use kernels::Kernels;
pub use particle_step::ParticleStep;
