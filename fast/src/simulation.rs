//! The run: Algorithm 1 of the paper.

use crate::{
    average::{Average, SteadyFluxes},
    coupling::Coupling,
    dsmc::Dsmc,
    maxwellian::{fill, round_at_random},
    reweight::Reweighting,
    store::{Record, Store, narrow},
};
use fearless_simd::Level;
use rarefy_problem::{
    HistoryRow, Method, Monitor, Particle, Plan, Problem, Scale, Scatter, Seconds, Solution, State,
    random::{Purpose, Streams},
};
use std::time::Instant;

/// Runs a problem on the current rayon pool. `on_step` is told of each finished step.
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
    store: Store,
    dsmc: Dsmc<'a>,
    coupling: Option<Coupling<'a>>,
    reweighting: Option<Reweighting<'a>>,
    steady: Average,
    steady_fluxes: SteadyFluxes,
    scatters: Vec<Scatter>,
    monitor: Monitor,
    plan: Plan,
    step: u64,
    window_start: u64,
    history: Vec<HistoryRow>,
    particle_steps: u64,
    collisions: u64,
    started: Instant,
    seconds: Seconds,
}

impl<'a> Simulation<'a> {
    /// Starts from the initial state or, with DIG, from the Navier–Stokes–Fourier solution.
    pub fn new(problem: &'a Problem) -> Self {
        let started = Instant::now();
        let mut coupling = coupling(problem);
        let mut start = coupling.as_mut().and_then(Coupling::start);
        let seconds = Seconds { synthetic: coupling.as_ref().map_or(0.0, |_| since(started)), ..Seconds::default() };
        if let Some(start) = &mut start {
            start.keep_mass(problem, |cell| problem.initial.density * problem.mesh.cells[cell].volume);
        }
        let state_of = |cell| *start.as_ref().and_then(|start| start.state(cell)).unwrap_or(&problem.initial);
        let states: Vec<State> = (0..problem.mesh.cells.len()).map(state_of).collect();
        let scales = problem.scales(&states);
        let store = populate(problem, &states, &scales);
        Self { started, seconds, ..Self::from_store(problem, store, scales, coupling) }
    }

    /// Starts from the given particles.
    pub fn with_particles(problem: &'a Problem, particles: &[Particle]) -> Self {
        let mut by_cell = vec![Vec::new(); problem.mesh.cells.len()];
        particles.iter().for_each(|particle| by_cell[particle.cell].push(Record::of(&problem.mesh, particle)));
        let mut store = Store::new(&by_cell.iter().map(|records| records.len() as f64).collect::<Vec<_>>());
        store.edit(|cell, records| records.extend(&by_cell[cell]));
        Self::from_store(problem, store, problem.scales(&vec![problem.initial; by_cell.len()]), coupling(problem))
    }

    fn from_store(problem: &'a Problem, store: Store, scales: Vec<Scale>, coupling: Option<Coupling<'a>>) -> Self {
        let mut dsmc = Dsmc::new(problem, scales, Level::new());
        let monitor = Monitor::new(problem);
        Self {
            problem,
            history: vec![dsmc.history_row(0, &dsmc.census(&store))],
            store,
            dsmc,
            coupling,
            reweighting: Reweighting::new(problem),
            steady: Average::new(problem),
            steady_fluxes: SteadyFluxes::new(problem),
            scatters: vec![Scatter::default(); problem.mesh.cells.len()],
            plan: monitor.plan(problem),
            monitor,
            step: 0,
            window_start: 0,
            particle_steps: 0,
            collisions: 0,
            started: Instant::now(),
            seconds: Seconds::default(),
        }
    }

    /// One particle step, and the DIG cycle if it is due.
    pub fn step(&mut self) {
        let started = Instant::now();
        self.step += 1;
        let census = self.dsmc.step(&mut self.store, self.step);
        self.particle_steps += census.particles;
        self.collisions += census.collisions;
        if self.plan.records_history(self.problem, self.step) {
            self.history.push(self.dsmc.history_row(self.step, &census));
        }
        let cycle_due = matches!(&self.problem.method, Method::Dig(dig) if self.plan.ends_cycle(dig, self.step));
        let window_due = self.plan.ends_window(self.problem, self.step);
        if window_due {
            self.close_window();
        }
        self.seconds.particles += since(started);
        if cycle_due {
            self.cycle();
        }
        if self.problem.resamples_after(self.step)
            && let Some(reweighting) = &mut self.reweighting
        {
            reweighting.resample(self.step, &self.plan, &mut self.dsmc, &mut self.store);
        }
        if window_due {
            self.plan = self.monitor.review(self.problem);
        }
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        self.plan
    }

    /// Takes the steps since the last window into the averages.
    fn close_window(&mut self) {
        let steps = self.step - std::mem::replace(&mut self.window_start, self.step);
        if steps == 0 {
            return;
        }
        let sampling = self.plan.samples(self.step);
        let (watched, mut states) = (self.monitor.watched_cells(), Vec::new());
        for (cell, window) in self.store.windows().enumerate() {
            let sums = window.close(steps, self.dsmc.scales()[cell].mass);
            let state = || sums.moments(self.problem, cell, 1.0).state;
            if watched.get(states.len()) == Some(&cell) {
                states.push(state());
            }
            if let Some(reweighting) = &mut self.reweighting {
                reweighting.add_window(cell, &sums, steps as f64);
            }
            if sampling {
                self.steady.add_window(cell, &sums, steps as f64, f64::INFINITY);
                self.scatters[cell].add_window(&state(), steps, self.step - self.plan.transient_steps);
            }
            if let Some(coupling) = &mut self.coupling {
                coupling.add_window(cell, &sums, steps as f64, self.step, sampling);
            }
        }
        let fluxes = self.dsmc.take_boundary_fluxes(steps);
        self.monitor.add_window(self.problem, self.step, &states, &fluxes);
        if sampling {
            self.steady_fluxes.add_window(&fluxes, steps as f64);
        }
        if let Some(coupling) = &mut self.coupling {
            coupling.add_boundary_fluxes(&fluxes);
        }
    }

    /// Solves the synthetic equations and corrects the particles.
    fn cycle(&mut self) {
        let started = Instant::now();
        let correction = self.coupling.as_mut().and_then(|coupling| coupling.cycle(self.step, self.dsmc.scales()));
        let synthetic_flux = |face| correction.as_ref()?.boundary_flux(self.problem, face);
        self.steady_fluxes.close_cycle(synthetic_flux);
        self.monitor.end_cycle(self.problem, synthetic_flux);
        self.seconds.synthetic += since(started);
        if let Some(correction) = correction {
            let started = Instant::now();
            correction.feed_back(self.problem, self.dsmc.scales(), &mut self.store, self.step);
            self.seconds.feedback += since(started);
        }
    }

    pub fn particles(&self) -> Vec<Particle> {
        let mut particles = Vec::new();
        self.store.inspect(|buckets| {
            let records = buckets.cells.iter().flat_map(|bucket| buckets.records(bucket));
            particles.extend(records.map(|record| record.particle(&self.problem.mesh)));
        });
        particles
    }

    /// The averages over the sampling steps so far.
    pub fn finish(mut self) -> Solution {
        self.close_window();
        self.steady_fluxes.close_cycle(|_| None);
        let particles = self.store.counts().into_iter().map(u64::from).sum();
        drop(self.store);
        Solution {
            cycles: self.coupling.map_or_else(Vec::new, |coupling| coupling.cycles),
            cells: self.steady.moments(self.problem),
            boundary_fluxes: self.steady_fluxes.mean,
            sampling: self.monitor.sampling(self.problem, self.scatters),
            history: self.history,
            particles,
            particle_steps: self.particle_steps,
            collisions: self.collisions,
            lost_particles: self.dsmc.lost_particles(),
            seconds: Seconds { total: since(self.started), ..self.seconds },
            parallel: None,
        }
    }
}

fn coupling(problem: &Problem) -> Option<Coupling<'_>> {
    match &problem.method {
        Method::Dig(dig) => Some(Coupling::new(problem, dig)),
        Method::Dsmc => None,
    }
}

/// Fills each cell from the Maxwellian of its state.
fn populate(problem: &Problem, states: &[State], scales: &[Scale]) -> Store {
    let expected = |cell: usize| states[cell].density * problem.mesh.cells[cell].volume / scales[cell].mass;
    let mut store = Store::new(&(0..states.len()).map(expected).collect::<Vec<_>>());
    let streams = Streams::new(problem.seed, Purpose::Populate, 0);
    store.edit(|cell, records| {
        let stream = &mut streams.of_cell(cell);
        let count = round_at_random(expected(cell), stream);
        fill(problem, cell, &states[cell], count, stream, records);
    });
    store.windows().zip(states).for_each(|(window, state)| window.shift = narrow(&state.velocity));
    store
}

fn since(instant: Instant) -> f64 {
    instant.elapsed().as_secs_f64()
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;
    use rarefy_problem::Case;

    fn run_at(level: Level, overrides: &[&str]) -> Solution {
        let text = "
            gas.alpha = 1.4
            reference.knudsen = 0.05
            mesh = { generator = 'box', cells = [5, 5, 5] }
            boundary.'*'.type = 'wall'
            time = { transient_steps = 0, sampling_steps = 20 }
            method.name = 'dsmc'
        ";
        let overrides: Vec<String> = overrides.iter().map(|&setting| setting.into()).collect();
        let problem = Case::from_text(text, ".".as_ref(), &overrides).unwrap().problem;
        let mut simulation = Simulation::new(&problem);
        simulation.dsmc = Dsmc::new(&problem, simulation.dsmc.scales().to_vec(), level);
        (0..problem.time.total_steps()).for_each(|_| simulation.step());
        Solution { seconds: Seconds::default(), ..simulation.finish() }
    }

    #[test]
    fn avx2_gives_the_bits_of_the_widest_instructions() {
        let narrower = Level::new().as_avx2().map_or(Level::new(), Level::Avx2);
        assert!(run_at(narrower, &[]) == run_at(Level::new(), &[]));
    }

    /// Without fused multiply-add the paths part in time, so this is one step.
    #[test]
    fn the_baseline_instructions_agree_to_round_off() {
        let [plain, widest] = [Level::baseline(), Level::new()].map(|level| run_at(level, &["time.sampling_steps=1"]));
        assert!(plain.collisions > 1000 && plain.collisions.abs_diff(widest.collisions) <= 1);
        let agree = |(a, b): (&rarefy_problem::Moments, &rarefy_problem::Moments)| (a.stress - b.stress).amax() < 1e-5;
        assert!(plain.cells.iter().zip(&widest.cells).filter(|&pair| !agree(pair)).count() <= 1);
    }
}
