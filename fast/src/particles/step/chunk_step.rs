//! The step of one chunk: sample, collide, sample and move, a tile of cells at a time while it is in the cache.

use super::{
    particle_step::ParticleStep,
    sampling_passes::{lay_out_and_sample, sample_and_advance},
};
use crate::{
    parallel::with_scratch,
    particles::{
        collisions::Collider,
        global_tallies::GlobalTallies,
        layout::Layout,
        mixture::MixtureCollider,
        sampling::Snapshot,
        storage::{Buckets, Visit},
        transport::{ChunkTransport, Transport},
    },
    simd::{
        outlined,
        precision::to_single,
        prefetch::{Prefetcher, addresses},
    },
};
use fearless_simd::{Simd, dispatch};
use rarefy_mesh::Vector;
use rarefy_model::random::Streams;
use std::ops::Range;

#[derive(Default)]
struct Scratch<L: Layout> {
    collider: Collider,
    mixture_collider: MixtureCollider,
    tracker: ChunkTransport<L>,
    /// One snapshot for each cell of a tile.
    snapshots: Vec<Snapshot>,
    prefetches: Vec<usize>,
}

impl ParticleStep {
    /// Advances one chunk by a step. `streams` are the random streams of the collisions.
    pub fn step_chunk<L: Layout>(&self, visit: Visit<L>, transport: &Transport<L>, streams: Streams) -> GlobalTallies {
        with_scratch(|scratch| dispatch!(self.level, simd => self.step_tiles(simd, visit, transport, streams, scratch)))
    }

    #[inline(always)]
    fn step_tiles<S: Simd, L: Layout>(
        &self,
        simd: S,
        Visit { cells, tiles, windows, residents, movers, copies, sources, schedule }: Visit<L>,
        transport: &Transport<L>,
        streams: Streams,
        Scratch { collider, mixture_collider, tracker, snapshots, prefetches }: &mut Scratch<L>,
    ) -> GlobalTallies {
        schedule.rest.extend(self.addresses(cells.end..self.local_mesh.owned.min(cells.end + cells.len())));
        let (mut tallies, particles, mut ahead) =
            (GlobalTallies::default(), tiles.particles() as f32, Prefetcher::default());
        while let Some(tile) = lay_out_and_sample(simd, tiles, residents, (cells.start, windows), snapshots, &mut ahead)
        {
            let laid_out = tallies.particles as usize + tile.cells.iter().map(|bucket| bucket.count).sum::<usize>();
            ahead.finish();
            ahead = schedule.due(laid_out as f32 / particles, prefetches);
            let (windows, mixture) = (&mut windows[tile.cells[0].cell - cells.start..], self.mixture.as_ref());
            let collisions = if L::HAS_SPECIES {
                mixture.map_or(0, |mixture| {
                    mixture.sample(simd, tile, windows, snapshots, &mut ahead);
                    mixture.collide(
                        simd,
                        (&self.local_mesh, &self.scales),
                        (tile, snapshots),
                        streams,
                        mixture_collider,
                    )
                })
            } else {
                self.collide(simd, tile, snapshots, streams, collider, &mut ahead)
            };
            if self.local_mesh.model.acceleration != Vector::zeros() {
                self.accelerate(tile);
            }
            if L::HAS_SPECIES
                && let Some(mixture) = mixture
            {
                mixture.sample(simd, tile, windows, snapshots, &mut ahead);
            }
            sample_and_advance(simd, transport, tile, windows, snapshots, tracker, &mut ahead);
            tracker.free_flight.separate_leavers(simd, tile, residents, &mut ahead);
            tracker.depart(simd, transport, movers, &mut ahead);
            self.count(tile, snapshots, collisions, &mut tallies);
        }
        ahead.finish();
        tracker.deliver(simd, transport, (movers, copies), sources);
        tallies
    }

    /// The body force acts between a step's two samples, which centres the velocities in time.
    #[inline(never)]
    fn accelerate<L: Layout>(&self, tile: &mut Buckets<L>) {
        for bucket in &tile.cells {
            let change = to_single(&(self.local_mesh.model.acceleration * self.scales[bucket.cell].step));
            tile.blocks[bucket.blocks()].iter_mut().for_each(|block| block.accelerate(change));
        }
    }

    /// Adds a tile to the tallies. It is kept out of the SIMD code, whose gather instructions would be slower here.
    #[inline(never)]
    fn count<L: Layout>(
        &self,
        tile: &Buckets<L>,
        snapshots: &[Snapshot],
        collisions: u64,
        tallies: &mut GlobalTallies,
    ) {
        tallies.collisions += collisions;
        for (bucket, snapshot) in tile.cells.iter().zip(snapshots) {
            tallies.count(self.energies, snapshot, bucket.count);
        }
    }

    /// The addresses of the data that a step reads for these own cells, for prefetching.
    fn addresses(&self, cells: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let own = [addresses(&self.steps[cells.clone()]), addresses(&self.local_mesh.numbers[cells.clone()])];
        own.into_iter().chain([self.collisions.addresses(cells.clone())]).chain(self.geometry.addresses(cells))
    }

    /// Performs the collisions of a tile, and returns their number.
    #[inline(never)]
    pub fn collide<S: Simd, L: Layout>(
        &self,
        simd: S,
        tile: &mut Buckets<L>,
        snapshots: &[Snapshot],
        streams: Streams,
        collider: &mut Collider,
        prefetcher: &mut Prefetcher,
    ) -> u64 {
        outlined!(simd, {
            for (bucket, snapshot) in tile.cells.iter().zip(snapshots) {
                prefetcher.advance(4);
                let key = streams.key_of_cell(self.local_mesh.number(bucket.cell));
                collider.add_candidates(&self.collisions, bucket, snapshot, key);
            }
            let used = tile.used_blocks();
            collider.collide(simd, &self.collisions, &mut tile.blocks[..used])
        })
    }
}
