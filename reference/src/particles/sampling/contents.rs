//! The sums over a window of what a real gas adds to the cells and the boundary faces.

use crate::particles::{boundaries::BoundaryTally, species::contents};
use rarefy_model::{
    Model, Moments, Particle, Plan, State,
    mixture::{Contents, MixtureAverages},
};

pub struct ContentSums {
    model: Model,
    cells: Vec<Contents>,
    faces: Vec<Contents>,
    steps: u64,
    /// The sampling steps of the open cycle.
    cycle_steps: u64,
    pub averages: MixtureAverages,
}

impl ContentSums {
    pub fn new(model: &Model) -> Self {
        let averages = MixtureAverages::new(model, model.mesh.cells.len(), model.mesh.boundary_face_count());
        let cells = vec![vec![0.0; model.sampled_width()]; averages.cells.len()];
        let faces = averages.faces.iter().map(|face| face.mean.clone()).collect();
        Self { model: model.clone(), cells, faces, steps: 0, cycle_steps: 0, averages }
    }

    /// Adds one of a step's two samples of a cell.
    pub fn sample(&mut self, cell: usize, particles: &[Particle], particle_mass: f64) {
        if let Some(mixture) = self.model.mixture() {
            let density = 0.5 * particle_mass / self.model.mesh.cells[cell].volume;
            add(&mut self.cells[cell], &contents(mixture, particles, density, self.model.sampled_width()));
        }
    }

    /// Counts a cell's reactions by their `channels`. Only DIG has a place for them.
    pub fn count(&mut self, cell: usize, channels: &[usize], particle_mass: f64) {
        let first = self.model.mixture().map_or(0, |mixture| mixture.first_event());
        for channel in channels {
            if let Some(sum) = self.cells[cell].get_mut(first + channel) {
                *sum += particle_mass / self.model.mesh.cells[cell].volume;
            }
        }
    }

    pub fn end_step(&mut self, tally: &BoundaryTally) {
        self.faces.iter_mut().zip(tally.contents()).for_each(|(sums, flux)| add(sums, &flux));
        self.steps += 1;
    }

    /// Ends the window with this step, in which the cells had these `moments`. With DIG each cell has the window's weight in
    /// its moving average, and may have a `solution` that leaves the particles only a share.
    pub fn close(
        &mut self,
        (step, plan): (u64, &Plan),
        moments: &[Moments],
        weights: Option<Vec<f64>>,
        solution: impl Fn(usize) -> Option<(State, f64)>,
    ) {
        let Some(mixture) = self.model.mixture() else { return };
        let steps = std::mem::take(&mut self.steps);
        let mean = |sums: &mut Contents| -> Contents {
            sums.iter_mut().map(|sum| std::mem::take(sum) / steps as f64).collect()
        };
        let [mut cells, faces] = [&mut self.cells, &mut self.faces].map(|all| Vec::from_iter(all.iter_mut().map(mean)));
        if let Some(weights) = weights {
            self.averages.add_moving(&self.model, [&cells, &faces], |cell| weights[cell]);
        }
        if plan.samples(step) {
            self.cycle_steps += steps;
            let steps = [steps, step - plan.transient_steps];
            for (cell, (average, contents)) in self.averages.cells.iter_mut().zip(&mut cells).enumerate() {
                if let Some((state, share)) = solution(cell) {
                    average.blend_solution(mixture, &state, share, contents);
                }
                average.add_window(&self.model, &moments[cell].state, contents, steps);
            }
            self.averages.add_fluxes(&self.model, &faces, steps);
        }
    }

    /// Ends a DIG cycle. Where a face has `synthetic` contents, they replace the particles'.
    pub fn end_cycle(&mut self, sampled_steps: u64, synthetic: &[Option<Contents>]) {
        self.averages.close_cycle([std::mem::take(&mut self.cycle_steps), sampled_steps], synthetic);
    }
}

fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}
