//! Gathering a run's results on the root.

use super::Simulation;
use crate::{parallel::Ranks, share::Share};
use rarefy_problem::{Parallel, Solution, Traffic};

impl Simulation<'_> {
    /// The averages over the sampling steps so far.
    pub fn finish(mut self) -> Solution {
        self.close_window();
        self.close_cycle(&[]);
        self.timed_journal();
        let Self { share: Share { dsmc, store, ledger }, journal, report, coupling, watch, .. } = self;
        let patch = dsmc.into_patch();
        let particles = patch.ranks().count(store.counts().into_iter().map(|count| count as usize).sum()) as u64;
        drop((store, coupling));
        let scatters = patch.collect_cells(ledger.scatters);
        Solution {
            sampling: watch
                .monitor
                .map_or_else(Default::default, |(monitor, problem)| monitor.sampling(problem, scatters)),
            boundary_fluxes: patch.collect_faces(|face| ledger.faces[face].steady),
            cells: patch.collect_cells(ledger.steady).iter().map(|steady| steady.moments(&patch.problem.gas)).collect(),
            history: journal.history,
            cycles: journal.cycles,
            particles,
            particle_steps: journal.particle_steps,
            collisions: journal.collisions,
            lost_particles: journal.lost_particles,
            seconds: journal.seconds,
            parallel: (!patch.ranks().is_alone()).then(|| total(patch.ranks(), report)),
        }
    }
}

/// The report of all ranks, from each one's own.
fn total(ranks: &Ranks, own: Parallel) -> Parallel {
    let total = |count: u64| ranks.count(count as usize) as u64;
    let traffic = |own: Traffic| Traffic { messages: total(own.messages), bytes: total(own.bytes) };
    Parallel {
        ranks: ranks.size(),
        migrated_particles: total(own.migrated_particles),
        forwarded_particles: total(own.forwarded_particles),
        bytes_sent: total(ranks.sent().bytes),
        migration: traffic(own.migration),
        synthetic: traffic(own.synthetic),
        peak_memory: ranks.all_gather(peak_memory().unwrap_or(0)),
        ..own
    }
}

/// In bytes, on Linux.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()?)
}
