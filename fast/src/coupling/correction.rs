//! An accepted synthetic solution, on the particles' partition.

use crate::{feedback::correct_records, parallel::Patch, share::Share, synthetic::as_state};
use rarefy_problem::{
    Flux, State,
    random::{Purpose, Streams},
};

pub struct Correction {
    /// Of the own cells that are corrected.
    pub(super) states: Vec<Option<[f32; 6]>>,
    /// Through the boundary faces of those.
    pub boundary_fluxes: Vec<Option<Flux>>,
    density_factor: f64,
}

impl Correction {
    pub fn none(patch: &Patch) -> Self {
        Self {
            states: vec![None; patch.owned],
            boundary_fluxes: vec![None; patch.face_numbers.len()],
            density_factor: 1.0,
        }
    }

    /// The synthetic state of a cell that is corrected.
    pub fn state(&self, cell: usize) -> Option<State> {
        let state = as_state(&self.states[cell]?.map(f64::from).into());
        Some(State { density: state.density * self.density_factor, ..state })
    }

    /// Scales the corrected densities so that a closed domain has its initial mass.
    pub fn keep_mass(&mut self, patch: &Patch, mass_in_cell: impl Fn(usize) -> f64) {
        let (ranks, cells) = (patch.ranks(), 0..patch.owned);
        let wanted = ranks
            .sum(cells.clone().filter_map(|cell| Some(self.state(cell)?.density * patch.mesh().cells[cell].volume)));
        let kept = ranks.sum(cells.filter(|&cell| self.states[cell].is_none()).map(mass_in_cell));
        let available = patch.problem.initial.density * patch.whole.volume - kept;
        if available > 0.0 {
            self.density_factor = available / wanted;
        }
    }

    pub fn feed_back(mut self, Share { dsmc, store, .. }: &mut Share, step: u64) {
        let (patch, problem, scales) = (&dsmc.patch, &*dsmc.patch.problem, dsmc.scales());
        if problem.is_closed() {
            let counts = store.counts();
            self.keep_mass(patch, |cell| f64::from(counts[cell]) * scales[cell].mass);
        }
        let streams = Streams::new(problem.seed, Purpose::Feedback, step);
        store.edit(|cell, records| {
            if let Some(target) = self.state(cell) {
                let stream = &mut streams.of_cell(patch.number(cell));
                correct_records(problem, cell, scales[cell].mass, records, &target, stream);
            }
        });
    }
}
