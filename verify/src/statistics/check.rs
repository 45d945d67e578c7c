//! A measured value against an expected one.

use super::Estimate;
use crate::{Error, Result};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The probability that noise alone fails a suite.
pub const FALSE_ALARM_RATE: f64 = 1e-3;
/// The statistical comparisons that share [`FALSE_ALARM_RATE`] equally, by Bonferroni's inequality.
pub const MAX_COMPARISONS: usize = 4000;

/// What a check promises, in the units of its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    /// The tolerance is the `allowance` for discretisation plus the noise, and must be within the `resolution`.
    Resolves { allowance: f64, resolution: f64 },
    /// The tolerance is this limit. The noise must fit within it, and what it leaves is the allowance.
    Within(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Pass,
    Fail,
    /// The check could not have detected what it claims to, and so fails.
    TooNoisy,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "FAIL",
            Self::TooNoisy => "TOO NOISY",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub name: String,
    pub value: f64,
    pub expected: f64,
    /// The part of the tolerance that is Student's t times the standard error of the difference.
    pub noise: f64,
    pub tolerance: f64,
    pub resolution: f64,
    /// For a point of a profile: the profile's title and the position along it.
    pub point: Option<(String, f64)>,
}

impl Check {
    pub fn new(
        name: impl Into<String>,
        value: impl Into<Estimate>,
        expected: impl Into<Estimate>,
        claim: Claim,
    ) -> Self {
        Self::at_level(FALSE_ALARM_RATE / MAX_COMPARISONS as f64, name.into(), value.into(), expected.into(), claim)
    }

    /// The comparison with the false-alarm rate `level`.
    pub fn at_level(level: f64, name: String, value: Estimate, expected: Estimate, claim: Claim) -> Self {
        let noise = value.minus(expected).noise(level);
        let (tolerance, resolution) = match claim {
            Claim::Resolves { allowance, resolution } => (allowance + noise, resolution),
            Claim::Within(limit) => (limit.max(noise), limit),
        };
        Self { name, value: value.value, expected: expected.value, noise, tolerance, resolution, point: None }
    }

    /// A count of things that must not happen.
    pub fn none(name: impl Into<String>, count: usize) -> Self {
        Self::new(name, count as f64, 0.0, Claim::Within(0.0))
    }

    /// The largest of some differences, which must be within `limit`. NaN is the largest, and so is an empty list.
    pub fn largest(name: impl Into<String>, differences: impl IntoIterator<Item = f64>, limit: f64) -> Self {
        let largest = differences.into_iter().map(f64::abs).max_by(f64::total_cmp);
        Self::new(name, largest.unwrap_or(f64::NAN), 0.0, Claim::Within(limit))
    }

    pub fn verdict(&self) -> Verdict {
        let agrees = (self.value - self.expected).abs() <= self.tolerance && self.noise.is_finite();
        match (agrees, self.tolerance <= self.resolution) {
            (false, _) => Verdict::Fail,
            (true, false) => Verdict::TooNoisy,
            (true, true) => Verdict::Pass,
        }
    }
}

/// Counts a run's statistical comparisons against [`MAX_COMPARISONS`].
#[derive(Debug, Default)]
pub struct Budget(AtomicUsize);

impl Budget {
    pub const fn new() -> Self {
        Self(AtomicUsize::new(0))
    }

    pub fn spend(&self, checks: &[Check]) -> Result<()> {
        self.0.fetch_add(checks.iter().filter(|check| check.noise != 0.0).count(), Ordering::Relaxed);
        if self.spent() > MAX_COMPARISONS { Err(Error::TooManyComparisons(MAX_COMPARISONS)) } else { Ok(()) }
    }

    pub fn spent(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}
