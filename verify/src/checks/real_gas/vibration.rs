//! Equipartition between species and modes, and the rates at which the modes relax.

use super::bath::{Bath, DENSITY, collision_time};
use crate::checks::{Size, for_each};
use crate::theory::air::{BOLTZMANN, collision_rate, energy, vibrational_energy};
use crate::{Check, Context, Estimate, Result};
use rarefy_model::{Particle, mixture::Species, random::Stream};

const REPLICAS: usize = 16;

/// Light and heavy, linear and not, with one mode and with several, and with each law of the collision numbers. Few
/// particles share a cell, where a rule that misses detailed balance shows most.
const MIXTURE: &str = "
    gas = { species = ['He', 'N2', 'CO2', 'CH4'], vibration = true, mole_fractions = { He = 0.25, N2 = 0.25, CO2 = 0.25, CH4 = 0.25 } }
    species.N2 = { vibrational_collision_number = 3, rotational_collision_number = { limit = 5, temperature = 200 } }
    species.CH4 = { vibrational_collision_number = 3, rotational_collision_number = 2 }";

/// Each species' translation and rotation, and each of its modes, over their means at the gas's temperature.
pub fn equipartition(context: &Context, size: Size) -> Result<Vec<Check>> {
    const KELVIN: f64 = 6000.0;
    const COLLISIONS: f64 = 4.0;
    let species = Bath::species(MIXTURE)?;
    let (count, rounds) = (
        size.count(context, [1200.0, 16_000.0]),
        if size == Size::Small { 30 } else { (440.0 * size.share(context)) as u32 },
    );
    let end = COLLISIONS * collision_time(&species[1], [DENSITY, KELVIN]);
    let cold = format!("{MIXTURE}\ninitial = {{ t_tra = {}, t_rot = 1000, t_vib = 1000 }}", 3.0 * KELVIN);
    let first = Bath::new(&cold, [DENSITY, KELVIN], count, 150.0 * end, [1.0, 150.0])?.case.model;
    let later = Bath::new(&cold, [DENSITY, KELVIN], count, end, [1.0, 2.0])?.case.model;
    let molecules = later.mixture().map_or(&[][..], |mixture| &mixture.molecules);
    let mut names = Vec::new();
    for (each, molecule) in species.iter().zip(molecules) {
        let modes = each.modes.iter().map(|(theta, _)| format!("the mode of {theta} K"));
        let parts = ["translation".to_owned()]
            .into_iter()
            .chain((molecule.rotational_dof > 0.0).then(|| "rotation".to_owned()));
        names.extend(parts.chain(modes).map(|part| format!("equipartition: {part} of {} / theory", each.name)));
    }
    let ratios = |particles: &[Particle]| {
        let of = |particle: &Particle| &molecules[usize::from(particle.species)];
        let mass: f64 = particles.iter().map(|particle| of(particle).mass).sum();
        let drift =
            particles.iter().map(|particle| particle.velocity * of(particle).mass).sum::<rarefy_mesh::Vector>() / mass;
        let spread = |particle: &Particle| of(particle).mass * (particle.velocity - drift).norm_squared() / 3.0;
        let temperature = particles.iter().map(spread).sum::<f64>() / (particles.len() - 1) as f64;
        let mut ratios = Vec::new();
        for (molecule, number) in molecules.iter().zip(0..) {
            let own: Vec<&Particle> = particles.iter().filter(|particle| particle.species == number).collect();
            let mean = |value: &dyn Fn(&Particle) -> f64| {
                own.iter().map(|particle| value(particle)).sum::<f64>() / own.len() as f64
            };
            ratios.push(mean(&spread) / (temperature * (1.0 - molecule.mass / mass)));
            let rotation = 2.0 * molecule.mass * mean(&|particle| particle.rotational_energy) / molecule.rotational_dof;
            ratios.extend((molecule.rotational_dof > 0.0).then_some(rotation / temperature));
            for mode in &molecule.modes {
                let level = f64::from(mode.degeneracy) / ((mode.energy / temperature).exp() - 1.0);
                ratios.push(mean(&|particle| mode.level(particle.levels).into()) / level);
            }
        }
        ratios
    };
    let replica = |stream: &mut Stream| {
        let mut particles = context.particles_at_end(&first, stream);
        let mut means = vec![0.0; names.len()];
        for _ in 0..rounds {
            particles = context.advance(&later, &particles, stream).0;
            means.iter_mut().zip(ratios(&particles)).for_each(|(mean, ratio)| *mean += ratio / f64::from(rounds));
        }
        means
    };
    let (means, claim) =
        (Estimate::of_columns(&context.replicas(2 * REPLICAS, replica)), size.claim(context, 0.0, [0.08, 0.005]));
    Ok(names
        .into_iter()
        .zip(means)
        .map(|(name, mean)| Check::new(name, size.judged(context, mean), 1.0, claim))
        .collect())
}

/// The vibrational energy of a bath that starts far from equilibrium, against de/dt = (e(T) − e)/τ_v.
pub fn relaxation(context: &Context, size: Size) -> Result<Vec<Check>> {
    let rows = [
        ("N2", Some(100.0), [8000.0, 300.0]),
        ("O2", Some(100.0), [1500.0, 4000.0]),
        ("CO2", Some(200.0), [3000.0, 200.0]),
        ("N2", None, [12_000.0, 300.0]),
        ("O2", None, [6000.0, 300.0]),
        ("O2", None, [6000.0, 15_000.0]),
        ("N2", None, [40_000.0, 10_000.0]),
    ];
    for_each(rows.into_iter().step_by(if size == Size::Small { 3 } else { 1 }), |(name, number, [kelvin, t_vib])| {
        let law = number.map_or(String::new(), |number| format!(", vibrational_collision_number = {number}"));
        let tables = format!("gas = {{ name = '{name}', vibration = true{law} }}\ninitial.t_vib = {t_vib}");
        let species = &Bath::species(&tables)?[0];
        let relaxation_time = |kelvin: f64| relaxation_time(species, number, kelvin);
        let (end, steps, count) =
            (relaxation_time(kelvin), 60.0, size.count(context, [2000.0, 40_000.0]) * size.share(context));
        let bath = Bath::new(&tables, [DENSITY, kelvin], count, end, [1.0, steps])?;
        let [gain] = context.measure(REPLICAS, |stream| {
            let readings = bath.run(context, stream).0;
            let [first, last] = [0, 1].map(|frame| vibrational_energy(species, readings[frame].temperatures[2]));
            let (whole, mut held) = (energy(species, readings[0].temperatures) - energy(species, [0.0; 3]), first);
            for _ in 0..2000 {
                let kelvin = (whole - held) / (1.5 + 0.5 * species.rotational_dof);
                held += (vibrational_energy(species, kelvin) - held) / relaxation_time(kelvin) * end / 2000.0;
            }
            [(last - first) / (held - first)]
        });
        let law = number.map_or("Millikan and White".to_owned(), |number| format!("Z_v = {number}"));
        let name = format!("{name} from T_v = {t_vib} K at {kelvin} K, {law}: change in energy / Landau and Teller's");
        Ok(vec![Check::new(name, size.judged(context, gain), 1.0, size.claim(context, 0.02, [0.12, 0.02]))])
    })
}

/// τ_v = Z_v μ/p, or that of the correlation with Park's limit.
fn relaxation_time(species: &Species, number: Option<f64>, kelvin: f64) -> f64 {
    let (omega, alpha) = (species.sphere.omega, species.sphere.alpha);
    let s = alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) / (5.0 * (alpha + 1.0) * (alpha + 2.0));
    let correlated = || {
        let (reduced, theta) = (0.5 * species.mass * 6.02214e26, species.modes[0].0);
        let exponent =
            1.16e-3 * reduced.sqrt() * theta.powf(4.0 / 3.0) * (kelvin.powf(-1.0 / 3.0) - 0.015 * reduced.powf(0.25));
        let speed = (8.0 * BOLTZMANN * kelvin / (std::f64::consts::PI * species.mass)).sqrt();
        (exponent - 18.42).exp() * 101_325.0 / (DENSITY * BOLTZMANN * kelvin)
            + (kelvin / 5e4).powi(2) / (3e-21 * speed * DENSITY)
    };
    number.map_or_else(correlated, |number| number / (s * DENSITY * collision_rate(species, species, kelvin)))
}
