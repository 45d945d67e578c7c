//! Gathering a run's results on rank 0.

use super::{
    averages::TimeAverages, ensemble::Ensemble, history::RunHistory, monitoring::Monitoring, simulation::Simulation,
    timeline,
};
use crate::{
    parallel::{LocalMesh, Ranks},
    particles::{gas::Coefficients, layout::Layout},
};
use rarefy_model::{Amplification, FaceStates, Parallel, Solution};
use rarefy_statistics::Snapshot;

/// What is left of an ensemble without its particles.
type Remains<'a> = (&'a LocalMesh, &'a TimeAverages, &'a RunHistory);

/// What the results take from the ensembles as they are now.
struct Present {
    particles: u64,
    snapshots: Vec<Snapshot>,
    face_states: FaceStates,
}

impl<L: Layout> Simulation<L> {
    /// The averages over the sampling steps so far.
    pub fn finish(mut self) -> Solution {
        let windows = self.close_window();
        if self.local_mesh().model.unsteady.is_some() {
            timeline::add_fluxes(&mut self.monitoring, &self.ensembles, &windows);
        }
        drop(windows);
        self.update_clock();
        let present = self.present();
        let Self { ensembles, amplification, report, coupling, monitoring, .. } = self;
        // Free the particles and the synthetic solver, since the solution needs the memory.
        drop(coupling);
        let owned =
            |Ensemble { subdomain, history, .. }| (subdomain.dsmc.into_local_mesh(), subdomain.averages, history);
        let owned: Vec<(LocalMesh, TimeAverages, RunHistory)> = ensembles.into_iter().map(owned).collect();
        let remains: Vec<Remains> =
            owned.iter().map(|(local_mesh, averages, history)| (local_mesh, averages, history)).collect();
        gather(&remains, present, &amplification, &monitoring, &report)
    }

    /// The averages up to the end of the last window, without disturbing the run.
    pub fn solution_so_far(&self) -> Solution {
        let ensembles = self.ensembles.iter();
        let remains: Vec<Remains> =
            ensembles.map(|each| (each.subdomain.local_mesh(), &each.subdomain.averages, &each.history)).collect();
        gather(&remains, self.present(), &self.amplification, &self.monitoring, &self.report)
    }

    fn present(&self) -> Present {
        let counts = self.ensembles.iter().flat_map(|ensemble| ensemble.subdomain.store.counts());
        Present {
            particles: self.ranks().count(counts.map(|count| count as usize).sum()) as u64,
            snapshots: timeline::snapshots(&self.ensembles),
            face_states: self.ensembles[0].face_states().clone(),
        }
    }
}

fn gather(
    ensembles: &[Remains],
    Present { particles, snapshots, face_states }: Present,
    amplification: &Amplification,
    monitoring: &Monitoring,
    report: &Parallel,
) -> Solution {
    let ((local_mesh, first, history), mut solution) = (ensembles[0], Solution::default());
    let (gas, averages) = (&local_mesh.model.gas, |ensemble: usize| ensembles[ensemble].1);
    let variance = |cell| amplification.true_variance(|ensemble| averages(ensemble).variances[cell]);
    let variances = local_mesh.collect_cells((0..local_mesh.owned).map(variance).collect());
    solution.boundary_fluxes = local_mesh.collect_faces(|face| {
        amplification.true_flux(&local_mesh.mesh().faces[face].normal, |ensemble| {
            let averages = &averages(ensemble).faces[face];
            history.open_cycle_share().map_or(averages.steady, |share| averages.with_cycle(share, None))
        })
    });
    let cells: Vec<_> =
        ensembles.iter().map(|(_, averages, _)| local_mesh.collect_cells(averages.steady.clone())).collect();
    let moments = |cell: usize| amplification.true_moments(|ensemble| cells[ensemble][cell].moments(gas));
    solution.cells = (0..cells[0].len()).map(moments).collect();
    if local_mesh.model.dig().is_some() {
        solution.particle_shares =
            local_mesh.collect_cells(first.moving.iter().map(|moving| moving.steady_share.into()).collect());
    }
    let of_mixture = |(_, TimeAverages { mixture, .. }, history): &Remains| {
        (local_mesh.collect_contents(mixture), history.reactions.clone())
    };
    let mixtures: Vec<_> = ensembles.iter().filter(|_| gas.mixture.is_some()).map(of_mixture).collect();
    if let Some((monitor, model)) = &monitoring.monitor {
        solution.sampling = monitor.sampling(model, variances);
        model.add_navier_stokes_fluxes(&mut solution, Coefficients::new(gas).conductivities());
        if let Some(timeline) = &monitoring.timeline {
            timeline.finish(model, history.step, snapshots, &mut solution);
        }
        solution.add_mixture(model, &mixtures);
        rarefy_species::add_continuum_fluxes(model, &mut solution);
        solution.radiative_temperatures = face_states.radiative_temperatures(model, &solution);
    }
    solution.particles = particles;
    (solution.history, solution.cycles, solution.seconds) =
        (history.rows.clone(), history.cycles.clone(), history.seconds);
    for (_, _, history) in ensembles {
        solution.particle_steps += history.particle_steps;
        solution.collisions += history.collisions;
        solution.lost_particles += history.lost_particles;
    }
    solution.amplification = amplification.gain();
    solution.parallel = (!local_mesh.ranks().is_alone()).then(|| total(local_mesh.ranks(), report.clone()));
    solution
}

/// Sums the ranks' reports.
fn total(ranks: &Ranks, mut report: Parallel) -> Parallel {
    (report.ranks, report.bytes_sent) = (ranks.size(), ranks.sent().bytes);
    let Parallel { migrated_particles, forwarded_particles, bytes_sent, migration, synthetic, .. } = &mut report;
    let traffic = [migration, synthetic].into_iter().flat_map(|traffic| [&mut traffic.messages, &mut traffic.bytes]);
    for count in [migrated_particles, forwarded_particles, bytes_sent].into_iter().chain(traffic) {
        *count = ranks.count(*count as usize) as u64;
    }
    report.peak_memory = ranks.all_gather(peak_memory().unwrap_or(0));
    report
}

/// The peak resident memory in bytes, on Linux.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()?)
}
