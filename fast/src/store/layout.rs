//! Laying a chunk's particles out in buckets, a few cells at a time. A cell's arrivals come before its residents.

use super::{Block, Bucket, Buckets, Record, Residents, residents::FIRST_PLACE};
use crate::lanes::{
    LANES, apart, first_lanes, load,
    shuffle::{lane_numbers, permute},
};
use fearless_simd::{Level, dispatch, prelude::*};

#[derive(Default)]
pub struct Layout {
    first_cell: usize,
    /// Sorted by cell, and followed by at least a vector of stale ones.
    arrivals: Vec<Record>,
    /// Where each cell's arrivals end.
    ends: Vec<u32>,
    /// The cells that have been laid out.
    done: usize,
    /// The place of the next cell's residents.
    pub place: usize,
}

impl Layout {
    /// Starts on a chunk of `cells` cells, and sorts its arrivals by cell without changing their order in any.
    pub fn begin(&mut self, first_cell: usize, cells: usize, batches: &[&[Record]]) {
        (self.first_cell, self.done, self.place) = (first_cell, 0, FIRST_PLACE);
        self.ends.clear();
        self.ends.resize(cells, 0);
        let cursors = &mut self.ends[..];
        batches.iter().for_each(|batch| count(batch, first_cell, cursors));
        let total = cursors.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        self.arrivals.resize(self.arrivals.len().max(total as usize + LANES), Record::default());
        dispatch!(Level::new(), _simd => for batch in batches {
            distribute(batch, first_cell, cursors, &mut self.arrivals);
        });
    }

    /// Lays out the next cells, until they fill `limit` blocks. False if none is left.
    #[inline(never)]
    pub fn next<S: Simd>(&mut self, simd: S, residents: &Residents, limit: usize, buckets: &mut Buckets) -> bool {
        apart!(simd, {
            let (mut first_block, mut start) = (0, self.done.checked_sub(1).map_or(0, |last| self.ends[last] as usize));
            buckets.cells.clear();
            while self.done < self.ends.len() && first_block < limit {
                let (arrived, stayed) = (self.ends[self.done] as usize - start, residents.counts()[self.done] as usize);
                let bucket = Bucket { cell: self.first_cell + self.done, first_block, count: arrived + stayed };
                let blocks = buckets.push(bucket);
                if stayed > 0 {
                    let shared = arrived / LANES;
                    copy_residents(simd, residents, self.place - arrived % LANES, &mut blocks[shared..]);
                }
                copy_arrivals(simd, &self.arrivals[start..], arrived, blocks);
                (first_block, start) = (bucket.blocks().end, start + arrived);
                (self.done, self.place) = (self.done + 1, self.place + stayed);
            }
            !buckets.cells.is_empty()
        })
    }
}

fn count(batch: &[Record], first_cell: usize, counts: &mut [u32]) {
    batch.iter().for_each(|record| counts[record.cell as usize - first_cell] += 1);
}

#[inline(always)]
fn distribute(batch: &[Record], first_cell: usize, cursors: &mut [u32], sorted: &mut [Record]) {
    for record in batch {
        let cursor = &mut cursors[record.cell as usize - first_cell];
        let place = std::mem::replace(cursor, *cursor + 1);
        sorted[place as usize] = *record;
    }
}

/// Fills the blocks with the residents from a place on.
#[inline(always)]
fn copy_residents<S: Simd>(simd: S, from: &Residents, place: usize, blocks: &mut [Block]) {
    let (is_in_second, sources) = (first_lanes(simd, place % LANES), lane_numbers(simd) + place as u32);
    let mut first = from.block(place / LANES).load(simd);
    for (block, number) in blocks.iter_mut().zip(place / LANES + 1..) {
        let second = from.block(number).load(simd);
        for (k, row) in block.rows_mut().iter_mut().enumerate() {
            *row = permute(is_in_second.select(second[k], first[k]), sources).to_array();
        }
        first = second;
    }
}

/// Puts the first `count` records into the first places of the blocks.
#[inline(always)]
fn copy_arrivals<S: Simd>(simd: S, records: &[Record], count: usize, blocks: &mut [Block]) {
    for (k, (block, records)) in blocks[..count.div_ceil(LANES)].iter_mut().zip(records.as_chunks().0).enumerate() {
        let has_arrived = first_lanes(simd, count - k * LANES);
        for (row, new) in block.rows_mut().iter_mut().zip(Record::rows(simd, records)) {
            *row = has_arrived.select(new, load(simd, row)).to_array();
        }
    }
}
