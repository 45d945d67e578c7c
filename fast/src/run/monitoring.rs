//! Passes each window to the monitor on rank 0, and broadcasts the monitor's plan to all ranks.

use crate::parallel::{ExactSum, LocalMesh, Ranks};
use rarefy_model::{CycleOutcome, Flux, Model, Plan, State};
use rarefy_statistics::{Monitor, Timeline};
use rayon::prelude::*;

pub struct Monitoring {
    /// Only rank 0 has the monitor, with the whole model.
    pub monitor: Option<(Monitor, Model)>,
    /// In an unsteady run it has the timeline too.
    pub timeline: Option<Timeline>,
    /// The global numbers of the cells whose states the monitor records.
    cells: Vec<usize>,
    pub plan: Plan,
    /// Whether the run jumps along its slow modes.
    pub jumps: bool,
}

impl Monitoring {
    pub fn new(ranks: &Ranks, monitor: Option<(Monitor, Model)>) -> Self {
        let start = monitor
            .as_ref()
            .map(|(monitor, model)| (monitor.watched_cells().to_vec(), monitor.plan(model), monitor.record.jumps));
        let (cells, plan, jumps) = ranks.broadcast(start);
        Self { monitor, timeline: None, cells, plan, jumps }
    }

    pub fn whole(&self) -> Option<&Model> {
        self.monitor.as_ref().map(|(_, model)| model)
    }

    pub fn timeline(&mut self) -> Option<(&mut Timeline, &Model)> {
        self.timeline.as_mut().zip(self.monitor.as_ref().map(|(_, model)| model))
    }

    /// Sends the monitor the owned cells' states and their faces' fluxes in the window of `steps` that ended at `step`.
    pub fn add_window(
        &mut self,
        local_mesh: &LocalMesh,
        [steps, step]: [u64; 2],
        state_of: impl Fn(usize) -> State + Sync,
        flux_of: impl Fn(usize) -> Flux,
    ) {
        let state = |(place, &number): (u32, &usize)| {
            let cell = local_mesh.numbers[..local_mesh.owned].binary_search(&(number as u32)).ok()?;
            Some((place, state_of(cell)))
        };
        let (places, states): (Vec<u32>, _) = (0..).zip(&self.cells).filter_map(state).unzip();
        let (states, fluxes) = (local_mesh.ranks().collect(&places, states), local_mesh.collect_faces(flux_of));
        let (model, cells) = (&local_mesh.model, (0..local_mesh.owned).into_par_iter().with_min_len(1024));
        let own = cells.map(|cell| ExactSum::of(model.pressure_integral(cell, &state_of(cell)))).sum();
        let pressure = local_mesh.ranks().sums(vec![own])[0];
        if let Some((monitor, model)) = &mut self.monitor {
            monitor.add_window(model, step, &states, &fluxes);
            monitor.add_pressure(model, steps, pressure);
        }
    }

    /// Sends the monitor the `synthetic` flux of each face that has one.
    pub fn end_cycle(&mut self, local_mesh: &LocalMesh, outcome: CycleOutcome, synthetic: &[Option<Flux>]) {
        let synthetic = local_mesh.collect_faces(|face| synthetic.get(face).copied().flatten());
        if let Some((monitor, model)) = &mut self.monitor {
            monitor.end_cycle(model, |face| synthetic[face]);
            if outcome == CycleOutcome::Failed {
                monitor.fail_cycle(model);
            }
        }
    }

    pub fn review(&mut self, ranks: &Ranks) {
        self.plan = ranks.broadcast(self.monitor.as_mut().map(|(monitor, model)| monitor.review(model)));
    }
}
