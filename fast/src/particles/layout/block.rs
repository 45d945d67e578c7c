//! Sixteen particles as a structure of arrays.

use super::{
    components::{Array, Layout, Rows},
    record::Record,
    tag::Tag,
};
use crate::simd::{LANES, Row, Strip};
use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;

/// Sixteen particles, with one row for each component. The lanes past a cell's last particle hold stale finite values.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Block<L>(L::Block)
where
    L: Layout;

impl<L: Layout> Block<L> {
    /// Loads the strip that holds the particle at `place`. Only `place` modulo sixteen matters.
    #[inline(always)]
    pub fn load<S: Simd, V: Strip<S>>(&self, simd: S, place: usize) -> Rows<L, V> {
        let (mut rows, first) = (Rows::<L, V>::repeat(V::splat(simd, 0.0)), place & (LANES - V::LEN));
        for (row, stored) in rows.as_mut().iter_mut().zip(self.0.as_ref()) {
            *row = V::from_slice(simd, &stored.0[first..first + V::LEN]);
        }
        rows
    }

    /// Replaces the strip that holds the particle at `place`.
    #[inline(always)]
    pub fn store<S: Simd, V: Strip<S>>(&mut self, place: usize, rows: &Rows<L, V>) {
        let first = place & (LANES - V::LEN);
        for (stored, row) in self.0.as_mut().iter_mut().zip(rows.as_ref()) {
            row.store_slice(&mut stored.0[first..first + V::LEN]);
        }
    }

    #[inline(always)]
    pub fn set_positions(&mut self, positions: [Row; 3]) {
        for (stored, row) in self.0.as_mut().iter_mut().zip(positions) {
            stored.0 = row;
        }
    }

    /// Puts every particle level with its cell's centre along an axis.
    #[inline(always)]
    pub fn centre_along(&mut self, axis: usize) {
        self.0.as_mut()[axis].0 = [0.0; LANES];
    }

    /// Adds this to the velocity in every lane.
    #[inline(always)]
    pub fn accelerate(&mut self, change: [f32; 3]) {
        for (stored, change) in self.0.as_mut()[3..].iter_mut().zip(change) {
            stored.0.iter_mut().for_each(|velocity| *velocity += change);
        }
    }

    /// The velocity, the rotational energy and the tag of a particle of a real gas.
    #[inline(always)]
    pub fn motion(&self, lane: usize) -> ([f32; 3], f32, Tag) {
        let value = |component: usize| self.0.as_ref()[component].0[lane];
        ([value(3), value(4), value(5)], value(6), Tag(value(L::COMPONENTS - 1).to_bits()))
    }

    #[inline(always)]
    pub fn set_motion(&mut self, lane: usize, ([u, v, w], rotation, tag): ([f32; 3], f32, Tag)) {
        for (stored, value) in self.0.as_mut()[3..].iter_mut().zip([u, v, w, rotation, f32::from_bits(tag.0)]) {
            stored.0[lane] = value;
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize, cell: usize) -> Record<L> {
        Record::from_components(cell as u32, |component| self.0.as_ref()[component].0[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, record: &Record<L>) {
        for (component, stored) in self.0.as_mut().iter_mut().enumerate() {
            stored.0[lane] = record.component(component);
        }
    }
}

/// The index of a particle's x velocity when the blocks are seen as one array of `f32`. Its later components follow at
/// strides of [`LANES`].
#[inline(always)]
pub fn velocity_slot<L: Layout, T>(particle: T) -> T
where
    T: Copy + std::ops::Add<T, Output = T> + std::ops::Add<u32, Output = T>,
    T: std::ops::Mul<u32, Output = T> + std::ops::Shr<u32, Output = T>,
{
    particle + (particle >> LANES.ilog2()) * ((L::COMPONENTS - 1) * LANES) as u32 + 3 * LANES as u32
}
