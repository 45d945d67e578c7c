//! The run: Algorithm 1 of the paper.

mod finish;
mod start;
#[cfg(test)]
mod tests;
mod watch;

use crate::{
    coupling::Coupling,
    journal::Journal,
    parallel::{Balancer, Crossings, Depth, Patch, Ranks},
    reweight,
    share::Share,
};
use rarefy_problem::{Flux, Monitor, Parallel, Particle, Plan, Problem, Solution};
use std::time::Instant;
use watch::Watch;

/// Runs a problem on the current rayon pool. `on_step` is told of each finished step.
pub fn solve(problem: &Problem, mut on_step: impl FnMut(u64)) -> Solution {
    let mut simulation = Simulation::new(problem);
    while !simulation.is_finished() {
        simulation.step();
        on_step(simulation.journal.step);
    }
    simulation.finish()
}

/// A run in progress.
pub struct Simulation<'a> {
    pub(crate) share: Share<'a>,
    coupling: Option<Coupling<'a>>,
    balancer: Balancer,
    pub(crate) journal: Journal,
    watch: Watch<'a>,
    report: Parallel,
    /// When the journal's total time was last brought up to date.
    clock: Instant,
}

impl<'a> Simulation<'a> {
    /// One particle step, and the DIG cycle if it is due.
    pub fn step(&mut self) {
        self.advance(false);
        if self.is_finished() {
            self.conclude();
        }
    }

    pub(crate) fn ranks(&self) -> &Ranks {
        self.share.patch().ranks()
    }

    /// The course of the run as far as it is known.
    pub fn plan(&self) -> Plan {
        self.watch.plan
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.plan().is_finished(self.journal.step)
    }

    /// A step that is the same however long the run is. Returns whether any rank wants to `stop`.
    pub(crate) fn advance(&mut self, stop: bool) -> bool {
        let (started, step, plan) =
            (Instant::now(), self.journal.step + 1, Plan { last_step: u64::MAX, ..self.plan() });
        let Share { dsmc, store, .. } = &mut self.share;
        let problem = &*dsmc.patch.problem;
        let (has_row, ends_window) = (plan.records_history(problem, step), plan.ends_window(problem, step));
        let (resamples, adapts) = (problem.resamples_after(step), plan.adapts_after(problem, step));
        let (census, stop) = dsmc.step(store, step, has_row, stop, &mut self.report);
        self.report.steps += 1;
        self.journal.add_step(census);
        if has_row {
            self.journal.add_row(dsmc, census.impulse);
        }
        // Feedback and resampling leave no trace of which particles crossed a face, so those are counted first.
        let repartition = self.check_balance();
        if ends_window {
            self.close_window();
        }
        self.journal.seconds.particles += since(started);
        if self.coupling.as_ref().is_some_and(|coupling| plan.ends_cycle(coupling.dig(), step)) {
            self.cycle();
        }
        if resamples {
            reweight::resample(&mut self.share, self.watch.whole(), step, adapts);
        }
        if ends_window {
            self.watch.review(self.share.patch().ranks());
        }
        if let Some((loads, crossings)) = repartition {
            self.repartition(loads, crossings);
        }
        stop
    }

    /// What only the last step has: it always ends a row of the history and a cycle.
    pub(crate) fn conclude(&mut self) {
        let step = self.journal.step;
        if self.journal.history.last().is_some_and(|row| row.step < step) {
            self.journal.add_row(&self.share.dsmc, self.share.dsmc.wall_impulse());
        }
        if self.coupling.is_some() && self.journal.cycles.last().is_none_or(|cycle| cycle.step < step) {
            self.close_window();
            self.cycle();
        }
    }

    /// Takes the steps since the last window into the averages.
    fn close_window(&mut self) {
        let (plan, journal, Share { dsmc, store, ledger }) = (self.plan(), &mut self.journal, &mut self.share);
        let (step, steps) = (journal.step, journal.step - std::mem::replace(&mut journal.window_start, journal.step));
        if steps == 0 {
            return;
        }
        journal.add_impulse(dsmc.wall_impulse());
        let fluxes = dsmc.take_boundary_fluxes(steps);
        let (patch, scales) = (&dsmc.patch, dsmc.scales());
        let windows =
            store.map_windows(|cell, window| window.close(steps, scales[cell].mass / patch.mesh().cells[cell].volume));
        self.watch.add_window(patch, step, &windows, &fluxes);
        ledger.add_moving(patch, &windows, &fluxes, step, plan.samples(step));
        if plan.samples(step) {
            journal.sampled_steps += steps;
            journal.cycle_steps += steps;
            ledger.add_steady(&patch.problem.gas, &windows, steps, journal.sampled_steps);
            ledger.add_to_cycle(&fluxes, steps as f64 / journal.cycle_steps as f64);
        }
    }

    /// Solves the synthetic equations and corrects the particles.
    fn cycle(&mut self) {
        let (Some(coupling), Share { dsmc, store, ledger }) = (&self.coupling, &mut self.share) else { return };
        let (started, step) = (Instant::now(), self.journal.step);
        let (cycle, correction) = dsmc.without_planes(|dsmc| {
            let solve = || coupling.cycle(&dsmc.patch, ledger, dsmc.scales(), step);
            store.lend_memory(|| dsmc.patch.ranks().metered(&mut self.report.synthetic, solve))
        });
        self.journal.cycles.push(cycle);
        let synthetic = correction.as_ref().map_or(&[][..], |correction| &correction.boundary_fluxes);
        self.watch.end_cycle(&dsmc.patch, synthetic);
        self.close_cycle(synthetic);
        self.journal.seconds.synthetic += since(started);
        if let Some(correction) = correction {
            let started = Instant::now();
            correction.feed_back(&mut self.share, step);
            self.journal.seconds.feedback += since(started);
        }
    }

    fn close_cycle(&mut self, synthetic: &[Option<Flux>]) {
        let steps = std::mem::take(&mut self.journal.cycle_steps);
        if steps > 0 {
            self.share.ledger.close_cycle(steps as f64 / self.journal.sampled_steps as f64, synthetic);
        }
    }

    /// The cells' loads and the faces' crossings, if a new partition is due.
    fn check_balance(&mut self) -> Option<(Vec<f64>, Crossings)> {
        let loads = self.balancer.is_due(self.ranks(), self.journal.step).then(|| self.share.loads())?;
        let loads = self.balancer.check(self.share.patch().ranks(), self.journal.step, loads, &mut self.report)?;
        Some((loads, self.share.crossings()))
    }

    fn repartition(&mut self, loads: Vec<f64>, crossings: Crossings) {
        let mesh = self.watch.whole().map(|problem| &problem.mesh);
        let owners = self.balancer.repartition(self.share.patch(), mesh, loads, crossings, &mut self.report);
        let cargo = self.share.hand_over(&owners);
        let patch = Patch::distribute(self.ranks(), self.watch.whole(), &self.balancer.owners, Depth::Ghosts);
        self.share = Share::unpack(patch, cargo);
    }

    /// The journal, with its total time up to date.
    pub(crate) fn timed_journal(&mut self) -> &Journal {
        self.journal.seconds.total += since(std::mem::replace(&mut self.clock, Instant::now()));
        &self.journal
    }

    /// The root's.
    pub(crate) fn monitor(&self) -> Option<&Monitor> {
        self.watch.monitor.as_ref().map(|(monitor, _)| monitor)
    }

    pub fn particles(&self) -> Vec<Particle> {
        let mut particles = Vec::new();
        self.share.store.inspect(|buckets, _| {
            let records = buckets.cells.iter().flat_map(|bucket| buckets.records(bucket));
            particles.extend(records.map(|record| record.particle(self.share.patch().mesh())));
        });
        particles
    }
}

fn since(instant: Instant) -> f64 {
    instant.elapsed().as_secs_f64()
}
