//! Averages over time of the cells' sums and the boundary fluxes.

use crate::sample::Sums;
use rarefy_problem::{Flux, Moments, Problem};
use rayon::prelude::*;

/// Each cell's average has a span of steps, which grows up to the cell's memory. Beyond it old steps fade.
pub struct Average {
    sums: Vec<Sums>,
    spans: Vec<f64>,
    /// The weight of each cell's newest window.
    weights: Vec<f64>,
}

impl Average {
    pub fn new(problem: &Problem) -> Self {
        let cells = problem.mesh.cells.len();
        Self { sums: vec![Sums::default(); cells], spans: vec![0.0; cells], weights: vec![0.0; cells] }
    }

    /// Takes in a cell's mean sums over a window of `steps` steps.
    pub fn add_window(&mut self, cell: usize, window: &Sums, steps: f64, memory: f64) {
        // What the steps, each of weight 1/span, leave of the old average: first while the span grows, then at its limit.
        let span = self.spans[cell].min(memory);
        let growth = steps.min(memory - span);
        self.spans[cell] = span + growth;
        self.weights[cell] = 1.0 - span / (span + growth) * (1.0 - memory.recip()).powf(steps - growth);
        self.sums[cell] = self.sums[cell].blended(window, self.weights[cell]);
    }

    /// The weight that a cell's newest window got.
    pub fn newest_weight(&self, cell: usize) -> f64 {
        self.weights[cell]
    }

    pub fn mean_count(&self, cell: usize) -> f64 {
        self.sums[cell].particles
    }

    pub fn moments(&self, problem: &Problem) -> Vec<Moments> {
        self.sums.par_iter().enumerate().map(|(cell, sums)| sums.moments(problem, cell, self.spans[cell])).collect()
    }
}

/// The boundary fluxes over the sampling steps, cycle by cycle, so that the synthetic solver can overrule a cycle's.
pub struct SteadyFluxes {
    pub mean: Vec<Flux>,
    steps: f64,
    cycle_mean: Vec<Flux>,
    cycle_steps: f64,
}

impl SteadyFluxes {
    pub fn new(problem: &Problem) -> Self {
        let zeros = vec![Flux::default(); problem.mesh.boundary_face_count()];
        Self { mean: zeros.clone(), steps: 0.0, cycle_mean: zeros, cycle_steps: 0.0 }
    }

    pub fn add_window(&mut self, fluxes: &[Flux], steps: f64) {
        self.cycle_steps += steps;
        for (mean, &flux) in self.cycle_mean.iter_mut().zip(fluxes) {
            *mean += (flux - *mean) * (steps / self.cycle_steps);
        }
    }

    /// Takes the cycle into the mean, with a face's `synthetic` flux in place of the particles' where it has one.
    pub fn close_cycle(&mut self, synthetic: impl Fn(usize) -> Option<Flux>) {
        let steps = std::mem::take(&mut self.cycle_steps);
        if steps > 0.0 {
            self.steps += steps;
            for (face, (mean, &tallied)) in self.mean.iter_mut().zip(&self.cycle_mean).enumerate() {
                *mean += (synthetic(face).unwrap_or(tallied) - *mean) * (steps / self.steps);
            }
        }
    }
}
