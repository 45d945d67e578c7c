//! The errors of the fields, in cells and at points.

use crate::{
    fit::{Evidence, Fit},
    sample_cells::sample_cells,
    timescales::{Signal, until},
};
use rarefy_model::{Batch, Model, Moments, RunRecord, Solution, State, Values, mean_of, mixture::NUMBER_DENSITY};
use std::array::from_fn;

/// ρ, ρu, ρ(T_t + u²/3) and ρT_r, which unlike the state can be averaged.
pub(crate) fn densities(state: &State) -> Values {
    let State { density, velocity: u, t_tra, t_rot, .. } = *state;
    Values::new(1.0, u.x, u.y, u.z, t_tra + u.norm_squared() / 3.0, t_rot) * density
}

/// To first order, what each batch's [`densities`] add to the state of their mean. `None` where there never was gas.
pub(crate) fn departures(
    batches: &[&Batch<Values>],
    densities: impl Fn(&Batch<Values>) -> Values,
) -> Option<Vec<Values>> {
    let mean = mean_of(batches, &densities);
    let departure = |batch: &&Batch<Values>| {
        let own = densities(batch);
        let mut change = (own - mean * (own[0] / mean[0])) / mean[0];
        change[0] = own[0] - mean[0];
        change[4] -= 2.0 / 3.0 * mean.fixed_rows::<3>(1).dot(&change.fixed_rows::<3>(1)) / mean[0];
        change
    };
    (mean[0] > 0.0).then(|| batches.iter().map(departure).collect())
}

/// The noise in each of ρ, u, T_t and T_r, estimated from the monitored cells.
pub struct FieldNoise<'a> {
    model: &'a Model,
    solution: &'a Solution,
    /// The departures of each monitored cell in each batch.
    departures: Vec<Option<Vec<Values>>>,
    fit: Option<Fit>,
    priors: [Vec<f64>; 6],
    /// The ratio of a cell's squared standard error to the power of its `CellVariance`.
    calibration: [f64; 6],
}

impl<'a> FieldNoise<'a> {
    pub fn new(model: &'a Model, solution: &'a Solution) -> Self {
        let RunRecord { cells: series, watched, timescales, step, .. } = &solution.sampling.record;
        let batches = series.for_errors();
        let mut noise = Self {
            model,
            solution,
            departures: (0..watched.len()).map(|index| departures(&batches, |batch| batch.means[index])).collect(),
            fit: Fit::new(&batches, until(*timescales, *step)),
            priors: Default::default(),
            calibration: [0.0; 6],
        };
        for quantity in 0..6 {
            (noise.priors[quantity], noise.calibration[quantity]) = noise.pool(quantity).unwrap_or_default();
        }
        noise
    }

    /// The prior and the calibration of one quantity. The latter is a median, which nearly empty cells cannot upset.
    fn pool(&self, quantity: usize) -> Option<(Vec<f64>, f64)> {
        let (fit, sampling) = (self.fit.as_ref()?, &self.solution.sampling);
        let evidence = |cell: usize| {
            let series = self.series(cell)?.iter().map(|departure| departure[quantity]);
            Some((cell, fit.error(series, self.steps())?))
        };
        let sample: Vec<(usize, Evidence)> = sample_cells(self.model).into_iter().filter_map(evidence).collect();
        let prior = fit.pooled_prior(Signal::State, sample.iter().map(|(_, evidence)| evidence));
        let ratio = |(cell, evidence): &(usize, Evidence)| {
            let power = sampling.variances.get(*cell)?.power(quantity);
            (power > 0.0).then(|| evidence.estimate(&prior).powi(2) / power)
        };
        let mut ratios: Vec<f64> = sample.iter().filter_map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        Some((prior, ratios.get(ratios.len() / 2).copied().unwrap_or(0.0)))
    }

    /// The steps behind the mean. In an unsteady run they are those that stand for its replicas in the record.
    fn steps(&self) -> f64 {
        let sampling = &self.solution.sampling;
        self.model.unsteady.map_or(sampling.sampling_steps(), |_| sampling.record.step) as f64
    }

    /// The departures of a monitored cell.
    pub fn series(&self, cell: usize) -> Option<&[Values]> {
        self.departures[self.solution.sampling.record.watched.binary_search(&cell).ok()?].as_deref()
    }

    pub fn batch_count(&self) -> usize {
        self.solution.sampling.record.cells.for_errors().len()
    }

    /// The errors of a state with these departures. `None` if there are too few.
    pub fn of_series(&self, departures: &[Values]) -> Option<Values> {
        let (fit, steps) = (self.fit.as_ref()?, self.steps());
        Some(Values::from_fn(|quantity, _| {
            let evidence = fit.error(departures.iter().map(|departure| departure[quantity]), steps);
            evidence.map_or(0.0, |evidence| evidence.estimate(&self.priors[quantity]))
        }))
    }

    /// The errors of a cell. A cell whose state has not yet varied is taken to have independent samples.
    pub fn of_cell(&self, cell: usize) -> Values {
        let cell_variance = self.solution.sampling.variances.get(cell).copied().unwrap_or_default();
        let uncorrelated = self.uncorrelated_variance(cell);
        Values::from_fn(|quantity, _| {
            let variance = self.calibration[quantity] * cell_variance.power(quantity);
            if variance > 0.0 { variance } else { uncorrelated[quantity] }.sqrt()
        })
    }

    /// The errors of the properties of a real gas in a cell. The temperature's calibration serves the composition too,
    /// since both diffuse. Without one, the windows are taken to be independent.
    pub fn of_properties(&self, cell: usize) -> Vec<f64> {
        let error = |(place, &power): (usize, &f32)| {
            let calibration = self.calibration[if place == NUMBER_DENSITY { 0 } else { 4 }];
            (f64::from(power) * if calibration > 0.0 { calibration } else { self.steps().max(1.0).recip() }).sqrt()
        };
        self.solution.mixture.cells[cell].powers.iter().enumerate().map(error).collect()
    }

    /// ρ², T, 2T²/3 and 2T_r²/d_r, over the number of samples, as far as the particles count.
    fn uncorrelated_variance(&self, cell: usize) -> [f64; 6] {
        let Moments { state, samples, .. } = self.solution.cells[cell];
        let t_tra = if state.t_tra > 0.0 { state.t_tra } else { self.model.initial.t_tra };
        let dof = Some(self.model.gas.rotational_dof).filter(|&dof| dof > 0.0).unwrap_or(3.0);
        let each =
            [state.density.powi(2), t_tra, t_tra, t_tra, 2.0 / 3.0 * t_tra * t_tra, 2.0 / dof * state.t_rot.powi(2)];
        let weight = self.solution.particle_share(cell) / self.solution.amplification.unwrap_or(1.0);
        from_fn(|quantity| if samples > 0.0 { weight * weight * each[quantity] / samples } else { 0.0 })
    }
}
