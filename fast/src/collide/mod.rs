//! No-time-counter collisions, sixteen at a time.
//!
//! Candidates are drawn with replacement and take effect in their order, as in a serial code: pairs drawn without
//! replacement would bias the viscosity by Δt/2τ. They are arranged in rounds in which no two share a particle. Each
//! candidate has its own random stream, so the outcome does not depend on which cells are handled together.

mod candidates;
mod rounds;
mod scatter;

use crate::{
    gas::Coefficients,
    lanes::LANES,
    maxwellian::uniform_of_key,
    prefetch::addresses,
    sample::Snapshot,
    store::{Block, Bucket},
};
use candidates::{Batch, Candidates, particle};
use fearless_simd::Simd;
use rarefy_problem::{Problem, Scale};
use rounds::Rounds;
use scatter::{Pairs, Scattering};
use std::ops::Range;

/// A bound is rounded up to four bits of mantissa, so that a table has its power.
const BOUND_SHIFT: u32 = 19;

/// The constants of the collision step.
pub struct Model {
    /// N_eff C Δt / 2V for each cell.
    pair_rates: Vec<f32>,
    /// 1 − ω: σg ∝ (g²)^this.
    speed_exponent: f32,
    /// That power of each bound on g², by its leading bits.
    bound_powers: Vec<f32>,
    scattering: Scattering,
}

impl Model {
    pub fn new(problem: &Problem, scales: &[Scale]) -> Self {
        let gas = Coefficients::new(&problem.gas);
        let rate = |scale: &Scale| 0.5 * scale.mass * gas.cross_section * scale.step;
        Self {
            pair_rates: problem
                .mesh
                .cells
                .iter()
                .zip(scales)
                .map(|(cell, scale)| (rate(scale) / cell.volume) as f32)
                .collect(),
            speed_exponent: (1.0 - gas.omega) as f32,
            bound_powers: (0..f32::INFINITY.to_bits() >> BOUND_SHIFT)
                .map(|bits| f32::from_bits(bits << BOUND_SHIFT).powf((1.0 - gas.omega) as f32))
                .collect(),
            scattering: Scattering::new(&problem.gas, &gas),
        }
    }

    pub fn addresses(&self, cells: Range<usize>) -> Range<usize> {
        addresses(&self.pair_rates[cells])
    }
}

/// The collisions of a few neighbouring cells.
#[derive(Default)]
pub struct Collider {
    candidates: Candidates,
    rounds: Rounds,
    /// For each candidate of a round: its pair passes the test of speed.
    fast_enough: Vec<bool>,
    accepted: Vec<u32>,
    pairs: Vec<Pairs>,
}

impl Collider {
    /// Adds a cell's ½N(N−1) N_eff (σg)_max Δt/V candidates, rounded at random by the cell's `key`.
    #[inline(always)]
    pub fn enlist(&mut self, model: &Model, bucket: &Bucket, snapshot: &Snapshot, key: u64) {
        if bucket.count < 2 {
            return;
        }
        let count = bucket.count as f32;
        // No pair is faster than 2 c_max. The rest is room for rotational energy released within the step.
        let least_bound = 4.0 * snapshot.fastest_squared + 8.0 * snapshot.rotation() / count;
        let bits = least_bound.to_bits().div_ceil(1 << BOUND_SHIFT);
        let (bound, power) =
            (f32::from_bits(bits << BOUND_SHIFT), model.bound_powers.get(bits as usize).unwrap_or(&0.0));
        let expected = model.pair_rates[bucket.cell] * count * (count - 1.0) * power;
        let batch =
            Batch { key, first_particle: (bucket.first_block * LANES) as u32, particles: bucket.count as u32, bound };
        self.candidates.push(&batch, (f64::from(expected) + uniform_of_key(key)) as usize);
    }

    /// Tries all the enlisted candidates, and returns the number of collisions.
    #[inline(always)]
    pub fn collide<S: Simd>(&mut self, simd: S, model: &Model, blocks: &mut [Block]) -> u64 {
        let count = self.candidates.draw(simd, model.speed_exponent);
        let rounds = self.rounds.arrange(&self.candidates, count, blocks.len() * LANES);
        let values: &mut [f32] = bytemuck::cast_slice_mut(blocks);
        let mut collisions = 0;
        for round in 0..rounds {
            self.screen(simd, round, values);
            self.scatter(simd, &model.scattering, values);
            collisions += self.accepted.len() as u64;
        }
        collisions
    }

    /// Lists the accepted candidates of a round, without a branch on which they are.
    #[inline(always)]
    fn screen<S: Simd>(&mut self, simd: S, round: u32, values: &[f32]) {
        let numbers = self.rounds.get(simd, round);
        self.fast_enough.resize(self.fast_enough.len().max(numbers.len()), false);
        for (fast_enough, &number) in self.fast_enough.iter_mut().zip(numbers) {
            *fast_enough = self.candidates.is_fast_enough(number, values);
        }
        self.accepted.resize(numbers.len(), 0);
        let mut count = 0;
        for (&fast_enough, &number) in self.fast_enough.iter().zip(numbers) {
            self.accepted[count] = number;
            count += usize::from(fast_enough);
        }
        self.accepted.truncate(count);
    }

    /// Collides the accepted pairs.
    #[inline(always)]
    fn scatter<S: Simd>(&mut self, simd: S, scattering: &Scattering, values: &mut [f32]) {
        let groups = self.accepted.len().div_ceil(LANES);
        self.pairs.resize(self.pairs.len().max(groups), Pairs::default());
        for (pairs, numbers) in self.pairs.iter_mut().zip(self.accepted.chunks(LANES)) {
            for (lane, &number) in numbers.iter().enumerate().take(LANES) {
                let slots = self.candidates.slots(number);
                let seed = self.candidates.stream(number);
                for side in 0..2 {
                    let from = particle(values, slots[side]);
                    (0..4).for_each(|row| pairs.molecules[side][row][lane] = from[row * LANES]);
                    pairs.streams[side][lane] = seed[side];
                    pairs.slots[side][lane] = slots[side] as u32;
                }
            }
        }
        for pairs in &mut self.pairs[..groups] {
            scattering.apply(simd, pairs);
        }
        for (pairs, numbers) in self.pairs.iter().zip(self.accepted.chunks(LANES)) {
            for lane in 0..numbers.len().min(LANES) {
                for side in 0..2 {
                    let to = &mut values[pairs.slots[side][lane] as usize..][..=3 * LANES];
                    (0..4).for_each(|row| to[row * LANES] = pairs.molecules[side][row][lane]);
                }
            }
        }
    }
}
