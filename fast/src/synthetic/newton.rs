//! Implicit pseudo-time steps that grow into Newton's method.

use super::{
    RUN, jacobian,
    krylov::gmres,
    multigrid::{Multigrid, Values, set_each},
    residual::Residual,
    variables::{DENSITY, Six, T_ROT, T_TRA, magnitudes},
};
use rarefy_problem::Dig;
use rayon::prelude::*;

const FIRST_CFL: f64 = 1e4;
/// The preconditioner's single precision must still see the pseudo-time term, which alone fixes a closed domain's mass.
const MAX_CFL: f64 = 1e5;
const MIN_CFL: f64 = 0.1;
const MAX_KRYLOV_ITERATIONS: u64 = 30;
/// The most that one step changes an unknown, as a part of its magnitude.
const MAX_CHANGE: f64 = 0.5;

/// Brings `states` towards the steady solution, with the total `mass` if one is given.
/// Returns the Krylov iterations and the last residual.
pub fn iterate(dig: &Dig, residual: &mut Residual, states: &mut Vec<Six>, mass: Option<f64>) -> (u64, f64) {
    let equations = residual.equations;
    let mut multigrid = Multigrid::new(equations.hierarchy());
    let (mut residuals, mut trial_residuals) = (Vec::new(), Vec::new());
    let settle = |states: &mut [Six]| {
        let factor = mass.map_or(1.0, |mass| mass / equations.mass(states));
        states.iter_mut().for_each(|state| state[DENSITY] *= factor);
    };
    settle(states);
    residual.evaluate(states, &mut residuals);
    let (mut norm, mut cfl, mut iterations) = (residual.norm(&residuals), FIRST_CFL, 0);
    while norm > dig.tolerance && iterations < dig.max_iterations && cfl >= MIN_CFL {
        multigrid.assemble(|cell, diagonal, row| {
            if residual.solved[cell] {
                jacobian::fill_row(residual, cell, residual.inertia(cell, cfl), diagonal, row);
            }
        });
        let limit = MAX_KRYLOV_ITERATIONS.min(dig.max_iterations - iterations);
        let reduction = (0.7 * dig.tolerance / norm).max(norm.sqrt().clamp(1e-3, 0.1));
        let mut step = Step { residual, multigrid: &mut multigrid, states, residuals: &residuals, cfl };
        let (changes, used, reached) = step.solve(reduction, limit as usize);
        iterations += used.max(1) as u64;

        let (mut trial, largest_change) = advance(states, &changes, equations.gas.rotates());
        settle(&mut trial);
        residual.evaluate(&trial, &mut trial_residuals);
        let trial_norm = residual.norm(&trial_residuals);
        if std::env::var_os("TRACE").is_some() {
            eprintln!(
                "cfl {cfl:.1e} its {used} lin {reached:.1e} change {largest_change:.2e} norm {norm:.2e} -> {trial_norm:.2e}"
            );
        }
        if trial_norm < 1.5 * norm {
            cfl = (cfl * growth(trial_norm / norm, reached, largest_change)).min(MAX_CFL);
            (*states, norm) = (trial, trial_norm);
            std::mem::swap(&mut residuals, &mut trial_residuals);
        } else {
            cfl *= 0.1;
            residual.evaluate(states, &mut residuals);
        }
    }
    (iterations, norm)
}

/// The factor on the CFL number after a step that was kept.
fn growth(residual_ratio: f64, linear_reduction: f64, largest_change: f64) -> f64 {
    if linear_reduction > 0.5 {
        0.25
    } else if residual_ratio > 1.0 && largest_change > MAX_CHANGE {
        0.5
    } else if residual_ratio > 1.0 {
        1.0
    } else if largest_change > MAX_CHANGE {
        1.5
    } else {
        4.0
    }
}

/// The states after the changes, each cell's cut back to [`MAX_CHANGE`]; and the largest change before that.
fn advance(states: &[Six], changes: &[Six], rotates: bool) -> (Vec<Six>, f64) {
    let size = |(state, change): (&Six, &Six)| change.component_div(&magnitudes(state)).amax();
    let advance = |(state, change): (&Six, &Six)| {
        let mut state = state + change * (MAX_CHANGE / size((state, change))).min(1.0);
        if !rotates {
            state[T_ROT] = state[T_TRA];
        }
        state
    };
    let cells = states.par_iter().zip(changes).with_min_len(RUN);
    (cells.clone().map(advance).collect(), cells.map(size).reduce(|| 0.0, f64::max))
}

/// The linear system (V/Δt ∂U/∂W + ∂R/∂W) ΔW = −R.
struct Step<'a, 'b> {
    residual: &'a mut Residual<'b>,
    multigrid: &'a mut Multigrid<'b>,
    states: &'a [Six],
    residuals: &'a [Six],
    cfl: f64,
}

impl Step<'_, '_> {
    /// ΔW, the iterations used, and the reduction reached.
    fn solve(&mut self, reduction: f64, limit: usize) -> (Vec<Six>, usize, f64) {
        let right_side = self.residuals.iter().flatten().map(|&value| -value as f32).collect();
        let mut changes = vec![Six::zeros(); self.states.len()];
        let (mut probe, mut probed) = (changes.clone(), Vec::new());
        let outcome = gmres(right_side, reduction, limit, |vector| {
            self.precondition(vector, &mut changes);
            self.differentiate(&changes, &mut probe, &mut probed)
        });
        self.precondition(&outcome.solution, &mut changes);
        (changes, outcome.iterations, outcome.reduction)
    }

    /// The changes that would about cause a scaled residual.
    fn precondition(&mut self, scaled: &[f32], changes: &mut [Six]) {
        let (scaled, residual) = (scaled.as_chunks::<6>().0, &*self.residual);
        let solution =
            self.multigrid.solve(|cell| Values::from(scaled[cell]).component_div(&residual.weights(cell).cast()));
        set_each(changes, |cell| if residual.solved[cell] { solution[cell].cast() } else { Six::zeros() });
    }

    /// The system's scaled matrix times `changes`, from the residual a small step away.
    fn differentiate(&mut self, changes: &[Six], probe: &mut [Six], probed: &mut Vec<Six>) -> Vec<f32> {
        let cells = self.states.par_iter().zip(changes).with_min_len(RUN);
        let largest =
            cells.map(|(state, change)| change.component_div(&magnitudes(state)).amax()).reduce(|| 0.0, f64::max);
        let step = 1e-7 / largest.max(1e-30);
        set_each(probe, |cell| self.states[cell] + changes[cell] * step);
        self.residual.evaluate(probe, probed);
        let (residual, mut product) = (&*self.residual, vec![0.0; 6 * changes.len()]);
        set_each(product.as_chunks_mut::<6>().0, |cell| {
            let conserved = jacobian::conserved_change(&residual.equations.gas, &self.states[cell], &changes[cell]);
            let unsteady = conserved.component_mul(&residual.weights(cell)) * residual.inertia(cell, self.cfl);
            ((probed[cell] - self.residuals[cell]) * step.recip() + unsteady).cast::<f32>().into()
        });
        product
    }
}
