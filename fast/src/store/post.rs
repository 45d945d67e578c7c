//! Particles on their way from one chunk to another.

use super::{Record, fit_capacity};
use std::ops::Range;

/// What one chunk sends in one step, grouped by the receiving chunk.
#[derive(Default)]
pub struct Outbox {
    records: Vec<Record>,
    /// The receiving chunk and its records.
    parcels: Vec<(usize, Range<usize>)>,
}

/// The outboxes of the last step, which every chunk reads while it fills a new one.
pub struct Post {
    outboxes: Vec<Outbox>,
    /// For each chunk, the senders in order and their records for it.
    inboxes: Vec<Vec<(usize, Range<usize>)>>,
}

impl Post {
    pub fn new(chunks: usize) -> Self {
        Self { outboxes: (0..chunks).map(|_| Outbox::default()).collect(), inboxes: vec![Vec::new(); chunks] }
    }

    /// Takes the filled outboxes and hands back the spent ones.
    pub fn collect(&mut self, outboxes: &mut Vec<Outbox>) {
        std::mem::swap(&mut self.outboxes, outboxes);
        self.inboxes.iter_mut().for_each(Vec::clear);
        for (sender, outbox) in self.outboxes.iter().enumerate() {
            for (receiver, records) in &outbox.parcels {
                self.inboxes[*receiver].push((sender, records.clone()));
            }
        }
    }

    /// All that arrives in a chunk, `local` included, in the order of the senders.
    pub fn arrivals<'a>(&'a self, chunk: usize, local: &'a [Record]) -> impl Iterator<Item = &'a [Record]> + Clone {
        let inbox = &self.inboxes[chunk];
        let (earlier, later) = inbox.split_at(inbox.partition_point(|(sender, _)| *sender < chunk));
        let open = |(sender, records): &(usize, Range<usize>)| &self.outboxes[*sender].records[records.clone()];
        earlier.iter().map(open).chain([local]).chain(later.iter().map(open))
    }
}

/// A stable counting sort of a chunk's movers by where they go.
#[derive(Default)]
pub struct Sorter {
    staying: Vec<u32>,
    leaving: Vec<u32>,
    /// For each chunk; all zero between sorts.
    cursors: Vec<usize>,
}

impl Sorter {
    pub fn sort(
        &mut self,
        movers: &[Record],
        cells: &Range<usize>,
        chunk_of_cell: &[u32],
        local: &mut Vec<Record>,
        outbox: &mut Outbox,
    ) {
        self.split(movers, cells);
        local.clear();
        fit_capacity(local, self.staying.len());
        local.extend(self.staying.iter().map(|&k| movers[k as usize]));
        self.fill_outbox(movers, chunk_of_cell, outbox);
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

    fn fill_outbox(&mut self, movers: &[Record], chunk_of_cell: &[u32], outbox: &mut Outbox) {
        let chunks = chunk_of_cell.last().map_or(0, |&last| last as usize + 1);
        self.cursors.resize(chunks, 0);
        let leavers = self.leaving.iter().map(|&k| &movers[k as usize]);
        let leavers = leavers.map(|record| (chunk_of_cell[record.cell as usize] as usize, record));
        outbox.parcels.clear();
        for (receiver, _) in leavers.clone() {
            if self.cursors[receiver] == 0 {
                outbox.parcels.push((receiver, 0..0));
            }
            self.cursors[receiver] += 1;
        }
        let mut end = 0;
        for (receiver, records) in &mut outbox.parcels {
            *records = end..end + std::mem::replace(&mut self.cursors[*receiver], end);
            end = records.end;
        }
        outbox.records.truncate(end);
        fit_capacity(&mut outbox.records, end);
        outbox.records.resize(end, Record::default());
        for (receiver, record) in leavers {
            outbox.records[self.cursors[receiver]] = *record;
            self.cursors[receiver] += 1;
        }
        outbox.parcels.iter().for_each(|(receiver, _)| self.cursors[*receiver] = 0);
    }
}
