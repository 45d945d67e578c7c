//! The choice of a particle layout for a model. It is made once for a run, and all code below it is generic.

use super::{
    checkpoint::{self, CheckpointError, CheckpointReader},
    simulation::Simulation,
};
use crate::{
    parallel::Ranks,
    particles::layout::{RealGas, SimpleGas},
};
use rarefy_model::{Balance, Model, Particle};

/// A simulation with whichever layout its model needs.
pub enum AnySimulation {
    SimpleGas(Simulation<SimpleGas>),
    RealGas(Simulation<RealGas>),
}

/// Evaluates `$body` with `$simulation` standing for the simulation inside `$any`.
macro_rules! with_layout {
    ($any:expr, $simulation:ident => $body:expr) => {
        match $any {
            $crate::run::layouts::AnySimulation::SimpleGas($simulation) => $body,
            $crate::run::layouts::AnySimulation::RealGas($simulation) => $body,
        }
    };
}
pub(crate) use with_layout;

impl AnySimulation {
    /// See [`Simulation::start`].
    pub fn start(ranks: &Ranks, whole: Option<&Model>, balance: Balance) -> Self {
        match is_real(ranks, whole) {
            false => Self::SimpleGas(Simulation::start(ranks, whole, balance)),
            true => Self::RealGas(Simulation::start(ranks, whole, balance)),
        }
    }

    pub fn with_particles(model: &Model, particles: &[Particle]) -> Self {
        match model.mixture() {
            None => Self::SimpleGas(Simulation::with_particles(model, particles)),
            Some(_) => Self::RealGas(Simulation::with_particles(model, particles)),
        }
    }

    /// See [`checkpoint::resume`].
    pub fn resume(
        ranks: &Ranks,
        reader: Option<CheckpointReader>,
        balance: Balance,
    ) -> Result<Self, Option<CheckpointError>> {
        match is_real(ranks, reader.as_ref().map(CheckpointReader::model)) {
            false => checkpoint::resume(ranks, reader, balance).map(Self::SimpleGas),
            true => checkpoint::resume(ranks, reader, balance).map(Self::RealGas),
        }
    }
}

/// Only rank 0 has the `whole` model.
fn is_real(ranks: &Ranks, whole: Option<&Model>) -> bool {
    ranks.any(whole.is_some_and(|model| model.mixture().is_some()))
}
