//! The warning `not-time-accurate`: a method for steady flow, sampled from the start.

use rarefy_model::{CycleOutcome, Model, Solution, WINDOW_STEPS, Warning, WarningCode, Weighting};

/// A transient too short for any flow to settle shows that the user is after the start itself.
pub(super) fn warning(model: &Model, solution: &Solution) -> Option<Warning> {
    let time = &model.time;
    if time.automatic_transient || time.transient_steps >= WINDOW_STEPS || model.drive().amplitude() == 0.0 {
        return None;
    }
    let has_corrected = solution.cycles.iter().any(|cycle| cycle.outcome == CycleOutcome::Applied);
    let cause = match (has_corrected, model.weighting != Weighting::Uniform) {
        (true, true) => "DIG and cell weighting go",
        (true, false) => "DIG goes",
        (false, true) => "cell weighting goes",
        (false, false) => return None,
    };
    Some(WarningCode::NotTimeAccurate.with(format!(
        "the sampling starts after only {} steps, but {cause} to the steady state in a time that is not physical; for the flow in \
         time set `time.mode = \"unsteady\"` and `time.end` in place of the steps, and for the steady flow remove \
         `time.transient_steps`",
        time.transient_steps
    )))
}
