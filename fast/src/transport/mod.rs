//! Moving particles, in four tiers.
//!
//! 1. All of a cell's particles advance and are tested against its planes, sixteen at a time.
//! 2. Those that left find their face and cross it, a strip at a time.
//! 3. Those that may go further hop from regular cell to regular cell and off the boundaries, with all of a cell's
//!    planes in one vector.
//! 4. The few that meet an irregular cell finish their flight one by one.
//!
//! What ends in a ghost cell, or outruns them, then migrates to another rank.
//!
//! A moving particle's record holds the end point of its straight path, relative to the cell that it is passing.

mod careful;
mod clones;
mod departure;
mod flight;
mod geometry;
mod hops;
mod leavers;
mod migration;
mod porch;
mod rebound;
mod sides;
mod sieve;

pub use flight::Flights;
pub use geometry::Geometry;
pub use migration::Migration;

use crate::{
    lanes::{Strip, apart, with_strip},
    prefetch::Lookahead,
    store::{Movers, Record, Sources},
};
use clones::Cloner;
use fearless_simd::prelude::*;
use hops::Hoppers;
use sieve::Sieve;

/// Moves the particles of a chunk.
#[derive(Default)]
pub struct Mover {
    pub sieve: Sieve,
    hoppers: Hoppers,
    cloner: Cloner,
    sources: Sources,
}

impl Mover {
    /// Appends the leavers of the tile that was sifted to the movers, each cell's followed by its inflow.
    #[inline(always)]
    pub fn depart<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        records: &mut Vec<Record>,
        lookahead: &mut Lookahead,
    ) {
        if self.hoppers.are_many() {
            self.hoppers.pass(simd, flights, records);
        }
        with_strip!(S, V => self.depart_in_strips::<S, V<S>>(simd, flights, records, lookahead))
    }

    #[inline(never)]
    fn depart_in_strips<S: Simd, V: Strip<S>>(
        &mut self,
        simd: S,
        flights: &Flights,
        records: &mut Vec<Record>,
        lookahead: &mut Lookahead,
    ) {
        apart!(simd, {
            let (mut start, leavers, mut ahead) = (0, self.sieve.leavers.columns(), lookahead.clone());
            for &(cell, count) in &self.sieve.cells {
                let (first, is_regular) = (records.len(), flights.geometry.regular_sides(cell).is_some());
                for place in (0..count).step_by(V::LEN) {
                    let (crossed, lands) =
                        departure::cross::<S, V>(simd, flights, cell, leavers.get(simd, start + place));
                    if is_regular {
                        let hops = V::first_lanes(simd, count - place) & !lands;
                        self.hoppers.note(first + place, (cell, place), hops.to_bitmask());
                    }
                    Record::append(records, crossed);
                    ahead.advance(V::LEN / 4);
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
            *lookahead = ahead;
            self.hoppers.enlist::<S, V>(simd, flights, records);
        })
    }

    /// Takes all that departed to the cells where their steps end. Ranks get their `sources`, to merge them by.
    #[inline(never)]
    pub fn deliver<S: Simd>(&mut self, simd: S, flights: &Flights, movers: &mut Movers, sources: &mut Sources) {
        self.hoppers.deliver(simd, flights, &mut movers.records);
        if flights.weighted {
            self.cloner.clone_or_drop(flights, &self.sources, movers);
        }
        if !flights.patch.ranks().is_alone() {
            sources.0.extend(self.sources.0.iter().map(|&(cell, first)| (flights.patch.numbers[cell as usize], first)));
        }
        self.sources.0.clear();
    }
}
