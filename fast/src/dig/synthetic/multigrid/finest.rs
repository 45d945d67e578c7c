//! The finest multigrid level, that of the cells. Its sweeps apply the faces' linearised fluxes, and store no
//! off-diagonal blocks.
//!
//! Its unknowns are δW. Those of the coarser levels are δW relative to the states' magnitudes.

use super::{hierarchy::Level, inverse::Inverse, rows::CoarseRows};
use crate::dig::synthetic::{
    jacobian::JacobianRow,
    lanes::Lanes,
    linearised::{Factors, FrozenState, LinearisedCell, LinearisedFace, Perturbation},
    region::{set_each, split},
    variables::{JacobianBlock, Unknowns, Values},
};
use fearless_simd::{dispatch, prelude::*};
use rayon::prelude::*;
use std::ops::Range;

pub struct Finest<const N: usize, W: Lanes> {
    pub level: Level,
    factors: Factors<W>,
    /// The states of the owned nodes and the ghosts.
    states: Vec<FrozenState<N>>,
    segments: Vec<Segment<N>>,
    solution: Vec<Values<N>>,
}

/// What the sweeps need of one segment of nodes.
#[derive(Default)]
struct Segment<const N: usize> {
    inverses: Vec<Inverse<N>>,
    /// Node by node, the faces to later nodes of the segment. Each is tagged with the later node.
    inner: Vec<LinearisedFace>,
    /// The number of such faces of each node.
    counts: Vec<u16>,
    /// The faces that lead out of the segment, each tagged with its node inside and paired with the node outside.
    outer: Vec<(LinearisedFace, u32)>,
    /// The couplings across rotated pairs: the place of a node in the segment, the node beyond, and their block.
    rotated: Vec<(u16, u32, JacobianBlock<N>)>,
}

impl<const N: usize, W: Lanes> Finest<N, W> {
    pub fn new(level: Level, factors: Factors<W>) -> Self {
        let (states, solution) =
            (vec![FrozenState::new(&Unknowns::zeros()); level.nodes], vec![Values::zeros(); level.nodes]);
        Self { segments: level.segments.iter().map(|_| Segment::default()).collect(), level, factors, states, solution }
    }

    /// Assembles this level from the rows that `fill_row` writes. Returns the result of `take` for each segment's rows
    /// on the `coarse` level.
    pub fn assemble<T: Send>(
        &mut self,
        state_of: &(dyn Fn(usize) -> FrozenState<N> + Sync),
        fill_row: &(dyn Fn(usize, &mut JacobianRow<N>) + Sync),
        coarse: &Level,
        take: impl Fn(usize, CoarseRows<N>) -> T + Sync,
    ) -> Vec<T> {
        let Self { level, states, segments, .. } = self;
        set_each(&mut states[..level.owned()], state_of);
        level.halo.update(states);
        let on_relative_changes = |node: usize, block: &JacobianBlock<N>| {
            let magnitudes = states[node].magnitudes();
            JacobianBlock::from_fn(|row, column| block[(row, column)] * magnitudes[column])
        };
        let of_segment = |(number, segment): (usize, &mut Segment<N>)| {
            let (nodes, mut row) = (&level.segments[number], JacobianRow::zeros());
            let mut sums = CoarseRows::zeros(coarse.segments[number].clone());
            segment.clear();
            for node in nodes.clone() {
                fill_row(node, &mut row);
                segment.push(nodes, &states[node], &row);
                let others = row.others.iter().map(|(other, _, block)| (*other, block));
                let others = others.chain(row.rotated.iter().map(|(other, block)| (*other, block)));
                let others = others.map(|(other, block)| (other, on_relative_changes(other as usize, block)));
                sums.add(&level.parents, node, &on_relative_changes(node, &row.diagonal.cast()), others);
            }
            segment.shrink();
            take(number, sums)
        };
        segments.par_iter_mut().enumerate().map(of_segment).collect()
    }

    /// Prolongs the `coarse` solution, and smooths it by symmetric `sweeps`. `spare` is scratch space for each node.
    pub fn smooth(
        &mut self,
        coarse: &[Values<N>],
        right_side: &[Values<N>],
        sweeps: usize,
        spare: &mut [Values<N>],
    ) -> &mut [Values<N>] {
        let Self { level, factors, states, segments, solution } = self;
        set_each(solution, |node| coarse[level.parents[node] as usize].component_mul(&states[node].magnitudes()));
        for _ in 0..sweeps {
            spare[..solution.len()].copy_from_slice(solution);
            let parts = split(&level.segments, solution).into_par_iter().zip(&*segments).zip(&level.segments);
            parts.for_each(|((inside, segment), nodes)| {
                let sweep = Sweep { factors, states, old: spare, first: nodes.start };
                dispatch!(fearless_simd::Level::new(), simd =>
                    sweep.relax(simd, segment, &right_side[nodes.clone()], inside));
            });
            level.halo.update(solution);
        }
        &mut solution[..level.owned()]
    }
}

impl<const N: usize> Segment<N> {
    fn clear(&mut self) {
        self.inverses.clear();
        self.inner.clear();
        self.counts.clear();
        self.outer.clear();
        self.rotated.clear();
    }

    /// Adds the next of the segment's `nodes`.
    fn push(&mut self, nodes: &Range<usize>, state: &FrozenState<N>, row: &JacobianRow<N>) {
        let (here, before) = (self.counts.len(), self.inner.len());
        for &(other, face, _) in &row.others {
            match (other as usize).checked_sub(nodes.start).filter(|&there| there < nodes.len()) {
                Some(there) if there > here => self.inner.push(face.tagged(there as u16)),
                Some(_) => {}
                None => self.outer.push((face.tagged(here as u16), other)),
            }
        }
        self.rotated.extend(row.rotated.iter().map(|&(other, block)| (here as u16, other, block)));
        self.counts.push((self.inner.len() - before) as u16);
        self.inverses.push(Inverse::new(&row.diagonal, state));
    }

    fn shrink(&mut self) {
        self.inverses.shrink_to_fit();
        self.inner.shrink_to_fit();
        self.counts.shrink_to_fit();
        self.outer.shrink_to_fit();
        self.rotated.shrink_to_fit();
    }
}

/// A symmetric Gauss–Seidel sweep over the nodes of a segment from `first` on. The others keep their `old` values.
struct Sweep<'a, const N: usize, W> {
    factors: &'a Factors<W>,
    states: &'a [FrozenState<N>],
    old: &'a [Values<N>],
    first: usize,
}

impl<const N: usize, W: Lanes> Sweep<'_, N, W> {
    #[inline(always)]
    fn relax<S: Simd>(&self, simd: S, segment: &Segment<N>, right_side: &[Values<N>], new: &mut [Values<N>]) {
        let (mut backgrounds, mut perturbations) = (Vec::with_capacity(new.len()), Vec::with_capacity(new.len()));
        // The right side plus the inflow from other segments and from earlier nodes. Both directions of the sweep use
        // it.
        let mut gains = Vec::with_capacity(new.len());
        for (node, values) in (self.first..).zip(right_side) {
            let (background, perturbation) = self.old_linearisation(simd, node);
            backgrounds.push(background);
            perturbations.push(perturbation);
            gains.push(W::padded(values.as_slice()).load(simd));
        }
        for (face, other) in &segment.outer {
            let (background, perturbation) = self.old_linearisation(simd, *other as usize);
            gains[face.tag()] += face.out_of_right(simd, &background, &perturbation);
        }
        for (node, other, block) in &segment.rotated {
            gains[usize::from(*node)] -= W::padded((block * self.old[*other as usize]).as_slice()).load(simd);
        }
        let mut end = 0;
        for (node, &count) in segment.counts.iter().enumerate() {
            let faces = &segment.inner[end..][..count.into()];
            end += faces.len();
            let gain = gains[node] + inflow(simd, faces, &backgrounds, &perturbations);
            let perturbation = backgrounds[node].perturbation(
                simd,
                self.factors,
                segment.inverses[node].times::<S, W>(&self.states[self.first + node], gain),
            );
            for face in faces {
                gains[face.tag()] += face.out_of_left(simd, &backgrounds[node], &perturbation);
            }
        }
        for (node, &count) in segment.counts.iter().enumerate().rev() {
            end -= usize::from(count);
            let gain = gains[node] + inflow(simd, &segment.inner[end..][..count.into()], &backgrounds, &perturbations);
            let change = segment.inverses[node].times::<S, W>(&self.states[self.first + node], gain);
            perturbations[node] = backgrounds[node].perturbation(simd, self.factors, change);
            new[node] = Values::from_column_slice(&change.as_slice()[..N]);
        }
    }

    #[inline(always)]
    fn old_linearisation<S: Simd>(&self, simd: S, node: usize) -> (LinearisedCell<W>, Perturbation<W>) {
        let background = LinearisedCell::new(self.factors, &self.states[node]);
        (background, background.perturbation(simd, self.factors, W::padded(self.old[node].as_slice()).load(simd)))
    }
}

/// The inflow into a node through these `faces` from later nodes.
#[inline(always)]
fn inflow<S: Simd, W: Lanes>(
    simd: S,
    faces: &[LinearisedFace],
    backgrounds: &[LinearisedCell<W>],
    perturbations: &[Perturbation<W>],
) -> W::Vector<S> {
    let mut sum = W::default().load(simd);
    for face in faces {
        sum += face.out_of_right(simd, &backgrounds[face.tag()], &perturbations[face.tag()]);
    }
    sum
}
