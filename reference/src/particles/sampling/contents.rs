//! The sums over a window of what a real gas adds to the cells and the boundary faces.

use crate::particles::{boundaries::BoundaryTally, species::contents};
use rarefy_model::{
    Model, Moments, Particle, Plan,
    mixture::{Contents, MixtureAverages},
};

pub struct ContentSums {
    model: Model,
    cells: Vec<Contents>,
    faces: Vec<Contents>,
    steps: u64,
    pub averages: MixtureAverages,
}

impl ContentSums {
    pub fn new(model: &Model) -> Self {
        let averages = MixtureAverages::new(model, model.mesh.cells.len(), model.mesh.boundary_face_count());
        let cells = averages.cells.iter().map(|cell| cell.mean.clone()).collect();
        Self { model: model.clone(), cells, faces: averages.faces.clone(), steps: 0, averages }
    }

    /// Adds one of a step's two samples of a cell.
    pub fn sample(&mut self, cell: usize, particles: &[Particle], particle_mass: f64) {
        if let Some(mixture) = self.model.mixture() {
            add(
                &mut self.cells[cell],
                &contents(mixture, particles, 0.5 * particle_mass / self.model.mesh.cells[cell].volume),
            );
        }
    }

    pub fn end_step(&mut self, tally: &BoundaryTally) {
        self.faces.iter_mut().zip(tally.contents()).for_each(|(sums, flux)| add(sums, &flux));
        self.steps += 1;
    }

    /// Ends the window with this step, in which the cells had these `moments`.
    pub fn close(&mut self, step: u64, plan: &Plan, moments: &[Moments]) {
        let steps = std::mem::take(&mut self.steps);
        let mean = |sums: &mut Contents| -> Contents {
            sums.iter_mut().map(|sum| std::mem::take(sum) / steps as f64).collect()
        };
        let [cells, faces] = [&mut self.cells, &mut self.faces].map(|all| Vec::from_iter(all.iter_mut().map(mean)));
        if plan.samples(step) {
            let steps = [steps, step - plan.transient_steps];
            for ((average, contents), moments) in self.averages.cells.iter_mut().zip(&cells).zip(moments) {
                average.add_window(&self.model, &moments.state, contents, steps);
            }
            self.averages.add_fluxes(&self.model, &faces, steps);
        }
    }
}

fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}
