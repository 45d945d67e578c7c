//! The stages of the particle step one at a time, for benchmarks. Being inline, they cost other builds nothing.

use super::{Dsmc, sample, tiles};
use crate::{
    Simulation,
    collide::Collider,
    prefetch::Lookahead,
    sample::{Snapshot, Window},
    store::{Buckets, Movers, Residents},
    transport::Mover,
};
use fearless_simd::dispatch;
use rarefy_problem::random::{Purpose, Streams};

/// A copy of a run's first chunk of cells, which stays in the cache.
pub struct Kernels<'a> {
    dsmc: &'a Dsmc<'a>,
    buckets: Buckets,
    windows: Vec<Window>,
    snapshots: Vec<Snapshot>,
    collider: Collider,
    mover: Mover,
    residents: Residents,
    movers: Movers,
    /// Keys the random streams.
    calls: u64,
}

impl<'a> Kernels<'a> {
    #[inline]
    pub fn new(simulation: &'a Simulation<'a>) -> Self {
        let mut first = None;
        simulation.share.store.inspect(|buckets, windows| {
            first.get_or_insert_with(|| (buckets.clone(), windows.to_vec()));
        });
        let (buckets, windows) = first.unwrap_or_default();
        let (snapshots, collider, mover, residents, movers) = Default::default();
        let mut kernels = Self {
            dsmc: &simulation.share.dsmc,
            buckets,
            windows,
            snapshots,
            collider,
            mover,
            residents,
            movers,
            calls: 0,
        };
        kernels.sample();
        kernels
    }

    pub fn particles(&self) -> usize {
        self.buckets.cells.iter().map(|bucket| bucket.count).sum()
    }

    /// One of a step's two looks at each cell.
    #[inline]
    pub fn sample(&mut self) {
        self.snapshots.clear();
        dispatch!(self.dsmc.level, simd => for (bucket, window) in self.buckets.cells.iter().zip(&mut self.windows) {
            self.snapshots.push(sample(simd, &self.buckets.blocks, bucket, window));
        });
    }

    /// Returns the number of collisions.
    #[inline]
    pub fn collide(&mut self) -> u64 {
        self.calls += 1;
        let (Buckets { blocks, cells, .. }, model) = (&mut self.buckets, &self.dsmc.collisions);
        let (streams, mut collisions) = (Streams::new(0, Purpose::Collide, self.calls), 0);
        dispatch!(self.dsmc.level, simd => for tile in tiles(cells) {
            let tile_blocks = cells[tile.start].first_block..cells[tile.end - 1].blocks().end;
            for (bucket, snapshot) in cells[tile.clone()].iter().zip(&self.snapshots[tile]) {
                self.collider.enlist(model, bucket, tile_blocks.start, snapshot, streams.key_of_cell(bucket.cell));
            }
            collisions += self.collider.collide(simd, model, &mut blocks[tile_blocks]);
        });
        collisions
    }

    /// Moves the particles and parts those that leave their cells from the rest. [`Self::walk`] must follow.
    #[inline]
    pub fn advance(&mut self) {
        let flights = self.dsmc.flights(|purpose| Streams::new(0, purpose, self.calls));
        self.residents.clear();
        dispatch!(self.dsmc.level, simd => for bucket in &self.buckets.cells {
            self.mover.advance(simd, &flights, bucket, &self.buckets.blocks[bucket.blocks()], &mut self.residents);
        });
    }

    /// Takes the leavers from face to face, and off the walls. Returns their number.
    #[inline]
    pub fn walk(&mut self) -> usize {
        let flights = self.dsmc.flights(|purpose| Streams::new(0, purpose, self.calls));
        self.movers.clear();
        dispatch!(self.dsmc.level, simd => self.mover.deliver(simd, &flights, 0, &mut self.movers, &mut Lookahead::new(&[])));
        self.movers.records.len()
    }
}
