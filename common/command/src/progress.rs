//! The progress of a run, for a log.

use rarefy_model::Plan;
use std::time::Duration;

const LINES: u64 = 10;
const FIRST_OPEN_LINE: u64 = 500;

/// The line for this step, if it has one: each tenth of a run of known length. Another has one when its sampling starts,
/// and at 500, 1000, 2000 and so on to 10,000, and then 20,000.
pub fn progress_line(plan: &Plan, step: u64, elapsed: Duration) -> Option<String> {
    let phase = if plan.samples(step) { "sampling" } else { "transient" };
    let (last, seconds) = (plan.last_step, elapsed.as_secs_f64());
    if plan.seeks_steady_state || plan.possible_end.is_some() {
        let goal = if plan.samples(step) { "the target error" } else { "the steady state" };
        let is_round = step == FIRST_OPEN_LINE || step >= 1000 && step.is_multiple_of(10_u64.pow(step.ilog10()));
        let is_due = is_round || step == plan.transient_steps + 1;
        return is_due.then(|| format!("{phase:9} step {step} after {}, on the way to {goal}", duration(seconds)));
    }
    (step.is_multiple_of(last.div_ceil(LINES)) || step == last).then(|| {
        let left = seconds * last.saturating_sub(step) as f64 / step as f64;
        format!("{phase:9} step {step}/{last}, {} left", duration(left))
    })
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.0} s"),
        120.0..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
