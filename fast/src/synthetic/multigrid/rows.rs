//! The matrix of one run on a coarse level, in full precision. It is kept only while the run is assembled.

use super::Block;
use std::ops::Range;

/// The diagonal block of a row, and the others with their columns.
pub type Blocks = (Block, Vec<(u32, Block)>);

pub struct Rows {
    pub first: usize,
    pub rows: Vec<Blocks>,
}

impl Rows {
    pub fn zeros(nodes: Range<usize>) -> Self {
        Self { first: nodes.start, rows: vec![Blocks::default(); nodes.len()] }
    }

    /// Adds the row of a `node` of the finer level to its parent's.
    #[inline]
    pub fn add(&mut self, parents: &[u32], node: usize, diagonal: &Block, others: impl Iterator<Item = (u32, Block)>) {
        let (own_sum, sums) = &mut self.rows[parents[node] as usize - self.first];
        *own_sum += diagonal;
        for (column, block) in others.map(|(other, block)| (parents[other as usize], block)) {
            match sums.iter_mut().find(|(known, _)| *known == column) {
                Some((_, sum)) => *sum += block,
                None if column == parents[node] => *own_sum += block,
                None => sums.push((column, block)),
            }
        }
    }

    /// The rows of the run's `nodes` on the next level.
    pub fn summed(&self, parents: &[u32], nodes: Range<usize>) -> Self {
        let mut sums = Self::zeros(nodes);
        for ((diagonal, others), node) in self.rows.iter().zip(self.first..) {
            sums.add(parents, node, diagonal, others.iter().copied());
        }
        sums
    }
}
