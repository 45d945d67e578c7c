//! The equations of one cycle, and how far a field is from solving them.

use super::{
    conservation::Kept,
    equations::Equations,
    gradients::Local,
    similar::Similarity,
    variables::{self, Balance, DENSITY, T_ROT, T_TRA, UNKNOWNS, Variables},
};
use crate::dig::stability::Reconstruction;
use rarefy_mesh::Side;
use rarefy_model::{Flux, State};
use rarefy_species::heating;

/// The synthetic equations with their closure frozen.
pub struct System<'a> {
    pub equations: &'a Equations,
    averages: &'a Reconstruction,
    closure: &'a [Flux],
    /// The field of the averages, which the cells that are not solved keep.
    pub sampled: Vec<Local>,
    /// The solved cells.
    pub cells: Vec<usize>,
    /// The factor that scales each equation of each cell.
    weights: Vec<Balance>,
    kept: Kept,
    /// In a real gas, the heat with which each cell keeps the temperature that the species give it.
    heating: Vec<Balance>,
}

/// A field with its fluxes and residuals.
pub struct Evaluation {
    pub field: Vec<Local>,
    /// F + D of each face.
    pub fluxes: Vec<Flux>,
    /// R of each cell; zero where it is not solved.
    pub residuals: Vec<Balance>,
    /// The root mean square of the weighted residuals of the solved cells.
    pub norm: f64,
}

impl<'a> System<'a> {
    pub fn new(equations: &'a Equations, averages: &'a Reconstruction, closure: &'a [Flux]) -> Self {
        let all = 0..averages.solved.len();
        let cells = all.clone().filter(|&cell| averages.solved[cell]).collect();
        let weights = all
            .map(|cell| weights(equations.similarity(), &averages.moments[cell].state, equations.open_area(cell)))
            .collect();
        let sampled = equations.sampled_field(averages);
        let kept = Kept::new(equations, &sampled.iter().map(|local| local.w).collect::<Vec<_>>(), &averages.solved);
        Self {
            equations,
            averages,
            closure,
            sampled,
            cells,
            weights,
            kept,
            heating: vec![Balance::zeros(); averages.solved.len()],
        }
    }

    /// Adds the sources of heat with which the field `w` would keep its temperatures.
    pub fn keep_temperatures(&mut self, w: &[Variables]) {
        let of_cell = |(residual, w): (&Balance, &Variables)| {
            let residual =
                Flux::new(residual[DENSITY], variables::velocity(residual), residual[T_TRA], residual[T_ROT]);
            variables::balance(&heating(self.equations.gas.rotational_dof, &variables::state(w), &residual))
        };
        self.heating = self.evaluate_at(w).residuals.iter().zip(w).map(of_cell).collect();
    }

    pub fn is_solved(&self, cell: usize) -> bool {
        self.averages.solved[cell]
    }

    /// Imposes what the balances leave open: T_r = T_t without rotation, the content of a closed region, and the
    /// pressure of a pumped one.
    pub fn constrain(&self, w: &mut [Variables]) {
        if !self.equations.gas.rotates() {
            self.cells.iter().for_each(|&cell| w[cell][T_ROT] = w[cell][T_TRA]);
        }
        self.kept.restore(self.equations, self.closure, w);
    }

    pub fn evaluate_at(&self, w: &[Variables]) -> Evaluation {
        let local = |cell: usize| if self.is_solved(cell) { self.equations.local(w, cell) } else { self.sampled[cell] };
        self.evaluate((0..w.len()).map(local).collect())
    }

    pub fn evaluate(&self, field: Vec<Local>) -> Evaluation {
        let faces = self.equations.links.iter().zip(self.closure);
        let fluxes: Vec<Flux> = faces.map(|(link, &d)| self.equations.flux(link, |cell| field[cell]) + d).collect();
        let mut residuals = vec![Balance::zeros(); field.len()];
        let mut squares = 0.0;
        for &cell in &self.cells {
            residuals[cell] = self.residual(cell, &field[cell].w, &fluxes) - self.heating[cell];
            squares += residuals[cell].component_mul(&self.weights[cell]).norm_squared();
        }
        let norm = (squares / (UNKNOWNS * self.cells.len().max(1)) as f64).sqrt();
        Evaluation { field, fluxes, residuals, norm }
    }

    /// The root mean square of one cell's weighted residual.
    pub fn cell_norm(&self, cell: usize, residual: &Balance) -> f64 {
        residual.component_mul(&self.weights[cell]).norm() / (UNKNOWNS as f64).sqrt()
    }

    /// R = Σ_faces A (F + D) − V S.
    fn residual(&self, cell: usize, w: &Variables, fluxes: &[Flux]) -> Balance {
        let equations = self.equations;
        let mesh = &equations.model.mesh;
        let through = |side: Side| {
            equations.outward_areas(cell, side.face).component_mul(&variables::balance(&fluxes[side.face]))
        };
        mesh.sides(cell).map(through).sum::<Balance>() - mesh.cells[cell].volume * source(equations, w)
    }
}

/// S: the body force with its work, and the energy that moves from translation to rotation, with 1/τ bounded.
pub fn source(equations: &Equations, w: &Variables) -> Balance {
    let state = variables::state(w);
    let share = (equations.scales.fastest_relaxation * equations.model.gas.relaxation_time(&state)).min(1.0);
    let heating = share * equations.gas.rotational_heating(&state);
    let force = equations.model.acceleration * state.density;
    variables::balance(&Flux::new(0.0, force, force.dot(&state.velocity) - heating, heating))
}

/// Takes a residual to the similar flow, and divides it by A ρ c^k there, with c² = u² + T_t and k = 1 for mass, 2 for
/// momentum and 3 for energy.
fn weights(similarity: Similarity, state: &State, area: f64) -> Balance {
    let c = (similarity.state(state).velocity.norm_squared() + state.t_tra).sqrt();
    Balance::from([1, 2, 2, 2, 3, 3].map(|k| (area * state.density * c.powi(k)).recip()))
        .component_div(&similarity.flux_ratios())
}
