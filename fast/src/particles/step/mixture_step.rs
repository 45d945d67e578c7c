//! What the particle step does in its own way for a real gas.

use crate::{
    parallel::LocalMesh,
    particles::{
        layout::Layout,
        mixture::{CellCollisions, MixtureCollider, MixtureCollisions},
        sampling::{CellCounts, MixtureSampler, Snapshot, Window},
        storage::Buckets,
    },
    simd::{outlined, prefetch::Prefetcher},
};
use fearless_simd::Simd;
use rarefy_model::{Scale, random::Streams};

pub struct MixtureStep {
    pub sampler: MixtureSampler,
    pub collisions: MixtureCollisions,
}

impl MixtureStep {
    pub fn new(LocalMesh { model, owned, .. }: &LocalMesh) -> Option<Self> {
        Some(Self { sampler: MixtureSampler::new(model, *owned)?, collisions: MixtureCollisions::new(model)? })
    }

    /// Takes one sample of each cell of a tile, and adds it to the cell's window.
    #[inline(never)]
    pub fn sample<S: Simd, L: Layout>(
        &self,
        simd: S,
        tile: &Buckets<L>,
        windows: &mut [Window],
        snapshots: &mut Vec<Snapshot>,
        prefetcher: &mut Prefetcher,
    ) {
        snapshots.clear();
        let mut counts: CellCounts = [0; _];
        outlined!(simd, {
            for (bucket, window) in tile.cells.iter().zip(windows) {
                prefetcher.advance(4);
                let snapshot =
                    self.sampler.sample(simd, (&tile.blocks[bucket.blocks()], bucket.count), window.shift, &mut counts);
                self.sampler.open.add_row(bucket.cell, counts[..self.sampler.width()].iter().copied());
                window.add(simd, &snapshot, bucket.count);
                snapshots.push(snapshot);
            }
        })
    }

    /// Performs the collisions of a tile, and returns their number.
    #[inline(never)]
    pub fn collide<S: Simd, L: Layout>(
        &self,
        simd: S,
        (local_mesh, scales): (&LocalMesh, &[Scale]),
        (tile, snapshots): (&mut Buckets<L>, &[Snapshot]),
        streams: Streams,
        collider: &mut MixtureCollider,
    ) -> u64 {
        outlined!(simd, {
            for (bucket, snapshot) in tile.cells.iter().zip(snapshots) {
                let (cell, count) = (bucket.cell, bucket.count as f64);
                let density = scales[cell].mass / local_mesh.mesh().cells[cell].volume;
                let mass = snapshot.of_mixture.map_or(0.0, |(mass, _)| mass.into());
                let pressure = density * snapshot.spread(bucket.count) * count / (3.0 * (count - 1.0));
                let time = local_mesh.model.collision_time(scales[cell].step, density * mass, pressure);
                let key = streams.key_of_cell(local_mesh.number(cell));
                collider.add_candidates(&self.collisions, bucket, snapshot, CellCollisions { density, time, key });
            }
            collider.collide(simd, &self.collisions, tile, |cell, channel| self.sampler.count_event(cell, channel))
        })
    }
}
