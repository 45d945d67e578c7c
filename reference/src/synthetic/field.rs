//! The variables of each cell with their gradients.

use super::Equations;
use super::variables::{self, Gradient, T_TRA, VELOCITY, Variables};
use crate::gas::Coefficients;
use crate::stability::Reconstruction;
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_problem::State;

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
        let h = reflection(normal);
        let mut gradient = self.gradient * h;
        let velocity_gradient = h * gradient.fixed_rows::<3>(VELOCITY);
        gradient.fixed_rows_mut::<3>(VELOCITY).copy_from(&velocity_gradient);
        Self { w: variables::mirrored(&self.w, normal), gradient, viscosity: self.viscosity }
    }
}

/// H = I − 2nnᵀ.
pub fn reflection(normal: &Vector) -> Matrix3<f64> {
    Matrix3::identity() - 2.0 * normal * normal.transpose()
}

impl Equations<'_> {
    /// A cell's variables with their gradient.
    pub(super) fn local(&self, w: &[Variables], cell: usize) -> Local {
        Local { gradient: self.gradient(w, cell), ..Local::uniform(&self.gas, w[cell]) }
    }

    /// The field of W̄, the reconstructed averages.
    pub(crate) fn sampled_field(&self, averages: &Reconstruction) -> Vec<Local> {
        let w: Vec<Variables> = averages.moments.iter().map(|moments| variables::of(&moments.state)).collect();
        (0..w.len()).map(|cell| self.local(&w, cell)).collect()
    }

    /// The least-squares fit ∇W = Σ (W_k − W) weight_kᵀ over neighbours and mirror images.
    fn gradient(&self, w: &[Variables], cell: usize) -> Gradient {
        let terms = self.stencils.of(cell).iter().map(|term| {
            let other = &w[term.cell as usize];
            let image = |face: u32| variables::mirrored(other, &self.problem.mesh.faces[face as usize].normal);
            (term.mirror.map_or(*other, image) - w[cell]) * term.weight.transpose()
        });
        terms.sum()
    }
}
