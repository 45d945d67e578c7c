//! The choice of a reaction in a collision, and the states of its products.

use crate::particles::maxwellian::thermal_energy;
use rand::RngExt;
use rand_distr::UnitSphere;
use rarefy_mesh::Vector;
use rarefy_model::{
    Particle,
    mixture::{Channel, Mixture, Molecule},
    random::Stream,
};

/// The cell in which a pair collides.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub temperature: f64,
    /// The number density of the other molecules.
    pub third_bodies: f64,
}

/// Lets the first two of the `drawn` particles react, with the third as a third body. Returns the channel's number if they
/// did, and the sum of the probabilities.
pub fn react(
    mixture: &Mixture,
    particles: &mut Vec<Particle>,
    drawn: &[usize],
    surroundings: Surroundings,
    rng: &mut Stream,
) -> Option<(usize, f64)> {
    let members: Vec<Particle> = drawn.iter().map(|&index| particles[index]).collect();
    let channels = &mixture.kinetics().pair(members[0].species, members[1].species).channels;
    let probability = |channel: &Channel| {
        let at = |members: &[Particle]| {
            channel.probability(
                energy_about_centre(mixture, members),
                surroundings.temperature,
                surroundings.third_bodies,
            )
        };
        match channel.third {
            None => at(&members[..2]),
            Some(third) if members.get(2).is_some_and(|body| body.species == third) => {
                surroundings.third_bodies * at(&members)
            }
            Some(_) => 0.0,
        }
    };
    let total: f64 = channels.iter().map(probability).sum();
    let mut rest = rng.random::<f64>() * total.max(1.0);
    let channel = channels.iter().find(|channel| {
        rest -= probability(channel);
        rest < 0.0
    })?;
    let count = if channel.third.is_some() { 3 } else { 2 };
    let products = products(mixture, &members[..count], channel, rng)?;
    drawn[..count].iter().zip(&products).for_each(|(&index, product)| particles[index] = *product);
    particles.extend(products.get(count));
    if products.len() < count {
        particles.swap_remove(drawn[2]);
    }
    Some((channel.number, total))
}

fn molecule(mixture: &Mixture, species: u8) -> &Molecule {
    &mixture.molecules[usize::from(species)]
}

/// The mass and the momentum of some particles, and all their energy but that of formation.
fn totals(mixture: &Mixture, members: &[Particle]) -> (f64, Vector, f64) {
    members.iter().fold((0.0, Vector::zeros(), 0.0), |(mass, momentum, energy), particle| {
        let own = molecule(mixture, particle.species);
        let motion = own.mass * (0.5 * particle.velocity.norm_squared() + particle.rotational_energy);
        (
            mass + own.mass,
            momentum + own.mass * particle.velocity,
            energy + motion + own.vibrational_energy(particle.levels),
        )
    })
}

fn energy_about_centre(mixture: &Mixture, members: &[Particle]) -> f64 {
    let (mass, momentum, energy) = totals(mixture, members);
    energy - 0.5 * momentum.norm_squared() / mass
}

/// The products, drawn evenly from the states with which they would start the reverse reaction. They keep the momentum and
/// the energy even if their masses are rounded, and there are none if that leaves no energy.
fn products(mixture: &Mixture, members: &[Particle], channel: &Channel, rng: &mut Stream) -> Option<Vec<Particle>> {
    let (_, momentum, energy) = totals(mixture, members);
    let molecules: Vec<&Molecule> = channel.products.iter().map(|&species| molecule(mixture, species)).collect();
    let mass: f64 = molecules.iter().map(|molecule| molecule.mass).sum();
    let energy = Some(energy + channel.heat - 0.5 * momentum.norm_squared() / mass).filter(|&energy| energy > 0.0)?;
    let (levels, rest) = draw_levels(&molecules, energy, mixture.substance.continuous_shape(&channel.products), rng);

    // The rest is split as gamma variates are: among the pair's translation, the third body's, and each rotation.
    let pair = mixture.kinetics().pair(channel.products[0], channel.products[1]);
    let translations = [5.0 - 2.0 * pair.omega, if molecules.len() == 3 { 3.0 } else { 0.0 }];
    let dofs = translations.into_iter().chain(molecules.iter().map(|molecule| molecule.rotational_dof));
    let variates: Vec<f64> = dofs.map(|dof| thermal_energy(dof, 1.0, rng)).collect();
    let share = |part: usize| rest * variates[part] / variates.iter().sum::<f64>();

    let mut momentum_of =
        |energy: f64, mass: f64| (2.0 * energy * mass).sqrt() * Vector::from(rng.sample::<[f64; 3], _>(UnitSphere));
    let pair_mass = molecules[0].mass + molecules[1].mass;
    let within = momentum_of(share(0), pair.reduced_mass);
    let of_third = momentum_of(share(1), molecules.get(2).map_or(0.0, |third| third.mass * pair_mass / mass));
    let product = |place: usize| {
        let own = molecules[place].mass;
        let velocity =
            [within / own - of_third / pair_mass, -within / own - of_third / pair_mass, of_third / own][place];
        let Particle { cell, position, .. } = members[place % members.len()];
        let mut particle = Particle::new(cell, position, momentum / mass + velocity, share(2 + place) / own);
        (particle.species, particle.levels) = (channel.products[place], levels[place]);
        particle
    };
    Some((0..molecules.len()).map(product).collect())
}

/// Draws the levels of all modes with the weight x^(shape − 1), where x is the `energy` that they leave, and returns x too.
/// A Boltzmann distribution at T proposes them, and x^(shape − 1) exp(−x/T) accepts them.
fn draw_levels(molecules: &[&Molecule], energy: f64, shape: f64, rng: &mut Stream) -> (Vec<u32>, f64) {
    let oscillators: u32 = molecules.iter().flat_map(|molecule| &molecule.modes).map(|mode| mode.degeneracy).sum();
    let temperature = energy / (shape - 1.0 + 0.5 * f64::from(oscillators));
    let likeliest = (shape - 1.0) * temperature;
    loop {
        let levels: Vec<u32> = molecules.iter().map(|molecule| molecule.thermal_levels(temperature, rng)).collect();
        let rest = energy
            - molecules.iter().zip(&levels).map(|(molecule, &levels)| molecule.vibrational_energy(levels)).sum::<f64>();
        if rest > 0.0
            && rng.random::<f64>() < (rest / likeliest).powf(shape - 1.0) * ((likeliest - rest) / temperature).exp()
        {
            return (levels, rest);
        }
    }
}
