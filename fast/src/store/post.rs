//! Particles on their way from one chunk to another.

use super::Record;
use crate::prefetch::addresses;
use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Where a moving particle started its step. Arrivals in a cell are in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub struct Origin {
    /// The cell's number in the whole mesh.
    pub cell: u32,
    /// The particle's place among those that left it.
    pub place: u32,
}

/// Particles in the order of their origins.
#[derive(Default)]
pub struct Movers {
    pub records: Vec<Record>,
    /// Empty on a rank that is alone, where nothing has to be merged in.
    pub origins: Vec<Origin>,
}

/// Some of a list of [`Movers`].
#[derive(Clone, Copy, Default)]
pub struct Batch<'a> {
    pub records: &'a [Record],
    pub origins: &'a [Origin],
}

impl Movers {
    pub fn clear(&mut self) {
        self.records.clear();
        self.origins.clear();
    }

    pub fn push(&mut self, record: Record, origin: Origin) {
        self.records.push(record);
        self.origins.push(origin);
    }

    fn batch(&self, places: Range<usize>) -> Batch<'_> {
        Batch { records: &self.records[places.clone()], origins: self.origins.get(places).unwrap_or_default() }
    }

    pub fn all(&self) -> Batch<'_> {
        self.batch(0..self.records.len())
    }

    /// Becomes the `chosen` ones of `movers`.
    #[inline(always)]
    pub fn choose(&mut self, movers: &Self, chosen: &[u32]) {
        choose(&mut self.records, &movers.records, chosen);
        choose(&mut self.origins, &movers.origins, if movers.origins.is_empty() { &[] } else { chosen });
    }
}

impl<'a> Batch<'a> {
    /// Splits off the first records.
    fn take(&mut self, count: usize) -> &'a [Record] {
        let (first, records) = self.records.split_at(count);
        *self = Self { records, origins: &self.origins[count..] };
        first
    }

    pub fn iter(self) -> impl Iterator<Item = (Record, Origin)> + 'a {
        self.records.iter().copied().zip(self.origins.iter().copied())
    }
}

/// What one chunk sends in one step, grouped by the receiving chunk.
#[derive(Default)]
pub struct Outbox {
    pub movers: Movers,
    /// The receiving chunk and its movers.
    pub parcels: Vec<(usize, Range<usize>)>,
    /// Where the sender's own data are, for the chunk before it to prefetch.
    pub sender_addresses: Vec<Range<usize>>,
}

impl Outbox {
    pub fn addresses(&self) -> Range<usize> {
        addresses(&self.movers.records)
    }
}

/// The outboxes of the last step, which every chunk reads while it fills a new one.
pub struct Post {
    outboxes: Vec<Outbox>,
    /// For each chunk and then for the ghost cells: the senders in order, and their movers for it.
    inboxes: Vec<Vec<(usize, Range<usize>)>>,
}

impl Post {
    pub fn new(chunks: usize) -> Self {
        Self { outboxes: (0..chunks).map(|_| Outbox::default()).collect(), inboxes: vec![Vec::new(); chunks + 1] }
    }

    /// Takes the filled outboxes and hands back the spent ones.
    pub fn collect(&mut self, outboxes: &mut Vec<Outbox>) {
        std::mem::swap(&mut self.outboxes, outboxes);
        self.inboxes.iter_mut().for_each(Vec::clear);
        for (sender, outbox) in self.outboxes.iter().enumerate() {
            for (receiver, places) in &outbox.parcels {
                self.inboxes[*receiver].push((sender, places.clone()));
            }
        }
    }

    /// Where a chunk's particles are, if there is such a chunk.
    pub fn addresses(&self, chunk: usize) -> impl Iterator<Item = Range<usize>> {
        self.outboxes.get(chunk).into_iter().flat_map(move |outbox| {
            let arrivals = self.arrivals(chunk, Batch::default()).map(|batch| addresses(batch.records));
            arrivals.chain(outbox.sender_addresses.iter().cloned())
        })
    }

    /// All that this rank sends to a chunk, its `local` movers included, in the order of the senders.
    pub fn arrivals<'a>(&'a self, chunk: usize, local: Batch<'a>) -> impl Iterator<Item = Batch<'a>> {
        let inbox = &self.inboxes[chunk];
        let (earlier, later) = inbox.split_at(inbox.partition_point(|(sender, _)| *sender < chunk));
        let open = |(sender, places): &(usize, Range<usize>)| self.outboxes[*sender].movers.batch(places.clone());
        earlier.iter().map(open).chain([local]).chain(later.iter().map(open))
    }
}

/// A chunk's `immigrants` from other ranks and its `arrivals` from this one, in runs that follow the order of origins.
pub fn merge<'a>(arrivals: impl Iterator<Item = Batch<'a>>, mut immigrants: Batch<'a>) -> Vec<&'a [Record]> {
    let mut runs = Vec::new();
    for mut batch in arrivals {
        while let Some(&next) = immigrants.origins.first().filter(|&next| Some(next) < batch.origins.last()) {
            runs.push(batch.take(batch.origins.partition_point(|&origin| origin < next)));
            runs.push(immigrants.take(immigrants.origins.partition_point(|&origin| origin <= batch.origins[0])));
        }
        runs.push(batch.records);
    }
    runs.push(immigrants.records);
    runs
}

/// Refills a list. It is left with room for its size to scatter from step to step, and never much more.
#[inline(always)]
fn choose<T: Copy + Default>(list: &mut Vec<T>, items: &[T], chosen: &[u32]) {
    if chosen.len() > list.capacity() || list.capacity() > 2 * chosen.len() + 256 {
        *list = Vec::with_capacity(chosen.len() + 4 * chosen.len().isqrt());
    }
    list.resize(chosen.len(), T::default());
    for (place, &number) in list.iter_mut().zip(chosen) {
        *place = items[number as usize];
    }
}
