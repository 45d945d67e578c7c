//! The residual of one solve: the fluxes out of each solved cell less its source, scaled to order one.
//!
//! It is formed a segment of cells at a time, so that gradients and fluxes never leave the cache and are not stored.

use super::{
    equations::{Equations, FaceKind},
    region::{SEGMENT, SolvedRegion, split},
    system::System,
    variables::{DENSITY, Local, T_TRA, Unknowns, Values, filled, vector_of},
};
use crate::{dig::stability::Reconstruction, parallel::with_scratch};
use fearless_simd::{Level, dispatch};
use rarefy_mesh::{Across, Vector};
use rarefy_model::Flux;
use rayon::prelude::*;
use std::ops::Range;

/// A flux as a function of a face's number and kind, and of its left and right cells.
pub trait FaceFlux<const N: usize>: Fn(usize, &FaceKind, &Local<N>, &Local<N>) -> Unknowns<N> + Sync {}
impl<const N: usize, F: Fn(usize, &FaceKind, &Local<N>, &Local<N>) -> Unknowns<N> + Sync> FaceFlux<N> for F {}

/// The cells of a segment, and Σ A F out of each.
#[derive(Default)]
struct Scratch<const N: usize> {
    locals: Vec<Local<N>>,
    outflows: Vec<Unknowns<N>>,
}

pub struct Residual<'a, const N: usize, E> {
    pub equations: &'a Equations<N, E>,
    pub region: SolvedRegion,
    /// W of every cell of the local mesh. A held cell keeps its W̄.
    pub states: Vec<Unknowns<N>>,
    /// A_c ρ̄, A_c and c̄ of each node, in the similar flow.
    scales: Vec<[f32; 3]>,
    /// Σ A D of each node. Single precision is enough, since its noise is far above the rounding error.
    closure: Vec<Values<N>>,
    /// D of each boundary face of a node.
    boundary_closure: Vec<Unknowns<N>>,
    /// The sampled states and gradients of the held cells that touch a node.
    held: Vec<Local<N>>,
}

impl<'a, const N: usize, E: System<N>> Residual<'a, N, E> {
    /// Starts at the states of `input`, with the frozen flux `closure`.
    pub fn new(equations: &'a Equations<N, E>, input: &Reconstruction, closure: &dyn FaceFlux<N>) -> Self {
        let (local_mesh, region) = (&equations.local_mesh, SolvedRegion::new(&equations.local_mesh, &input.solved));
        let states: Vec<Unknowns<N>> =
            input.moments.iter().map(|moments| equations.system.unknowns(&moments.state)).collect();
        let local = |cell: usize| equations.local(cell, |cell| states[cell]);
        let scales = |&cell: &u32| {
            let (state, area) =
                (&equations.similarity().state(&states[cell as usize]), open_area(equations, cell as usize));
            [area * state[DENSITY], area, (vector_of(state).norm_squared() + state[T_TRA]).sqrt()].map(|x| x as f32)
        };
        let at_boundary = |face: usize| {
            let owner = local_mesh.mesh().faces[face].owner as usize;
            let local = (owner < local_mesh.owned && input.solved[owner]).then(|| local(owner));
            local.map_or(Unknowns::zeros(), |local| closure(face, &equations.face_kind(face), &local, &local))
        };
        let mut residual = Self {
            equations,
            scales: region.cells.par_iter().with_min_len(SEGMENT).map(scales).collect(),
            closure: Vec::new(),
            boundary_closure: (0..local_mesh.face_numbers.len())
                .into_par_iter()
                .with_min_len(SEGMENT)
                .map(at_boundary)
                .collect(),
            held: region.held.par_iter().with_min_len(SEGMENT).map(|&cell| local(cell as usize)).collect(),
            states,
            region,
        };
        let mut sums = vec![Values::zeros(); residual.region.cells.len()];
        residual.region.segments.par_iter().zip(split(&residual.region.segments, &mut sums)).for_each(
            |(segment, sums)| {
                with_scratch(|scratch| {
                    residual.sweep(segment, scratch, |cell| residual.states[cell], closure);
                    sums.iter_mut().zip(&scratch.outflows).for_each(|(sum, outflow)| *sum = outflow.cast());
                });
            },
        );
        residual.closure = sums;
        residual
    }

    #[inline(always)]
    pub fn state(&self, node: usize) -> &Unknowns<N> {
        &self.states[self.region.cell(node)]
    }

    #[inline(always)]
    pub fn similar_state(&self, node: usize) -> Unknowns<N> {
        self.equations.similarity().state(self.state(node))
    }

    /// Gives the nodes of all ranks new states.
    pub fn change_states(&mut self, change: impl Fn(usize, &Unknowns<N>) -> Unknowns<N> + Sync) {
        let (local_mesh, region) = (&self.equations.local_mesh, &self.region);
        self.states[..local_mesh.owned].par_iter_mut().enumerate().with_min_len(SEGMENT).for_each(|(cell, state)| {
            if let Some(node) = region.node(cell) {
                *state = change(node, state);
            }
        });
        local_mesh.halo.update(&mut self.states);
    }

    /// A_c ρ̄ c̄^k, by which a node's residual in the similar flow is divided to scale it.
    #[inline(always)]
    pub fn units(&self, node: usize) -> Unknowns<N> {
        let [mass, _, speed] = self.scales[node].map(f64::from);
        let (flow, energy) = (mass * speed, mass * speed * speed * speed);
        filled(flow, &Vector::repeat(flow * speed), energy)
    }

    /// V/Δt of a pseudo-time step, which is A_c c̄/2 at a CFL number of one.
    #[inline(always)]
    pub fn pseudo_time_term(&self, node: usize, cfl: f32) -> f64 {
        (0.5 * self.scales[node][1] * self.scales[node][2] / cfl).into()
    }

    /// Writes the scaled residuals, and returns their root mean square over all ranks.
    pub fn evaluate(&self, residuals: &mut [Unknowns<N>]) -> f64 {
        self.evaluate_near(&[], 0.0, residuals, |_, residual| *residual);
        (self.region.sum(|node| residuals[node].norm_squared()) / (N * self.region.total).max(1) as f64).sqrt()
    }

    /// Evaluates the scaled residual after the similar flow has moved by `step` × `changes`, and writes the result of
    /// `take` for each node.
    pub fn evaluate_near<T: Send>(
        &self,
        changes: &[Values<N>],
        step: f64,
        results: &mut [T],
        take: impl Fn(usize, &Unknowns<N>) -> T + Sync,
    ) {
        self.region.segments.par_iter().zip(split(&self.region.segments, results)).for_each(|(segment, results)| {
            with_scratch(|scratch| {
                self.balance(segment, scratch, changes, step);
                for ((result, residual), node) in results.iter_mut().zip(&scratch.outflows).zip(segment.clone()) {
                    *result = take(node, residual);
                }
            });
        });
    }

    /// Leaves the scaled residuals of a segment in the scratch's outflows.
    fn balance(&self, segment: &Range<usize>, scratch: &mut Scratch<N>, changes: &[Values<N>], step: f64) {
        dispatch!(Level::new(), _simd => {
            let (equations, similarity) = (self.equations, self.equations.similarity());
            self.sweep(
                segment,
                scratch,
                #[inline(always)]
                |cell| changes.get(cell).map_or(self.states[cell], |change| similarity.moved(&self.states[cell], &(change.cast() * step))),
                #[inline(always)]
                |face, kind: &FaceKind, left: &Local<N>, right: &Local<N>| equations.flux(face, kind, left, right),
            );
            for ((outflow, local), node) in scratch.outflows.iter_mut().zip(&scratch.locals).zip(segment.clone()) {
                let source =
                    equations.system.source(equations.local_mesh.mesh().cells[self.region.cell(node)].volume, local);
                let balance = *outflow + self.closure[node].cast() - source;
                *outflow = balance.component_div(&self.units(node).component_mul(&similarity.flux_ratios()));
            }
        });
    }

    /// Sums A × `flux` over the faces of a segment's cells. A face between two of them is visited once, from its owner.
    #[inline(always)]
    fn sweep(
        &self,
        segment: &Range<usize>,
        scratch: &mut Scratch<N>,
        state_of: impl Fn(usize) -> Unknowns<N>,
        flux: impl FaceFlux<N>,
    ) {
        let (equations, mesh, Scratch { locals, outflows }) =
            (self.equations, self.equations.local_mesh.mesh(), scratch);
        locals.clear();
        for node in segment.clone() {
            locals.push(equations.local(self.region.cell(node), &state_of));
        }
        outflows.clear();
        outflows.resize(segment.len(), Unknowns::zeros());
        for (here, node) in segment.clone().enumerate() {
            let cell = self.region.cell(node);
            for face in mesh.cell_faces[cell].iter().map(|&face| face as usize) {
                let (owner, area) = (mesh.faces[face].owner as usize, mesh.faces[face].area);
                if owner != cell && segment.contains(&self.region.place(owner)) {
                    continue;
                }
                let kind = equations.face_kind(face);
                let other = if owner != cell { owner } else { kind.right().unwrap_or(cell) };
                let (place, outside);
                place = self.region.place(other);
                let beyond = if segment.contains(&place) {
                    &locals[place - segment.start]
                } else if place < self.region.nodes {
                    outside = equations.local(other, &state_of);
                    &outside
                } else {
                    &self.held[place - self.region.nodes]
                };
                let (left, right, sign) =
                    if owner == cell { (&locals[here], beyond, 1.0) } else { (beyond, &locals[here], -1.0) };
                let flow = flux(face, &kind, left, right) * (sign * area);
                outflows[here] += equations.in_balances(cell, face, flow);
                if segment.contains(&place) && matches!(mesh.faces[face].across, Across::Cell(_)) {
                    outflows[place - segment.start] -= equations.in_balances(other, face, flow);
                }
            }
        }
    }

    /// Adds to each cell the `source` that it asks for, given its residual when all have the states of `state_of`.
    pub fn add_sources(
        &mut self,
        state_of: impl Fn(usize) -> Unknowns<N> + Sync,
        source: impl Fn(usize, &Flux) -> Flux,
    ) {
        let (equations, cells, before) = (self.equations, self.region.cells.clone(), self.states.clone());
        self.change_states(|node, _| state_of(cells[node] as usize));
        let mut residuals = vec![Unknowns::zeros(); cells.len()];
        self.evaluate(&mut residuals);
        for (node, scaled) in residuals.iter().enumerate() {
            let residual = scaled.component_mul(&self.units(node).component_mul(&equations.similarity().flux_ratios()));
            let source = source(cells[node] as usize, &equations.system.as_flux(&residual));
            self.closure[node] -= equations.system.balances(&source).cast();
        }
        self.states = before;
    }

    /// F along the normal of a face of a node.
    pub fn flux(&self, face: usize) -> Unknowns<N> {
        let (equations, owner) = (self.equations, self.equations.local_mesh.mesh().faces[face].owner as usize);
        let local = |cell: usize| match self.region.place(cell).checked_sub(self.region.nodes) {
            Some(held) => self.held[held],
            None => equations.local(cell, |cell| self.states[cell]),
        };
        let kind = equations.face_kind(face);
        equations.flux(face, &kind, &local(owner), &local(kind.right().unwrap_or(owner)))
    }

    /// F + D of a boundary face, if its cell is a node.
    pub fn boundary_flux(&self, face: usize) -> Option<Flux> {
        let (equations, owner) = (self.equations, self.equations.local_mesh.mesh().faces[face].owner as usize);
        self.region.node(owner)?;
        let local = equations.local(owner, |cell| self.states[cell]);
        Some(
            equations.system.as_flux(
                &(equations.flux(face, &equations.face_kind(face), &local, &local) + self.boundary_closure[face]),
            ),
        )
    }
}

/// A_c: the area of a cell's faces, less the specular and self-joining ones if any others are left.
fn open_area<const N: usize, E: System<N>>(equations: &Equations<N, E>, cell: usize) -> f64 {
    let (mut open, mut all) = (0.0, 0.0);
    for side in equations.local_mesh.mesh().sides(cell) {
        all += side.area;
        let kind = equations.side_kind(cell, &side);
        if matches!(kind, FaceKind::Kinetic { .. }) || kind.right().is_some_and(|right| right != cell) {
            open += side.area;
        }
    }
    if open > 0.0 { open } else { all }
}
