//! An accepted synthetic solution, and its feedback to the particles.

use super::species::Species;
use crate::{
    dig::{feedback, synthetic::Solved},
    particles::{conservation::restore_isolated, species},
};
use rarefy_model::{
    Amplification, Content, Flux, Model, Particle, Regions, Scale, State,
    mixture::Contents,
    random::{Purpose, Streams},
};

/// An accepted solution, and the cells whose particles follow it.
pub struct Correction {
    pub(super) solved: Solved,
    pub(super) species: Species,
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
        let mass = |cell: usize| cells[cell].iter().map(|own| species::mass(&model.gas, own.species)).sum::<f64>();
        let kept = regions.totals(left_alone, |cell| Content::x() * mass(cell) * scales[cell].mass);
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
            let (mass, particles) = (scales[cell].mass, &mut cells[cell]);
            match self.species.cells.get(cell) {
                Some(properties) => rarefy_species::correct(model, (cell, mass), particles, (&target, properties), rng),
                None => feedback::correct(&model.mesh, &model.gas, cell, mass, particles, &target, rng),
            }
        }
        restore_isolated(regions, scales, cells);
    }

    /// The true solution in a cell.
    pub fn state(&self, cell: usize) -> &State {
        &self.solved.states[cell]
    }

    /// The contents through each boundary face whose cell is corrected.
    pub fn boundary_contents(&self, model: &Model) -> Vec<Option<Contents>> {
        let faces = self.species.faces.iter().zip(&model.mesh.faces);
        faces.map(|(contents, face)| contents.clone().filter(|_| self.corrected[face.owner as usize])).collect()
    }

    /// F + D at a boundary face whose cell is corrected.
    pub fn boundary_flux(&self, model: &Model, face: usize) -> Option<Flux> {
        self.corrected[model.mesh.faces[face].owner as usize].then(|| self.solved.boundary_fluxes[face])
    }
}
