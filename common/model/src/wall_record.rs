//! The time series of the flux through each wall face.

use crate::{
    model::Model,
    series::{Batch, Filing, Series},
    state::Flux,
};
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul};

/// Fewer than the totals have, since a mesh may have very many wall faces.
const BATCHES: usize = 16;

/// One channel for each of [`Model::wall_faces`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct WallRecord {
    /// The first flux of each face. Single precision is enough for the departures from it, even in a slow flow.
    pub origins: Vec<Flux>,
    pub departures: Series<CompactFlux, BATCHES>,
}

impl WallRecord {
    /// Adds the `flux` of each face in the steps after `start`, up to `end`.
    pub fn push(&mut self, model: &Model, [start, end]: [u64; 2], filing: Filing, flux: impl Fn(usize) -> Flux) {
        if self.origins.is_empty() {
            self.origins = model.wall_faces().map(|(_, face)| flux(face)).collect();
        }
        let departure = |((_, face), &origin): ((usize, usize), &Flux)| CompactFlux::new(flux(face) - origin);
        let means = model.wall_faces().zip(&self.origins).map(departure).collect();
        self.departures.push(Batch { start, end, means }, filing);
        self.departures.drop_unused();
    }
}

/// Mass, momentum (3), translational and rotational energy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CompactFlux(pub [f32; 6]);

impl CompactFlux {
    fn new(Flux { mass, momentum: p, energy_tra, energy_rot }: Flux) -> Self {
        Self([mass, p.x, p.y, p.z, energy_tra, energy_rot].map(|value| value as f32))
    }

    pub fn flux(&self) -> Flux {
        let [mass, x, y, z, energy_tra, energy_rot] = self.0.map(f64::from);
        Flux::new(mass, Vector::new(x, y, z), energy_tra, energy_rot)
    }
}

impl Add for CompactFlux {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl Mul<f64> for CompactFlux {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|value| (f64::from(value) * factor) as f32))
    }
}
