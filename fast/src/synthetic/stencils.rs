//! Least-squares gradients, with stencils that are stored tightly and only where they are used.

use super::variables::{Gradient, Six, reflected};
use rarefy_mesh::{GradientStencils, Ragged, Vector};
use rarefy_problem::{Condition, Problem};
use std::sync::OnceLock;

/// The cells whose stencils are built together.
const GROUP: usize = 256;
const MIRROR: u32 = 1 << 31;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Term {
    /// A cell; or `MIRROR` plus the face that reflects the stencil's own cell.
    other: u32,
    weight: [f64; 3],
}

pub struct Stencils(Vec<OnceLock<Ragged<Term>>>);

impl Stencils {
    pub fn new(cells: usize) -> Self {
        Self((0..cells.div_ceil(GROUP)).map(|_| OnceLock::new()).collect())
    }

    /// The gradient in a cell, whose own state is `state`.
    #[inline(always)]
    pub fn gradient(&self, problem: &Problem, cell: usize, state: &Six, state_of: impl Fn(usize) -> Six) -> Gradient {
        let mut gradient = Gradient::default();
        for &Term { other, weight } in &self.0[cell / GROUP].get_or_init(|| build(problem, cell / GROUP))[cell % GROUP]
        {
            let other = match other.checked_sub(MIRROR) {
                Some(face) => reflected(state, &problem.mesh.faces[face as usize].normal),
                None => state_of(other as usize),
            };
            gradient.add(&(other - state), &Vector::from(weight));
        }
        gradient
    }
}

#[cold]
fn build(Problem { mesh, conditions, .. }: &Problem, group: usize) -> Ragged<Term> {
    let terms = |cell| {
        GradientStencils::terms(mesh, cell, |boundary| conditions[boundary] == Condition::Specular)
            .map(|term| Term { other: term.mirror.map_or(term.cell, |face| MIRROR + face), weight: term.weight.into() })
    };
    (group * GROUP..mesh.cells.len().min((group + 1) * GROUP)).map(terms).collect()
}
