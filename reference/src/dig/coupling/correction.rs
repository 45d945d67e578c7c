//! An accepted synthetic solution, and its feedback to the particles.

use crate::{
    dig::{feedback, synthetic::Solved},
    particles::conservation::restore_isolated,
};
use rarefy_model::{
    Amplification, Content, Flux, Model, Particle, Regions, Scale, State,
    random::{Purpose, Streams},
};

/// An accepted solution, and the cells whose particles follow it.
pub struct Correction {
    pub(super) solved: Solved,
    pub(super) corrected: Vec<bool>,
    pub(super) amplification: Amplification,
}

impl Correction {
    /// The corrected cells, each with the state of an ensemble that has these particles. The densities are scaled so that
    /// a closed region returns to its initial mass, on average.
    pub fn targets(
        &self,
        ensemble: usize,
        model: &Model,
        regions: &Regions,
        scales: &[Scale],
        cells: &[Vec<Particle>],
    ) -> Vec<(usize, State)> {
        let state = |cell: usize| self.amplification.state(ensemble, &self.solved.states[cell]);
        let (corrected, left_alone): (Vec<usize>, Vec<usize>) =
            (0..cells.len()).partition(|&cell| self.corrected[cell]);
        let wanted =
            regions.totals(corrected.clone(), |cell| model.gas.content(&state(cell), model.mesh.cells[cell].volume));
        let kept = regions.totals(left_alone, |cell| Content::x() * cells[cell].len() as f64 * scales[cell].mass);
        let target = |cell: usize| {
            let (region, state) = (regions.of(cell), state(cell));
            let available = regions.list[region].initial[0] - kept[region][0];
            let factor =
                if regions.list[region].is_closed && available > 0.0 { available / wanted[region][0] } else { 1.0 };
            (cell, state.with_density(factor * state.density))
        };
        corrected.into_iter().map(target).collect()
    }

    /// Corrects the particles of an ensemble, which see this `model`.
    pub fn apply(
        &self,
        ensemble: usize,
        model: &Model,
        regions: &Regions,
        step: u64,
        scales: &[Scale],
        cells: &mut [Vec<Particle>],
    ) {
        let streams = Streams::new(model.seed, Purpose::Feedback, step);
        for (cell, target) in self.targets(ensemble, model, regions, scales, cells) {
            let rng = &mut streams.of_cell(cell);
            feedback::correct(&model.mesh, &model.gas, cell, scales[cell].mass, &mut cells[cell], &target, rng);
        }
        restore_isolated(regions, scales, cells);
    }

    /// The true solution in a cell.
    pub fn state(&self, cell: usize) -> &State {
        &self.solved.states[cell]
    }

    /// F + D at a boundary face whose cell is corrected.
    pub fn boundary_flux(&self, model: &Model, face: usize) -> Option<Flux> {
        self.corrected[model.mesh.faces[face].owner as usize].then(|| self.solved.boundary_fluxes[face])
    }
}
