//! Parting the particles that leave their cells from those that stay, sixteen at a time.

use super::{
    Flights,
    geometry::{Plane, Sides},
};
use crate::{
    lanes::{LANES, Vectors, add_scaled, apart, first_lanes, load3, splat, store3},
    prefetch::Lookahead,
    store::{Block, Bucket, Buckets, COMPONENTS, Residents, Rows},
};
use fearless_simd::{f32x16, mask32x16, prelude::*};

/// For the cells of one tile.
#[derive(Default)]
pub struct Sieve {
    /// For each block: the lanes that surely stay, and the rest of its particles.
    fates: Vec<[u16; 2]>,
    /// Each cell, and the number of its leavers.
    pub cells: Vec<(usize, usize)>,
    /// The leavers, in one column for each component.
    columns: Vec<f32>,
}

impl Sieve {
    pub fn begin(&mut self, tile: &Buckets) {
        let blocks = tile.used_blocks();
        self.cells.clear();
        self.fates.resize(blocks, [0; 2]);
        // An odd number of cache lines keeps the columns out of each other's sets.
        self.columns.resize(self.columns.len().max(COMPONENTS * LANES * ((blocks + 1) | 1)), 0.0);
    }

    /// Moves a cell's particles to their end points, and notes which leave it. `look` sees each block and its particles'
    /// lanes on the way.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        flights: &Flights,
        bucket: &Bucket,
        blocks: &mut [Block],
        mut look: impl FnMut(&Block, mask32x16<S>),
    ) {
        let (sides, regular_sides) =
            (&flights.geometry.sides[bucket.cell], flights.geometry.regular_sides(bucket.cell));
        let (time_step, mut leavers) = (splat(simd, flights.time_step(bucket.cell)), 0);
        for (k, (block, fate)) in blocks.iter_mut().zip(&mut self.fates[bucket.blocks()]).enumerate() {
            let (present, start) = (first_lanes(simd, bucket.count - k * LANES), load3(simd, &block.position));
            look(block, present);
            let end = add_scaled(start, time_step, load3(simd, &block.velocity));
            block.position = store3(end);
            let highest = match regular_sides {
                Some(count) => highest(sides, count, end),
                None => highest_along(flights.geometry.inner_planes(bucket.cell), start, end),
            };
            let (present, outside) = (present.to_bitmask() as u16, highest.simd_gt(0.0).to_bitmask() as u16);
            *fate = [present & !outside, present & outside];
            leavers += (present & outside).count_ones() as usize;
        }
        self.cells.push((bucket.cell, leavers));
    }

    /// Hands the particles of the advanced tile that stay to `residents`, and keeps the others.
    #[inline(never)]
    pub fn sift<S: Simd>(&mut self, simd: S, tile: &Buckets, residents: &mut Residents, lookahead: &mut Lookahead) {
        apart!(simd, {
            let counts = tile.cells.iter().zip(&self.cells).map(|(bucket, (_, leavers))| bucket.count - leavers);
            let (mut packer, mut ahead) = (residents.append(simd, counts), lookahead.clone());
            let (stride, mut place) = (self.columns.len() / COMPONENTS, 0);
            let mut columns = self.columns.chunks_exact_mut(stride);
            let mut columns: [&mut [f32]; COMPONENTS] =
                std::array::from_fn(|_| columns.next().expect("there are as many"));
            for (block, &[staying, leaving]) in tile.blocks.iter().zip(&self.fates) {
                let (rows, chosen) = (block.load(simd), mask32x16::from_bitmask(simd, leaving.into()));
                packer.push(simd, &rows, staying);
                for (column, row) in columns.iter_mut().zip(rows) {
                    row.compress(chosen).store_slice(&mut column[place..][..LANES]);
                }
                place += leaving.count_ones() as usize;
                ahead.advance(1);
            }
            packer.finish();
            *lookahead = ahead;
        })
    }

    /// The sixteen leavers from `place` on. Those past the last are stale.
    #[inline(always)]
    pub fn leavers<S: Simd>(&self, simd: S, place: usize) -> Rows<S> {
        let (mut rows, stride) = ([splat(simd, 0.0); COMPONENTS], self.columns.len() / COMPONENTS);
        for (row, column) in rows.iter_mut().zip(self.columns.chunks_exact(stride)) {
            *row = f32x16::from_slice(simd, &column[place..][..LANES]);
        }
        rows
    }
}

/// How far points are outside a regular cell of `count` sides. Unused lanes do no harm, so the sides go in pairs.
#[inline(always)]
fn highest<S: Simd>(sides: &Sides, count: usize, points: Vectors<S>) -> f32x16<S> {
    let mut highest = sides.plane(0).height(points).max(sides.plane(1).height(points));
    for lane in [2, 4, 6] {
        if lane == 2 || lane < count {
            highest = highest.max(sides.plane(lane).height(points).max(sides.plane(lane + 1).height(points)));
        }
    }
    highest
}

/// How far either end of paths is outside any of the planes.
#[inline(always)]
fn highest_along<S: Simd>(planes: &[Plane], start: Vectors<S>, end: Vectors<S>) -> f32x16<S> {
    let mut highest = splat(end[0].simd, -1.0);
    for plane in planes {
        highest = highest.max(plane.height(start).max(plane.height(end)));
    }
    highest
}
