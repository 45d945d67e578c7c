//! Packing chosen lanes of blocks into full blocks.

use super::{
    Rows,
    residents::{Page, block_at},
};
use crate::lanes::{
    LANES, first_lanes,
    shuffle::{lane_numbers, permute},
};
use fearless_simd::{f32x16, mask32x16, prelude::*};

/// The block that is being filled stays in registers and is stored whole, since a store across cache lines costs more.
pub struct Packer<'a, S: Simd> {
    pages: &'a mut [Page],
    rows: Rows<S>,
    /// Of the next particle.
    place: usize,
}

impl<'a, S: Simd> Packer<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, pages: &'a mut [Page], place: usize) -> Self {
        Self { rows: block_at(pages, place).load(simd), pages, place }
    }

    /// Appends the lanes whose bits are set in `chosen`.
    #[inline(always)]
    pub fn push(&mut self, simd: S, rows: &Rows<S>, chosen: u16) {
        let (filled, count) = (self.place % LANES, chosen.count_ones() as usize);
        let sources: f32x16<S> = lane_numbers(simd).compress(mask32x16::from_bitmask(simd, chosen.into())).bitcast();
        let sources = permute(sources, lane_numbers(simd) - filled as u32).bitcast();
        let is_filled = first_lanes(simd, filled);
        // What overflows the block has wrapped round to its first lanes, and starts the next.
        let is_kept = first_lanes(simd, std::hint::select_unpredictable(filled + count < LANES, filled, 0));
        for ((own, &row), stored) in self.rows.iter_mut().zip(rows).zip(block_at(self.pages, self.place).rows_mut()) {
            let new = permute(row, sources);
            *stored = is_filled.select(*own, new).to_array();
            *own = is_kept.select(*own, new);
        }
        self.place += count;
    }

    #[inline(always)]
    pub fn finish(self) {
        block_at(self.pages, self.place).store(&self.rows);
    }
}
