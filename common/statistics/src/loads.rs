//! The errors of the boundaries' totals.

use crate::{noise::Noise, timescales::Signal};
use rarefy_model::{RunRecord, Totals};

/// With fewer cycles than this the noise is judged from the particles' own fluxes.
const FEW_CYCLES: usize = 3;

/// The series behind the reported totals.
pub struct LoadNoise<'a>(pub(crate) Noise<'a, Totals>);

impl<'a> LoadNoise<'a> {
    pub fn new(record: &'a RunRecord) -> Self {
        let has_cycles = record.cycles.for_errors().len() >= FEW_CYCLES && !record.cycles.sampled.is_empty();
        Self(Noise::new(record, if has_cycles { &record.cycles } else { &record.tallies }))
    }

    /// The standard error of a linear function of the boundaries' totals. A single step of the particles is its
    /// own error.
    pub fn error(&self, signal: Signal, value: impl Fn(&[Totals]) -> f64) -> f64 {
        self.0.size_and_error(signal, value)[1]
    }
}
