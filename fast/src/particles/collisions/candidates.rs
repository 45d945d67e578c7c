//! Drawing candidate pairs.

use crate::{
    particles::layout::{Layout, velocity_slot},
    simd::{
        LANE_NUMBERS, LANES, Row, load,
        math::pow,
        random::LaneStreams,
        shuffle::{fours_to_rows, rows_to_fours},
    },
};
use bytemuck::{Pod, Zeroable};
use fearless_simd::{prelude::*, u32x16};

/// What the candidates of one cell have in common.
pub struct CellDraw {
    pub key: u64,
    pub first_particle: u32,
    pub particles: u32,
    /// The bound on g² that gives (σg)_max. In a real gas it is (σg)_max itself, and so for the thresholds.
    pub bound: f32,
}

/// A drawn candidate.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(16))]
pub struct Candidate {
    /// The [`velocity_slot`] of each of the two particles.
    pub slots: [u32; 2],
    /// The state of its random stream.
    pub stream: [u32; 2],
}

impl Candidate {
    /// The random streams of sixteen candidates.
    #[inline(always)]
    pub fn streams<S: Simd>(simd: S, candidates: &[Self; LANES]) -> LaneStreams<S> {
        let [.., low, high] = fours_to_rows(simd, bytemuck::cast_ref(candidates));
        LaneStreams { state: [low, high] }
    }
}

/// The candidates of a tile. Entries past `len` are stale.
#[derive(Default)]
pub struct Candidates {
    len: usize,
    /// For each candidate: its cell's random key, and its number within the cell.
    keys: [Vec<u32>; 2],
    numbers: Vec<u32>,
    /// The cell's first particle and particle count. After [`Self::draw`] they are the candidate's two particles.
    pub particles: [Vec<u32>; 2],
    /// The cell's bound on g².
    pub bounds: Vec<f32>,
    /// After [`Self::draw`], the g² above which the pair collides.
    pub thresholds: Vec<f32>,
    /// The uniform variate R of each acceptance test.
    uniforms: Vec<Row>,
    pub drawn: Vec<Candidate>,
}

impl Candidates {
    #[inline(always)]
    pub fn push(&mut self, cell: &CellDraw, count: usize) {
        if self.len + count + LANES > self.thresholds.len() {
            self.grow(2 * (self.len + count + LANES));
        }
        let shared = [cell.key as u32, (cell.key >> 32) as u32, cell.first_particle, cell.particles];
        for start in (0..count).step_by(LANES) {
            let lanes = self.len + start..self.len + start + LANES;
            for (column, value) in self.keys.iter_mut().chain(&mut self.particles).zip(shared) {
                column[lanes.clone()].fill(value);
            }
            self.numbers[lanes.clone()].copy_from_slice(&LANE_NUMBERS.map(|lane| start as u32 + lane));
            self.bounds[lanes].fill(cell.bound);
        }
        self.len += count;
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        let columns = self.keys.iter_mut().chain(&mut self.particles).chain([&mut self.numbers]);
        columns.for_each(|column| column.resize(length, 0));
        self.bounds.resize(length, 0.0);
        self.thresholds.resize(length, 0.0);
        self.drawn.resize(length, Candidate::default());
    }

    /// Draws each candidate's two particles, and the g² that it needs to pass the test (g²/bound)^speed_exponent > R.
    /// Returns the number of candidates, and starts a new list.
    #[inline(always)]
    pub fn draw<S: Simd, L: Layout>(&mut self, simd: S, speed_exponent: f32) -> usize {
        let (groups, [firsts, seconds]) = (self.len.div_ceil(LANES), &mut self.particles);
        let [lows, highs, numbers] =
            [&self.keys[0], &self.keys[1], &self.numbers].map(|column| &column.as_chunks().0[..groups]);
        let (firsts, seconds) = (&mut firsts.as_chunks_mut().0[..groups], &mut seconds.as_chunks_mut().0[..groups]);
        let drawn = &mut self.drawn.as_chunks_mut::<LANES>().0[..groups];
        self.uniforms.resize(self.uniforms.len().max(groups), [0.0; LANES]);
        let uniforms = &mut self.uniforms[..groups];
        for k in 0..groups {
            let key = [u32x16::load_array_ref(simd, &lows[k]), u32x16::load_array_ref(simd, &highs[k])];
            let mut streams = LaneStreams::new(key, u32x16::load_array_ref(simd, &numbers[k]));
            let (first, count) = (u32x16::load_array_ref(simd, &firsts[k]), u32x16::load_array_ref(simd, &seconds[k]));
            let (i, j) = (streams.below(count), streams.below(count - 1));
            let (i, j) = (first + i, first + j.simd_ge(i).select(j + 1, j));
            (firsts[k], seconds[k], uniforms[k]) = (i.to_array(), j.to_array(), streams.uniform().to_array());
            let [low, high] = streams.state;
            drawn[k] = bytemuck::cast(rows_to_fours([velocity_slot::<L, _>(i), velocity_slot::<L, _>(j), low, high]));
        }
        let thresholds = self.thresholds.as_chunks_mut().0.iter_mut();
        for ((threshold, bound), uniform) in thresholds.zip(self.bounds.as_chunks().0).zip(&*uniforms) {
            *threshold = (load(simd, bound) * pow(load(simd, uniform), speed_exponent.recip()).max(1e-20)).to_array();
        }
        std::mem::take(&mut self.len)
    }
}
