//! Telling the root's monitor of every window, and all ranks of its plan.

use crate::{
    average::Average,
    parallel::{Patch, Ranks},
};
use rarefy_problem::{Flux, Monitor, Plan, Problem};

pub struct Watch<'a> {
    /// On the root, with the whole problem.
    pub monitor: Option<(Monitor, &'a Problem)>,
    /// The numbers of the cells whose states the monitor takes.
    cells: Vec<usize>,
    pub plan: Plan,
}

impl<'a> Watch<'a> {
    pub fn new(ranks: &Ranks, monitor: Option<(Monitor, &'a Problem)>) -> Self {
        let start =
            monitor.as_ref().map(|(monitor, problem)| (monitor.watched_cells().to_vec(), monitor.plan(problem)));
        let (cells, plan) = ranks.broadcast(start);
        Self { monitor, cells, plan }
    }

    pub fn whole(&self) -> Option<&'a Problem> {
        self.monitor.as_ref().map(|&(_, problem)| problem)
    }

    /// Takes the `windows` of the own cells and the `fluxes` of their faces, which ended at `step`.
    pub fn add_window(&mut self, patch: &Patch, step: u64, windows: &[Average], fluxes: &[Flux]) {
        let state = |(place, &number): (u32, &usize)| {
            let cell = patch.numbers[..patch.owned].binary_search(&(number as u32)).ok()?;
            Some((place, windows[cell].moments(&patch.problem.gas).state))
        };
        let (places, states): (Vec<u32>, _) = (0..).zip(&self.cells).filter_map(state).unzip();
        let (states, fluxes) = (patch.ranks().collect(&places, states), patch.collect_faces(|face| fluxes[face]));
        if let Some((monitor, problem)) = &mut self.monitor {
            monitor.add_window(problem, step, &states, &fluxes);
        }
    }

    /// Takes the `synthetic` flux of each face that has one.
    pub fn end_cycle(&mut self, patch: &Patch, synthetic: &[Option<Flux>]) {
        let synthetic = patch.collect_faces(|face| synthetic.get(face).copied().flatten());
        if let Some((monitor, problem)) = &mut self.monitor {
            monitor.end_cycle(problem, |face| synthetic[face]);
        }
    }

    pub fn review(&mut self, ranks: &Ranks) {
        self.plan = ranks.broadcast(self.monitor.as_mut().map(|(monitor, problem)| monitor.review(problem)));
    }
}
