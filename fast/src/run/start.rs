//! The ways in which a run begins.

use super::{
    averages::TimeAverages,
    ensemble::Ensemble,
    following::follow,
    history::RunHistory,
    monitoring::Monitoring,
    simulation::{Simulation, since},
    subdomain::{PackedCell, Subdomain},
    timeline::snapshots,
};
use crate::{
    dig::coupling::{Correction, Coupling},
    parallel::{Balancer, LocalMesh, Ranks},
    particles::{
        layout::Layout,
        population::{expected_counts, populate},
        step::ParticleStep,
        weighting::own_scales,
    },
};
use rarefy_model::{
    Amplification, Balance, Cycle, FaceStates, Flux, Model, Parallel, Particle, Scale, State, scales_of,
};
use rarefy_statistics::{Monitor, Timeline, first_scale};
use std::time::Instant;

impl<L: Layout> Simulation<L> {
    /// Starts from the given particles, which are not amplified.
    pub fn with_particles(model: &Model, particles: &[Particle]) -> Self {
        let (subdomain, balancer) =
            (Subdomain::of_particles(model, particles), Balancer::new(&Ranks::default(), Balance::default(), None));
        let coupling = Coupling::new(subdomain.local_mesh(), Some(model), &balancer.settings, Amplification::NONE);
        let (monitor, history) = (Some((Monitor::new(model), model.clone())), RunHistory::default());
        let ensembles = vec![Ensemble::new(subdomain, history, FaceStates::new(model))];
        Self::assemble(monitor, ensembles, Amplification::NONE, coupling, balancer, Instant::now()).with_first_row()
    }

    /// Starts from the initial state or, with DIG, from the Navier–Stokes–Fourier solution. Only rank 0 passes the
    /// `whole` model.
    pub fn start(ranks: &Ranks, whole: Option<&Model>, balance: Balance) -> Self {
        let (clock, mut history) = (Instant::now(), RunHistory::default());
        let mut monitor = whole.map(|model| (Monitor::new(model), model.clone()));
        let expected = whole.filter(|_| !ranks.is_alone()).map(|model| {
            let states: Vec<State> = (0..model.mesh.cells.len()).map(|cell| model.initial_state(cell)).collect();
            (&*model.mesh, expected_counts(model, &states, &scales_of(&LocalMesh::whole(model), None, &states)))
        });
        let balancer = Balancer::new(ranks, balance, expected);
        let amplification: Amplification = ranks.broadcast(whole.map(Amplification::of));
        let of_ensemble = |number| LocalMesh::of_ensemble(ranks, whole, &balancer.owners, &amplification, number);
        let local_meshes: Vec<LocalMesh> = (0..amplification.ensembles()).map(of_ensemble).collect();
        let mut averages: Vec<TimeAverages> = local_meshes.iter().map(TimeAverages::new).collect();
        let mut coupling = Coupling::new(&local_meshes[0], whole, &balance, amplification);

        let (started, mut start) = (Instant::now(), None);
        if let Some(coupling) = &mut coupling {
            let (cycle, correction) = solve_start(&local_meshes[0], whole, coupling, &mut averages[0]);
            (history.cycles, history.seconds.synthetic, start) = (vec![cycle], since(started), correction);
            let has_particles = ranks.any(averages[0].moving.iter().any(|moving| moving.share > 0.0));
            if let Some((monitor, model)) = &mut monitor
                && model.time.may_end_at_start
                && !has_particles
                && coupling.is_converged(&cycle)
            {
                monitor.end_at_start();
            }
        }
        let first_scale: Option<Scale> = ranks.broadcast(whole.map(|model| model.unsteady.map(|_| first_scale(model))));
        let face_states =
            |number| ranks.broadcast(whole.map(|model| FaceStates::new(&amplification.model(number, model))));
        let ensemble = |(number, (local_mesh, averages)): (usize, (LocalMesh, TimeAverages))| {
            let states = first_states(&local_mesh, number, start.as_ref());
            let stage = local_mesh.model.stage(local_mesh.model.time.transient_steps, 0);
            let scales = first_scale
                .map_or_else(|| own_scales(&local_mesh, whole, stage, &states), |scale| vec![scale; states.len()]);
            let store = populate(&local_mesh, &states, &scales);
            let mut subdomain = Subdomain { dsmc: ParticleStep::new(local_mesh, scales), store, averages };
            if let Some(start) = start.as_ref().filter(|_| L::HAS_SPECIES) {
                start.feed_back((number, 0), &subdomain.dsmc, &mut subdomain.store, &subdomain.averages.mixture.cells);
            }
            Ensemble::new(subdomain, std::mem::take(&mut history), face_states(number))
        };
        let mut ensembles: Vec<_> = local_meshes.into_iter().zip(averages).enumerate().map(ensemble).collect();
        if let Some(start) = start {
            follow(&mut ensembles, (whole, &amplification), [1, 1, 0], |_, _| Flux::default(), &start.boundary_fluxes);
        }
        Self::assemble(monitor, ensembles, amplification, coupling, balancer, clock).with_first_row()
    }

    /// Resumes from each ensemble's history and face states, and its packed cells that the balancer gives this rank.
    pub fn restore(
        ranks: &Ranks,
        monitor: Option<(Monitor, Model)>,
        balancer: Balancer,
        amplification: Amplification,
        stored: impl Iterator<Item = ((RunHistory, FaceStates), Vec<PackedCell>)>,
    ) -> Self {
        let (clock, whole) = (Instant::now(), monitor.as_ref().map(|(_, model)| model));
        let ensemble = |(number, ((history, face_states), packed))| {
            let local_mesh = LocalMesh::of_ensemble(ranks, whole, &balancer.owners, &amplification, number);
            Ensemble::new(Subdomain::unpack(local_mesh, packed), history, face_states)
        };
        let ensembles: Vec<Ensemble<L>> = stored.enumerate().map(ensemble).collect();
        let coupling = Coupling::new(ensembles[0].subdomain.local_mesh(), whole, &balancer.settings, amplification);
        Self::assemble(monitor, ensembles, amplification, coupling, balancer, clock)
    }

    fn assemble(
        monitor: Option<(Monitor, Model)>,
        ensembles: Vec<Ensemble<L>>,
        amplification: Amplification,
        coupling: Option<Coupling>,
        balancer: Balancer,
        clock: Instant,
    ) -> Self {
        let monitoring = Monitoring::new(ensembles[0].subdomain.local_mesh().ranks(), monitor);
        Self { ensembles, amplification, coupling, balancer, monitoring, report: Parallel::default(), clock }
    }

    fn with_first_row(mut self) -> Self {
        for Ensemble { subdomain, history, .. } in &mut self.ensembles {
            history.tallies = subdomain.dsmc.tallies(&subdomain.store);
            history.add_row(&subdomain.dsmc, [0; 3]);
        }
        self.combine_last_rows();
        let (snapshots, whole) = (snapshots(&self.ensembles), self.monitoring.whole());
        self.monitoring.timeline =
            whole.filter(|model| model.unsteady.is_some()).map(|model| Timeline::new(model, snapshots));
        self
    }
}

/// Solves the Navier–Stokes–Fourier equations. Their solution, if there is one, sets each cell's significance and share.
fn solve_start(
    local_mesh: &LocalMesh,
    whole: Option<&Model>,
    coupling: &mut Coupling,
    TimeAverages { moving: averages, mixture, .. }: &mut TimeAverages,
) -> (Cycle, Option<Correction>) {
    let (model, own) = (&local_mesh.model, 0..local_mesh.owned);
    let mut scales = vec![model.uniform_scale(); local_mesh.owned];
    let (cycle, start) =
        coupling.cycle(local_mesh, ([averages, &mut []], mixture), |_| Flux::default(), &scales, 0, &[]);
    if let Some(start) = &start {
        let states: Vec<State> = own.map(|cell| start.state(cell).unwrap_or(model.initial)).collect();
        for (cell, state) in states.iter().enumerate() {
            scales[cell] = Scale { step: model.step_in(cell, state), ..scales[cell] };
        }
        let states = local_mesh.collect_cells(states);
        let significance = local_mesh.spread(whole.map_or_else(Vec::new, |model| model.significance(&states)));
        averages
            .iter_mut()
            .zip(significance)
            .for_each(|(moving, significance)| moving.significance = significance as f32);
        start.set_shares(model, averages, &scales, |_| f64::INFINITY);
    }
    (cycle, start)
}

/// An ensemble's state in each owned cell: that of an earlier run, or else of the `start`, or else the initial state.
fn first_states(local_mesh: &LocalMesh, ensemble: usize, start: Option<&Correction>) -> Vec<State> {
    let model = &local_mesh.model;
    let initial_mass = |cell: usize| model.initial_state(cell).density * model.mesh.cells[cell].volume;
    let targets =
        start.filter(|_| model.carried_flow.is_none()).map(|start| start.targets(ensemble, local_mesh, initial_mass));
    (0..local_mesh.owned)
        .map(|cell| targets.as_ref().and_then(|targets| targets(cell)).unwrap_or_else(|| model.initial_state(cell)))
        .collect()
}
