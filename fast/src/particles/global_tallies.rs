//! Sums over the whole domain, in integers, so that they are the same on any threads and ranks.

use super::{boundaries::Impulse, fixed_point::FixedPoint, sampling::Snapshot};
use crate::parallel::Ranks;
use rarefy_model::Model;
use serde::{Deserialize, Serialize};
use std::ops::Add;

/// Sums over the particles just after the collisions of a step, and the losses and wall impulse of its flights.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct GlobalTallies {
    pub particles: u64,
    pub collisions: u64,
    pub lost: u64,
    pub occupied_cells: u64,
    /// Σ|v − u_cell|², in fixed point.
    pub spread: i128,
    /// The total rotational energy ΣI, in fixed point.
    pub rotation: i128,
    /// In a real gas, Σ d_r.
    pub rotors: u64,
    /// The impulse on the walls since their tallies were reset.
    pub impulse: Impulse,
}

impl GlobalTallies {
    #[inline(always)]
    pub fn count(&mut self, energies: FixedPoint, snapshot: &Snapshot, particles: usize) {
        self.particles += particles as u64;
        self.occupied_cells += u64::from(particles > 0);
        self.rotors += snapshot.of_mixture.map_or(0, |(_, rotors)| rotors.into());
        self.spread += i128::from(energies.encode(snapshot.spread(particles)));
        self.rotation += i128::from(energies.encode(snapshot.rotation().into()));
    }

    /// The tallies of all ranks, and whether any rank raises each flag, in a single reduction.
    pub fn total(&self, ranks: &Ranks, flags: [bool; 2]) -> (Self, [bool; 2]) {
        let [a, b, c, d, e, f, g, h, i, j] = self.terms();
        let [terms @ .., first, second] = ranks.total([a, b, c, d, e, f, g, h, i, j, flags[0].into(), flags[1].into()]);
        (Self::from_terms(terms), [first > 0, second > 0])
    }

    /// The mean T_t and T_r, as [`HistoryRow`](rarefy_model::HistoryRow) defines them.
    pub fn temperatures(&self, model: &Model) -> [f64; 2] {
        let (energies, dof) = (FixedPoint::for_energies(model), model.gas.rotational_dof);
        let mean = |sum: i128, count: f64| if count > 0.0 { energies.decode(sum) / count } else { 0.0 };
        let t_tra = mean(self.spread, 3.0 * self.particles.saturating_sub(self.occupied_cells) as f64);
        let rotors = model.mixture().map_or(dof * self.particles as f64, |_| self.rotors as f64);
        [t_tra, if rotors > 0.0 { mean(self.rotation, 0.5 * rotors) } else { t_tra }]
    }

    fn terms(&self) -> [i128; 10] {
        let [a, b, c, d, e] =
            [self.particles, self.collisions, self.lost, self.occupied_cells, self.rotors].map(i128::from);
        [a, b, c, d, e, self.spread, self.rotation, self.impulse[0], self.impulse[1], self.impulse[2]]
    }

    fn from_terms([a, b, c, d, e, spread, rotation, impulse @ ..]: [i128; 10]) -> Self {
        let [particles, collisions, lost, occupied_cells, rotors] = [a, b, c, d, e].map(|count| count as u64);
        Self { particles, collisions, lost, occupied_cells, spread, rotation, rotors, impulse }
    }
}

impl Add for GlobalTallies {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (own, other) = (self.terms(), other.terms());
        Self::from_terms(std::array::from_fn(|k| own[k] + other[k]))
    }
}
