//! A check that both suites have: small in `quick`, and at its promised limit in `full`.

use crate::{Claim, Context};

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

    /// One of two limits. The small one is widened as the noise is.
    pub fn limit(self, context: &Context, [small, real]: [f64; 2]) -> f64 {
        if self == Self::Small { context.widened(small) } else { real }
    }

    /// For a mean of replicas. The `allowance` is the known error of the theory.
    pub fn claim(self, context: &Context, allowance: f64, [resolution, limit]: [f64; 2]) -> Claim {
        if self == Self::Small { context.claim(allowance, resolution) } else { Claim::Within(limit) }
    }
}
