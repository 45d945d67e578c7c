//! The averages of one rank's cells and boundary faces.

use crate::{dig::averages::MovingAverage, parallel::LocalMesh, particles::sampling::Average};
use rarefy_model::{
    ADAPTATION_INTERVAL, Amplification, CellVariance, Flux, Gas, Model, Weighting,
    mixture::{Contents, MixtureAverages},
};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The fewest cells in a piece of parallel work.
const PIECE: usize = 1024;

/// Each list has one item for each owned cell, or is empty in a run that has no use for it.
#[derive(Default)]
pub struct TimeAverages {
    /// The averages over the sampling steps.
    pub steady: Vec<Average>,
    pub variances: Vec<CellVariance>,
    /// The moving averages of DIG.
    pub moving: Vec<MovingAverage>,
    /// The recent flow, which cell weighting follows.
    pub recent: Vec<Average>,
    /// The smoothed wall time that a cell takes between two checks of the load balance.
    seconds: Vec<f32>,
    /// One item for each boundary face of the local mesh.
    pub faces: Vec<FaceAverages>,
    pub mixture: MixtureAverages,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct FaceAverages {
    /// The flux averaged with the weights of the cell's moving average.
    pub moving: Flux,
    /// The mean over this cycle's sampling steps, which the synthetic flux may yet replace.
    pub cycle: Flux,
    /// The mean over the sampling steps of the earlier cycles.
    pub steady: Flux,
}

impl FaceAverages {
    /// The steady average including the open cycle, which is the fraction `share` of the sampling steps. A `synthetic`
    /// flux replaces the particles' flux.
    pub fn with_cycle(&self, share: f64, synthetic: Option<Flux>) -> Flux {
        self.steady + (synthetic.unwrap_or(self.cycle) - self.steady) * share
    }
}

/// All of one cell's averages.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CellAverages {
    pub steady: Average,
    pub variance: CellVariance,
    pub moving: Option<MovingAverage>,
    pub recent: Option<Average>,
    pub seconds: f32,
}

impl CellAverages {
    fn new(model: &Model) -> Self {
        let moving = model.dig().is_some().then(MovingAverage::default);
        let recent = (model.weighting != Weighting::Uniform).then(Average::default);
        Self { steady: Average::default(), variance: CellVariance::default(), moving, recent, seconds: 0.0 }
    }

    /// Whether these are the averages that the model needs.
    pub fn suits(&self, model: &Model) -> bool {
        let items = |averages: &Self| [averages.moving.is_some(), averages.recent.is_some()];
        items(self) == items(&Self::new(model))
    }
}

impl TimeAverages {
    pub fn new(local_mesh: &LocalMesh) -> Self {
        Self::of(local_mesh, (0..local_mesh.owned).map(|_| CellAverages::new(&local_mesh.model)))
    }

    pub fn of(local_mesh: &LocalMesh, cells: impl Iterator<Item = CellAverages>) -> Self {
        let faces = local_mesh.face_numbers.len();
        let mixture = MixtureAverages::new(&local_mesh.model, local_mesh.owned, faces);
        let mut averages = Self { faces: vec![FaceAverages::default(); faces], mixture, ..Self::default() };
        let CellAverages { moving, recent, .. } = CellAverages::new(&local_mesh.model);
        averages.steady.reserve_exact(local_mesh.owned);
        averages.variances.reserve_exact(local_mesh.owned);
        averages.moving.reserve_exact(moving.map_or(0, |_| local_mesh.owned));
        averages.recent.reserve_exact(recent.map_or(0, |_| local_mesh.owned));
        for CellAverages { steady, variance, moving, recent, seconds } in cells {
            averages.steady.push(steady);
            averages.variances.push(variance);
            averages.moving.extend(moving);
            averages.recent.extend(recent);
            averages.seconds.push(seconds);
        }
        averages
    }

    pub fn of_cell(&self, cell: usize) -> CellAverages {
        let (moving, recent) = (self.moving.get(cell).copied(), self.recent.get(cell).copied());
        CellAverages {
            steady: self.steady[cell],
            variance: self.variances[cell],
            moving,
            recent,
            seconds: self.seconds[cell],
        }
    }

    /// Adds the cells' `windows` and the faces' `fluxes`, which ended at `step`, to the moving averages.
    pub fn add_moving(
        &mut self,
        local_mesh: &LocalMesh,
        windows: &[Average],
        (fluxes, [of_cells, of_faces]): (&[Flux], &[Vec<Contents>; 2]),
        step: u64,
        is_sampling: bool,
    ) {
        add_each(&mut self.recent, windows, |recent, window| recent.add_window(window, ADAPTATION_INTERVAL as f64));
        let Some(dig) = local_mesh.model.dig() else { return };
        let weight = |cell: usize| {
            let moving = &self.moving[cell];
            moving.average.weight_of(&windows[cell], moving.memory(dig, step, is_sampling)).0
        };
        for (face, cell) in local_mesh.own_faces() {
            let mean = &mut self.faces[face].moving;
            *mean += (fluxes[face] - *mean) * weight(cell);
        }
        self.mixture.add_moving(&local_mesh.model, [of_cells, of_faces], weight);
        add_each(&mut self.moving, windows, |moving, window| {
            moving.average.add_window(window, moving.memory(dig, step, is_sampling));
        });
    }

    /// Multiplies the gas in each cell's moving average by its factor, so that DIG does not undo a jump.
    pub fn scale_moving(&mut self, local_mesh: &LocalMesh, factors: &[f64]) {
        for (MovingAverage { average, .. }, &factor) in self.moving.iter_mut().zip(factors) {
            let sums = [&mut average.density, &mut average.particles].into_iter().chain(&mut average.central);
            sums.for_each(|sum| *sum *= factor as f32);
        }
        local_mesh
            .own_faces()
            .for_each(|(face, cell)| self.faces[face].moving = self.faces[face].moving * factors[cell]);
    }

    /// Blends the last synthetic solution into an ensemble's `windows`, as far as the particles do not count. These
    /// must be the averages of the first ensemble.
    pub fn blend_solution(&self, gas: &Gas, amplification: &Amplification, ensemble: usize, windows: &mut [Average]) {
        windows.par_iter_mut().zip(&self.moving).with_min_len(PIECE).for_each(|(window, moving)| {
            if let Some(guess) = moving.guess.filter(|_| moving.share < 1.0) {
                let state = amplification.state(ensemble, &amplification.true_state(&guess.state()));
                *window = window.blended(moving.share.into(), gas, &state);
            }
        });
    }

    /// The same for the `contents` of a real gas.
    pub fn blend_contents(&self, model: &Model, contents: &mut [Contents]) {
        for ((window, own), moving) in contents.iter_mut().zip(&self.mixture.cells).zip(&self.moving) {
            if let Some((guess, mixture)) = moving.guess.filter(|_| moving.share < 1.0).zip(model.mixture()) {
                own.blend_solution(mixture, &guess.state(), moving.share.into(), window);
            }
        }
    }

    /// Adds windows of `steps` steps to the steady averages, which then cover `sampled_steps`.
    pub fn add_steady(&mut self, gas: &Gas, windows: &[Average], steps: u64, sampled_steps: u64) {
        add_each(&mut self.steady, windows, |steady, window| steady.add_window(window, f64::INFINITY));
        let weight = steps as f32 / sampled_steps as f32;
        for moving in &mut self.moving {
            moving.steady_share = (moving.steady_share + (moving.share - moving.steady_share) * weight).clamp(0.0, 1.0);
        }
        add_each(&mut self.variances, windows, |variance, window| {
            variance.add_window(&window.moments(gas).state, steps, sampled_steps)
        });
    }

    /// Adds what a real gas has beside the cells' `windows`: their `contents`, and those of the faces' `fluxes`.
    pub fn add_mixture(
        &mut self,
        model: &Model,
        windows: &[Average],
        [contents, fluxes]: [&[Contents]; 2],
        steps: [u64; 2],
    ) {
        let cells = self.mixture.cells.par_iter_mut().zip(contents).zip(windows).with_min_len(PIECE);
        cells.for_each(|((average, contents), window)| {
            average.add_window(model, &window.moments(&model.gas).state, contents, steps)
        });
        self.mixture.add_fluxes(model, fluxes, steps);
    }

    /// Adds the `fluxes` of a window that is the fraction `share` of the cycle's sampling steps so far.
    pub fn add_to_cycle(&mut self, fluxes: &[Flux], share: f64) {
        self.faces.iter_mut().zip(fluxes).for_each(|(face, &flux)| face.cycle += (flux - face.cycle) * share);
    }

    /// Ends a cycle that is the fraction `share` of the sampling steps so far. A face's `synthetic` flux, where it has
    /// one, replaces the particles' flux.
    pub fn close_cycle(&mut self, share: f64, synthetic: impl Fn(usize) -> Option<Flux>) {
        for (number, face) in self.faces.iter_mut().enumerate() {
            face.steady = face.with_cycle(share, synthetic(number));
        }
    }

    /// Blends in the cells' newest wall times at half weight, and returns the smoothed times.
    pub fn smooth_seconds(&mut self, newest: &[f64]) -> Vec<f64> {
        for (smoothed, &newest) in self.seconds.iter_mut().zip(newest) {
            *smoothed = if *smoothed > 0.0 { 0.5 * (*smoothed + newest as f32) } else { newest as f32 };
        }
        self.seconds.iter().map(|&seconds| seconds.into()).collect()
    }
}

fn add_each<T: Send>(items: &mut [T], windows: &[Average], add: impl Fn(&mut T, &Average) + Sync) {
    items.par_iter_mut().zip(windows).with_min_len(PIECE).for_each(|(item, window)| add(item, window));
}
