//! The level of the cells themselves, whose sweeps need no off-diagonal blocks: they use the faces' linearised fluxes.
//!
//! Its unknowns are δW. Those of the coarser levels are shares of the states' magnitudes.

use super::{Block, Values, hierarchy::Level, inverse::Inverse, rows::Rows};
use crate::synthetic::{
    jacobian::Row,
    linearised::{Factors, Frozen, Joint, Signal, Site, in_lanes},
    region::{set_each, split},
};
use fearless_simd::{dispatch, f32x8, prelude::*};
use rayon::prelude::*;
use std::ops::Range;

pub struct Finest {
    pub level: Level,
    factors: Factors,
    /// Of the own nodes and the ghosts.
    states: Vec<Frozen>,
    runs: Vec<Run>,
    solution: Vec<Values>,
}

/// What the sweeps need of one run of nodes.
#[derive(Default)]
struct Run {
    inverses: Vec<Inverse>,
    /// The faces from each node in turn to later nodes of the run, tagged with those.
    inner: Vec<Joint>,
    /// How many of them each node has.
    counts: Vec<u16>,
    /// The faces that lead out of the run, tagged with their nodes in it, and the nodes beyond.
    outer: Vec<(Joint, u32)>,
}

impl Finest {
    pub fn new(level: Level, factors: Factors) -> Self {
        let (states, solution) = (vec![Frozen::default(); level.nodes], vec![Values::zeros(); level.nodes]);
        Self { runs: level.runs.iter().map(|_| Run::default()).collect(), level, factors, states, solution }
    }

    /// Takes the matrix whose rows `fill_row` writes. Returns what `take` makes of each run's rows on the `coarse` level.
    pub fn assemble<T: Send>(
        &mut self,
        state_of: &(dyn Fn(usize) -> Frozen + Sync),
        fill_row: &(dyn Fn(usize, &mut Row) + Sync),
        coarse: &Level,
        take: impl Fn(usize, Rows) -> T + Sync,
    ) -> Vec<T> {
        let Self { level, states, runs, .. } = self;
        set_each(&mut states[..level.owned()], state_of);
        level.halo.update(states);
        let on_shares = |node: usize, block: &Block| {
            let magnitudes = states[node].magnitudes();
            Block::from_fn(|row, column| block[(row, column)] * magnitudes[column])
        };
        let of_run = |(number, run): (usize, &mut Run)| {
            let (nodes, mut row) = (&level.runs[number], Row::default());
            let mut sums = Rows::zeros(coarse.runs[number].clone());
            run.clear();
            for node in nodes.clone() {
                fill_row(node, &mut row);
                run.push(nodes, &states[node], &row);
                let others = row.others.iter().map(|(other, _, block)| (*other, on_shares(*other as usize, block)));
                sums.add(&level.parents, node, &on_shares(node, &row.diagonal.cast()), others);
            }
            run.shrink();
            take(number, sums)
        };
        runs.par_iter_mut().enumerate().map(of_run).collect()
    }

    /// Takes the `coarse` level's solution, and smooths it by symmetric `sweeps`. `spare` has a place for each node.
    pub fn smooth(
        &mut self,
        coarse: &[Values],
        right_side: &[Values],
        sweeps: usize,
        spare: &mut [Values],
    ) -> &mut [Values] {
        let Self { level, factors, states, runs, solution } = self;
        set_each(solution, |node| {
            coarse[level.parents[node] as usize].component_mul(&Values::from(states[node].magnitudes()))
        });
        for _ in 0..sweeps {
            spare[..solution.len()].copy_from_slice(solution);
            let parts = split(&level.runs, solution).into_par_iter().zip(&*runs).zip(&level.runs);
            parts.for_each(|((inside, run), nodes)| {
                let sweep = Sweep { factors, states, old: spare, first: nodes.start };
                dispatch!(fearless_simd::Level::new(), simd => sweep.relax(simd, run, &right_side[nodes.clone()], inside));
            });
            level.halo.update(solution);
        }
        &mut solution[..level.owned()]
    }
}

impl Run {
    fn clear(&mut self) {
        self.inverses.clear();
        self.inner.clear();
        self.counts.clear();
        self.outer.clear();
    }

    /// Adds the next of the run's `nodes`.
    fn push(&mut self, nodes: &Range<usize>, state: &Frozen, row: &Row) {
        let (here, before) = (self.counts.len(), self.inner.len());
        for &(other, joint, _) in &row.others {
            match (other as usize).checked_sub(nodes.start).filter(|&there| there < nodes.len()) {
                Some(there) if there > here => self.inner.push(joint.tagged(there as u16)),
                Some(_) => {}
                None => self.outer.push((joint.tagged(here as u16), other)),
            }
        }
        self.counts.push((self.inner.len() - before) as u16);
        self.inverses.push(Inverse::new(&row.diagonal, state));
    }

    fn shrink(&mut self) {
        self.inverses.shrink_to_fit();
        self.inner.shrink_to_fit();
        self.counts.shrink_to_fit();
        self.outer.shrink_to_fit();
    }
}

/// A symmetric Gauss–Seidel sweep over the nodes of a run from `first` on. The others keep their `old` values.
struct Sweep<'a> {
    factors: &'a Factors,
    states: &'a [Frozen],
    old: &'a [Values],
    first: usize,
}

impl Sweep<'_> {
    #[inline(always)]
    fn relax<S: Simd>(&self, simd: S, run: &Run, right_side: &[Values], new: &mut [Values]) {
        let (mut sites, mut signals) = (Vec::with_capacity(new.len()), Vec::with_capacity(new.len()));
        // The right side, with what comes from other runs and from earlier nodes. Both directions share it.
        let mut gains = Vec::with_capacity(new.len());
        for (node, values) in (self.first..).zip(right_side) {
            let (site, signal) = self.as_it_was(simd, node);
            sites.push(site);
            signals.push(signal);
            gains.push(in_lanes(simd, (*values).into()));
        }
        for (joint, other) in &run.outer {
            let (site, signal) = self.as_it_was(simd, *other as usize);
            gains[joint.tag()] += joint.out_of_right(simd, &site, &signal);
        }
        let mut end = 0;
        for (node, &count) in run.counts.iter().enumerate() {
            let joints = &run.inner[end..][..count.into()];
            end += joints.len();
            let gain = gains[node] + inflow(simd, joints, &sites, &signals);
            let signal =
                sites[node].signal(simd, self.factors, run.inverses[node].times(&self.states[self.first + node], gain));
            for joint in joints {
                gains[joint.tag()] += joint.out_of_left(simd, &sites[node], &signal);
            }
        }
        for (node, &count) in run.counts.iter().enumerate().rev() {
            end -= usize::from(count);
            let gain = gains[node] + inflow(simd, &run.inner[end..][..count.into()], &sites, &signals);
            let change = run.inverses[node].times(&self.states[self.first + node], gain);
            signals[node] = sites[node].signal(simd, self.factors, change);
            new[node] = Values::from_column_slice(&change.to_array()[..6]);
        }
    }

    #[inline(always)]
    fn as_it_was<S: Simd>(&self, simd: S, node: usize) -> (Site, Signal) {
        let site = Site::new(self.factors, &self.states[node]);
        (site, site.signal(simd, self.factors, in_lanes(simd, self.old[node].into())))
    }
}

/// What later nodes send to the node of these `joints`.
#[inline(always)]
fn inflow<S: Simd>(simd: S, joints: &[Joint], sites: &[Site], signals: &[Signal]) -> f32x8<S> {
    let mut sum = f32x8::splat(simd, 0.0);
    for joint in joints {
        sum += joint.out_of_right(simd, &sites[joint.tag()], &signals[joint.tag()]);
    }
    sum
}
