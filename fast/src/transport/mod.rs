//! Moving particles, in four tiers.
//!
//! 1. All of a cell's particles advance and are tested against its planes, sixteen at a time.
//! 2. Those that left find their face and cross it, sixteen at a time too.
//! 3. Those that go further hop from regular cell to regular cell, with all of a cell's planes in one vector.
//! 4. The few that meet a boundary or an irregular cell finish their flight one by one.
//!
//! What ends in a ghost cell, or outruns them, then migrates to another rank.
//!
//! A moving particle's record holds the end point of its straight path, relative to the cell that it is passing.

mod departure;
mod flight;
mod geometry;
mod migration;

pub use flight::Flights;
pub use geometry::Geometry;
pub use migration::Migration;

use crate::{
    lanes::LANES,
    prefetch::Lookahead,
    store::{Block, Bucket, Movers, Origin, Record, Residents},
};
use bytemuck::Zeroable;
use fearless_simd::Simd;
use geometry::Target;

/// What is prefetched for each mover as it crosses its first face.
const LOOKAHEAD_BYTES: usize = 64;
/// After this many hops a particle goes on alone, which also frees one that circles an edge.
const MAX_QUICK_HOPS: u32 = 16;

/// Moves the particles of a few neighbouring cells.
#[derive(Default)]
pub struct Mover {
    /// The particles that left each of those cells.
    leavers: Residents,
    /// The movers that are not yet known to be in their cell.
    hopping: Vec<u32>,
    /// For each of those: the lane of its exit and the time left there.
    exits: Vec<(u32, f32)>,
    /// For each of those: it must hop again.
    unfinished: Vec<bool>,
    /// The movers before cloning.
    originals: Vec<Record>,
    /// The movers that must finish alone, and the quick hops that each has left.
    stragglers: Vec<(u32, u32)>,
    /// Each source cell, and the first of its movers.
    sources: Vec<(usize, usize)>,
}

impl Mover {
    /// Advances a cell's particles, and hands those that stay to `residents`.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        bucket: &Bucket,
        blocks: &[Block],
        residents: &mut Residents,
    ) {
        departure::sift(simd, flights, bucket, blocks, residents, &mut self.leavers);
    }

    /// Appends the leavers of the cells from `first_cell` on to the movers, each cell's followed by its inflow.
    #[inline(always)]
    fn depart<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        first_cell: usize,
        records: &mut Vec<Record>,
        lookahead: &mut Lookahead,
    ) {
        let (mut start, mut block) = (0, Block::zeroed());
        for (&count, cell) in self.leavers.counts().iter().zip(first_cell..) {
            let (first, count) = (records.len(), count as usize);
            for offset in (0..count).step_by(LANES) {
                self.leavers.copy_block(start + offset, &mut block);
                records.extend_from_slice(&departure::cross(simd, flights, cell, &block));
            }
            records.truncate(first + count);
            start += count;
            lookahead.advance(LOOKAHEAD_BYTES * count);
            self.sources.push((cell, first));
            if flights.geometry.regular_sides(cell).is_some() {
                self.hopping.extend(first as u32..records.len() as u32);
            } else {
                for (place, record) in records[first..].iter_mut().enumerate() {
                    *record = flights.finish(simd, flights.flight(*record, (cell, place), 0));
                }
            }
            flights.admit(simd, cell, first, records);
        }
        self.leavers.clear();
    }

    /// Keeps those of the hopping movers that are outside their cells, without a branch on which they are.
    #[inline(always)]
    fn screen<S: Simd>(&mut self, simd: S, flights: &Flights, records: &[Record]) {
        let (sides, hopping, mut kept) = (&flights.geometry.sides[..], &mut self.hopping[..], 0);
        self.unfinished.resize(hopping.len(), false);
        for (unfinished, &number) in self.unfinished.iter_mut().zip(&*hopping) {
            let record = &records[number as usize];
            *unfinished = sides[record.cell as usize].excludes(simd, &record.position);
        }
        for (k, &unfinished) in self.unfinished.iter().enumerate() {
            hopping[kept] = hopping[k];
            kept += usize::from(unfinished);
        }
        self.hopping.truncate(kept);
    }

    /// Takes the leavers of the cells that were advanced, from `first_cell` on, to the cells where their steps end.
    #[inline(always)]
    pub fn deliver<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        first_cell: usize,
        movers: &mut Movers,
        lookahead: &mut Lookahead,
    ) {
        let records = &mut movers.records;
        self.depart(simd, flights, first_cell, records, lookahead);
        self.screen(simd, flights, records);
        for hops_left in (1..=MAX_QUICK_HOPS).rev() {
            if !self.hopping.is_empty() {
                self.hop(simd, flights, records, hops_left);
            }
        }
        for (number, hops_left) in self.stragglers.drain(..).chain(self.hopping.drain(..).map(|number| (number, 0))) {
            let record = &mut records[number as usize];
            *record = flights.finish(simd, flights.flight(*record, source(&self.sources, number as usize), hops_left));
        }
        if flights.weighted || !flights.patch.ranks().is_alone() {
            self.clone_and_label(flights, movers);
        }
        self.sources.clear();
    }

    /// Takes each hopping mover through one face. In three loops, so that no pass of one waits for the pass before.
    #[inline(always)]
    fn hop<S: Simd>(&mut self, simd: S, flights: &Flights, movers: &mut [Record], hops_left: u32) {
        let sides = &flights.geometry.sides[..];
        self.exits.resize(self.hopping.len(), (0, 0.0));
        for (exit, &number) in self.exits.iter_mut().zip(&self.hopping) {
            let record = &movers[number as usize];
            let found = sides[record.cell as usize].exit(simd, &record.position, &record.velocity);
            *exit = found.map_or((u32::MAX, 0.0), |(lane, remaining)| (lane as u32, remaining));
        }
        self.unfinished.resize(self.hopping.len(), false);
        for ((unfinished, &(lane, remaining)), &number) in
            self.unfinished.iter_mut().zip(&self.exits).zip(&self.hopping)
        {
            let record = &mut movers[number as usize];
            let link = sides[record.cell as usize].links.get(lane as usize);
            *unfinished = false;
            match link.and_then(|link| Some((&link.shift, link.regular_cell()?))) {
                Some((shift, next)) => {
                    flights.enter(record, next, shift, remaining);
                    *unfinished = sides[next as usize].excludes(simd, &record.position);
                }
                None => {
                    let at_rim = link.is_some_and(|link| matches!(link.target(), Target::Rim));
                    self.stragglers.push((number, if at_rim { hops_left } else { 0 }));
                }
            }
        }
        let mut kept = 0;
        for (k, &unfinished) in self.unfinished.iter().enumerate() {
            self.hopping[kept] = self.hopping[k];
            kept += usize::from(unfinished);
        }
        self.hopping.truncate(kept);
    }

    /// Clones or drops the movers where cells have their own weights, and notes their origins where ranks need those.
    fn clone_and_label(&mut self, flights: &Flights, movers: &mut Movers) {
        let Some(&(_, start)) = self.sources.first() else { return };
        let ends = self.sources.iter().skip(1).map(|&(_, first)| first).chain([movers.records.len()]);
        let is_labelled = !flights.patch.ranks().is_alone();
        self.originals.clear();
        if flights.weighted {
            self.originals.extend(movers.records.drain(start..));
        }
        for (&(cell, first), end) in self.sources.iter().zip(ends) {
            let (number, flow) = (flights.patch.numbers[cell], flights.scales[cell].flow());
            let origins = (0..(end - first) as u32).map(|place| Origin { cell: number, place });
            if !flights.weighted {
                movers.origins.extend(origins);
                continue;
            }
            for (record, origin) in self.originals[first - start..].iter().zip(origins) {
                let copies = flights.copies(record, origin, flow);
                movers.records.extend(std::iter::repeat_n(*record, copies));
                movers.origins.extend(std::iter::repeat_n(origin, if is_labelled { copies } else { 0 }));
            }
        }
    }
}

/// A mover's source cell, and its place among that cell's movers.
fn source(sources: &[(usize, usize)], mover: usize) -> (usize, usize) {
    let (cell, first) = sources[sources.partition_point(|&(_, first)| first <= mover) - 1];
    (cell, mover - first)
}
