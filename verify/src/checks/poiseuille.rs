//! Plane Poiseuille flow, driven by a body force or by two pressures.

use super::{REPLICAS, for_each, no_warnings};
use crate::ducts::{Channel, DELTA_KNUDSEN, FlowRates, GAP, HARD_SPHERES, raw_outflow, thermal_speed};
use crate::observe::{midpoints, pooled};
use crate::{Check, Claim, Context, Result};
use rarefy_case::Case;
use rarefy_mesh::Split;
use rarefy_model::Solution;
use rarefy_results::{Summary, summarise};
use std::f64::consts::FRAC_2_SQRT_PI;

/// Three rows of the table, whose authors took k = Kn √π/2.
const KNUDSENS: [f64; 3] = [0.1 * FRAC_2_SQRT_PI, FRAC_2_SQRT_PI, 10.0 * FRAC_2_SQRT_PI];
/// aH/RT, which stands for H |d ln p/dx|.
const FORCE: f64 = 1e-4;
/// The slip coefficient of hard spheres: Ohwada et al.'s table tends to G_P = δ/6 + this.
const SLIP: f64 = 0.99;

fn forced(knudsen: f64, across: usize, keys: &str) -> Result<Case> {
    let acceleration = FORCE * 0.5 * thermal_speed().powi(2) / GAP;
    let channel = Channel { gas: HARD_SPHERES, delta: DELTA_KNUDSEN / knudsen, length: 1.0, cells: [1, across] };
    channel.case(&format!("forces.acceleration = [{acceleration}, 0, 0]\n{keys}"))
}

/// G_P, from the mean velocity.
fn forced_rate(case: &Case, solution: &Solution) -> f64 {
    2.0 * pooled(&case.model, solution, |_| true).velocity.x * case.units.speed / (thermal_speed() * FORCE)
}

fn between_pressures(channel: &Channel, ratio: f64, split: Option<Split>, keys: &str) -> Result<Case> {
    let [high, low] = [channel.pressure(), channel.pressure() / ratio];
    channel.split_case(
        split,
        &format!(
            "boundary.xmin = {{ type = 'pressure', pressure = {high} }}
        boundary.xmax = {{ type = 'pressure', pressure = {low} }}
        {keys}"
        ),
    )
}

/// The flow of a long channel, in which G_P is that of the local pressure.
fn expected_flow(channel: &Channel, ratio: f64, rate: impl Fn(f64) -> f64) -> f64 {
    const POINTS: usize = 20;
    let fall = 1.0 - ratio.recip();
    let rates = midpoints(POINTS).map(|share| rate(channel.delta * (1.0 - share * fall)));
    channel.unit_flow() * rates.sum::<f64>() / POINTS as f64 * fall / channel.length
}

/// Short runs by a body force, which DIG corrects.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    /// For the cells, the step and what is not linear in the amplified flow.
    const ALLOWANCE: f64 = 0.02;
    let steps = context.scaled(3000.0);
    let case =
        forced(KNUDSENS[0], 8, &format!("time = {{ cfl = 0.5, transient_steps = 600, sampling_steps = {steps} }}"))?;
    let expected = FlowRates::of_ohwada(context)?.at(DELTA_KNUDSEN / KNUDSENS[0]);
    let [found] =
        context.measure(REPLICAS / 2, |stream| [forced_rate(&case, &context.solve(&case.model, stream)) / expected]);
    Ok(vec![Check::new("flow / published", found, 1.0, context.claim(ALLOWANCE, 0.07))])
}

/// The Navier–Stokes equations with slip, between two pressures.
pub fn continuum(context: &Context) -> Result<Vec<Check>> {
    let solve = |(delta, ratio, length), cells, split| -> Result<(f64, Summary)> {
        let channel = Channel { gas: HARD_SPHERES, delta, length, cells };
        let case = between_pressures(&channel, ratio, split, "particles.per_cell = 20")?;
        let solution = context.solve(&case.model, &mut context.stream());
        // The equations have the first approximation to the viscosity.
        let expected = expected_flow(&channel, ratio, |delta| 1.016 * delta / 6.0 + SLIP);
        Ok((raw_outflow(&case, &solution, "xmax") / expected, summarise(&case, &solution)))
    };
    let mut checks = for_each([(3000.0, 1.001, 200.0), (3000.0, 1.2, 2000.0)], |flow| {
        let name = format!("ratio {}: flow / theory", flow.1);
        Ok(vec![Check::new(name, solve(flow, [16, 10], None)?.0, 1.0, Claim::Within(0.01))])
    })?;
    // At Re = 80 the inertia in the inlet's cells far exceeds their viscosity.
    let on_triangles = |across: usize| solve((1000.0, 1.002, 4.0), [4 * across, across], Some(Split::Prisms));
    let ((fine, of_fine), (coarse, of_coarse)) = (on_triangles(10)?, on_triangles(3)?);
    let is_silent = !of_coarse.warnings.iter().any(|warning| warning.contains("the flow through `xmin` may be off"));
    checks.push(Check::new("with inertia, on triangles: flow / theory", fine, 1.0, Claim::Within(0.02)));
    checks.push(no_warnings("with inertia, on triangles", &of_fine));
    checks.push(Check::none(format!("no warning at {coarse:.3} of the theory's flow"), is_silent.into()));
    Ok(checks)
}

/// One run at each of three Knudsen numbers.
pub fn by_force(context: &Context) -> Result<Vec<Check>> {
    let rates = FlowRates::of_ohwada(context)?;
    for_each(KNUDSENS, |knudsen| {
        let case =
            forced(knudsen, 10, "particles.per_cell = 1000\ntime = { target_error = 0.003, sampling_steps = 300000 }")?;
        let solution = context.solve(&case.model, &mut context.stream());
        let subject = format!("Kn = {knudsen:.3}, in {:.0} s", solution.seconds.total);
        let ratio = forced_rate(&case, &solution) / rates.at(DELTA_KNUDSEN / knudsen);
        Ok(vec![
            Check::new(format!("{subject}: flow / published"), ratio, 1.0, Claim::Within(0.02)),
            no_warnings(&subject, &summarise(&case, &solution)),
        ])
    })
}

/// One run for each, to an error of 1%. At δ = 100 a cell is 7 mean free paths wide, and Ohwada's table has ended.
pub fn by_pressures(context: &Context) -> Result<Vec<Check>> {
    let (exact, model) = (FlowRates::of_ohwada(context)?, FlowRates::of_s_model(context, "G_P")?);
    let rows = [
        (5.0, 2.0, 40.0, [30, 8]),
        (5.0, 1.001, 40.0, [30, 8]),
        (100.0, 2.0, 200.0, [40, 8]),
        (100.0, 1.001, 40.0, [20, 8]),
    ];
    for_each(rows, |(delta, ratio, length, cells)| {
        let channel = Channel { gas: HARD_SPHERES, delta, length, cells };
        let case = between_pressures(
            &channel,
            ratio,
            None,
            "time = { cfl = 0.5, target_error = 0.01, sampling_steps = 250000 }",
        )?;
        let solution = context.solve(&case.model, &mut context.stream());
        let expected = expected_flow(&channel, ratio, |local| if delta < 10.0 { &exact } else { &model }.at(local));
        let subject = format!("delta = {delta}, ratio {ratio}, in {:.0} s", solution.seconds.total);
        let of_end = |end: &str, sign: f64| {
            let found = sign * raw_outflow(&case, &solution, end);
            Check::new(format!("{subject}: flow at {end} / published"), found / expected, 1.0, Claim::Within(0.04))
        };
        Ok(vec![of_end("xmin", -1.0), of_end("xmax", 1.0), no_warnings(&subject, &summarise(&case, &solution))])
    })
}
