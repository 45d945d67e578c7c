//! The moving average that feeds the synthetic equations: the exponential average of Huang et al. (2026), with a memory
//! that grows.

use crate::particles::{boundaries::BoundaryTally, sampling::Sums};
use rarefy_model::{Dig, Flux, Model, Moments};

/// Φ̄ ← (1 − 1/n) Φ̄ + Φ/n, where each cell has its own span n.
pub struct MovingAverage {
    model: Model,
    dig: Dig,
    sums: Vec<Sums>,
    spans: Vec<f64>,
    /// The share of each cell's average that is from before the open window.
    older: Vec<f64>,
    /// The cells that forget nothing: the paper's local accumulation.
    pub accumulating: Vec<bool>,
    /// The particles' flux through each boundary face.
    pub boundary_fluxes: Vec<Flux>,
}

impl MovingAverage {
    pub fn new(model: &Model, dig: &Dig) -> Self {
        let cells = model.mesh.cells.len();
        Self {
            model: model.clone(),
            dig: *dig,
            sums: vec![Sums::default(); cells],
            spans: vec![0.0; cells],
            older: vec![1.0; cells],
            accumulating: vec![false; cells],
            boundary_fluxes: vec![Flux::default(); model.mesh.boundary_face_count()],
        }
    }

    /// Adds one step. A boundary face is averaged with the weight of its cell.
    pub fn record(&mut self, step: u64, samples: &[Sums], tally: &BoundaryTally) {
        for (cell, sample) in samples.iter().enumerate() {
            self.spans[cell] = (self.spans[cell] + 1.0).min(self.memory(cell, step));
            self.sums[cell] = self.sums[cell].blend(sample, self.spans[cell].recip());
            self.older[cell] *= 1.0 - self.spans[cell].recip();
        }
        for (face, flux) in tally.fluxes().enumerate() {
            let weight = self.spans[self.model.mesh.faces[face].owner as usize].recip();
            let average = &mut self.boundary_fluxes[face];
            *average += (flux - *average) * weight;
        }
    }

    /// Ends a window, and returns the weight that it has in each cell's average.
    pub fn close_window(&mut self) -> Vec<f64> {
        self.older.iter_mut().map(|older| 1.0 - std::mem::replace(older, 1.0)).collect()
    }

    /// Multiplies the gas of each cell by its factor, so that DIG does not undo a jump.
    pub fn scale(&mut self, factors: &[f64]) {
        self.sums.iter_mut().zip(factors).for_each(|(sums, &factor)| *sums = Sums::default().blend(sums, factor));
        for (flux, face) in self.boundary_fluxes.iter_mut().zip(&self.model.mesh.faces) {
            *flux = *flux * factors[face.owner as usize];
        }
    }

    /// The longest span of a cell: up to n_a, or what a sparse cell needs to hold twice `min_samples` particle-steps.
    fn memory(&self, cell: usize, step: u64) -> f64 {
        if self.accumulating[cell] {
            return f64::INFINITY;
        }
        f64::max(self.dig.memory(step), 2.0 * self.dig.min_samples / self.sums[cell].count)
    }

    pub fn moments(&self) -> Vec<Moments> {
        (0..self.sums.len()).map(|cell| self.sums[cell].moments(&self.model, cell, self.spans[cell])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::closed_box;
    use approx::assert_relative_eq;
    use rarefy_mesh::Vector;
    use rarefy_model::Particle;

    #[test]
    fn sparse_and_accumulating_cells_remember_longer() {
        let model = closed_box([3, 1, 1]);
        let mut dig = Dig::default();
        (dig.average_steps, dig.min_samples) = (10, 25.0);
        let mut average = MovingAverage::new(&model, &dig);
        average.accumulating[2] = true;
        let particle = Particle::new(0, Vector::zeros(), Vector::x(), 1.0);
        let samples = [20, 1, 20].map(|count| Sums::of(&model.gas, &vec![particle; count], model.particle_mass));
        (1..=100).for_each(|step| average.record(step, &samples, &BoundaryTally::new(&model)));
        for (moments, expected) in average.moments().iter().zip([200.0, 50.0, 2000.0]) {
            assert_relative_eq!(moments.samples, expected, max_relative = 1e-12);
        }
    }
}
