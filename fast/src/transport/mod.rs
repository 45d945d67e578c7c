//! Moving particles, in four tiers.
//!
//! 1. All of a cell's particles advance and are tested against its planes, sixteen at a time.
//! 2. Those that left find their face and cross it, sixteen at a time too.
//! 3. Those that may go further hop from regular cell to regular cell and off the boundaries, with all of a cell's
//!    planes in one vector.
//! 4. The few that meet an irregular cell finish their flight one by one.
//!
//! What ends in a ghost cell, or outruns them, then migrates to another rank.
//!
//! A moving particle's record holds the end point of its straight path, relative to the cell that it is passing.

mod careful;
mod departure;
mod flight;
mod geometry;
mod hops;
mod migration;
mod porch;
mod rebound;
mod sieve;

pub use flight::Flights;
pub use geometry::Geometry;
pub use migration::Migration;

use crate::{
    lanes::{LANES, apart, first_lanes},
    prefetch::Lookahead,
    store::{Movers, Origin, Record},
};
use fearless_simd::prelude::*;
use hops::Hoppers;
use sieve::Sieve;
use std::ops::Range;

/// Moves the particles of a chunk.
#[derive(Default)]
pub struct Mover {
    pub sieve: Sieve,
    hoppers: Hoppers,
    /// The movers before cloning.
    originals: Vec<Record>,
    sources: Sources,
}

/// Each source cell, and the first of its movers.
#[derive(Default)]
struct Sources(Vec<(u32, u32)>);

impl Sources {
    /// Each cell and its movers, of `total` in all.
    #[inline(always)]
    fn ranges(&self, total: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        let end = move |k: usize| self.0.get(k + 1).map_or(total, |&(_, first)| first as usize);
        self.0.iter().enumerate().map(move |(k, &(cell, first))| (cell as usize, first as usize..end(k)))
    }

    /// A mover's source cell, and its place among that cell's movers.
    #[inline(always)]
    fn of(&self, mover: u32) -> (usize, usize) {
        let (cell, first) = self.0[self.0.partition_point(|&(_, first)| first <= mover) - 1];
        (cell as usize, (mover - first) as usize)
    }
}

impl Mover {
    /// Appends the leavers of the tile that was sifted to the movers, each cell's followed by its inflow.
    #[inline(never)]
    pub fn depart<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        records: &mut Vec<Record>,
        lookahead: &mut Lookahead,
    ) {
        if self.hoppers.are_many() {
            self.hoppers.deliver(simd, flights, &self.sources, records);
        }
        apart!(simd, {
            let mut start = 0;
            for &(cell, count) in &self.sieve.cells {
                let (first, is_regular) = (records.len(), flights.geometry.regular_sides(cell).is_some());
                for k in 0..count.div_ceil(LANES) {
                    let (crossed, lands) =
                        departure::cross(simd, flights, cell, self.sieve.leavers(simd, start + k * LANES));
                    if is_regular {
                        let present = first_lanes(simd, count - k * LANES).to_bitmask();
                        self.hoppers.note(records.len(), present & !lands.to_bitmask());
                    }
                    records.extend_from_slice(&crossed);
                    lookahead.advance(4);
                }
                records.truncate(first + count);
                start += count;
                self.sources.0.push((cell as u32, first as u32));
                if !is_regular {
                    for (place, record) in records[first..].iter_mut().enumerate() {
                        *record = flights.finish(simd, flights.flight(*record, (cell, place), 0));
                    }
                }
                flights.admit(simd, cell, first, records);
            }
            self.hoppers.enlist(simd, flights, records);
        })
    }

    /// Takes all that departed to the cells where their steps end.
    #[inline(never)]
    pub fn deliver<S: Simd>(&mut self, simd: S, flights: &Flights, movers: &mut Movers) {
        self.hoppers.deliver(simd, flights, &self.sources, &mut movers.records);
        if flights.weighted {
            self.clone_or_drop(flights, movers);
        } else if !flights.patch.ranks().is_alone() {
            apart!(simd, { self.label(flights, movers) });
        }
        self.sources.0.clear();
    }

    /// Notes the movers' origins, which ranks need to merge them. Whole groups are written, and the surplus cut off.
    #[inline(always)]
    fn label(&self, flights: &Flights, Movers { records, origins }: &mut Movers) {
        const GROUP: usize = 32;
        for (cell, movers) in self.sources.ranges(records.len()) {
            let cell = flights.patch.numbers[cell];
            for first in (0..movers.len()).step_by(GROUP) {
                let group: [Origin; GROUP] = std::array::from_fn(|k| Origin { cell, place: (first + k) as u32 });
                origins.extend_from_slice(&group);
            }
            origins.truncate(movers.end);
        }
    }

    /// Where cells have their own weights, gives each mover as many copies as keep the flux. Labels those too.
    fn clone_or_drop(&mut self, flights: &Flights, movers: &mut Movers) {
        let is_labelled = !flights.patch.ranks().is_alone();
        self.originals.clear();
        std::mem::swap(&mut self.originals, &mut movers.records);
        for (cell, numbers) in self.sources.ranges(self.originals.len()) {
            let mut start = flights.start((cell, 0));
            for record in &self.originals[numbers] {
                let copies = flights.copies(record, start);
                movers.records.extend(std::iter::repeat_n(*record, copies));
                movers.origins.extend(std::iter::repeat_n(start.origin, if is_labelled { copies } else { 0 }));
                start.origin.place += 1;
            }
        }
    }
}
