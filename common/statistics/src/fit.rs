//! Fits a series of batch means with each of a set of noise spectra, by restricted maximum likelihood.
//!
//! Batch means are as in Schmeiser (1982), doi:10.1287/opre.30.3.556, and the likelihood is that of
//! Patterson and Thompson (1971), doi:10.1093/biomet/58.3.545.

use crate::timescales::{Signal, Spectrum, spectra};
use nalgebra::{DMatrix, DVector};
use rarefy_model::{Batch, Timescales};

/// The rounds of expectation maximisation for the common prior of a group of series.
const POOLING_ROUNDS: usize = 4;

/// A series that varies by less than this fraction of its size is constant, up to the merging of its batches.
const ROUND_OFF: f64 = 1e-13;

impl Spectrum {
    /// V(t), the variance of the sum over t steps: t + Σ amplitude (t − τ(1 − e^(−t/τ))).
    fn variance_of_sum(&self, steps: f64) -> f64 {
        let t = steps.abs();
        t + self.modes.iter().map(|&(tau, amplitude)| amplitude * (t + tau * (-t / tau).exp_m1())).sum::<f64>()
    }

    /// The covariance of the means from a to b and from c to d.
    fn covariance(&self, [a, b]: [f64; 2], [c, d]: [f64; 2]) -> f64 {
        let v = |steps: f64| self.variance_of_sum(steps);
        0.5 * (v(b - c) + v(a - d) - v(a - c) - v(b - d)) / ((b - a) * (d - c))
    }
}

/// One spectrum on the batches of a record.
#[derive(Clone)]
struct NoiseModel {
    spectrum: Spectrum,
    /// Turns a series into independent residuals about its mean.
    whiten: DMatrix<f64>,
    /// ln|C| + ln(1ᵀC⁻¹1), with C the batches' covariance.
    log_determinant: f64,
    /// The whitened residuals of a linear trend.
    line: DVector<f64>,
}

impl NoiseModel {
    fn new(spectrum: Spectrum, spans: &[[f64; 2]]) -> Option<Self> {
        let count = spans.len();
        let root = DMatrix::from_fn(count, count, |i, j| spectrum.covariance(spans[i], spans[j])).cholesky()?.unpack();
        let inverse = root.solve_lower_triangular(&DMatrix::identity(count, count))?;
        let constant = inverse.column_sum();
        let log_determinant = 2.0 * root.diagonal().map(f64::ln).sum() + constant.norm_squared().ln();
        let mut whiten = inverse.clone();
        whiten.ger(-constant.norm_squared().recip(), &constant, &inverse.tr_mul(&constant), 1.0);
        let line = &whiten * DVector::from_fn(count, |i, _| spans[i][0] + spans[i][1]);
        Some(Self { spectrum, whiten, log_determinant, line })
    }
}

/// For one series and each noise model: the likelihood, and the logarithm of the quantity sought.
pub(crate) struct Evidence(Vec<(f64, f64)>);

impl Evidence {
    fn new(mut logarithms: Vec<(f64, f64)>) -> Option<Self> {
        let best = logarithms.iter().map(|&(likelihood, _)| likelihood).reduce(f64::max)?;
        logarithms.iter_mut().for_each(|(likelihood, _)| *likelihood = (*likelihood - best).exp());
        logarithms.iter().all(|(likelihood, value)| (likelihood + value).is_finite()).then_some(Self(logarithms))
    }

    fn posterior(&self, prior: &[f64]) -> impl Iterator<Item = f64> {
        let weights = self.0.iter().zip(prior).map(|((likelihood, _), prior)| likelihood * prior);
        let total: f64 = weights.clone().sum();
        weights.map(move |weight| weight / total)
    }

    /// The geometric mean of the quantity over the noise models, weighted by their posterior.
    pub fn estimate(&self, prior: &[f64]) -> f64 {
        self.posterior(prior).zip(&self.0).map(|(weight, (_, value))| weight * value).sum::<f64>().exp()
    }
}

pub(crate) struct Fit {
    models: Vec<NoiseModel>,
    batches: usize,
}

impl Fit {
    /// `None` for fewer than two batches.
    pub fn new<T>(batches: &[&Batch<T>], timescales: Timescales) -> Option<Self> {
        let origin = batches.get(..2)?[0].start;
        let spans: Vec<_> =
            batches.iter().map(|batch| [batch.start, batch.end].map(|step| (step - origin) as f64)).collect();
        let models = spectra(timescales).into_iter().filter_map(|spectrum| NoiseModel::new(spectrum, &spans)).collect();
        Some(Self { models, batches: batches.len() })
    }

    pub fn prior(&self, signal: Signal) -> Vec<f64> {
        self.models.iter().map(|model| model.spectrum.priors[signal as usize]).collect()
    }

    /// The prior that many series of one kind suggest, by a few rounds of the expectation maximisation of
    /// Dempster et al. (1977), doi:10.1111/j.2517-6161.1977.tb01600.x.
    pub fn pooled_prior<'a>(&self, signal: Signal, group: impl Iterator<Item = &'a Evidence> + Clone) -> Vec<f64> {
        (0..POOLING_ROUNDS).fold(self.prior(signal), |prior, _| {
            // The old prior counts as one more series, so that no model is ruled out.
            let total: f64 = prior.iter().sum();
            let mut sums: Vec<f64> = prior.iter().map(|weight| weight / total).collect();
            for evidence in group.clone() {
                sums.iter_mut().zip(evidence.posterior(&prior)).for_each(|(sum, weight)| *sum += weight);
            }
            sums
        })
    }

    /// The fit with only the `count` spectra of greatest `prior`, and their prior.
    pub fn likeliest(&self, prior: &[f64], count: usize) -> (Self, Vec<f64>) {
        let mut ranked: Vec<(&NoiseModel, f64)> = self.models.iter().zip(prior.iter().copied()).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (models, prior) = ranked.into_iter().take(count).map(|(model, prior)| (model.clone(), prior)).unzip();
        (Self { models, batches: self.batches }, prior)
    }

    /// The evidence on the standard error of the series' mean over this many steps. `None` if the series is constant.
    pub fn error(&self, series: impl Iterator<Item = f64>, steps: f64) -> Option<Evidence> {
        let dof = self.batches as f64 - 1.0;
        self.weigh(series, |model, residuals| {
            let scale = residuals.norm_squared() / dof;
            (model.log_determinant + dof * scale.ln(), (scale * model.spectrum.variance_of_sum(steps)).sqrt() / steps)
        })
    }

    /// The evidence on the square of the series' slope over the slope's standard error.
    pub fn trend(&self, series: impl Iterator<Item = f64>) -> Option<Evidence> {
        let dof = self.batches as f64 - 2.0;
        self.weigh(series, |model, residuals| {
            let explained = residuals.dot(&model.line).powi(2) / model.line.norm_squared();
            let scale = (residuals.norm_squared() - explained).max(f64::EPSILON * explained) / dof;
            (model.log_determinant + model.line.norm_squared().ln() + dof * scale.ln(), explained / scale)
        })
    }

    /// `evaluate` gives −2 ln(likelihood) and the quantity sought.
    fn weigh(
        &self,
        series: impl Iterator<Item = f64>,
        evaluate: impl Fn(&NoiseModel, &DVector<f64>) -> (f64, f64),
    ) -> Option<Evidence> {
        let series = DVector::from_iterator(self.batches, series);
        let changes = series.add_scalar(-series[0]);
        if changes.amax() <= ROUND_OFF * series.amax() {
            return None;
        }
        let fits = self.models.iter().map(|model| evaluate(model, &(&model.whiten * &changes)));
        Evidence::new(fits.map(|(deviance, value)| (-0.5 * deviance, value.ln())).collect())
    }
}
