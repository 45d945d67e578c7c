//! The loop of a run: DSMC steps and DIG cycles, as in Algorithm 1 of Huang et al. (2026).

use super::{
    ensemble::{ClosedWindow, Ensemble},
    following::follow,
    history::RunHistory,
    jumps,
    monitoring::Monitoring,
    subdomain::Subdomain,
    timeline,
};
use crate::{
    dig::coupling::{Correction, Coupling},
    parallel::{Balancer, Crossings, LocalMesh, Pace, Ranks},
    particles::{layout::Layout, weighting::resample},
};
use rarefy_model::{Amplification, Cycle, CycleOutcome, Flux, Parallel, Particle, Plan};
use std::time::Instant;

/// A run in progress.
pub struct Simulation<L: Layout> {
    /// As many as the `amplification` needs. They have the same cells on each rank.
    pub ensembles: Vec<Ensemble<L>>,
    pub amplification: Amplification,
    pub coupling: Option<Coupling>,
    pub balancer: Balancer,
    pub monitoring: Monitoring,
    pub report: Parallel,
    /// When the history's total wall time was last brought up to date.
    pub clock: Instant,
}

impl<L: Layout> Simulation<L> {
    /// That of the first ensemble, whose model is amplified if the flow is slow.
    pub fn local_mesh(&self) -> &LocalMesh {
        self.ensembles[0].subdomain.local_mesh()
    }

    pub fn ranks(&self) -> &Ranks {
        self.local_mesh().ranks()
    }

    pub fn history(&self) -> &RunHistory {
        &self.ensembles[0].history
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        self.monitoring.plan
    }

    pub fn is_finished(&self) -> bool {
        self.plan().is_finished(self.history().step)
    }

    /// Takes one step, which does not depend on the length of the run. Returns whether any rank wants to `stop`.
    pub fn advance(&mut self, mut stop: bool) -> bool {
        let (started, step, plan) = (Instant::now(), self.history().step + 1, self.plan().endless());
        let model = &self.local_mesh().model;
        let (has_row, ends_window) = (plan.records_history(model, step), plan.ends_window(model, step));
        let resamples = plan.resamples_after(model, step);
        let adapts = plan.adapts_after(model, step).then(|| model.stage(plan.transient_steps, step));
        for ensemble in &mut self.ensembles {
            stop = ensemble.step(has_row, stop, &mut self.report);
        }
        self.report.steps += 1;
        if has_row {
            self.combine_last_rows();
        }
        // Feedback and resampling leave no trace of which particles crossed a face, so those are counted first.
        let repartition = self.check_balance();
        let mut windows = if ends_window { self.close_window() } else { Vec::new() };
        self.jump(&windows);
        // The solve needs the memory.
        windows.iter_mut().for_each(|window| window.cells = Vec::new());
        self.ensembles[0].history.seconds.particles += since(started);
        let ends_cycle = self.coupling.as_ref().is_some_and(|coupling| plan.ends_cycle(coupling.dig(), step));
        let synthetic = if ends_cycle { self.cycle() } else { Vec::new() };
        if let Some(window) = windows.first() {
            let steps = [window.steps, step, step.saturating_sub(plan.transient_steps)];
            let (models, tallied) = ((self.monitoring.whole(), &self.amplification), |number: usize, face: usize| {
                windows[number].fluxes[face]
            });
            follow(&mut self.ensembles, models, steps, tallied, &synthetic);
            if self.local_mesh().model.unsteady.is_some() {
                timeline::end_window(&mut self.monitoring, &mut self.ensembles, &windows);
            }
        }
        for ensemble in self.ensembles.iter_mut().filter(|_| resamples) {
            let Subdomain { dsmc, store, averages } = &mut ensemble.subdomain;
            resample(dsmc, store, &averages.recent, self.monitoring.whole(), step, adapts);
        }
        if ends_window {
            self.begin_window();
            self.monitoring.review(self.ensembles[0].subdomain.local_mesh().ranks());
        }
        if let Some((loads, crossings)) = repartition {
            self.repartition(loads, crossings);
        }
        stop
    }

    /// In a finished run, adds the row of the history and the DIG cycle with which the last step always ends.
    pub fn conclude(&mut self) {
        if !self.is_finished() {
            return;
        }
        let step = self.history().step;
        if self.history().rows.last().is_some_and(|row| row.step < step) {
            for Ensemble { subdomain, history, .. } in &mut self.ensembles {
                history.add_row(&subdomain.dsmc, subdomain.dsmc.wall_impulse());
            }
            self.combine_last_rows();
        }
        if self.coupling.is_some() && self.history().cycles.last().is_none_or(|cycle| cycle.step < step) {
            self.close_window();
            self.cycle();
        }
    }

    /// Makes the row that each ensemble has just added into one of the true flow.
    pub fn combine_last_rows(&mut self) {
        let rows: Vec<_> = self.ensembles.iter_mut().filter_map(|ensemble| ensemble.history.rows.pop()).collect();
        self.ensembles[0].history.rows.push(self.amplification.true_row(|ensemble| rows[ensemble]));
        self.ensembles.iter_mut().zip(rows).skip(1).for_each(|(ensemble, row)| ensemble.history.rows = vec![row]);
    }

    /// Adds the steps since the last window to the time averages. Returns each ensemble's window, unless it is empty.
    pub fn close_window(&mut self) -> Vec<ClosedWindow> {
        let (plan, step, amplification) = (self.plan(), self.history().step, self.amplification);
        if self.history().window_start == step {
            return Vec::new();
        }
        let mut windows: Vec<ClosedWindow> =
            self.ensembles.iter_mut().map(|ensemble| ensemble.close_window(&plan)).collect();
        let first = &self.ensembles[0].subdomain;
        let (local_mesh, gas) = (first.local_mesh(), &first.local_mesh().model.gas);
        for (ensemble, window) in windows.iter_mut().enumerate() {
            first.averages.blend_solution(gas, &amplification, ensemble, &mut window.cells);
        }
        self.monitoring.add_window(
            local_mesh,
            [windows[0].steps, step],
            |cell| amplification.true_moments(|ensemble| windows[ensemble].cells[cell].moments(gas)).state,
            |face| {
                amplification
                    .true_flux(&local_mesh.mesh().faces[face].normal, |ensemble| windows[ensemble].fluxes[face])
            },
        );
        if plan.samples(step) {
            self.ensembles.iter_mut().zip(&windows).for_each(|(ensemble, window)| ensemble.add_to_results(window));
        }
        windows
    }

    /// Scales the gas of each chamber along the slow modes, if the run jumps.
    fn jump(&mut self, windows: &[ClosedWindow]) {
        for (number, (ensemble, window)) in self.ensembles.iter_mut().zip(windows).enumerate() {
            jumps::jump(&mut self.monitoring, number, ensemble, window);
        }
    }

    fn begin_window(&mut self) {
        for (number, ensemble) in self.ensembles.iter().enumerate() {
            jumps::begin_window(&mut self.monitoring, number, &ensemble.subdomain);
        }
    }

    /// Solves the synthetic equations and corrects the particles. Returns the flux of each boundary face that has one.
    fn cycle(&mut self) -> Vec<Option<Flux>> {
        let (started, step, amplification) = (Instant::now(), self.history().step, self.amplification);
        let Some((cycle, correction)) = self.solve() else { return Vec::new() };
        self.ensembles[0].history.cycles.push(cycle);
        let synthetic = correction.as_ref().map_or(&[][..], |correction| &correction.boundary_fluxes);
        let local_mesh = self.ensembles[0].subdomain.local_mesh();
        self.monitoring.end_cycle(local_mesh, cycle.outcome, synthetic);
        let mesh = local_mesh.model.mesh.clone();
        for (number, ensemble) in self.ensembles.iter_mut().enumerate() {
            let flux =
                |face: usize| Some(amplification.flux(number, &mesh.faces[face].normal, (*synthetic.get(face)?)?));
            ensemble.close_cycle(flux, correction.as_ref().map_or(&[], |correction| &correction.boundary_contents));
        }
        self.ensembles[0].history.seconds.synthetic += since(started);
        if let Some(correction) = &correction {
            let (started, Subdomain { dsmc, store, averages }) = (Instant::now(), &mut self.ensembles[0].subdomain);
            correction.keep_mass(dsmc, store, &mut averages.moving);
            for (number, Ensemble { subdomain, .. }) in self.ensembles.iter_mut().enumerate() {
                correction.feed_back(
                    (number, step),
                    &subdomain.dsmc,
                    &mut subdomain.store,
                    &subdomain.averages.mixture.cells,
                );
            }
            self.ensembles[0].history.seconds.feedback += since(started);
        }
        correction.map_or_else(Vec::new, |correction| correction.boundary_fluxes)
    }

    /// `None` without DIG.
    fn solve(&mut self) -> Option<(Cycle, Option<Correction>)> {
        let (coupling, (first, others)) = (self.coupling.as_mut()?, self.ensembles.split_first_mut()?);
        let (step, Subdomain { dsmc, store, averages }) = (first.history.step, &mut first.subdomain);
        if !coupling.dig().is_awake() {
            return Some((Cycle::new(step, CycleOutcome::Idle, 0, 0.0, 1.0), None));
        }
        let twin = others.first_mut().map(|second| &mut second.subdomain.averages);
        let (twin, twin_faces) = twin.map_or_else(Default::default, |twin| (&mut twin.moving[..], &twin.faces[..]));
        Some(dsmc.without_planes(|dsmc| {
            let (local_mesh, faces) = (&dsmc.local_mesh, [&averages.faces[..], twin_faces]);
            let flux = |face: usize| {
                self.amplification
                    .true_flux(&local_mesh.mesh().faces[face].normal, |ensemble| faces[ensemble][face].moving)
            };
            let earlier = &first.history.cycles;
            let averages = ([&mut averages.moving[..], twin], &mut averages.mixture);
            let solve = || coupling.cycle(local_mesh, averages, flux, dsmc.scales(), step, earlier);
            store.lend_memory(|| local_mesh.ranks().metered(&mut self.report.synthetic, solve))
        }))
    }

    /// The cells' loads and the faces' crossings in the first ensemble, if a new partition is due.
    fn check_balance(&mut self) -> Option<(Vec<f64>, Crossings)> {
        let Ensemble { subdomain, history, .. } = &mut self.ensembles[0];
        let loads = self.balancer.is_due(subdomain.local_mesh().ranks(), history.step).then(|| subdomain.loads())?;
        let loads = self.balancer.check(subdomain.local_mesh().ranks(), history.step, loads, &mut self.report)?;
        Some((loads, subdomain.crossings()))
    }

    fn repartition(&mut self, loads: Vec<f64>, crossings: Crossings) {
        let (started, whole, ranks) = (Instant::now(), self.monitoring.whole(), self.ranks().clone());
        let (local_mesh, mesh) = (self.ensembles[0].subdomain.local_mesh(), whole.map(|model| &*model.mesh));
        let owners = self.balancer.repartition(local_mesh, mesh, loads, crossings, &mut self.report);
        for (number, ensemble) in self.ensembles.iter_mut().enumerate() {
            let packed = ensemble.subdomain.hand_over(&owners);
            let local_mesh = LocalMesh::of_ensemble(&ranks, whole, &self.balancer.owners, &self.amplification, number);
            ensemble.set_subdomain(Subdomain::unpack(local_mesh, packed));
        }
        self.balancer.pace = Pace::after(started);
    }

    /// Brings the history's total wall time up to date.
    pub fn update_clock(&mut self) {
        self.ensembles[0].history.seconds.total += since(std::mem::replace(&mut self.clock, Instant::now()));
    }

    /// The particles of the first ensemble.
    pub fn particles(&self) -> Vec<Particle> {
        let mut particles = Vec::new();
        self.ensembles[0].subdomain.store.inspect(|buckets, _| {
            let records = buckets.cells.iter().flat_map(|bucket| buckets.records(bucket));
            particles.extend(records.map(|record| record.particle(self.local_mesh().mesh())));
        });
        particles
    }
}

pub fn since(instant: Instant) -> f64 {
    instant.elapsed().as_secs_f64()
}
