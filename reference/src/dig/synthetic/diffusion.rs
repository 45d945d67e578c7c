//! Stress and heat flux, and what they carry through a face.

use super::{
    gradients::{Local, reflection},
    link::Pair,
    variables::{self, Gradient, T_ROT, T_TRA, VELOCITY},
};
use crate::particles::gas::Coefficients;
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_model::Flux;

/// σ, q_t and q_r: the moments that close the conservation laws.
#[derive(Clone, Copy, Debug, Default)]
pub struct Diffusion {
    pub stress: Matrix3<f64>,
    pub heat_flux_tra: Vector,
    pub heat_flux_rot: Vector,
}

impl Diffusion {
    /// σ = −μ(∇u + ∇uᵀ − ⅔ ∇·u), q_t = −κ_t ∇T_t and q_r = −κ_r ∇T_r.
    pub fn nsf(gas: &Coefficients, viscosity: f64, gradient: &Gradient) -> Self {
        let grad_u = gradient.fixed_rows::<3>(VELOCITY);
        Self {
            stress: -viscosity * (grad_u + grad_u.transpose() - 2.0 / 3.0 * grad_u.trace() * Matrix3::identity()),
            heat_flux_tra: -gas.conductivity_tra * viscosity * gradient.row(T_TRA).transpose(),
            heat_flux_rot: -gas.conductivity_rot * viscosity * gradient.row(T_ROT).transpose(),
        }
    }

    /// (0, σn, u·σn + q_t·n, q_r·n).
    pub fn flux(&self, velocity: &Vector, normal: &Vector) -> Flux {
        let traction = self.stress * normal;
        Flux::new(
            0.0,
            traction,
            velocity.dot(&traction) + self.heat_flux_tra.dot(normal),
            self.heat_flux_rot.dot(normal),
        )
    }

    /// The linear interpolation with `weight` on `other`.
    pub fn interpolate(&self, other: &Self, weight: f64) -> Self {
        Self {
            stress: self.stress + (other.stress - self.stress) * weight,
            heat_flux_tra: self.heat_flux_tra.lerp(&other.heat_flux_tra, weight),
            heat_flux_rot: self.heat_flux_rot.lerp(&other.heat_flux_rot, weight),
        }
    }

    /// The image in a plane of symmetry: HσH, Hq_t and Hq_r.
    pub fn mirrored(&self, normal: &Vector) -> Self {
        self.under(&reflection(normal))
    }

    /// The image under a reflection or a rotation.
    pub fn under(&self, map: &Matrix3<f64>) -> Self {
        Self {
            stress: map * self.stress * map.transpose(),
            heat_flux_tra: map * self.heat_flux_tra,
            heat_flux_rot: map * self.heat_flux_rot,
        }
    }
}

impl Pair {
    /// The velocity interpolated to the face.
    pub fn velocity(&self, left: &Local, right: &Local) -> Vector {
        variables::velocity(&left.w).lerp(&variables::velocity(&right.w), self.weight)
    }

    pub fn viscosity(&self, left: &Local, right: &Local) -> f64 {
        left.viscosity + (right.viscosity - left.viscosity) * self.weight
    }

    /// The NSF relations at the face, with the compact gradient G + (W_R − W_L − G·d) n/d_n of
    /// Mathur and Murthy (1997).
    pub fn nsf_diffusion(&self, gas: &Coefficients, left: &Local, right: &Local) -> Diffusion {
        let g = left.gradient + (right.gradient - left.gradient) * self.weight;
        let jump = variables::with_pressure(&right.w) - variables::with_pressure(&left.w);
        let compact = g + (jump - g * self.d) * (self.normal / self.d_n).transpose();
        Diffusion::nsf(gas, self.viscosity(left, right), &compact)
    }
}
