//! The averages of one rank's cells and boundary faces.

use crate::{average::Average, parallel::Patch};
use rarefy_problem::{ADAPTATION_INTERVAL, Dig, Flux, Gas, Method, Problem, Scatter, Weighting};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The fewest cells in a piece of parallel work.
const PIECE: usize = 1024;

/// One item for each own cell, or none in a run that has no use for them.
#[derive(Default)]
pub struct Ledger {
    /// Over the sampling steps.
    pub steady: Vec<Average>,
    pub scatters: Vec<Scatter>,
    /// For DIG.
    pub moving: Vec<Moving>,
    /// For cell weighting.
    pub recent: Vec<Average>,
    /// The smoothed time that a cell takes from one check of the balance to the next.
    seconds: Vec<f32>,
    /// For each boundary face of the patch.
    pub faces: Vec<FaceAverages>,
}

/// What DIG keeps of a cell from cycle to cycle.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Moving {
    pub average: Average,
    /// The last accepted solution, from which the next solve starts.
    pub guess: Option<[f32; 6]>,
    /// The cell failed the Knudsen test in the last cycle.
    pub resolved: bool,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct FaceAverages {
    /// With the weights of the cell's moving average.
    pub moving: Flux,
    /// Over the sampling steps of this cycle, which the synthetic solver may yet overrule.
    cycle: Flux,
    /// Over those of the earlier cycles.
    pub steady: Flux,
}

/// All of one cell's items.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Entry {
    steady: Average,
    scatter: Scatter,
    moving: Option<Moving>,
    recent: Option<Average>,
    seconds: f32,
}

impl Entry {
    fn new(problem: &Problem) -> Self {
        let moving = (problem.method != Method::Dsmc).then(Moving::default);
        let recent = (problem.weighting != Weighting::Uniform).then(Average::default);
        Self { steady: Average::default(), scatter: Scatter::default(), moving, recent, seconds: 0.0 }
    }

    /// It has the items that the problem needs.
    pub fn suits(&self, problem: &Problem) -> bool {
        let items = |entry: &Self| [entry.moving.is_some(), entry.recent.is_some()];
        items(self) == items(&Self::new(problem))
    }
}

impl Ledger {
    pub fn new(patch: &Patch) -> Self {
        Self::of(patch, (0..patch.owned).map(|_| Entry::new(&patch.problem)))
    }

    pub fn of(patch: &Patch, entries: impl Iterator<Item = Entry>) -> Self {
        let mut ledger = Self { faces: vec![FaceAverages::default(); patch.face_numbers.len()], ..Self::default() };
        let Entry { moving, recent, .. } = Entry::new(&patch.problem);
        ledger.steady.reserve_exact(patch.owned);
        ledger.scatters.reserve_exact(patch.owned);
        ledger.moving.reserve_exact(moving.map_or(0, |_| patch.owned));
        ledger.recent.reserve_exact(recent.map_or(0, |_| patch.owned));
        for Entry { steady, scatter, moving, recent, seconds } in entries {
            ledger.steady.push(steady);
            ledger.scatters.push(scatter);
            ledger.moving.extend(moving);
            ledger.recent.extend(recent);
            ledger.seconds.push(seconds);
        }
        ledger
    }

    pub fn entry(&self, cell: usize) -> Entry {
        let (moving, recent) = (self.moving.get(cell).copied(), self.recent.get(cell).copied());
        Entry { steady: self.steady[cell], scatter: self.scatters[cell], moving, recent, seconds: self.seconds[cell] }
    }

    /// Takes the cells' `windows` and the faces' `fluxes`, which ended at `step`, into the moving averages.
    pub fn add_moving(&mut self, patch: &Patch, windows: &[Average], fluxes: &[Flux], step: u64, is_sampling: bool) {
        add_each(&mut self.recent, windows, |recent, window| recent.add_window(window, ADAPTATION_INTERVAL as f64));
        let Method::Dig(dig) = &patch.problem.method else { return };
        for (face, cell) in patch.own_faces() {
            let (moving, mean) = (&self.moving[cell], &mut self.faces[face].moving);
            let (weight, _) = moving.average.weight_of(&windows[cell], moving.memory(dig, step, is_sampling));
            *mean += (fluxes[face] - *mean) * weight;
        }
        add_each(&mut self.moving, windows, |moving, window| {
            moving.average.add_window(window, moving.memory(dig, step, is_sampling));
        });
    }

    /// Takes windows of `steps` steps into the steady averages, which then have `sampled_steps`.
    pub fn add_steady(&mut self, gas: &Gas, windows: &[Average], steps: u64, sampled_steps: u64) {
        add_each(&mut self.steady, windows, |steady, window| steady.add_window(window, f64::INFINITY));
        add_each(&mut self.scatters, windows, |scatter, window| {
            scatter.add_window(&window.moments(gas).state, steps, sampled_steps)
        });
    }

    /// Takes in the `fluxes` of a window that is this `share` of the cycle's sampling steps so far.
    pub fn add_to_cycle(&mut self, fluxes: &[Flux], share: f64) {
        self.faces.iter_mut().zip(fluxes).for_each(|(face, &flux)| face.cycle += (flux - face.cycle) * share);
    }

    /// Ends a cycle that is this `share` of the sampling steps so far. A face's `synthetic` flux, where it has one,
    /// takes the place of the particles'.
    pub fn close_cycle(&mut self, share: f64, synthetic: &[Option<Flux>]) {
        for (number, face) in self.faces.iter_mut().enumerate() {
            face.steady += (synthetic.get(number).copied().flatten().unwrap_or(face.cycle) - face.steady) * share;
        }
    }

    /// Takes in the cells' newest times, at half weight, and returns the smoothed ones.
    pub fn smooth_seconds(&mut self, newest: &[f64]) -> Vec<f64> {
        for (smoothed, &newest) in self.seconds.iter_mut().zip(newest) {
            *smoothed = if *smoothed > 0.0 { 0.5 * (*smoothed + newest as f32) } else { newest as f32 };
        }
        self.seconds.iter().map(|&seconds| seconds.into()).collect()
    }
}

impl Moving {
    fn memory(&self, dig: &Dig, step: u64, is_sampling: bool) -> f64 {
        if self.resolved && is_sampling {
            return f64::INFINITY;
        }
        (2.0 * dig.min_samples / f64::from(self.average.particles)).max(dig.memory(step))
    }
}

fn add_each<T: Send>(items: &mut [T], windows: &[Average], add: impl Fn(&mut T, &Average) + Sync) {
    items.par_iter_mut().zip(windows).with_min_len(PIECE).for_each(|(item, window)| add(item, window));
}
