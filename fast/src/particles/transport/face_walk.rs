//! Tracking a batch of movers from regular cell to regular cell, a face at a time.
//!
//! Each stage is a loop of its own, so that no particle waits for the one before. A particle crosses one face in each
//! pass, and its new cell is prefetched while it waits for the next pass.

use super::{
    boundary_hit::Hit,
    flight::{MAX_WALK_FACES, Transport},
    sides::Exit,
};
use crate::{
    particles::{
        boundaries::WallVariates,
        layout::{Layout, Record},
    },
    simd::{LANES, Strip, outlined, prefetch::prefetch_one},
};
use fearless_simd::prelude::*;

/// A pass starts at this many walkers: enough to fill the loops, while their records are still in the cache.
const BATCH_SIZE: usize = 256;

/// A mover that is not yet known to be in its cell.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Walker {
    /// The mover's index in the chunk's records.
    number: u32,
    /// Where it started: its cell, and its place among that cell's movers.
    source: [u32; 2],
    faces_left: u32,
}

impl Walker {
    #[inline(always)]
    fn source(self) -> (usize, usize) {
        (self.source[0] as usize, self.source[1] as usize)
    }

    #[inline(always)]
    fn after_face(self) -> Self {
        Self { faces_left: self.faces_left - 1, ..self }
    }
}

#[derive(Default)]
pub struct FaceWalk {
    /// The movers that are yet to be queued: the first walker of a strip, and a bit for each lane that must walk.
    marks: Vec<(Walker, u32)>,
    /// For each marked mover: sixteen times the index of its mark, plus its lane.
    marked: Vec<u32>,
    waiting: Vec<Walker>,
    /// The walkers of this pass, each one's exit from its cell, and the places of those that have one.
    passing: Vec<Walker>,
    exits: Vec<Exit>,
    outside: Vec<u32>,
    /// The walkers that hit other boundaries than walls, and those that hit walls.
    hits: [Vec<(Walker, Hit)>; 2],
    variates: WallVariates,
}

impl FaceWalk {
    /// Marks mover `first + k` for the walk, for each bit k set in `bits`. Mover `first` is at `place` among the movers
    /// of `cell`.
    #[inline(always)]
    pub fn mark(&mut self, first: usize, (cell, place): (usize, usize), bits: u64) {
        let walker = Walker { number: first as u32, source: [cell as u32, place as u32], faces_left: MAX_WALK_FACES };
        self.marks.push((walker, bits as u32));
    }

    /// Queues the marked movers, and prefetches the planes of their cells.
    #[inline(always)]
    pub fn queue_marked<S: Simd, V: Strip<S>, L: Layout>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        records: &[Record<L>],
    ) {
        self.marked.resize(self.marked.len().max(LANES * self.marks.len()), 0);
        let (marks, marked, sides, mut count) =
            (&self.marks[..], &mut self.marked[..], &transport.geometry.sides[..], 0);
        for (&(_, bits), first) in marks.iter().zip((0..).step_by(LANES)) {
            (V::lanes_of(simd, bits) + first).store_slice(&mut marked[count..count + V::LEN]);
            count += bits.count_ones() as usize;
        }
        self.waiting.extend(marked[..count].iter().map(|&code| {
            let (Walker { number, source: [cell, place], faces_left }, _) = marks[code as usize / LANES];
            let lane = code % LANES as u32;
            prefetch_one(sides, records[(number + lane) as usize].cell as usize);
            Walker { number: number + lane, source: [cell, place + lane], faces_left }
        }));
        self.marks.clear();
    }

    pub fn has_full_batch(&self) -> bool {
        self.waiting.len() >= BATCH_SIZE
    }

    /// Tracks all queued walkers to the ends of their steps.
    #[inline(always)]
    pub fn deliver<S: Simd, L: Layout>(&mut self, simd: S, transport: &Transport<L>, records: &mut [Record<L>]) {
        while !self.waiting.is_empty() {
            self.pass(simd, transport, records);
        }
    }

    /// Releases the walkers that end in their present cells, and takes the others one face further.
    #[inline(never)]
    pub fn pass<S: Simd, L: Layout>(&mut self, simd: S, transport: &Transport<L>, records: &mut [Record<L>]) {
        outlined!(simd, {
            let count = self.list_outside(simd, transport, records);
            self.cross(simd, transport, records, count);
            self.hit_boundaries(simd, transport, records);
        })
    }

    /// Lists the walkers that end outside their present cells, without branching on the test. Returns their number.
    #[inline(always)]
    fn list_outside<S: Simd, L: Layout>(&mut self, simd: S, transport: &Transport<L>, records: &[Record<L>]) -> usize {
        self.outside.resize(self.outside.len().max(self.waiting.len()), 0);
        self.exits.resize(self.exits.len().max(self.waiting.len()), Exit::default());
        let (sides, outside, mut count) = (&transport.geometry.sides[..], &mut self.outside[..], 0);
        for (exit, walker) in self.exits.iter_mut().zip(&self.waiting) {
            let record = &records[walker.number as usize];
            *exit = sides[record.cell as usize].any_exit(simd, &record.position, &record.velocity);
        }
        for (exit, place) in self.exits[..self.waiting.len()].iter().zip(0..) {
            outside[count] = place;
            count += usize::from(exit.exists());
        }
        std::mem::swap(&mut self.waiting, &mut self.passing);
        self.waiting.clear();
        count
    }

    /// Takes walkers across faces that lead to regular cells, and lists those that hit boundaries. The rest finish
    /// their flights one by one.
    #[inline(always)]
    fn cross<S: Simd, L: Layout>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        records: &mut [Record<L>],
        count: usize,
    ) {
        let sides = &transport.geometry.sides[..];
        for &place in &self.outside[..count] {
            let (walker, exit) = (self.passing[place as usize], self.exits[place as usize]);
            let record = &mut records[walker.number as usize];
            if walker.faces_left > 0 {
                let link = transport.geometry.link_at(record, exit);
                if let Some(next) = link.regular_cell() {
                    transport.enter(record, next, &link.shift, exit.remaining());
                    prefetch_one(sides, next as usize);
                    self.waiting.push(walker.after_face());
                    continue;
                } else if let Some(hit) = transport.boundary_at(record, exit, &link) {
                    transport.boundaries.tally.prefetch(hit.face);
                    self.hits[usize::from(transport.boundaries.is_surface(hit.face))].push((walker, hit));
                    continue;
                } else if let Some(face) = transport.geometry.rotated_into_regular(&link) {
                    transport.enter_turning(record, face, exit.remaining());
                    self.waiting.push(walker.after_face());
                    continue;
                }
            }
            *record = transport.finish(simd, transport.flight(*record, walker.source(), walker.faces_left));
        }
    }

    /// Scatters the walkers that hit boundaries, and queues again those that re-enter the gas.
    #[inline(always)]
    fn hit_boundaries<S: Simd, L: Layout>(&mut self, simd: S, transport: &Transport<L>, records: &mut [Record<L>]) {
        for (hits, are_walls) in self.hits.iter_mut().zip([false, true]) {
            for group in hits.chunks(LANES) {
                if are_walls {
                    for (lane, (walker, hit)) in group.iter().enumerate() {
                        let origin = transport.origin(walker.source());
                        transport.seed_wall_variates(&mut self.variates, lane, hit, origin, walker.faces_left);
                    }
                    self.variates.draw(simd);
                }
                for (lane, (walker, hit)) in group.iter().enumerate() {
                    let (record, start) = (&mut records[walker.number as usize], transport.start(walker.source()));
                    if transport.hit_boundary(record, hit, start, self.variates.get(lane)) {
                        self.waiting.push(walker.after_face());
                    }
                }
            }
            hits.clear();
        }
    }
}
