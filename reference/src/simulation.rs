//! The run as a whole: Algorithm 1 of the paper.

use crate::collide::Collisions;
use crate::coupling::Coupling;
use crate::reweight::Reweighting;
use crate::sample::{SteadyAverage, Sums, Windows, history_row};
use crate::transport::Transport;
use crate::{inflow, populate};
use rarefy_mesh::Vector;
use rarefy_problem::random::{Purpose, Streams};
use rarefy_problem::{HistoryRow, Method, Particle, Plan, Problem, Seconds, Solution};
use std::time::Instant;

/// Runs a problem to its end, calling `on_step` with the number of each step done, from 1.
pub fn solve(problem: &Problem, mut on_step: impl FnMut(u64)) -> Solution {
    let mut simulation = Simulation::new(problem);
    while !simulation.plan.is_finished(simulation.step) {
        simulation.step();
        on_step(simulation.step);
    }
    simulation.finish()
}

/// A run in progress.
pub struct Simulation<'a> {
    problem: &'a Problem,
    /// The steps done.
    step: u64,
    /// The particles of each cell.
    cells: Vec<Vec<Particle>>,
    /// Each cell's sums in the latest step.
    samples: Vec<Sums>,
    collisions: Collisions<'a>,
    transport: Transport<'a>,
    /// Absent in plain DSMC.
    coupling: Option<Coupling<'a>>,
    /// Absent with uniform weights.
    reweighting: Option<Reweighting<'a>>,
    steady: SteadyAverage<'a>,
    windows: Windows<'a>,
    plan: Plan,
    history: Vec<HistoryRow>,
    /// The force on the walls, summed over the steps since the last row of the history.
    wall_impulse: Vector,
    particle_steps: u64,
    started: Instant,
    seconds: Seconds,
}

impl<'a> Simulation<'a> {
    /// Starts from the initial state or, with DIG, from the Navier–Stokes–Fourier solution.
    pub fn new(problem: &'a Problem) -> Self {
        let mut simulation = Self::empty(problem);
        let states = match &mut simulation.coupling {
            Some(coupling) => timed(&mut simulation.seconds.synthetic, || coupling.start()),
            None => vec![problem.initial; problem.mesh.cells.len()],
        };
        simulation.transport.scales = problem.scales(&states);
        simulation.cells = populate::domain(problem, &states, &simulation.transport.scales);
        simulation.record_history(history_row(problem, 0, &simulation.cells));
        simulation
    }

    /// Starts from these particles, each of which lies in its `cell`.
    pub fn with_particles(problem: &'a Problem, particles: &[Particle]) -> Self {
        let mut simulation = Self::empty(problem);
        simulation.transport.scales = problem.scales(&vec![problem.initial; problem.mesh.cells.len()]);
        particles.iter().for_each(|particle| simulation.cells[particle.cell].push(*particle));
        simulation.record_history(history_row(problem, 0, &simulation.cells));
        simulation
    }

    fn empty(problem: &'a Problem) -> Self {
        let windows = Windows::new(problem);
        Self {
            started: Instant::now(),
            problem,
            step: 0,
            cells: vec![Vec::new(); problem.mesh.cells.len()],
            samples: vec![Sums::default(); problem.mesh.cells.len()],
            collisions: Collisions::new(problem),
            transport: Transport::new(problem),
            coupling: match &problem.method {
                Method::Dig(dig) => Some(Coupling::new(problem, dig)),
                Method::Dsmc => None,
            },
            reweighting: Reweighting::new(problem),
            steady: SteadyAverage::new(problem),
            plan: windows.monitor.plan(problem),
            windows,
            history: Vec::new(),
            wall_impulse: Vector::zeros(),
            particle_steps: 0,
            seconds: Seconds::default(),
        }
    }

    /// One DSMC step, and after every N_s of them the rest of the DIG cycle.
    pub fn step(&mut self) {
        self.step += 1;
        self.particle_steps += self.particle_count();
        let started = Instant::now();
        self.sample_and_collide();
        let row = self
            .plan
            .records_history(self.problem, self.step)
            .then(|| history_row(self.problem, self.step, &self.cells));
        self.transport.move_all(self.step, &mut self.cells);
        inflow::admit(self.problem, self.step, &mut self.transport, &mut self.cells);
        self.average();
        self.wall_impulse += self.transport.tally.wall_force();
        if let Some(row) = row {
            self.record_history(row);
        }
        self.seconds.particles += started.elapsed().as_secs_f64();
        if self.plan.ends_window(self.problem, self.step) {
            self.end_window();
        }
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        self.plan
    }

    /// Cycles, resampling and decisions all fall on the end of a window.
    fn end_window(&mut self) {
        self.windows.close(self.step, &self.plan);
        if matches!(&self.problem.method, Method::Dig(dig) if self.plan.ends_cycle(dig, self.step)) {
            self.end_cycle();
        }
        if let Some(reweighting) = self.reweighting.as_ref().filter(|_| self.problem.resamples_after(self.step)) {
            reweighting.resample(self.step, &self.plan, &mut self.transport.scales, &mut self.cells);
        }
        self.plan = self.windows.monitor.review(self.problem);
    }

    /// The samples before and after the collisions count half each: the second alone understates stress and heat flux.
    fn sample_and_collide(&mut self) {
        let streams = Streams::new(self.problem.seed, Purpose::Collide, self.step);
        for (cell, particles) in self.cells.iter_mut().enumerate() {
            let scale = self.transport.scales[cell];
            let before = Sums::of(particles, scale.mass);
            self.collisions.collide_cell(cell, scale, particles, &mut streams.of_cell(cell));
            self.samples[cell] = before.blend(&Sums::of(particles, scale.mass), 0.5);
        }
    }

    fn average(&mut self) {
        if let Some(coupling) = &mut self.coupling {
            coupling.average.record(self.step, &self.samples, &self.transport.tally);
        }
        if let Some(reweighting) = &mut self.reweighting {
            reweighting.record(self.step, &self.samples);
        }
        self.windows.record(&self.samples, &self.transport.tally);
        if self.plan.samples(self.step) {
            self.steady.record(&self.samples, &self.transport.tally);
        }
    }

    /// Solves the synthetic equations with the closure sampled so far, and corrects the particles to the solution.
    fn end_cycle(&mut self) {
        let Some(coupling) = &mut self.coupling else { return };
        let scales = &self.transport.scales;
        let correction = timed(&mut self.seconds.synthetic, || coupling.solve(self.step, &self.plan, scales));
        if let Some(correction) = &correction {
            timed(&mut self.seconds.feedback, || correction.apply(self.step, scales, &mut self.cells));
        }
        let synthetic_flux = |face| correction.as_ref()?.boundary_flux(face);
        self.steady.end_cycle(synthetic_flux);
        self.windows.monitor.end_cycle(self.problem, synthetic_flux);
    }

    fn record_history(&mut self, row: HistoryRow) {
        let steps = self.history.last().map_or(1, |last| row.step - last.step);
        self.history.push(HistoryRow { wall_force: std::mem::take(&mut self.wall_impulse) / steps as f64, ..row });
    }

    fn particle_count(&self) -> u64 {
        self.cells.iter().map(|particles| particles.len() as u64).sum()
    }

    /// The particles as they are now, cell by cell.
    pub fn particles(&self) -> Vec<Particle> {
        self.cells.concat()
    }

    /// The averages over the sampling steps done so far.
    pub fn finish(self) -> Solution {
        Solution {
            cells: self.steady.moments(),
            boundary_fluxes: self.steady.boundary_fluxes(),
            particles: self.particle_count(),
            sampling: self.windows.finish(self.step, &self.plan),
            history: self.history,
            cycles: self.coupling.map_or_else(Vec::new, |coupling| coupling.cycles),
            particle_steps: self.particle_steps,
            collisions: self.collisions.count,
            lost_particles: self.transport.lost_particles,
            seconds: Seconds { total: self.started.elapsed().as_secs_f64(), ..self.seconds },
            parallel: None,
        }
    }
}

/// Does the work and adds its wall time to `seconds`.
fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *seconds += started.elapsed().as_secs_f64();
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{DRIFTING, assert_mean, couette, cube, problem};
    use rarefy_problem::{Condition, CycleOutcome, Dig, State};

    #[test]
    fn an_open_box_stays_at_its_free_stream() {
        let stream = State { t_rot: DRIFTING.t_tra, ..DRIFTING };
        let mut open = problem(cube([2, 2, 2]).build().unwrap(), |_| Condition::Freestream(stream));
        (open.initial, open.time.step) = (stream, 0.02);
        let runs: Vec<Solution> = (0..40).map(|seed| solve(&Problem { seed, ..open.clone() }, |_| ())).collect();
        assert_mean(runs.iter().map(|run| run.cells[0].state.density), stream.density);
        assert_mean(runs.iter().map(|run| run.cells[0].state.t_tra), stream.t_tra);
        let normal = open.mesh.faces[0].normal;
        let mass_flux = stream.density * stream.velocity.dot(&normal);
        let momentum_flux = mass_flux * stream.velocity.dot(&normal) + stream.density * stream.t_tra;
        assert_mean(runs.iter().map(|run| run.boundary_fluxes[0].mass), mass_flux);
        assert_mean(runs.iter().map(|run| run.boundary_fluxes[0].momentum.dot(&normal)), momentum_flux);
    }

    /// A run of 250 steps with DIG, and the step and outcome of each of its cycles.
    fn short_dig_run(knudsen: f64) -> (Solution, Vec<(u64, CycleOutcome)>) {
        let mut problem = Problem { method: Method::Dig(Dig::default()), ..couette(knudsen) };
        problem.time.sampling_steps = 250;
        let solution = solve(&problem, |_| ());
        let outcomes = solution.cycles.iter().map(|cycle| (cycle.step, cycle.outcome)).collect();
        (solution, outcomes)
    }

    #[test]
    fn cycles_end_at_the_start_at_each_interval_and_at_the_last_step() {
        let (solution, outcomes) = short_dig_run(0.01);
        assert_eq!(outcomes, [0, 100, 200, 250].map(|step| (step, CycleOutcome::Applied)));
        // Each of the 30 cells rounds its count by less than one.
        assert!(solution.particles.abs_diff(solution.history[0].particles) < 30);
    }

    #[test]
    fn dig_is_idle_without_collisions() {
        let (solution, outcomes) = short_dig_run(f64::INFINITY);
        assert_eq!(outcomes, [0, 100, 200, 250].map(|step| (step, CycleOutcome::Idle)));
        assert_eq!((solution.collisions, solution.particles), (0, solution.history[0].particles));
    }
}
