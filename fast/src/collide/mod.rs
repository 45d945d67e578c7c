//! No-time-counter collisions, sixteen at a time.
//!
//! Candidates are drawn with replacement and take effect in their order, as in a serial code: pairs drawn without
//! replacement would bias the viscosity by Δt/2τ. They are arranged in rounds in which no two share a particle. Each
//! candidate has its own random stream, so the outcome does not depend on which cells are handled together.

mod candidates;
mod encounters;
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
use candidates::{Batch, Candidates};
use encounters::Encounters;
use fearless_simd::Simd;
use rarefy_problem::{Problem, Scale};
use rounds::Rounds;
use scatter::Scattering;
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
    encounters: Encounters,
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
        let [firsts, seconds] = &self.candidates.particles;
        self.rounds.arrange(&firsts[..count], &seconds[..count], blocks.len() * LANES);
        let (values, mut collisions) = (bytemuck::cast_slice_mut(blocks), 0);
        while let Some(numbers) = self.rounds.next(simd) {
            let accepted = self.encounters.screen(simd, &self.candidates, numbers, values);
            self.encounters.scatter(simd, &model.scattering, &self.candidates, accepted, values);
            collisions += accepted as u64;
        }
        collisions
    }
}
