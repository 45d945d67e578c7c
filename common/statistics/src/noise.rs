//! The standard error of any linear function of a series' channels.

use crate::{
    fit::Fit,
    timescales::{Signal, until},
};
use rarefy_model::{Batch, Linear, RunRecord, Series, mean_of};

/// One of a record's series, with the noise spectra that it may have.
pub struct Noise<'a, T> {
    pub(crate) batches: Vec<&'a Batch<T>>,
    sampled: Vec<&'a Batch<T>>,
    pub(crate) fit: Option<Fit>,
    /// The steps behind the mean.
    pub(crate) steps: f64,
    /// The result has no noise, or no record at all.
    pub(crate) is_exact: bool,
}

impl<'a, T: Linear> Noise<'a, T> {
    pub fn new<const BATCHES: usize>(record: &RunRecord, series: &'a Series<T, BATCHES>) -> Self {
        let batches = series.for_errors();
        // A synthetic flux is as noisy as its whole cycle, however few of the cycle's steps are sampled. A series that
        // an older checkpoint lacked begins later than the sampling.
        let own: f64 = series.sampled.iter().map(Batch::steps).sum();
        let is_late = batches.first().zip(record.tallies.sampled.first()).is_some_and(|(a, b)| a.start > b.start);
        Self {
            fit: Fit::new(&batches, until(record.timescales, record.step)),
            sampled: series.sampled.iter().collect(),
            batches,
            steps: if is_late { record.tallies.sampled.iter().map(Batch::steps).sum() } else { own },
            is_exact: record.ended_at_start() || record.step == 0,
        }
    }

    /// `None` if the series is too short to tell.
    pub fn error(&self, signal: Signal, value: impl Fn(&[T]) -> f64) -> Option<f64> {
        let Some(fit) = &self.fit else { return self.is_exact.then_some(0.0) };
        let series = self.batches.iter().map(|batch| value(&batch.means));
        Some(fit.error(series, self.steps).map_or(0.0, |evidence| evidence.estimate(&fit.prior(signal))))
    }

    /// The mean over the sampling steps.
    pub fn mean<U: Linear>(&self, value: impl Fn(&[T]) -> U) -> U {
        mean_of(&self.sampled, |batch| value(&batch.means))
    }

    /// The magnitude of the mean, and its error. A single batch is its own error.
    pub(crate) fn size_and_error(&self, signal: Signal, value: impl Fn(&[T]) -> f64) -> [f64; 2] {
        let size = self.mean(&value).abs();
        [size, self.error(signal, value).unwrap_or(size)]
    }
}
