//! Particles laid out for SIMD: each cell has whole blocks of sixteen, with one row for each component.

use crate::{
    particles::layout::{Block, Layout, Record},
    simd::LANES,
};
use bytemuck::Zeroable;
use std::ops::Range;

/// The particles of one cell.
#[derive(Clone, Copy, Debug)]
pub struct Bucket {
    pub cell: usize,
    pub first_block: usize,
    pub count: usize,
}

impl Bucket {
    #[inline(always)]
    pub fn blocks(&self) -> Range<usize> {
        self.first_block..self.first_block + self.count.div_ceil(LANES)
    }
}

#[derive(Clone, Default)]
pub struct Buckets<L: Layout> {
    pub blocks: Vec<Block<L>>,
    pub cells: Vec<Bucket>,
}

impl<L: Layout> Buckets<L> {
    /// The number of blocks that the cells fill. Any later blocks are stale.
    #[inline(always)]
    pub fn used_blocks(&self) -> usize {
        self.cells.last().map_or(0, |last| last.blocks().end)
    }

    /// Adds a bucket, and returns its blocks to be filled.
    #[inline(always)]
    pub fn push(&mut self, bucket: Bucket) -> &mut [Block<L>] {
        if self.blocks.len() < bucket.blocks().end {
            self.blocks.resize(bucket.blocks().end, Block::zeroed());
        }
        self.cells.push(bucket);
        &mut self.blocks[bucket.blocks()]
    }

    /// Adds a copy of the particle at a `place` of the `index`th cell, and returns the copy's place.
    pub fn duplicate(&mut self, index: usize, place: usize) -> usize {
        let bucket = self.cells[index];
        if bucket.count.is_multiple_of(LANES) {
            self.blocks.truncate(self.used_blocks());
            self.blocks.insert(bucket.blocks().end, Block::zeroed());
            self.cells[index + 1..].iter_mut().for_each(|later| later.first_block += 1);
        }
        self.cells[index].count += 1;
        self.copy(&bucket, place, bucket.count);
        bucket.count
    }

    /// Puts the last particle of the `index`th cell in the `place` of another.
    pub fn remove(&mut self, index: usize, place: usize) {
        self.cells[index].count -= 1;
        let bucket = self.cells[index];
        self.copy(&bucket, bucket.count, place);
        if bucket.count.is_multiple_of(LANES) {
            self.blocks.remove(bucket.blocks().end);
            self.cells[index + 1..].iter_mut().for_each(|later| later.first_block -= 1);
        }
    }

    fn copy(&mut self, bucket: &Bucket, from: usize, to: usize) {
        let record = self.blocks[bucket.first_block + from / LANES].get(from % LANES, bucket.cell);
        self.blocks[bucket.first_block + to / LANES].set(to % LANES, &record);
    }

    pub fn records(&self, bucket: &Bucket) -> impl Iterator<Item = Record<L>> {
        (0..bucket.count).map(move |k| self.blocks[bucket.first_block + k / LANES].get(k % LANES, bucket.cell))
    }
}
