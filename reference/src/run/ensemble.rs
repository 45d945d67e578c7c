//! One set of particles with its averages. A slow flow has two, and any other flow one.

use crate::{
    dig::coupling::Coupling,
    particles::{
        collisions::Collisions,
        inflow,
        mixture::MixtureCollisions,
        sampling::{ContentSums, SteadyAverage, Sums, Windows, history_row},
        transport::Transport,
        weighting::Reweighting,
    },
};
use rarefy_mesh::Vector;
use rarefy_model::{
    FaceReading, FaceStates, Flux, HistoryRow, Model, Particle, Plan,
    random::{Purpose, Streams},
};
use rarefy_statistics::CellGas;

pub struct Ensemble {
    number: usize,
    /// The model as these particles see it.
    pub model: Model,
    /// The particles of each cell.
    pub cells: Vec<Vec<Particle>>,
    /// Each cell's sums in the latest step.
    samples: Vec<Sums>,
    pub collisions: Collisions,
    /// Those of a real gas, which take their place.
    pub mixture_collisions: Option<MixtureCollisions>,
    pub contents: ContentSums,
    pub transport: Transport,
    pub face_states: FaceStates,
    /// Absent with uniform weights.
    pub reweighting: Option<Reweighting>,
    pub steady: SteadyAverage,
    pub windows: Windows,
    /// The force on the walls, summed over the steps since the last row of the history, and the number of those steps.
    wall_impulse: (Vector, f64),
}

impl Ensemble {
    /// Without particles.
    pub fn new(number: usize, model: Model) -> Self {
        Self {
            number,
            cells: vec![Vec::new(); model.mesh.cells.len()],
            samples: vec![Sums::default(); model.mesh.cells.len()],
            collisions: Collisions::new(&model),
            mixture_collisions: MixtureCollisions::new(&model),
            contents: ContentSums::new(&model),
            transport: Transport::new(&model),
            face_states: FaceStates::new(&model),
            reweighting: Reweighting::new(&model),
            steady: SteadyAverage::new(&model),
            windows: Windows::new(&model),
            wall_impulse: Default::default(),
            model,
        }
    }

    /// One DSMC step. Returns its row of the history, if it has one.
    pub fn step(&mut self, step: u64, plan: &Plan, coupling: Option<&mut Coupling>) -> Option<HistoryRow> {
        self.sample_and_collide(step);
        let row = plan.records_history(&self.model, step).then(|| history_row(&self.model, step, &self.cells));
        self.transport.conditions.update(&self.model, step, |face| self.face_states.get(face));
        self.transport.move_all(step, &mut self.cells);
        inflow::admit(&self.model, step, &mut self.transport, &mut self.cells);
        self.average(step, plan, coupling);
        self.wall_impulse = (self.wall_impulse.0 + self.transport.tally.wall_force(), self.wall_impulse.1 + 1.0);
        row.map(|mut row| {
            let (impulse, steps) = std::mem::take(&mut self.wall_impulse);
            row.wall_force = impulse / steps;
            row
        })
    }

    /// The samples before and after the collisions count half each: the second alone understates stress and heat flux.
    /// The body force acts between them too, which centres the velocities in time.
    fn sample_and_collide(&mut self, step: u64) {
        let streams = Streams::new(self.model.seed, Purpose::Collide, step);
        for (cell, particles) in self.cells.iter_mut().enumerate() {
            let scale = self.transport.scales[cell];
            let before = Sums::of(&self.model.gas, particles, scale.mass);
            self.contents.sample(cell, particles, scale.mass);
            match &mut self.mixture_collisions {
                Some(collisions) => {
                    let channels = collisions.collide_cell(cell, scale, particles, &mut streams.of_cell(cell));
                    self.contents.count(cell, &channels, scale.mass);
                }
                None => self.collisions.collide_cell(cell, scale, particles, &mut streams.of_cell(cell)),
            }
            particles.iter_mut().for_each(|particle| particle.velocity += self.model.acceleration * scale.step);
            self.samples[cell] = before.blend(&Sums::of(&self.model.gas, particles, scale.mass), 0.5);
            self.contents.sample(cell, particles, scale.mass);
        }
    }

    /// DIG and cell weighting follow the particles alone. The results take the synthetic solution as far as the
    /// particles do not count.
    fn average(&mut self, step: u64, plan: &Plan, coupling: Option<&mut Coupling>) {
        if let Some(reweighting) = &mut self.reweighting {
            reweighting.record(step, &self.samples);
        }
        if let Some(coupling) = coupling {
            coupling.averages[self.number].record(step, &self.samples, &self.transport.tally);
            for (cell, sample) in self.samples.iter_mut().enumerate() {
                if let Some(state) = coupling.state(self.number, cell) {
                    *sample = sample.at_equilibrium(&self.model, cell, &state).blend(sample, coupling.shares[cell]);
                }
            }
        }
        self.contents.end_step(&self.transport.tally);
        self.windows.record(&self.samples, &self.transport.tally);
        if plan.samples(step) {
            self.steady.record(&self.samples, &self.transport.tally);
        }
    }

    /// Lets the boundaries follow a window with these `tallied` fluxes. A face may have a `synthetic` flux too, with the
    /// particles' share in it.
    pub fn follow(
        &mut self,
        steps: [u64; 3],
        gain: f64,
        tallied: &[Flux],
        synthetic: impl Fn(usize) -> Option<(Flux, f64)>,
    ) {
        let reading = |(face, &tallied): (usize, &Flux)| {
            let particle_flow = self.transport.scales[self.model.mesh.faces[face].owner as usize].flow();
            FaceReading { tallied, synthetic: synthetic(face), particle_flow }
        };
        let readings: Vec<FaceReading> = tallied.iter().enumerate().map(reading).collect();
        self.face_states.follow(&self.model, steps, gain, &readings);
    }

    /// The gas of each cell, with what the boundary `fluxes` of a window of `steps` took from it.
    pub fn gas(&self, steps: u64, fluxes: &[Flux]) -> Vec<CellGas> {
        let mut outflows = vec![0.0; self.cells.len()];
        for (flux, face) in fluxes.iter().zip(&self.model.mesh.faces) {
            outflows[face.owner as usize] += flux.mass * face.area * steps as f64;
        }
        let of_cell = |cell: usize| CellGas::new(self.cells[cell].len(), self.transport.scales[cell], outflows[cell]);
        (0..self.cells.len()).map(of_cell).collect()
    }

    pub fn particle_count(&self) -> u64 {
        self.cells.iter().map(|particles| particles.len() as u64).sum()
    }
}
