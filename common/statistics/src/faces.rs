//! The errors of the loads on single wall faces, and of sums over them.

use crate::{
    fit::{Evidence, Fit},
    noise::Noise,
    timescales::Signal,
};
use rarefy_model::{CompactFlux, Flux, Model, RunRecord};

/// This many faces show which noise spectra are likely, and each face is then fitted with the likeliest few.
const SAMPLE_FACES: usize = 128;
const KEPT_SPECTRA: usize = 6;

/// The kinds of load, whose noise differs in its spectrum.
#[derive(Clone, Copy)]
pub enum FaceLoad {
    Pressure,
    Shear,
    Heat,
}

/// The series behind the loads on the walls' faces. All fluxes are in the wall's frame.
pub struct FaceNoise<'a> {
    pub(crate) model: &'a Model,
    origins: &'a [Flux],
    noise: Noise<'a, CompactFlux>,
    /// The channel of each wall's first face.
    offsets: Vec<usize>,
    /// The likely spectra of each kind of load, with their prior.
    fits: [Option<(Fit, Vec<f64>)>; 3],
}

impl<'a> FaceNoise<'a> {
    pub fn new(model: &'a Model, record: &'a RunRecord) -> Self {
        let (mut offsets, mut count) = (vec![0; model.conditions.len()], 0);
        for wall in model.walls() {
            offsets[wall] = count;
            count += model.mesh.boundaries[wall].faces.len();
        }
        let (origins, noise) = (&record.walls.origins[..], Noise::new(record, &record.walls.departures));
        let mut faces = Self { model, origins, noise, offsets, fits: [None, None, None] };
        let sample: Vec<(usize, usize)> = model.wall_faces().step_by(count.div_ceil(SAMPLE_FACES).max(1)).collect();
        faces.fits = [FaceLoad::Pressure, FaceLoad::Shear, FaceLoad::Heat].map(|load| faces.likely_fit(load, &sample));
        faces
    }

    fn likely_fit(&self, load: FaceLoad, sample: &[(usize, usize)]) -> Option<(Fit, Vec<f64>)> {
        let fit = self.noise.fit.as_ref()?;
        let evidence = |&(wall, face): &(usize, usize)| {
            let normal = self.model.mesh.faces[face].normal;
            let value = |flux: &Flux| match load {
                FaceLoad::Pressure => flux.momentum.dot(&normal),
                FaceLoad::Shear => flux.momentum.cross(&normal).sum(),
                FaceLoad::Heat => heat(flux),
            };
            fit.error(self.series(wall, face, value).into_iter(), self.noise.steps)
        };
        let group: Vec<Evidence> = sample.iter().filter_map(evidence).collect();
        let signal = if matches!(load, FaceLoad::Pressure) { Signal::State } else { Signal::Flux };
        Some(fit.likeliest(&fit.pooled_prior(signal, group.iter()), KEPT_SPECTRA))
    }

    fn channel(&self, wall: usize, face: usize) -> usize {
        self.offsets[wall] + face - self.model.mesh.boundaries[wall].faces.start
    }

    /// The batch means of a linear function of a face's flux, up to a constant. Those of several faces can be added.
    pub fn series(&self, wall: usize, face: usize, value: impl Fn(&Flux) -> f64) -> Vec<f64> {
        let departures = self.noise.batches.iter().map(|batch| batch.means[self.channel(wall, face)].flux());
        departures.map(|flux| value(&self.model.in_boundary_frame(wall, face, flux))).collect()
    }

    /// The batch means of the flux through several faces together, each with its share, up to a constant.
    pub fn mean_series(&self, wall: usize, shares: impl Iterator<Item = (usize, f64)>) -> Vec<Flux> {
        let mut means = vec![Flux::default(); self.noise.batches.len()];
        for (face, share) in shares {
            for (mean, batch) in means.iter_mut().zip(&self.noise.batches) {
                *mean += self.model.in_boundary_frame(wall, face, batch.means[self.channel(wall, face)].flux()) * share;
            }
        }
        means
    }

    /// The standard error of the mean of such a series. `None` if it is too short to tell.
    pub fn error(&self, load: FaceLoad, series: &[f64]) -> Option<f64> {
        let Some((fit, prior)) = &self.fits[load as usize] else { return self.noise.is_exact.then_some(0.0) };
        Some(fit.error(series.iter().copied(), self.noise.steps).map_or(0.0, |evidence| evidence.estimate(prior)))
    }

    /// The standard error of a face's heat flux. It is infinite if the run is too short to tell.
    pub fn heat_error(&self, wall: usize, face: usize) -> f64 {
        self.error(FaceLoad::Heat, &self.series(wall, face, heat)).unwrap_or(f64::INFINITY)
    }

    /// A face's mean flux over the sampling steps so far, in the mesh's frame.
    pub(crate) fn mean(&self, wall: usize, face: usize) -> Flux {
        let channel = self.channel(wall, face);
        self.origins.get(channel).copied().unwrap_or_default() + self.noise.mean(|means| means[channel].flux())
    }
}

pub(crate) fn heat(flux: &Flux) -> f64 {
    flux.energy_tra + flux.energy_rot
}

/// Adds `weight` times a `series` to a `sum`, which may be empty at first.
pub(crate) fn add_series(sum: &mut Vec<f64>, series: &[f64], weight: f64) {
    sum.resize(series.len(), 0.0);
    sum.iter_mut().zip(series).for_each(|(sum, value)| *sum += weight * value);
}
