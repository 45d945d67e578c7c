//! Levels that are smoothed one after the other, above a bottom level that another solver takes.

use super::{
    Block, Values,
    hierarchy::{Graph, Level},
    smoother::{Rows, Smoother},
};
use crate::synthetic::region::{set_each, split};
use rayon::prelude::*;

/// Grouping ends when a level keeps more than this share of the nodes.
const MAX_KEPT: f64 = 0.7;

pub struct Stack {
    /// The last is the bottom.
    levels: Vec<Level>,
    /// For each run, and each level above the bottom.
    smoothers: Vec<Vec<Smoother>>,
    /// For each level.
    right_sides: Vec<Vec<Values>>,
    solutions: Vec<Vec<Values>>,
    /// The solution that a run sees outside itself.
    outside: Vec<Values>,
}

impl Stack {
    /// Groups nodes until all ranks together have at most `bottom_nodes`. Returns the bottom's graphs too.
    pub fn new(finest: Level, mut graphs: Vec<Graph>, bottom_nodes: usize) -> (Self, Vec<Graph>) {
        let count = |level: &Level| level.halo.ranks.count(level.owned());
        let (mut nodes, mut levels, mut last) = (count(&finest), Vec::new(), finest);
        let mut shrinks = true;
        while shrinks && (nodes > bottom_nodes || (levels.is_empty() && nodes > super::COARSEST_NODES)) {
            let coarser;
            (coarser, graphs) = last.coarsen(&graphs);
            levels.push(std::mem::replace(&mut last, coarser));
            let before = std::mem::replace(&mut nodes, count(&last));
            shrinks = (nodes as f64) < MAX_KEPT * before as f64;
        }
        levels.push(last);
        let stack = Self {
            right_sides: levels.iter().map(|level| vec![Values::zeros(); level.owned()]).collect(),
            solutions: levels.iter().map(|level| vec![Values::zeros(); level.nodes]).collect(),
            smoothers: Vec::new(),
            outside: Vec::new(),
            levels,
        };
        (stack, graphs)
    }

    pub fn bottom(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    /// Takes the matrix whose rows `fill_row` writes. Returns the bottom's rows, run by run.
    pub fn assemble(&mut self, fill_row: &(dyn Fn(usize, &mut Block, &mut [Block]) + Sync)) -> Vec<Rows> {
        let levels = &self.levels;
        let of_run = |run: usize| {
            let (mut rows, mut smoothers) = (Rows::zeros(&levels[0].columns[run]), Vec::new());
            for node in 0..levels[0].runs[run].len() {
                let (diagonal, row) = rows.row_mut(node);
                fill_row(levels[0].runs[run].start + node, diagonal, row);
            }
            for pair in levels.windows(2) {
                smoothers.push(Smoother::new(&rows));
                rows = rows.summed(&pair[0], &pair[1], run);
            }
            (smoothers, rows)
        };
        self.smoothers.clear();
        let bottom;
        (self.smoothers, bottom) = (0..levels[0].runs.len()).into_par_iter().map(of_run).unzip();
        bottom
    }

    /// One cycle with these symmetric `sweeps` on each level, between which the runs see each other's new values.
    /// `solve_bottom` takes the bottom's right side, and returns its solution with the ghosts'.
    pub fn solve(
        &mut self,
        right_side: &(dyn Fn(usize) -> Values + Sync),
        sweeps: usize,
        solve_bottom: impl FnOnce(&[Values]) -> Vec<Values>,
    ) -> &[Values] {
        let bottom = self.levels.len() - 1;
        set_each(&mut self.right_sides[0], right_side);
        (0..bottom).for_each(|depth| self.restrict(depth));
        self.solutions[bottom] = solve_bottom(&self.right_sides[bottom]);
        (0..bottom).rev().for_each(|depth| self.smooth(depth, sweeps));
        &self.solutions[0]
    }

    fn restrict(&mut self, depth: usize) {
        let (finer, coarser) = self.right_sides.split_at_mut(depth + 1);
        let (fine, coarse) = (&self.levels[depth], &self.levels[depth + 1]);
        split(&coarse.runs, &mut coarser[0]).into_par_iter().enumerate().for_each(|(run, sums)| {
            sums.fill(Values::zeros());
            for node in fine.runs[run].clone() {
                sums[fine.parents[node] as usize - coarse.runs[run].start] += finer[depth][node];
            }
        });
    }

    /// Takes the coarser level's solution, and smooths it.
    fn smooth(&mut self, depth: usize, sweeps: usize) {
        let (finer, coarser) = self.solutions.split_at_mut(depth + 1);
        let (level, solution) = (&self.levels[depth], &mut finer[depth]);
        set_each(solution, |node| coarser[0][level.parents[node] as usize]);
        for _ in 0..sweeps {
            self.outside.clone_from(solution);
            split(&level.runs, solution).into_par_iter().enumerate().for_each(|(run, inside)| {
                let (nodes, smoother) = (level.runs[run].clone(), &self.smoothers[run][depth]);
                smoother.relax(
                    &level.columns[run],
                    nodes.start,
                    &self.right_sides[depth][nodes],
                    &self.outside,
                    inside,
                );
            });
            level.halo.update(solution);
        }
    }
}
