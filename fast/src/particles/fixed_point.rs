//! Fixed-point numbers. Their sums are exact, so they come out the same in any order and on any number of threads.

use rarefy_model::Model;

/// Converts values of a given magnitude to integers, with the resolution of single precision.
#[derive(Clone, Copy, Debug)]
pub struct FixedPoint {
    steps_per_unit: f64,
}

impl FixedPoint {
    pub const FOR_COUNTS: Self = Self::for_size(1.0);

    pub fn for_speeds(model: &Model) -> Self {
        Self::for_size(largest_speed(model))
    }

    pub fn for_energies(model: &Model) -> Self {
        Self::for_size(largest_speed(model).powi(2))
    }

    const fn for_size(size: f64) -> Self {
        Self { steps_per_unit: (1 << 24) as f64 / size }
    }

    #[inline]
    pub fn encode(self, value: f64) -> i64 {
        (value * self.steps_per_unit + 0.5_f64.copysign(value)) as i64
    }

    /// A faster [`Self::encode`] for what one particle carries: values up to 10⁸ times the magnitude. Adding 1.5 × 2⁵²
    /// leaves the nearest integer in the low bits.
    #[inline]
    pub fn encode_small(self, value: f64) -> i64 {
        const SHIFT: f64 = (3_u64 << 51) as f64;
        (value * self.steps_per_unit + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits()) as i64
    }

    /// The step below or above the value, by a `uniform` variate, with the value as its mean.
    pub fn encode_at_random(self, value: f64, uniform: f64) -> i64 {
        (value * self.steps_per_unit + uniform).floor() as i64
    }

    pub fn decode(self, steps: i128) -> f64 {
        steps as f64 / self.steps_per_unit
    }
}

/// The largest flow speed plus thermal speed that the case names.
fn largest_speed(model: &Model) -> f64 {
    model.sources().map(|source| source.velocity.norm() + source.t_tra.max(source.t_rot).sqrt()).fold(0.0, f64::max)
}
