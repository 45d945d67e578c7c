//! What the particle step does in its own way for a real gas.

use crate::{
    parallel::LocalMesh,
    particles::{
        layout::Layout,
        mixture::MixtureCollisions,
        sampling::{CellCounts, MixtureSampler, Snapshot, Window},
        storage::Buckets,
    },
    simd::outlined,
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
    ) {
        snapshots.clear();
        let mut counts: CellCounts = [0; _];
        outlined!(simd, {
            for (bucket, window) in tile.cells.iter().zip(windows) {
                let snapshot =
                    self.sampler.sample(simd, (&tile.blocks[bucket.blocks()], bucket.count), window.shift, &mut counts);
                self.sampler.open.add_row(bucket.cell, counts.iter().copied());
                window.add(simd, &snapshot, bucket.count);
                snapshots.push(snapshot);
            }
        })
    }

    /// Performs the collisions of a tile, and returns their number.
    #[inline(never)]
    pub fn collide<L: Layout>(
        &self,
        (local_mesh, scales): (&LocalMesh, &[Scale]),
        tile: &mut Buckets<L>,
        snapshots: &[Snapshot],
        streams: Streams,
    ) -> u64 {
        let collide = |(index, snapshot): (usize, &Snapshot)| {
            let cell = tile.cells[index].cell;
            let (density, key) = (
                scales[cell].mass / local_mesh.mesh().cells[cell].volume,
                streams.key_of_cell(local_mesh.number(cell)),
            );
            self.collisions.collide((tile, index), snapshot, [density, scales[cell].step], key)
        };
        snapshots.iter().enumerate().map(collide).sum()
    }
}
