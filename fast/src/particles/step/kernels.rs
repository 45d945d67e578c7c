//! The stages of the particle step one at a time, for benchmarks. Being inline, they cost other builds nothing.

use super::{particle_step::ParticleStep, sampling_passes::sample_and_advance};
use crate::{
    parallel::LocalMesh,
    particles::{
        collisions::Collider,
        layout::{Record, SimpleGas},
        population::populate,
        sampling::{Snapshot, Window},
        storage::{Buckets, Copies, Residents, Sources},
        transport::ChunkTransport,
    },
    simd::prefetch::Prefetcher,
};
use fearless_simd::dispatch;
use rarefy_model::{
    Model,
    random::{Purpose, Streams},
};

/// The number of cells in a tile, at about a hundred particles in each.
const CELLS: usize = 19;

/// A copy of a run's first cells, which stays in the cache.
pub struct Kernels {
    dsmc: ParticleStep,
    buckets: Buckets<SimpleGas>,
    /// The copy of `buckets` whose particles are moved.
    moved: Buckets<SimpleGas>,
    windows: Vec<Window>,
    snapshots: Vec<Snapshot>,
    collider: Collider,
    tracker: ChunkTransport<SimpleGas>,
    residents: Residents<SimpleGas>,
    movers: Vec<Record<SimpleGas>>,
    /// The number of calls to [`Self::collide`], which keys the random streams in place of the step.
    calls: u64,
}

impl Kernels {
    #[inline]
    pub fn new(model: &Model) -> Self {
        let (local_mesh, states) = (LocalMesh::whole(model), vec![model.initial; model.mesh.cells.len()]);
        let scales = model.scales(&states);
        let mut first = None;
        populate::<SimpleGas>(&local_mesh, &states, &scales).inspect(|buckets, windows| {
            first.get_or_insert_with(|| (buckets.clone(), windows.to_vec()));
        });
        let (mut buckets, windows) = first.unwrap_or_default();
        buckets.cells.truncate(CELLS);
        let (snapshots, collider, tracker, residents, movers) = Default::default();
        let mut kernels = Self {
            dsmc: ParticleStep::new(local_mesh, scales),
            moved: buckets.clone(),
            buckets,
            windows,
            snapshots,
            collider,
            tracker,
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

    /// Takes one of a step's two samples of each cell.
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
        dispatch!(dsmc.level, simd => {
            dsmc.collide(simd, buckets, snapshots, streams, collider, &mut Prefetcher::default())
        })
    }

    /// Puts the particles back where they were before [`Self::advance`].
    pub fn rewind(&mut self) {
        self.moved.clone_from(&self.buckets);
    }

    /// Takes the second sample, moves the particles, and separates those that leave their cells from the rest.
    #[inline]
    pub fn advance(&mut self) {
        let Self { dsmc, moved, windows, snapshots, tracker, residents, calls, .. } = self;
        let transport = dsmc.transport(|purpose| Streams::new(0, purpose, *calls));
        residents.clear();
        dispatch!(dsmc.level, simd => {
            sample_and_advance(simd, &transport, moved, windows, snapshots, tracker, &mut Prefetcher::default());
            tracker.free_flight.separate_leavers(simd, moved, residents, &mut Prefetcher::default());
        });
    }

    /// Tracks the leavers from face to face, and reflects them at walls. Returns their number.
    #[inline]
    pub fn walk(&mut self) -> usize {
        let transport = self.dsmc.transport(|purpose| Streams::new(0, purpose, self.calls));
        self.movers.clear();
        dispatch!(self.dsmc.level, simd => {
            self.tracker.depart(simd, &transport, &mut self.movers, &mut Prefetcher::default());
            self.tracker.deliver(simd, &transport, (&mut self.movers, &mut Copies::default()), &mut Sources::default());
        });
        self.movers.len()
    }
}
