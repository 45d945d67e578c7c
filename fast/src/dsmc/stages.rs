//! The step of one chunk: sample, collide, sample and move, a tile of cells at a time while it is in the cache.

use super::{
    Dsmc,
    looks::{lay_out_and_sample, sample_and_advance},
};
use crate::{
    census::Census,
    collide::Collider,
    lanes::apart,
    prefetch::{Lookahead, addresses},
    sample::Snapshot,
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
        Visit { cells, tiles, windows, residents, movers, sources, forecast }: Visit,
        flights: &Flights,
        streams: Streams,
        Scratch { collider, mover, snapshots, prefetches }: &mut Scratch,
    ) -> Census {
        forecast.rest.extend(self.addresses(cells.end..self.patch.owned.min(cells.end + cells.len())));
        let (mut census, particles, mut ahead) = (Census::default(), tiles.particles() as f32, Lookahead::default());
        while let Some(tile) = lay_out_and_sample(simd, tiles, residents, (cells.start, windows), snapshots, &mut ahead)
        {
            let laid_out = census.particles as usize + tile.cells.iter().map(|bucket| bucket.count).sum::<usize>();
            ahead.finish();
            ahead = forecast.due(laid_out as f32 / particles, prefetches);
            let collisions = self.collide(simd, tile, snapshots, streams, collider, &mut ahead);
            let windows = &mut windows[tile.cells[0].cell - cells.start..];
            sample_and_advance(simd, flights, tile, windows, snapshots, mover, &mut ahead);
            mover.sieve.sift(simd, tile, residents, &mut ahead);
            mover.depart(simd, flights, &mut movers.records, &mut ahead);
            self.count(tile, snapshots, collisions, &mut census);
        }
        ahead.finish();
        mover.deliver(simd, flights, movers, sources);
        census
    }

    /// Apart from the wide instructions, whose gathers would be slower here.
    #[inline(never)]
    fn count(&self, tile: &Buckets, snapshots: &[Snapshot], collisions: u64, census: &mut Census) {
        census.collisions += collisions;
        for (bucket, snapshot) in tile.cells.iter().zip(snapshots) {
            census.count(self.energies, snapshot, bucket.count);
        }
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
