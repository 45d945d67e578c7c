//! Marching to the steady state by implicit steps in local pseudo-time.

use super::linear::Jacobian;
use super::residual::{Evaluation, System};
use super::variables::{self, Variables};
use rarefy_problem::Dig;

const FIRST_CFL: f64 = 10.0;
const LEAST_CFL: f64 = 1.0;
/// Some inertia has to remain, since a closed domain leaves the steady equations singular.
const GREATEST_CFL: f64 = 1e5;
/// No variable changes by more than this share of its scale in a step, so density and temperatures stay positive.
const GREATEST_CHANGE: f64 = 0.3;
/// A residual that grows by more than this factor in a step means that the step was too long.
const TOLERATED_GROWTH: f64 = 1.2;

/// Steps from `w` until the residual reaches the tolerance, the iterations run out or the field breaks down.
/// Returns where that was, and the steps taken.
pub fn converge(system: &System, dig: &Dig, mut w: Vec<Variables>) -> (Evaluation, u64) {
    system.constrain(&mut w);
    let mut current = system.evaluate_at(&w);
    let (mut cfl, mut iterations) = (FIRST_CFL, 0);
    while current.norm > dig.tolerance
        && iterations < dig.max_iterations
        && let Some(jacobian) = Jacobian::new(system, &w, cfl)
    {
        let was_limited = subtract_limited(&mut w, &jacobian.relax(&current.residuals));
        system.constrain(&mut w);
        let next = system.evaluate_at(&w);
        if !next.norm.is_finite() {
            break;
        }
        let factor = if was_limited || next.norm > TOLERATED_GROWTH * current.norm { 0.5 } else { 1.5 };
        cfl = (cfl * factor).clamp(LEAST_CFL, GREATEST_CFL);
        (current, iterations) = (next, iterations + 1);
    }
    (current, iterations)
}

/// Subtracts each cell's correction, shortened to the greatest change allowed. Tells whether any was shortened.
fn subtract_limited(w: &mut [Variables], corrections: &[Variables]) -> bool {
    let mut was_limited = false;
    for (w, correction) in w.iter_mut().zip(corrections) {
        let excess = correction.component_div(&variables::scales(w)).amax() / GREATEST_CHANGE;
        *w -= correction / excess.max(1.0);
        was_limited |= excess > 1.0;
    }
    was_limited
}
