//! Implicit pseudo-time steps that grow into Newton's method.

use super::{
    RUN, jacobian,
    krylov::gmres,
    multigrid::{Hierarchy, Multigrid, Values, set_each},
    pace::{MAX_CHANGE, Pace},
    residual::{Residual, root_mean_square},
    variables::{DENSITY, Six, T_ROT, T_TRA, magnitudes},
};
use rarefy_problem::Dig;
use rayon::prelude::*;

const MAX_KRYLOV_ITERATIONS: u64 = 30;
/// A step that multiplies the residual by more than this is taken back.
const MAX_GROWTH: f64 = 3.0;
/// A solve ends after this many steps that have not halved its residual: if it is good enough, and if it is not.
const PATIENCE: [u32; 2] = [4, 20];

/// Brings `states` towards the steady solution, with the total `mass` if one is given. Below `good_enough` it gives up
/// on the tolerance if it stalls. Returns the Krylov iterations and the last residual.
pub fn iterate(
    dig: &Dig,
    good_enough: f64,
    residual: &mut Residual,
    states: &mut Vec<Six>,
    mass: Option<f64>,
) -> (u64, f64) {
    let equations = residual.equations;
    let hierarchy = Hierarchy::new(&equations.problem.mesh, residual.region);
    let mut multigrid = Multigrid::new(&hierarchy);
    let (mut residuals, mut trial_residuals) = (Vec::new(), Vec::new());
    let settle = |states: &mut [Six]| {
        let factor = mass.map_or(1.0, |mass| mass / equations.mass(states));
        states.iter_mut().for_each(|state| state[DENSITY] *= factor);
    };
    settle(states);
    residual.evaluate(states, &mut residuals);
    let (mut norm, mut iterations, mut pace) = (root_mean_square(&residuals), 0, Pace::new(states.len()));
    let (mut milestone, mut steps_since) = (norm, 0);
    while norm > dig.tolerance
        && iterations < dig.max_iterations
        && steps_since < PATIENCE[usize::from(norm > good_enough)]
    {
        let limit = MAX_KRYLOV_ITERATIONS.min(dig.max_iterations - iterations);
        let reduction = (0.7 * dig.tolerance / norm).max(norm.sqrt().clamp(1e-3, 0.1));
        if pace.take_change() {
            assemble(&mut multigrid, residual, &pace.cfl);
        }
        let mut step = Step { residual, multigrid: &mut multigrid, states, residuals: &residuals, cfl: &pace.cfl };
        let (changes, used, reached) = step.solve(reduction, limit as usize);
        iterations += used.max(1) as u64;

        let (mut trial, sizes) = advance(states, &changes, equations.gas.rotates());
        settle(&mut trial);
        residual.evaluate(&trial, &mut trial_residuals);
        let trial_norm = root_mean_square(&trial_residuals);
        if trial_norm < MAX_GROWTH * norm {
            pace.adapt(&sizes, reached, |cell| is_worsening(&residuals[cell], &trial_residuals[cell], norm));
            (*states, norm) = (trial, trial_norm);
            std::mem::swap(&mut residuals, &mut trial_residuals);
        } else if pace.retreat() {
            residual.evaluate(states, &mut residuals);
        } else {
            break;
        }
        (milestone, steps_since) = if norm < 0.5 * milestone { (norm, 0) } else { (milestone, steps_since + 1) };
    }
    (iterations.min(dig.max_iterations), norm)
}

fn assemble(multigrid: &mut Multigrid, residual: &Residual, cfl: &[f64]) {
    multigrid.assemble(|place, diagonal, row| {
        jacobian::fill_row(
            residual,
            residual.region.solved()[place],
            residual.inertia(place, cfl[place]),
            diagonal,
            row,
        );
    });
}

/// A cell's residual has doubled and is far above the mean, when the solve is nearly done: a limiter is flipping.
fn is_worsening(old: &Six, new: &Six, norm: f64) -> bool {
    new.norm() > 2.0 * old.norm() && new.norm() > 20.0 * norm && norm < 1e-3
}

/// The states after the changes, each cut back to [`MAX_CHANGE`]; and the size of each change before that.
fn advance(states: &[Six], changes: &[Six], rotates: bool) -> (Vec<Six>, Vec<f64>) {
    let advance = |(state, change): (&Six, &Six)| {
        let size = change.component_div(&magnitudes(state)).amax();
        let limits = magnitudes(state) * MAX_CHANGE;
        let mut state = state + change.zip_map(&limits, |change, limit| change.max(-limit).min(limit));
        if !rotates {
            state[T_ROT] = state[T_TRA];
        }
        (state, size)
    };
    states.par_iter().zip(changes).with_min_len(RUN).map(advance).unzip()
}

/// The linear system (V/Δt ∂U/∂W + ∂R/∂W) ΔW = −R.
struct Step<'a, 'b, 'c> {
    residual: &'a mut Residual<'b>,
    multigrid: &'a mut Multigrid<'c>,
    states: &'a [Six],
    residuals: &'a [Six],
    cfl: &'a [f64],
}

impl Step<'_, '_, '_> {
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
        set_each(changes, |cell| solution[cell].cast());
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
            let unsteady = conserved.component_mul(&residual.weights(cell)) * residual.inertia(cell, self.cfl[cell]);
            ((probed[cell] - self.residuals[cell]) * step.recip() + unsteady).cast::<f32>().into()
        });
        product
    }
}
