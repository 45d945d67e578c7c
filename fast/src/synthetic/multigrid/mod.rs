//! An approximate inverse of the first-order Jacobian: one multigrid cycle, in single precision.
//!
//! The right side is summed down to the coarsest level, and the solution smoothed on the way up. A coarse block is the sum
//! of the fine blocks between its groups. Groups stay within the runs until the levels are small enough for every rank to
//! hold them whole, so the result does not depend on which rank has which run.

mod finest;
mod hierarchy;
mod inverse;
mod rows;
mod smoother;
mod stack;

use super::{
    Equations,
    jacobian::Row,
    linearised::{Factors, Frozen},
    region::Region,
};
use crate::parallel::{Message, Ranks};
use finest::Finest;
use hierarchy::{Graph, Level};
use nalgebra::{DMatrix, DVector, Matrix6, Vector6};
use rows::{Blocks, Rows};
pub use smoother::rounded;
use stack::Stack;

pub type Block = Matrix6<f32>;
pub type Values = Vector6<f32>;

/// Every rank holds a level of at most this many nodes whole.
const SHARED_NODES: usize = 2048;
/// A level this small is solved directly.
const COARSEST_NODES: usize = 8;

/// The symmetric sweeps on each level: at first, and at most.
const SWEEPS: [usize; 2] = [3, 12];

pub struct Multigrid {
    sweeps: usize,
    finest: Finest,
    own: Stack,
    bridge: Bridge,
    shared: Stack,
    coarsest_inverse: DMatrix<f64>,
}

impl Multigrid {
    pub fn new(Equations { patch, gas, .. }: &Equations, region: &Region) -> Self {
        let (mut cells, fine_graphs) = Level::of_cells(patch, region);
        let (groups, graphs) = cells.coarsen(&fine_graphs);
        drop(fine_graphs);
        let (own, graphs) = Stack::new(groups, graphs, SHARED_NODES);
        let first_cells = region.runs.iter().map(|run| patch.number(region.cell(run.start)));
        let bridge = Bridge::new(own.bottom(), first_cells);
        let renumbered = |&(other, strength): &(u32, f32)| (bridge.numbers[other as usize], strength);
        let rows = graphs.iter().flat_map(Graph::iter).map(|row| row.iter().map(renumbered).collect::<Vec<_>>());
        let graph: Graph = bridge.share(rows.collect()).into_iter().collect();
        let (shared, _) = Stack::new(Level::whole(&graph), vec![graph], COARSEST_NODES);
        let finest = Finest::new(cells, Factors::new(gas));
        Self { sweeps: SWEEPS[0], finest, own, bridge, shared, coarsest_inverse: DMatrix::zeros(0, 0) }
    }

    /// Smooths twice as much from now on, as tetrahedra need where viscosity dominates. False if it cannot.
    pub fn strengthen(&mut self) -> bool {
        let before = self.sweeps;
        self.sweeps = SWEEPS[1].min(2 * before);
        self.sweeps > before
    }

    /// Takes the matrix whose rows `fill_row` writes, which is linearised about each node's `state_of`.
    pub fn assemble(
        &mut self,
        state_of: &(dyn Fn(usize) -> Frozen + Sync),
        fill_row: &(dyn Fn(usize, &mut Row) + Sync),
    ) {
        let Self { finest, own, bridge, shared, .. } = self;
        own.smoothers.clear();
        let bottom: Vec<Rows>;
        (own.smoothers, bottom) =
            finest.assemble(state_of, fill_row, own.top(), |run, rows| own.descend(run, rows)).into_iter().unzip();
        let mut rows: Vec<Blocks> = bottom.into_iter().flat_map(|run| run.rows).collect();
        for (column, _) in rows.iter_mut().flat_map(|(_, others)| others) {
            *column = bridge.numbers[*column as usize];
        }
        let (smoothers, coarsest) = shared.descend(0, Rows { first: 0, rows: bridge.share(rows) });
        (shared.smoothers, self.coarsest_inverse) = (vec![smoothers], dense_inverse(&coarsest.rows));
    }

    /// The approximate δW of the own nodes for a `right_side`. It overwrites `spare`, which has a place for each node.
    pub fn solve(&mut self, right_side: &[Values], spare: &mut [Values]) -> &mut [Values] {
        let Self { sweeps, finest, own, bridge, shared, coarsest_inverse } = self;
        let directly = |right_side: &[Values]| {
            let right_side = right_side.iter().flatten().map(|&value| f64::from(value));
            let solution = &*coarsest_inverse * DVector::from_iterator(coarsest_inverse.ncols(), right_side);
            solution.as_slice().chunks(6).map(|values| Vector6::from_column_slice(values).cast()).collect()
        };
        let coarse = own.solve(
            |top, sums| finest.level.restrict(right_side, top, sums),
            *sweeps,
            |own_side| {
                let whole_side = bridge.share(own_side.to_vec());
                let solution = shared.solve(|_, side| side.copy_from_slice(&whole_side), *sweeps, directly);
                bridge.numbers.iter().map(|&node| solution[node as usize]).collect()
            },
        );
        finest.smooth(coarse, right_side, *sweeps, spare)
    }
}

/// From the ranks' parts of a level to the whole of it, whose nodes are in the order of the runs.
struct Bridge {
    ranks: Ranks,
    /// The number in the whole level of each of this rank's nodes, the ghosts included.
    numbers: Vec<u32>,
    /// Those of all ranks' own nodes, rank after rank.
    all_numbers: Vec<u32>,
}

impl Bridge {
    /// `keys` put the runs of all ranks in order.
    fn new(level: &Level, keys: impl Iterator<Item = usize>) -> Self {
        let ranks = level.halo.ranks.clone();
        let runs: Vec<(usize, usize)> = keys.zip(level.runs.iter().map(|run| run.len())).collect();
        let mut sorted = ranks.all_gather(runs.clone()).concat();
        sorted.sort_unstable();
        let places = super::region::ranges(sorted.iter().map(|&(_, length)| length));
        let numbers = runs.iter().flat_map(|run| places[sorted.partition_point(|other| other < run)].clone());
        let mut numbers: Vec<u32> = numbers.map(|node| node as u32).collect();
        let all_numbers = ranks.all_gather(numbers.clone()).concat();
        numbers.resize(level.nodes, 0);
        level.halo.update(&mut numbers);
        Self { ranks, numbers, all_numbers }
    }

    /// The values of the whole level, from each rank's own.
    fn share<T: Message + Clone + Default>(&self, own: Vec<T>) -> Vec<T> {
        let mut whole = vec![T::default(); self.all_numbers.len()];
        let values = self.ranks.all_gather(own).into_iter().flatten();
        values.zip(&self.all_numbers).for_each(|(value, &node)| whole[node as usize] = value);
        whole
    }
}

fn dense_inverse(rows: &[Blocks]) -> DMatrix<f64> {
    let size = 6 * rows.len();
    let mut matrix = DMatrix::zeros(size, size);
    for (node, (diagonal, others)) in rows.iter().enumerate() {
        for (column, block) in others.iter().map(|(column, block)| (*column as usize, block)).chain([(node, diagonal)])
        {
            let mut place = matrix.fixed_view_mut::<6, 6>(6 * node, 6 * column);
            place += block.cast::<f64>();
        }
    }
    matrix.try_inverse().unwrap_or_else(|| DMatrix::zeros(size, size))
}
