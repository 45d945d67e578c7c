//! Open boundaries that hold a pressure or deliver a mass flow, in a short channel.

use super::{REPLICAS, for_each};
use crate::ducts::{Channel, HARD_SPHERES, raw_outflow};
use crate::{Check, Claim, Context, Result};
use rarefy_results::summarise;
use std::f64::consts::PI;

/// A gas that DIG leaves alone, and one that it corrects. The second has little noise.
const THIN: f64 = 0.3;
const DENSE: f64 = 20.0;

fn channel(delta: f64) -> Channel {
    Channel { gas: HARD_SPHERES, delta, length: 2.0, cells: [8, 3] }
}

/// Both ends have one pressure, and the gas starts well below it. The flow is compared with the one-way flow through an end.
fn equal_pressures(context: &Context, (delta, per_cell, steps): (f64, u32, f64), claim: Claim) -> Result<Vec<Check>> {
    let channel = channel(delta);
    let pressure = channel.pressure();
    let case = channel.case(&format!(
        "boundary.xmin = {{ type = 'pressure', pressure = {pressure} }}
        boundary.xmax = {{ type = 'pressure', pressure = {pressure} }}
        initial.pressure = {}
        particles.per_cell = {per_cell}
        time = {{ cfl = 0.5, transient_steps = 600, sampling_steps = {steps} }}",
        0.7 * pressure
    ))?;
    let [held, flow] = context.measure(REPLICAS / 2, |stream| {
        let solution = context.solve(&case.model, stream);
        let flow = raw_outflow(&case, &solution, "xmax") * PI.sqrt() / channel.unit_flow();
        [summarise(&case, &solution).mean_pressure / pressure, flow]
    });
    let subject = format!("delta = {delta}, {per_cell} particles a cell");
    Ok(vec![
        Check::new(format!("{subject}: pressure / that of the ends"), held, 1.0, claim),
        Check::new(format!("{subject}: flow / one-way flow"), flow, 0.0, claim),
    ])
}

/// The inlet's own tally is its rate, so the flow is read at the other end. A negative rate draws gas out.
fn mass_flow(context: &Context, (delta, sign, steps): (f64, f64, f64), claim: Claim) -> Result<Vec<Check>> {
    let channel = channel(delta);
    let rate = sign * 0.2 * channel.unit_flow();
    let case = channel.case(&format!(
        "boundary.xmin = {{ type = 'mass_flow', rate = {rate} }}
        boundary.xmax = {{ type = 'pressure', pressure = {} }}
        particles.per_cell = 40
        time = {{ cfl = 0.5, transient_steps = 600, sampling_steps = {steps} }}",
        channel.pressure()
    ))?;
    let [flow] = context
        .measure(REPLICAS / 4, |stream| [raw_outflow(&case, &context.solve(&case.model, stream), "xmax") / rate]);
    let way = if sign > 0.0 { "in" } else { "out" };
    Ok(vec![Check::new(format!("delta = {delta}, {way}: flow at the other end / rate"), flow, 1.0, claim)])
}

/// The stated errors of a flow between two pressures, against its scatter. The gas beyond the ends has a slow mode of its own.
fn stated_errors(context: &Context) -> Result<Vec<Check>> {
    const FACTOR: f64 = 1.5;
    let channel = Channel { length: 1.0, ..channel(2.0) };
    let case = channel.case(&format!(
        "boundary.xmin = {{ type = 'pressure', pressure = {} }}
        boundary.xmax = {{ type = 'pressure', pressure = {} }}
        particles.per_cell = 30
        method.name = 'dsmc'",
        channel.pressure(),
        0.6 * channel.pressure()
    ))?;
    let runs = context.replicas(2 * REPLICAS, |stream| {
        let summary = summarise(&case, &context.solve(&case.model, stream));
        let outlet = &summary.boundaries["xmax"];
        [[outlet.mass_flow, outlet.mass_flow_err], [summary.mean_pressure, summary.mean_pressure_err]]
    });
    let check = |(k, name): (usize, &str)| {
        let mean =
            |value: &dyn Fn([f64; 2]) -> f64| runs.iter().map(|run| value(run[k])).sum::<f64>() / runs.len() as f64;
        let middle = mean(&|[value, _]| value);
        let ratio = (mean(&|[_, error]| error * error) / mean(&|[value, _]| (value - middle).powi(2))).sqrt();
        Check::new(format!("{name}: ln(stated error / scatter)"), ratio.ln(), 0.0, Claim::Within(FACTOR.ln()))
    };
    Ok(["mass flow", "mean pressure"].into_iter().enumerate().map(check).collect())
}

pub fn quick(context: &Context) -> Result<Vec<Check>> {
    let held = equal_pressures(context, (THIN, 5, context.scaled(6000.0)), context.claim(0.005, 0.05))?;
    let delivered = for_each([1.0, -1.0], |sign| {
        mass_flow(context, (THIN, sign, context.scaled(2000.0)), context.claim(0.002, 0.03))
    })?;
    Ok([held, delivered].concat())
}

pub fn full(context: &Context) -> Result<Vec<Check>> {
    let rows = [(THIN, 5, 1e5), (THIN, 100, 5000.0), (DENSE, 5, 2000.0), (DENSE, 100, 500.0)];
    let held = for_each(rows, |row| equal_pressures(context, row, Claim::Within(0.01)))?;
    let rows = [(THIN, 1.0, 5e4), (THIN, -1.0, 5e4), (DENSE, 1.0, 1000.0), (DENSE, -1.0, 1000.0)];
    Ok([held, for_each(rows, |row| mass_flow(context, row, Claim::Within(0.005)))?, stated_errors(context)?].concat())
}
