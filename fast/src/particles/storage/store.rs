//! All the particles of one rank, in chunks of cells.

use super::{
    buckets::Buckets,
    chunk::{CELL_COST, Chunk, cut_into_chunks},
    exchange::{ChunkExchange, Outbox},
    origin::{Batch, Origin},
};
use crate::particles::{
    layout::{Layout, Record},
    sampling::Window,
};
use rayon::prelude::*;

pub struct Store<L: Layout> {
    pub(super) chunks: Vec<Chunk<L>>,
    /// One sampling window for each own cell.
    pub(super) windows: Vec<Window>,
    /// The chunk of each cell. A ghost cell has the index after the last chunk.
    pub(super) chunk_of_cell: Vec<u32>,
    pub(super) exchange: ChunkExchange<L>,
    pub(super) outboxes: Vec<Outbox<L>>,
    /// The number of visits so far. The store hardly grows after the first few, so its memory is merged into huge pages
    /// ever more seldom.
    pub(super) visits: u64,
}

impl<L: Layout> Store<L> {
    /// An empty store, cut into chunks for about `expected[cell]` particles in each own cell. The rest of the `cells`
    /// are ghosts.
    pub fn new(expected: &[f64], cells: usize) -> Self {
        let chunks: Vec<Chunk<L>> = cut_into_chunks(expected).into_iter().map(Chunk::new).collect();
        let mut chunk_of_cell = vec![chunks.len() as u32; cells];
        chunks.iter().zip(0..).for_each(|(chunk, number)| chunk_of_cell[chunk.cells.clone()].fill(number));
        Self {
            exchange: ChunkExchange::new(chunks.len()),
            outboxes: chunks.iter().map(|_| Outbox::default()).collect(),
            chunk_of_cell,
            chunks,
            windows: vec![Window::default(); expected.len()],
            visits: 0,
        }
    }

    /// A store with each own cell's window and particles from `contents`. `counts` has the cells' particle counts.
    pub fn filled(counts: &[f64], cells: usize, mut contents: impl Iterator<Item = (Window, Vec<Record<L>>)>) -> Self {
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
    pub fn emigrants(&self) -> impl Iterator<Item = (Record<L>, Origin)> {
        self.exchange.arrivals(self.chunks.len(), None).flat_map(Batch::iter)
    }

    /// Takes in the particles that other ranks deliver after a visit.
    pub fn admit(&mut self, mut immigrants: Vec<(Record<L>, Origin)>) {
        immigrants.sort_by_key(|&(_, origin)| origin);
        for (record, origin) in immigrants {
            self.chunks[self.chunk_of_cell[record.cell as usize] as usize].immigrants.push(record, origin);
        }
    }

    /// Calls `read` with the particles and the windows of every chunk in turn.
    pub fn inspect(&self, mut read: impl FnMut(&Buckets<L>, &[Window])) {
        for (number, chunk) in self.chunks.iter().enumerate() {
            read(&chunk.buckets(number, &self.exchange), &self.windows[chunk.cells.clone()]);
        }
    }

    /// Like [`Self::inspect`], but frees each chunk's memory as it goes.
    pub fn drain(self, mut read: impl FnMut(&Buckets<L>, &[Window])) {
        drop(self.outboxes);
        for (number, chunk) in self.chunks.into_iter().enumerate() {
            read(&chunk.buckets(number, &self.exchange), &self.windows[chunk.cells.clone()]);
        }
    }

    /// The particles that changed cell in the last step.
    pub fn arrivals(&self) -> impl Iterator<Item = &Record<L>> {
        self.chunks.iter().enumerate().flat_map(|(number, chunk)| chunk.arrivals(number, &self.exchange).flatten())
    }

    /// The number of particles in each own cell.
    pub fn counts(&self) -> Vec<u32> {
        let mut counts: Vec<u32> = self.chunks.iter().flat_map(|chunk| chunk.residents.counts()).copied().collect();
        self.arrivals().for_each(|record| counts[record.cell as usize] += 1);
        counts
    }

    /// The number of particles in each chunk.
    pub fn chunk_sizes(&self) -> impl Iterator<Item = usize> {
        self.chunks.iter().enumerate().map(|(number, chunk)| {
            chunk.residents.particles() + chunk.arrivals(number, &self.exchange).map(<[_]>::len).sum::<usize>()
        })
    }

    /// The time spent on each cell since the last call. A chunk's time is divided among its cells by their `counts`.
    pub fn take_seconds(&mut self, counts: &[u32]) -> Vec<f64> {
        let mut seconds = Vec::with_capacity(counts.len());
        for chunk in &mut self.chunks {
            let costs = counts[chunk.cells.clone()].iter().map(|&count| f64::from(count) + CELL_COST);
            let rate = std::mem::take(&mut chunk.seconds) / costs.clone().sum::<f64>();
            seconds.extend(costs.map(|cost| cost * rate));
        }
        seconds
    }

    /// Frees the movers' lists and the windows while `work` runs, since it may need their memory. The windows must have
    /// just been closed.
    pub fn lend_memory<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.settle();
        self.outboxes.fill_with(Outbox::default);
        let shifts: Vec<[f32; 3]> = std::mem::take(&mut self.windows).iter().map(|window| window.shift).collect();
        let result = work();
        self.windows = shifts.into_iter().map(Window::about).collect();
        result
    }

    /// Applies `change` to each cell's sampling window, and returns the results in the order of the cells.
    pub fn map_windows<T: Send>(&mut self, change: impl Fn(usize, &mut Window) -> T + Sync) -> Vec<T> {
        self.windows.par_iter_mut().enumerate().with_min_len(1024).map(|(cell, window)| change(cell, window)).collect()
    }
}
