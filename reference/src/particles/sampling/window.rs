//! The averages over short windows of steps, which give the standard errors and decide the length of the run.

use super::{average::SteadyAverage, sums::Sums};
use crate::particles::boundaries::BoundaryTally;
use rarefy_model::{CellVariance, Flux, Model, Moments, Plan};

pub struct Windows {
    model: Model,
    /// The average since the step `start`.
    current: SteadyAverage,
    start: u64,
    pub variances: Vec<CellVariance>,
}

impl Windows {
    pub fn new(model: &Model) -> Self {
        let variances = vec![CellVariance::default(); model.mesh.cells.len()];
        Self { model: model.clone(), current: SteadyAverage::new(model), start: 0, variances }
    }

    pub fn record(&mut self, samples: &[Sums], tally: &BoundaryTally) {
        self.current.record(samples, tally);
    }

    /// Ends the window with this step, unless it is empty. Returns its average in each cell and at each boundary face.
    pub fn close(&mut self, step: u64, plan: &Plan) -> Option<(Vec<Moments>, Vec<Flux>)> {
        let steps = Some(step - std::mem::replace(&mut self.start, step)).filter(|&steps| steps > 0)?;
        let window = std::mem::replace(&mut self.current, SteadyAverage::new(&self.model));
        let moments = window.moments();
        if plan.samples(step) {
            for (variance, moments) in self.variances.iter_mut().zip(&moments) {
                variance.add_window(&moments.state, steps, step - plan.transient_steps);
            }
        }
        Some((moments, window.boundary_fluxes()))
    }
}
