//! The particle step: sample, collide, sample and move, a few cells at a time while they are in the first-level cache.

mod kernels;

pub use kernels::Kernels;

use crate::{
    census::Census,
    collide::{Collider, Model},
    fixed::FixedPoint,
    inflow::Inlets,
    lanes::apart,
    parallel::Patch,
    prefetch::{Lookahead, addresses},
    sample::{Sampler, Snapshot, Window},
    store::{Buckets, Store, Visit},
    transport::{Flights, Geometry, Migration, Mover},
    wall::{Boundaries, Impulse},
};
use fearless_simd::{Level, Simd, dispatch};
use rarefy_problem::{
    Flux, Parallel, Scale, Weighting,
    random::{Purpose, Streams},
};
use std::{
    cell::RefCell,
    ops::{Add, Range},
    sync::atomic::Ordering,
};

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

/// The particle step on one rank's cells.
pub struct Dsmc<'a> {
    pub patch: Patch<'a>,
    pub boundaries: Boundaries,
    pub level: Level,
    geometry: Geometry,
    /// Of the own cells and the ghosts.
    scales: Vec<Scale>,
    collisions: Model,
    inlets: Inlets,
    energies: FixedPoint,
}

impl<'a> Dsmc<'a> {
    /// With the scales of the own cells.
    pub fn new(patch: Patch<'a>, scales: Vec<Scale>) -> Self {
        let problem = &*patch.problem;
        Self {
            boundaries: Boundaries::new(problem),
            level: Level::new(),
            geometry: Geometry::new(&problem.mesh),
            collisions: Model::new(problem, &scales),
            scales: patch.with_ghosts(scales, problem.uniform_scale()),
            inlets: Inlets::new(problem, patch.owned),
            energies: FixedPoint::for_energies(problem),
            patch,
        }
    }

    pub fn scales(&self) -> &[Scale] {
        &self.scales
    }

    /// The particles must be resampled to match.
    pub fn set_scales(&mut self, scales: Vec<Scale>) {
        self.collisions = Model::new(&self.patch.problem, &scales);
        self.scales = self.patch.with_ghosts(scales, self.patch.problem.uniform_scale());
    }

    pub fn into_patch(self) -> Patch<'a> {
        self.patch
    }

    /// The mean flux through each boundary face in the last `steps` steps. Starts the tallies anew.
    pub fn take_boundary_fluxes(&mut self, steps: u64) -> Vec<Flux> {
        self.boundaries.take_fluxes(&self.patch, steps, &self.scales)
    }

    /// Does `work` without the cells' planes, whose memory it may need. They are quickly made again.
    pub fn without_planes<T>(&mut self, work: impl FnOnce(&Self) -> T) -> T {
        self.geometry.drop_planes();
        let result = work(self);
        self.geometry.make_planes(self.patch.mesh());
        result
    }

    /// One step of all ranks. Returns their census, with the walls' impulse if that is `wanted`, and whether any of
    /// them wants to `stop`.
    ///
    /// A flight has no longest length, so no rank can tell from its neighbours alone that nothing more is on its way to
    /// it. One sum over all ranks settles that after each round of migration, and carries the rest along.
    pub fn step(
        &self,
        store: &mut Store,
        step: u64,
        wanted: bool,
        stop: bool,
        report: &mut Parallel,
    ) -> (Census, bool) {
        let streams = |purpose| Streams::new(self.patch.problem.seed, purpose, step);
        let (flights, collide_streams) = (self.flights(streams), streams(Purpose::Collide));
        let step_chunk = |visit: Visit| {
            SCRATCH.with_borrow_mut(
                |scratch| dispatch!(self.level, simd => self.step_chunk(simd, visit, &flights, collide_streams, scratch)),
            )
        };
        let mut own = store.visit(step_chunk, Census::add);
        let (ranks, mut migration) = (self.patch.ranks(), Migration::new(&flights, store.emigrants()));
        loop {
            let is_pending = ranks.metered(&mut report.migration, || migration.round(self.level));
            report.migration_rounds += 1;
            own.lost = flights.lost.load(Ordering::Relaxed);
            if wanted {
                own.impulse = self.boundaries.wall_impulse(self.patch.mesh(), &self.scales);
            }
            if let (census, [false, stop]) = own.total(ranks, [is_pending, stop]) {
                report.migrated_particles += migration.sent[0];
                report.forwarded_particles += migration.sent[1];
                store.admit(migration.immigrants);
                return (census, stop);
            }
        }
    }

    /// The walls' impulse on all ranks since their tallies were started.
    pub fn wall_impulse(&self) -> Impulse {
        self.patch.ranks().total(self.boundaries.wall_impulse(self.patch.mesh(), &self.scales))
    }

    fn flights(&self, streams: impl Fn(Purpose) -> Streams) -> Flights<'_> {
        Flights {
            patch: &self.patch,
            mesh: self.patch.mesh(),
            geometry: &self.geometry,
            boundaries: &self.boundaries,
            inlets: &self.inlets,
            scales: &self.scales,
            weighted: self.patch.problem.weighting != Weighting::Uniform,
            clone_streams: streams(Purpose::Clone),
            wall_streams: streams(Purpose::Wall),
            inflow_streams: streams(Purpose::Inflow),
            lost: Default::default(),
            unfinished: Default::default(),
        }
    }

    #[inline(always)]
    fn step_chunk<S: Simd>(
        &self,
        simd: S,
        Visit { cells, tiles, windows, residents, movers, ahead }: Visit,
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
        mover.deliver(simd, flights, movers);
        census
    }

    /// Of what a step reads about some own cells.
    fn addresses(&self, cells: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let own = [addresses(&self.scales[cells.clone()]), addresses(&self.patch.numbers[cells.clone()])];
        own.into_iter().chain([self.collisions.addresses(cells.clone())]).chain(self.geometry.addresses(cells))
    }

    /// Returns the number of collisions.
    #[inline(never)]
    fn collide<S: Simd>(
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
                collider.enlist(
                    &self.collisions,
                    bucket,
                    snapshot,
                    streams.key_of_cell(self.patch.number(bucket.cell)),
                );
            }
            let used = tile.used_blocks();
            collider.collide(simd, &self.collisions, &mut tile.blocks[..used])
        })
    }

    /// The census of all ranks' particles as they are.
    pub fn census(&self, store: &Store) -> Census {
        let mut census = Census::default();
        store.inspect(|buckets, _| {
            for bucket in buckets.cells.iter().filter(|bucket| bucket.count > 0) {
                let blocks = &buckets.blocks[bucket.blocks()];
                let shift = blocks[0].get(0, bucket.cell).velocity;
                let snapshot = dispatch!(self.level, simd => Snapshot::of(simd, blocks, bucket.count, shift, &mut Lookahead::default()));
                census.count(self.energies, &snapshot, bucket.count);
            }
        });
        census.total(self.patch.ranks(), [false; 2]).0
    }
}

/// Looks at each cell of a tile, and adds what it sees to the cell's window.
#[inline(never)]
fn sample<S: Simd>(
    simd: S,
    tile: &Buckets,
    windows: &mut [Window],
    snapshots: &mut Vec<Snapshot>,
    lookahead: &mut Lookahead,
) {
    snapshots.resize(tile.cells.len(), Snapshot::default());
    apart!(simd, {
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
fn sample_and_advance<S: Simd>(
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
            snapshot.sums = sampler.finish().sums;
            window.add(simd, snapshot, bucket.count);
        }
        *lookahead = ahead;
    })
}
