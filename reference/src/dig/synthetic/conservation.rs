//! What the steady equations leave open in a closed region: its mass, and if it is isolated its momentum and energy.

use super::{
    equations::Equations,
    variables::{self, Variables},
};
use rarefy_model::Content;

/// The content that each region keeps, if it is solved whole.
pub struct Kept(Vec<Option<Content>>);

impl Kept {
    /// The content of the field `w`, of which these cells are `solved`.
    pub fn new(equations: &Equations, w: &[Variables], solved: &[bool]) -> Self {
        let mut kept: Vec<Option<Content>> = contents(equations, w).into_iter().map(Some).collect();
        (0..w.len()).filter(|&cell| !solved[cell]).for_each(|cell| kept[equations.regions.of(cell)] = None);
        Self(kept)
    }

    pub fn restore(&self, equations: &Equations, w: &mut [Variables]) {
        let (regions, found) = (&equations.regions, contents(equations, w));
        for (cell, w) in w.iter_mut().enumerate() {
            let region = regions.of(cell);
            if let Some(kept) = &self.0[region] {
                *w = variables::of(&regions.list[region].restoration(&found[region], kept).state(&variables::state(w)));
            }
        }
    }
}

fn contents(equations: &Equations, w: &[Variables]) -> Vec<Content> {
    let model = &equations.model;
    equations
        .regions
        .totals(0..w.len(), |cell| model.gas.content(&variables::state(&w[cell]), model.mesh.cells[cell].volume))
}
