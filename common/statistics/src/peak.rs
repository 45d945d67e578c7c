//! The peak heat flux of a wall whose faces are noisy.
//!
//! The largest of n noisy values is too high by up to √(2 ln n) standard errors. So patches of neighbouring faces of
//! every size compete, each by its mean less 2 + √(2 ln(n/k)) standard errors, where k is its number of faces. A face
//! wins alone if it stands out from its noise. The winner's rim lowers its mean by about its error, so the peak is the
//! mean over its inner third. A noisy peak, as on an axis, loses to a quiet flank, so the noisier patches beside the winner then
//! compete with it by their mean less one error.

use crate::faces::{FaceLoad, FaceNoise, add_series, heat};
use rarefy_model::Flux;

/// Patches grow about this many of the best single faces, and about as many that are spread over the wall.
const SEEDS: usize = 24;
/// One face's error is too uncertain to go by, so no patch counts as quieter than this many faces around it suggest.
const NOISE_FACES: usize = 8;
const INNER_PART: usize = 3;
/// A patch counts as noisier if it has over this many times the error.
const NOISIER: f64 = 1.5;

/// The heat flux of largest magnitude on a wall, with its sign.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peak {
    pub value: f64,
    pub error: f64,
    /// The face at the middle of the patch.
    pub face: usize,
    /// The number of faces in the patch.
    pub faces: usize,
}

impl Peak {
    /// The magnitude that noise cannot explain, on a wall of this many faces.
    fn score(&self, faces: usize) -> f64 {
        self.value.abs() - (2.0 + (2.0 * (faces as f64 / self.faces as f64).ln()).sqrt()) * self.error
    }
}

impl FaceNoise<'_> {
    /// The peak of a wall, from the mean flux through each boundary face.
    pub fn peak_heat_flux(&self, wall: usize, fluxes: &[Flux]) -> Peak {
        self.peak_of(wall, |face| fluxes.get(face).copied().unwrap_or_default())
    }

    pub(crate) fn peak_of(&self, wall: usize, flux: impl Fn(usize) -> Flux) -> Peak {
        let value = |face: usize| heat(&self.model.in_boundary_frame(wall, face, flux(face)));
        let single = |face: usize| Peak { value: value(face), error: self.heat_error(wall, face), face, faces: 1 };
        let singles: Vec<Peak> = self.model.mesh.boundaries[wall].faces.clone().map(single).collect();
        if singles.iter().any(|single| single.error.is_infinite()) {
            let largest =
                singles.into_iter().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())).unwrap_or_default();
            return Peak { error: largest.value.abs(), ..largest };
        }
        let by_score = |a: &Peak, b: &Peak| b.score(singles.len()).total_cmp(&a.score(singles.len()));
        let mut ranked = singles.clone();
        ranked.sort_by(by_score);
        let seeds = ranked.iter().take(SEEDS).chain(singles.iter().step_by(singles.len().div_ceil(SEEDS).max(1)));
        let patches = seeds.flat_map(|seed| self.patches(wall, seed.face, &singles));
        let Some(winner) = patches.min_by(by_score) else { return Peak::default() };
        let is_inner = |patch: &Peak| patch.faces <= (winner.faces / INNER_PART).max(1);
        let inner = self.patches(wall, winner.face, &singles).into_iter().rfind(is_inner).unwrap_or(winner);

        let mut around = self.by_distance(winner.face, &singles);
        around.truncate(winner.faces.max(NOISE_FACES));
        let seeds = around.iter().step_by(around.len().div_ceil(SEEDS));
        let is_rival = |patch: &Peak| patch.faces >= inner.faces && patch.error > NOISIER * inner.error;
        let rivals = seeds.flat_map(|seed| self.patches(wall, seed.face, &singles)).filter(is_rival);
        let at_least = |patch: &Peak| patch.value * inner.value.signum() - patch.error;
        rivals.fold(inner, |best, rival| if at_least(&rival) > at_least(&best) { rival } else { best })
    }

    /// Faces that look the other way come last, since they may be the far side of a thin plate.
    fn by_distance(&self, seed: usize, singles: &[Peak]) -> Vec<Peak> {
        let (all, mut nearest) = (&self.model.mesh.faces, singles.to_vec());
        // The bits of positive numbers are in their order.
        nearest.sort_by_cached_key(|&Peak { face, .. }| {
            (all[face].normal.dot(&all[seed].normal) < 0.0, (all[face].centre - all[seed].centre).norm().to_bits())
        });
        nearest
    }

    /// The patches about a face, each a quarter larger than the one before.
    fn patches(&self, wall: usize, seed: usize, singles: &[Peak]) -> Vec<Peak> {
        let (all, nearest) = (&self.model.mesh.faces, self.by_distance(seed, singles));
        // The variance of a unit area, if the faces' noise is independent.
        let shot_noise = |patch: &[Peak]| {
            let variance: f64 = patch.iter().map(|single| (all[single.face].area * single.error).powi(2)).sum();
            variance / patch.iter().map(|single| all[single.face].area).sum::<f64>()
        };
        let (mut patches, mut series, mut mean, mut area) = (Vec::<Peak>::new(), Vec::new(), 0.0, 0.0);
        for (&Peak { face, value, .. }, faces) in nearest.iter().zip(1..) {
            add_series(&mut series, &self.series(wall, face, heat), all[face].area);
            area += all[face].area;
            mean += (value - mean) * (all[face].area / area);
            if faces == nearest.len() || patches.last().is_none_or(|last| 4 * faces >= 5 * last.faces) {
                let independent = (shot_noise(&nearest[..faces.max(NOISE_FACES).min(nearest.len())]) / area).sqrt();
                let error = independent.max(self.error(FaceLoad::Heat, &series).unwrap_or(0.0) / area);
                patches.push(Peak { value: mean, error, face: seed, faces });
            }
        }
        patches
    }
}
