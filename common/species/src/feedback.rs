//! Feedback by species: a cell's particles follow the synthetic solution and keep their higher moments.

use rand::RngExt;
use rand_distr::{Gamma, StandardNormal};
use rarefy_mesh::{CellSampler, Vector};
use rarefy_model::{
    Model, Particle, State,
    mixture::{FIRST_FRACTION, Mixture, T_ROT, T_TRA, T_VIB},
    random::Stream,
};

/// A species with fewer particles than this gains new ones from the Maxwellian. Copies would be too much alike.
const FEWEST_TO_COPY: usize = 4;

/// Gives the particles of a cell the density and the velocity of the `target`, and the temperatures and mole fractions of
/// these `properties`. One of them stands for the `particle_mass` of the reference gas.
///
/// Each species' number is rounded at random, so a trace keeps its mean and an absent species stays absent.
pub fn correct(
    model: &Model,
    (cell, particle_mass): (usize, f64),
    particles: &mut Vec<Particle>,
    (target, properties): (&State, &[f64]),
    stream: &mut Stream,
) {
    let Some(mixture) = model.mixture() else { return };
    let (fractions, sampler) = (&properties[FIRST_FRACTION..], CellSampler::new(&model.mesh, cell));
    let all = target.density * model.mesh.cells[cell].volume / (particle_mass * mixture.mass_of(fractions));
    let before = std::mem::take(particles);
    for ((molecule, fraction), species) in mixture.molecules.iter().zip(fractions).zip(0..) {
        let mut own: Vec<Particle> = before.iter().copied().filter(|particle| particle.species == species).collect();
        let (originals, count) = (own.len(), (all * fraction + stream.random::<f64>()) as usize);
        while own.len() > count {
            own.swap_remove(stream.random_range(0..own.len()));
        }
        while own.len() < count {
            let position = sampler.sample(|| stream.random());
            let mut particle = if originals >= FEWEST_TO_COPY {
                own[stream.random_range(0..originals)]
            } else {
                let velocity = target.velocity + normal(stream) * (properties[T_TRA] / molecule.mass).sqrt();
                let rotation = properties[T_ROT] * gamma(0.5 * molecule.rotational_dof, stream) / molecule.mass;
                Particle::new(cell, position, velocity, rotation)
            };
            (particle.position, particle.species) = (position, species);
            own.push(particle);
        }
        if !molecule.modes.is_empty() {
            // New levels in the order of the old ones keep the flux of vibrational energy.
            let by_energy = |a: u32, b: u32| molecule.vibrational_energy(a).total_cmp(&molecule.vibrational_energy(b));
            let mut levels: Vec<u32> = own.iter().map(|_| molecule.thermal_levels(properties[T_VIB], stream)).collect();
            levels.sort_by(|&a, &b| by_energy(a, b));
            own.sort_by(|a, b| by_energy(a.levels, b.levels));
            own.iter_mut().zip(levels).for_each(|(particle, levels)| particle.levels = levels);
        }
        particles.append(&mut own);
    }
    match_velocities(mixture, particles, &target.velocity, properties[T_TRA], stream);
    match_rotation(mixture, particles, properties[T_ROT], stream);
}

/// Shifts the mean by mass to u + √(T/Σm) ξ, and scales Σ m c² to T χ²(3N − 3). Particles without a spread are drawn anew.
fn match_velocities(
    mixture: &Mixture,
    particles: &mut [Particle],
    velocity: &Vector,
    temperature: f64,
    stream: &mut Stream,
) {
    let mass = |particle: &Particle| mixture.molecules[usize::from(particle.species)].mass;
    let total: f64 = particles.iter().map(mass).sum();
    let mean = particles.iter().map(|particle| particle.velocity * mass(particle)).sum::<Vector>() / total;
    let spread: f64 = particles.iter().map(|particle| mass(particle) * (particle.velocity - mean).norm_squared()).sum();
    let new_mean = velocity + normal(stream) * (temperature / total).sqrt();
    let scale = (2.0 * temperature * gamma(1.5 * (particles.len() as f64 - 1.0), stream) / spread).sqrt();
    for particle in particles {
        particle.velocity = match spread > 1e-12 * temperature {
            true => new_mean + (particle.velocity - mean) * scale,
            false => velocity + normal(stream) * (temperature / mass(particle)).sqrt(),
        };
    }
}

/// Scales the rotational energy to T Γ(Σ d_r/2).
fn match_rotation(mixture: &Mixture, particles: &mut [Particle], temperature: f64, stream: &mut Stream) {
    let molecule = |particle: &Particle| &mixture.molecules[usize::from(particle.species)];
    let energy: f64 = particles.iter().map(|particle| molecule(particle).mass * particle.rotational_energy).sum();
    let wanted =
        temperature * gamma(particles.iter().map(|particle| 0.5 * molecule(particle).rotational_dof).sum(), stream);
    for particle in particles {
        let own = molecule(particle);
        particle.rotational_energy = match energy > 0.0 {
            true => particle.rotational_energy * wanted / energy,
            false => temperature * gamma(0.5 * own.rotational_dof, stream) / own.mass,
        };
    }
}

fn normal(stream: &mut Stream) -> Vector {
    Vector::from_fn(|_, _| stream.sample(StandardNormal))
}

/// Zero unless the `shape` is positive.
fn gamma(shape: f64, stream: &mut Stream) -> f64 {
    Gamma::new(shape, 1.0).map_or(0.0, |distribution| stream.sample(distribution))
}
