//! The variables of each cell with their gradients.

use super::variables::{self, Gradient, T_TRA, VELOCITY, Variables};
use crate::particles::gas::Coefficients;
use nalgebra::{Matrix3, Rotation3};
use rarefy_mesh::Vector;
use rarefy_model::State;

/// What the fluxes need to know about one cell.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    pub w: Variables,
    pub gradient: Gradient,
    pub viscosity: f64,
}

impl Local {
    /// A cell without a gradient.
    pub fn uniform(gas: &Coefficients, w: Variables) -> Self {
        Self { w, gradient: Gradient::zeros(), viscosity: gas.viscosity(w[T_TRA]) }
    }

    pub fn state(&self) -> State {
        variables::state(&self.w)
    }

    /// The cell's image in a plane of symmetry: u becomes Hu, ∇u becomes H ∇u H, and a scalar's gradient ∇q H.
    pub fn mirrored(&self, normal: &Vector) -> Self {
        Self { w: variables::mirrored(&self.w, normal), gradient: self.gradient_under(&reflection(normal)), ..*self }
    }

    /// The cell's image under a rotation R: u becomes Ru, ∇u becomes R ∇u Rᵀ, and a scalar's gradient ∇q Rᵀ.
    pub fn turned(&self, turn: &Rotation3<f64>) -> Self {
        let w = variables::with_velocity(&self.w, turn * variables::velocity(&self.w));
        Self { w, gradient: self.gradient_under(turn.matrix()), ..*self }
    }

    fn gradient_under(&self, map: &Matrix3<f64>) -> Gradient {
        let mut gradient = self.gradient * map.transpose();
        let velocity_gradient = map * gradient.fixed_rows::<3>(VELOCITY);
        gradient.fixed_rows_mut::<3>(VELOCITY).copy_from(&velocity_gradient);
        gradient
    }
}

/// H = I − 2nnᵀ.
pub fn reflection(normal: &Vector) -> Matrix3<f64> {
    Matrix3::identity() - 2.0 * normal * normal.transpose()
}
