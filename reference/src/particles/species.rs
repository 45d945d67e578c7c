//! The species of a particle, and of the gas from which new ones are drawn. A simple gas is one species of unit mass.

use super::maxwellian::thermal_energy;
use rarefy_mesh::Vector;
use rarefy_model::{
    Gas, Particle, State,
    mixture::{Contents, Mixture, Molecule},
    random::Stream,
};

/// One species of a gas at equilibrium.
pub struct Part {
    pub species: u8,
    /// Its number density, and the temperatures over its mass.
    pub state: State,
}

/// The species that are present in a gas of this `state` and these mole `fractions`.
pub fn parts(gas: &Gas, state: &State, fractions: &[f64]) -> Vec<Part> {
    let Some(mixture) = &gas.mixture else { return vec![Part { species: 0, state: *state }] };
    let all = mixture.molecules.iter().zip(fractions).zip(0..).filter(|((_, fraction), _)| **fraction > 0.0);
    all.map(|((molecule, &fraction), species)| Part {
        species,
        state: molecule.part_of(state, mixture.mass_of(fractions), fraction),
    })
    .collect()
}

impl Part {
    /// A particle with a rotational energy drawn for it. It does not vibrate yet.
    pub fn particle(&self, gas: &Gas, cell: usize, position: Vector, velocity: Vector, rng: &mut Stream) -> Particle {
        let rotation = thermal_energy(rotational_dof(gas, self.species), self.state.t_rot, rng);
        let mut particle = Particle::new(cell, position, velocity, rotation);
        particle.species = self.species;
        particle
    }
}

pub fn molecule(gas: &Gas, species: u8) -> Option<&Molecule> {
    gas.mixture.as_ref().map(|mixture| &mixture.molecules[usize::from(species)])
}

pub fn mass(gas: &Gas, species: u8) -> f64 {
    molecule(gas, species).map_or(1.0, |molecule| molecule.mass)
}

pub fn rotational_dof(gas: &Gas, species: u8) -> f64 {
    molecule(gas, species).map_or(gas.rotational_dof, |molecule| molecule.rotational_dof)
}

/// Draws a particle's vibrational levels at this temperature.
pub fn excite(gas: &Gas, particle: &mut Particle, temperature: f64, rng: &mut Stream) {
    particle.levels = molecule(gas, particle.species).map_or(0, |molecule| molecule.thermal_levels(temperature, rng));
}

/// The contents of a cell, each of whose `particles` stands for this number `density`. They have this `width`.
pub fn contents(mixture: &Mixture, particles: &[Particle], density: f64, width: usize) -> Contents {
    let mut contents = vec![0.0; width];
    for &Particle { species, levels, velocity, .. } in particles {
        let (species, molecule) = (usize::from(species), &mixture.molecules[usize::from(species)]);
        let energy = density * molecule.vibrational_energy(levels);
        contents[species] += density;
        let vibration = contents[mixture.molecules.len()..].iter_mut().zip([1.0, velocity.x, velocity.y, velocity.z]);
        vibration.for_each(|(sum, factor)| *sum += energy * factor);
        let motion = contents.iter_mut().skip(mixture.cell_width() + 3 * species).zip(&velocity);
        motion.for_each(|(sum, component)| *sum += density * component);
    }
    contents
}
