//! A chunk's particles laid out for SIMD: each cell has whole blocks of sixteen, with one row for each component.

use super::{Record, Residents};
use crate::lanes::{LANES, Row};
use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch};
use std::ops::Range;

pub const COMPONENTS: usize = 7;

/// Sixteen particles. The lanes past a cell's last particle hold stale finite values.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Block {
    pub position: [Row; 3],
    pub velocity: [Row; 3],
    pub rotation: Row,
}

impl Block {
    #[inline(always)]
    pub fn rows(&self) -> &[Row; COMPONENTS] {
        bytemuck::cast_ref(self)
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> &mut [Row; COMPONENTS] {
        bytemuck::cast_mut(self)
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
    fn set(&mut self, lane: usize, record: &Record) {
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
    /// For each cell, the next free particle place.
    cursors: Vec<u32>,
}

impl Buckets {
    /// Lays out the residents of the cells from `first_cell` on, each followed by its arrivals.
    pub fn lay_out<'a>(
        &mut self,
        first_cell: usize,
        residents: &Residents,
        arrivals: impl Iterator<Item = &'a [Record]> + Clone,
    ) {
        self.cursors.clear();
        self.cursors.extend(residents.counts());
        for batch in arrivals.clone() {
            batch.iter().for_each(|record| self.cursors[record.cell as usize - first_cell] += 1);
        }
        self.allot_blocks(first_cell);
        dispatch!(Level::new(), _simd => self.place_residents(residents));
        let (cursors, blocks) = (&mut self.cursors[..], &mut self.blocks[..]);
        for batch in arrivals {
            for record in batch {
                let cursor = &mut cursors[record.cell as usize - first_cell];
                let place = *cursor as usize;
                *cursor += 1;
                blocks[place / LANES].set(place % LANES, record);
            }
        }
    }

    /// Makes a bucket for each of the counts in `cursors`.
    fn allot_blocks(&mut self, first_cell: usize) {
        let mut first_block = 0;
        self.cells.clear();
        self.cells.extend(self.cursors.iter().zip(first_cell..).map(|(&count, cell)| {
            let bucket = Bucket { cell, first_block, count: count as usize };
            first_block = bucket.blocks().end;
            bucket
        }));
        if self.blocks.len() < first_block {
            self.blocks.resize(first_block, Block::zeroed());
        }
    }

    #[inline(always)]
    fn place_residents(&mut self, residents: &Residents) {
        let mut start = 0;
        for ((bucket, &count), cursor) in self.cells.iter().zip(residents.counts()).zip(&mut self.cursors) {
            let blocks = Bucket { count: count as usize, ..*bucket }.blocks();
            for (k, block) in self.blocks[blocks].iter_mut().enumerate() {
                residents.copy_block(start + k * LANES, block);
            }
            start += count as usize;
            *cursor = (bucket.first_block * LANES) as u32 + count;
        }
    }

    pub fn records(&self, bucket: &Bucket) -> impl Iterator<Item = Record> {
        (0..bucket.count).map(move |k| self.blocks[bucket.first_block + k / LANES].get(k % LANES, bucket.cell))
    }
}
