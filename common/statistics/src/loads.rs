//! The errors of the boundaries' totals.

use crate::{
    fit::Fit,
    timescales::{Signal, until},
};
use rarefy_model::{Batch, Model, RunRecord, Totals, mean_of};

/// With fewer cycles than this the noise is judged from the particles' own fluxes.
const FEW_CYCLES: usize = 3;
/// Shear or heat counts towards a target error if it is at least this fraction of the other, in the solvers' units.
const SIGNIFICANT_SHARE: f64 = 0.1;

/// The series behind the reported totals.
pub struct LoadNoise<'a> {
    batches: Vec<&'a Batch<Totals>>,
    sampled: Vec<&'a Batch<Totals>>,
    fit: Option<Fit>,
    steps: f64,
    is_exact: bool,
}

impl<'a> LoadNoise<'a> {
    pub fn new(record: &'a RunRecord) -> Self {
        let has_cycles = record.cycles.for_errors().len() >= FEW_CYCLES && !record.cycles.sampled.is_empty();
        let series = if has_cycles { &record.cycles } else { &record.tallies };
        let batches = series.for_errors();
        // A synthetic flux is as noisy as its whole cycle, however few of the cycle's steps are sampled.
        let steps = series.sampled.iter().map(Batch::steps).sum();
        Self {
            fit: Fit::new(&batches, until(record.timescales, record.step)),
            sampled: series.sampled.iter().collect(),
            batches,
            steps,
            is_exact: record.ended_at_start(),
        }
    }

    /// The standard error of a linear function of the boundaries' totals. A single step of the particles is its
    /// own error.
    pub fn error(&self, signal: Signal, value: impl Fn(&[Totals]) -> f64) -> f64 {
        let Some(fit) = &self.fit else { return if self.is_exact { 0.0 } else { self.mean(value).abs() } };
        let series = self.batches.iter().map(|batch| value(&batch.means));
        fit.error(series, self.steps).map_or(0.0, |evidence| evidence.estimate(&fit.prior(signal)))
    }

    fn mean(&self, value: impl Fn(&[Totals]) -> f64) -> f64 {
        mean_of(&self.sampled, |batch| value(&batch.means))
    }

    /// The error that is compared with `target_error`: the relative error of the drag, or else of the walls' shear and
    /// heat.
    pub fn relative_error(&self, model: &Model) -> f64 {
        if let Some(along) = model.drag_direction() {
            let drag = |totals: &[Totals]| model.sum_over_walls(totals).force.dot(&along);
            return self.error(Signal::Flux, drag) / self.mean(drag).abs();
        }
        let shear = (0..3).map(|axis| self.largest(model, |wall| wall.shear[axis]));
        let kinds = [shear.fold([0.0; 2], greater), self.largest(model, |wall| wall.heat)];
        let significant = SIGNIFICANT_SHARE * f64::max(kinds[0][0], kinds[1][0]);
        let counted = kinds.into_iter().filter(|&[value, _]| value >= significant);
        counted.map(|[value, error]| error / value).fold(f64::NAN, f64::max)
    }

    /// The largest magnitude and the largest error over the walls, so that one that is zero by symmetry does no harm.
    fn largest(&self, model: &Model, part: impl Fn(&Totals) -> f64) -> [f64; 2] {
        let of_wall = |wall: usize| {
            let value = |totals: &[Totals]| part(&totals[wall]);
            [self.mean(value).abs(), self.error(Signal::Flux, value)]
        };
        model.walls().map(of_wall).fold([0.0; 2], greater)
    }
}

fn greater(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].max(b[1])]
}
