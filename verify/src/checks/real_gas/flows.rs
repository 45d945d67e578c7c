//! Flows of mixtures with collisions.

use crate::checks::{Size, case, for_each};
use crate::observe::{couette_shear, wall_mean, weighted_mean};
use crate::{Check, Claim, Context, Estimate, Result, goldens};
use rarefy_case::Case;
use rarefy_model::{
    mixture::{FIRST_FRACTION, NUMBER_DENSITY},
    random::Stream,
};
use rarefy_results::{summarise, surface_loads};

const REPLICAS: usize = 32;

/// The shear and the heat flux of a gas, and of two species with its properties, between sliding plates at unlike
/// temperatures. `measure` gets the function that makes one run.
pub(super) fn twin_loads<T>(
    settings: &str,
    cells: usize,
    measure: impl Fn(&(dyn Fn(&mut Stream) -> [f64; 2] + Sync)) -> T,
    context: &Context,
) -> Result<[T; 2]> {
    let keys = "{ mass = 4.65e-26, diameter = 4.17e-10, omega = 0.74, alpha = 1.3, rotational_dof = 2, rotational_collision_number = 3 }";
    let pair = format!(
        "gas = {{ species = ['A', 'B'], mole_fractions = {{ A = 0.3, B = 0.7 }} }}\nspecies.A = {keys}\nspecies.B = {keys}"
    );
    let loads = |gas: String| -> Result<T> {
        let case = case(&format!(
            "{gas}\n{settings}
            mesh = {{ generator = 'box', cells = [1, {cells}, 1], periodic = ['x', 'z'] }}
            boundary.ymin = {{ type = 'wall', temperature = 0.5, velocity = [-1, 0, 0] }}
            boundary.ymax = {{ type = 'wall', temperature = 2, velocity = [1, 0, 0] }}"
        ))?;
        Ok(measure(&|stream| {
            let solution = context.solve(&case.model, stream);
            let heat = wall_mean(&surface_loads(&case, &solution), |row| row.centre.y < 0.0, |row| row.heat_flux());
            [couette_shear(&case, &solution), heat]
        }))
    };
    Ok([loads(format!("gas = {keys}"))?, loads(pair)?])
}

pub fn twins(context: &Context, size: Size) -> Result<Vec<Check>> {
    let settings = format!(
        "reference.knudsen = 0.2
        method.name = 'dsmc'
        particles.per_cell = {}
        time = {{ step = 0.04, transient_steps = 150, sampling_steps = 400 }}",
        size.count(context, [80.0, 1600.0])
    );
    let [expected, found]: [[Estimate; 2]; 2] =
        twin_loads(&settings, 10, |run| context.measure(REPLICAS, run), context)?;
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

/// Helium and argon between plates, on 30 cells. Thermal diffusion parts them.
pub(super) fn helium_and_argon([density, helium]: [f64; 2], settings: &str) -> Result<Case> {
    case(&format!(
        "units = 'si'
        gas = {{ species = ['He', 'Ar'], mole_fractions = {{ He = {helium}, Ar = {} }} }}
        reference = {{ number_density = {density:e}, temperature = 400, length = 1e-3 }}
        mesh = {{ generator = 'box', cells = [1, 30, 1], periodic = ['x', 'z'] }}
        boundary = {{ ymin = {{ type = 'wall', temperature = 200 }}, ymax = {{ type = 'wall', temperature = 600 }} }}
        {settings}",
        1.0 - helium
    ))
}

/// Against SPARTA, with DIG and with the share of helium that SPARTA's particles happened to have. In the dense gas plain DSMC must miss on the same cells.
pub fn plates(context: &Context, name: &str, density: f64) -> Result<Vec<Check>> {
    let lines = goldens::independent(context.settings, &format!("mixture-fourier-{name}-lines"))?;
    let shares = lines.rows().map(|row| Ok((row.number("number_density")?, row.number("x_He")?)));
    let gas = [density, weighted_mean(shares.collect::<Result<Vec<_>>>()?)];
    let settings = "particles.per_cell = 600\ntime.sampling_steps = 20000";
    let (mut checks, subject) = (Vec::new(), format!("helium and argon, {name}"));
    let (heat, differences, seconds) = against_sparta(context, name, &helium_and_argon(gas, settings)?)?;
    checks.push(Check::new(
        format!("{subject}, in {seconds:.0} s: heat flux / SPARTA's"),
        heat,
        1.0,
        Claim::Within(0.03),
    ));
    checks.push(Check::largest(format!("{subject}: x_He - SPARTA's"), differences, 0.005));
    let plain = helium_and_argon(gas, "method.name = 'dsmc'\nparticles.per_cell = 200")?;
    let (heat, ..) = against_sparta(context, name, &plain)?;
    let title = format!("{subject}: plain DSMC, with {heat:.3} of that heat flux, misses it by over 10%");
    checks.push(Check::new(title, f64::from(heat > 1.1), f64::from(name == "dense"), Claim::Within(0.0)));
    Ok(checks)
}

/// The heat flux over SPARTA's, the differences in x_He at its points, and the run's seconds.
fn against_sparta(context: &Context, name: &str, case: &Case) -> Result<(f64, Vec<f64>, f64)> {
    let solution = context.solve(&case.model, &mut context.stream());
    let heat = wall_mean(&surface_loads(case, &solution), |_| true, |row| -row.heat_flux() * row.normal.y);
    let walls = goldens::independent(context.settings, &format!("mixture-fourier-{name}-walls"))?;
    let expected =
        0.5 * (walls.find("boundary", "ymin")?.number("heat")? - walls.find("boundary", "ymax")?.number("heat")?);
    let lines = goldens::independent(context.settings, &format!("mixture-fourier-{name}-lines"))?;
    let half_width = 0.5 / lines.rows().count() as f64;
    let difference = |row: goldens::Row| {
        let (y, all) =
            (row.number("y")? / case.units.length, case.model.mesh.cells.iter().zip(&solution.mixture.cells));
        let overlap = |centre: f64| (half_width + 0.5 / 30.0 - (centre - y).abs()).clamp(0.0, 1.0 / 30.0);
        let inside = all.map(|(cell, own)| {
            (overlap(cell.centre.y) * own.properties[NUMBER_DENSITY], own.properties[FIRST_FRACTION])
        });
        Ok(weighted_mean(inside) - row.number("x_He")?)
    };
    Ok((heat / expected, lines.rows().map(difference).collect::<Result<_>>()?, solution.seconds.total))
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
