//! Taking many movers from regular cell to regular cell, a face at a time.
//!
//! Each stage is a loop of its own, so that no particle waits for the one before. A particle makes one hop in each pass,
//! and its next cell is fetched from memory while it waits for the next.

use super::{Flights, flight::MAX_QUICK_HOPS, rebound::Hit, sides::Exit};
use crate::{
    lanes::{LANES, Strip, apart},
    prefetch::prefetch_one,
    store::Record,
    wall::Emissions,
};
use fearless_simd::prelude::*;

/// Enough to fill the loops, while their records are still in the cache.
const MANY: usize = 256;

/// A mover that is not yet known to be in its cell.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Hopper {
    number: u32,
    /// Where it started: its cell, and its place among that cell's movers.
    source: [u32; 2],
    hops_left: u32,
}

impl Hopper {
    #[inline(always)]
    fn source(self) -> (usize, usize) {
        (self.source[0] as usize, self.source[1] as usize)
    }

    #[inline(always)]
    fn after_hop(self) -> Self {
        Self { hops_left: self.hops_left - 1, ..self }
    }
}

#[derive(Default)]
pub struct Hoppers {
    /// Those that are yet to be listed: the first of a strip of movers, and a bit for each.
    notes: Vec<(Hopper, u32)>,
    /// Sixteen times a note's number plus a bit's, for each of them.
    noted: Vec<u32>,
    waiting: Vec<Hopper>,
    is_outside: Vec<bool>,
    /// Those of a pass that are outside their cells, then stale ones.
    outside: Vec<Hopper>,
    exits: Vec<Option<Exit>>,
    /// Those that meet walls, after those that meet other boundaries.
    hits: [Vec<(Hopper, Hit)>; 2],
    emissions: Emissions,
}

impl Hoppers {
    /// Notes that the movers `first` plus each of these `bits` must hop. That one is at a `place` among those of a `cell`.
    #[inline(always)]
    pub fn note(&mut self, first: usize, (cell, place): (usize, usize), bits: u64) {
        let hopper = Hopper { number: first as u32, source: [cell as u32, place as u32], hops_left: MAX_QUICK_HOPS };
        self.notes.push((hopper, bits as u32));
    }

    /// Lists the noted movers, and asks for the planes of their cells.
    #[inline(always)]
    pub fn enlist<S: Simd, V: Strip<S>>(&mut self, simd: S, flights: &Flights, records: &[Record]) {
        self.noted.resize(self.noted.len().max(LANES * self.notes.len()), 0);
        let (notes, noted, sides, mut count) = (&self.notes[..], &mut self.noted[..], &flights.geometry.sides[..], 0);
        for (&(_, bits), first) in notes.iter().zip((0..).step_by(LANES)) {
            (V::lanes_of(simd, bits) + first).store_slice(&mut noted[count..count + V::LEN]);
            count += bits.count_ones() as usize;
        }
        self.waiting.extend(noted[..count].iter().map(|&code| {
            let (Hopper { number, source: [cell, place], hops_left }, _) = notes[code as usize / LANES];
            let lane = code % LANES as u32;
            prefetch_one(sides, records[(number + lane) as usize].cell as usize);
            Hopper { number: number + lane, source: [cell, place + lane], hops_left }
        }));
        self.notes.clear();
    }

    pub fn are_many(&self) -> bool {
        self.waiting.len() >= MANY
    }

    /// Takes them all to the ends of their steps.
    #[inline(always)]
    pub fn deliver<S: Simd>(&mut self, simd: S, flights: &Flights, records: &mut [Record]) {
        while !self.waiting.is_empty() {
            self.pass(simd, flights, records);
        }
    }

    /// Lets go of those that are in their cells, and takes the others one hop further.
    #[inline(never)]
    pub fn pass<S: Simd>(&mut self, simd: S, flights: &Flights, records: &mut [Record]) {
        apart!(simd, {
            let count = self.screen(simd, flights, records);
            self.find_exits(simd, flights, records, count);
            self.cross(simd, flights, records, count);
            self.rebound(simd, flights, records);
        })
    }

    /// Lists those that are outside their cells, without a branch on which they are. Returns their number.
    #[inline(always)]
    fn screen<S: Simd>(&mut self, simd: S, flights: &Flights, records: &[Record]) -> usize {
        self.outside.resize(self.outside.len().max(self.waiting.len()), Hopper::default());
        self.is_outside.resize(self.is_outside.len().max(self.waiting.len()), false);
        let (sides, outside, mut count) = (&flights.geometry.sides[..], &mut self.outside[..], 0);
        for (is_outside, hopper) in self.is_outside.iter_mut().zip(&self.waiting) {
            let record = &records[hopper.number as usize];
            *is_outside = sides[record.cell as usize].excludes(simd, &record.position);
        }
        for (&is_outside, hopper) in self.is_outside.iter().zip(&self.waiting) {
            outside[count] = *hopper;
            count += usize::from(is_outside);
        }
        self.waiting.clear();
        count
    }

    #[inline(always)]
    fn find_exits<S: Simd>(&mut self, simd: S, flights: &Flights, records: &[Record], count: usize) {
        self.exits.resize(self.exits.len().max(count), None);
        let sides = &flights.geometry.sides[..];
        for (found, hopper) in self.exits.iter_mut().zip(&self.outside[..count]) {
            let record = &records[hopper.number as usize];
            *found = sides[record.cell as usize].exit(simd, &record.position, &record.velocity);
        }
    }

    /// Takes those whose exits lead to regular cells across, and lists those that hit boundaries. The rest go on alone.
    #[inline(always)]
    fn cross<S: Simd>(&mut self, simd: S, flights: &Flights, records: &mut [Record], count: usize) {
        let sides = &flights.geometry.sides[..];
        for (&hopper, &exit) in self.outside[..count].iter().zip(&self.exits) {
            let record = &mut records[hopper.number as usize];
            if let Some(exit) = exit.filter(|_| hopper.hops_left > 0) {
                let link = sides[record.cell as usize].link(exit.lane());
                if let Some(next) = link.regular_cell() {
                    flights.enter(record, next, &link.shift, exit.remaining());
                    prefetch_one(sides, next as usize);
                    self.waiting.push(hopper.after_hop());
                    continue;
                } else if let Some(hit) = flights.boundary_at(record, exit) {
                    flights.boundaries.prefetch(hit.face);
                    self.hits[usize::from(flights.boundaries.is_wall(hit.face))].push((hopper, hit));
                    continue;
                }
            }
            *record = flights.finish(simd, flights.flight(*record, hopper.source(), hopper.hops_left));
        }
    }

    /// Takes those that hit boundaries off them, and keeps the ones that are not gone.
    #[inline(always)]
    fn rebound<S: Simd>(&mut self, simd: S, flights: &Flights, records: &mut [Record]) {
        for (hits, are_walls) in self.hits.iter_mut().zip([false, true]) {
            for group in hits.chunks(LANES) {
                if are_walls {
                    for (lane, (hopper, hit)) in group.iter().enumerate() {
                        let origin = flights.origin(hopper.source());
                        flights.aim(&mut self.emissions, lane, hit, origin, hopper.hops_left);
                    }
                    self.emissions.draw(simd);
                }
                for (lane, (hopper, hit)) in group.iter().enumerate() {
                    let (record, start) = (&mut records[hopper.number as usize], flights.start(hopper.source()));
                    if flights.strike(record, hit, start, self.emissions.get(lane)) {
                        self.waiting.push(hopper.after_hop());
                    }
                }
            }
            hits.clear();
        }
    }
}
