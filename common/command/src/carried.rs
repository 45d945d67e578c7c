//! The flow of one run as the start of another, on any mesh and in any stream.

use rarefy_mesh::{Locator, Vector};
use rarefy_model::{Amplification, Model, Solution, Space, State};
use std::{collections::VecDeque, sync::Arc};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CarriedFlow {
    /// The centre and the state of each cell that held gas.
    pub cells: Vec<(Vector, State)>,
    pub freestream: Option<State>,
}

impl CarriedFlow {
    pub fn of(model: &Model, solution: &Solution) -> Self {
        let cells = model.mesh.cells.iter().zip(&solution.cells).map(|(cell, moments)| (cell.centre, moments.state));
        let has_fields = model.space != Space::Open && model.unsteady.is_none();
        Self {
            cells: cells.filter(|(_, state)| has_fields && state.is_physical()).collect(),
            freestream: model.freestream,
        }
    }

    /// Makes this the start of a model that [takes one](takes_carried_flow).
    pub fn give_to(&self, model: &mut Model) {
        if self.cells.is_empty() || !takes_carried_flow(model) {
            return;
        }
        let (mesh, mut waiting) = (&model.mesh, VecDeque::new());
        let (locator, mut states) = (Locator::new(mesh), vec![None; mesh.cells.len()]);
        for (place, (centre, state)) in self.cells.iter().enumerate() {
            let same = Some(place).filter(|&place| mesh.cells.get(place).is_some_and(|cell| cell.centre == *centre));
            if let Some(cell) = same.or_else(|| locator.locate(centre)) {
                states[cell] = Some(self.in_stream_of(model, state));
                waiting.push_back(cell);
            }
        }
        while let Some(cell) = waiting.pop_front() {
            for other in mesh.neighbours(cell) {
                if states[other].is_none() {
                    states[other] = states[cell];
                    waiting.push_back(other);
                }
            }
        }
        model.carried_flow = Some(Arc::new(states.into_iter().map(|state| state.unwrap_or(model.initial)).collect()));
    }

    /// Densities and temperatures keep their ratios to the stream's. A velocity follows the stream's as far as it shared it.
    fn in_stream_of(&self, model: &Model, state: &State) -> State {
        let Some((old, new)) = self.freestream.zip(model.freestream) else { return *state };
        let share =
            Some(state.velocity.dot(&old.velocity) / old.velocity.norm_squared()).filter(|share| share.is_finite());
        let velocity =
            state.velocity + (new.velocity - old.velocity) * share.map_or(1.0, |share| share.clamp(0.0, 1.0));
        let warming = new.t_tra / old.t_tra;
        State::new(state.density * new.density / old.density, velocity, state.t_tra * warming, state.t_rot * warming)
    }
}

/// False where a model's own start decides its result or is better: in a closed region, in a run in time, with a start
/// that the case describes, and in a slow flow.
pub(crate) fn takes_carried_flow(model: &Model) -> bool {
    let has_own =
        model.space == Space::Open || model.unsteady.is_some() || model.start.is_some() || model.chambers.is_some();
    !(has_own || model.regions().has_closed() || Amplification::of(model).gain().is_some())
}
