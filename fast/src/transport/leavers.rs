//! The particles that leave the cells of a tile, in one column for each component.

use crate::{
    lanes::{LANES, Strip},
    store::{COMPONENTS, Rows},
};
use fearless_simd::prelude::*;
use std::ops::Range;

#[derive(Default)]
pub struct Leavers {
    values: Vec<f32>,
    /// The length of a column.
    stride: usize,
}

impl Leavers {
    /// Starts anew, with room for the particles of so many blocks.
    #[inline(always)]
    pub fn writer(&mut self, blocks: usize) -> Writer<'_> {
        // An odd number of cache lines keeps the columns out of each other's sets.
        self.stride = self.stride.max(LANES * ((blocks + 1) | 1));
        self.values.resize(COMPONENTS * self.stride, 0.0);
        let (mut rest, stride) = (&mut self.values[..], self.stride);
        Writer { columns: std::array::from_fn(|_| rest.split_off_mut(..stride).expect("there are as many")), count: 0 }
    }

    #[inline(always)]
    pub fn columns(&self) -> Columns<'_> {
        Columns(std::array::from_fn(|k| &self.values[k * self.stride..][..self.stride]))
    }
}

pub struct Writer<'a> {
    columns: Rows<&'a mut [f32]>,
    count: usize,
}

impl Writer<'_> {
    /// Appends the lanes whose bits are set in `chosen`.
    #[inline(always)]
    pub fn push<S: Simd, V: Strip<S>>(&mut self, simd: S, rows: &Rows<V>, chosen: u32) {
        let (lanes, count) = (V::lanes_of(simd, chosen), chosen.count_ones() as usize);
        // Half a strip is mostly enough, and quicker to store.
        if count <= V::LEN / 2 {
            self.fill(self.count..self.count + V::LEN / 2, rows, lanes);
        } else {
            self.fill(self.count..self.count + V::LEN, rows, lanes);
        }
        self.count += count;
    }

    #[inline(always)]
    fn fill<S: Simd, V: Strip<S>>(&mut self, places: Range<usize>, rows: &Rows<V>, lanes: V::Bits) {
        for (column, row) in self.columns.iter_mut().zip(rows) {
            column[places.clone()].copy_from_slice(&row.permute(lanes).as_slice()[..places.end - places.start]);
        }
    }
}

pub struct Columns<'a>(Rows<&'a [f32]>);

impl Columns<'_> {
    /// A strip of leavers from `place` on. Those past the last are stale.
    #[inline(always)]
    pub fn get<S: Simd, V: Strip<S>>(&self, simd: S, place: usize) -> Rows<V> {
        let mut rows = [V::splat(simd, 0.0); COMPONENTS];
        for (row, column) in rows.iter_mut().zip(self.0) {
            *row = V::from_slice(simd, &column[place..place + V::LEN]);
        }
        rows
    }
}
