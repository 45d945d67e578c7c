//! Time series of bounded length, as batch means. See Schmeiser (1982), doi:10.1287/opre.30.3.556.

use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul};

const MAX_BATCHES: usize = 32;
/// Batches shorter than a window are kept apart only while the record would otherwise have fewer than this.
/// The spectra do not describe the correlation within a window, or within a DIG cycle.
const FEW_BATCHES: u64 = 4;

/// A value that can be averaged.
pub trait Linear: Copy + Default + Add<Output = Self> + Mul<f64, Output = Self> {}

impl<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>> Linear for T {}

/// The mean of each channel over the steps after `start`, up to `end`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch<T> {
    pub start: u64,
    pub end: u64,
    pub means: Vec<T>,
}

impl<T> Batch<T> {
    pub fn steps(&self) -> f64 {
        (self.end - self.start) as f64
    }
}

/// How a batch goes into a series.
#[derive(Clone, Copy)]
pub struct Filing {
    pub is_sampled: bool,
    /// The steps in the run's longest window.
    pub window: u64,
}

/// The later half of the transient and all of the sampling, each in batches that are merged as they grow too many.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Series<T, const BATCHES: usize = MAX_BATCHES> {
    pub transient: Vec<Batch<T>>,
    pub sampled: Vec<Batch<T>>,
}

impl<T: Linear, const BATCHES: usize> Series<T, BATCHES> {
    pub fn push(&mut self, batch: Batch<T>, Filing { is_sampled, window }: Filing) {
        let span = batch.end - self.transient.iter().chain(&self.sampled).next().unwrap_or(&batch).start;
        let (halfway, shortest) = (batch.end / 2, window.min(span / FEW_BATCHES));
        if is_sampled {
            return append(&mut self.sampled, batch, shortest, BATCHES);
        }
        append(&mut self.transient, batch, shortest, BATCHES);
        self.transient.retain(|batch| batch.start >= halfway);
    }

    /// The batches from which noise is estimated: the sampled ones, after as many from the transient as there is room
    /// for.
    pub fn for_errors(&self) -> Vec<&Batch<T>> {
        self.transient[self.unused()..].iter().chain(&self.sampled).collect()
    }

    /// Frees the batches of the transient that the errors no longer need.
    pub fn drop_unused(&mut self) {
        self.transient.drain(..self.unused());
    }

    fn unused(&self) -> usize {
        self.transient.len().saturating_sub(BATCHES.saturating_sub(self.sampled.len()))
    }

    /// Whether the batches follow each other in time, each with this many channels.
    pub fn is_consistent(&self, channels: usize) -> bool {
        let batches = || self.transient.iter().chain(&self.sampled);
        batches().all(|batch| batch.start < batch.end && batch.means.len() == channels)
            && batches().flat_map(|batch| [batch.start, batch.end]).is_sorted()
    }
}

/// Merges neighbours while there are more than `most`, or while two together have at most `shortest` steps.
fn append<T: Linear>(batches: &mut Vec<Batch<T>>, batch: Batch<T>, shortest: u64, most: usize) {
    batches.push(batch);
    let merged_steps = |batches: &[Batch<T>], second: usize| batches[second].end - batches[second - 1].start;
    while let Some(second) = (1..batches.len()).min_by_key(|&second| merged_steps(batches, second))
        && (batches.len() > most || merged_steps(batches, second) <= shortest)
    {
        let later = batches.remove(second);
        let earlier = &mut batches[second - 1];
        earlier.end = later.end;
        let weight = later.steps() / earlier.steps();
        for (mean, &other) in earlier.means.iter_mut().zip(&later.means) {
            *mean = *mean * (1.0 - weight) + other * weight;
        }
    }
}

/// The time average of a `value` of each batch.
pub fn mean_of<T, U: Linear>(batches: &[&Batch<T>], value: impl Fn(&Batch<T>) -> U) -> U {
    let steps: f64 = batches.iter().map(|batch| batch.steps()).sum();
    batches.iter().fold(U::default(), |sum, batch| sum + value(batch) * (batch.steps() / steps))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_bounds_the_length_and_keeps_the_mean() {
        let mut record = Series::<f64>::default();
        for window in 0..1400 {
            record.push(
                Batch { start: 100 * window, end: 100 * window + 100, means: vec![window as f64] },
                Filing { is_sampled: window >= 400, window: 100 },
            );
        }
        let batches = record.for_errors();
        assert_eq!((batches.len(), batches[0].start, batches[31].end), (MAX_BATCHES, 40_000, 140_000));
        assert!(batches.windows(2).all(|pair| pair[0].end == pair[1].start));
        assert!((mean_of(&batches, |batch| batch.means[0]) - 899.5).abs() < 1e-9);
        assert!((20_000..22_000).contains(&record.transient[0].start));
    }
}
