//! The step of one chunk: sample, collide, sample and move, a tile of cells at a time while it is in the cache.

use super::Dsmc;
use crate::{
    census::Census,
    collide::Collider,
    lanes::apart,
    prefetch::{Lookahead, addresses},
    sample::{Sampler, Snapshot, Window},
    store::{Buckets, Visit},
    transport::{Flights, Mover},
};
use fearless_simd::{Simd, dispatch};
use rarefy_problem::random::Streams;
use std::{cell::RefCell, ops::Range};

#[derive(Default)]
struct Scratch {
    collider: Collider,
    mover: Mover,
    /// One for each cell of a tile.
    snapshots: Vec<Snapshot>,
    prefetches: Vec<usize>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Dsmc<'_> {
    /// `streams` are those of the collisions.
    pub(super) fn step_chunk(&self, visit: Visit, flights: &Flights, streams: Streams) -> Census {
        SCRATCH.with_borrow_mut(
            |scratch| dispatch!(self.level, simd => self.step_tiles(simd, visit, flights, streams, scratch)),
        )
    }

    #[inline(always)]
    fn step_tiles<S: Simd>(
        &self,
        simd: S,
        Visit { cells, tiles, windows, residents, movers, sources, ahead }: Visit,
        flights: &Flights,
        streams: Streams,
        Scratch { collider, mover, snapshots, prefetches }: &mut Scratch,
    ) -> Census {
        let next = self.addresses(cells.end..self.patch.owned.min(cells.end + cells.len()));
        let lookahead = &mut Lookahead::new(ahead.iter().cloned().chain(next), prefetches);
        let mut census = Census::default();
        while let Some(tile) = tiles.next(simd, residents) {
            let windows = &mut windows[tile.cells[0].cell - cells.start..];
            sample(simd, tile, windows, snapshots, lookahead);
            census.collisions += self.collide(simd, tile, snapshots, streams, collider, lookahead);
            sample_and_advance(simd, flights, tile, windows, snapshots, mover, lookahead);
            mover.sieve.sift(simd, tile, residents, lookahead);
            for (bucket, snapshot) in tile.cells.iter().zip(&*snapshots) {
                census.count(self.energies, snapshot, bucket.count);
            }
            mover.depart(simd, flights, &mut movers.records, lookahead);
        }
        mover.deliver(simd, flights, movers, sources);
        census
    }

    /// Of what a step reads about some own cells.
    fn addresses(&self, cells: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let own = [addresses(&self.scales[cells.clone()]), addresses(&self.patch.numbers[cells.clone()])];
        own.into_iter().chain([self.collisions.addresses(cells.clone())]).chain(self.geometry.addresses(cells))
    }

    /// Returns the number of collisions.
    #[inline(never)]
    pub(super) fn collide<S: Simd>(
        &self,
        simd: S,
        tile: &mut Buckets,
        snapshots: &[Snapshot],
        streams: Streams,
        collider: &mut Collider,
        lookahead: &mut Lookahead,
    ) -> u64 {
        apart!(simd, {
            for (bucket, snapshot) in tile.cells.iter().zip(snapshots) {
                lookahead.advance(4);
                let key = streams.key_of_cell(self.patch.number(bucket.cell));
                collider.enlist(&self.collisions, bucket, snapshot, key);
            }
            let used = tile.used_blocks();
            collider.collide(simd, &self.collisions, &mut tile.blocks[..used])
        })
    }
}

/// Looks at each cell of a tile, and adds what it sees to the cell's window.
#[inline(never)]
pub fn sample<S: Simd>(
    simd: S,
    tile: &Buckets,
    windows: &mut [Window],
    snapshots: &mut Vec<Snapshot>,
    lookahead: &mut Lookahead,
) {
    snapshots.resize(tile.cells.len(), Snapshot::default());
    apart!(simd, {
        // A copy stays in registers.
        let mut ahead = lookahead.clone();
        for ((bucket, window), snapshot) in tile.cells.iter().zip(windows).zip(snapshots) {
            *snapshot = Snapshot::of(simd, &tile.blocks[bucket.blocks()], bucket.count, window.shift, &mut ahead);
            window.add(simd, snapshot, bucket.count);
        }
        *lookahead = ahead;
    })
}

/// The same once more, in the pass that moves the particles.
#[inline(never)]
pub fn sample_and_advance<S: Simd>(
    simd: S,
    flights: &Flights,
    tile: &mut Buckets,
    windows: &mut [Window],
    snapshots: &mut [Snapshot],
    mover: &mut Mover,
    lookahead: &mut Lookahead,
) {
    mover.sieve.begin(tile);
    apart!(simd, {
        let mut ahead = lookahead.clone();
        for ((bucket, window), snapshot) in tile.cells.iter().zip(windows).zip(snapshots) {
            let (mut sampler, blocks) = (Sampler::new(simd, window.shift), &mut tile.blocks[bucket.blocks()]);
            mover.sieve.advance(
                simd,
                flights,
                bucket,
                blocks,
                #[inline(always)]
                |block, present| {
                    sampler.add(simd, block, present);
                    ahead.advance(1);
                },
            );
            // Only collisions need the fastest speed, so it is not found again.
            snapshot.sums = sampler.finish().sums;
            window.add(simd, snapshot, bucket.count);
        }
        *lookahead = ahead;
    })
}
