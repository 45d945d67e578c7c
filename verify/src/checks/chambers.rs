//! Chambers that would take far longer than the run to fill or empty, if it did not jump along their slow modes.

use super::case_on;
use crate::observe::pooled;
use crate::{Check, Claim, Context, Estimate, Result, Suite, meshes};
use rarefy_case::Case;
use rarefy_mesh::{Mesh, Vector};
use rarefy_model::{Solution, WarningCode};
use rarefy_results::{Summary, summarise};

/// Half the width of the narrowest openings.
const SLIT: f64 = 5e-4;
const DEPTH: [f64; 2] = [0.0, 1.0];
/// Each flow starts further than this from its steady state.
const CLAIM: Claim = Claim::Resolves { allowance: 0.0, resolution: 0.3 };
/// A stated error comes from 32 batches.
const DOF: f64 = 31.0;
/// The shot noise of the 1600 or so particles that pass the openings. A run of ten relaxation times states it
/// rightly on average, but only within a factor 2.
const SHOT_NOISE: f64 = 0.025;

pub fn run(context: &Context) -> Result<Vec<Check>> {
    let mut checks = leak_and_pump(context)?;
    if context.settings.suite == Suite::Full {
        checks.extend(filled_through_a_tube(context)?);
        checks.extend(transpiration(context)?);
    }
    Ok(checks)
}

/// Without collisions a chamber between a leak and a pump of four times its area has a fifth of the pressure outside.
fn leak_and_pump(context: &Context) -> Result<Vec<Check>> {
    let across = [-0.5, -4.0 * SLIT, -SLIT, SLIT, 4.0 * SLIT, 0.5];
    let name = |x: &Vector| match x {
        _ if x.x == 0.0 && x.y.abs() < SLIT => "leak",
        _ if x.x == 1.0 && x.y.abs() < 4.0 * SLIT => "pump",
        _ => wall_or_side(x),
    };
    let mesh = meshes::blocks([&[0.0, 0.5, 1.0], &across, &DEPTH], |_| true, name)?;
    let text = "reference.knudsen = inf
        freestream.density = 1
        boundary.leak.type = 'freestream'
        boundary.pump.type = 'vacuum'";
    let (_, _, summary) = solve(context, mesh, text, [1400, 5000])?;
    let (leak, pump) = (summary.boundaries["leak"], summary.boundaries["pump"]);
    let flows = stated(-pump.mass_flow / leak.mass_flow, pump.mass_flow_err.hypot(leak.mass_flow_err) / pump.mass_flow);
    Ok(vec![
        Check::new(
            "pumped chamber: pressure / theory",
            stated(summary.mean_pressure / 0.2, summary.mean_pressure_err / 0.2),
            1.0,
            CLAIM,
        ),
        Check::new("pumped chamber: outflow / inflow", flows, 1.0, CLAIM),
        warnings("pumped chamber", &summary),
    ])
}

/// A chamber fills to the pressure of a wide-open reservoir, through a tube ten times as long as it is wide. The gas
/// collides, so particles are cloned.
fn filled_through_a_tube(context: &Context) -> Result<Vec<Check>> {
    let name = |x: &Vector| if x.x == -1.0 { "reservoir" } else { wall_or_side(x) };
    let text = "reference.knudsen = 10
        freestream.density = 1
        initial.density = 0.1
        boundary.reservoir.type = 'freestream'";
    let (_, _, summary) = solve(context, two_rooms(name)?, text, [3000, 8000])?;
    let pressure = stated(summary.mean_pressure, summary.mean_pressure_err);
    Ok(vec![
        Check::new("filled chamber: pressure / theory", pressure, 1.0, CLAIM),
        warnings("filled chamber", &summary),
    ])
}

/// Without collisions two closed chambers have the same ρ√T, whatever joins them, and they keep their mass.
fn transpiration(context: &Context) -> Result<Vec<Check>> {
    let name = |x: &Vector| if x.x > 0.0 && wall_or_side(x) == "wall" { "hot" } else { wall_or_side(x) };
    let text = "reference.knudsen = inf
        boundary.hot = { type = 'wall', temperature = 9 }";
    let (case, solution, summary) = solve(context, two_rooms(name)?, text, [3000, 8000])?;
    // The densities are 3/2 and 1/2, and the pressure changes by 4 for each unit that moves.
    let cold = pooled(&case.model, &solution, |x| x.x < 0.0).density;
    let mass = pooled(&case.model, &solution, |_| true).density;
    Ok(vec![
        Check::new("transpiration: cold density", stated(cold, summary.mean_pressure_err / 4.0), 1.5, CLAIM),
        Check::new("transpiration: mass / initial", mass, 1.0, Claim::Within(0.01)),
        warnings("transpiration", &summary),
    ])
}

/// Two unit squares, joined by a slit at x = 0.
fn two_rooms(name: impl Fn(&Vector) -> &'static str) -> Result<Mesh> {
    const WIDTH: f64 = 12.0 * SLIT;
    let along = [-1.0, -0.5, -10.0 * WIDTH, 0.0, 10.0 * WIDTH, 0.5, 1.0];
    let in_gas = |x: &Vector| x.x.abs() > 10.0 * WIDTH || x.y.abs() < WIDTH;
    meshes::blocks([&along, &[-0.5, -WIDTH, WIDTH, 0.5], &DEPTH], in_gas, name)
}

fn wall_or_side(centre: &Vector) -> &'static str {
    if DEPTH.contains(&centre.z) { "sides" } else { "wall" }
}

fn solve(
    context: &Context,
    mesh: Mesh,
    text: &str,
    [particles, steps]: [usize; 2],
) -> Result<(Case, Solution, Summary)> {
    let per_cell = particles / mesh.cells.len();
    let text = format!(
        "{text}
        boundary.wall.type = 'wall'
        boundary.sides.type = 'specular'
        particles = {{ per_cell = {per_cell}, weighting = 'cell' }}
        time.sampling_steps = {steps}"
    );
    let case = case_on(mesh, &text)?;
    let solution = context.solve(&case.model, &mut context.stream());
    let summary = summarise(&case, &solution);
    Ok((case, solution, summary))
}

fn stated(value: f64, error: f64) -> Estimate {
    Estimate { value, error: error.max(SHOT_NOISE * value), dof: DOF }
}

fn warnings(name: &str, summary: &Summary) -> Check {
    let count = summary.warning_codes.iter().filter(|&&code| code == WarningCode::NotSteady).count();
    Check::none(format!("{name}: warnings that it is not steady"), count)
}
