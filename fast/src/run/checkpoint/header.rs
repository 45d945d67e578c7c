//! What a checkpoint holds beside its cells, in the solver's own types.

use crate::run::history::RunHistory;
use rarefy_model::{FaceStates, Model, WallRecord};
use rarefy_statistics::{Monitor, Timeline};

pub struct RunHeader {
    pub history: RunHistory,
    /// In a slow flow: the gain, and the history of the second ensemble.
    pub second: Option<(f64, RunHistory)>,
    /// In an unsteady run: the histories of the replicas after the first, and the timeline.
    pub replicas: Vec<RunHistory>,
    pub timeline: Option<Timeline>,
    /// Those of each ensemble, or none if no boundary follows the flow.
    pub face_states: Vec<FaceStates>,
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
    /// Whether a run of the model could have written the histories, the gain, the series and the states.
    pub fn is_consistent(&self, model: &Model) -> bool {
        let counters = |of: &RunHistory| [of.step, of.window_start, of.sampled_steps, of.cycle_steps];
        let is_in_step = |history: &RunHistory| history.is_consistent() && counters(history) == counters(&self.history);
        let is_twin = |(gain, history): &(f64, RunHistory)| {
            model.dig().is_some() && gain.is_finite() && *gain > 1.0 && is_in_step(history)
        };
        let numbers = |states: &FaceStates| Vec::from_iter(states.0.iter().map(|&(face, _)| face));
        let following = numbers(&FaceStates::new(model));
        let ensembles = 1 + self.replicas.len() + usize::from(self.second.is_some());
        let (record, faces) = (&self.monitor.record, model.wall_faces().count());
        let has_origins = record.walls.origins.len() == faces;
        self.history.is_consistent()
            && self.second.as_ref().is_none_or(is_twin)
            && self.replicas.len() + 1 == model.replicas()
            && self.replicas.iter().all(is_in_step)
            && self
                .timeline
                .as_ref()
                .map_or(model.unsteady.is_none(), |all| all.is_consistent(model, self.history.step))
            && self.face_states.len() == if following.is_empty() { 0 } else { ensembles }
            && self.face_states.iter().all(|states| numbers(states) == following)
            && record.transfers.is_consistent(model.conditions.len())
            && record.pressure.is_consistent(1)
            && record.walls.departures.is_consistent(faces)
            && (has_origins || record.walls == WallRecord::default())
    }
}
