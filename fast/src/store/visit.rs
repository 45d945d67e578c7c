//! Opening every chunk for work, and posting what moves.

use super::{Movers, Residents, Sources, Store, Tiles, chunk::Chunk, post::Outbox, sorter::Sorter};
use crate::{
    huge_pages::join_pages,
    prefetch::{Forecast, addresses},
    sample::Window,
};
use rayon::prelude::*;
use std::{cell::RefCell, ops::Range, time::Instant};

/// A chunk that is open for work. What is not put into `residents` or `movers` is dropped.
pub struct Visit<'a> {
    pub cells: Range<usize>,
    pub tiles: &'a mut Tiles,
    /// One for each cell.
    pub windows: &'a mut [Window],
    /// Empty; takes each cell's particles in turn.
    pub residents: &'a mut Residents,
    /// Empty; takes particles for any cell.
    pub movers: &'a mut Movers,
    /// Empty; takes the movers' sources, unless the rank is alone.
    pub sources: &'a mut Sources,
    pub forecast: &'a mut Forecast,
}

#[derive(Default)]
struct Scratch {
    tiles: Tiles,
    movers: Movers,
    sorter: Sorter,
    forecast: Forecast,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Store {
    /// Does `work` on every chunk in parallel, then delivers the movers. `combine` must be exact in any order.
    pub fn visit<T: Default + Send>(
        &mut self,
        work: impl Fn(Visit) -> T + Sync,
        combine: impl Fn(T, T) -> T + Send + Sync,
    ) -> T {
        let Self { chunks, windows, chunk_of_cell, post, outboxes, .. } = self;
        let mut rest = &mut windows[..];
        let windows: Vec<_> = chunks.iter().filter_map(|chunk| rest.split_off_mut(..chunk.cells.len())).collect();
        let window_addresses: Vec<_> = windows.iter().map(|windows| addresses(windows)).collect();
        let visit_chunk = |(number, ((chunk, outbox), windows)): (usize, ((&mut Chunk, &mut Outbox), _))| {
            SCRATCH.with_borrow_mut(|Scratch { tiles, movers, sorter, forecast }| {
                let started = Instant::now();
                chunk.begin(number, post, &mut tiles.layout);
                let Chunk { cells, residents, local, immigrants, .. } = chunk;
                std::mem::swap(residents, &mut tiles.residents);
                immigrants.clear();
                movers.clear();
                outbox.sources.0.clear();
                let [_, pages] = tiles.residents.addresses();
                forecast.pages.renew(pages.chain(post.first_pages(number + 1)));
                forecast.rest.renew(post.lists(number + 1).chain([outbox.addresses()]));
                forecast.rest.extend(window_addresses.get(number + 1).into_iter().cloned());
                let sources = &mut outbox.sources;
                let result = work(Visit { cells: cells.clone(), tiles, windows, residents, movers, sources, forecast });
                residents.trim(&mut tiles.residents);
                sorter.sort(movers, cells, chunk_of_cell, local, outbox);
                let [first_pages, _] = chunk.residents.addresses();
                outbox.sender_pages.clear();
                outbox.sender_pages.extend(first_pages);
                outbox.sender_lists = chunk.lists();
                chunk.seconds += started.elapsed().as_secs_f64();
                result
            })
        };
        // Down to single chunks, so that a thread that is ahead can take over any that are left.
        let numbered = chunks.par_iter_mut().zip(&mut *outboxes).zip(windows).enumerate().with_max_len(1);
        let result = numbered.map(visit_chunk).reduce(T::default, combine);
        post.collect(outboxes);
        self.visits += 1;
        if self.visits.is_power_of_two() {
            join_pages(self.addresses().chain([addresses(&self.windows)]));
        }
        result
    }

    fn addresses(&self) -> impl Iterator<Item = Range<usize>> {
        let pages = self.chunks.iter().flat_map(|chunk| chunk.residents.addresses().into_iter().flatten());
        pages.chain(self.chunks.iter().flat_map(Chunk::lists)).chain(self.outboxes.iter().map(Outbox::addresses))
    }
}
