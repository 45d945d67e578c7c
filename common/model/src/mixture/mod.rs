//! A real gas: several species, vibration and chemistry.
//!
//! A particle stands for a number of molecules, whose mass would be its cell's `Scale::mass` if they had the reference
//! gas's mean mass. The temperatures of a `State` are over the local mean molecular mass, so that p = ρT_t holds.

mod averages;
mod carriage;
mod channels;
mod composition;
mod contents;
mod curve;
mod exchange;
mod kinetics;
mod molecule;
mod species;

pub use averages::{CellContents, CellMixture, FaceContents, MixtureAverages, MixtureResults};
pub use channels::{COLDEST, Channel, Events, LOST_EVENT, Reaction, event};
pub use composition::{BoundarySpecies, StartSpecies};
pub use contents::{Contents, FIRST_FRACTION, NUMBER_DENSITY, T_ROT, T_TRA, T_VIB};
pub use curve::Curve;
pub use exchange::{Chance, Spectators};
pub use kinetics::{Kinetics, Pair, Turn};
pub use molecule::{MAX_MODES, MAX_SPECIES, Mode, Molecule};
pub use species::{BOLTZMANN, SoftSphere, Species, mixture_viscosity};

use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// The gas as a case gives it, in SI units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Substance {
    pub species: Vec<Species>,
    /// For each species, a row with its collisions with each.
    pub spheres: Vec<Vec<SoftSphere>>,
    pub reactions: Vec<Reaction>,
    pub vibrates: bool,
    /// For each species, the one that two of its atoms form on a wall. Empty if no wall is catalytic.
    pub dimers: Vec<Option<u8>>,
    /// The mole fractions of the reference gas.
    pub fractions: Vec<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Mixture {
    pub substance: Substance,
    /// The reference temperature, number density and length in SI units. The density is zero without collisions.
    pub temperature: f64,
    pub number_density: f64,
    pub length: f64,
    pub molecules: Vec<Molecule>,
    #[serde(skip)]
    kinetics: OnceLock<Kinetics>,
}

impl PartialEq for Mixture {
    fn eq(&self, other: &Self) -> bool {
        let units = |of: &Self| [of.temperature, of.number_density, of.length];
        self.substance == other.substance && units(self) == units(other)
    }
}

impl Substance {
    /// Whether one species with translation and rotation describes it.
    pub fn is_simple(&self) -> bool {
        matches!(&self.species[..], [only] if !self.vibrates || only.modes.is_empty())
    }

    /// The mean of a species' `value` in the reference gas.
    pub fn mean(&self, value: impl Fn(&Species) -> f64) -> f64 {
        self.species.iter().zip(&self.fractions).map(|(species, fraction)| fraction * value(species)).sum()
    }

    pub fn mass(&self) -> f64 {
        self.mean(|species| species.mass)
    }

    /// The mean molecular mass at these mole `fractions`, over that of the reference gas.
    pub fn relative_mass(&self, fractions: &[f64]) -> f64 {
        self.species.iter().zip(fractions).map(|(species, fraction)| fraction * species.mass).sum::<f64>() / self.mass()
    }

    /// The share of its collisions with the second species in which the first would have to relax fully, for its τ_v.
    pub fn vibrational_share(&self, [first, second]: [usize; 2], temperature: f64) -> f64 {
        let (own, partner) = (&self.species[first], &self.species[second]);
        let rate = || self.spheres[first][second].collision_rate(own.reduced_mass(partner), temperature);
        match own.vibrational_collision_number {
            Some(number) => own.sphere.time_ratio() / number,
            None => (rate() * own.millikan_white(partner, temperature)).recip(),
        }
    }

    pub fn viscosity(&self, temperature: f64) -> f64 {
        match &self.species[..] {
            [only] => only.viscosity(temperature),
            all => mixture_viscosity(all, &self.fractions, temperature),
        }
    }
}

impl Mixture {
    pub fn new(substance: Substance, temperature: f64, number_density: f64, length: f64) -> Self {
        let changes_species = !substance.reactions.is_empty() || !substance.dimers.is_empty();
        let molecule = |(number, species): (usize, &Species)| Molecule {
            formation: species.formation_temperature.filter(|_| changes_species).unwrap_or(0.0) / temperature,
            dimer: substance.dimers.get(number).copied().flatten(),
            ..Molecule::new(species, [substance.mass(), temperature], substance.vibrates)
        };
        let molecules = substance.species.iter().enumerate().map(molecule).collect();
        Self { substance, temperature, number_density, length, molecules, kinetics: OnceLock::new() }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.substance.species.iter().map(|species| species.name.as_str())
    }

    /// The tables of the collisions, which are made when they are first needed.
    pub fn kinetics(&self) -> &Kinetics {
        self.kinetics.get_or_init(|| Kinetics::new(self))
    }

    /// Σ m_s a_s, which is the mean molecular mass if the `amounts` are mole fractions.
    pub fn mass_of(&self, amounts: &[f64]) -> f64 {
        self.molecules.iter().zip(amounts).map(|(molecule, amount)| molecule.mass * amount).sum()
    }

    /// λ = (μ/p) √(πkT/2m) of a gas with these [properties](Self::properties).
    pub fn mean_free_path(&self, properties: &[f64]) -> f64 {
        let (kelvin, fractions) = (properties[T_TRA] * self.temperature, &properties[FIRST_FRACTION..]);
        let momentum =
            (2.0 * BOLTZMANN * kelvin * self.mass_of(fractions) * self.substance.mass() / std::f64::consts::PI).sqrt();
        let molecules = properties[NUMBER_DENSITY] * self.number_density * self.length;
        mixture_viscosity(&self.substance.species, fractions, kelvin) / (momentum * molecules)
    }
}
