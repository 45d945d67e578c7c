//! An approximate inverse of a block matrix on the cells: one V-cycle with Gauss–Seidel sweeps, in single precision.
//!
//! A coarse block is the sum of the fine blocks between its groups.

mod hierarchy;

pub use hierarchy::Hierarchy;

use super::RUN;
use hierarchy::Level;
use nalgebra::{DMatrix, DVector, Matrix6, Vector6};
use rayon::prelude::*;

pub type Block = Matrix6<f32>;
pub type Values = Vector6<f32>;

/// The matrix of one level, and room for its vectors.
struct System {
    diagonal: Vec<Block>,
    inverse_diagonal: Vec<Block>,
    off_diagonal: Vec<Block>,
    right_side: Vec<Values>,
    solution: Vec<Values>,
    scratch: Vec<Values>,
}

pub struct Multigrid<'a> {
    levels: &'a [Level],
    systems: Vec<System>,
    coarsest_inverse: DMatrix<f64>,
}

impl<'a> Multigrid<'a> {
    pub fn new(hierarchy: &'a Hierarchy) -> Self {
        let system = |level: &Level| System {
            diagonal: vec![Block::zeros(); level.nodes()],
            inverse_diagonal: Vec::new(),
            off_diagonal: vec![Block::zeros(); level.columns.len()],
            right_side: vec![Values::zeros(); level.nodes()],
            solution: vec![Values::zeros(); level.nodes()],
            scratch: vec![Values::zeros(); level.nodes()],
        };
        let levels = &hierarchy.levels[..];
        Self { levels, systems: levels.iter().map(system).collect(), coarsest_inverse: DMatrix::zeros(0, 0) }
    }

    /// Takes the matrix whose rows `fill_row(cell, diagonal, off_diagonal)` writes.
    pub fn assemble(&mut self, fill_row: impl Fn(usize, &mut Block, &mut [Block]) + Sync) {
        self.systems[0].fill(&self.levels[0], fill_row);
        for depth in 1..self.levels.len() {
            let (finer, coarser) = self.systems.split_at_mut(depth);
            let (fine, coarse) = (&self.levels[depth - 1], &self.levels[depth]);
            coarser[0].fill(coarse, |node, diagonal, row| finer[depth - 1].sum_rows(fine, coarse, node, diagonal, row));
        }
        let last = self.levels.len() - 1;
        self.coarsest_inverse = self.systems[last].dense_inverse(&self.levels[last]);
    }

    /// The approximate solution for the right side `right_side(cell)`.
    pub fn solve(&mut self, right_side: impl Fn(usize) -> Values + Sync) -> &[Values] {
        set_each(&mut self.systems[0].right_side, right_side);
        let last = self.levels.len() - 1;
        for depth in 0..last {
            let (finer, coarser) = self.systems.split_at_mut(depth + 1);
            let (system, children) = (&mut finer[depth], &self.levels[depth + 1].children);
            system.sweep_forwards(&self.levels[depth]);
            set_each(&mut coarser[0].right_side, |node| {
                children[node].iter().map(|&child| system.scratch[child as usize]).sum()
            });
        }
        self.systems[last].solve_densely(&self.coarsest_inverse);
        for depth in (0..last).rev() {
            let (finer, coarser) = self.systems.split_at_mut(depth + 1);
            finer[depth].sweep_backwards(&self.levels[depth], &coarser[0].solution);
        }
        &self.systems[0].solution
    }
}

impl System {
    fn fill(&mut self, level: &Level, fill_row: impl Fn(usize, &mut Block, &mut [Block]) + Sync) {
        let mut rest = &mut self.off_diagonal[..];
        let rows: Vec<&mut [Block]> =
            (0..level.nodes()).filter_map(|node| rest.split_off_mut(..level.row(node).len())).collect();
        let fill = |(node, (diagonal, row)): (usize, (&mut Block, &mut [Block]))| {
            *diagonal = Block::zeros();
            row.fill(Block::zeros());
            fill_row(node, diagonal, row);
            diagonal.cast::<f64>().try_inverse().map_or(Block::zeros(), |inverse| inverse.cast())
        };
        let rows = self.diagonal.par_iter_mut().zip(rows).enumerate().with_min_len(RUN / 8);
        rows.map(fill).collect_into_vec(&mut self.inverse_diagonal);
    }

    /// Adds the rows of a coarse node's children to its row.
    fn sum_rows(&self, fine: &Level, coarse: &Level, node: usize, diagonal: &mut Block, row: &mut [Block]) {
        let columns = &coarse.columns[coarse.row(node)];
        for &child in &coarse.children[node] {
            *diagonal += self.diagonal[child as usize];
            for entry in fine.row(child as usize) {
                let column = fine.parents[fine.columns[entry] as usize];
                let place = columns.iter().position(|&other| other == column);
                *place.map_or(&mut *diagonal, |place| &mut row[place]) += self.off_diagonal[entry];
            }
        }
    }

    /// A sweep from zero within each run of nodes. Leaves the residual in `scratch`.
    fn sweep_forwards(&mut self, level: &Level) {
        let Self { inverse_diagonal, off_diagonal, right_side, solution, scratch, .. } = self;
        solution.par_chunks_mut(RUN).enumerate().for_each(|(run, solution)| {
            let first = run * RUN;
            for node in first..first + solution.len() {
                let earlier = |column: usize| (first..node).contains(&column).then(|| solution[column - first]);
                let remainder = right_side[node] - row_product(level, off_diagonal, node, earlier);
                solution[node - first] = product(&inverse_diagonal[node], &remainder);
            }
        });
        set_each(scratch, |node| {
            let unswept = |column: usize| (!(node - node % RUN..node).contains(&column)).then(|| solution[column]);
            -row_product(level, off_diagonal, node, unswept)
        });
    }

    /// Adds the coarse correction, then sweeps each run of nodes in reverse.
    fn sweep_backwards(&mut self, level: &Level, correction: &[Values]) {
        let Self { inverse_diagonal, off_diagonal, right_side, solution, scratch, .. } = self;
        set_each(scratch, |node| solution[node] + correction[level.parents[node] as usize]);
        solution.par_chunks_mut(RUN).zip(scratch.par_chunks(RUN)).enumerate().for_each(|(run, (solution, start))| {
            let first = run * RUN;
            solution.copy_from_slice(start);
            for node in (first..first + solution.len()).rev() {
                let latest =
                    |column: usize| Some(*solution.get(column.wrapping_sub(first)).unwrap_or(&scratch[column]));
                let remainder = right_side[node] - row_product(level, off_diagonal, node, latest);
                solution[node - first] = product(&inverse_diagonal[node], &remainder);
            }
        });
    }

    fn dense_inverse(&self, level: &Level) -> DMatrix<f64> {
        let size = 6 * level.nodes();
        let mut matrix = DMatrix::zeros(size, size);
        for node in 0..level.nodes() {
            let diagonal = (node, self.diagonal[node]);
            let off_diagonal = level.row(node).map(|entry| (level.columns[entry] as usize, self.off_diagonal[entry]));
            for (column, block) in off_diagonal.chain([diagonal]) {
                let mut place = matrix.fixed_view_mut::<6, 6>(6 * node, 6 * column);
                place += block.cast::<f64>();
            }
        }
        matrix.try_inverse().unwrap_or_else(|| DMatrix::zeros(size, size))
    }

    fn solve_densely(&mut self, inverse: &DMatrix<f64>) {
        let right_side = self.right_side.iter().flatten().map(|&value| f64::from(value));
        let solution = inverse * DVector::from_iterator(inverse.ncols(), right_side);
        set_each(&mut self.solution, |node| solution.fixed_rows::<6>(6 * node).into_owned().cast());
    }
}

/// Σ block × value over a row's off-diagonal entries whose column has a value.
#[inline(always)]
fn row_product(level: &Level, blocks: &[Block], node: usize, value: impl Fn(usize) -> Option<Values>) -> Values {
    let mut sum = Values::zeros();
    for (block, &column) in blocks[level.row(node)].iter().zip(&level.columns[level.row(node)]) {
        if let Some(value) = value(column as usize) {
            sum += product(block, &value);
        }
    }
    sum
}

#[inline(always)]
fn product(block: &Block, value: &Values) -> Values {
    let mut sum = [0.0; 6];
    for (column, factor) in block.data.0.iter().zip(value.data.0[0]) {
        (0..6).for_each(|row| sum[row] += column[row] * factor);
    }
    sum.into()
}

pub fn set_each<T: Send>(values: &mut [T], value: impl Fn(usize) -> T + Sync) {
    values.par_iter_mut().enumerate().with_min_len(RUN).for_each(|(index, place)| *place = value(index));
}
