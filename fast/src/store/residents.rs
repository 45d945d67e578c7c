//! The particles of a chunk between steps: one array for each component, cell after cell, with no gaps.

use super::{Block, Record, buckets::COMPONENTS, fit_capacity};
use crate::{
    lanes::{LANES, load},
    prefetch::addresses,
};
use fearless_simd::{mask32x16, prelude::*};
use std::ops::Range;

#[derive(Default)]
pub struct Residents {
    /// Each is at least a vector longer than `len`, so that whole vectors can be read and written at the end.
    columns: [Vec<f32>; COMPONENTS],
    len: usize,
    counts: Vec<u32>,
    /// Where the cell that is being filled starts.
    cell_start: usize,
}

impl Residents {
    pub fn empty(cells: usize) -> Self {
        Self { columns: std::array::from_fn(|_| vec![0.0; LANES]), len: 0, counts: vec![0; cells], cell_start: 0 }
    }

    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    pub fn addresses(&self) -> impl Iterator<Item = Range<usize>> {
        self.columns.iter().map(|column| addresses(&column[..self.len]))
    }

    /// Forgets the particles, and gives back memory that they did not need.
    pub fn clear(&mut self) {
        if self.columns[0].len() > 2 * self.len + 256 {
            self.resize(self.len + LANES);
        }
        self.counts.clear();
        (self.len, self.cell_start) = (0, 0);
    }

    /// Makes room for `count` more particles.
    #[inline]
    pub fn reserve(&mut self, count: usize) {
        if self.len + count + LANES > self.columns[0].len() {
            self.resize(self.len + count + LANES);
        }
    }

    #[cold]
    fn resize(&mut self, length: usize) {
        for column in &mut self.columns {
            column.truncate(length);
            fit_capacity(column, length);
            column.resize(column.capacity(), 0.0);
        }
    }

    /// Appends the chosen lanes of a block to the current cell. There must be room for them.
    #[inline(always)]
    pub fn push_lanes<S: Simd>(&mut self, simd: S, block: &Block, chosen: mask32x16<S>) {
        let end = self.len;
        for (column, row) in self.columns.iter_mut().zip(block.rows()) {
            load(simd, row).compress(chosen).store_slice(&mut column[end..end + LANES]);
        }
        self.len = end + chosen.to_bitmask().count_ones() as usize;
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
            self.columns.iter_mut().zip(components).for_each(|(column, &value)| column[self.len] = value);
            self.len += 1;
        }
        self.close_cell();
    }

    /// Copies the sixteen particles from `start` on.
    #[inline(always)]
    pub fn copy_block(&self, start: usize, block: &mut Block) {
        for (column, row) in self.columns.iter().zip(block.rows_mut()) {
            row.copy_from_slice(&column[start..start + LANES]);
        }
    }
}
