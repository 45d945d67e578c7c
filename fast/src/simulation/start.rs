//! The ways in which a run begins.

use super::{Simulation, since, watch::Watch};
use crate::{
    coupling::{Correction, Coupling},
    journal::Journal,
    ledger::Ledger,
    parallel::{Balancer, Depth, Patch, Ranks},
    reweight,
    share::{Cargo, Share, expected_counts},
};
use rarefy_problem::{Balance, Monitor, Parallel, Particle, Problem, State};
use std::time::Instant;

impl<'a> Simulation<'a> {
    /// Starts from the initial state or, with DIG, from the Navier–Stokes–Fourier solution.
    pub fn new(problem: &'a Problem) -> Self {
        Self::start(&Ranks::default(), Some(problem), Balance::default())
    }

    /// Starts from the given particles.
    pub fn with_particles(problem: &'a Problem, particles: &[Particle]) -> Self {
        let (share, balancer) =
            (Share::of_particles(problem, particles), Balancer::new(&Ranks::default(), Balance::default(), None));
        let coupling = Coupling::new(share.patch(), Some(problem), &balancer.settings);
        Self::assemble(
            Some((Monitor::new(problem), problem)),
            share,
            coupling,
            balancer,
            Journal::default(),
            Instant::now(),
        )
        .with_first_row()
    }

    /// The same as [`Self::new`] on any ranks. The root has the `whole` problem.
    pub(crate) fn start(ranks: &Ranks, whole: Option<&'a Problem>, balance: Balance) -> Self {
        let (clock, mut journal) = (Instant::now(), Journal::default());
        let monitor = whole.map(|problem| (Monitor::new(problem), problem));
        let expected = whole.filter(|_| !ranks.is_alone()).map(|problem| {
            let states = vec![problem.initial; problem.mesh.cells.len()];
            (&problem.mesh, expected_counts(problem, &states, &problem.scales(&states)))
        });
        let balancer = Balancer::new(ranks, balance, expected);
        let patch = Patch::distribute(ranks, whole, &balancer.owners, Depth::Ghosts);
        let (coupling, mut ledger) = (Coupling::new(&patch, whole, &balance), Ledger::new(&patch));
        let states = first_states(&patch, coupling.as_ref(), &mut ledger, &mut journal);
        let scales = reweight::scales(&patch, whole, states.clone());
        let share = Share::populate(patch, ledger, &states, scales);
        Self::assemble(monitor, share, coupling, balancer, journal, clock).with_first_row()
    }

    /// Goes on from a `journal` and the `cargo` of the cells that the balancer gives this rank.
    pub(crate) fn restore(
        ranks: &Ranks,
        monitor: Option<(Monitor, &'a Problem)>,
        balancer: Balancer,
        journal: Journal,
        cargo: Vec<Cargo>,
    ) -> Self {
        let whole = monitor.as_ref().map(|&(_, problem)| problem);
        let (clock, patch) = (Instant::now(), Patch::distribute(ranks, whole, &balancer.owners, Depth::Ghosts));
        let coupling = Coupling::new(&patch, whole, &balancer.settings);
        Self::assemble(monitor, Share::unpack(patch, cargo), coupling, balancer, journal, clock)
    }

    fn assemble(
        monitor: Option<(Monitor, &'a Problem)>,
        share: Share<'a>,
        coupling: Option<Coupling<'a>>,
        balancer: Balancer,
        journal: Journal,
        clock: Instant,
    ) -> Self {
        let watch = Watch::new(share.patch().ranks(), monitor);
        Self { share, coupling, balancer, journal, watch, report: Parallel::default(), clock }
    }

    fn with_first_row(mut self) -> Self {
        self.journal.census = self.share.dsmc.census(&self.share.store);
        self.journal.add_row(&self.share.dsmc, [0; 3]);
        self
    }
}

/// The state of each own cell: that of the Navier–Stokes–Fourier solution if there is one, else the initial state.
fn first_states(patch: &Patch, coupling: Option<&Coupling>, ledger: &mut Ledger, journal: &mut Journal) -> Vec<State> {
    let (started, problem) = (Instant::now(), &*patch.problem);
    let solve = |coupling: &Coupling| {
        let (cycle, correction) = coupling.cycle(patch, ledger, &vec![problem.uniform_scale(); patch.owned], 0);
        journal.cycles.push(cycle);
        journal.seconds.synthetic = since(started);
        correction
    };
    let Some(mut start): Option<Correction> = coupling.and_then(solve) else {
        return vec![problem.initial; patch.owned];
    };
    if problem.is_closed() {
        start.keep_mass(patch, |cell| problem.initial.density * problem.mesh.cells[cell].volume);
    }
    (0..patch.owned).map(|cell| start.state(cell).unwrap_or(problem.initial)).collect()
}
