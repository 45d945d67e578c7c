//! The random decisions of one collision.

use rand::{RngExt, SeedableRng};
use rarefy_model::random::Stream;

/// The spacing of the uniform variates that are drawn in lanes.
pub const LANE_RESOLUTION: f32 = 1.0 / (1 << 23) as f32;

/// One uniform variate makes all decisions up to the first that comes true. So none does if it exceeds the sum of their
/// chances, and such a collision need not be looked at.
pub struct Dice {
    undecided: Option<f64>,
    pub stream: Stream,
}

impl Dice {
    pub fn new(uniform: f32, seed: u64) -> Self {
        let mut stream = Stream::seed_from_u64(seed);
        let finer = (stream.random::<f64>() - 0.5) * f64::from(LANE_RESOLUTION);
        Self { undecided: Some(f64::from(uniform) + finer), stream }
    }

    /// True with this `chance`.
    #[inline]
    pub fn hits(&mut self, chance: f64) -> bool {
        let Some(uniform) = self.undecided else { return self.stream.random::<f64>() < chance };
        self.undecided = (uniform >= chance).then(|| (uniform - chance) / (1.0 - chance));
        uniform < chance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decisions_are_independent_and_a_high_variate_makes_none() {
        let (count, mut found) = (200_000, [0.0_f64; 4]);
        for k in 0..count {
            let uniform = (k as f32 + 0.5) / count as f32;
            let mut dice = Dice::new(uniform, k);
            let hits = [dice.hits(0.2), dice.hits(0.3)];
            assert!(uniform < 0.5 || hits == [false; 2]);
            found[2 * usize::from(hits[0]) + usize::from(hits[1])] += 1.0 / count as f64;
        }
        assert!(found.iter().zip([0.56, 0.24, 0.14, 0.06]).all(|(found, share)| (found - share).abs() < 0.002));
    }
}
