//! The torque on walls with an `angular_velocity`.

use super::{Cycles, REPLICAS, Size, case, case_on, for_each, ratios};
use crate::ring::{Part, Ring};
use crate::theory::{cylinders::Cylinders, free_molecular::effusion};
use crate::{Check, Claim, Context, Result};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::Solution;
use rarefy_results::summarise;
use std::f64::consts::{PI, TAU};

const LIMIT: f64 = 0.02;
const RADII: [f64; 2] = [1.0, 2.0];

pub fn run(context: &Context, size: Size) -> Result<Vec<Check>> {
    let slip = if size == Size::Small { slip_without_noise(context)? } else { Vec::new() };
    Ok([free_cylinder(context, size)?, free_sphere(context, size)?, slip].concat())
}

/// The moment about x with which the gas brakes all walls but `outer`.
fn torque(case: &Case, solution: &Solution) -> f64 {
    let boundaries = summarise(case, solution).boundaries;
    let rotor = case.model.walls().map(|wall| &case.model.mesh.boundaries[wall].name).filter(|name| *name != "outer");
    -rotor.map(|name| boundaries[name].moment[0]).sum::<f64>()
}

/// Each molecule of a gas at rest takes away the wall's speed, so the shear is ρωr√(T/2π). The axis is off the origin.
fn free_cylinder(context: &Context, size: Size) -> Result<Vec<Check>> {
    const SIDES: usize = 72;
    const RATE: f64 = 2.0;
    let (ring, centre) = (Ring { radii: [1.0, 1.1], cells: [1, 1, SIDES], twist: 0.0 }, [0.0, 3.0, -2.0]);
    let text = format!(
        "reference = {{ knudsen = inf, moment_centre = {centre:?} }}
        boundary = {{ outer.type = 'inflow', '*' = {{ type = 'wall', angular_velocity = [{RATE}, 0, 0], centre = {centre:?} }} }}
        particles.per_cell = {}
        time = {{ step = 0.05, transient_steps = 0, sampling_steps = 40 }}",
        size.count(context, [8.0, 32.0])
    );
    let case = case_on(ring.mesh(Part::Whole)?.with_nodes_moved(|node| node + Vector::from(centre))?, &text)?;
    let exact = TAU * RATE * effusion(1.0, 1.0);
    let found = context.measure(REPLICAS, |stream| [torque(&case, &context.solve(&case.model, stream)) / exact]);
    // The polygon has a shorter arm and a shorter perimeter than the circle.
    let facets = 7.0 / 6.0 * (PI / SIDES as f64).powi(2);
    Ok(ratios("cylinder without collisions", ["torque"], found, size.claim(context, facets, [0.025, LIMIT])))
}

/// The same shear gives a sphere the torque (8π/3) R⁴ρω√(T/2π). Its mesh is a wedge with swirl.
fn free_sphere(context: &Context, size: Size) -> Result<Vec<Check>> {
    const BANDS: usize = 36;
    const RATE: f64 = 5.0;
    let case = case(&format!(
        "reference.knudsen = inf
        mesh = {{ generator = 'sphere', cells = [1, {BANDS}, 1], outer_radius = 0.55, axisymmetric = true }}
        boundary = {{ farfield.type = 'inflow', body = {{ type = 'wall', angular_velocity = [{RATE}, 0, 0] }} }}
        particles.per_cell = {}
        time = {{ step = 0.025, transient_steps = 0, sampling_steps = 40 }}",
        size.count(context, [16.0, 64.0])
    ))?;
    let exact = 8.0 * PI / 3.0 * 0.5f64.powi(4) * RATE * effusion(1.0, 1.0);
    let found = context.measure(REPLICAS, |stream| [torque(&case, &context.solve(&case.model, stream)) / exact]);
    // The facets of 5° by 5° lie within R(1 − (2.5°)²).
    let facets = 4.0 * (0.5 * PI / BANDS as f64).powi(2);
    Ok(ratios("sphere without collisions", ["torque"], found, size.claim(context, facets, [0.03, LIMIT])))
}

/// One run of argon between a spinning cylinder and a still one, against the Navier–Stokes equations with slip.
fn couette(
    context: &Context,
    subject: &str,
    (ring, part): (Ring, Part),
    theory: Cylinders,
    [walls, settings]: [&str; 2],
) -> Result<(Vec<Check>, Solution)> {
    let text = format!(
        "gas.name = 'argon'
        boundary.outer = {{ type = 'wall', {walls} }}
        boundary.'*' = {{ type = 'wall', angular_velocity = [{}, 0, 0], {walls} }}
        {settings}",
        theory.speed / RADII[0]
    );
    let case = case_on(ring.mesh(part)?, &text)?;
    let solution = context.solve(&case.model, &mut context.stream());
    let angle = TAU * ring.around(part) as f64 / ring.cells[2] as f64;
    let ratio = torque(&case, &solution) / (angle * RADII[0].powi(2) * theory.viscous_shears(&case.model.gas)[0]);
    Ok((ratios(subject, ["torque"], [ratio.into()], Claim::Within(LIMIT)), solution))
}

/// DIG in the continuum, on walls so smooth that the slip takes a tenth off the torque.
fn slip_without_noise(context: &Context) -> Result<Vec<Check>> {
    let (ring, theory) = (
        Ring { radii: RADII, cells: [1, 16, 72], twist: 0.0 },
        Cylinders { radii: RADII, speed: 0.05, accommodation: 0.05 },
    );
    let cll = "model = 'cll', normal_accommodation = 0.9, tangential_accommodation = 0.05";
    for_each(
        [("Maxwell", "accommodation = 0.05", Part::Whole), ("CLL", cll, Part::Sector(2))],
        |(name, walls, part)| {
            let subject = format!("Kn = 0.001, {name} walls, {part:?}");
            Ok(couette(context, &subject, (ring, part), theory, [walls, "reference.knudsen = 1e-3"])?.0)
        },
    )
}

/// Diffuse walls at Kn = 0.04, where the slip takes 12% off the torque. DIG sees its slow wall amplified. In plain DSMC
/// the step and the cells, radially and around, each add about 0.3% to the viscosity, and the wall's speed 0.5% by heating.
pub fn slip(context: &Context) -> Result<Vec<Check>> {
    for_each(
        [("dsmc", 150, 30, 0.006, 0.5), ("dig", 40, 60, 0.006, 0.01)],
        |(method, radial, per_cell, step, speed)| {
            let ring = Ring { radii: RADII, cells: [1, radial, 360], twist: 0.0 };
            let subject = format!("Kn = 0.04, {method}");
            let settings = format!(
                "reference.knudsen = 0.04
            particles.per_cell = {per_cell}
            time = {{ step = {step}, transient_steps = {:.0}, sampling_steps = {:.0} }}
            method.name = '{method}'",
                30.0 / step,
                900.0 / step
            );
            let theory = Cylinders { radii: RADII, speed, accommodation: 1.0 };
            let (mut checks, solution) =
                couette(context, &subject, (ring, Part::Sector(2)), theory, ["accommodation = 1", &settings])?;
            checks.extend((method == "dig").then(|| Cycles::Applied.check(&subject, [&solution])));
            Ok(checks)
        },
    )
}
