//! Particles in blocks of sixteen, cell after cell, with no gaps.
//!
//! The blocks are in pages. A step writes into the pages that it has just read, while those are still in the cache.

use super::{Block, Record, packer::Packer};
use crate::{lanes::LANES, prefetch::addresses};
use bytemuck::Zeroable;
use fearless_simd::Simd;
use std::ops::Range;

const PAGE_BLOCKS: usize = 16;
const PAGE_PLACES: usize = PAGE_BLOCKS * LANES;
/// The empty pages that a thread keeps from one chunk to the next.
const SPARE_PAGES: usize = 8;
/// Those of about two tiles.
const FIRST_PAGES: usize = 12;

/// The place of the first particle. Whole vectors are read and written at both ends, so there is a block before it and
/// there are two after the last.
pub const FIRST_PLACE: usize = LANES;
const END_MARGIN: usize = 2 * LANES;

pub type Page = Box<[Block; PAGE_BLOCKS]>;

pub struct Residents {
    pages: Vec<Page>,
    /// The pages before those, which have been passed on.
    spent_pages: usize,
    counts: Vec<u32>,
    /// The place after the last particle.
    end: usize,
}

impl Default for Residents {
    fn default() -> Self {
        Self { pages: Vec::new(), spent_pages: 0, counts: Vec::new(), end: FIRST_PLACE }
    }
}

impl Residents {
    pub fn empty(cells: usize) -> Self {
        Self { counts: vec![0; cells], ..Self::default() }
    }

    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// Of the first pages, which are read before there is time to prefetch them, and of the rest.
    pub fn addresses(&self) -> [impl Iterator<Item = Range<usize>>; 2] {
        let (first, rest) = self.pages.split_at(FIRST_PAGES.min(self.pages.len()));
        [first, rest].map(|pages| pages.iter().map(|page| addresses(&page[..])))
    }

    /// Keeps the pages.
    pub fn clear(&mut self) {
        self.counts.clear();
        (self.spent_pages, self.end) = (0, FIRST_PLACE);
    }

    #[inline(always)]
    pub fn block(&self, number: usize) -> &Block {
        &self.pages[number / PAGE_BLOCKS - self.spent_pages][number % PAGE_BLOCKS]
    }

    /// Gives `heir` the pages that are not needed to read on from `place`.
    pub fn pass_on(&mut self, place: usize, heir: &mut Self) {
        let spent = (place - FIRST_PLACE) / PAGE_PLACES;
        heir.pages.extend(self.pages.drain(..spent - self.spent_pages));
        self.spent_pages = spent;
    }

    /// Gives the pages that it does not need to `spare`, which is emptied.
    pub fn trim(&mut self, spare: &mut Self) {
        let needed = (self.end + END_MARGIN).div_ceil(PAGE_PLACES).min(self.pages.len());
        spare.clear();
        spare.pages.extend(self.pages.drain(needed..));
        spare.pages.truncate(SPARE_PAGES);
    }

    /// Makes room for `count` more particles.
    fn reserve(&mut self, count: usize) {
        let needed = (self.end + count + END_MARGIN).div_ceil(PAGE_PLACES);
        self.pages.resize_with(needed.max(self.pages.len()), || Box::new(Zeroable::zeroed()));
    }

    /// Appends cells of these `counts`, whose particles the packer must then be given.
    #[inline(always)]
    pub fn append<S: Simd>(&mut self, simd: S, counts: impl Iterator<Item = usize> + Clone) -> Packer<'_, S> {
        let (start, count) = (self.end, counts.clone().sum());
        self.reserve(count);
        self.counts.extend(counts.map(|count| count as u32));
        self.end += count;
        Packer::new(simd, &mut self.pages, start)
    }

    /// Appends a whole cell.
    pub fn push_cell(&mut self, records: &[Record]) {
        self.reserve(records.len());
        for (record, place) in records.iter().zip(self.end..) {
            block_at(&mut self.pages, place).set(place % LANES, record);
        }
        self.counts.push(records.len() as u32);
        self.end += records.len();
    }
}

/// The block that holds a place.
#[inline(always)]
pub fn block_at(pages: &mut [Page], place: usize) -> &mut Block {
    &mut pages[place / PAGE_PLACES][place % PAGE_PLACES / LANES]
}
