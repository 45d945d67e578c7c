//! Taking many movers from regular cell to regular cell, a face at a time.
//!
//! Each stage is a loop of its own, so that no particle waits for the one before.

use super::{
    Flights,
    flight::{MAX_QUICK_HOPS, Start},
    geometry::Exit,
    rebound::Hit,
};
use crate::{
    lanes::{LANES, apart, shuffle::lane_numbers},
    prefetch::prefetch_all,
    store::{Record, Sources},
    wall::Emissions,
};
use fearless_simd::{mask32x16, prelude::*};

/// Enough to fill the loops, while their records are still in the cache.
const MANY: usize = 256;

/// The movers that are not yet known to be in their cells.
#[derive(Default)]
pub struct Hoppers {
    /// Their numbers, then stale ones.
    numbers: Vec<u32>,
    count: usize,
    /// Those that are yet to be listed: the first of sixteen movers, and a bit for each.
    notes: Vec<(u32, u32)>,
    is_outside: Vec<bool>,
    exits: Vec<Option<Exit>>,
    /// Those whose exit does not lead to a regular cell.
    blocked: Vec<(u32, Option<Exit>)>,
    /// Those of them that meet walls, after those that meet other boundaries.
    hits: [Vec<(u32, Hit, Start)>; 2],
    emissions: Emissions,
}

impl Hoppers {
    /// Notes that the movers `first` plus each of these `bits` must hop.
    #[inline(always)]
    pub fn note(&mut self, first: usize, bits: u64) {
        self.notes.push((first as u32, bits as u32));
    }

    /// Lists the noted movers, and asks for the planes of their cells.
    #[inline(always)]
    pub fn enlist<S: Simd>(&mut self, simd: S, flights: &Flights, records: &[Record]) {
        self.numbers.resize(self.numbers.len().max(self.count + LANES * self.notes.len()), 0);
        let (numbers, mut count) = (&mut self.numbers[self.count..], 0);
        for (first, bits) in self.notes.drain(..) {
            let chosen = (lane_numbers(simd) + first).compress(mask32x16::from_bitmask(simd, bits.into()));
            chosen.store_slice(&mut numbers[count..][..LANES]);
            count += bits.count_ones() as usize;
        }
        for &number in &numbers[..count] {
            let cell = records[number as usize].cell as usize;
            prefetch_all(&flights.geometry.sides[cell..=cell]);
        }
        self.count += count;
    }

    pub fn are_many(&self) -> bool {
        self.count >= MANY
    }

    /// Takes them all to the ends of their steps.
    #[inline(never)]
    pub fn deliver<S: Simd>(&mut self, simd: S, flights: &Flights, sources: &Sources, records: &mut [Record]) {
        apart!(simd, { self.hop(simd, flights, sources, records) })
    }

    #[inline(always)]
    fn hop<S: Simd>(&mut self, simd: S, flights: &Flights, sources: &Sources, records: &mut [Record]) {
        for hops_left in (0..=MAX_QUICK_HOPS).rev() {
            self.screen(simd, flights, records);
            if self.count == 0 {
                return;
            }
            self.exits.resize(self.count, None);
            for (exit, &number) in self.exits.iter_mut().zip(&self.numbers) {
                let record = &records[number as usize];
                *exit = flights.geometry.sides[record.cell as usize].exit(simd, &record.position, &record.velocity);
            }
            self.cross(flights, records, hops_left);
            for (number, exit) in self.blocked.drain(..) {
                let (record, source) = (&mut records[number as usize], sources.of(number));
                match exit.filter(|_| hops_left > 0).and_then(|exit| flights.boundary_at(record, exit)) {
                    Some(hit) => {
                        flights.boundaries.prefetch(hit.face);
                        let hits = &mut self.hits[usize::from(flights.boundaries.is_wall(hit.face))];
                        hits.push((number, hit, flights.start(source)));
                    }
                    None => *record = flights.finish(simd, flights.flight(*record, source, hops_left)),
                }
            }
            self.rebound(simd, flights, records, hops_left);
        }
    }

    /// Takes those that hit boundaries off them, and keeps the ones that are not gone.
    #[inline(always)]
    fn rebound<S: Simd>(&mut self, simd: S, flights: &Flights, records: &mut [Record], hops_left: u32) {
        for (hits, are_walls) in self.hits.iter_mut().zip([false, true]) {
            for group in hits.chunks(LANES) {
                if are_walls {
                    for (lane, (_, hit, start)) in group.iter().enumerate() {
                        flights.aim(&mut self.emissions, lane, hit, start.origin, hops_left);
                    }
                    self.emissions.draw(simd);
                }
                for (lane, (number, hit, start)) in group.iter().enumerate() {
                    let returns = flights.strike(&mut records[*number as usize], hit, *start, self.emissions.get(lane));
                    self.numbers[self.count] = *number;
                    self.count += usize::from(returns);
                }
            }
            hits.clear();
        }
    }

    /// Keeps those that are outside their cells, without a branch on which they are.
    #[inline(always)]
    fn screen<S: Simd>(&mut self, simd: S, flights: &Flights, records: &[Record]) {
        let (sides, numbers, mut kept) = (&flights.geometry.sides[..], &mut self.numbers[..self.count], 0);
        self.is_outside.resize(numbers.len(), false);
        for (is_outside, &number) in self.is_outside.iter_mut().zip(&*numbers) {
            let record = &records[number as usize];
            *is_outside = sides[record.cell as usize].excludes(simd, &record.position);
        }
        for (k, &is_outside) in self.is_outside.iter().enumerate() {
            numbers[kept] = numbers[k];
            kept += usize::from(is_outside);
        }
        self.count = kept;
    }

    /// Takes those whose exits lead to regular cells across, and keeps only them.
    #[inline(always)]
    fn cross(&mut self, flights: &Flights, records: &mut [Record], hops_left: u32) {
        let (sides, numbers, mut kept) = (&flights.geometry.sides[..], &mut self.numbers[..self.count], 0);
        for (k, &exit) in self.exits.iter().enumerate() {
            let number = numbers[k];
            let record = &mut records[number as usize];
            let way = exit.filter(|_| hops_left > 0).map(|exit| (sides[record.cell as usize].link(exit.lane()), exit));
            match way.and_then(|(link, exit)| Some((link.regular_cell()?, link.shift, exit.remaining()))) {
                Some((next, shift, remaining)) => {
                    flights.enter(record, next, &shift, remaining);
                    numbers[kept] = number;
                    kept += 1;
                }
                None => self.blocked.push((number, exit)),
            }
        }
        self.count = kept;
    }
}
