//! One round of candidates: the acceptance test on their relative speeds, and the collisions of the accepted pairs.

use super::{
    candidates::{Candidate, Candidates},
    outcome::{CollisionOutcome, Molecules},
};
use crate::simd::{LANES, Row, Strip, difference, dot, load, with_strip};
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
        let drawn = &candidates.drawn[..];
        let thresholds = &candidates.thresholds[..drawn.len()];
        for (excess, &number) in self.excesses.iter_mut().zip(numbers) {
            let [a, b] = drawn[number as usize].slots;
            let (a, b) = (particle(values, a), particle(values, b));
            let g = [a[0] - b[0], a[LANES] - b[LANES], a[2 * LANES] - b[2 * LANES]];
            *excess = g[0] * g[0] + g[1] * g[1] + g[2] * g[2] - thresholds[number as usize];
        }
        with_strip!(S, V => list_positive::<S, V<S>>(simd, &self.excesses, numbers, &mut self.accepted))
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

/// Lists the `numbers` whose `excesses` are positive, and returns their count. The other two lists have room to spare.
#[inline(always)]
fn list_positive<S: Simd, V: Strip<S>>(simd: S, excesses: &[f32], numbers: &[u32], listed: &mut [u32]) -> usize {
    let mut count = 0;
    for first in (0..numbers.len()).step_by(V::LEN) {
        let is_positive = V::from_slice(simd, &excesses[first..first + V::LEN]).simd_gt(0.0);
        let bits = is_positive.to_bitmask() as u32 & ((1 << (numbers.len() - first).min(V::LEN)) - 1);
        (V::lanes_of(simd, bits) + first as u32).store_slice(&mut listed[count..count + V::LEN]);
        count += bits.count_ones() as usize;
    }
    listed[..count].iter_mut().for_each(|place| *place = numbers[*place as usize]);
    count
}

#[inline(always)]
fn particle(values: &[f32], slot: u32) -> &[f32] {
    &values[slot as usize..slot as usize + SPAN]
}
