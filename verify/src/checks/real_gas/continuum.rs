//! Real gases in the continuum, where the synthetic equations decide alone.

use super::{
    bath::Bath,
    flows::{helium_and_argon, twin_loads},
};
use crate::checks::{case, for_each};
use crate::observe::{wall_mean, weighted_mean};
use crate::theory::{air, binary};
use crate::{Check, Claim, Context, Result};
use rarefy_model::mixture::{FIRST_FRACTION, NUMBER_DENSITY};
use rarefy_results::{summarise, surface_loads};

pub fn run(context: &Context) -> Result<Vec<Check>> {
    Ok([plates(context)?, twins(context)?, equilibrium(context)?, trace(context)?].concat())
}

/// Helium and argon between plates at Kn = 10⁻⁴, against the theory of Chapman and Enskog. The mesh leaves 0.1%.
fn plates(context: &Context) -> Result<Vec<Check>> {
    let case = helium_and_argon([2e25, 0.5], "")?;
    let solution = context.solve(&case.model, &mut context.stream());
    let species = Bath::species("gas = { species = ['He', 'Ar'], mole_fractions = { He = 0.5, Ar = 0.5 } }")?;
    let (conducted, profile) = binary::between_plates([&species[0], &species[1]], 0.5, [200.0, 600.0]);
    let heat = wall_mean(&surface_loads(&case, &solution), |_| true, |row| -row.heat_flux() * row.normal.y);
    let differences = case.model.mesh.cells.iter().zip(&solution.mixture.cells).map(|(cell, own)| {
        own.properties[FIRST_FRACTION] - profile[profile.partition_point(|[place, _]| *place < cell.centre.y + 0.5)][1]
    });
    let subject = format!("helium and argon at Kn = 1e-4, in {:.1} s", solution.seconds.total);
    Ok(vec![
        Check::new(
            format!("{subject}: heat flux / theory"),
            heat * case.units.length / conducted,
            1.0,
            Claim::Within(0.005),
        ),
        Check::largest(format!("{subject}: x_He - theory"), differences.collect::<Vec<_>>(), 0.001),
    ])
}

/// Two species with the properties of one gas. The two sets of equations differ in their truncation errors.
fn twins(context: &Context) -> Result<Vec<Check>> {
    let [single, pair] = twin_loads("reference.knudsen = 1e-4", 40, |loads| loads(&mut context.stream()), context)?;
    let check = |k: usize| {
        let name = format!("two equal species at Kn = 1e-4: {} / the single gas's", ["shear", "heat flux"][k]);
        Check::new(name, pair[k] / single[k], 1.0, Claim::Within(0.005))
    };
    Ok((0..2).map(check).collect())
}

/// Dense air between hot walls, from cold air's composition.
fn equilibrium(context: &Context) -> Result<Vec<Check>> {
    let species = Bath::species("gas.name = 'air5'")?;
    for_each([4000.0, 8000.0], |kelvin| {
        let case = case(&format!(
            "units = 'si'
            gas.name = 'air5'
            reference = {{ number_density = 1e24, temperature = {kelvin}, length = 0.01 }}
            mesh = {{ generator = 'box', cells = [1, 4, 1], periodic = ['x', 'z'] }}
            boundary.'*'.type = 'wall'
            particles.per_cell = 4"
        ))?;
        let (cells, expected) = (
            context.solve(&case.model, &mut context.stream()).mixture.cells,
            air::equilibrium(&species, [1.58e24, 0.42e24], kelvin),
        );
        let ratio = |k: usize| {
            let density = |own: &[f64]| 1e24 * own[NUMBER_DENSITY] * own[FIRST_FRACTION + k];
            weighted_mean(cells.iter().map(|cell| (1.0, density(&cell.properties)))) / expected[k] - 1.0
        };
        let name = format!("dense air at {kelvin} K: each species / that of the partition functions - 1");
        Ok(vec![Check::largest(name, (0..species.len()).map(ratio).collect::<Vec<_>>(), 0.001)])
    })
}

/// 100 ppm of helium in nitrogen, between two pressures. Its pressure diffusion is slight at this density.
fn trace(context: &Context) -> Result<Vec<Check>> {
    let case = case(
        "units = 'si'
        gas = { species = ['N2', 'He', 'Ar'], mole_fractions = { N2 = 0.9999, He = 1e-4 } }
        reference = { pressure = 1e5, temperature = 300, length = 1e-4 }
        mesh = { generator = 'box', cells = [8, 6, 1], periodic = ['z'] }
        boundary.xmin = { type = 'pressure', pressure = 100020 }
        boundary.xmax = { type = 'pressure', pressure = 1e5 }
        boundary.'*'.type = 'wall'
        particles.per_cell = 4",
    )?;
    let flows = summarise(&case, &context.solve(&case.model, &mut context.stream())).species_flows;
    let share = |name: &str| flows["xmax"].mass_flows[name] / flows["xmax"].mass_flows["N2"];
    Ok(vec![
        Check::new(
            "100 ppm of helium in a dense channel: its share of the outflow",
            share("He") * 28.014 / 4.0026e-4,
            1.0,
            Claim::Within(0.05),
        ),
        Check::new("argon that no boundary lets in: its share of the outflow", share("Ar"), 0.0, Claim::Within(1e-12)),
    ])
}
