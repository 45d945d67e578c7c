//! The species of a particle of a real gas, and of the gas from which new ones are drawn.

use super::{
    layout::{Layout, Record, Tag},
    maxwellian::gamma,
};
use rarefy_mesh::Vector;
use rarefy_model::{Gas, State, mixture::Molecule, random::Stream};

/// One species of a gas at equilibrium. A simple gas is one species of unit mass.
#[derive(Clone, Copy)]
pub struct Part {
    pub species: u8,
    /// Its number density, and the temperatures over its mass.
    pub state: State,
    pub t_vib: f64,
}

/// The species that a gas of these mole `fractions` has. Those of a simple gas are empty.
pub fn present(fractions: &[f64]) -> impl Iterator<Item = u8> {
    (0..fractions.len().max(1) as u8).filter(|&species| fractions.get(usize::from(species)) != Some(&0.0))
}

impl Part {
    /// Its vibration is at the temperature of its rotation.
    pub fn of(gas: &Gas, state: &State, fractions: &[f64], species: u8) -> Self {
        let (part, mass) = (Self { species, state: *state, t_vib: 0.0 }, gas.mean_mass(fractions));
        part.molecule(gas).map_or(part, |molecule| Self {
            species,
            state: molecule.part_of(state, mass, fractions[usize::from(species)]),
            t_vib: state.t_rot * mass,
        })
    }

    #[inline]
    pub fn molecule<'a>(&self, gas: &'a Gas) -> Option<&'a Molecule> {
        gas.mixture.as_ref().map(|mixture| &mixture.molecules[usize::from(self.species)])
    }

    #[inline]
    pub fn rotational_dof(&self, gas: &Gas) -> f64 {
        self.molecule(gas).map_or(gas.rotational_dof, |molecule| molecule.rotational_dof)
    }

    #[inline]
    pub fn draw_rotation(&self, gas: &Gas, stream: &mut Stream) -> f64 {
        self.state.t_rot * gamma(0.5 * self.rotational_dof(gas), stream)
    }

    /// A particle of this species, with vibrational levels drawn for it.
    #[inline]
    pub fn record<L: Layout>(
        &self,
        gas: &Gas,
        (cell, position): (usize, &Vector),
        (velocity, rotation): (&Vector, f64),
        stream: &mut Stream,
    ) -> Record<L> {
        let mut record = Record::new(cell, position, velocity, rotation);
        if let Some(molecule) = self.molecule(gas).filter(|_| L::HAS_SPECIES) {
            record.set_tag(Tag::new(self.species, molecule.thermal_levels(self.t_vib, stream)));
        }
        record
    }
}
