//! Whether a flow still changes by more than its noise.

use crate::{fields::departures, fit::Fit, sample_cells::sample_cells, timescales::Signal};
use rarefy_model::{Batch, Model, RunRecord, Series, Totals, Values, Weighting};

/// The sample cells are pooled in this many compact regions.
const REGIONS: usize = 8;

/// A series whose range is below this fraction of the flow's own scale is steady, however little noise it has.
const NEGLIGIBLE_RANGE: f64 = 3e-4;

/// The squared slopes of the series over their standard errors, which are about 1 in a steady flow.
pub(crate) struct Drift {
    /// The greatest mean over a kind of series: density, velocity, temperature or boundary totals.
    pub typical: f64,
    pub largest: f64,
}

/// The part of a record that is examined.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Transient,
    Sampling,
}

impl Phase {
    pub fn of<T>(self, series: &Series<T>) -> Vec<&Batch<T>> {
        match self {
            Self::Transient => series.transient.iter().collect(),
            Self::Sampling => series.sampled.iter().collect(),
        }
    }
}

/// The drift in one phase of a run. `None` if the cells' record has fewer than `least_batches`, which is 3 or more.
pub(crate) fn drift(record: &RunRecord, model: &Model, phase: Phase, least_batches: usize) -> Option<Drift> {
    let enough = |count: usize| count >= least_batches;
    let batches = Some(phase.of(&record.cells)).filter(|batches| enough(batches.len()))?;
    let mut kinds = field_trends(record, model, &batches)?.to_vec();
    let cycles = Some(phase.of(&record.cycles)).filter(|_| !wanders(record, model));
    let loads = cycles.into_iter().chain([phase.of(&record.tallies)]).find(|batches| enough(batches.len()));
    kinds.extend(loads.and_then(|batches| load_trends(record, model, &batches)));
    let mean = |trends: &Vec<f64>| trends.iter().sum::<f64>() / trends.len().max(1) as f64;
    Some(Drift {
        typical: kinds.iter().map(mean).fold(0.0, f64::max),
        largest: kinds.concat().into_iter().fold(0.0, f64::max),
    })
}

/// Whether DIG works with the few particles of a supersonic stream. The noise in its closure then moves the flow more smoothly than
/// any of the spectra allows, and the synthetic loads most of all.
pub(crate) fn wanders(record: &RunRecord, model: &Model) -> bool {
    record.timescales.average.is_some() && model.allocation.is_some() && model.is_supersonic()
}

fn field_trends(record: &RunRecord, model: &Model, batches: &[&Batch<Values>]) -> Option<[Vec<f64>; 3]> {
    let fit = Fit::new(batches, record.timescales)?;
    // Each cell counts by its particles.
    let weight = |cell: usize| if model.weighting == Weighting::Uniform { model.mesh.cells[cell].volume } else { 1.0 };
    let member = |cell: usize| Some((record.watched.binary_search(&cell).ok()?, weight(cell)));
    let members: Vec<(usize, f64)> = sample_cells(model).into_iter().filter_map(member).collect();
    let of_region = |region: &[(usize, f64)]| {
        departures(batches, |batch| region.iter().map(|&(index, weight)| batch.means[index] * weight).sum())
    };
    let regions: Vec<_> = members.chunks(members.len().div_ceil(REGIONS).max(1)).filter_map(of_region).collect();
    let (prior, amplitude) = (fit.prior(Signal::State), model.drive().amplitude().min(1.0));
    Some([0..1, 1..4, 4..6].map(|quantities| {
        let series = quantities
            .flat_map(|quantity| regions.iter().map(move |region| region.iter().map(move |values| values[quantity])));
        series
            .filter(|series| varies(series.clone(), amplitude))
            .filter_map(|series| Some(fit.trend(series)?.estimate(&prior)))
            .collect()
    }))
}

fn load_trends(record: &RunRecord, model: &Model, batches: &[&Batch<Totals>]) -> Option<Vec<f64>> {
    let fit = Fit::new(batches, record.timescales)?;
    let prior = fit.prior(Signal::Flux);
    let parts = |totals: &Totals| [totals.force.x, totals.force.y, totals.force.z, totals.heat, totals.mass];
    let largest = |totals: &Totals| totals.shear.amax().max(totals.heat.abs());
    let (mut trends, scale) = (Vec::new(), batches[0].means.iter().map(largest).fold(0.0, f64::max));
    for (boundary, condition) in model.conditions.iter().enumerate() {
        // The totals that a boundary does not exchange are zero up to round-off, and are left out.
        let count = match (condition.exchanges_mass(), condition.exchanges_energy()) {
            (true, _) => 5,
            (false, true) => 4,
            (false, false) => 0,
        };
        let series = |part: usize| batches.iter().map(move |batch| parts(&batch.means[boundary])[part]);
        let trend = |part: usize| {
            Some(series(part)).filter(|series| varies(series.clone(), scale)).and_then(|series| fit.trend(series))
        };
        trends.extend((0..count).filter_map(trend).map(|evidence| evidence.estimate(&prior)));
    }
    Some(trends)
}

fn varies(series: impl Iterator<Item = f64>, scale: f64) -> bool {
    let [low, high] =
        series.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)]);
    high - low > NEGLIGIBLE_RANGE * scale
}
