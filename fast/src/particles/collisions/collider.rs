//! The constants of the collisions, and the order of their stages.

use super::{
    candidates::{Candidates, CellDraw},
    outcome::CollisionOutcome,
    pairs::PairRound,
    rounds::Rounds,
};
use crate::{
    particles::{
        gas::Coefficients,
        layout::{Block, Layout},
        maxwellian::uniform_of_key,
        sampling::Snapshot,
        storage::Bucket,
    },
    simd::{LANES, prefetch::addresses},
};
use fearless_simd::Simd;
use rarefy_model::{LONGEST_COLLISION_TIME, Model, Scale};
use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering},
};

/// The bound on g² is rounded up to four bits of mantissa, so that its power can be looked up in a table.
const BOUND_SHIFT: u32 = 19;

/// The constants of the collision step.
pub struct CollisionModel {
    /// N_eff C Δt / 2V for each cell.
    pair_rates: Vec<f32>,
    /// The exponent 1 − ω in σg ∝ (g²)^(1−ω).
    speed_exponent: f32,
    /// (g²)^(1−ω) for each bound on g², indexed by the bound's leading bits.
    bound_powers: Vec<f32>,
    /// Δt/τ over N T_t^(1−ω) and a cell's pair rate. Zero in plain DSMC, whose collisions are not bounded.
    relaxation_factor: f32,
    outcome: CollisionOutcome,
    excesses: AtomicU64,
}

impl CollisionModel {
    pub fn new(model: &Model, scales: &[Scale]) -> Self {
        let gas = Coefficients::new(&model.gas);
        let rate = |scale: &Scale| 0.5 * scale.mass * gas.cross_section * scale.step;
        Self {
            pair_rates: model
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
            relaxation_factor: model.dig().map_or(0.0, |_| 2.0 / (gas.cross_section * gas.unit_viscosity)) as f32,
            outcome: CollisionOutcome::new(&model.gas, &gas),
            excesses: AtomicU64::new(0),
        }
    }

    pub fn set_scales(&mut self, model: &Model, scales: &[Scale]) {
        *self = Self { excesses: self.take_excesses().into(), ..Self::new(model, scales) };
    }

    /// The collisions since the last call whose σg was above (σg)_max. Pairs that fast collide too seldom.
    pub fn take_excesses(&mut self) -> u64 {
        std::mem::take(self.excesses.get_mut())
    }

    /// The share of the step for which a cell collides, min(1, 2τ/Δt). `relaxations` is Δt/τ at T_t = 1.
    #[inline(never)]
    fn colliding_share(&self, relaxations: f32, snapshot: &Snapshot, count: f32) -> f32 {
        let [x, y, z, xx, yy, zz, ..] = snapshot.sums;
        let t_tra = (xx + yy + zz - (x * x + y * y + z * z) / count).max(0.0) / (3.0 * (count - 1.0));
        (LONGEST_COLLISION_TIME as f32 / (relaxations * t_tra.powf(self.speed_exponent))).min(1.0)
    }

    pub fn addresses(&self, cells: Range<usize>) -> Range<usize> {
        addresses(&self.pair_rates[cells])
    }
}

/// Performs the collisions of one tile of cells.
#[derive(Default)]
pub struct Collider {
    candidates: Candidates,
    rounds: Rounds,
    pairs: PairRound,
}

impl Collider {
    /// Adds a cell's ½N(N−1) N_eff (σg)_max Δt/V candidates, rounded at random by the cell's `key`.
    #[inline(always)]
    pub fn add_candidates(&mut self, constants: &CollisionModel, bucket: &Bucket, snapshot: &Snapshot, key: u64) {
        if bucket.count < 2 {
            return;
        }
        let count = bucket.count as f32;
        // No relative speed exceeds 2 c_max until the first collision. The second term allows for rotational energy
        // released within the step. A true bound, four times the cell's whole energy, would cost many more candidates.
        let least_bound = 4.0 * snapshot.fastest_squared + 8.0 * snapshot.rotation() / count;
        let bits = least_bound.to_bits().div_ceil(1 << BOUND_SHIFT);
        let (bound, power) =
            (f32::from_bits(bits << BOUND_SHIFT), constants.bound_powers.get(bits as usize).unwrap_or(&0.0));
        let mut expected = constants.pair_rates[bucket.cell] * count * (count - 1.0) * power;
        // T_t is below the bound on g², so most cells are known to be within the limit without it.
        let relaxations = constants.relaxation_factor * constants.pair_rates[bucket.cell] * count;
        if relaxations * power > LONGEST_COLLISION_TIME as f32 {
            expected *= constants.colliding_share(relaxations, snapshot, count);
        }
        let cell = CellDraw {
            key,
            first_particle: (bucket.first_block * LANES) as u32,
            particles: bucket.count as u32,
            bound,
        };
        self.candidates.push(&cell, (f64::from(expected) + uniform_of_key(key)) as usize);
    }

    /// Tests all candidates that were added, and returns the number of collisions.
    #[inline(always)]
    pub fn collide<S: Simd, L: Layout>(&mut self, simd: S, constants: &CollisionModel, blocks: &mut [Block<L>]) -> u64 {
        let count = self.candidates.draw::<S, L>(simd, constants.speed_exponent);
        let [firsts, seconds] = &self.candidates.particles;
        self.rounds.arrange(&firsts[..count], &seconds[..count], blocks.len() * LANES);
        let (values, mut collisions, mut excesses) = (bytemuck::cast_slice_mut(blocks), 0, 0);
        while let Some(numbers) = self.rounds.next(simd) {
            let accepted = self.pairs.select(simd, &self.candidates, numbers, values);
            excesses += self.pairs.scatter(simd, &constants.outcome, &self.candidates, accepted, values);
            collisions += accepted as u64;
        }
        // With ω = 1, σg does not depend on g.
        if excesses > 0 && constants.speed_exponent > 0.0 {
            constants.excesses.fetch_add(excesses, Ordering::Relaxed);
        }
        collisions
    }
}
