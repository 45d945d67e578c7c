//! Particles laid out for SIMD: each cell has whole blocks of sixteen, with one row for each component.

use super::Record;
use crate::lanes::{LANES, Row, Strip};
use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use std::ops::Range;

pub const COMPONENTS: usize = 7;

/// A strip of each component.
pub type Rows<V> = [V; COMPONENTS];

/// Sixteen particles. The lanes past a cell's last particle hold stale finite values.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Block {
    pub position: [Row; 3],
    pub velocity: [Row; 3],
    pub rotation: Row,
}

impl Block {
    /// The strip that holds a particle, whose place may be counted from any earlier block.
    #[inline(always)]
    pub fn load<S: Simd, V: Strip<S>>(&self, simd: S, place: usize) -> Rows<V> {
        let (mut rows, first) = ([V::splat(simd, 0.0); COMPONENTS], place & (LANES - V::LEN));
        for (row, stored) in rows.iter_mut().zip(bytemuck::cast_ref::<_, Rows<Row>>(self)) {
            *row = V::from_slice(simd, &stored[first..first + V::LEN]);
        }
        rows
    }

    /// Replaces that strip.
    #[inline(always)]
    pub fn store<S: Simd, V: Strip<S>>(&mut self, place: usize, rows: &Rows<V>) {
        let first = place & (LANES - V::LEN);
        for (stored, row) in bytemuck::cast_mut::<_, Rows<Row>>(self).iter_mut().zip(rows) {
            row.store_slice(&mut stored[first..first + V::LEN]);
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize, cell: usize) -> Record {
        let ([x, y, z], [u, v, w]) = (&self.position, &self.velocity);
        Record {
            position: [x[lane], y[lane], z[lane]],
            velocity: [u[lane], v[lane], w[lane]],
            rotation: self.rotation[lane],
            cell: cell as u32,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, record: &Record) {
        for axis in 0..3 {
            self.position[axis][lane] = record.position[axis];
            self.velocity[axis][lane] = record.velocity[axis];
        }
        self.rotation[lane] = record.rotation;
    }
}

/// Where a particle's x velocity is when blocks are seen as one array of `f32`. The other two components and the
/// rotational energy follow at strides of [`LANES`].
#[inline(always)]
pub fn velocity_slot<T>(particle: T) -> T
where
    T: Copy + std::ops::Add<T, Output = T> + std::ops::Add<u32, Output = T>,
    T: std::ops::Mul<u32, Output = T> + std::ops::Shr<u32, Output = T>,
{
    particle + (particle >> LANES.ilog2()) * ((COMPONENTS - 1) * LANES) as u32 + 3 * LANES as u32
}

/// The particles of one cell.
#[derive(Clone, Copy, Debug)]
pub struct Bucket {
    pub cell: usize,
    pub first_block: usize,
    pub count: usize,
}

impl Bucket {
    #[inline(always)]
    pub fn blocks(&self) -> Range<usize> {
        self.first_block..self.first_block + self.count.div_ceil(LANES)
    }
}

#[derive(Clone, Default)]
pub struct Buckets {
    pub blocks: Vec<Block>,
    pub cells: Vec<Bucket>,
}

impl Buckets {
    /// The blocks that the cells fill. Any after those are stale.
    #[inline(always)]
    pub fn used_blocks(&self) -> usize {
        self.cells.last().map_or(0, |last| last.blocks().end)
    }

    /// Adds a bucket, and returns its blocks to be filled.
    #[inline(always)]
    pub fn push(&mut self, bucket: Bucket) -> &mut [Block] {
        if self.blocks.len() < bucket.blocks().end {
            self.blocks.resize(bucket.blocks().end, Block::zeroed());
        }
        self.cells.push(bucket);
        &mut self.blocks[bucket.blocks()]
    }

    pub fn records(&self, bucket: &Bucket) -> impl Iterator<Item = Record> {
        (0..bucket.count).map(move |k| self.blocks[bucket.first_block + k / LANES].get(k % LANES, bucket.cell))
    }
}
