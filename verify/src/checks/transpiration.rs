//! Thermal transpiration in a closed channel whose wall has a temperature ramp. No gas flows, so the exponent
//! γ = d ln p/d ln T is G_T/G_P, and ½ without collisions.

use super::{REPLICAS, for_each};
use crate::ducts::{ARGON, Channel, FlowRates, GAP, TEMPERATURE};
use crate::observe::{midpoints, weighted_mean};
use crate::{Check, Claim, Context, Result};
use rarefy_case::Case;
use rarefy_model::Solution;

/// The walls' temperature rises by this share of its mean, from end to end.
fn ramp(channel: &Channel, rise: f64, keys: &str) -> Result<Case> {
    let wall = format!("'{TEMPERATURE} * (1 + {rise} * (x / {} - 0.5))'", channel.length * GAP);
    channel.case(&format!(
        "boundary.xmin = {{ type = 'wall', temperature = {wall} }}
        boundary.xmax = {{ type = 'wall', temperature = {wall} }}
        boundary.ymax.temperature = {wall}
        {keys}"
    ))
}

/// The pressure and the wall's temperature in the quarters of the channel about these `middles`.
fn quarters(channel: &Channel, rise: f64, case: &Case, solution: &Solution, middles: [f64; 2]) -> [[f64; 2]; 2] {
    middles.map(|middle: f64| {
        let cells = case.model.mesh.cells.iter().zip(&solution.cells);
        let inside = cells.filter(|(cell, _)| (cell.centre.x / channel.length - middle).abs() < 0.125);
        let pressure = weighted_mean(inside.map(|(cell, gas)| (cell.volume, gas.state.density * gas.state.t_tra)));
        [pressure, 1.0 + rise * (middle - 0.5)]
    })
}

/// The temperature doubles along the channel.
pub fn collisionless(context: &Context) -> Result<Vec<Check>> {
    const RISE: f64 = 2.0 / 3.0;
    let channel = Channel { gas: ARGON, delta: 1.0, length: 24.0, cells: [8, 1] };
    let case = ramp(
        &channel,
        RISE,
        &format!(
            "method.collisions = false
            particles.per_cell = 100
            time = {{ cfl = 4, transient_steps = 500, sampling_steps = {} }}",
            context.scaled(3000.0)
        ),
    )?;
    let [found] = context.measure(REPLICAS / 2, |stream| {
        let [cold, hot] = quarters(&channel, RISE, &case, &context.solve(&case.model, stream), [0.375, 0.625]);
        [hot[0] / cold[0] / (hot[1] / cold[1]).sqrt()]
    });
    Ok(vec![Check::new("rise in pressure / that of √T", found, 1.0, Claim::Within(context.widened(0.01)))])
}

/// Argon between 150 K and 450 K. The table gives γ at each local δ, which goes as p/T^(ω + ½). It is that of an
/// endless channel, so the thinner gas needs a long one.
pub fn against_the_s_model(context: &Context) -> Result<Vec<Check>> {
    const RISE: f64 = 1.0;
    const POINTS: usize = 20;
    let (creep, flow) = (FlowRates::of_s_model(context, "G_T")?, FlowRates::of_s_model(context, "G_P")?);
    for_each([(1.0, 48.0, [96, 2], 1.0), (10.0, 6.0, [24, 5], 0.5)], |(delta, length, cells, cfl)| {
        let channel = Channel { gas: ARGON, delta, length, cells };
        let case = ramp(&channel, RISE, &format!("time = {{ cfl = {cfl}, sampling_steps = 250000 }}"))?;
        let solution = context.solve(&case.model, &mut context.stream());
        let [cold, hot] = quarters(&channel, RISE, &case, &solution, [0.25, 0.75]);
        let exponent = |share: f64| {
            let [pressure, temperature] = [0, 1].map(|k| cold[k] * (hot[k] / cold[k]).powf(share));
            let local = delta * pressure / temperature.powf(case.model.gas.omega + 0.5);
            creep.at(local) / flow.at(local)
        };
        let expected = midpoints(POINTS).map(exponent).sum::<f64>() / POINTS as f64;
        let found = (hot[0] / cold[0]).ln() / (hot[1] / cold[1]).ln();
        let name = format!("delta = {delta}, in {:.0} s: exponent / published", solution.seconds.total);
        Ok(vec![Check::new(name, found / expected, 1.0, Claim::Within(0.1))])
    })
}
