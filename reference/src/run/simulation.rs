//! The loop of a run: DSMC steps and DIG cycles, as in Algorithm 1 of Huang et al. (2026).

use super::{ensemble::Ensemble, test_particles, timeline};
use crate::{
    dig::coupling::{Correction, Coupling},
    particles::{gas::Coefficients, population, sampling::history_row, weighting::scale_gas},
};
use rarefy_model::{
    Amplification, CycleOutcome, Flux, HistoryRow, Model, Particle, Plan, Regions, Seconds, Solution, Space, State,
    Weighting,
};
use rarefy_statistics::{Monitor, Timeline, first_scale};
use std::time::Instant;

/// Runs a model to its end, calling `on_step` with the number of each step done, from 1.
pub fn solve(model: &Model, mut on_step: impl FnMut(u64)) -> Solution {
    if model.space == Space::Open {
        return test_particles::solve(model, |_, step| on_step(step));
    }
    let mut simulation = Simulation::new(model);
    while !simulation.plan.is_finished(simulation.step) {
        simulation.step();
        on_step(simulation.step);
    }
    simulation.finish()
}

/// A run in progress.
pub struct Simulation {
    model: Model,
    regions: Regions,
    /// The steps done.
    step: u64,
    amplification: Amplification,
    /// As many as the `amplification` needs.
    ensembles: Vec<Ensemble>,
    /// Absent in plain DSMC.
    coupling: Option<Coupling>,
    /// With DIG, the particles' share in each cell, as a mean over the sampling steps.
    particle_shares: Vec<f64>,
    monitor: Monitor,
    /// Absent in a steady run.
    timeline: Option<Timeline>,
    plan: Plan,
    history: Vec<HistoryRow>,
    particle_steps: u64,
    started: Instant,
    seconds: Seconds,
}

impl Simulation {
    /// Starts from the initial state or, with DIG, from the Navier–Stokes–Fourier solution.
    pub fn new(model: &Model) -> Self {
        let mut simulation = Self::empty(model, Amplification::of(model));
        let Self { amplification, ensembles, coupling, monitor, plan, seconds, .. } = &mut simulation;
        let contents = &mut ensembles[0].contents.averages;
        let start = coupling.as_mut().and_then(|coupling| timed(&mut seconds.synthetic, || coupling.start(contents)));
        if model.time.may_end_at_start && coupling.as_ref().is_some_and(Coupling::is_final) {
            monitor.end_at_start();
            *plan = monitor.plan(model);
        }
        for (number, Ensemble { model, cells, transport, .. }) in ensembles.iter_mut().enumerate() {
            let state = |cell: usize| {
                start
                    .as_ref()
                    .filter(|_| model.carried_flow.is_none())
                    .map_or(model.initial_state(cell), |start| amplification.state(number, start.state(cell)))
            };
            let states: Vec<State> = (0..cells.len()).map(state).collect();
            transport.scales = match model.weighting {
                Weighting::Uniform => vec![first_scale(model); cells.len()],
                _ => model.levelled_scales(model.stage(model.time.transient_steps, 0), &states),
            };
            *cells = population::domain(model, &states, &transport.scales);
            if let Some(start) = start.as_ref().filter(|_| model.mixture().is_some()) {
                start.apply(number, model, &model.regions(), 0, &transport.scales, cells);
            }
        }
        if start.is_some() {
            let no_tallies = vec![vec![Flux::default(); model.mesh.boundary_face_count()]; ensembles.len()];
            simulation.follow([1, 1, 0], &no_tallies, start.as_ref());
        }
        simulation.with_first_row()
    }

    /// Starts from these particles, each of which lies in its `cell`. They are not amplified.
    pub fn with_particles(model: &Model, particles: &[Particle]) -> Self {
        let mut simulation = Self::empty(model, Amplification::NONE);
        let Ensemble { cells, transport, .. } = &mut simulation.ensembles[0];
        transport.scales = model.scales(&vec![model.initial; cells.len()]);
        particles.iter().for_each(|particle| cells[particle.cell].push(*particle));
        simulation.with_first_row()
    }

    fn empty(model: &Model, amplification: Amplification) -> Self {
        let (started, monitor) = (Instant::now(), Monitor::new(model));
        let stepped = model.thickened();
        let ensemble = |number: usize| Ensemble::new(number, amplification.model(number, &stepped));
        Self {
            started,
            model: model.clone(),
            regions: model.regions(),
            step: 0,
            amplification,
            ensembles: (0..amplification.ensembles()).map(ensemble).collect(),
            coupling: model.dig().map(|dig| Coupling::new(&stepped, dig, amplification)),
            particle_shares: model.dig().map_or_else(Vec::new, |_| vec![1.0; model.mesh.cells.len()]),
            plan: monitor.plan(model),
            monitor,
            timeline: None,
            history: Vec::new(),
            particle_steps: 0,
            seconds: Seconds::default(),
        }
    }

    fn with_first_row(mut self) -> Self {
        let row = self.amplification.true_row(|number| history_row(&self.model, 0, &self.ensembles[number].cells));
        self.history.push(row);
        self.timeline = self.model.unsteady.map(|_| Timeline::new(&self.model, timeline::snapshots(&self.ensembles)));
        self
    }

    /// One DSMC step, and after every N_s of them the rest of the DIG cycle.
    pub fn step(&mut self) {
        self.step += 1;
        self.particle_steps += self.particle_count();
        let started = Instant::now();
        let step = |ensemble: &mut Ensemble| ensemble.step(self.step, &self.plan, self.coupling.as_mut());
        let rows: Vec<HistoryRow> = self.ensembles.iter_mut().filter_map(step).collect();
        if !rows.is_empty() {
            self.history.push(self.amplification.true_row(|number| rows[number]));
        }
        if let Some(coupling) = self.coupling.as_ref().filter(|_| self.plan.samples(self.step)) {
            let steps = (self.step - self.plan.transient_steps) as f64;
            self.particle_shares
                .iter_mut()
                .zip(&coupling.shares)
                .for_each(|(mean, share)| *mean += (share - *mean) / steps);
        }
        self.seconds.particles += started.elapsed().as_secs_f64();
        if self.plan.ends_window(&self.model, self.step) {
            self.end_window();
        }
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        self.plan
    }

    /// Cycles, resampling and decisions all fall on the end of a window.
    fn end_window(&mut self) {
        let steps = self.step - self.monitor.record.step;
        let fluxes = self.close_window();
        if self.monitor.record.jumps {
            self.jump(steps, &fluxes);
        }
        let ends_cycle = self.model.dig().is_some_and(|dig| self.plan.ends_cycle(dig, self.step));
        let correction = ends_cycle.then(|| self.end_cycle()).flatten();
        self.follow(
            [steps, self.step, self.step.saturating_sub(self.plan.transient_steps)],
            &fluxes,
            correction.as_ref(),
        );
        if let Some(timeline) = &mut self.timeline {
            timeline::end_window(timeline, &self.model, [steps, self.step], &mut self.ensembles, &fluxes);
        }
        for Ensemble { reweighting, transport, cells, .. } in &mut self.ensembles {
            if let Some(reweighting) =
                reweighting.as_ref().filter(|_| self.plan.resamples_after(&self.model, self.step))
            {
                reweighting.resample(&self.regions, self.step, &self.plan, &mut transport.scales, cells);
            }
        }
        for (number, ensemble) in self.ensembles.iter().enumerate().filter(|_| self.model.jumping_chambers().is_some())
        {
            self.monitor.begin_window(&self.model, number, &ensemble.gas(0, &[]));
        }
        self.plan = self.monitor.review(&self.model);
    }

    /// Lets each ensemble's boundaries follow its `fluxes`, and any that the `correction` has.
    fn follow(&mut self, steps: [u64; 3], fluxes: &[Vec<Flux>], correction: Option<&Correction>) {
        let Self { model, amplification, coupling, .. } = self;
        for (number, (ensemble, fluxes)) in self.ensembles.iter_mut().zip(fluxes).enumerate() {
            ensemble.follow(steps, amplification.gain().unwrap_or(1.0), fluxes, |face| {
                let (flux, geometry) = (correction?.boundary_flux(model, face)?, &model.mesh.faces[face]);
                Some((
                    amplification.flux(number, &geometry.normal, flux),
                    coupling.as_ref()?.shares[geometry.owner as usize],
                ))
            });
        }
    }

    /// Scales the gas of each chamber along the slow modes, after a window of `steps` with each ensemble's `fluxes`.
    fn jump(&mut self, steps: u64, fluxes: &[Vec<Flux>]) {
        for (number, (ensemble, fluxes)) in self.ensembles.iter_mut().zip(fluxes).enumerate() {
            let factors = self.monitor.jump(&self.model, number, steps, &ensemble.gas(steps, fluxes));
            scale_gas(&ensemble.model, self.step, &factors, &mut ensemble.cells);
            if let Some(coupling) = &mut self.coupling {
                coupling.averages[number].scale(&factors);
            }
        }
    }

    /// Passes the window to the monitor, unless it is empty. Returns each ensemble's boundary fluxes.
    fn close_window(&mut self) -> Vec<Vec<Flux>> {
        let close = |ensemble: &mut Ensemble| {
            let window = ensemble.windows.close(self.step, &self.plan)?;
            let weights = self.coupling.as_mut().map(|coupling| coupling.averages[0].close_window());
            let coupling = self.coupling.as_ref();
            let solution = |cell: usize| Some((coupling?.state(0, cell)?, coupling?.shares[cell]));
            ensemble.contents.close((self.step, &self.plan), &window.0, weights, solution);
            Some(window)
        };
        let windows: Vec<_> = self.ensembles.iter_mut().filter_map(close).collect();
        if !windows.is_empty() {
            let state = |&cell: &usize| self.amplification.true_moments(|number| windows[number].0[cell]).state;
            let watched: Vec<State> = self.monitor.watched_cells().iter().map(state).collect();
            let fluxes = self.true_fluxes(|number, face| windows[number].1[face]);
            let pressure =
                (0..self.model.mesh.cells.len()).map(|cell| self.model.pressure_integral(cell, &state(&cell))).sum();
            let steps = self.step - self.monitor.record.step;
            self.monitor.add_window(&self.model, self.step, &watched, &fluxes);
            self.monitor.add_pressure(&self.model, steps, pressure);
            for (number, (_, fluxes)) in windows.iter().enumerate() {
                self.timeline
                    .iter_mut()
                    .for_each(|timeline| timeline.add_fluxes(&self.model, number, [steps, self.step], fluxes));
            }
        }
        windows.into_iter().map(|(_, fluxes)| fluxes).collect()
    }

    /// The true flux through each boundary face, from that of each ensemble and face.
    fn true_fluxes(&self, flux: impl Fn(usize, usize) -> Flux) -> Vec<Flux> {
        let mesh = &self.model.mesh;
        let of_face = |face: usize| self.amplification.true_flux(&mesh.faces[face].normal, |number| flux(number, face));
        (0..mesh.boundary_face_count()).map(of_face).collect()
    }

    /// Solves the synthetic equations with the closure sampled so far, and corrects the particles to the solution.
    fn end_cycle(&mut self) -> Option<Correction> {
        let Self { model, regions, step, amplification, ensembles, coupling: Some(coupling), plan, seconds, .. } = self
        else {
            return None;
        };
        let Ensemble { transport, contents, .. } = &mut ensembles[0];
        let solve = || coupling.solve(*step, plan, &transport.scales, &mut contents.averages);
        let correction = timed(&mut seconds.synthetic, solve);
        let synthetic = correction.as_ref().map_or_else(Vec::new, |correction| correction.boundary_contents(model));
        contents.end_cycle(step.saturating_sub(plan.transient_steps), &synthetic);
        if let Some(correction) = &correction {
            let Ensemble { transport, cells, .. } = &ensembles[0];
            coupling.keep_mass(&correction.targets(0, model, regions, &transport.scales, cells));
        }
        let synthetic_flux = |face| correction.as_ref()?.boundary_flux(model, face);
        for (number, Ensemble { model, cells, transport, steady, .. }) in ensembles.iter_mut().enumerate() {
            if let Some(correction) = &correction {
                timed(&mut seconds.feedback, || {
                    correction.apply(number, model, regions, *step, &transport.scales, cells)
                });
            }
            steady.end_cycle(|face| {
                Some(amplification.flux(number, &model.mesh.faces[face].normal, synthetic_flux(face)?))
            });
        }
        self.monitor.end_cycle(model, synthetic_flux);
        if coupling.cycles.last().is_some_and(|cycle| cycle.outcome == CycleOutcome::Failed) {
            self.monitor.fail_cycle(model);
        }
        correction
    }

    fn particle_count(&self) -> u64 {
        self.ensembles.iter().map(Ensemble::particle_count).sum()
    }

    /// The first ensemble's particles as they are now, cell by cell.
    pub fn particles(&self) -> Vec<Particle> {
        self.ensembles[0].cells.concat()
    }

    /// The averages over the sampling steps done so far.
    pub fn finish(mut self) -> Solution {
        self.close_window();
        let (mut solution, amplification, cells) =
            (Solution::default(), self.amplification, 0..self.model.mesh.cells.len());
        let averages =
            self.ensembles.iter().map(|Ensemble { steady, .. }| (steady.moments(), steady.boundary_fluxes()));
        let (moments, fluxes): (Vec<_>, Vec<_>) = averages.unzip();
        solution.cells = cells.clone().map(|cell| amplification.true_moments(|number| moments[number][cell])).collect();
        solution.boundary_fluxes = self.true_fluxes(|number, face| fluxes[number][face]);
        (solution.particles, solution.particle_steps) = (self.particle_count(), self.particle_steps);
        for Ensemble { collisions, mixture_collisions, transport, .. } in &self.ensembles {
            solution.collisions += mixture_collisions.as_ref().map_or(collisions.count, |own| own.count);
            solution.lost_particles += transport.lost_particles;
        }
        let variance =
            |cell: usize| amplification.true_variance(|number| self.ensembles[number].windows.variances[cell]);
        solution.sampling = self.monitor.sampling(&self.model, cells.map(variance).collect());
        (solution.particle_shares, solution.amplification) = (self.particle_shares, amplification.gain());
        let gas = Coefficients::new(&self.model.gas);
        self.model.add_navier_stokes_fluxes(&mut solution, [gas.conductivity_tra, gas.conductivity_rot]);
        if let Some(timeline) = &self.timeline {
            timeline.finish(&self.model, self.step, timeline::snapshots(&self.ensembles), &mut solution);
        }
        let of_mixture = |each: &Ensemble| {
            Some((each.contents.averages.clone(), each.mixture_collisions.as_ref()?.reactions.clone()))
        };
        solution.add_mixture(&self.model, &Vec::from_iter(self.ensembles.iter().filter_map(of_mixture)));
        rarefy_species::add_continuum_fluxes(&self.model, &mut solution);
        solution.radiative_temperatures = self.ensembles[0].face_states.radiative_temperatures(&self.model, &solution);
        solution.history = self.history;
        solution.cycles = self.coupling.map_or_else(Vec::new, |coupling| coupling.cycles);
        solution.seconds = self.seconds;
        solution.seconds.total = self.started.elapsed().as_secs_f64();
        solution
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
    use crate::testing::{STREAM, assert_mean, couette, cube, model};
    use rarefy_model::{BoundaryCondition, Dig, Method};

    #[test]
    fn an_open_box_stays_at_its_free_stream() {
        let stream = STREAM;
        let mut open = model(cube([2, 2, 2]).build().unwrap(), |_| BoundaryCondition::freestream(stream));
        (open.initial, open.time.step) = (stream, 0.02);
        let runs: Vec<Solution> = (0..40)
            .map(|seed| {
                open.seed = seed;
                solve(&open, |_| ())
            })
            .collect();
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
        let mut model = couette(knudsen);
        model.method = Method::Dig(Dig::default());
        model.time.sampling_steps = 250;
        let solution = solve(&model, |_| ());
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
