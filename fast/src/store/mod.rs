//! Where the particles live.
//!
//! Between steps a chunk of cells holds the particles that stayed in their cells; those that left are in the post. A visit
//! lays out both, cell by cell, with arrivals in the order of their origins. So nothing depends on where chunks and ranks
//! begin and end.

mod buckets;
mod chunk;
mod layout;
mod origin;
mod packer;
mod post;
mod record;
mod residents;
mod sorter;
mod visit;

pub use buckets::{Block, Bucket, Buckets, COMPONENTS, Rows, velocity_slot};
pub use chunk::Tiles;
pub use layout::Filling;
pub use origin::{Origin, Sources};
pub use post::Movers;
pub use record::{Record, narrow, widen};
pub use residents::Residents;
pub use visit::Visit;

use crate::sample::Window;
use chunk::{CELL_COST, Chunk, cut_into_chunks};
use origin::Batch;
use post::{Outbox, Post};
use rayon::prelude::*;

pub struct Store {
    chunks: Vec<Chunk>,
    /// One for each own cell.
    windows: Vec<Window>,
    /// One past the last chunk for a ghost cell.
    chunk_of_cell: Vec<u32>,
    post: Post,
    outboxes: Vec<Outbox>,
    /// The store hardly grows after the first few, so its pages are joined ever more seldom.
    visits: u64,
}

impl Store {
    /// An empty store, cut into chunks for about `expected[cell]` particles in each own cell. The rest of the `cells`
    /// are ghosts.
    pub fn new(expected: &[f64], cells: usize) -> Self {
        let chunks: Vec<Chunk> = cut_into_chunks(expected).into_iter().map(Chunk::new).collect();
        let mut chunk_of_cell = vec![chunks.len() as u32; cells];
        chunks.iter().zip(0..).for_each(|(chunk, number)| chunk_of_cell[chunk.cells.clone()].fill(number));
        Self {
            post: Post::new(chunks.len()),
            outboxes: chunks.iter().map(|_| Outbox::default()).collect(),
            chunk_of_cell,
            chunks,
            windows: vec![Window::default(); expected.len()],
            visits: 0,
        }
    }

    /// A store of these cells, each with its window and its particles. `counts` has the numbers of those.
    pub fn filled(counts: &[f64], cells: usize, mut contents: impl Iterator<Item = (Window, Vec<Record>)>) -> Self {
        let mut store = Self::new(counts, cells);
        for chunk in &mut store.chunks {
            chunk.residents.clear();
            for (place, (window, records)) in store.windows[chunk.cells.clone()].iter_mut().zip(&mut contents) {
                *place = window;
                chunk.residents.push_cell(&records);
            }
        }
        store
    }

    /// The particles that the last visit left in ghost cells.
    pub fn emigrants(&self) -> impl Iterator<Item = (Record, Origin)> {
        self.post.arrivals(self.chunks.len(), None).flat_map(Batch::iter)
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
        let work = |Visit { tiles, residents, .. }: Visit| {
            let mut records = Vec::new();
            while let Some(tile) = tiles.next(residents, |cell| cell.fill_unseen()) {
                for bucket in &tile.cells {
                    records.clear();
                    records.extend(tile.records(bucket));
                    edit(bucket.cell, &mut records);
                    residents.push_cell(&records);
                }
            }
        };
        self.visit(work, |(), ()| ());
    }

    /// Shows `look` the particles and the windows of every chunk in turn.
    pub fn inspect(&self, mut look: impl FnMut(&Buckets, &[Window])) {
        for (number, chunk) in self.chunks.iter().enumerate() {
            look(&chunk.buckets(number, &self.post), &self.windows[chunk.cells.clone()]);
        }
    }

    /// The same, giving back each chunk's memory as it goes.
    pub fn drain(self, mut look: impl FnMut(&Buckets, &[Window])) {
        drop(self.outboxes);
        for (number, chunk) in self.chunks.into_iter().enumerate() {
            look(&chunk.buckets(number, &self.post), &self.windows[chunk.cells.clone()]);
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

    /// Makes every particle a resident of its cell, in the same order.
    pub fn settle(&mut self) {
        let work = |Visit { tiles, residents, .. }: Visit| {
            while let Some(tile) = tiles.next(residents, |cell| cell.fill_unseen()) {
                residents.push_cells(tile);
            }
        };
        self.visit(work, |(), ()| ());
    }

    /// Does `work` without the post and the windows, whose memory it may need. The windows must have just been closed.
    pub fn lend_memory<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.settle();
        self.outboxes.fill_with(Outbox::default);
        let shifts: Vec<[f32; 3]> = std::mem::take(&mut self.windows).iter().map(|window| window.shift).collect();
        let result = work();
        self.windows = shifts.into_iter().map(Window::about).collect();
        result
    }

    /// What `change` makes of each cell's sampling window, in the order of the cells.
    pub fn map_windows<T: Send>(&mut self, change: impl Fn(usize, &mut Window) -> T + Sync) -> Vec<T> {
        self.windows.par_iter_mut().enumerate().with_min_len(1024).map(|(cell, window)| change(cell, window)).collect()
    }
}
