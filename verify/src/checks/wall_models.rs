//! The walls of Cercignani, Lampis and Lord, and of Sentman.

use super::{REPLICAS, Size, case, case_on, for_each, ratios};
use crate::observe::{pooled, wall_mean, weighted_mean};
use crate::theory::wall_models::Plate;
use crate::{Check, Claim, Context, Estimate, Result, meshes, particles};
use nalgebra::Rotation3;
use rarefy_mesh::Vector;
use rarefy_model::Flux;
use rarefy_results::surface_loads;

const LIMIT: f64 = 0.005;
/// Those of the normal energy, of the tangential momentum, and Sentman's.
const ALPHA_N: f64 = 0.6;
const SIGMA_T: f64 = 0.4;
const ALPHA: f64 = 0.9;
/// The stream's speed and the wall's temperature: in a low orbit, and where the thermal motion counts as much.
const ORBIT: [f64; 2] = [11.0, 0.3];
const SLOW: [f64; 2] = [2.0, 0.3];

pub fn run(context: &Context, size: Size) -> Result<Vec<Check>> {
    let plates = for_each([10.0, 45.0, 80.0], |angle| {
        Ok([cll(context, size, ORBIT, angle)?, sentman(context, size, angle)?].concat())
    })?;
    Ok([plates, cll(context, size, SLOW, 30.0)?, equilibrium(context, size)?].concat())
}

fn cll_keys() -> String {
    format!("model = 'cll', normal_accommodation = {ALPHA_N}, tangential_accommodation = {SIGMA_T}")
}

fn cll(context: &Context, size: Size, stream: [f64; 2], angle: f64) -> Result<Vec<Check>> {
    let (plate, fluxes) = on_a_plate(context, size, &cll_keys(), stream, angle)?;
    let loads = load_ratios(&plate, &fluxes, plate.cll(ALPHA_N, SIGMA_T));
    let subject = format!("CLL at speed {} and {angle} degrees", stream[0]);
    Ok(ratios(&subject, ["pressure", "shear", "heat"], loads, size.claim(context, 0.0, [0.025, LIMIT])))
}

fn sentman(context: &Context, size: Size, angle: f64) -> Result<Vec<Check>> {
    /// The closed form has the root of the molecules' mean energy where the solvers have the mean of its root.
    const SPREAD_IN_ENERGY: f64 = 0.002;
    let keys = format!("model = 'sentman', energy_accommodation = {ALPHA}");
    let (plate, fluxes) = on_a_plate(context, size, &keys, ORBIT, angle)?;
    let (subject, loads) = (format!("Sentman at {angle} degrees"), load_ratios(&plate, &fluxes, plate.sentman(ALPHA)));
    let mut checks =
        ratios(&subject, ["pressure", "shear", "heat"], loads, size.claim(context, SPREAD_IN_ENERGY, [0.025, LIMIT]));
    if size == Size::Real {
        let (usual, count) = (plate.hyperthermal_sentman(ALPHA).momentum, fluxes.len() as f64);
        let gap = (fluxes.iter().map(|flux| flux.momentum).sum::<Vector>() / count - usual).norm() / usual.norm();
        checks.push(Check::largest(format!("{subject}: |force - hyperthermal form| / force"), [gap], LIMIT));
    }
    Ok(checks)
}

/// The flux into a plate that lies along no axis, in each replica. It is the floor of one flat cell, which is open to a
/// stream at `angle` degrees to it.
fn on_a_plate(
    context: &Context,
    size: Size,
    keys: &str,
    [speed, wall]: [f64; 2],
    angle: f64,
) -> Result<(Plate, Vec<Flux>)> {
    const STEPS: f64 = 40.0;
    let turn = Rotation3::from_euler_angles(0.3, 0.5, 0.7);
    let name = |centre: &Vector| if centre.y < 0.1 { "plate" } else { "farfield" };
    let mesh = meshes::blocks([&[0.0, 100.0], &[0.0, 1.0], &[0.0, 100.0]], |_| true, name)?;
    let (sin, cos) = angle.to_radians().sin_cos();
    let velocity: [f64; 3] = (turn * Vector::new(cos, -sin, 0.0) * speed).into();
    let text = format!(
        "reference.knudsen = inf
        freestream.velocity = {velocity:?}
        boundary = {{ plate = {{ type = 'wall', temperature = {wall}, {keys} }}, farfield.type = 'freestream' }}
        particles.per_cell = {}
        time = {{ step = {}, transient_steps = 0, sampling_steps = {STEPS} }}",
        size.count(context, [4000.0, 64_000.0]) / STEPS,
        (speed * sin).recip()
    );
    let model = case_on(mesh.with_nodes_moved(|node| turn * node)?, &text)?.model;
    let face = model.wall_faces().map(|(_, face)| face).next().unwrap_or_default();
    let (rotational_dof, normal) = (model.gas.rotational_dof, turn * -Vector::y());
    let fluxes = context.replicas(REPLICAS, |stream| context.solve(&model, stream).boundary_fluxes[face]);
    Ok((Plate { stream: model.initial, rotational_dof, normal, temperature: wall }, fluxes))
}

/// Pressure, shear and heat over the `exact` ones.
fn load_ratios(plate: &Plate, fluxes: &[Flux], exact: Flux) -> [Estimate; 3] {
    let along = exact.momentum - plate.normal * exact.momentum.dot(&plate.normal);
    let loads =
        |flux: &Flux| [flux.momentum.dot(&plate.normal), flux.momentum.dot(&along), flux.energy_tra + flux.energy_rot];
    std::array::from_fn(|k| Estimate::of(fluxes.iter().map(|flux| loads(flux)[k] / loads(&exact)[k])))
}

/// Gas between two CLL walls that move with it. It has no collisions, which would hide what the walls do, and each molecule
/// meets a wall about 20 times.
fn equilibrium(context: &Context, size: Size) -> Result<Vec<Check>> {
    const TEMPERATURE: f64 = 1.5;
    let state = format!("temperature = {TEMPERATURE}, velocity = [1, 0, -2]");
    let case = case(&format!(
        "reference.knudsen = inf
        mesh = {{ generator = 'box', cells = [1, 1, 1], periodic = ['x', 'z'] }}
        boundary.'*' = {{ type = 'wall', {state}, {} }}
        initial = {{ {state} }}
        particles.per_cell = {}
        time = {{ step = 0.5, transient_steps = 8, sampling_steps = 32 }}",
        cll_keys(),
        size.count(context, [800.0, 16_000.0])
    ))?;
    let model = &case.model;
    let [pressure, t_tra, t_rot, fourth] = context.measure(REPLICAS, |stream| {
        let (end, solution) = context.advance(model, &particles::initial(model, stream), stream);
        let gas = pooled(model, &solution, |_| true);
        let pressure = wall_mean(&surface_loads(&case, &solution), |_| true, |row| row.pressure);
        let powers = end.iter().map(|each| (1.0, (each.velocity - model.initial.velocity).norm_squared().powi(2)));
        // A Maxwellian has ⟨c⁴⟩ = 15T².
        [pressure, gas.t_tra, gas.t_rot, weighted_mean(powers) / (15.0 * TEMPERATURE)].map(|value| value / TEMPERATURE)
    });
    // The cell's mean velocity takes a little of the thermal motion.
    let claim = size.claim(context, model.initial_particles().recip(), [0.025, LIMIT]);
    let means = ratios("CLL at equilibrium", ["pressure", "T_t", "T_r"], [pressure, t_tra, t_rot], claim);
    let tail = Claim::Resolves { allowance: 0.0, resolution: size.limit(context, [0.07, 0.016]) };
    Ok([means, ratios("CLL at equilibrium", ["fourth moment"], [fourth], tail)].concat())
}
