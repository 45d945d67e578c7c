//! A species in the solvers' units: masses over the reference gas's mean one, and energies over kT₀.

use super::species::Species;
use crate::{random::Stream, state::State};
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// The bits that hold a molecule's vibrational levels. Its modes share them equally.
const LEVEL_BITS: u32 = 24;
pub const MAX_MODES: usize = 4;
pub const MAX_SPECIES: usize = 64;

/// A harmonic oscillator, or several of one frequency, whose level is the sum of their quanta.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mode {
    /// That of one quantum.
    pub energy: f64,
    pub degeneracy: u32,
    /// The place of its level among a molecule's, and the highest that fits there, which is a mask.
    pub shift: u32,
    pub highest: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Molecule {
    pub mass: f64,
    pub rotational_dof: f64,
    /// Empty if the gas does not vibrate.
    pub modes: Vec<Mode>,
    /// The energy of formation, or zero in a gas that never changes its species.
    pub formation: f64,
    /// The species that two of these atoms form on a catalytic wall.
    pub dimer: Option<u8>,
}

impl Mode {
    #[inline]
    pub fn level(&self, levels: u32) -> u32 {
        levels >> self.shift & self.highest
    }

    #[inline]
    pub fn with_level(&self, levels: u32, level: u32) -> u32 {
        levels & !(self.highest << self.shift) | level << self.shift
    }

    /// The number of states of a level: C(level + g − 1, g − 1).
    #[inline]
    pub fn states(&self, level: u32) -> f64 {
        (1..self.degeneracy).map(|k| f64::from(level + k) / f64::from(k)).product()
    }

    pub fn mean_level(&self, temperature: f64) -> f64 {
        f64::from(self.degeneracy) / (self.energy / temperature).exp_m1()
    }

    /// A level from the Boltzmann distribution: the sum of g geometric variates.
    pub fn thermal_level(&self, temperature: f64, stream: &mut Stream) -> u32 {
        let quanta = |_| (-(1.0 - stream.random::<f64>()).ln() * temperature / self.energy).floor();
        (0..self.degeneracy).map(quanta).sum::<f64>().min(self.highest.into()) as u32
    }
}

impl Molecule {
    /// In units of this `mass` and `temperature`.
    pub(super) fn new(species: &Species, [mass, temperature]: [f64; 2], vibrates: bool) -> Self {
        let modes = if vibrates { &species.modes[..] } else { &[] };
        let bits = LEVEL_BITS / modes.len().max(1) as u32;
        let mode = |(&(theta, degeneracy), place): (&(f64, u32), u32)| Mode {
            energy: theta / temperature,
            degeneracy,
            shift: place * bits,
            highest: (1 << bits) - 1,
        };
        Self {
            mass: species.mass / mass,
            rotational_dof: species.rotational_dof,
            modes: modes.iter().zip(0..).map(mode).collect(),
            formation: 0.0,
            dimer: None,
        }
    }

    #[inline]
    pub fn vibrational_energy(&self, levels: u32) -> f64 {
        self.modes.iter().map(|mode| mode.energy * f64::from(mode.level(levels))).sum()
    }

    pub fn mean_vibrational_energy(&self, temperature: f64) -> f64 {
        self.modes.iter().map(|mode| mode.energy * mode.mean_level(temperature)).sum()
    }

    pub fn thermal_levels(&self, temperature: f64, stream: &mut Stream) -> u32 {
        self.modes.iter().fold(0, |levels, mode| mode.with_level(levels, mode.thermal_level(temperature, stream)))
    }

    /// This species' part of a `gas` of this `mean_mass`, in which it has this mole `fraction`: its number density, and
    /// the temperatures over its own mass.
    pub fn part_of(&self, gas: &State, mean_mass: f64, fraction: f64) -> State {
        let ratio = mean_mass / self.mass;
        State::new(gas.density * fraction / mean_mass, gas.velocity, gas.t_tra * ratio, gas.t_rot * ratio)
    }
}
