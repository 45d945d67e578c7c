//! The stress and heat fluxes of a field by Newton's and Fourier's laws, where no particles give them.

use crate::{
    model::Model,
    solution::Solution,
    state::{Moments, State},
};
use nalgebra::{Matrix3, Matrix6x3};
use rarefy_mesh::{Fit, FitPoint};

#[doc(hidden)]
impl Model {
    /// The least-squares gradient of ρ, u, T_t and T_r in a cell. An empty neighbour counts as the cell itself.
    pub fn gradient(&self, cell: usize, state_of: impl Fn(usize) -> State) -> Matrix6x3<f64> {
        let (own, fit) =
            (state_of(cell), Fit::new(&self.mesh, cell, |boundary| self.conditions[boundary].is_symmetry()));
        let term = |point: &FitPoint| {
            let mut other = Some(state_of(point.cell)).filter(State::is_physical).unwrap_or(own);
            if let Some(face) = point.mirror {
                other.velocity = self.mesh.image(face as usize, &other.velocity);
            }
            (other.values() - own.values()) * (point.offset / point.offset.norm_squared()).transpose()
        };
        fit.points.iter().map(term).sum::<Matrix6x3<f64>>() * fit.inverse
    }

    /// A cell's state with σ = −μ(∇u + ∇uᵀ − ⅔ ∇·u) and q = −κ∇T, from its least-squares gradient. `conductivities`
    /// are κ_t/μ and κ_r/μ.
    pub fn navier_stokes_moments(
        &self,
        cell: usize,
        state_of: impl Fn(usize) -> State,
        [tra, rot]: [f64; 2],
    ) -> Moments {
        let (own, gradient) = (state_of(cell), self.gradient(cell, state_of));
        let (viscosity, grad_u) = (self.gas.viscosity(own.t_tra), gradient.fixed_rows::<3>(1));
        Moments {
            stress: -viscosity * (grad_u + grad_u.transpose() - 2.0 / 3.0 * grad_u.trace() * Matrix3::identity()),
            heat_flux_tra: -tra * viscosity * gradient.row(4).transpose(),
            heat_flux_rot: -rot * viscosity * gradient.row(5).transpose(),
            ..Moments::at_equilibrium(own)
        }
    }

    /// Adds the equations' share of the stress and heat fluxes to a solution that holds only the particles' share. A
    /// real gas has laws of its own.
    pub fn add_navier_stokes_fluxes(&self, solution: &mut Solution, conductivities: [f64; 2]) {
        for cell in (0..solution.cells.len()).filter(|_| self.mixture().is_none()) {
            let share = 1.0 - solution.particle_share(cell);
            if share > 0.0 {
                let laws = self.navier_stokes_moments(cell, |cell| solution.cells[cell].state, conductivities);
                let moments = &mut solution.cells[cell];
                moments.stress += laws.stress * share;
                moments.heat_flux_tra += laws.heat_flux_tra * share;
                moments.heat_flux_rot += laws.heat_flux_rot * share;
            }
        }
    }
}
