//! Reasons to doubt that a run was long enough.

use crate::{
    accuracy::Accuracy,
    balance::{Imbalance, imbalance},
    drift::{Phase, drift},
    timescales::for_chambers,
};
use rarefy_model::{Model, Sampling, Warning, WarningCode, Weighting};

/// The sampling steps have surely drifted if their series' slopes are about 4 standard errors on average.
const DRIFTING_TYPICAL: f64 = 15.0;
const BATCHES_TO_WARN: usize = 10;
/// A chamber needs at least this many relaxation times.
const SETTLING_TIMES: f64 = 3.0;
/// Noise alone seldom gives a result of five standard errors, even as the best of several.
const LOST_IN_NOISE: f64 = 0.2;
/// The advice on a noisy result aims at this relative error.
const USEFUL_ERROR: f64 = 0.05;
/// DIG amplifies any drive that is weaker than this.
const SLOW_DRIVE: f64 = 0.06;

/// In a steady run: the flow was not steady, the main result is lost in its noise, or the target error was missed.
pub fn sampling_warnings(sampling: &Sampling, model: &Model) -> Vec<Warning> {
    if model.unsteady.is_some() {
        return Vec::new();
    }
    let accuracy = Accuracy::new(model, &sampling.record);
    let findings = [
        (WarningCode::NotSteady, unsteadiness(sampling, model)),
        (WarningCode::Noise, noise(sampling, model, &accuracy)),
        (WarningCode::TargetMissed, missed_target(sampling, model, &accuracy)),
    ];
    findings.into_iter().filter_map(|(code, text)| Some(code.with(text?))).collect()
}

fn unsteadiness(sampling: &Sampling, model: &Model) -> Option<String> {
    let (is_automatic, transient, record) =
        (model.time.automatic_transient, sampling.transient_steps, &sampling.record);
    if let Some(text) = unsettled_chambers(sampling, model) {
        return Some(text);
    }
    if is_automatic && transient > 0 && record.steady_step.is_none() {
        let remedy = "raise `time.max_transient_steps`, or see in history.csv whether it has a steady state";
        return Some(format!("the flow never became steady in {transient} steps; {remedy}"));
    }
    // A transient of a given length would do without the jumps.
    let remedy = match (record.jumps, is_automatic) {
        (true, _) => format!("raise `time.sampling_steps` to {} or more", 4 * sampling.steps),
        (false, true) => format!("set `time.transient_steps` to {} or more", 2 * sampling.steps),
        (false, false) => "set `time.transient_steps` to \"auto\" or a larger number".to_owned(),
    };
    if drift(record, model, Phase::Sampling, BATCHES_TO_WARN).is_some_and(|drift| drift.typical > DRIFTING_TYPICAL) {
        return Some(format!(
            "the flow was not steady after {transient} steps: it drifted while it was sampled, which the errors do not \
             cover; {remedy}"
        ));
    }
    // The reconciliation of DIG's inflow and outflow has its own warning.
    let has_dig = record.timescales.average.is_some();
    let is_reconciled = has_dig && model.has_through_flow();
    let Imbalance { quantity, share } =
        imbalance(record, model, Phase::Sampling).filter(|found| !(is_reconciled && found.quantity == "mass"))?;
    let of_mesh = if has_dig { ", and if that changes nothing, set `mesh.refine = 1`" } else { "" };
    Some(format!(
        "the {quantity} does not balance: while it was sampled, the gas {} {:.1}% of what flows through its boundaries, \
         which the errors do not cover; {remedy}{of_mesh}",
        if share > 0.0 { "lost" } else { "gained" },
        100.0 * share.abs(),
    ))
}

/// A chamber can be so slow that neither its drift nor its imbalance shows in a short run.
fn unsettled_chambers(sampling: &Sampling, model: &Model) -> Option<String> {
    let (chambers, timescales) = (model.chambers.as_ref()?, sampling.record.timescales);
    let (transient, relaxation) = (sampling.transient_steps, timescales.chambers?);
    if sampling.record.ended_at_start() || transient as f64 >= SETTLING_TIMES * relaxation {
        return None;
    }
    let weighting =
        if model.weighting == Weighting::Uniform { "`particles.weighting = \"cell\"`" } else { "more particles" };
    let remedy = if chambers.empties {
        "no gas enters it, so its steady state is a vacuum: give it an inflow".to_owned()
    } else if !model.time.automatic_transient {
        "set `time.transient_steps = \"auto\"`, which jumps towards the steady state".to_owned()
    } else {
        format!("set `time.max_transient_steps` to {}, or shorten that with {weighting}", 4 * for_chambers(timescales))
    };
    Some(format!(
        "a chamber behind narrow openings relaxes in about {relaxation:.0e} steps, so it cannot have settled in a transient \
         of {transient}, and the errors do not cover that; {remedy}"
    ))
}

fn noise(sampling: &Sampling, model: &Model, accuracy: &Accuracy) -> Option<String> {
    let (name, error) = accuracy.of_main_result().filter(|&(_, error)| error > LOST_IN_NOISE)?;
    // The true result may be far smaller than the noise, so the steps are a lower bound.
    let (steps, error) = (sampling.sampling_steps(), error.min(10.0));
    let needed = steps as f64 * (error / USEFUL_ERROR).powi(2);
    let lengthen = format!("raise `time.sampling_steps` to {needed:.0e} or more, or use more particles");
    let remedy = if model.dig().is_none() && model.mixture().is_none() && model.drive().amplitude() < SLOW_DRIVE {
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
