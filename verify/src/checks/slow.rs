//! Slow flows in SI units, whose drive the particles see amplified.

use super::{REPLICAS, case, for_each};
use crate::observe::couette_shear;
use crate::{Check, Claim, Context, Result, goldens};
use rarefy_case::Case;
use rarefy_results::{Interpolator, summarise};
use std::f64::consts::{PI, SQRT_2};

const BOLTZMANN: f64 = 1.380649e-23;
const MASS: f64 = 6.63e-26;
const DIAMETER: f64 = 3.66e-10;
const TEMPERATURE: f64 = 300.0;
const GAP: f64 = 1e-3;
const LIMIT: f64 = 0.03;
const CHANNEL: &str = "cells = [1, 30, 1], periodic = ['x', 'z']";

/// Hard spheres at Kn = 1/(√2 π d² n L) in a box of still walls, of which `ymax` has the settings of the `lid`.
fn hard_spheres(knudsen: f64, mesh: &str, lid: &str, rest: &str) -> Result<Case> {
    case(&format!(
        "units = 'si'
        gas = {{ name = 'hard spheres', mass = {MASS:e}, diameter = {DIAMETER:e}, omega = 0.5 }}
        reference = {{ number_density = {:e}, temperature = {TEMPERATURE}, length = {GAP} }}
        mesh = {{ generator = 'box', {mesh} }}
        boundary = {{ ymax = {{ type = 'wall', {lid} }}, '*'.type = 'wall' }}
        {rest}",
        number_density(knudsen)
    ))
}

fn number_density(knudsen: f64) -> f64 {
    (SQRT_2 * PI * DIAMETER * DIAMETER * knudsen * GAP).recip()
}

/// Each published Knudsen number, with its shear in Pa for each m/s between the walls.
fn published_shear(context: &Context) -> Result<Vec<[f64; 2]>> {
    let (data, thermal_speed) =
        (goldens::published(context.settings, "couette-hard-sphere")?, (2.0 * BOLTZMANN * TEMPERATURE / MASS).sqrt());
    let in_si =
        |knudsen: f64, shear: f64| [knudsen, shear * number_density(knudsen) * BOLTZMANN * TEMPERATURE / thermal_speed];
    data.rows().map(|row| Ok(in_si(row.number("Kn")?, row.number("shear")?))).collect()
}

/// Replicas of short Couette flows at 1 cm/s: one that DIG corrects, and one that it leaves alone.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    /// The amplified flow is not quite linear, and the cells and the step have their errors.
    const ALLOWANCE: f64 = 0.015;
    const SPEED: f64 = 0.01;
    let data = published_shear(context)?;
    for_each([data[4], data[10]], |[knudsen, shear]| {
        let rest = format!(
            "particles.per_cell = 100
            time = {{ cfl = 0.5, transient_steps = 400, sampling_steps = {} }}",
            context.scaled(1600.0)
        );
        let case = hard_spheres(
            knudsen,
            "cells = [1, 10, 1], periodic = ['x', 'z']",
            &format!("velocity = [{SPEED}, 0, 0]"),
            &rest,
        )?;
        let [found] = context.measure(REPLICAS / 2, |stream| {
            [couette_shear(&case, &context.solve(&case.model, stream)) / (SPEED * shear)]
        });
        Ok(vec![Check::new(format!("Kn = {knudsen}: shear / published"), found, 1.0, context.claim(ALLOWANCE, 0.06))])
    })
}

/// Couette flow with default settings at each published Knudsen number, at 1 m/s and 1 cm/s in turn.
pub fn couette(context: &Context) -> Result<Vec<Check>> {
    for_each(published_shear(context)?.into_iter().zip([1.0, 0.01].into_iter().cycle()), |([knudsen, shear], speed)| {
        let case = hard_spheres(knudsen, CHANNEL, &format!("velocity = [{speed}, 0, 0]"), "")?;
        let solution = context.solve(&case.model, &mut context.stream());
        let name = format!("Kn = {knudsen}, {speed} m/s, in {:.0} s: shear / published", solution.seconds.total);
        Ok(vec![Check::new(name, couette_shear(&case, &solution) / (speed * shear), 1.0, Claim::Within(LIMIT))])
    })
}

/// The heat transfer for each kelvin, at 0.3 K against 30 K. The second flow is amplified only four times.
pub fn heat(context: &Context) -> Result<Vec<Check>> {
    let conductance = |difference: f64| -> Result<f64> {
        let case = hard_spheres(0.2, CHANNEL, &format!("temperature = {}", TEMPERATURE + difference), "")?;
        let solution = context.solve(&case.model, &mut context.stream());
        // At a given density the conductance grows as the root of the mean temperature.
        Ok(summarise(&case, &solution).boundaries["ymin"].heat / (difference * (TEMPERATURE + 0.5 * difference).sqrt()))
    };
    Ok(vec![Check::new(
        "heat for each kelvin, 0.3 K / 30 K",
        conductance(0.3)? / conductance(30.0)?,
        1.0,
        Claim::Within(LIMIT),
    )])
}

/// A plane cavity at 1 m/s and Kn = 0.1: the stated errors along its centre line, and the difference between two seeds.
pub fn cavity(context: &Context) -> Result<Vec<Check>> {
    const ERROR_LIMIT: f64 = 0.02;
    let probe = format!(
        "probe = [{{ name = 'centre', from = [0, {}, 0], to = [0, {}, 0], points = 21 }}]",
        -0.49 * GAP,
        0.49 * GAP
    );
    let case = hard_spheres(0.1, "cells = [32, 32, 1], periodic = ['z']", "velocity = [1, 0, 0]", &probe)?;
    let lines = context
        .replicas(2, |stream| Interpolator::new(&case, &context.solve(&case.model, stream)).along(&case.probes[0]));
    let squares = lines[0].iter().zip(&lines[1]).map(|(a, b)| 0.5 * (a.state.velocity.x - b.state.velocity.x).powi(2));
    Ok(vec![
        Check::largest(
            "stated error / lid speed",
            lines.concat().iter().map(|row| row.error.velocity.xy().amax()),
            ERROR_LIMIT,
        ),
        Check::largest("scatter / lid speed", [(squares.sum::<f64>() / lines[0].len() as f64).sqrt()], ERROR_LIMIT),
    ])
}
