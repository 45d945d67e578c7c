//! What a checkpoint holds beside its cells, in the solver's own types.

use crate::run::history::RunHistory;
use rarefy_model::{Model, WallRecord};
use rarefy_statistics::Monitor;

pub struct RunHeader {
    pub history: RunHistory,
    /// In a slow flow: the gain, and the history of the second ensemble.
    pub second: Option<(f64, RunHistory)>,
    pub monitor: Monitor,
    /// The planned length of the transient.
    pub transient_steps: u64,
    /// The number of the first ensemble's particles in each cell, by which the mesh is partitioned before the cells are
    /// read.
    pub counts: Vec<u32>,
    /// The fingerprint of the target that the monitor's accuracy is of.
    pub target: Option<[u64; 3]>,
}

impl RunHeader {
    /// Whether a run of the model could have written the histories, the gain and the series.
    pub fn is_consistent(&self, model: &Model) -> bool {
        let counters = |of: &RunHistory| [of.step, of.window_start, of.sampled_steps, of.cycle_steps];
        let is_twin = |(gain, history): &(f64, RunHistory)| {
            let can_be_amplified = model.dig().is_some() && gain.is_finite() && *gain > 1.0;
            can_be_amplified && history.is_consistent() && counters(history) == counters(&self.history)
        };
        let (record, faces) = (&self.monitor.record, model.wall_faces().count());
        let has_origins = record.walls.origins.len() == faces;
        self.history.is_consistent()
            && self.second.as_ref().is_none_or(is_twin)
            && record.transfers.is_consistent(model.conditions.len())
            && record.pressure.is_consistent(1)
            && record.walls.departures.is_consistent(faces)
            && (has_origins || record.walls == WallRecord::default())
    }
}
