//! Walls in radiative equilibrium. The cases are in SI units.
//!
//! A face's temperature in the results is corrected by its measured heat, which favours the balance. So the temperature is
//! also held against theory, and so is the pressure, which shows the temperature that the particles met.

use super::{Cycles, REPLICAS, Size, case, for_each, ratios};
use crate::observe::wall_mean;
use crate::theory::radiation::{equilibrium_temperature, radiated};
use crate::theory::{channel, free_molecular::load};
use crate::{Check, Claim, Context, Estimate, Result};
use rarefy_case::Case;
use rarefy_model::Solution;
use rarefy_results::{SurfaceRow, surface_loads};

const EMISSIVITY: f64 = 0.8;
const LIMIT: f64 = 0.01;

pub fn run(context: &Context, size: Size) -> Result<Vec<Check>> {
    let continuum = if size == Size::Small { continuum(context)? } else { Vec::new() };
    Ok([free_molecular(context, size)?, continuum, slip_flow(context, size)?].concat())
}

/// The first guess is far from any face's temperature.
fn wall() -> String {
    format!("{{ type = 'wall', emissivity = {EMISSIVITY}, temperature = 300 }}")
}

fn radiating_faces(case: &Case, solution: &Solution) -> Vec<SurfaceRow> {
    let radiates = |row: &SurfaceRow| case.model.conditions[row.boundary_index].follows_the_flow();
    surface_loads(case, solution).into_iter().filter(radiates).collect()
}

/// A face that no particle has reached has no heat to balance.
fn balance<'a>(subject: &str, rows: impl IntoIterator<Item = &'a SurfaceRow>, limit: f64) -> Check {
    let reached = rows.into_iter().filter(|row| row.pressure != 0.0);
    let gaps = reached.map(|row| row.heat_flux() / radiated(EMISSIVITY, row.temperature) - 1.0);
    Check::largest(format!("{subject}: heat / radiated - 1 on the worst face"), gaps, limit)
}

/// A sphere in a hot stream, where the wall's temperature changes the heat about as much as the radiation.
fn free_molecular(context: &Context, size: Size) -> Result<Vec<Check>> {
    let case = case(&format!(
        "units = 'si'
        reference = {{ number_density = 2e22, temperature = 1500 }}
        mesh = {{ generator = 'sphere', cells = [1, 4, 1], outer_radius = 0.55, sector_degrees = 45 }}
        freestream.mach = 0.5
        boundary = {{ body = {}, farfield.type = 'freestream' }}
        particles.per_cell = {}
        time = {{ step = 1e-4, transient_steps = 600, sampling_steps = {} }}
        method.collisions = false",
        wall(),
        size.count(context, [20.0, 150.0]),
        if size == Size::Small { 1200 } else { 4000 }
    ))?;
    let (model, units) = (&case.model, &case.units);
    let runs = context.replicas(REPLICAS / 2, |stream| radiating_faces(&case, &context.solve(model, stream)));
    let mut checks = for_each(runs[0].iter().enumerate(), |(face, SurfaceRow { normal, .. })| {
        let at = |kelvin: f64| load(&model.initial, model.gas.rotational_dof, normal, kelvin / units.temperature);
        let exact = equilibrium_temperature(EMISSIVITY, |t| (at(t).energy_tra + at(t).energy_rot) * units.heat_flux());
        let radiation = Estimate::of(runs.iter().map(|run| (run[face].temperature / exact).powi(4)));
        let pressure = at(exact).momentum.dot(normal) * units.pressure();
        let pressure = Estimate::of(runs.iter().map(|run| run[face].pressure / pressure));
        let (subject, claim) =
            (format!("no collisions, face at {exact:.0} K"), size.claim(context, 0.0, [0.05, LIMIT]));
        Ok(ratios(&subject, ["radiated heat", "pressure"], [radiation, pressure], claim))
    })?;
    if size == Size::Real {
        checks.push(balance("no collisions", runs.iter().flatten(), LIMIT));
    }
    Ok(checks)
}

/// Argon between a wall at 1500 K and one that radiates. Across 0.5 mm that one takes about 1000 K.
fn gap(knudsen: f64, cells: usize, settings: &str) -> Result<Case> {
    case(&format!(
        "units = 'si'
        gas.name = 'argon'
        reference = {{ knudsen = {knudsen}, temperature = 1200, length = 5e-4 }}
        mesh = {{ generator = 'box', cells = [1, {cells}, 1], periodic = ['x', 'z'] }}
        boundary = {{ ymin = {}, ymax = {{ type = 'wall', temperature = 1500 }} }}
        {settings}",
        wall()
    ))
}

/// The temperature at which the Navier–Stokes–Fourier equations with a jump bring the heat that is radiated.
fn conducting_temperature(Case { model, units, .. }: &Case) -> f64 {
    let heat = |kelvin: f64| channel::heat_flux(&model.gas, [kelvin, 1500.0].map(|each| each / units.temperature));
    equilibrium_temperature(EMISSIVITY, |kelvin| heat(kelvin) * units.heat_flux())
}

/// DIG with no noise: at its start, and through cycles with a step far below τ. The balance is exact here.
fn continuum(context: &Context) -> Result<Vec<Check>> {
    let short_steps = "time = { cfl = 1e-4, transient_steps = 100, sampling_steps = 200 }";
    for_each([("Kn = 0.0001", ""), ("Kn = 0.0001, short steps", short_steps)], |(subject, time)| {
        let case = gap(1e-4, 30, time)?;
        let rows = radiating_faces(&case, &context.solve(&case.model, &mut context.stream()));
        let ratio = (wall_mean(&rows, |_| true, |row| row.temperature) / conducting_temperature(&case)).powi(4);
        Ok(ratios(subject, ["radiated heat"], [ratio.into()], Claim::Within(LIMIT)))
    })
}

/// DSMC and DIG with particles. The limit on the temperature allows for the noise, and for the first-order jump.
fn slip_flow(context: &Context, size: Size) -> Result<Vec<Check>> {
    for_each([("dsmc", 40), ("dig", 10)], |(method, cells)| {
        let settings = format!(
            "particles.per_cell = {}
            time = {{ step = 1.2e-8, transient_steps = 2000, sampling_steps = {} }}
            method = {{ name = '{method}', max_cell_knudsen = 10 }}",
            size.count(context, [1200.0, 4000.0]) / cells as f64,
            if size == Size::Small { 16_000 } else { 40_000 }
        );
        let (case, subject) = (gap(0.04, cells, &settings)?, format!("Kn = 0.04, {method}"));
        let solution = context.solve(&case.model, &mut context.stream());
        let rows = radiating_faces(&case, &solution);
        let ratio = wall_mean(&rows, |_| true, |row| row.temperature) / conducting_temperature(&case);
        let mut checks =
            ratios(&subject, ["temperature"], [ratio.into()], Claim::Within(size.limit(context, [0.03, 0.015])));
        checks.push(balance(&subject, &rows, size.limit(context, [0.05, LIMIT])));
        checks.extend((method == "dig").then(|| Cycles::Applied.check(&subject, [&solution])));
        Ok(checks)
    })
}

/// A sphere of 0.3 m at 3 km/s in nitrogen, whose faces range from the stagnation point to the wake. What is left
/// of a balance falls as one over the hits, of which the faces on the axis have fewest.
pub fn hypersonic(context: &Context) -> Result<Vec<Check>> {
    for_each([("dsmc", 0.1), ("dig", 0.01)], |(method, knudsen)| {
        let case = case(&format!(
            "units = 'si'
            reference = {{ knudsen = {knudsen}, temperature = 220, length = 0.3 }}
            mesh = {{ generator = 'sphere', cells = [24, 16, 1], wall_spacing = 0.002, outer_radius = 0.75, sector_degrees = 5 }}
            freestream.speed = 3000
            boundary = {{ body = {}, farfield.type = 'freestream' }}
            particles = {{ per_cell = 200, weighting = 'cell' }}
            time.sampling_steps = 20000
            method.name = '{method}'",
            wall()
        ))?;
        let (solution, subject) =
            (context.solve(&case.model, &mut context.stream()), format!("Kn = {knudsen}, {method}"));
        let mut checks = vec![balance(&subject, &radiating_faces(&case, &solution), LIMIT)];
        checks.extend((method == "dig").then(|| Cycles::Applied.check(&subject, [&solution])));
        Ok(checks)
    })
}
