//! What DIG samples of a real gas beside its contents, and the contents of its solution.
//!
//! With DIG a cell's contents go on with Σ v of each species, and with the events of each channel in a step.

use super::{Contents, FIRST_FRACTION, Mixture, T_ROT, T_VIB};
use crate::{closure_weight::LONGEST_COLLISION_TIME, gas::Gas, model::Model, state::State};
use rarefy_mesh::Vector;

/// A state of atoms alone still has a positive T_r.
const LEAST_ROTATION: f64 = 1e-20;
/// With DIG, a cell of a gas that vibrates or reacts collides for at most this many times τ in a step.
const LONGEST_SLOW_TIME: f64 = 50.0;

impl Mixture {
    /// The place of the first channel's events.
    pub fn first_event(&self) -> usize {
        self.cell_width() + 3 * self.molecules.len()
    }

    pub fn events<'a>(&self, contents: &'a [f64]) -> &'a [f64] {
        &contents[self.first_event()..]
    }

    /// The mean velocity by mass, and each species' flux of molecules beside it.
    pub fn diffusion(&self, contents: &[f64]) -> (Vector, Vec<Vector>) {
        let fluxes = contents[self.cell_width()..self.first_event()].chunks_exact(3).map(Vector::from_column_slice);
        let momentum: Vector = fluxes.clone().zip(&self.molecules).map(|(flux, own)| flux * own.mass).sum();
        let velocity = momentum / self.mass_of(contents);
        (velocity, fluxes.zip(contents).map(|(flux, number)| flux - velocity * *number).collect())
    }

    /// The `state` with the T_r that particles with these `properties` would give. That is one of the reference gas's
    /// degrees of freedom.
    pub fn sampled_state(&self, gas: &Gas, state: &State, properties: &[f64]) -> State {
        let fractions = &properties[FIRST_FRACTION..];
        let energy = properties[T_ROT] * self.rotational_dof(fractions).max(LEAST_ROTATION) / self.mass_of(fractions);
        State { t_rot: if gas.rotational_dof > 0.0 { energy / gas.rotational_dof } else { state.t_tra }, ..*state }
    }

    /// The contents of a gas at equilibrium, with the density and velocity of a `state`.
    pub fn contents_of(&self, state: &State, properties: &[f64]) -> Contents {
        let fractions = &properties[FIRST_FRACTION..];
        let mut contents: Contents = fractions.iter().map(|x| x * state.density / self.mass_of(fractions)).collect();
        let of_species = self.molecules.iter().zip(&contents);
        let energy: f64 = of_species.map(|(own, number)| number * own.mean_vibrational_energy(properties[T_VIB])).sum();
        contents.extend([energy].iter().chain(&(state.velocity * energy)));
        contents
    }
}

#[doc(hidden)]
impl Model {
    /// The length of the contents that are sampled in a cell. It is zero in a simple gas.
    pub fn sampled_width(&self) -> usize {
        self.mixture().map_or(0, |mixture| match self.dig() {
            Some(_) => mixture.first_event() + 2 * mixture.substance.reactions.len(),
            None => mixture.cell_width(),
        })
    }

    /// How long a real gas of this mass density and pressure collides in a `step`. With DIG a few times τ will do, but
    /// vibration and reactions take many collisions.
    pub fn collision_time(&self, step: f64, density: f64, pressure: f64) -> f64 {
        let Some(gas) = self.dig().and(self.mixture()).map(|mixture| &mixture.substance) else { return step };
        let longest =
            if gas.vibrates || !gas.reactions.is_empty() { LONGEST_SLOW_TIME } else { LONGEST_COLLISION_TIME };
        step.min(longest * self.gas.viscosity(pressure / density) / pressure)
    }
}
