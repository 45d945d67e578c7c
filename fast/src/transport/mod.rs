//! Moving particles, in three tiers.
//!
//! 1. All of a cell's particles advance and are tested against its planes, sixteen at a time.
//! 2. Those that left hop from regular cell to regular cell, with all of a cell's planes in one vector.
//! 3. The few that meet a boundary or an irregular cell finish their flight one by one.
//!
//! A moving particle's record holds the end point of its straight path, relative to the cell that it is passing.

mod flight;
mod geometry;

pub use flight::Flights;
pub use geometry::Geometry;

use crate::{
    lanes::{LANE_NUMBERS, LANES, Vectors, add_scaled, first_lanes, load3, splat, store3},
    store::{Block, Bucket, Record, Residents},
};
use fearless_simd::{f32x16, prelude::*, u32x16};
use geometry::Plane;

/// After this many hops a particle goes on alone, which also frees one that circles an edge.
const MAX_QUICK_HOPS: usize = 16;

/// Moves the particles of a few neighbouring cells.
#[derive(Default)]
pub struct Mover {
    /// The places in their cell of the particles that left it.
    leavers: Vec<u32>,
    /// The movers that are not yet known to be in their cell.
    hopping: Vec<u32>,
    /// For each of those: the lane of its exit, then whether it must hop again.
    outcomes: Vec<u8>,
    /// The movers that must finish alone.
    stragglers: Vec<u32>,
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
        if flights.geometry.regular_sides(bucket.cell).is_some() {
            self.sources.push((bucket.cell, first));
            self.hopping.extend(first as u32..movers.len() as u32);
        } else {
            for (index, record) in movers[first..].iter_mut().enumerate() {
                flights.finish(simd, record, flights.time_step, (bucket.cell, index));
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
        let mut leavers = 0;
        for (k, block) in blocks.iter_mut().enumerate() {
            let start = load3(simd, &block.position);
            let end = add_scaled(start, splat(simd, flights.time_step), load3(simd, &block.velocity));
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
    pub fn deliver<S: Simd>(&mut self, simd: S, flights: &Flights, movers: &mut [Record]) {
        let sides = &flights.geometry.sides[..];
        for _ in 0..MAX_QUICK_HOPS {
            if self.hopping.is_empty() {
                break;
            }
            // Finding the exits, hopping and dropping the finished are separate loops: each is then free of waits on itself.
            self.outcomes.resize(self.hopping.len(), 0);
            for (outcome, &number) in self.outcomes.iter_mut().zip(&self.hopping) {
                let record = &movers[number as usize];
                let exit = sides[record.cell as usize].exit(simd, &record.position, &record.velocity);
                *outcome = exit.map_or(u8::MAX, |(lane, _)| lane as u8);
            }
            for (outcome, &number) in self.outcomes.iter_mut().zip(&self.hopping) {
                let record = &mut movers[number as usize];
                let link = sides[record.cell as usize].links.get(*outcome as usize);
                *outcome = match link.and_then(|link| Some((link.shift, link.regular_cell()?))) {
                    Some((shift, next)) => {
                        (0..3).for_each(|axis| record.position[axis] += shift[axis]);
                        record.cell = next;
                        u8::from(sides[next as usize].excludes(simd, &record.position))
                    }
                    None => {
                        self.stragglers.push(number);
                        0
                    }
                };
            }
            let mut unfinished = 0;
            for (k, &outcome) in self.outcomes.iter().enumerate() {
                self.hopping[unfinished] = self.hopping[k];
                unfinished += usize::from(outcome);
            }
            self.hopping.truncate(unfinished);
        }
        for number in self.stragglers.drain(..).chain(self.hopping.drain(..)).map(|number| number as usize) {
            flights.finish(simd, &mut movers[number], flights.time_step, origin(&self.sources, number));
        }
        self.sources.clear();
    }
}

/// A mover's source cell, and its place among that cell's movers.
fn origin(sources: &[(usize, usize)], mover: usize) -> (usize, usize) {
    let (cell, first) = sources[sources.partition_point(|&(_, first)| first <= mover) - 1];
    (cell, mover - first)
}

/// How far points are outside a plane.
#[inline(always)]
fn height<S: Simd>(plane: Plane, [x, y, z]: Vectors<S>) -> f32x16<S> {
    x.mul_add(plane.normal[0], y.mul_add(plane.normal[1], z.mul_add(plane.normal[2], -plane.offset)))
}
