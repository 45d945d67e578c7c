//! Particles in one column for each component, cell after cell, with no gaps.

use super::{Block, Record, buckets::COMPONENTS};
use crate::{
    lanes::{LANES, load},
    prefetch::addresses,
};
use fearless_simd::{mask32x16, prelude::*};
use std::ops::Range;

#[derive(Default)]
pub struct Residents {
    /// The columns, `stride` apart. Each is at least a vector longer than `len`, so that whole vectors can be read and
    /// written at its end. They share one allocation, so that what they give back is large enough to be of use.
    values: Vec<f32>,
    stride: usize,
    len: usize,
    counts: Vec<u32>,
    /// Where the cell that is being filled starts.
    cell_start: usize,
}

impl Residents {
    pub fn empty(cells: usize) -> Self {
        Self { counts: vec![0; cells], ..Self::default() }
    }

    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    pub fn addresses(&self) -> impl Iterator<Item = Range<usize>> {
        (0..COMPONENTS).map(|column| addresses(&self.values[column * self.stride..][..self.len]))
    }

    pub fn clear(&mut self) {
        self.counts.clear();
        (self.len, self.cell_start) = (0, 0);
    }

    /// Makes room for `count` more particles.
    #[inline]
    pub fn reserve(&mut self, count: usize) {
        if self.len + count + LANES > self.stride {
            self.set_stride(with_margin(self.len + count));
        }
    }

    /// Gives back the memory that the particles are far from needing.
    pub fn trim(&mut self) {
        if self.stride > with_margin(with_margin(with_margin(self.len))) {
            self.set_stride(with_margin(self.len));
        }
    }

    #[cold]
    fn set_stride(&mut self, stride: usize) {
        let (old, len) = (std::mem::replace(&mut self.stride, stride), self.len);
        self.values.reserve_exact((COMPONENTS * stride).saturating_sub(self.values.len()));
        self.values.resize(COMPONENTS * stride.max(old), 0.0);
        for turn in 1..COMPONENTS {
            let column = if stride < old { turn } else { COMPONENTS - turn };
            self.values.copy_within(column * old..column * old + len, column * stride);
        }
        self.values.truncate(COMPONENTS * stride);
        self.values.shrink_to_fit();
    }

    /// Appends the chosen lanes of a block to the current cell. There must be room for them.
    #[inline(always)]
    pub fn push_lanes<S: Simd>(&mut self, simd: S, block: &Block, chosen: mask32x16<S>) {
        let (values, stride) = (&mut self.values[self.len..], self.stride);
        for (column, row) in block.rows().iter().enumerate() {
            load(simd, row).compress(chosen).store_slice(&mut values[column * stride..][..LANES]);
        }
        self.len += chosen.to_bitmask().count_ones() as usize;
    }

    /// Ends the current cell and starts the next.
    #[inline]
    pub fn close_cell(&mut self) {
        self.counts.push((self.len - self.cell_start) as u32);
        self.cell_start = self.len;
    }

    /// Appends a whole cell.
    pub fn push_cell(&mut self, records: &[Record]) {
        self.reserve(records.len());
        for record in records {
            let components = record.position.iter().chain(&record.velocity).chain([&record.rotation]);
            components.enumerate().for_each(|(column, &value)| self.values[column * self.stride + self.len] = value);
            self.len += 1;
        }
        self.close_cell();
    }

    /// Copies the sixteen particles from `start` on.
    #[inline(always)]
    pub fn copy_block(&self, start: usize, block: &mut Block) {
        let values = &self.values[start..];
        for (column, row) in block.rows_mut().iter_mut().enumerate() {
            row.copy_from_slice(&values[column * self.stride..][..LANES]);
        }
    }
}

/// Room for a number of particles that scatters about `count`, and a vector.
fn with_margin(count: usize) -> usize {
    count + 2 * count.isqrt() + LANES
}
