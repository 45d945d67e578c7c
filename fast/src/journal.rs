//! What a run has done so far. Every rank keeps the same journal, but for its own times.

use crate::{census::Census, dsmc::Dsmc, wall::Impulse};
use rarefy_problem::{Cycle, HistoryRow, Seconds};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Journal {
    pub step: u64,
    /// The step after which the open window began.
    pub window_start: u64,
    /// The sampling steps in closed windows.
    pub sampled_steps: u64,
    /// Those of them since the last cycle.
    pub cycle_steps: u64,
    pub history: Vec<HistoryRow>,
    pub cycles: Vec<Cycle>,
    pub particle_steps: u64,
    pub collisions: u64,
    pub lost_particles: u64,
    pub seconds: Seconds,
    /// Of the last step.
    pub census: Census,
    /// The walls' impulse in the closed windows, less that up to the last row of the history.
    unreported_impulse: Impulse,
}

impl Journal {
    /// Its steps are in an order that a run could have left them in.
    pub fn is_consistent(&self) -> bool {
        let rows = self.history.iter().map(|row| row.step);
        [self.cycle_steps, self.sampled_steps, self.window_start, self.step].is_sorted()
            && rows.chain([self.step]).is_sorted()
    }

    pub fn add_step(&mut self, census: Census) {
        self.step += 1;
        self.particle_steps += census.particles;
        self.collisions += census.collisions;
        self.lost_particles += census.lost;
        self.census = census;
    }

    /// Adds a row for the last step. The walls have had this `impulse` in the open window.
    pub fn add_row(&mut self, dsmc: &Dsmc, impulse: Impulse) {
        self.add_impulse(impulse);
        let steps = self.history.last().map_or(1, |last| self.step - last.step);
        let wall_force = dsmc.boundaries.decode(self.unreported_impulse) / steps as f64;
        self.unreported_impulse = impulse.map(|sum| -sum);
        let [t_tra, t_rot] = self.census.temperatures(&dsmc.patch.problem);
        self.history.push(HistoryRow { step: self.step, particles: self.census.particles, t_tra, t_rot, wall_force });
    }

    pub fn add_impulse(&mut self, impulse: Impulse) {
        self.unreported_impulse = std::array::from_fn(|axis| self.unreported_impulse[axis] + impulse[axis]);
    }
}
