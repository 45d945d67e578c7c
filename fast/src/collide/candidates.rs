//! Drawing candidate pairs.

use crate::{
    lanes::{LANE_NUMBERS, LANES, math::pow, random::LaneStreams},
    store::velocity_slot,
};
use fearless_simd::{f32x16, prelude::*, u32x16};

/// What the candidates of one cell have in common.
pub struct Batch {
    pub key: u64,
    pub first_particle: u32,
    pub particles: u32,
    /// The g² of (σg)_max.
    pub bound: f32,
}

/// Candidates as columns. `push` fills them with their batch's values, which `draw` replaces by the candidate's own.
#[derive(Default)]
pub struct Candidates {
    len: usize,
    /// The batch's key, then the state of the candidate's stream.
    streams: [Vec<u32>; 2],
    /// The batch's first particle and particle count, then the two particles.
    particles: [Vec<u32>; 2],
    /// The candidate's number in its batch, then the two particles' velocity slots.
    slots: [Vec<u32>; 2],
    /// The batch's bound, then the g² above which the pair collides.
    thresholds: Vec<f32>,
}

impl Candidates {
    #[inline(always)]
    pub fn push(&mut self, batch: &Batch, count: usize) {
        if self.len + count + LANES > self.thresholds.len() {
            self.grow(2 * (self.len + count + LANES));
        }
        for start in (0..count).step_by(LANES) {
            let lanes = self.len + start..self.len + start + LANES;
            self.streams[0][lanes.clone()].fill(batch.key as u32);
            self.streams[1][lanes.clone()].fill((batch.key >> 32) as u32);
            self.particles[0][lanes.clone()].fill(batch.first_particle);
            self.particles[1][lanes.clone()].fill(batch.particles);
            self.slots[0][lanes.clone()].copy_from_slice(&LANE_NUMBERS.map(|lane| start as u32 + lane));
            self.thresholds[lanes].fill(batch.bound);
        }
        self.len += count;
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        let columns = self.streams.iter_mut().chain(&mut self.particles).chain(&mut self.slots);
        columns.for_each(|column| column.resize(length, 0));
        self.thresholds.resize(length, 0.0);
    }

    /// Draws each candidate's two particles and its threshold: (g²/bound)^speed_exponent > R. Returns their number,
    /// and starts a new list.
    #[inline(always)]
    pub fn draw<S: Simd>(&mut self, simd: S, speed_exponent: f32) -> usize {
        for start in (0..self.len).step_by(LANES) {
            let lanes = start..start + LANES;
            let key = [
                u32x16::from_slice(simd, &self.streams[0][lanes.clone()]),
                u32x16::from_slice(simd, &self.streams[1][lanes.clone()]),
            ];
            let mut streams = LaneStreams::new(key, u32x16::from_slice(simd, &self.slots[0][lanes.clone()]));
            let first = u32x16::from_slice(simd, &self.particles[0][lanes.clone()]);
            let count = u32x16::from_slice(simd, &self.particles[1][lanes.clone()]);
            let i = streams.below(count);
            let j = streams.below(count - 1);
            let pair = [first + i, first + j.simd_ge(i).select(j + 1, j)];
            let bound = f32x16::from_slice(simd, &self.thresholds[lanes.clone()]);
            let threshold = bound * pow(streams.uniform(), speed_exponent.recip()).max(1e-20);
            threshold.store_slice(&mut self.thresholds[lanes.clone()]);
            for (side, particle) in pair.into_iter().enumerate() {
                particle.store_slice(&mut self.particles[side][lanes.clone()]);
                velocity_slot(particle).store_slice(&mut self.slots[side][lanes.clone()]);
                streams.state[side].store_slice(&mut self.streams[side][lanes.clone()]);
            }
        }
        std::mem::take(&mut self.len)
    }

    #[inline(always)]
    pub fn is_fast_enough(&self, number: u32, values: &[f32]) -> bool {
        let [a, b] = self.slots(number);
        let (a, b) = (particle(values, a), particle(values, b));
        let g = [a[0] - b[0], a[LANES] - b[LANES], a[2 * LANES] - b[2 * LANES]];
        g[0] * g[0] + g[1] * g[1] + g[2] * g[2] > self.thresholds[number as usize]
    }

    #[inline(always)]
    pub fn particles(&self) -> impl Iterator<Item = [usize; 2]> {
        self.particles[0].iter().zip(&self.particles[1]).map(|(&i, &j)| [i as usize, j as usize])
    }

    #[inline(always)]
    pub fn slots(&self, number: u32) -> [usize; 2] {
        [self.slots[0][number as usize] as usize, self.slots[1][number as usize] as usize]
    }

    #[inline(always)]
    pub fn stream(&self, number: u32) -> [u32; 2] {
        [self.streams[0][number as usize], self.streams[1][number as usize]]
    }
}

/// The values from a particle's velocity slot to its rotational energy.
#[inline(always)]
pub fn particle(values: &[f32], slot: usize) -> &[f32] {
    &values[slot..slot + 3 * LANES + 1]
}
