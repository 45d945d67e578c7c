//! The time averages of what a real gas adds to the cells and the boundary faces.

use super::{
    Mixture,
    channels::Events,
    contents::{Contents, FIRST_FRACTION, NUMBER_DENSITY, T_ROT},
};
use crate::{model::Model, solution::Solution, state::State, variance::follow};
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CellContents {
    pub mean: Contents,
    /// For each property: its mean, its recent residual and its power, as in a `CellVariance`.
    pub noise: Vec<[f32; 3]>,
    /// With DIG: the moving average, and the properties of the last solution if the cell had one.
    pub moving: Contents,
    pub solved: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FaceContents {
    pub mean: Contents,
    /// With DIG: the moving average, and the sum over this cycle's sampling steps, which the solution may yet replace.
    pub moving: Contents,
    pub pending: Contents,
}

/// The averages of some cells and faces. It is empty in a simple gas.
#[derive(Clone, Debug, Default)]
pub struct MixtureAverages {
    pub cells: Vec<CellContents>,
    pub faces: Vec<FaceContents>,
}

/// A cell's result.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CellMixture {
    pub properties: Vec<f64>,
    /// The power of each property's fluctuations.
    pub powers: Vec<f32>,
    pub heat_flux_vib: Vector,
}

/// What a real gas adds to a solution. It is empty in a simple gas.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MixtureResults {
    pub cells: Vec<CellMixture>,
    pub faces: Vec<Contents>,
    /// For each reaction and then its reverse, in all steps of the run.
    pub reactions: Vec<Events>,
}

impl CellContents {
    /// Blends the last solution, which has this `state`, into a window's `contents` as far as the particles' `share` leaves.
    pub fn blend_solution(&self, mixture: &Mixture, state: &State, share: f64, contents: &mut [f64]) {
        if !self.solved.is_empty() {
            blend(contents, &mixture.contents_of(state, &self.solved), 1.0 - share);
        }
    }

    /// Adds a window of `steps` with this `state` and these `contents`, which brings the sampling to `sampled_steps`.
    pub fn add_window(&mut self, model: &Model, state: &State, contents: &[f64], [steps, sampled_steps]: [u64; 2]) {
        let Some(mixture) = model.mixture() else { return };
        blend(&mut self.mean, contents, steps as f64 / sampled_steps as f64);
        let (properties, mean) =
            (mixture.properties(&model.gas, state, contents), &self.mean[..mixture.molecules.len()]);
        let by_number = properties[NUMBER_DENSITY] / mean.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for (place, (noise, &value)) in self.noise.iter_mut().zip(&properties).enumerate() {
            follow(noise, value, if place == NUMBER_DENSITY { 1.0 } else { by_number }, [steps, sampled_steps]);
        }
    }
}

impl MixtureAverages {
    pub fn new(model: &Model, cells: usize, faces: usize) -> Self {
        model.mixture().map_or_else(Self::default, |mixture| {
            let with_dig = |width: usize| vec![0.0; model.dig().map_or(0, |_| width)];
            let cell = CellContents {
                mean: vec![0.0; mixture.cell_width()],
                noise: vec![[0.0; 3]; mixture.property_count()],
                moving: with_dig(model.sampled_width()),
                solved: Vec::new(),
            };
            let width = mixture.face_width();
            let face = FaceContents { mean: vec![0.0; width], moving: with_dig(width), pending: with_dig(width) };
            Self { cells: vec![cell; cells], faces: vec![face; faces] }
        })
    }

    /// Adds the faces' `fluxes` in such a window. An unsteady run keeps only those since the frame before.
    pub fn add_fluxes(&mut self, model: &Model, fluxes: &[Contents], [steps, sampled_steps]: [u64; 2]) {
        let span = model.unsteady.map_or(sampled_steps, |unsteady| (sampled_steps - 1) % unsteady.frame_steps + 1);
        for (FaceContents { mean, pending, .. }, flux) in self.faces.iter_mut().zip(fluxes) {
            blend(mean, flux, steps as f64 / span as f64);
            pending.iter_mut().zip(flux).for_each(|(sum, flux)| *sum += flux * steps as f64);
        }
    }

    /// Adds a window's contents of the cells and of the faces to the moving averages. Each cell has its own `weight`, and
    /// each face that of its cell.
    pub fn add_moving(&mut self, model: &Model, [cells, faces]: [&[Contents]; 2], weight: impl Fn(usize) -> f64) {
        for (cell, (average, window)) in self.cells.iter_mut().zip(cells).enumerate() {
            blend(&mut average.moving, window, weight(cell));
        }
        for ((average, window), face) in self.faces.iter_mut().zip(faces).zip(&model.mesh.faces) {
            if (face.owner as usize) < self.cells.len() {
                blend(&mut average.moving, window, weight(face.owner as usize));
            }
        }
    }

    /// Ends a cycle that had `steps` of the `sampled_steps`. A face's `synthetic` contents, where it has them, replace
    /// those of the particles.
    pub fn close_cycle(&mut self, [steps, sampled_steps]: [u64; 2], synthetic: &[Option<Contents>]) {
        for (face, FaceContents { mean, pending, .. }) in self.faces.iter_mut().enumerate().filter(|_| steps > 0) {
            for ((mean, pending), new) in
                mean.iter_mut().zip(&*pending).zip(synthetic.get(face).into_iter().flatten().flatten())
            {
                *mean += (new * steps as f64 - pending) / sampled_steps as f64;
            }
            pending.fill(0.0);
        }
    }
}

fn blend(mean: &mut [f64], new: &[f64], weight: f64) {
    mean.iter_mut().zip(new).for_each(|(mean, new)| *mean += (new - *mean) * weight);
}

#[doc(hidden)]
impl Solution {
    /// Takes the averages of the whole mesh and the counts of the reactions, for each ensemble. The cells of an unsteady
    /// run come from its last frame.
    pub fn add_mixture(&mut self, model: &Model, ensembles: &[(MixtureAverages, Vec<Events>)]) {
        let Some((mixture, (first, _))) = model.mixture().zip(ensembles.first()) else { return };
        self.mixture.faces = first.faces.iter().map(|face| face.mean.clone()).collect();
        self.mixture.reactions = vec![Events::default(); 2 * mixture.substance.reactions.len()];
        for ((averages, reactions), count) in ensembles.iter().zip(1..) {
            let faces = self.mixture.faces.iter_mut().zip(&averages.faces);
            faces.for_each(|(mean, own)| blend(mean, &own.mean, f64::from(count).recip()));
            let counts = self.mixture.reactions.iter_mut().flatten().zip(reactions.iter().flatten());
            counts.for_each(|(sum, count)| *sum += count);
        }
        if model.unsteady.is_none() {
            let of_cell = |(contents, state): (&CellContents, State)| CellMixture {
                properties: mixture.properties(&model.gas, &state, &contents.mean),
                powers: contents.noise.iter().map(|[.., power]| *power).collect(),
                heat_flux_vib: mixture.vibrational_heat_flux(&state.velocity, &contents.mean),
            };
            self.mixture.cells =
                first.cells.iter().zip(self.cells.iter().map(|cell| cell.state)).map(of_cell).collect();
        }
        // A sampled T_r is that of the reference gas's degrees of freedom.
        for (moments, CellMixture { properties, .. }) in self.cells.iter_mut().zip(&self.mixture.cells) {
            moments.state.t_rot =
                properties[T_ROT] / mixture.mass_of(&properties[FIRST_FRACTION..]).max(f64::MIN_POSITIVE);
        }
    }
}
