//! What the steady equations leave open in a closed region: its mass, and if it is isolated its momentum and energy. They
//! hardly determine the pressure of a pumped region either, so that is set by the balance of its flows.

use super::{
    equations::Equations,
    link::Link,
    variables::{self, Variables},
};
use rarefy_model::{Content, Flux, Restoration};
use std::f64::consts::TAU;

/// The content that each region keeps, if it is solved whole.
pub struct Kept(Vec<Option<Content>>);

impl Kept {
    /// The content of the field `w`, of which these cells are `solved`.
    pub fn new(equations: &Equations, w: &[Variables], solved: &[bool]) -> Self {
        let mut kept: Vec<Option<Content>> = contents(equations, w).into_iter().map(Some).collect();
        (0..w.len()).filter(|&cell| !solved[cell]).for_each(|cell| kept[equations.regions.of(cell)] = None);
        Self(kept)
    }

    pub fn restore(&self, equations: &Equations, closure: &[Flux], w: &mut [Variables]) {
        let (regions, found, flows) = (&equations.regions, contents(equations, w), pumped_flows(equations, closure, w));
        for (cell, w) in w.iter_mut().enumerate() {
            let region = regions.of(cell);
            if let Some(kept) = &self.0[region] {
                let restoration = match regions.list[region].is_pumped {
                    true => Restoration::balancing(flows[region][0], flows[region][1]),
                    false => regions.list[region].restoration(&found[region], kept),
                };
                *w = variables::of(&restoration.state(&variables::state(w)));
            }
        }
    }
}

/// For each pumped region: the net mass flow out of it, and that which its pumps remove.
fn pumped_flows(equations: &Equations, closure: &[Flux], w: &[Variables]) -> Vec<[f64; 2]> {
    let mut flows = vec![[0.0; 2]; equations.regions.list.len()];
    for ((link, defect), face) in equations.links.iter().zip(closure).zip(&equations.model.mesh.faces) {
        let region = equations.regions.of(face.owner as usize);
        if let Link::Edge(edge) = link
            && equations.regions.list[region].is_pumped
        {
            let state = variables::state(&w[edge.cell]);
            flows[region][0] += face.area * (equations.flux(link, |cell| equations.local(w, cell)).mass + defect.mass);
            flows[region][1] += face.area * edge.condition.sticking() * state.density * (state.t_tra / TAU).sqrt();
        }
    }
    flows
}

fn contents(equations: &Equations, w: &[Variables]) -> Vec<Content> {
    let model = &equations.model;
    equations
        .regions
        .totals(0..w.len(), |cell| model.gas.content(&variables::state(&w[cell]), model.mesh.cells[cell].volume))
}
