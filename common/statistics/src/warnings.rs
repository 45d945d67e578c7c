//! Reasons to doubt that a run was long enough.

use crate::{
    drift::{Phase, drift},
    loads::LoadNoise,
};
use rarefy_model::{Model, Sampling, Warning, WarningCode};

/// The sampling steps have surely drifted if their series' slopes are about 4 standard errors on average.
const DRIFTING_TYPICAL: f64 = 15.0;
const BATCHES_TO_WARN: usize = 10;

/// The flow was not steady, or the target error was missed.
pub fn sampling_warnings(sampling: &Sampling, model: &Model) -> Vec<Warning> {
    let unsteady = unsteadiness(sampling, model).map(|text| WarningCode::NotSteady.with(text));
    unsteady
        .into_iter()
        .chain(missed_target(sampling, model).map(|text| WarningCode::TargetMissed.with(text)))
        .collect()
}

fn unsteadiness(sampling: &Sampling, model: &Model) -> Option<String> {
    let (is_automatic, transient) = (model.time.automatic_transient, sampling.transient_steps);
    if is_automatic && transient > 0 && sampling.record.steady_step.is_none() {
        let remedy = "raise `time.max_transient_steps`, or see in history.csv whether it has a steady state";
        return Some(format!("the flow never became steady in {transient} steps; {remedy}"));
    }
    drift(&sampling.record, model, Phase::Sampling, BATCHES_TO_WARN)
        .filter(|drift| drift.typical > DRIFTING_TYPICAL)?;
    let remedy =
        if is_automatic { format!("{} or more", 2 * sampling.steps) } else { "\"auto\" or a larger number".to_owned() };
    Some(format!(
        "the flow was not steady after {transient} steps: it drifted while it was sampled, which the errors do not \
             cover; set `time.transient_steps` to {remedy}"
    ))
}

fn missed_target(sampling: &Sampling, model: &Model) -> Option<String> {
    let (target, steps) = (model.time.target_error?, sampling.sampling_steps());
    let error = Some(LoadNoise::new(&sampling.record).relative_error(model)).filter(|&error| error > target)?;
    let needed = steps as f64 * (error / target).powi(2);
    Some(format!(
        "the relative error is {error:.2e} after {steps} sampling steps, above `time.target_error`; raise \
             `time.sampling_steps` to about {needed:.1e}, or use more particles"
    ))
}
