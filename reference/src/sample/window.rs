//! The averages over short windows of steps, from which come the errors and the length of the run.

use super::{BoundaryTally, SteadyAverage, Sums};
use rarefy_problem::{Monitor, Plan, Problem, Sampling, Scatter, State};

pub struct Windows<'a> {
    problem: &'a Problem,
    /// The average since the step `start`.
    current: SteadyAverage<'a>,
    start: u64,
    scatters: Vec<Scatter>,
    pub monitor: Monitor,
}

impl<'a> Windows<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let scatters = vec![Scatter::default(); problem.mesh.cells.len()];
        Self { problem, current: SteadyAverage::new(problem), start: 0, scatters, monitor: Monitor::new(problem) }
    }

    pub fn record(&mut self, samples: &[Sums], tally: &BoundaryTally) {
        self.current.record(samples, tally);
    }

    /// Ends the window with this step, unless it is empty.
    pub fn close(&mut self, step: u64, plan: &Plan) {
        let steps = step - std::mem::replace(&mut self.start, step);
        if steps == 0 {
            return;
        }
        let window = std::mem::replace(&mut self.current, SteadyAverage::new(self.problem));
        let moments = window.moments();
        if plan.samples(step) {
            for (scatter, moments) in self.scatters.iter_mut().zip(&moments) {
                scatter.add_window(&moments.state, steps, step - plan.transient_steps);
            }
        }
        let watched: Vec<State> = self.monitor.watched_cells().iter().map(|&cell| moments[cell].state).collect();
        self.monitor.add_window(self.problem, step, &watched, &window.boundary_fluxes());
    }

    pub fn finish(mut self, step: u64, plan: &Plan) -> Sampling {
        self.close(step, plan);
        self.monitor.sampling(self.problem, self.scatters)
    }
}
