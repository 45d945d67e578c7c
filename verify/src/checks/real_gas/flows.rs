//! Flows of mixtures with collisions.

use crate::checks::{Size, case, for_each};
use crate::observe::{couette_shear, wall_mean, weighted_mean};
use crate::{Check, Claim, Context, Estimate, Result, goldens};
use rarefy_model::mixture::{FIRST_FRACTION, NUMBER_DENSITY};
use rarefy_results::{summarise, surface_loads};

const REPLICAS: usize = 32;

/// Two species with the properties of one gas, between sliding plates at unlike temperatures.
pub fn twins(context: &Context, size: Size) -> Result<Vec<Check>> {
    let keys = "{ mass = 4.65e-26, diameter = 4.17e-10, omega = 0.74, alpha = 1.3, rotational_dof = 2, rotational_collision_number = 3 }";
    let single = format!("gas = {keys}");
    let pair = format!(
        "gas = {{ species = ['A', 'B'], mole_fractions = {{ A = 0.3, B = 0.7 }} }}\nspecies.A = {keys}\nspecies.B = {keys}"
    );
    let loads = |gas: String| -> Result<[Estimate; 2]> {
        let case = case(&format!(
            "{gas}
            reference.knudsen = 0.2
            method.name = 'dsmc'
            mesh = {{ generator = 'box', cells = [1, 10, 1], periodic = ['x', 'z'] }}
            boundary.ymin = {{ type = 'wall', temperature = 0.5, velocity = [-1, 0, 0] }}
            boundary.ymax = {{ type = 'wall', temperature = 2, velocity = [1, 0, 0] }}
            particles.per_cell = {}
            time = {{ step = 0.04, transient_steps = 150, sampling_steps = 400 }}",
            size.count(context, [80.0, 1600.0])
        ))?;
        Ok(context.measure(REPLICAS, |stream| {
            let solution = context.solve(&case.model, stream);
            let heat = wall_mean(&surface_loads(&case, &solution), |row| row.centre.y < 0.0, |row| row.heat_flux());
            [couette_shear(&case, &solution), heat]
        }))
    };
    let (expected, found) = (loads(single)?, loads(pair)?);
    let check = |k: usize| {
        let over = |of: Estimate| Estimate {
            value: of.value / expected[k].value,
            error: of.error / expected[k].value.abs(),
            ..of
        };
        let name = format!("two equal species: {} / the single gas's", ["shear", "heat flux"][k]);
        Check::new(name, over(found[k]), over(expected[k]), size.claim(context, 0.0, [0.04, 0.01]))
    };
    Ok((0..2).map(check).collect())
}

/// Helium and argon between plates, on cells that resolve the mean free path. Thermal diffusion parts them.
pub fn plates(context: &Context, name: &str, density: f64, [cells, per_cell, steps]: [usize; 3]) -> Result<Vec<Check>> {
    let case = case(&format!(
        "units = 'si'
        gas = {{ species = ['He', 'Ar'], mole_fractions = {{ He = 0.5, Ar = 0.5 }} }}
        reference = {{ number_density = {density:e}, temperature = 400, length = 1e-3 }}
        mesh = {{ generator = 'box', cells = [1, {cells}, 1], periodic = ['x', 'z'] }}
        boundary = {{ ymin = {{ type = 'wall', temperature = 200 }}, ymax = {{ type = 'wall', temperature = 600 }} }}
        particles.per_cell = {per_cell}
        time = {{ cfl = 0.4, transient_steps = {}, sampling_steps = {steps} }}",
        steps / 4
    ))?;
    let solution = context.solve(&case.model, &mut context.stream());
    let heat = wall_mean(&surface_loads(&case, &solution), |_| true, |row| -row.heat_flux() * row.normal.y);
    let walls = goldens::independent(context.settings, &format!("mixture-fourier-{name}-walls"))?;
    let expected =
        0.5 * (walls.find("boundary", "ymin")?.number("heat")? - walls.find("boundary", "ymax")?.number("heat")?);
    let lines = goldens::independent(context.settings, &format!("mixture-fourier-{name}-lines"))?;
    let half_width = 0.5e-3 / lines.rows().count() as f64;
    let difference = |row: goldens::Row| {
        let (y, all) = (row.number("y")?, case.model.mesh.cells.iter().zip(&solution.mixture.cells));
        let inside = all.filter(|(cell, _)| (cell.centre.y * case.units.length - y).abs() < half_width);
        Ok(weighted_mean(inside.map(|(_, own)| (own.properties[NUMBER_DENSITY], own.properties[FIRST_FRACTION])))
            - row.number("x_He")?)
    };
    let subject = format!("helium and argon, {name}, on {cells} cells in {:.0} s", solution.seconds.total);
    Ok(vec![
        Check::new(format!("{subject}: heat flux / SPARTA's"), heat / expected, 1.0, Claim::Within(0.03)),
        Check::largest(
            format!("{subject}: x_He - SPARTA's"),
            lines.rows().map(difference).collect::<Result<Vec<_>>>()?,
            0.005,
        ),
    ])
}

/// 100 ppm of helium in nitrogen, fed at a given rate through a channel into a vacuum, with and without cell weighting.
pub fn trace(context: &Context) -> Result<Vec<Check>> {
    for_each(["uniform", "cell"], |weighting| {
        let case = case(&format!(
            "units = 'si'
            gas.species = ['N2', 'He']
            reference = {{ pressure = 10, temperature = 300, length = 1e-3 }}
            mesh = {{ generator = 'box', cells = [6, 4, 1], periodic = ['z'] }}
            boundary.xmin = {{ type = 'mass_flow', rate = 1e-8, mole_fractions = {{ N2 = 0.9999, He = 1e-4 }} }}
            boundary.xmax.type = 'vacuum'
            boundary.'*'.type = 'wall'
            particles = {{ per_cell = 4000, weighting = '{weighting}' }}
            time = {{ cfl = 1, transient_steps = 300, sampling_steps = 12000 }}"
        ))?;
        let flows = summarise(&case, &context.solve(&case.model, &mut context.stream())).species_flows;
        let share = flows["xmax"].mass_flows["He"] / flows["xmax"].mass_flows["N2"] * 28.014 / 4.0026;
        Ok(vec![Check::new(
            format!("100 ppm of helium, {weighting} weights: its share of the outflow"),
            share / 1e-4,
            1.0,
            Claim::Within(0.05),
        )])
    })
}
