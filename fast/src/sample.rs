//! Sums over a cell's particles.

use crate::{
    average::{Average, Sums},
    lanes::{LANES, Row, Vectors, difference, dot, first_lanes, load, load3, splat, splat3, sum_each},
    prefetch::Lookahead,
    store::{Block, widen},
};
use fearless_simd::{f32x16, mask32x16, prelude::*};
use serde::{Deserialize, Serialize};

/// One look at a cell, about the velocity c = v − shift.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Snapshot {
    /// Σ of c (3), c_x², c_y², c_z², c_x c_y, c_x c_z, c_y c_z, c c² (3), I and c I (3).
    pub sums: Row,
    /// The largest c².
    pub fastest_squared: f32,
}

/// A snapshot in the making.
pub struct Sampler<S: Simd> {
    shift: Vectors<S>,
    sums: [f32x16<S>; LANES],
    fastest_squared: f32x16<S>,
}

impl<S: Simd> Sampler<S> {
    #[inline(always)]
    pub fn new(simd: S, shift: [f32; 3]) -> Self {
        Self { shift: splat3(simd, shift), sums: [splat(simd, 0.0); LANES], fastest_squared: splat(simd, 0.0) }
    }

    /// Adds the lanes of a block that are `present`.
    #[inline(always)]
    pub fn add(&mut self, simd: S, block: &Block, present: mask32x16<S>) {
        let (zero, sums) = (splat(simd, 0.0), &mut self.sums);
        let c = difference(load3(simd, &block.velocity), self.shift);
        let c = [present.select(c[0], zero), present.select(c[1], zero), present.select(c[2], zero)];
        let rotation = present.select(load(simd, &block.rotation), zero);
        let speed_squared = dot(c, c);
        for (axis, (i, j)) in [(0, 1), (0, 2), (1, 2)].into_iter().enumerate() {
            sums[axis] += c[axis];
            sums[3 + axis] = c[axis].mul_add(c[axis], sums[3 + axis]);
            sums[6 + axis] = c[i].mul_add(c[j], sums[6 + axis]);
            sums[9 + axis] = c[axis].mul_add(speed_squared, sums[9 + axis]);
            sums[13 + axis] = c[axis].mul_add(rotation, sums[13 + axis]);
        }
        sums[12] += rotation;
        self.fastest_squared = self.fastest_squared.max(speed_squared);
    }

    #[inline(always)]
    pub fn finish(self) -> Snapshot {
        Snapshot { sums: sum_each(self.sums).to_array(), fastest_squared: self.fastest_squared.reduce_max() }
    }
}

impl Snapshot {
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, blocks: &[Block], count: usize, shift: [f32; 3], lookahead: &mut Lookahead) -> Self {
        let mut sampler = Sampler::new(simd, shift);
        for (k, block) in blocks.iter().enumerate() {
            sampler.add(simd, block, first_lanes(simd, count - k * LANES));
            lookahead.advance(1);
        }
        sampler.finish()
    }

    /// ΣI
    #[inline(always)]
    pub fn rotation(&self) -> f32 {
        self.sums[12]
    }

    /// Σ|v − ⟨v⟩|²
    #[inline(always)]
    pub fn spread(&self, count: usize) -> f64 {
        let [x, y, z, xx, yy, zz, ..] = self.sums;
        f64::from(xx + yy + zz) - f64::from(x * x + y * y + z * z) / count.max(1) as f64
    }
}

/// A cell's snapshots since the window was last closed. Single precision is enough for so few, about a nearby velocity.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Window {
    sums: Row,
    count: u64,
    pub shift: [f32; 3],
}

impl Window {
    /// An empty one.
    pub fn about(shift: [f32; 3]) -> Self {
        Self { shift, ..Self::default() }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, snapshot: &Snapshot, count: usize) {
        let sums: f32x16<S> = load(simd, &self.sums) + load(simd, &snapshot.sums);
        self.sums = sums.to_array();
        self.count += count as u64;
    }

    /// The mean of `steps` steps, of which there were two snapshots each. One particle is this `density` of gas.
    /// The next window is about this one's mean velocity.
    pub fn close(&mut self, steps: u64, density: f64) -> Average {
        let (count, per_step) = (self.count as f64, 0.5 / steps as f64);
        let sums = Sums::new(count, &self.sums).scaled(density * per_step).boosted(&widen(self.shift));
        let average = Average::new(&sums, count * per_step, steps as f64);
        *self = Self::about(if self.count > 0 { average.velocity } else { self.shift });
        average
    }
}
