//! The species of the gas at the start and at the boundaries.

use super::{Mixture, Reaction, SoftSphere, Species};
use crate::{field::Field, model::Model};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StartSpecies {
    pub fractions: Vec<f64>,
    pub t_vib: Field,
}

/// What a boundary does by species. It is empty in a simple gas.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BoundarySpecies {
    /// The mole fractions of the gas beyond it, or of what it gives off.
    pub fractions: Vec<f64>,
    /// Whether they are those of the reference gas only because the case gives none.
    pub is_default: bool,
    /// The share of each species' hits that is removed. Empty if that is the same for all.
    pub sticking: Vec<f64>,
    /// The share of the atoms that recombine.
    pub catalysis: f64,
}

#[doc(hidden)]
impl Model {
    #[inline]
    pub fn mixture(&self) -> Option<&Mixture> {
        self.gas.mixture.as_deref()
    }

    /// The mean molecular mass at the start.
    pub fn initial_mass(&self) -> f64 {
        self.start_species.as_ref().map_or(1.0, |start| self.gas.mean_mass(&start.fractions))
    }

    /// Whether the gas has several species.
    pub fn is_mixed(&self) -> bool {
        self.mixture().is_some_and(|mixture| mixture.molecules.len() > 1)
    }

    /// Numbers for all that a real gas adds to a model. Checkpoints store their checksum, so they never change.
    pub fn mixture_fingerprint(&self) -> Option<Vec<f64>> {
        let (mixture, start) = (self.mixture()?, self.start_species.as_ref()?);
        let gas = &mixture.substance;
        let of_species = |species: &Species| {
            let (rotor, symmetry) = species.rotor.unwrap_or_default();
            let numbers =
                [species.mass, species.rotational_dof, species.rotational_collision_number, species.parker_temperature];
            let optional =
                [species.vibrational_collision_number, species.formation_temperature].map(Option::unwrap_or_default);
            let modes = species.modes.iter().flat_map(|&(theta, count)| [theta, count.into()]);
            let levels = species.electronic_levels.iter().flat_map(|&(count, theta)| [count, theta]);
            Vec::from_iter(numbers.into_iter().chain(optional).chain([rotor, symmetry]).chain(modes).chain(levels))
        };
        let of_sphere =
            |sphere: &SoftSphere| [sphere.diameter, sphere.diameter_temperature, sphere.omega, sphere.alpha];
        let of_reaction = |reaction: &Reaction| {
            let numbers = [reaction.a, reaction.b, reaction.activation_temperature, reaction.is_reversible.into()];
            Vec::from_iter(
                reaction.reactants.iter().chain(&reaction.products).map(|&number| number.into()).chain(numbers),
            )
        };
        let mut numbers = vec![mixture.temperature, mixture.number_density, mixture.length, gas.vibrates.into()];
        numbers.extend(gas.species.iter().flat_map(of_species).chain(gas.spheres.iter().flatten().flat_map(of_sphere)));
        numbers.extend(gas.reactions.iter().flat_map(of_reaction).chain(start.t_vib.fingerprint()));
        numbers.extend(gas.fractions.iter().chain(&start.fractions));
        for BoundarySpecies { fractions, sticking, catalysis, .. } in
            self.conditions.iter().map(|condition| condition.species())
        {
            numbers.extend(fractions.iter().chain(sticking).chain([catalysis]));
        }
        Some(numbers)
    }
}
