//! One round of candidates: the acceptance test on their relative speeds, and the collisions of the accepted pairs.

use super::{
    candidates::{Candidate, Candidates},
    outcome::{CollisionOutcome, Molecules},
};
use crate::simd::{LANES, Row, Strip, difference, dot, load};
use fearless_simd::{f32x16, prelude::*};

/// The number of `f32` from a particle's x velocity to its rotational energy, both included.
const SPAN: usize = 3 * LANES + 1;

/// Sixteen accepted candidates.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Pairs {
    molecules: Molecules,
    candidates: [Candidate; LANES],
    /// The bound on g² of each pair's cell.
    bounds: Row,
}

/// The buffers of one round, which end in stale entries. The methods take the tile's blocks as one flat array,
/// `values`.
#[derive(Default)]
pub struct PairRound {
    /// For each candidate: its g² less its threshold.
    excesses: Vec<f32>,
    /// The numbers of the accepted candidates.
    accepted: Vec<u32>,
    pairs: Vec<Pairs>,
}

impl PairRound {
    /// Lists the candidates among `numbers` that pass the acceptance test, without branching on it. Returns their
    /// count.
    #[inline(always)]
    pub fn select<S: Simd>(&mut self, simd: S, candidates: &Candidates, numbers: &[u32], values: &[f32]) -> usize {
        self.excesses.resize(self.excesses.len().max(numbers.len() + LANES), 0.0);
        self.accepted.resize(self.excesses.len(), 0);
        let (drawn, accepted, mut count) = (&candidates.drawn[..], &mut self.accepted[..], 0);
        let thresholds = &candidates.thresholds[..drawn.len()];
        for (excess, &number) in self.excesses.iter_mut().zip(numbers) {
            let [a, b] = drawn[number as usize].slots;
            let (a, b) = (particle(values, a), particle(values, b));
            let g = [a[0] - b[0], a[LANES] - b[LANES], a[2 * LANES] - b[2 * LANES]];
            *excess = g[0] * g[0] + g[1] * g[1] + g[2] * g[2] - thresholds[number as usize];
        }
        for (excesses, start) in self.excesses.as_chunks().0.iter().zip((0..numbers.len()).step_by(LANES)) {
            let passes = load(simd, excesses).simd_gt(0.0) & f32x16::first_lanes(simd, numbers.len() - start);
            let places = f32x16::lane_numbers(simd) + start as u32;
            places.compress(passes).store_slice(&mut accepted[count..count + LANES]);
            count += passes.to_bitmask().count_ones() as usize;
        }
        accepted[..count].iter_mut().for_each(|place| *place = numbers[*place as usize]);
        count
    }

    /// Collides the `count` accepted pairs. Returns how many of them had a g² above their bound.
    #[inline(always)]
    pub fn scatter<S: Simd>(
        &mut self,
        simd: S,
        outcome: &CollisionOutcome,
        candidates: &Candidates,
        count: usize,
        values: &mut [f32],
    ) -> u64 {
        self.pairs.resize(self.pairs.len().max(count.div_ceil(LANES)), Pairs::default());
        let (groups, drawn) = (self.accepted[..count].chunks(LANES), &candidates.drawn[..]);
        let (bounds, mut above_bound) = (&candidates.bounds[..drawn.len()], 0);
        for (pairs, numbers) in self.pairs.iter_mut().zip(groups.clone()) {
            for lane in 0..numbers.len().min(LANES) {
                pairs.candidates[lane] = drawn[numbers[lane] as usize];
                pairs.bounds[lane] = bounds[numbers[lane] as usize];
                for (molecule, slot) in pairs.molecules.iter_mut().zip(pairs.candidates[lane].slots) {
                    let from = particle(values, slot);
                    (0..4).for_each(|row| molecule[row][lane] = from[row * LANES]);
                }
            }
        }
        for (pairs, numbers) in self.pairs.iter_mut().zip(groups.clone()) {
            let [a, b] = &pairs.molecules;
            let g = difference(
                [load(simd, &a[0]), load(simd, &a[1]), load(simd, &a[2])],
                [load(simd, &b[0]), load(simd, &b[1]), load(simd, &b[2])],
            );
            let is_above = dot(g, g).simd_gt(load(simd, &pairs.bounds)) & f32x16::first_lanes(simd, numbers.len());
            above_bound += u64::from(is_above.to_bitmask().count_ones());
            outcome.apply(simd, &mut pairs.molecules, Candidate::streams(simd, &pairs.candidates));
        }
        for (pairs, numbers) in self.pairs.iter().zip(groups) {
            for lane in 0..numbers.len().min(LANES) {
                for (molecule, slot) in pairs.molecules.iter().zip(pairs.candidates[lane].slots) {
                    let to = &mut values[slot as usize..slot as usize + SPAN];
                    (0..4).for_each(|row| to[row * LANES] = molecule[row][lane]);
                }
            }
        }
        above_bound
    }
}

#[inline(always)]
fn particle(values: &[f32], slot: u32) -> &[f32] {
    &values[slot as usize..slot as usize + SPAN]
}
