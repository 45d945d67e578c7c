//! Free flight: moving particles sixteen at a time, and separating the leavers from those that stay in their cells.

use super::{
    flight::Transport,
    leavers::Leavers,
    sides::{Plane, SIDES},
};
use crate::{
    particles::{
        layout::{BASE_COMPONENTS, Block, Layout, base_rows},
        storage::{Bucket, Buckets, Residents},
    },
    simd::{LANES, Strip, add_scaled, is_wide, outlined, prefetch::Prefetcher, splat, store3, with_strip},
};
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

/// The free flight of one tile.
#[derive(Default)]
pub struct FreeFlight<L: Layout> {
    /// For each block: a bit mask of the particles that surely stay, and one of the leavers.
    lane_masks: Vec<[u16; 2]>,
    /// Each cell, and the number of its leavers.
    pub cells: Vec<(usize, usize)>,
    pub leavers: Leavers<L>,
}

impl<L: Layout> FreeFlight<L> {
    pub fn begin(&mut self, tile: &Buckets<L>) {
        self.cells.clear();
        self.lane_masks.resize(tile.used_blocks(), [0; 2]);
    }

    /// Moves a cell's particles to their end points, and marks the leavers. `sample` gets each block with the mask of
    /// its occupied lanes.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        bucket: &Bucket,
        blocks: &mut [Block<L>],
        sample: impl FnMut(&[f32x16<S>; BASE_COMPONENTS], mask32x16<S>),
    ) {
        let (lane_masks, sides) = (&mut self.lane_masks[bucket.blocks()], &transport.geometry.sides[bucket.cell]);
        let cell =
            Cell { count: bucket.count, time_step: transport.time_step(bucket.cell), blocks: &mut *blocks, lane_masks };
        let planes = |count: usize| (0..count).map(|lane| sides.plane(lane));
        // The planes in unused lanes exclude nothing, and a fixed count lets the loop unroll.
        let leavers = match transport.geometry.regular_sides(bucket.cell) {
            Some(..=4) => cell.advance(simd, planes(4), true, sample),
            Some(..=6) => cell.advance(simd, planes(6), true, sample),
            Some(_) => cell.advance(simd, planes(SIDES), true, sample),
            None => cell.advance(simd, transport.geometry.inner_planes(bucket.cell).iter().copied(), false, sample),
        };
        if let Some(plane) = transport.geometry.plane_flow {
            blocks.iter_mut().for_each(|block| block.centre_along(plane.axis));
        }
        self.cells.push((bucket.cell, leavers));
    }

    /// Appends the particles that stay to `residents`, and the others to `self.leavers`.
    #[inline(always)]
    pub fn separate_leavers<S: Simd>(
        &mut self,
        simd: S,
        tile: &Buckets<L>,
        residents: &mut Residents<L>,
        prefetcher: &mut Prefetcher,
    ) {
        with_strip!(S, V => self.separate_in_strips::<S, V<S>>(simd, tile, residents, prefetcher))
    }

    #[inline(never)]
    fn separate_in_strips<S: Simd, V: Strip<S>>(
        &mut self,
        simd: S,
        tile: &Buckets<L>,
        residents: &mut Residents<L>,
        prefetcher: &mut Prefetcher,
    ) {
        outlined!(simd, {
            let counts = tile.cells.iter().zip(&self.cells).map(|(bucket, (_, leavers))| bucket.count - leavers);
            let (mut packer, mut ahead) = (residents.append::<S, V>(simd, counts), prefetcher.clone());
            let mut leavers = self.leavers.writer(self.lane_masks.len());
            for (block, masks) in tile.blocks.iter().zip(&self.lane_masks) {
                for first in (0..LANES).step_by(V::LEN) {
                    let rows = block.load::<S, V>(simd, first);
                    let [staying, leaving] = masks.map(|bits| u32::from(bits) >> first & ((1 << V::LEN) - 1));
                    if is_wide::<S>() {
                        packer.push(simd, &rows, staying);
                        leavers.push::<S, V>(simd, &rows, leaving);
                    } else {
                        // The registers are too few to hold the strip beside the packer's, so it is read again.
                        leavers.push::<S, V>(simd, &rows, leaving);
                        packer.push(simd, &block.load::<S, V>(simd, first), staying);
                    }
                }
                ahead.advance(1);
            }
            packer.finish();
            *prefetcher = ahead;
        })
    }
}

/// One cell of a tile.
struct Cell<'a, L: Layout> {
    count: usize,
    time_step: f32,
    blocks: &'a mut [Block<L>],
    lane_masks: &'a mut [[u16; 2]],
}

impl<L: Layout> Cell<'_, L> {
    /// Returns the number of leavers. In an irregular cell they include those that start outside the planes.
    #[inline(always)]
    fn advance<S: Simd>(
        self,
        simd: S,
        planes: impl Iterator<Item = Plane> + Clone,
        is_regular: bool,
        mut sample: impl FnMut(&[f32x16<S>; BASE_COMPONENTS], mask32x16<S>),
    ) -> usize {
        let (mut left, mut leavers) = (self.count, 0);
        for (block, masks) in self.blocks.iter_mut().zip(self.lane_masks) {
            let (rows @ [x, y, z, u, v, w, _], present) =
                (*base_rows(&block.load::<S, f32x16<S>>(simd, 0)), f32x16::first_lanes(simd, left));
            sample(&rows, present);
            let (start, end) = ([x, y, z], add_scaled([x, y, z], splat(simd, self.time_step), [u, v, w]));
            block.set_positions(store3(end));
            let mut signs = i32x16::splat(simd, 0);
            for plane in planes.clone() {
                signs |= if is_regular { plane.sign(end) } else { plane.sign(start) | plane.sign(end) };
            }
            let (outside, present) = (sign_bits(signs), (1 << left.min(LANES)) - 1);
            *masks = [(present & !outside) as u16, (present & outside) as u16];
            leavers += (present & outside).count_ones() as usize;
            left = left.wrapping_sub(LANES);
        }
        leavers
    }
}

/// A bit for each negative lane.
#[inline(always)]
fn sign_bits<S: Simd>(values: i32x16<S>) -> u32 {
    if is_wide::<S>() {
        return values.simd_lt(0).to_bitmask() as u32;
    }
    let (low, high) = values.split();
    (low.simd_lt(0).to_bitmask() | high.simd_lt(0).to_bitmask() << (LANES / 2)) as u32
}
