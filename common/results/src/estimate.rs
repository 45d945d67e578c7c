//! A value with its standard error.

use crate::finite::finite;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// The step of a numerical derivative, in standard errors.
const NUDGE: f64 = 1e-3;

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// The mean of a `value` over independent replicas. One replica gives no error.
    pub fn of_replicas<T>(replicas: &[T], value: impl Fn(&T) -> f64) -> Self {
        Self::weighted(replicas, |_| 1.0, value)
    }

    /// The weighted mean, with the error of a ratio of two means.
    pub fn weighted<T>(replicas: &[T], weight: impl Fn(&T) -> f64, value: impl Fn(&T) -> f64) -> Self {
        let (count, total) = (replicas.len() as f64, replicas.iter().map(&weight).sum::<f64>());
        let mean = finite(replicas.iter().map(|each| weight(each) * value(each)).sum::<f64>() / total);
        let squares: f64 = replicas.iter().map(|each| (weight(each) * (value(each) - mean) / total).powi(2)).sum();
        Self { value: mean, error: if count > 1.0 { finite(squares * count / (count - 1.0)).sqrt() } else { 0.0 } }
    }

    /// A smooth function of estimates whose noise is independent.
    pub fn propagated<const N: usize>(inputs: [Self; N], function: impl Fn([f64; N]) -> f64) -> Self {
        let values = inputs.map(|input| input.value);
        let value = function(values);
        let change = |k: usize| {
            let mut nudged = values;
            nudged[k] += NUDGE * inputs[k].error;
            (function(nudged) - value) / NUDGE
        };
        Self { value, error: (0..N).map(change).fold(0.0, f64::hypot) }
    }

    /// Whether the value is positive by three standard errors.
    pub fn is_clearly_positive(self) -> bool {
        self.value > 3.0 * self.error && self.value.is_finite()
    }

    /// The value and the error as a result holds them, where the solvers' unit is `unit`.
    pub fn in_units(self, unit: f64) -> [f64; 2] {
        [self.value, self.error].map(|number| finite(number * unit))
    }
}
