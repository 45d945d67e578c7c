//! What stays the same from cycle to cycle.

use crate::{
    point::{Gradient, Point},
    sources::{Step, steps},
};
use rarefy_mesh::{GradientStencils, Mesh, Vector};
use rarefy_model::{Model, Regions, mixture::Mixture};
use std::sync::Arc;

/// The equations of a real gas on the whole mesh.
pub struct Equations {
    pub(crate) model: Model,
    pub(crate) mixture: Arc<Mixture>,
    pub(crate) regions: Regions,
    pub(crate) steps: Vec<Step>,
    stencils: GradientStencils,
}

impl Equations {
    /// `None` for a simple gas.
    pub fn new(model: &Model) -> Option<Self> {
        let mixture = model.gas.mixture.clone()?;
        Some(Self {
            model: model.clone(),
            regions: model.regions(),
            steps: steps(&mixture),
            stencils: GradientStencils::new(&model.mesh, |boundary| model.conditions[boundary].is_symmetry()),
            mixture,
        })
    }

    pub fn mesh(&self) -> &Mesh {
        &self.model.mesh
    }

    /// The least-squares gradient of a cell's values.
    pub(crate) fn gradient(&self, points: &[Point], cell: usize) -> Gradient {
        let own = &points[cell].values;
        let mut gradient = vec![Vector::zeros(); own.len()];
        for term in self.stencils.of(cell) {
            let jumps = points[term.cell as usize].values.iter().zip(own).map(|(other, own)| other - own);
            gradient.iter_mut().zip(jumps).for_each(|(sum, jump)| *sum += term.weight * jump);
        }
        gradient
    }
}
