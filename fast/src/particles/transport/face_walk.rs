//! Tracking a batch of movers from regular cell to regular cell, a face at a time.
//!
//! Each stage is a loop of its own, so that no particle waits for the one before. A particle crosses one face in each
//! pass, and its new cell is prefetched while it waits for the next pass.

use super::{
    boundary_hit::Hit,
    flight::{MAX_WALK_FACES, Transport},
    sides::Exit,
    walkers::{GROUP_SIZE, Group, Walker},
};
use crate::{
    particles::{
        boundaries::WallVariates,
        layout::{Layout, Record},
    },
    simd::{LANES, Strip, outlined, prefetch::prefetch_one, with_strip},
};
use fearless_simd::prelude::*;

/// A pass starts at this many walkers: enough to fill the loops, while their records are still in the cache.
const BATCH_SIZE: usize = 256;

#[derive(Default)]
pub struct FaceWalk {
    /// The movers that are yet to be queued: the first walker of a strip, and a bit for each lane that must walk.
    marks: Vec<(Walker, u32)>,
    /// For each marked mover: sixteen times the index of its mark, plus its lane.
    marked: Vec<u32>,
    waiting: Vec<Walker>,
    group: Box<Group>,
    /// The walkers of this pass whose exits do not lead straight into a regular cell.
    detoured: Vec<(Walker, Exit)>,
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
            let Self { waiting, group, detoured, .. } = self;
            let mut kept = 0;
            for first in (0..waiting.len()).step_by(GROUP_SIZE) {
                let walkers = &waiting[first..waiting.len().min(first + GROUP_SIZE)];
                let count = with_strip!(S, V => group.list_outside::<S, V<S>, L>(simd, transport, records, walkers));
                let [crossed, stopped] = group.cross(transport, records, walkers, count);
                waiting[kept..kept + crossed].copy_from_slice(&group.crossed[..crossed]);
                detoured.extend_from_slice(&group.stopped[..stopped]);
                kept += crossed;
            }
            waiting.truncate(kept);
            self.take_detours(simd, transport, records);
            self.hit_boundaries(simd, transport, records);
        })
    }

    /// Takes walkers across split sides and rotated pairs, and lists those that hit boundaries. The rest finish their
    /// flights one by one.
    #[inline(always)]
    fn take_detours<S: Simd, L: Layout>(&mut self, simd: S, transport: &Transport<L>, records: &mut [Record<L>]) {
        for &(walker, exit) in &self.detoured {
            let record = &mut records[walker.number as usize];
            if walker.faces_left > 0 {
                let link = transport.geometry.link_at(record, exit);
                if let Some(hit) = transport.boundary_at(record, exit, &link) {
                    transport.boundaries.tally.prefetch(hit.face);
                    self.hits[usize::from(transport.boundaries.is_surface(hit.face))].push((walker, hit));
                    continue;
                } else if let Some(next) = link.regular_cell() {
                    transport.enter(record, next, &link.shift, exit.remaining());
                    prefetch_one(&transport.geometry.sides, next as usize);
                    self.waiting.push(walker.after_face());
                    continue;
                } else if let Some(face) = transport.geometry.rotated_into_regular(&link) {
                    transport.enter_turning(record, face, exit.remaining());
                    self.waiting.push(walker.after_face());
                    continue;
                }
            }
            *record = transport.finish(simd, transport.flight(*record, walker.source(), walker.faces_left));
        }
        self.detoured.clear();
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
