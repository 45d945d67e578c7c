//! Visiting every chunk in parallel, and passing the movers to their new chunks.

use super::{
    chunk::{Chunk, Tiles},
    copies::Copies,
    exchange::Outbox,
    origin::Sources,
    residents::Residents,
    sorter::Sorter,
    store::Store,
};
use crate::{
    parallel::with_scratch,
    particles::{
        layout::{Layout, Record},
        sampling::Window,
    },
    simd::{
        huge_pages::join_pages,
        prefetch::{PrefetchSchedule, addresses},
    },
};
use rayon::prelude::*;
use std::{ops::Range, time::Instant};

/// A chunk that is being worked on. A particle that is not put into `residents` or `movers` is dropped.
pub struct Visit<'a, L: Layout> {
    pub cells: Range<usize>,
    pub tiles: &'a mut Tiles<L>,
    /// One sampling window for each cell.
    pub windows: &'a mut [Window],
    /// Starts empty, and takes the particles that stay, cell by cell.
    pub residents: &'a mut Residents<L>,
    /// Starts empty, and takes particles bound for any cell.
    pub movers: &'a mut Vec<Record<L>>,
    /// Takes the movers' copies, unless each is to be delivered once.
    pub copies: &'a mut Copies,
    /// Starts empty, and takes the movers' source cells if there are several ranks.
    pub sources: &'a mut Sources,
    pub schedule: &'a mut PrefetchSchedule,
}

#[derive(Default)]
struct Scratch<L: Layout> {
    tiles: Tiles<L>,
    movers: Vec<Record<L>>,
    copies: Copies,
    sorter: Sorter,
    schedule: PrefetchSchedule,
}

impl<L: Layout> Store<L> {
    /// Does `work` on every chunk in parallel, then delivers the movers. `combine` must be exact in any order.
    pub fn visit<T: Default + Send>(
        &mut self,
        work: impl Fn(Visit<L>) -> T + Sync,
        combine: impl Fn(T, T) -> T + Send + Sync,
    ) -> T {
        let Self { chunks, windows, chunk_of_cell, exchange, outboxes, .. } = self;
        let mut rest = &mut windows[..];
        let windows: Vec<_> = chunks.iter().filter_map(|chunk| rest.split_off_mut(..chunk.cells.len())).collect();
        let window_addresses: Vec<_> = windows.iter().map(|windows| addresses(windows)).collect();
        let visit_chunk = |number: usize, chunk: &mut Chunk<L>, outbox: &mut Outbox<L>, windows| {
            with_scratch(|Scratch { tiles, movers, copies, sorter, schedule }: &mut Scratch<L>| {
                let started = Instant::now();
                chunk.begin(number, exchange, &mut tiles.builder);
                let Chunk { cells, residents, local, immigrants, .. } = chunk;
                std::mem::swap(residents, &mut tiles.residents);
                immigrants.clear();
                movers.clear();
                copies.clear();
                outbox.sources.0.clear();
                let [_, pages] = tiles.residents.addresses();
                schedule.pages.renew(pages.chain(exchange.first_pages(number + 1)));
                schedule.rest.renew(exchange.lists(number + 1).chain([outbox.addresses()]));
                schedule.rest.extend(window_addresses.get(number + 1).into_iter().cloned());
                let sources = &mut outbox.sources;
                let result =
                    work(Visit { cells: cells.clone(), tiles, windows, residents, movers, copies, sources, schedule });
                residents.trim(&mut tiles.residents);
                sorter.sort((movers, copies), cells, chunk_of_cell, local, outbox);
                let [first_pages, _] = chunk.residents.addresses();
                outbox.sender_pages.clear();
                outbox.sender_pages.extend(first_pages);
                outbox.sender_lists = chunk.lists();
                chunk.seconds += started.elapsed().as_secs_f64();
                result
            })
        };
        // The work is split down to single chunks, so that a thread that is ahead can take over any that are left.
        let numbered = chunks.par_iter_mut().zip(&mut *outboxes).zip(windows).enumerate().with_max_len(1);
        let results = numbered.map(|(number, ((chunk, outbox), windows))| visit_chunk(number, chunk, outbox, windows));
        let result = results.reduce(T::default, combine);
        exchange.collect(outboxes);
        self.visits += 1;
        if self.visits.is_power_of_two() {
            join_pages(self.addresses().chain([addresses(&self.windows)]));
        }
        result
    }

    /// Lets `edit` change the list of each cell's particles. They all stay in that cell.
    pub fn edit(&mut self, edit: impl Fn(usize, &mut Vec<Record<L>>) + Sync) {
        let work = |Visit { tiles, residents, .. }: Visit<L>| {
            let mut records = Vec::new();
            while let Some(tile) = tiles.next(residents, |cell| cell.fill_unsampled()) {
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

    /// Makes every particle a resident of its cell, in the same order.
    pub fn settle(&mut self) {
        let work = |Visit { tiles, residents, .. }: Visit<L>| {
            while let Some(tile) = tiles.next(residents, |cell| cell.fill_unsampled()) {
                residents.push_cells(tile);
            }
        };
        self.visit(work, |(), ()| ());
    }

    fn addresses(&self) -> impl Iterator<Item = Range<usize>> {
        let pages = self.chunks.iter().flat_map(|chunk| chunk.residents.addresses().into_iter().flatten());
        pages.chain(self.chunks.iter().flat_map(Chunk::lists)).chain(self.outboxes.iter().map(Outbox::addresses))
    }
}
