//! A check that both suites have: small in `quick`, and at its promised limit in `full`.

use crate::{Claim, Context, Estimate, Solver};

/// The share of a long heat bath that the reference solver runs.
const REFERENCE_SHARE: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Small,
    Real,
}

impl Size {
    /// One of two numbers of particles, cut to the solver's effort.
    pub fn count(self, context: &Context, [small, real]: [f64; 2]) -> f64 {
        if self == Self::Small { context.scaled(small) } else { real }
    }

    /// The share that this solver runs of a check which would take the reference solver an hour.
    pub fn share(self, context: &Context) -> f64 {
        if (self, context.solver) == (Self::Real, Solver::Reference) { REFERENCE_SHARE } else { 1.0 }
    }

    /// A mean of such a check. If that is cut short, its noise counts against the limit, as that of a single run does.
    pub fn judged(self, context: &Context, mean: Estimate) -> Estimate {
        if self.share(context) < 1.0 { mean.value.into() } else { mean }
    }

    /// One of two limits. The small one is widened as the noise is.
    pub fn limit(self, context: &Context, [small, real]: [f64; 2]) -> f64 {
        if self == Self::Small { context.widened(small) } else { real }
    }

    /// For a mean of replicas. The `allowance` is the known error of the theory.
    pub fn claim(self, context: &Context, allowance: f64, [resolution, limit]: [f64; 2]) -> Claim {
        if self == Self::Small { context.claim(allowance, resolution) } else { Claim::Within(limit) }
    }
}
