//! Particles on their way from one chunk to another.

use super::{Record, fit_capacity};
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
#[derive(Clone, Copy)]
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

    pub fn batch(&self, places: Range<usize>) -> Batch<'_> {
        Batch { records: &self.records[places.clone()], origins: self.origins.get(places).unwrap_or_default() }
    }

    pub fn all(&self) -> Batch<'_> {
        self.batch(0..self.records.len())
    }

    /// Becomes the `chosen` ones of `movers`.
    fn choose(&mut self, movers: &Self, chosen: &[u32]) {
        self.clear();
        fit_capacity(&mut self.records, chosen.len());
        self.records.extend(chosen.iter().map(|&k| movers.records[k as usize]));
        if !movers.origins.is_empty() {
            fit_capacity(&mut self.origins, chosen.len());
            self.origins.extend(chosen.iter().map(|&k| movers.origins[k as usize]));
        }
    }
}

impl<'a> Batch<'a> {
    pub fn iter(self) -> impl Iterator<Item = (Record, Origin)> + 'a {
        self.records.iter().copied().zip(self.origins.iter().copied())
    }
}

/// What one chunk sends in one step, grouped by the receiving chunk.
#[derive(Default)]
pub struct Outbox {
    movers: Movers,
    /// The receiving chunk and its movers.
    parcels: Vec<(usize, Range<usize>)>,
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

    /// All that this rank sends to a chunk, its `local` movers included, in the order of the senders.
    pub fn arrivals<'a>(&'a self, chunk: usize, local: Batch<'a>) -> impl Iterator<Item = Batch<'a>> + Clone {
        let inbox = &self.inboxes[chunk];
        let (earlier, later) = inbox.split_at(inbox.partition_point(|(sender, _)| *sender < chunk));
        let open = |(sender, places): &(usize, Range<usize>)| self.outboxes[*sender].movers.batch(places.clone());
        earlier.iter().map(open).chain([local]).chain(later.iter().map(open))
    }
}

/// Merges a chunk's `immigrants` from other ranks with its `arrivals` from this one.
pub fn merge<'a>(arrivals: impl Iterator<Item = Batch<'a>>, immigrants: &Movers, merged: &mut Vec<Record>) {
    merged.clear();
    let mut immigrants = immigrants.all().iter().peekable();
    for Batch { records, origins } in arrivals {
        let mut start = 0;
        while let Some((record, origin)) = immigrants.next_if(|(_, origin)| Some(origin) < origins.last()) {
            let end = start + origins[start..].iter().take_while(|&&other| other < origin).count();
            merged.extend(&records[start..end]);
            merged.push(record);
            start = end;
        }
        merged.extend(&records[start..]);
    }
    merged.extend(immigrants.map(|(record, _)| record));
}

/// A stable counting sort of a chunk's movers by where they go.
#[derive(Default)]
pub struct Sorter {
    staying: Vec<u32>,
    leaving: Vec<u32>,
    sorted: Vec<u32>,
    /// For each receiver; all zero between sorts.
    cursors: Vec<usize>,
}

impl Sorter {
    pub fn sort(
        &mut self,
        movers: &Movers,
        cells: &Range<usize>,
        chunk_of_cell: &[u32],
        local: &mut Movers,
        outbox: &mut Outbox,
    ) {
        self.split(&movers.records, cells);
        local.choose(movers, &self.staying);
        self.group(&movers.records, chunk_of_cell, &mut outbox.parcels);
        outbox.movers.choose(movers, &self.sorted);
    }

    /// Lists the movers that stay in `cells` and those that go to other cells, without a branch on which.
    fn split(&mut self, movers: &[Record], cells: &Range<usize>) {
        self.staying.resize(movers.len(), 0);
        self.leaving.resize(movers.len(), 0);
        let (mut staying, mut leaving) = (0, 0);
        for (record, k) in movers.iter().zip(0..) {
            let stays = (record.cell as usize).wrapping_sub(cells.start) < cells.len();
            self.staying[staying] = k;
            self.leaving[leaving] = k;
            staying += usize::from(stays);
            leaving += usize::from(!stays & (record.cell != Record::GONE));
        }
        self.staying.truncate(staying);
        self.leaving.truncate(leaving);
    }

    /// Sorts the leaving movers into parcels.
    fn group(&mut self, movers: &[Record], chunk_of_cell: &[u32], parcels: &mut Vec<(usize, Range<usize>)>) {
        self.cursors.resize(chunk_of_cell.last().map_or(0, |&last| last as usize + 1), 0);
        let leavers = self.leaving.iter().map(|&k| (chunk_of_cell[movers[k as usize].cell as usize] as usize, k));
        parcels.clear();
        for (receiver, _) in leavers.clone() {
            if self.cursors[receiver] == 0 {
                parcels.push((receiver, 0..0));
            }
            self.cursors[receiver] += 1;
        }
        let mut end = 0;
        for (receiver, places) in parcels.iter_mut() {
            *places = end..end + std::mem::replace(&mut self.cursors[*receiver], end);
            end = places.end;
        }
        self.sorted.resize(end, 0);
        for (receiver, k) in leavers {
            self.sorted[self.cursors[receiver]] = k;
            self.cursors[receiver] += 1;
        }
        parcels.iter().for_each(|(receiver, _)| self.cursors[*receiver] = 0);
    }
}
