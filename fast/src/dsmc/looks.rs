//! The two looks at a tile's cells. Where registers are wide enough, each shares its pass with other work.

use crate::{
    lanes::{apart, is_wide},
    prefetch::Lookahead,
    sample::{Sampler, Snapshot, Window},
    store::{Buckets, Filling, Residents, Tiles},
    transport::{Flights, Mover},
};
use fearless_simd::{Simd, f32x8, f32x16};

/// The next tile. Looks at each cell on the way, and adds what it sees to the cell's window.
#[inline(never)]
pub fn lay_out_and_sample<'a, S: Simd>(
    simd: S,
    tiles: &'a mut Tiles,
    residents: &mut Residents,
    (first_cell, windows): (usize, &mut [Window]),
    snapshots: &mut Vec<Snapshot>,
    lookahead: &mut Lookahead,
) -> Option<&'a mut Buckets> {
    snapshots.clear();
    apart!(simd, {
        // A copy stays in registers.
        let mut ahead = lookahead.clone();
        let tile = { tiles }.next(
            residents,
            #[inline(always)]
            |cell| {
                let (window, count) = (&mut windows[cell.bucket.cell - first_cell], cell.bucket.count);
                let snapshot = fill_and_sample(simd, cell, window.shift, &mut ahead);
                window.add(simd, &snapshot, count);
                snapshots.push(snapshot);
            },
        );
        *lookahead = ahead;
        tile
    })
}

#[inline(always)]
fn fill_and_sample<S: Simd>(simd: S, cell: Filling, shift: [f32; 3], lookahead: &mut Lookahead) -> Snapshot {
    if is_wide::<S>() {
        let mut sampler = Sampler::<f32x16<S>>::new(simd, shift);
        cell.fill(
            simd,
            #[inline(always)]
            |rows, present| {
                sampler.add(rows, present);
                lookahead.advance(1);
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
            lookahead.advance(starts_block.into());
        },
    );
    Snapshot::of(simd, blocks, count, shift)
}

/// Looks at each cell once more, and moves its particles.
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
                |rows, present| {
                    if is_wide::<S>() {
                        sampler.add(rows, present);
                    }
                    ahead.advance(1);
                },
            );
            // Only collisions need the fastest speed, so it is not found again.
            snapshot.sums =
                if is_wide::<S>() { sampler.finish() } else { Snapshot::of(simd, blocks, bucket.count, window.shift) }
                    .sums;
            window.add(simd, snapshot, bucket.count);
        }
        *lookahead = ahead;
    })
}
