//! The verdict on the mesh, against the true error of flows with known answers. docs/errors.md shows the results.

mod flows;

use crate::{Check, Context, Result};
use flows::{Answer, Flow};
use rarefy_model::WarningCode;
use rarefy_results::summarise;

/// A run that is further off than this must warn.
const WRONG: f64 = 0.1;
/// At most one in ten of the runs that are nearer than this may.
const RIGHT: f64 = 0.02;

struct Outcome {
    name: String,
    error: f64,
    estimate: f64,
    has_warned: bool,
}

/// The plane flow that needs no particles.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    judge(context, flows::cylinders()?)
}

pub fn full(context: &Context) -> Result<Vec<Check>> {
    let settings = context.settings;
    let flows = [
        flows::cylinders(),
        flows::spheres(),
        flows::warm_lid(),
        flows::channels(settings),
        flows::cavity(settings),
        flows::sphere(settings),
        flows::dense_sphere(settings),
        flows::cylinder(settings),
    ];
    judge(context, flows.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn judge(context: &Context, flows: Vec<Flow>) -> Result<Vec<Check>> {
    let outcomes: Vec<Outcome> = flows.into_iter().map(|flow| run(context, flow)).collect();
    let missed = |Outcome { name, error, estimate, has_warned }: &Outcome| {
        let verdict = if *has_warned { "warns" } else { "is silent" };
        let name = format!("{name}: {:.1}% off, estimated {:.1}%, {verdict}", 100.0 * error, 100.0 * estimate);
        Check::none(name, usize::from(!(*error <= WRONG || *has_warned)))
    };
    let right = || outcomes.iter().filter(|outcome| outcome.error < RIGHT);
    let (alarms, wrong) =
        (right().filter(|outcome| outcome.has_warned).count(), outcomes.iter().filter(|outcome| outcome.error > WRONG));
    let mut checks: Vec<Check> = outcomes.iter().map(missed).collect();
    checks.push(Check::largest(
        format!("share of the {} right runs that warn", right().count()),
        [alarms as f64 / right().count() as f64],
        0.1,
    ));
    checks.push(Check::none("no run is wrong", usize::from(wrong.count() == 0)));
    Ok(checks)
}

fn run(context: &Context, Flow { name, case, wall, answers }: Flow) -> Outcome {
    let solution = context.solve(&case.model, &mut context.stream());
    let summary = summarise(&case, &solution);
    let error = |&(answer, right): &(Answer, f64)| (answer.found(&case, &solution, &summary, wall) / right - 1.0).abs();
    let estimates = answers.iter().filter_map(|(answer, _)| answer.estimate(summary.boundaries[wall].mesh_error?));
    Outcome {
        name,
        error: answers.iter().map(error).max_by(f64::total_cmp).unwrap_or(f64::NAN),
        estimate: estimates.fold(0.0, f64::max),
        has_warned: summary.warning_codes.contains(&WarningCode::CoarseMesh),
    }
}
