//! One set of particles with its averages and its history. A slow flow has two, an unsteady one its replicas, and any
//! other flow one.

use super::{history::RunHistory, subdomain::Subdomain};
use crate::particles::{layout::Layout, sampling::Average};
use rarefy_model::{FaceStates, Flux, Parallel, Plan, mixture::Contents};

pub struct Ensemble<L: Layout> {
    pub subdomain: Subdomain<L>,
    /// The first ensemble's is the run's: it has the cycles and the wall times, and its rows are true ones. The others
    /// keep only their last row.
    pub history: RunHistory,
    /// Those of the whole mesh, the same on every rank.
    face_states: FaceStates,
}

/// The averages over a window of steps.
pub struct ClosedWindow {
    pub steps: u64,
    /// One for each owned cell.
    pub cells: Vec<Average>,
    /// One for each boundary face.
    pub fluxes: Vec<Flux>,
    /// What a real gas adds to the cells, and to the faces.
    pub contents: [Vec<Contents>; 2],
}

impl<L: Layout> Ensemble<L> {
    pub fn new(subdomain: Subdomain<L>, history: RunHistory, face_states: FaceStates) -> Self {
        let mut ensemble = Self { subdomain, history, face_states };
        ensemble.update_boundaries();
        ensemble
    }

    pub fn face_states(&self) -> &FaceStates {
        &self.face_states
    }

    pub fn set_face_states(&mut self, face_states: FaceStates) {
        self.face_states = face_states;
        self.update_boundaries();
    }

    pub fn set_subdomain(&mut self, subdomain: Subdomain<L>) {
        self.subdomain = subdomain;
        self.update_boundaries();
    }

    /// Sets the boundaries' conditions for the next step.
    fn update_boundaries(&mut self) {
        self.subdomain.dsmc.update_boundaries(self.history.step + 1, &self.face_states);
    }

    /// Takes a particle step. Returns whether any rank wants to `stop`.
    pub fn step(&mut self, has_row: bool, stop: bool, report: &mut Parallel) -> bool {
        if self.subdomain.local_mesh().model.varies_in_time() {
            self.update_boundaries();
        }
        let Subdomain { dsmc, store, .. } = &mut self.subdomain;
        let (tallies, stop) = dsmc.step(store, self.history.step + 1, has_row, stop, report);
        self.history.add_step(tallies);
        dsmc.count_reactions(&mut self.history.reactions);
        if has_row {
            self.history.add_row(dsmc, tallies.impulse);
        }
        stop
    }

    /// Closes the window, which must not be empty, and adds it to the moving averages.
    pub fn close_window(&mut self, plan: &Plan) -> ClosedWindow {
        let Self { subdomain: Subdomain { dsmc, store, averages }, history, .. } = self;
        let (step, steps) = (history.step, history.step - std::mem::replace(&mut history.window_start, history.step));
        history.add_impulse(dsmc.wall_impulse());
        let (cells, of_cells) = dsmc.close_windows(store, steps);
        let fluxes = dsmc.take_boundary_fluxes(steps, &cells);
        let of_faces = dsmc.boundaries.tally.take_contents(&dsmc.local_mesh, steps, dsmc.scales());
        let mut contents = [of_cells, of_faces];
        averages.add_moving(&dsmc.local_mesh, &cells, (&fluxes, &contents), step, plan.samples(step));
        averages.blend_contents(&dsmc.local_mesh.model, &mut contents[0]);
        ClosedWindow { steps, cells, fluxes, contents }
    }

    /// Adds a window of the sampling to the results.
    pub fn add_to_results(
        &mut self,
        ClosedWindow { steps, cells, fluxes, contents: [of_cells, of_faces] }: &ClosedWindow,
    ) {
        let Self { subdomain: Subdomain { dsmc, averages, .. }, history, .. } = self;
        history.sampled_steps += steps;
        history.cycle_steps += steps;
        averages.add_steady(&dsmc.local_mesh.model.gas, cells, *steps, history.sampled_steps);
        averages.add_mixture(&dsmc.local_mesh.model, cells, [of_cells, of_faces], [*steps, history.sampled_steps]);
        averages.add_to_cycle(fluxes, *steps as f64 / history.cycle_steps as f64);
    }

    /// Ends a DIG cycle. A face's `synthetic` flux, where it has one, replaces the particles' flux, and so do its
    /// `contents`.
    pub fn close_cycle(&mut self, synthetic: impl Fn(usize) -> Option<Flux>, contents: &[Option<Contents>]) {
        self.subdomain.averages.mixture.close_cycle([self.history.cycle_steps, self.history.sampled_steps], contents);
        if let Some(share) = self.history.open_cycle_share() {
            self.subdomain.averages.close_cycle(share, synthetic);
        }
        self.history.cycle_steps = 0;
    }
}
