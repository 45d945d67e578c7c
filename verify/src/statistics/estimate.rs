//! A number with its standard error.

use super::student_quantile;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// One standard error; zero for an exact number.
    pub error: f64,
    /// The degrees of freedom of `error`.
    pub dof: f64,
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self { value, error: 0.0, dof: f64::INFINITY }
    }
}

impl Estimate {
    /// The mean of independent samples. With fewer than two the error is NaN, which passes no check.
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Self {
        let samples: Vec<f64> = samples.into_iter().collect();
        let count = samples.len() as f64;
        let value = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - value).powi(2)).sum();
        Self { value, error: (squares / (count * (count - 1.0))).sqrt(), dof: count - 1.0 }
    }

    /// The mean of each column over independent rows.
    pub fn of_columns(rows: &[impl AsRef<[f64]>]) -> Vec<Self> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        (0..columns).map(|column| Self::of(rows.iter().map(|row| row.as_ref()[column]))).collect()
    }

    /// The difference of independent estimates, with Welch's degrees of freedom.
    pub fn minus(self, other: Self) -> Self {
        let error = self.error.hypot(other.error);
        let share = |part: Self| (part.error / error).powi(4) / part.dof;
        let dof = if error > 0.0 { (share(self) + share(other)).recip() } else { f64::INFINITY };
        Self { value: self.value - other.value, error, dof }
    }

    /// The distance from the true mean that the value exceeds with the probability `level`.
    pub fn noise(self, level: f64) -> f64 {
        if self.error == 0.0 { 0.0 } else { self.error * student_quantile(level, self.dof) }
    }
}
