//! A run of cells with its particles: the unit of parallel work.

use super::{
    Buckets, Movers, Record, Residents,
    layout::{Filling, Layout},
    origin::Immigrants,
    post::Post,
};
use crate::prefetch::addresses;
use std::ops::Range;

/// What a cell costs by itself, in particles.
pub const CELL_COST: f64 = 12.0;
/// The blocks handled together: 56 kB.
const TILE_BLOCKS: usize = 128;

#[derive(Default)]
pub struct Chunk {
    pub cells: Range<usize>,
    pub residents: Residents,
    /// Particles that changed cell within the chunk.
    pub local: Movers,
    pub immigrants: Immigrants,
    /// The time spent on it since that was last asked for.
    pub seconds: f64,
}

impl Chunk {
    pub fn new(cells: Range<usize>) -> Self {
        Self { residents: Residents::empty(cells.len()), cells, ..Self::default() }
    }

    pub fn arrivals<'a>(&'a self, number: usize, post: &'a Post) -> impl Iterator<Item = &'a [Record]> {
        post.arrivals(number, Some(&self.local)).map(|batch| batch.records).chain([&self.immigrants.records[..]])
    }

    /// Of its local movers and its counts.
    pub fn lists(&self) -> [Range<usize>; 2] {
        [addresses(&self.local.records), addresses(self.residents.counts())]
    }

    /// Starts a layout of its particles.
    pub fn begin(&self, number: usize, post: &Post, layout: &mut Layout) {
        let arrivals = self.immigrants.merge(post.arrivals(number, Some(&self.local)));
        layout.begin(self.cells.start, self.cells.len(), &arrivals);
    }

    /// All its particles.
    pub fn buckets(&self, number: usize, post: &Post) -> Buckets {
        let (mut layout, mut buckets) = (Layout::default(), Buckets::default());
        self.begin(number, post, &mut layout);
        layout.next(&self.residents, usize::MAX, &mut buckets, |cell| cell.fill_unseen());
        buckets
    }
}

/// The particles of a chunk that is being visited, which are handed out a tile of cells at a time.
#[derive(Default)]
pub struct Tiles {
    pub(super) layout: Layout,
    /// Between visits it holds the thread's spare pages.
    pub(super) residents: Residents,
    buckets: Buckets,
}

impl Tiles {
    /// In the whole chunk.
    pub fn particles(&self) -> usize {
        self.residents.particles() + self.layout.arrived()
    }

    /// The next cells, which `fill` must fill. The pages that they came from go to the chunk's `new` residents.
    #[inline(always)]
    pub fn next(&mut self, new: &mut Residents, fill: impl FnMut(Filling)) -> Option<&mut Buckets> {
        let is_found = self.layout.next(&self.residents, TILE_BLOCKS, &mut self.buckets, fill);
        self.residents.pass_on(self.layout.place, new);
        is_found.then_some(&mut self.buckets)
    }
}

/// Runs of cells whose movers fit in the second-level cache, and that are enough to keep every thread busy.
pub fn cut_into_chunks(expected: &[f64]) -> Vec<Range<usize>> {
    let total: f64 = expected.iter().map(|count| count + CELL_COST).sum();
    // Fewer particles change chunk between large ones, but the last chunk keeps the other threads waiting.
    let for_thread = total / rayon::current_num_threads() as f64;
    let target = (for_thread / 4.0).clamp(2048.0, 8192.0).max((for_thread / 64.0).min(32768.0));
    let (mut chunks, mut start, mut cost) = (Vec::new(), 0, 0.0);
    for (cell, count) in expected.iter().enumerate() {
        cost += count + CELL_COST;
        if cost >= target || cell + 1 == expected.len() {
            chunks.push(start..cell + 1);
            (start, cost) = (cell + 1, 0.0);
        }
    }
    chunks
}
