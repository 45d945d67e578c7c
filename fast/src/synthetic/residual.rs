//! The residual of one solve: the fluxes out of each solved cell less its source, scaled to order one.
//!
//! It is formed a run of cells at a time, so that gradients and fluxes never leave the cache and are not stored.

use super::{
    Equations, FaceKind, RUN,
    multigrid::Values,
    region::{Region, split},
    variables::{DENSITY, Local, Six, T_ROT, T_TRA, as_flux, from_state, six, vector_of},
};
use crate::stability::Reconstruction;
use fearless_simd::{Level, dispatch};
use rarefy_mesh::{Across, Vector};
use rarefy_problem::Flux;
use rayon::prelude::*;
use std::{cell::RefCell, ops::Range};

/// A flux through a face of this number and kind, from the cells on its left and its right.
pub trait FaceFlux: Fn(usize, &FaceKind, &Local, &Local) -> Six + Sync {}
impl<F: Fn(usize, &FaceKind, &Local, &Local) -> Six + Sync> FaceFlux for F {}

/// The cells of a run, and Σ A F out of each.
#[derive(Default)]
struct Scratch {
    locals: Vec<Local>,
    outflows: Vec<Six>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub struct Residual<'a> {
    pub equations: &'a Equations<'a>,
    pub region: Region,
    /// W of every cell of the patch. A held cell keeps its W̄.
    pub states: Vec<Six>,
    /// A_c ρ̄, A_c and c̄ of each node.
    scales: Vec<[f32; 3]>,
    /// Σ A D of each node. Its noise is far above the rounding.
    closure: Vec<Values>,
    /// D of each boundary face of a node.
    boundary_closure: Vec<Six>,
    /// The rim as it was sampled.
    rim: Vec<Local>,
}

impl<'a> Residual<'a> {
    /// At the states of `input`, with the frozen flux `closure`.
    pub fn new(equations: &'a Equations<'a>, input: &Reconstruction, closure: &dyn FaceFlux) -> Self {
        let (patch, region) = (&equations.patch, Region::new(&equations.patch, &input.solved));
        let states: Vec<Six> = input.moments.iter().map(|moments| from_state(&moments.state)).collect();
        let local = |cell: usize| equations.local(cell, |cell| states[cell]);
        let scales = |&cell: &u32| {
            let (state, area) = (&states[cell as usize], open_area(equations, cell as usize));
            [area * state[DENSITY], area, (vector_of(state).norm_squared() + state[T_TRA]).sqrt()].map(|x| x as f32)
        };
        let at_boundary = |face: usize| {
            let owner = patch.mesh().faces[face].owner as usize;
            let local = (owner < patch.owned && input.solved[owner]).then(|| local(owner));
            local.map_or(Six::zeros(), |local| closure(face, &equations.face_kind(face), &local, &local))
        };
        let mut residual = Self {
            equations,
            scales: region.cells.par_iter().with_min_len(RUN).map(scales).collect(),
            closure: Vec::new(),
            boundary_closure: (0..patch.face_numbers.len())
                .into_par_iter()
                .with_min_len(RUN)
                .map(at_boundary)
                .collect(),
            rim: region.rim.par_iter().with_min_len(RUN).map(|&cell| local(cell as usize)).collect(),
            states,
            region,
        };
        let mut sums = vec![Values::zeros(); residual.region.cells.len()];
        residual.region.runs.par_iter().zip(split(&residual.region.runs, &mut sums)).for_each(|(run, sums)| {
            SCRATCH.with_borrow_mut(|scratch| {
                residual.sweep(run, scratch, |cell| residual.states[cell], closure);
                sums.iter_mut().zip(&scratch.outflows).for_each(|(sum, outflow)| *sum = outflow.cast());
            });
        });
        residual.closure = sums;
        residual
    }

    #[inline(always)]
    pub fn state(&self, node: usize) -> &Six {
        &self.states[self.region.cell(node)]
    }

    /// Gives the nodes of all ranks new states.
    pub fn change_states(&mut self, change: impl Fn(usize, &Six) -> Six + Sync) {
        let (patch, region) = (&self.equations.patch, &self.region);
        self.states[..patch.owned].par_iter_mut().enumerate().with_min_len(RUN).for_each(|(cell, state)| {
            if let Some(node) = region.node(cell) {
                *state = change(node, state);
            }
        });
        patch.halo.update(&mut self.states);
    }

    /// The mass in the nodes of all ranks.
    pub fn mass(&self) -> f64 {
        let cells = &self.equations.patch.mesh().cells;
        self.region.sum(|node| cells[self.region.cell(node)].volume * self.state(node)[DENSITY])
    }

    /// A_c ρ̄ c̄^k: a node's six balances over these are its scaled residual.
    #[inline(always)]
    pub fn units(&self, node: usize) -> Six {
        let [mass, _, speed] = self.scales[node].map(f64::from);
        let (flow, energy) = (mass * speed, mass * speed * speed * speed);
        six(flow, &Vector::repeat(flow * speed), energy, energy)
    }

    /// V/Δt of a pseudo-time step, which is A_c c̄/2 at a CFL number of one.
    #[inline(always)]
    pub fn inertia(&self, node: usize, cfl: f32) -> f64 {
        (0.5 * self.scales[node][1] * self.scales[node][2] / cfl).into()
    }

    /// Writes the scaled residuals, and returns their root mean square over all ranks.
    pub fn evaluate(&self, residuals: &mut [Six]) -> f64 {
        self.evaluate_near(&[], 0.0, residuals, |_, residual| *residual);
        (self.region.sum(|node| residuals[node].norm_squared()) / (6 * self.region.total).max(1) as f64).sqrt()
    }

    /// Writes what `take` makes of each node's scaled residual when every cell's state is `step` × its change away.
    pub fn evaluate_near<T: Send>(
        &self,
        changes: &[Values],
        step: f64,
        results: &mut [T],
        take: impl Fn(usize, &Six) -> T + Sync,
    ) {
        self.region.runs.par_iter().zip(split(&self.region.runs, results)).for_each(|(run, results)| {
            SCRATCH.with_borrow_mut(|scratch| {
                self.balance(run, scratch, changes, step);
                for ((result, residual), node) in results.iter_mut().zip(&scratch.outflows).zip(run.clone()) {
                    *result = take(node, residual);
                }
            });
        });
    }

    /// Leaves the scaled residuals of a run in the scratch's outflows.
    fn balance(&self, run: &Range<usize>, scratch: &mut Scratch, changes: &[Values], step: f64) {
        dispatch!(Level::new(), _simd => {
            let equations = self.equations;
            self.sweep(
                run,
                scratch,
                #[inline(always)]
                |cell| changes.get(cell).map_or(self.states[cell], |change| self.states[cell] + change.cast() * step),
                #[inline(always)]
                |face, kind: &FaceKind, left: &Local, right: &Local| equations.flux(face, kind, left, right),
            );
            for ((outflow, local), node) in scratch.outflows.iter_mut().zip(&scratch.locals).zip(run.clone()) {
                let rate = equations.exchange_rate(self.region.cell(node), local);
                let exchange = rate * (local.state[T_TRA] - local.state[T_ROT]);
                let balance = *outflow + self.closure[node].cast() + six(0.0, &Vector::zeros(), exchange, -exchange);
                *outflow = balance.component_div(&self.units(node));
            }
        });
    }

    /// Sums A × `flux` over the faces of a run's cells. A face between two of them is visited once, from its owner.
    #[inline(always)]
    fn sweep(&self, run: &Range<usize>, scratch: &mut Scratch, state_of: impl Fn(usize) -> Six, flux: impl FaceFlux) {
        let (equations, mesh, Scratch { locals, outflows }) = (self.equations, self.equations.patch.mesh(), scratch);
        locals.clear();
        for node in run.clone() {
            locals.push(equations.local(self.region.cell(node), &state_of));
        }
        outflows.clear();
        outflows.resize(run.len(), Six::zeros());
        for (here, node) in run.clone().enumerate() {
            let cell = self.region.cell(node);
            for face in mesh.cell_faces[cell].iter().map(|&face| face as usize) {
                let (owner, area) = (mesh.faces[face].owner as usize, mesh.faces[face].area);
                if owner != cell && run.contains(&self.region.place(owner)) {
                    continue;
                }
                let kind = equations.face_kind(face);
                let other = if owner != cell { owner } else { kind.right().unwrap_or(cell) };
                let (place, outside);
                place = self.region.place(other);
                let beyond = if run.contains(&place) {
                    &locals[place - run.start]
                } else if place < self.region.nodes {
                    outside = equations.local(other, &state_of);
                    &outside
                } else {
                    &self.rim[place - self.region.nodes]
                };
                let (left, right, sign) =
                    if owner == cell { (&locals[here], beyond, 1.0) } else { (beyond, &locals[here], -1.0) };
                let flow = flux(face, &kind, left, right) * (sign * area);
                outflows[here] += flow;
                if run.contains(&place) && matches!(mesh.faces[face].across, Across::Cell(_)) {
                    outflows[place - run.start] -= flow;
                }
            }
        }
    }

    /// F + D of a boundary face, if its cell is a node.
    pub fn boundary_flux(&self, face: usize) -> Option<Flux> {
        let (equations, owner) = (self.equations, self.equations.patch.mesh().faces[face].owner as usize);
        self.region.node(owner)?;
        let local = equations.local(owner, |cell| self.states[cell]);
        Some(as_flux(&(equations.flux(face, &equations.face_kind(face), &local, &local) + self.boundary_closure[face])))
    }
}

/// A_c: the area of a cell's faces, less the specular and self-joining ones if any others are left.
fn open_area(equations: &Equations, cell: usize) -> f64 {
    let (mut open, mut all) = (0.0, 0.0);
    for side in equations.patch.mesh().sides(cell) {
        all += side.area;
        if matches!(equations.side_kind(cell, &side), FaceKind::Inner { .. } | FaceKind::Kinetic { .. }) {
            open += side.area;
        }
    }
    if open > 0.0 { open } else { all }
}
