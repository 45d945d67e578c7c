//! Moving particles, in three tiers.
//!
//! 1. All of a cell's particles advance and are tested against its planes, sixteen at a time.
//! 2. Those that left hop from regular cell to regular cell, with all of a cell's planes in one vector.
//! 3. The few that meet a boundary or an irregular cell finish their flight one by one.
//!
//! What ends in a ghost cell, or outruns them, then migrates to another rank.
//!
//! A moving particle's record holds the end point of its straight path, relative to the cell that it is passing.

mod flight;
mod geometry;
mod migration;

pub use flight::Flights;
pub use geometry::Geometry;
pub use migration::Migration;

use crate::{
    lanes::{LANE_NUMBERS, LANES, Vectors, add_scaled, first_lanes, load3, splat, store3},
    store::{Block, Bucket, Movers, Origin, Record, Residents},
};
use fearless_simd::{f32x16, prelude::*, u32x16};
use geometry::{Plane, Target};

/// After this many hops a particle goes on alone, which also frees one that circles an edge.
const MAX_QUICK_HOPS: u32 = 16;

/// Moves the particles of a few neighbouring cells.
#[derive(Default)]
pub struct Mover {
    /// The places in their cell of the particles that left it.
    leavers: Vec<u32>,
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
    /// Advances a cell's particles. Those that stay go to `residents`, the rest and any inflow to `movers`.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        bucket: &Bucket,
        blocks: &mut [Block],
        residents: &mut Residents,
        movers: &mut Vec<Record>,
    ) {
        let first = movers.len();
        let leavers = self.sift(simd, flights, bucket, blocks, residents);
        let leavers = self.leavers[..leavers].iter().map(|&place| place as usize);
        movers.extend(leavers.map(|place| blocks[place / LANES].get(place % LANES, bucket.cell)));
        self.sources.push((bucket.cell, first));
        if flights.geometry.regular_sides(bucket.cell).is_some() {
            self.hopping.extend(first as u32..movers.len() as u32);
        } else {
            for (index, record) in movers[first..].iter_mut().enumerate() {
                *record = flights.finish(simd, flights.flight(*record, (bucket.cell, index), 0));
            }
        }
        flights.admit(simd, bucket.cell, first, movers);
    }

    /// Moves the particles to their end points, keeps those that surely stay, and lists and counts the rest.
    #[inline(always)]
    fn sift<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        bucket: &Bucket,
        blocks: &mut [Block],
        residents: &mut Residents,
    ) -> usize {
        let sides = &flights.geometry.sides[bucket.cell];
        let regular_sides = flights.geometry.regular_sides(bucket.cell);
        self.leavers.resize(self.leavers.len().max(bucket.count + LANES), 0);
        residents.reserve(bucket.count);
        let (time_step, mut leavers) = (splat(simd, flights.time_step(bucket.cell)), 0);
        for (k, block) in blocks.iter_mut().enumerate() {
            let start = load3(simd, &block.position);
            let end = add_scaled(start, time_step, load3(simd, &block.velocity));
            block.position = store3(end);
            let mut highest = splat(simd, -1.0);
            match regular_sides {
                Some(count) => {
                    for lane in 0..count.min(geometry::SIDES) {
                        highest = highest.max(height(sides.plane(lane), end));
                    }
                }
                None => {
                    for &plane in flights.geometry.inner_planes(bucket.cell) {
                        highest = highest.max(height(plane, start).max(height(plane, end)));
                    }
                }
            }
            let present = first_lanes(simd, bucket.count - k * LANES);
            let leaves = highest.simd_gt(0.0) & present;
            residents.push_lanes(simd, block, present & !leaves);
            let places = u32x16::load_array(simd, LANE_NUMBERS) + (k * LANES) as u32;
            places.compress(leaves).store_slice(&mut self.leavers[leavers..leavers + LANES]);
            leavers += leaves.to_bitmask().count_ones() as usize;
        }
        residents.close_cell();
        leavers
    }

    /// Takes every mover from `advance` to the cell where its step ends.
    #[inline(always)]
    pub fn deliver<S: Simd>(&mut self, simd: S, flights: &Flights, movers: &mut Movers) {
        let records = &mut movers.records;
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

/// How far points are outside a plane.
#[inline(always)]
fn height<S: Simd>(plane: Plane, [x, y, z]: Vectors<S>) -> f32x16<S> {
    x.mul_add(plane.normal[0], y.mul_add(plane.normal[1], z.mul_add(plane.normal[2], -plane.offset)))
}
