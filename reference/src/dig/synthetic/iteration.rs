//! Marching to the steady state by implicit steps in local pseudo-time.

use super::{
    jacobian::Jacobian,
    residual::{Evaluation, System},
    similar::Similarity,
    variables::{self, Variables},
};
use rarefy_model::Goal;

const FIRST_CFL: f64 = 10.0;
const LEAST_CFL: f64 = 1.0;
/// The pseudo-time term must not vanish, since a closed domain leaves the steady equations singular.
const GREATEST_CFL: f64 = 1e5;
/// The fraction of each correction that is applied. A face may hold twice the density that the first-order Jacobian
/// assumes, and whole corrections would then oscillate for ever.
const RELAXATION: f64 = 0.7;
/// No variable changes by more than this fraction of its scale in a step, so density and temperatures stay positive.
const GREATEST_CHANGE: f64 = 0.3;

/// The steps without a new lowest residual after which the iteration has stalled.
const STALL_STEPS: u64 = 50;

/// Steps from `w` until the residual reaches the tolerance or stalls, the iterations run out or the field breaks down.
/// Returns the last finite evaluation, and the number of steps taken.
///
/// Each cell has its own CFL number, so that a few troubled cells in a shock or a wake do not hold back the rest.
pub fn converge(system: &System, goal: &Goal, mut w: Vec<Variables>) -> (Evaluation, u64) {
    system.constrain(&mut w);
    let mut current = system.evaluate_at(&w);
    let (mut cfl, mut last_changes) = (vec![FIRST_CFL; w.len()], vec![Variables::zeros(); w.len()]);
    let mut iterations = 0;
    let (mut lowest, mut lowest_at) = (current.norm, 0);
    while current.norm > goal.tolerance
        && iterations < lowest_at + STALL_STEPS
        && iterations < goal.max_iterations
        && let Some(jacobian) = Jacobian::new(system, &w, &cfl)
    {
        for (cell, correction) in jacobian.relax(&current.residuals).iter().enumerate() {
            let change = -RELAXATION * correction.component_div(&variables::scales(&w[cell]));
            w[cell] = advance(system.equations.similarity(), &w[cell], &change);
            cfl[cell] =
                next_cfl(cfl[cell], &change, &last_changes[cell]).clamp(LEAST_CFL, GREATEST_CFL * goal.slowness);
            last_changes[cell] = change;
        }
        system.constrain(&mut w);
        let next = system.evaluate_at(&w);
        if !next.norm.is_finite() {
            break;
        }
        (current, iterations) = (next, iterations + 1);
        if current.norm < lowest {
            (lowest, lowest_at) = (current.norm, iterations);
        }
    }
    (current, iterations)
}

/// Applies a relative change of the similar flow, shortened to the greatest allowed.
fn advance(similarity: Similarity, w: &Variables, change: &Variables) -> Variables {
    similarity.moved(w, &(change.component_mul(&variables::scales(w)) * (GREATEST_CHANGE / change.amax()).min(1.0)))
}

/// A step was too long if it had to be shortened, or if it mostly undid the one before.
fn next_cfl(cfl: f64, change: &Variables, last_change: &Variables) -> f64 {
    let swings_back = change.dot(last_change) < -0.5 * last_change.norm_squared();
    let factor = if swings_back || change.amax() > GREATEST_CHANGE { 0.5 } else { 1.5 };
    cfl * factor
}
