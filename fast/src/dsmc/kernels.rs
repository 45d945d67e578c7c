//! The stages of the particle step one at a time, for benchmarks. Being inline, they cost other builds nothing.

use super::{Dsmc, looks::sample_and_advance};
use crate::{
    Simulation,
    collide::Collider,
    prefetch::Lookahead,
    sample::{Snapshot, Window},
    store::{Buckets, Movers, Residents, Sources},
    transport::Mover,
};
use fearless_simd::dispatch;
use rarefy_problem::random::{Purpose, Streams};

/// The cells of a tile, for about a hundred particles in each.
const CELLS: usize = 19;

/// A copy of a run's first cells, which stays in the cache.
pub struct Kernels<'a> {
    dsmc: &'a Dsmc<'a>,
    buckets: Buckets,
    /// The copy of those that is moved.
    moved: Buckets,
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
        let (mut buckets, windows) = first.unwrap_or_default();
        buckets.cells.truncate(CELLS);
        let (snapshots, collider, mover, residents, movers) = Default::default();
        let mut kernels = Self {
            dsmc: &simulation.share.dsmc,
            moved: buckets.clone(),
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
        let Self { buckets, windows, snapshots, .. } = self;
        snapshots.clear();
        dispatch!(self.dsmc.level, simd => for (bucket, window) in buckets.cells.iter().zip(windows) {
            let snapshot = Snapshot::of(simd, &buckets.blocks[bucket.blocks()], bucket.count, window.shift);
            window.add(simd, &snapshot, bucket.count);
            snapshots.push(snapshot);
        });
    }

    /// Returns the number of collisions.
    #[inline]
    pub fn collide(&mut self) -> u64 {
        self.calls += 1;
        let Self { dsmc, buckets, snapshots, collider, calls, .. } = self;
        let streams = Streams::new(0, Purpose::Collide, *calls);
        dispatch!(dsmc.level, simd => dsmc.collide(simd, buckets, snapshots, streams, collider, &mut Lookahead::default()))
    }

    /// Puts the particles back where they were before [`Self::advance`].
    pub fn rewind(&mut self) {
        self.moved.clone_from(&self.buckets);
    }

    /// Takes the second look, moves the particles and parts those that leave their cells from the rest.
    #[inline]
    pub fn advance(&mut self) {
        let flights = self.dsmc.flights(|purpose| Streams::new(0, purpose, self.calls));
        let Self { dsmc, moved, windows, snapshots, mover, residents, .. } = self;
        residents.clear();
        dispatch!(dsmc.level, simd => {
            sample_and_advance(simd, &flights, moved, windows, snapshots, mover, &mut Lookahead::default());
            mover.sieve.sift(simd, moved, residents, &mut Lookahead::default());
        });
    }

    /// Takes the leavers from face to face, and off the walls. Returns their number.
    #[inline]
    pub fn walk(&mut self) -> usize {
        let flights = self.dsmc.flights(|purpose| Streams::new(0, purpose, self.calls));
        self.movers.clear();
        dispatch!(self.dsmc.level, simd => {
            self.mover.depart(simd, &flights, &mut self.movers.records, &mut Lookahead::default());
            self.mover.deliver(simd, &flights, &mut self.movers, &mut Sources::default());
        });
        self.movers.records.len()
    }
}
