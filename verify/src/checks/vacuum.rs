//! Vacuum systems: the steady pressure and the pump-down of the templates' chamber, and the transmission of an elbow.

use super::{case_on, for_each, no_warnings};
use crate::{Check, Claim, Context, Estimate, Result, goldens, meshes};
use rarefy_case::Case;
use rarefy_model::{Frame, Solution};
use rarefy_results::{Summary, summarise};
use std::f64::consts::PI;

// The templates' cube, in SI units: its volume, and the throughput Q of its outgassing.
const VOLUME: f64 = 0.027;
const THROUGHPUT: f64 = 4.5e-7;
/// A stated error comes from 32 batches.
const DOF: f64 = 31.0;

/// The same flows with few particles.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    let particles = |count: f64| format!("particles.per_cell={}", context.scaled(count));
    let few = ["mesh.cells=[2, 2, 2]", &particles(600.0), "initial.pressure=1e-5", "time.sampling_steps=8000"];
    let mut checks = steady(context, &few, context.claim(0.0, 0.02))?;

    let few = [
        "mesh.cells=[2, 2, 2]",
        &particles(64.0),
        "time.replicas=32",
        "time.end=32",
        "time.speedup=150",
        "time.output_interval=16",
    ];
    let (case, solution, _) = emptied(context, &few)?;
    checks.extend(solution.frames[1..].iter().map(|frame| {
        let (time, expected) = decay(&case, frame);
        let first = &solution.frames[0].replicas;
        let kept =
            Estimate::of(frame.replicas.iter().zip(first).map(|(now, first)| now.mass / (first.mass * expected)));
        Check::new(format!("pump-down: mass at {time:.0} s / exp(-St/V)"), kept, 1.0, context.claim(0.0, 0.03))
    }));

    // A polygon of n sides has π²/6n² more wall than the circle of its area.
    let claim = context.claim(PI * PI / (6.0 * 16.0 * 16.0), 0.03);
    let few = format!("particles.per_cell = {}\ntime.sampling_steps = 3000", context.scaled(60.0));
    checks.extend(elbow(context, [2.0, 2.0], 4, &few, claim)?);
    Ok(checks)
}

/// The template as it is.
pub fn chamber(context: &Context) -> Result<Vec<Check>> {
    steady(context, &[], Claim::Within(0.02))
}

/// Every frame of a run with the default settings.
pub fn pumpdown(context: &Context) -> Result<Vec<Check>> {
    let (case, solution, summary) = emptied(context, &[])?;
    let departure = |frame: &Frame| {
        Estimate::of(frame.replicas.iter().map(|each| each.mean_pressure)).value / decay(&case, frame).1 - 1.0
    };
    let subject = format!("pump-down, in {:.0} s", solution.seconds.total);
    Ok(vec![
        Check::largest(format!("{subject}: pressure / exp(-St/V) - 1"), solution.frames.iter().map(departure), 0.02),
        no_warnings(&subject, &summary),
    ])
}

pub fn elbows(context: &Context) -> Result<Vec<Check>> {
    let settings = "time = { target = 'xmax.mass_flow', target_error = 0.001 }";
    for_each([[1.5, 1.5], [3.0, 3.0], [2.0, 5.0]], |legs| elbow(context, legs, 10, settings, Claim::Within(0.01)))
}

fn steady(context: &Context, overrides: &[&str], claim: Claim) -> Result<Vec<Check>> {
    const SPEED: f64 = 0.01;
    let (_, solution, summary) = solve(context, template(context, "chamber", overrides)?);
    let (pump, subject) = (&summary.boundaries["ymin"], format!("chamber, in {:.0} s", solution.seconds.total));
    let effective =
        summary.pumps.get("ymin").map_or([f64::NAN; 2], |pump| [pump.effective_speed, pump.effective_speed_err]);
    let check = |name: &str, [value, error]: [f64; 2], expected: f64| {
        Check::new(
            format!("{subject}: {name}"),
            Estimate { value: value / expected, error: error / expected, dof: DOF },
            1.0,
            claim,
        )
    };
    Ok(vec![
        check("pressure / (Q/S)", [summary.mean_pressure, summary.mean_pressure_err], THROUGHPUT / SPEED),
        check("the pump's throughput / Q", [pump.throughput, pump.throughput_err], THROUGHPUT),
        check("its effective speed / S", effective, SPEED),
        no_warnings(&subject, &summary),
    ])
}

const SLOW_PUMP: f64 = 0.002;

/// A pump-down without outgassing, to a hundredth of the pressure. In its 64 s a molecule crosses the cube 10⁵ times.
fn emptied(context: &Context, overrides: &[&str]) -> Result<(Case, Solution, Summary)> {
    let speed = format!("boundary.ymin.pumping_speed={SLOW_PUMP}");
    let slow = [&speed, "boundary.'*'.outgassing=0", "time.end=64", "time.output_interval=4"];
    Ok(solve(context, template(context, "pumpdown", &[&slow, overrides].concat())?))
}

/// A frame's time t in seconds, and exp(−St/V).
fn decay(case: &Case, frame: &Frame) -> (f64, f64) {
    let time = frame.time * case.units.time();
    (time, (-SLOW_PUMP * time / VOLUME).exp())
}

/// Without collisions, from a reservoir into a vacuum. The `legs` are in radii.
fn elbow(context: &Context, legs: [f64; 2], across: usize, settings: &str, claim: Claim) -> Result<Vec<Check>> {
    let data = goldens::published(context.settings, "elbow")?;
    let row =
        data.rows().find(|row| ["leg_A_over_R", "leg_B_over_R"].map(|leg| row.number(leg).ok()) == legs.map(Some));
    let row = row.ok_or_else(|| data.error(&format!("no row has the legs {legs:?}")))?;
    let published = row.number("transmission")?;
    let text = format!(
        "reference.knudsen = inf
        boundary = {{ xmin.type = 'inflow', xmax.type = 'vacuum', '*'.type = 'wall' }}
        {settings}"
    );
    let (_, solution, summary) = solve(context, case_on(meshes::elbow(legs, 2, across)?, &text)?);
    let found = summary.conductances.first().and_then(|pair| pair.transmission.zip(pair.transmission_err));
    let (value, error) = found.unwrap_or((f64::NAN, 0.0));
    let subject = format!("elbow with legs of {legs:?}, in {:.0} s", solution.seconds.total);
    Ok(vec![
        Check::new(
            format!("{subject}: transmission / published"),
            Estimate { value: value / published, error: error / published, dof: DOF },
            Estimate { error: row.number("standard_error")? / published, ..1.0.into() },
            claim,
        ),
        no_warnings(&subject, &summary),
    ])
}

fn template(context: &Context, name: &str, overrides: &[&str]) -> Result<Case> {
    let path = context.settings.root.join(format!("common/command/src/templates/{name}.toml"));
    Ok(Case::load(&path, &overrides.iter().map(|&each| each.to_owned()).collect::<Vec<_>>())?)
}

fn solve(context: &Context, case: Case) -> (Case, Solution, Summary) {
    let solution = context.solve(&case.model, &mut context.stream());
    let summary = summarise(&case, &solution);
    (case, solution, summary)
}
