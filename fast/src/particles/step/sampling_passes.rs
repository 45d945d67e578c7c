//! The two samples of a tile's cells. Where registers are wide enough, each is taken in the same pass as other work.
//! A real gas is sampled in passes of its own.

use crate::{
    particles::{
        layout::{Layout, base_rows},
        sampling::{Sampler, Snapshot, Window},
        storage::{Buckets, CellFill, Residents, Tiles},
        transport::{ChunkTransport, Transport},
    },
    simd::{is_wide, outlined, prefetch::Prefetcher, with_strip},
};
use fearless_simd::{Simd, f32x8, f32x16};

/// Lays out the next tile. Samples each cell on the way, and adds the sample to the cell's window.
#[inline(never)]
pub fn lay_out_and_sample<'a, S: Simd, L: Layout>(
    simd: S,
    tiles: &'a mut Tiles<L>,
    residents: &mut Residents<L>,
    (first_cell, windows): (usize, &mut [Window]),
    snapshots: &mut Vec<Snapshot>,
    prefetcher: &mut Prefetcher,
) -> Option<&'a mut Buckets<L>> {
    snapshots.clear();
    outlined!(simd, {
        // A local copy of the prefetcher stays in registers.
        let mut ahead = prefetcher.clone();
        let tile = { tiles }.next(
            residents,
            #[inline(always)]
            |cell| {
                if L::HAS_SPECIES {
                    return with_strip!(S, V => _ = cell.fill::<S, V<S>>(simd, |_, _| ahead.advance(1)));
                }
                let (window, count) = (&mut windows[cell.bucket.cell - first_cell], cell.bucket.count);
                let snapshot = fill_and_sample(simd, cell, window.shift, &mut ahead);
                window.add(simd, &snapshot, count);
                snapshots.push(snapshot);
            },
        );
        *prefetcher = ahead;
        tile
    })
}

#[inline(always)]
fn fill_and_sample<S: Simd, L: Layout>(
    simd: S,
    cell: CellFill<L>,
    shift: [f32; 3],
    prefetcher: &mut Prefetcher,
) -> Snapshot {
    if is_wide::<S>() {
        let mut sampler = Sampler::<f32x16<S>>::new(simd, shift);
        cell.fill(
            simd,
            #[inline(always)]
            |rows, present| {
                sampler.add(base_rows(rows), present);
                prefetcher.advance(1);
            },
        );
        return sampler.finish();
    }
    let (count, mut starts_block) = (cell.bucket.count, false);
    let blocks = cell.fill::<S, f32x8<S>>(
        simd,
        #[inline(always)]
        |_, _| {
            starts_block ^= true;
            prefetcher.advance(starts_block.into());
        },
    );
    Snapshot::of(simd, blocks, count, shift)
}

/// Samples each cell after its collisions, and moves its particles.
#[inline(never)]
pub fn sample_and_advance<S: Simd, L: Layout>(
    simd: S,
    transport: &Transport<L>,
    tile: &mut Buckets<L>,
    windows: &mut [Window],
    snapshots: &mut [Snapshot],
    tracker: &mut ChunkTransport<L>,
    prefetcher: &mut Prefetcher,
) {
    tracker.free_flight.begin(tile);
    outlined!(simd, {
        let mut ahead = prefetcher.clone();
        for ((bucket, window), snapshot) in tile.cells.iter().zip(windows).zip(snapshots) {
            let (mut sampler, blocks) = (Sampler::new(simd, window.shift), &mut tile.blocks[bucket.blocks()]);
            tracker.free_flight.advance(
                simd,
                transport,
                bucket,
                blocks,
                #[inline(always)]
                |rows, present| {
                    if is_wide::<S>() && !L::HAS_SPECIES {
                        sampler.add(rows, present);
                    }
                    ahead.advance(1);
                },
            );
            if L::HAS_SPECIES {
                continue;
            }
            // Only collisions need the largest speed, so it is not updated.
            snapshot.sums =
                if is_wide::<S>() { sampler.finish() } else { Snapshot::of(simd, blocks, bucket.count, window.shift) }
                    .sums;
            window.add(simd, snapshot, bucket.count);
        }
        *prefetcher = ahead;
    })
}
