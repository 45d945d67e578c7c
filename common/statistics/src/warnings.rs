//! Reasons to doubt that a run was long enough.

use crate::{
    accuracy::Accuracy,
    drift::{Phase, drift},
};
use rarefy_model::{Model, Sampling, Warning, WarningCode};

/// The sampling steps have surely drifted if their series' slopes are about 4 standard errors on average.
const DRIFTING_TYPICAL: f64 = 15.0;
const BATCHES_TO_WARN: usize = 10;
/// Noise alone seldom gives a result of five standard errors, even as the best of several.
const LOST_IN_NOISE: f64 = 0.2;
/// The advice on a noisy result aims at this relative error.
const USEFUL_ERROR: f64 = 0.05;
/// DIG amplifies any drive that is weaker than this.
const SLOW_DRIVE: f64 = 0.06;

/// The flow was not steady, the main result is lost in its noise, or the target error was missed.
pub fn sampling_warnings(sampling: &Sampling, model: &Model) -> Vec<Warning> {
    let accuracy = Accuracy::new(model, &sampling.record);
    let findings = [
        (WarningCode::NotSteady, unsteadiness(sampling, model)),
        (WarningCode::Noise, noise(sampling, model, &accuracy)),
        (WarningCode::TargetMissed, missed_target(sampling, model, &accuracy)),
    ];
    findings.into_iter().filter_map(|(code, text)| Some(code.with(text?))).collect()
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

fn noise(sampling: &Sampling, model: &Model, accuracy: &Accuracy) -> Option<String> {
    let (name, error) = accuracy.of_main_result().filter(|&(_, error)| error > LOST_IN_NOISE)?;
    // The true result may be far smaller than the noise, so the steps are a lower bound.
    let (steps, error) = (sampling.sampling_steps(), error.min(10.0));
    let needed = steps as f64 * (error / USEFUL_ERROR).powi(2);
    let lengthen = format!("raise `time.sampling_steps` to {needed:.0e} or more, or use more particles");
    let remedy = if model.dig().is_none() && model.drive().amplitude() < SLOW_DRIVE {
        format!("set `method.name = \"dig\"`, which amplifies a slow flow, or {lengthen}")
    } else {
        lengthen
    };
    Some(format!(
        "{name} is lost in its noise, with an error of {:.0}%{} after {steps} sampling steps; {remedy}",
        100.0 * error,
        if error < 10.0 { "" } else { " or more" },
    ))
}

fn missed_target(sampling: &Sampling, model: &Model, accuracy: &Accuracy) -> Option<String> {
    let (target, steps) = (model.time.target_error?, sampling.sampling_steps());
    let error = Some(accuracy.of_target()).filter(|&error| error > target)?;
    let needed = steps as f64 * (error / target).powi(2);
    Some(format!(
        "the relative error is {error:.2e} after {steps} sampling steps, above `time.target_error`; raise \
             `time.sampling_steps` to about {needed:.1e}, or use more particles"
    ))
}
