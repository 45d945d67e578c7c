//! The errors of the boundaries' totals.

use crate::{noise::Noise, timescales::Signal};
use rarefy_model::{Batch, RunRecord, Series, Totals};

/// With fewer cycles than this the noise is judged from the particles' own fluxes.
const FEW_CYCLES: usize = 3;
/// Totals that differ by less than this share differ by the tolerance of a solve.
const REPEATED: f64 = 1e-4;

/// The series behind the reported totals.
pub struct LoadNoise<'a>(pub(crate) Noise<'a, Totals>);

impl<'a> LoadNoise<'a> {
    pub fn new(record: &'a RunRecord) -> Self {
        Self(Noise::new(record, Self::series(record)))
    }

    /// That of the cycles, or else of the particles' tallies.
    pub fn series(record: &RunRecord) -> &Series<Totals> {
        let cycles = record.cycles.for_errors();
        let has_cycles = (cycles.len() >= FEW_CYCLES || repeat(&cycles)) && !record.cycles.sampled.is_empty();
        if has_cycles { &record.cycles } else { &record.tallies }
    }

    /// The standard error of a linear function of the boundaries' totals. A single step of the particles is its
    /// own error.
    pub fn error(&self, signal: Signal, value: impl Fn(&[Totals]) -> f64) -> f64 {
        self.0.size_and_error(signal, value)[1]
    }
}

/// Whether two cycles gave the same totals. The equations then decide alone, and the particles' noise is not the result's.
fn repeat(cycles: &[&Batch<Totals>]) -> bool {
    let [first, second] = cycles else { return false };
    let size = |totals: Totals| totals.mass.abs() + totals.shear.norm() + totals.heat.abs();
    let change: f64 = first.means.iter().zip(&second.means).map(|(&a, &b)| size(a + b * -1.0)).sum();
    change < REPEATED * first.means.iter().copied().map(size).sum::<f64>()
}
