//! Flows without collisions, which have exact solutions at any cell size and time step.

use super::{REPLICAS, case, case_on, ratios};
use crate::observe::{couette_shear, wall_mean};
use crate::particles::{self, Molecule, maxwellian};
use crate::theory::clausing::transmission;
use crate::theory::free_molecular::{effusion, flux_between_plates, load};
use crate::{Check, Context, Result, meshes};
use rand::RngExt;
use rarefy_case::Case;
use rarefy_model::{Flux, Model, Solution, State, random::Stream};
use rarefy_results::{summarise, surface_loads};
use std::f64::consts::PI;

pub fn plates(context: &Context) -> Result<Vec<Check>> {
    Ok([couette(context)?, heat_transfer(context)?].concat())
}

/// Slow molecules forget their start only as 1/t, so these flows start from their steady state.
fn channel(context: &Context, lower: &str, upper: &str) -> Result<Case> {
    let per_cell = context.scaled(900.0);
    case(&format!(
        "reference.knudsen = inf
        mesh = {{ generator = 'box', cells = [1, 2, 1], periodic = ['x', 'z'] }}
        boundary.ymin = {{ type = 'wall', {lower} }}
        boundary.ymax = {{ type = 'wall', {upper} }}
        particles.per_cell = {per_cell}
        time = {{ step = 0.2, transient_steps = 0, sampling_steps = 60 }}"
    ))
}

/// Walls at ±U with the accommodation a send molecules of mean speed ±Ua/(2 − a), and the shear is twice that times
/// the mass flux.
fn couette(context: &Context) -> Result<Vec<Check>> {
    const SPEED: f64 = 1.5;
    const ACCOMMODATION: f64 = 0.7;
    let wall = |speed: f64| format!("velocity = [{speed}, 0, 0], accommodation = {ACCOMMODATION}");
    let case = channel(context, &wall(-SPEED), &wall(SPEED))?;
    let (model, drift) = (&case.model, SPEED * ACCOMMODATION / (2.0 - ACCOMMODATION));
    let steady = |stream: &mut Stream| {
        let (mut velocity, rotation) = maxwellian(&model.initial, model.gas.rotational_dof, stream);
        velocity.x -= drift.copysign(velocity.y);
        (velocity, rotation)
    };
    let shear = context.measure(REPLICAS, |stream| {
        let (_, solution) = context.advance(model, &particles::scatter(model, stream, steady), stream);
        [couette_shear(&case, &solution) / (2.0 * drift * effusion(1.0, 1.0))]
    });
    Ok(ratios("Couette flow", ["shear"], shear, context.claim(0.0, 0.025)))
}

/// Each molecule carries 2ΔT of translational and d_r ΔT/2 of rotational energy.
fn heat_transfer(context: &Context) -> Result<Vec<Check>> {
    const COLD: f64 = 0.5;
    const HOT: f64 = 2.0;
    let case = channel(context, &format!("temperature = {COLD}"), &format!("temperature = {HOT}"))?;
    let (model, dof) = (&case.model, case.model.gas.rotational_dof);
    let steady = |stream: &mut Stream| -> Molecule {
        // The two half Maxwellians carry the same mass, so their densities go as 1/√T.
        let rises = stream.random_bool(HOT.sqrt() / (HOT.sqrt() + COLD.sqrt()));
        let (temperature, direction) = if rises { (COLD, 1.0) } else { (HOT, -1.0) };
        let state = State::new(model.initial.density, model.initial.velocity, temperature, temperature);
        let (mut velocity, rotation) = maxwellian(&state, dof, stream);
        velocity.y = velocity.y.copysign(direction);
        (velocity, rotation)
    };
    let carried = flux_between_plates(1.0, [COLD, HOT]) * (HOT - COLD);
    let heats = context.measure(REPLICAS, |stream| {
        let (_, solution) = context.advance(model, &particles::scatter(model, stream, steady), stream);
        let rows = surface_loads(&case, &solution);
        let tra = wall_mean(&rows, |_| true, |row| -row.heat_tra * row.normal.y);
        let rot = wall_mean(&rows, |_| true, |row| -row.heat_rot * row.normal.y);
        [tra / (2.0 * carried), rot / (0.5 * dof * carried)]
    });
    Ok(ratios("heat transfer", ["translational heat", "rotational heat"], heats, context.claim(0.0, 0.025)))
}

/// A convex body feels its steady load from the first step.
pub fn drag(context: &Context) -> Result<Vec<Check>> {
    let per_cell = context.scaled(27.0);
    let case = case(&format!(
        "reference.knudsen = inf
        mesh = {{ generator = 'sphere', cells = [1, 8, 12], outer_radius = 0.7 }}
        freestream = {{ mach = 2, direction = [3, 1, 0] }}
        boundary.body = {{ type = 'wall', temperature = 1.5 }}
        boundary.farfield.type = 'freestream'
        particles.per_cell = {per_cell}
        time = {{ step = 0.05, transient_steps = 0, sampling_steps = 40 }}"
    ))?;
    let loads = context.measure(REPLICAS, |stream| load_ratios(&case.model, &context.solve(&case.model, stream)));
    Ok(ratios("sphere", ["drag", "heat"], loads, context.claim(0.0, 0.03)))
}

/// Each wall face, with what the initial stream would give to it without collisions.
pub fn exact_loads(model: &Model) -> Vec<(usize, Flux)> {
    let mut loads = Vec::new();
    for (boundary, condition) in
        model.mesh.boundaries.iter().zip(&model.conditions).filter(|(_, condition)| condition.is_wall())
    {
        for number in boundary.faces.clone() {
            let face = &model.mesh.faces[number];
            let wall = condition.parts().wall_state(&face.normal);
            let flux = load(&model.initial, model.gas.rotational_dof, &face.normal, wall.temperature);
            loads.push((number, flux * face.area));
        }
    }
    loads
}

/// The drag and the heat of the walls over their free-molecular values.
pub fn load_ratios(model: &Model, solution: &Solution) -> [f64; 2] {
    let (mut measured, mut exact) = (Flux::default(), Flux::default());
    for (face, load) in exact_loads(model) {
        measured += solution.boundary_fluxes[face] * model.mesh.faces[face].area;
        exact += load;
    }
    let drag = |total: Flux| total.momentum.dot(&model.initial.velocity);
    let heat = |total: Flux| total.energy_tra + total.energy_rot;
    [drag(measured) / drag(exact), heat(measured) / heat(exact)]
}

/// Gas at rest flows through a tube one diameter long into a vacuum. The tube starts with its steady mass.
pub fn tube(context: &Context) -> Result<Vec<Check>> {
    const ACROSS: usize = 4;
    let per_cell = context.scaled(9.0);
    let text = format!(
        "reference.knudsen = inf
        freestream.density = 1
        initial.density = 0.5
        boundary = {{ xmin.type = 'freestream', xmax.type = 'vacuum', '*'.type = 'wall' }}
        particles.per_cell = {per_cell}
        time = {{ step = 0.1, transient_steps = 40, sampling_steps = 100 }}"
    );
    let case = case_on(meshes::tube(ACROSS)?, &text)?;
    let [passed] = context.measure(REPLICAS, |stream| {
        let exit = summarise(&case, &context.solve(&case.model, stream)).boundaries["xmax"];
        [exit.mass_flow / (exit.area * effusion(1.0, 1.0))]
    });
    // The polygon lies between two circles.
    let [wide, narrow] = [1.0, (PI / (4 * ACROSS) as f64).cos()].map(|diameter| transmission(diameter.recip()));
    let claim = context.claim(0.5 * (wide - narrow), 0.013);
    Ok(vec![Check::new("Clausing's transmission probability", passed, 0.5 * (wide + narrow), claim)])
}
