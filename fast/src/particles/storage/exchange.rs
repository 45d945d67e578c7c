//! Particles on their way from one chunk to another.

use super::origin::{Batch, Sources};
use crate::{
    particles::layout::{Layout, Record},
    simd::prefetch::addresses,
};
use std::ops::Range;

/// Particles in the order of their origins.
#[derive(Default)]
pub struct Movers<L: Layout> {
    pub records: Vec<Record<L>>,
    /// Each mover's number in its chunk's [`Sources`]. The list is empty in a run on one rank.
    pub numbers: Vec<u32>,
}

impl<L: Layout> Movers<L> {
    /// Replaces the contents by the `chosen` ones of `movers`. Their numbers are kept if there are `sources` to look
    /// them up in.
    #[inline(always)]
    pub fn choose(&mut self, movers: &[Record<L>], sources: &Sources, chosen: &[u32]) {
        refill(&mut self.records, chosen, |place| movers[place as usize]);
        refill(&mut self.numbers, if sources.0.is_empty() { &[] } else { chosen }, |place| place);
    }
}

/// What one chunk sends in one step, grouped by the receiving chunk.
#[derive(Default)]
pub struct Outbox<L: Layout> {
    pub movers: Movers<L>,
    /// The source cells of all the sender's movers, including those that stay in its chunk.
    pub sources: Sources,
    /// Each receiving chunk, with the range of its movers.
    pub groups: Vec<(usize, Range<usize>)>,
    /// The addresses of the sender's lists and of its first pages, which the chunk before it prefetches.
    pub sender_lists: [Range<usize>; 2],
    pub sender_pages: Vec<Range<usize>>,
}

impl<L: Layout> Outbox<L> {
    pub fn addresses(&self) -> Range<usize> {
        addresses(&self.movers.records)
    }
}

/// The outboxes of the last step, which every chunk reads while it fills a new one.
pub struct ChunkExchange<L: Layout> {
    outboxes: Vec<Outbox<L>>,
    /// For each chunk, and last for the ghost cells: the senders in order, each with the range of its movers to that
    /// chunk.
    inboxes: Vec<Vec<(usize, Range<usize>)>>,
}

impl<L: Layout> ChunkExchange<L> {
    pub fn new(chunks: usize) -> Self {
        Self { outboxes: (0..chunks).map(|_| Outbox::default()).collect(), inboxes: vec![Vec::new(); chunks + 1] }
    }

    /// Takes the filled outboxes and hands back the spent ones.
    pub fn collect(&mut self, outboxes: &mut Vec<Outbox<L>>) {
        std::mem::swap(&mut self.outboxes, outboxes);
        self.inboxes.iter_mut().for_each(Vec::clear);
        for (sender, outbox) in self.outboxes.iter().enumerate() {
            for (receiver, places) in &outbox.groups {
                self.inboxes[*receiver].push((sender, places.clone()));
            }
        }
    }

    /// The addresses of a chunk's first pages, if there is such a chunk.
    pub fn first_pages(&self, chunk: usize) -> impl Iterator<Item = Range<usize>> {
        self.outboxes.get(chunk).into_iter().flat_map(|outbox| outbox.sender_pages.iter().cloned())
    }

    /// The addresses of a chunk's arrivals and counts, if there is such a chunk.
    pub fn lists(&self, chunk: usize) -> impl Iterator<Item = Range<usize>> {
        self.outboxes.get(chunk).into_iter().flat_map(move |outbox| {
            self.arrivals(chunk, None).map(|batch| addresses(batch.records)).chain(outbox.sender_lists.clone())
        })
    }

    /// All that this rank sends to a chunk, its `local` movers included, in the order of the senders.
    pub fn arrivals<'a>(&'a self, chunk: usize, local: Option<&'a Movers<L>>) -> impl Iterator<Item = Batch<'a, L>> {
        let inbox = &self.inboxes[chunk];
        let (earlier, later) = inbox.split_at(inbox.partition_point(|(sender, _)| *sender < chunk));
        let batch = |sender: usize, movers: &'a Movers<L>, places: Range<usize>| Batch {
            records: &movers.records[places.clone()],
            numbers: movers.numbers.get(places).unwrap_or_default(),
            sources: &self.outboxes[sender].sources,
        };
        let open = move |(sender, places): &(usize, Range<usize>)| {
            batch(*sender, &self.outboxes[*sender].movers, places.clone())
        };
        let local = local.map(|movers| batch(chunk, movers, 0..movers.records.len()));
        earlier.iter().map(open).chain(local).chain(later.iter().map(open))
    }
}

/// Refills a list with `item(k)` for each `chosen` k. The capacity allows for the fluctuation of the length from step
/// to step, and never much more.
#[inline(always)]
fn refill<T: Copy + Default>(list: &mut Vec<T>, chosen: &[u32], item: impl Fn(u32) -> T) {
    if chosen.len() > list.capacity() || list.capacity() > 2 * chosen.len() + 256 {
        *list = Vec::with_capacity(chosen.len() + 4 * chosen.len().isqrt());
    }
    list.resize(chosen.len(), T::default());
    for (place, &number) in list.iter_mut().zip(chosen) {
        *place = item(number);
    }
}
