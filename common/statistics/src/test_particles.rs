//! The course of a run of test particles: its windows, its averages and its end. A solver only traces them.
//!
//! In each step the far field sends in a batch of particles, and each is followed until it leaves. So there is no
//! transient, but for the temperatures of radiating walls.

use crate::monitor::Monitor;
use rarefy_mesh::Vector;
use rarefy_model::{
    FaceConditions, FaceReading, FaceStates, Flux, HistoryRow, Model, Moments, Plan, Solution, mixture::Contents,
};
use std::{ops::Range, time::Instant};

/// What the particles of some steps gave, as means over those steps.
pub struct Traced {
    /// For each boundary face.
    pub fluxes: Vec<Flux>,
    /// The same for what a real gas adds.
    pub contents: Vec<Contents>,
    /// The moment on each boundary about the origin.
    pub moments: Vec<Vector>,
    /// The number of particles, and of those that were left in a cavity.
    pub particles: u64,
    pub caught: u64,
}

pub struct TestParticleRun {
    model: Model,
    monitor: Monitor,
    plan: Plan,
    step: u64,
    conditions: FaceConditions,
    states: FaceStates,
    /// Its averages and counts so far.
    solution: Solution,
    clock: Instant,
}

impl TestParticleRun {
    pub fn new(model: Model) -> Self {
        let (mut monitor, mut solution) = (Monitor::new(&model), Solution::default());
        let faces = model.mesh.boundary_face_count();
        monitor.record.watched.clear();
        solution.cells = vec![Moments::at_equilibrium(model.initial)];
        solution.boundary_fluxes = vec![Flux::default(); faces];
        solution.mixture.faces =
            model.mixture().map_or_else(Vec::new, |mixture| vec![vec![0.0; mixture.face_width()]; faces]);
        solution.history.push(HistoryRow::new(0, 0, model.initial.t_tra, model.initial.t_rot, Vector::zeros()));
        let (plan, conditions, states) = (monitor.plan(&model), FaceConditions::new(&model), FaceStates::new(&model));
        Self { model, monitor, plan, step: 0, conditions, states, solution, clock: Instant::now() }
    }

    /// Takes a step. If that ends a window, it has the window's steps traced.
    pub fn step(&mut self, trace: impl FnOnce(Range<u64>, &FaceConditions) -> Traced) {
        self.step += 1;
        let Self { model, monitor, plan, step, conditions, states, solution, clock } = self;
        if !plan.ends_window(model, *step) {
            return;
        }
        let (steps, sampled) = (*step - monitor.record.step, step.saturating_sub(plan.transient_steps));
        let Traced { fluxes, contents, moments, particles, caught } = trace(monitor.record.step..*step, conditions);
        monitor.add_traced(model, *step, &fluxes, &moments);
        if sampled > 0 {
            let weight = steps as f64 / sampled as f64;
            solution.boundary_fluxes.iter_mut().zip(&fluxes).for_each(|(mean, &flux)| *mean += (flux - *mean) * weight);
            let pairs = solution.mixture.faces.iter_mut().flatten().zip(contents.iter().flatten());
            pairs.for_each(|(mean, flux)| *mean += (flux - *mean) * weight);
        }
        if !states.0.is_empty() {
            let reading =
                |&tallied: &Flux| FaceReading { tallied, synthetic: None, particle_flow: model.uniform_scale().flow() };
            states.follow(model, [steps, *step, sampled], 1.0, &fluxes.iter().map(reading).collect::<Vec<_>>());
            conditions.update(model, *step, |face| states.get(face));
        }
        let force = model.wall_faces().map(|(_, face)| fluxes[face].momentum * model.mesh.faces[face].area).sum();
        solution.history.push(HistoryRow::new(
            *step,
            particles / steps,
            model.initial.t_tra,
            model.initial.t_rot,
            force,
        ));
        solution.particles += particles;
        solution.caught_particles += caught;
        *plan = monitor.review(model);
        (solution.seconds.total, solution.seconds.particles) =
            (clock.elapsed().as_secs_f64(), clock.elapsed().as_secs_f64());
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn plan(&self) -> Plan {
        self.plan
    }

    pub fn steps(&self) -> u64 {
        self.step
    }

    pub fn history(&self) -> &[HistoryRow] {
        &self.solution.history
    }

    /// The averages up to the end of the last window. The one cell has the free stream.
    pub fn solution(&self) -> Solution {
        let mut solution = self.solution.clone();
        solution.particle_steps = solution.particles;
        solution.sampling = self.monitor.sampling(&self.model, Vec::new());
        solution.radiative_temperatures = self.states.radiative_temperatures(&self.model, &solution);
        solution
    }
}
