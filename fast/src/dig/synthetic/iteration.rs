//! Pseudo-transient continuation: implicit pseudo-time steps that grow into Newton's method. See
//! Kelley and Keyes (1998), doi:10.1137/S0036142996304796.

use super::{
    cfl_controller::{CflController, GREATEST_CFL, MAX_CHANGE},
    conservation::Kept,
    equations::Equations,
    jacobian,
    krylov::{Outcome, Space, gmres},
    linearised::FrozenState,
    multigrid::Multigrid,
    region::{SEGMENT, SolvedRegion, change_each, set_each},
    residual::Residual,
    system::System,
    variables::{Unknowns, Values, magnitudes},
};
use rarefy_model::Goal;
use rayon::prelude::*;

/// The most Krylov iterations of a step: at first, and once a step has needed more.
const KRYLOV_BASIS: [u64; 2] = [30, 60];
/// A step that multiplies the residual by more than this is rejected.
const MAX_GROWTH: f64 = 3.0;
/// A solve has stalled after this many steps that do not halve its residual: once that is acceptable, and before.
const STALL_STEPS: [u32; 2] = [4, 20];
/// A stall is acceptable too if only one cell in this many is stuck. Further steps would only lower the CFL number of
/// all the others, and on a large mesh take many times as long as the rest of the run.
const CELLS_PER_STUCK: usize = 400;

/// The largest relative change in a finite difference of the residual. A smaller one loses smooth changes in round-off
/// where viscosity dominates.
const DIFFERENCE_STEP: f64 = 1e-6;

/// The outcome of a solve, which all ranks agree on.
pub struct Convergence {
    /// Krylov iterations.
    pub iterations: u64,
    pub residual: f64,
    /// The owned cells whose residual is still too high after a solve that fell short, in ascending order.
    pub stuck: Vec<usize>,
    /// The solution is good enough, everywhere or in all but a hundredth of the cells.
    pub accepted: bool,
}

/// Iterates to the steady solution. The `residual` comes in at W̄, and each cell starts from its `guess` if it has one.
pub fn converge<const N: usize, E: System<N>>(
    goal: &Goal,
    residual: &mut Residual<N, E>,
    guess: impl Fn(usize) -> Option<Unknowns<N>> + Sync,
) -> Convergence {
    let local_mesh = &residual.equations.local_mesh;
    let mut residuals = vec![Unknowns::zeros(); residual.region.cells.len()];
    let good_enough = goal.good_enough(residual.evaluate(&mut residuals));
    let kept = Kept::new(residual);
    let cells = residual.region.cells.clone();
    residual.change_states(move |node, sampled| guess(cells[node] as usize).unwrap_or(*sampled));
    let (iterations, norm) = iterate(goal, good_enough, residual, &mut residuals, &kept);
    let is_stuck = |&node: &usize| norm > good_enough && exceeds(&residuals[node], good_enough);
    let stuck: Vec<usize> = (0..residuals.len()).filter(is_stuck).map(|node| residual.region.cell(node)).collect();
    let accepted = 100 * local_mesh.ranks().count(stuck.len()) <= residual.region.total && norm.is_finite();
    Convergence { iterations, residual: norm, stuck, accepted }
}

/// Takes pseudo-time steps, each of which ends with the content that is `kept`. A stall ends them sooner once the residual
/// is below `good_enough`. Returns the Krylov iterations and the root mean square of the last `residuals`.
fn iterate<const N: usize, E: System<N>>(
    goal: &Goal,
    good_enough: f64,
    residual: &mut Residual<N, E>,
    residuals: &mut [Unknowns<N>],
    kept: &Kept,
) -> (u64, f64) {
    let equations = residual.equations;
    let mut multigrid = Multigrid::new(equations, &residual.region);
    let rescale_and_evaluate = |residual: &mut Residual<N, E>, residuals: &mut [Unknowns<N>]| {
        kept.restore(residual);
        residual.evaluate(residuals)
    };
    let (mut norm, mut iterations, mut controller) =
        (rescale_and_evaluate(residual, residuals), 0, CflController::new(&residual.region));
    let newton_cfl = GREATEST_CFL * goal.slowness as f32;
    let (mut milestone, mut steps_since, mut basis) = (norm, 0, KRYLOV_BASIS[0]);
    let is_acceptable = |norm: f64, region: &SolvedRegion, residuals: &[Unknowns<N>]| {
        let stuck = || region.ranks.count(residuals.iter().filter(|cell| exceeds(cell, good_enough)).count());
        norm <= good_enough || goal.expects_stuck_cells() && CELLS_PER_STUCK * stuck() <= region.total
    };
    while norm > goal.tolerance
        && iterations < goal.max_iterations
        && (steps_since < STALL_STEPS[0]
            || steps_since < STALL_STEPS[1] && !is_acceptable(norm, &residual.region, residuals))
    {
        let limit = basis.min(goal.max_iterations - iterations);
        let reduction = (0.7 * goal.tolerance / norm).max(norm.sqrt().clamp(1e-3, 0.1));
        if controller.take_change() {
            multigrid.assemble(&|node| FrozenState::new(&residual.similar_state(node)), &|node, row| {
                jacobian::fill_row(
                    residual,
                    residual.region.cell(node),
                    residual.pseudo_time_term(node, controller.cfl[node]),
                    row,
                );
            });
        }
        let step = Step { residual, multigrid: &mut multigrid, residuals, cfl: &controller.cfl, newton_cfl };
        let (relative_changes, outcome) = step.solve(reduction, limit as usize);
        iterations += outcome.iterations.max(1) as u64;

        let before: Vec<(Unknowns<N>, f32)> =
            residuals.iter().enumerate().map(|(node, old)| (*residual.state(node), old.norm() as f32)).collect();
        residual.change_states(|node, state| advanced(equations, state, &relative_changes[node]));
        let trial_norm = rescale_and_evaluate(residual, residuals);
        let sizes: Vec<f32> = relative_changes.iter().map(Values::amax).collect();
        // Shorter pseudo-time steps damp smooth errors more slowly, so a weak linear solve is strengthened first.
        let is_strengthened = outcome.reduction > reduction && multigrid.strengthen();
        if is_strengthened {
            basis = KRYLOV_BASIS[1];
        }
        if trial_norm < MAX_GROWTH * norm {
            controller.adapt(&sizes, if is_strengthened { reduction } else { outcome.reduction }, |node| {
                is_worsening(before[node].1.into(), residuals[node].norm(), norm)
            });
            norm = trial_norm;
        } else {
            residual.change_states(|node, _| before[node].0);
            residual.evaluate(residuals);
            if !controller.back_off() {
                break;
            }
        }
        (milestone, steps_since) = if norm < 0.5 * milestone { (norm, 0) } else { (milestone, steps_since + 1) };
    }
    (iterations.min(goal.max_iterations), norm)
}

/// Whether the root mean square of a cell's residuals is above the limit.
fn exceeds<const N: usize>(residuals: &Unknowns<N>, limit: f64) -> bool {
    (residuals.norm_squared() / N as f64).sqrt() > limit
}

/// A cell's residual has doubled and is far above the mean, when the solve is nearly done: its limiter is oscillating.
fn is_worsening(old: f64, new: f64, norm: f64) -> bool {
    new > 2.0 * old && new > 20.0 * norm && norm < 1e-3
}

/// Applies the similar flow's relative changes to a state, each limited to [`MAX_CHANGE`].
fn advanced<const N: usize>(
    equations: &Equations<N, impl System<N>>,
    state: &Unknowns<N>,
    relative_changes: &Values<N>,
) -> Unknowns<N> {
    let relative_changes = relative_changes.map(|change| f64::from(change.clamp(-MAX_CHANGE, MAX_CHANGE)));
    let mut state = equations.similarity().moved(state, &relative_changes.component_mul(&magnitudes(state)));
    equations.system.constrain(&mut state);
    state
}

/// The linear system (V/Δt ∂U/∂W + ∂R/∂W) ΔW = −R.
struct Step<'a, 'b, const N: usize, E: System<N>> {
    residual: &'a Residual<'a, N, E>,
    multigrid: &'b mut Multigrid<N, E::Lanes>,
    residuals: &'a [Unknowns<N>],
    cfl: &'a [f32],
    /// What the greatest CFL number stands for in the system itself, where the preconditioner's limit does not apply.
    newton_cfl: f32,
}

impl<'b, const N: usize, E: System<N>> Step<'_, 'b, N, E> {
    /// ΔW of each node, relative to its magnitudes.
    fn solve(mut self, reduction: f64, limit: usize) -> (&'b [Values<N>], Outcome) {
        let (residual, region) = (self.residual, &self.residual.region);
        let mut vector: Vec<Values<N>> = self.residuals.iter().map(|residual| -residual.cast::<f32>()).collect();
        let mut changes = vec![Values::zeros(); residual.states.len()];
        let space = Space { ranks: &region.ranks, segments: &region.segments };
        let outcome = gmres(space, &mut vector, reduction, limit, |vector| self.apply(vector, &mut changes));
        (precondition(residual, self.multigrid, &mut vector, &mut changes), outcome)
    }

    /// Multiplies `vector` by the preconditioner, then by the system's matrix. That product is a finite difference of
    /// the residual, as in Knoll and Keyes (2004), doi:10.1016/j.jcp.2003.08.010.
    fn apply(&mut self, vector: &mut [Values<N>], changes: &mut [Values<N>]) {
        let Self { residual, residuals, cfl, newton_cfl, .. } = *self;
        let (local_mesh, region) = (&residual.equations.local_mesh, &residual.region);
        let relative_changes = precondition(residual, self.multigrid, vector, changes);
        set_each(&mut changes[..local_mesh.owned], |cell| {
            let change = |node: usize| relative_changes[node].component_mul(&magnitudes(&residual.states[cell]).cast());
            region.node(cell).map_or(Values::zeros(), change)
        });
        local_mesh.halo.update(changes);
        let largest = relative_changes.par_iter().with_min_len(SEGMENT).map(Values::amax).reduce(|| 0.0, f32::max);
        // The pressure changes by θ² times as much, and must stay clear of round-off too.
        let step = DIFFERENCE_STEP
            / residual.equations.system.scales().signal_share
            / f64::from(region.ranks.all_gather(largest).into_iter().fold(1e-30, f32::max));
        residual.evaluate_near(changes, step, vector, |node, probed| {
            let change = changes[region.cell(node)].cast();
            let conserved = residual.equations.system.conserved_change(&residual.similar_state(node), &change);
            let cfl = if cfl[node] < GREATEST_CFL { cfl[node] } else { newton_cfl };
            let unsteady = conserved.component_div(&residual.units(node)) * residual.pseudo_time_term(node, cfl);
            ((probed - residuals[node]) * step.recip() + unsteady).cast()
        });
    }
}

/// The approximate relative changes that would cause a `scaled` residual. It overwrites `scaled` and `spare`.
fn precondition<'m, const N: usize, E: System<N>>(
    residual: &Residual<N, E>,
    multigrid: &'m mut Multigrid<N, E::Lanes>,
    scaled: &mut [Values<N>],
    spare: &mut [Values<N>],
) -> &'m [Values<N>] {
    change_each(scaled, |node, values| values.component_mul(&residual.units(node).cast()));
    let changes = multigrid.solve(scaled, spare);
    change_each(changes, |node, change| change.component_div(&magnitudes(residual.state(node)).cast()));
    changes
}
