//! Where the particles live.
//!
//! A chunk is a run of cells whose particles fit in a core's cache, and the unit of parallel work. Between steps it holds
//! the particles that stayed in their cells; those that left are in the post. A visit lays out both, cell by cell, with
//! arrivals in the order of their origins. So nothing depends on where chunks and ranks begin and end.

mod buckets;
mod post;
mod record;
mod residents;

pub use buckets::{Block, Bucket, Buckets, velocity_slot};
pub use post::{Movers, Origin};
pub use record::{Record, narrow, widen};
pub use residents::Residents;

use crate::{
    prefetch::{Lookahead, addresses},
    sample::Window,
};
use post::{Batch, Outbox, Post, Sorter};
use rayon::prelude::*;
use std::{cell::RefCell, ops::Range, time::Instant};

/// What a cell costs by itself, in particles.
const CELL_COST: f64 = 12.0;

#[derive(Default)]
struct Chunk {
    cells: Range<usize>,
    residents: Residents,
    /// Particles that changed cell within the chunk.
    local: Movers,
    /// Particles that other ranks delivered.
    immigrants: Movers,
    windows: Vec<Window>,
    /// The time spent on it since that was last asked for.
    seconds: f64,
}

impl Chunk {
    fn arrivals<'a>(&'a self, number: usize, post: &'a Post) -> impl Iterator<Item = &'a [Record]> + Clone {
        post.arrivals(number, self.local.all()).chain([self.immigrants.all()]).map(|batch| batch.records)
    }

    fn lay_out(&self, number: usize, post: &Post, buckets: &mut Buckets, merged: &mut Vec<Record>) {
        if self.immigrants.records.is_empty() {
            buckets.lay_out(self.cells.start, &self.residents, self.arrivals(number, post));
        } else {
            post::merge(post.arrivals(number, self.local.all()), &self.immigrants, merged);
            buckets.lay_out(self.cells.start, &self.residents, [&merged[..]].into_iter());
        }
    }
}

/// A chunk laid out for work. What is not put into `residents` or `movers` is dropped.
pub struct Visit<'a> {
    pub buckets: &'a mut Buckets,
    /// One for each bucket.
    pub windows: &'a mut [Window],
    /// Empty; takes each cell's particles in turn.
    pub residents: &'a mut Residents,
    /// Empty; takes particles for any cell.
    pub movers: &'a mut Movers,
    /// The memory of the next chunk, which this thread will most likely visit next.
    pub lookahead: Lookahead<'a>,
}

#[derive(Default)]
struct Scratch {
    buckets: Buckets,
    movers: Movers,
    sorter: Sorter,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub struct Store {
    chunks: Vec<Chunk>,
    /// One past the last chunk for a ghost cell.
    chunk_of_cell: Vec<u32>,
    post: Post,
    outboxes: Vec<Outbox>,
    /// For each chunk, where the next one's data are.
    lookaheads: Vec<Vec<Range<usize>>>,
}

impl Store {
    /// An empty store, cut into chunks for about `expected[cell]` particles in each own cell. The rest of the `cells`
    /// are ghosts.
    pub fn new(expected: &[f64], cells: usize) -> Self {
        let chunk = |cells: Range<usize>| Chunk {
            residents: Residents::empty(cells.len()),
            windows: vec![Window::default(); cells.len()],
            cells,
            ..Chunk::default()
        };
        let chunks: Vec<Chunk> = cut_into_chunks(expected).into_iter().map(chunk).collect();
        let mut chunk_of_cell = vec![chunks.len() as u32; cells];
        chunks.iter().zip(0..).for_each(|(chunk, number)| chunk_of_cell[chunk.cells.clone()].fill(number));
        Self {
            post: Post::new(chunks.len()),
            lookaheads: vec![Vec::new(); chunks.len()],
            outboxes: chunks.iter().map(|_| Outbox::default()).collect(),
            chunk_of_cell,
            chunks,
        }
    }

    /// A store of these cells, each with its window and its particles. `counts` has the numbers of those.
    pub fn filled(counts: &[f64], cells: usize, mut contents: impl Iterator<Item = (Window, Vec<Record>)>) -> Self {
        let mut store = Self::new(counts, cells);
        for chunk in &mut store.chunks {
            chunk.residents.clear();
            chunk.residents.reserve(counts[chunk.cells.clone()].iter().sum::<f64>() as usize);
            for (place, (window, records)) in chunk.windows.iter_mut().zip(&mut contents) {
                *place = window;
                chunk.residents.push_cell(&records);
            }
        }
        store
    }

    /// Does `work` on every chunk in parallel, then delivers the movers. `combine` must be exact in any order.
    pub fn visit<T: Default + Send>(
        &mut self,
        work: impl Fn(Visit) -> T + Sync,
        combine: impl Fn(T, T) -> T + Send + Sync,
    ) -> T {
        self.plan_lookaheads();
        let Self { chunks, chunk_of_cell, post, outboxes, lookaheads } = self;
        let visit_chunk = |(number, (chunk, outbox)): (usize, (&mut Chunk, &mut Outbox))| {
            SCRATCH.with_borrow_mut(|Scratch { buckets, movers, sorter }| {
                let started = Instant::now();
                chunk.lay_out(number, post, buckets, &mut movers.records);
                let Chunk { cells, residents, local, immigrants, windows, seconds } = chunk;
                residents.clear();
                immigrants.clear();
                movers.clear();
                let result =
                    work(Visit { buckets, windows, residents, movers, lookahead: Lookahead::new(&lookaheads[number]) });
                residents.trim();
                sorter.sort(movers, cells, chunk_of_cell, local, outbox);
                *seconds += started.elapsed().as_secs_f64();
                result
            })
        };
        let result = chunks.par_iter_mut().zip(&mut *outboxes).enumerate().map(visit_chunk).reduce(T::default, combine);
        post.collect(outboxes);
        result
    }

    fn plan_lookaheads(&mut self) {
        for (ranges, (number, next)) in self.lookaheads.iter_mut().zip(self.chunks.iter().enumerate().skip(1)) {
            ranges.clear();
            ranges.push(self.outboxes[number - 1].addresses());
            ranges.extend(next.arrivals(number, &self.post).map(addresses));
            ranges.extend(next.residents.addresses().chain([addresses(&next.windows)]));
        }
    }

    /// The particles that the last visit left in ghost cells.
    pub fn emigrants(&self) -> impl Iterator<Item = (Record, Origin)> {
        self.post.arrivals(self.chunks.len(), Batch { records: &[], origins: &[] }).flat_map(Batch::iter)
    }

    /// Takes in all that other ranks deliver after a visit.
    pub fn admit(&mut self, mut immigrants: Vec<(Record, Origin)>) {
        immigrants.sort_by_key(|&(_, origin)| origin);
        for (record, origin) in immigrants {
            self.chunks[self.chunk_of_cell[record.cell as usize] as usize].immigrants.push(record, origin);
        }
    }

    /// Lets `edit` change the list of each cell's particles. They all stay in that cell.
    pub fn edit(&mut self, edit: impl Fn(usize, &mut Vec<Record>) + Sync) {
        let work = |visit: Visit| {
            let (edited, mut records, mut counts) = (&mut visit.movers.records, Vec::new(), Vec::new());
            for bucket in &visit.buckets.cells {
                records.extend(visit.buckets.records(bucket));
                edit(bucket.cell, &mut records);
                counts.push(records.len());
                edited.append(&mut records);
            }
            visit.residents.reserve(edited.len());
            let mut rest = &edited[..];
            counts
                .into_iter()
                .filter_map(|count| rest.split_off(..count))
                .for_each(|cell| visit.residents.push_cell(cell));
            edited.clear();
        };
        self.visit(work, |(), ()| ());
    }

    /// Shows `look` the particles and the windows of every chunk in turn.
    pub fn inspect(&self, mut look: impl FnMut(&Buckets, &[Window])) {
        let (mut buckets, mut merged) = (Buckets::default(), Vec::new());
        for (number, chunk) in self.chunks.iter().enumerate() {
            chunk.lay_out(number, &self.post, &mut buckets, &mut merged);
            look(&buckets, &chunk.windows);
        }
    }

    /// The same, giving back each chunk's memory as it goes.
    pub fn drain(self, mut look: impl FnMut(&Buckets, &[Window])) {
        let (mut buckets, mut merged) = (Buckets::default(), Vec::new());
        drop(self.outboxes);
        for (number, chunk) in self.chunks.into_iter().enumerate() {
            chunk.lay_out(number, &self.post, &mut buckets, &mut merged);
            look(&buckets, &chunk.windows);
        }
    }

    /// The particles that changed cell in the last step.
    pub fn arrivals(&self) -> impl Iterator<Item = &Record> {
        self.chunks.iter().enumerate().flat_map(|(number, chunk)| chunk.arrivals(number, &self.post).flatten())
    }

    /// The number of particles in each own cell.
    pub fn counts(&self) -> Vec<u32> {
        let mut counts: Vec<u32> = self.chunks.iter().flat_map(|chunk| chunk.residents.counts()).copied().collect();
        self.arrivals().for_each(|record| counts[record.cell as usize] += 1);
        counts
    }

    /// The time spent on each cell since the last call: that of its chunk, shared by the cells' `counts`.
    pub fn take_seconds(&mut self, counts: &[u32]) -> Vec<f64> {
        let mut seconds = Vec::with_capacity(counts.len());
        for chunk in &mut self.chunks {
            let costs = counts[chunk.cells.clone()].iter().map(|&count| f64::from(count) + CELL_COST);
            let rate = std::mem::take(&mut chunk.seconds) / costs.clone().sum::<f64>();
            seconds.extend(costs.map(|cost| cost * rate));
        }
        seconds
    }

    /// What `change` makes of each cell's sampling window, in the order of the cells.
    pub fn map_windows<T: Send>(&mut self, change: impl Fn(usize, &mut Window) -> T + Sync) -> Vec<T> {
        let windows = self.chunks.iter_mut().flat_map(|chunk| &mut chunk.windows).collect::<Vec<_>>();
        windows.into_par_iter().enumerate().with_min_len(1024).map(|(cell, window)| change(cell, window)).collect()
    }
}

/// Runs of cells that fit in the second-level cache, and are enough to keep every thread busy.
fn cut_into_chunks(expected: &[f64]) -> Vec<Range<usize>> {
    let total: f64 = expected.iter().map(|count| count + CELL_COST).sum();
    let target = (total / (4 * rayon::current_num_threads()) as f64).clamp(2048.0, 8192.0);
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

/// Gives a list that is refilled every step room for `needed` items, and never much more.
fn fit_capacity<T>(list: &mut Vec<T>, needed: usize) {
    if needed > list.capacity() || list.capacity() > 2 * needed + 256 {
        let roomy = needed + 4 * needed.isqrt();
        list.shrink_to(roomy);
        list.reserve_exact(roomy.saturating_sub(list.len()));
    }
}
