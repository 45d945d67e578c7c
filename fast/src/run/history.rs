//! What a run has done so far. Every rank keeps the same history, except for its own wall times.

use crate::particles::{boundaries::Impulse, global_tallies::GlobalTallies, step::ParticleStep};
use rarefy_model::{Cycle, HistoryRow, Seconds, mixture::Events};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct RunHistory {
    pub step: u64,
    /// The step after which the open window began.
    pub window_start: u64,
    /// The sampling steps in closed windows.
    pub sampled_steps: u64,
    /// The sampling steps in closed windows since the last cycle.
    pub cycle_steps: u64,
    pub rows: Vec<HistoryRow>,
    pub cycles: Vec<Cycle>,
    pub particle_steps: u64,
    pub collisions: u64,
    pub lost_particles: u64,
    /// The events of each reaction and its reverse.
    pub reactions: Vec<Events>,
    pub seconds: Seconds,
    /// The global tallies of the last step.
    pub tallies: GlobalTallies,
    /// The walls' impulse in the closed windows, less that up to the last row of the history.
    pub unreported_impulse: Impulse,
}

impl RunHistory {
    /// Whether the step counters are in an order that a run could have produced.
    pub fn is_consistent(&self) -> bool {
        let rows = self.rows.iter().map(|row| row.step);
        [self.cycle_steps, self.sampled_steps, self.window_start, self.step].is_sorted()
            && rows.chain([self.step]).is_sorted()
    }

    /// The fraction of the sampling steps that came after the last cycle, if any did.
    pub fn open_cycle_share(&self) -> Option<f64> {
        (self.cycle_steps > 0).then(|| self.cycle_steps as f64 / self.sampled_steps as f64)
    }

    pub fn add_step(&mut self, tallies: GlobalTallies) {
        self.step += 1;
        self.particle_steps += tallies.particles;
        self.collisions += tallies.collisions;
        self.lost_particles += tallies.lost;
        self.tallies = tallies;
    }

    /// Adds a row for the last step. `impulse` is what the walls have received in the open window.
    pub fn add_row(&mut self, dsmc: &ParticleStep, impulse: Impulse) {
        self.add_impulse(impulse);
        let steps = self.rows.last().map_or(1, |last| self.step - last.step);
        let wall_force = dsmc.boundaries.tally.decode(self.unreported_impulse) / steps as f64;
        self.unreported_impulse = impulse.map(|sum| -sum);
        let [t_tra, t_rot] = self.tallies.temperatures(&dsmc.local_mesh.model);
        self.rows.push(HistoryRow::new(self.step, self.tallies.particles, t_tra, t_rot, wall_force));
    }

    pub fn add_impulse(&mut self, impulse: Impulse) {
        self.unreported_impulse = std::array::from_fn(|axis| self.unreported_impulse[axis] + impulse[axis]);
    }
}
