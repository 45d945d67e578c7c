//! The DIG cycle: from the particles' averages through the synthetic equations back to the particles.
//!
//! The equations have a partition of their own, which never changes. Each cycle the particles' ranks send it their
//! averages by cell number and get the solution back, so it keeps nothing from one cycle to the next.

mod correction;
mod solver;

pub use correction::Correction;

use crate::{
    ledger::Ledger,
    parallel::{Depth, Graph, Patch, Ranks, compute_ranks},
    synthetic::{Equations, RUN},
};
use rarefy_mesh::Mesh;
use rarefy_problem::{Balance, Cycle, CycleOutcome, Dig, Method, Problem, Scale};
use solver::{Reply, Request, Solver};
use std::collections::BTreeMap;

/// How much more than an even share of the runs a rank may get.
const SLACK: f64 = 0.02;

pub struct Coupling<'a> {
    solver: Solver<'a>,
    /// The rank that solves each run of cells.
    run_owners: Vec<u32>,
}

/// The own cells and boundary faces that one rank solves.
#[derive(Default)]
struct Route {
    cells: Vec<u32>,
    faces: Vec<usize>,
}

impl<'a> Coupling<'a> {
    /// None without DIG. The root has the `whole` problem.
    pub fn new(particles: &Patch, whole: Option<&'a Problem>, balance: &Balance) -> Option<Self> {
        let (Method::Dig(dig), ranks) = (particles.problem.method, particles.ranks()) else { return None };
        let run_owners: Vec<u32> = ranks.broadcast(whole.map(|problem| partition_runs(&problem.mesh, ranks, balance)));
        let cells = whole.map_or(0, |problem| problem.mesh.cells.len());
        let owners: Vec<u32> = (0..cells).map(|cell| run_owners[cell / RUN]).collect();
        let equations = Equations::on(Patch::distribute(ranks, whole, &owners, Depth::Rim));
        Some(Self { solver: Solver { equations, dig }, run_owners })
    }

    pub fn dig(&self) -> &Dig {
        &self.solver.dig
    }

    /// Solves the synthetic equations after a step, or the Navier–Stokes–Fourier ones before the first.
    pub fn cycle(
        &self,
        patch: &Patch,
        ledger: &mut Ledger,
        scales: &[Scale],
        step: u64,
    ) -> (Cycle, Option<Correction>) {
        let (ranks, routes) = (patch.ranks(), self.routes(patch));
        let sample =
            |&cell: &u32| (patch.numbers[cell as usize], ledger.moving[cell as usize], scales[cell as usize].step);
        let request = |route: &Route| Request {
            cells: route.cells.iter().map(sample).collect(),
            faces: route.faces.iter().map(|&face| (patch.face_numbers[face], ledger.faces[face].moving)).collect(),
        };
        let (senders, requests) = ranks.deliver(routes.iter().map(|(&rank, route)| (rank, request(route))).collect());
        let (cycle, replies) = self.solver.answer(step, requests);
        let replies: Vec<Reply> =
            ranks.exchange(senders.into_iter().zip(replies), &Vec::from_iter(routes.keys().copied()));

        let mut correction = Correction::none(patch);
        for (route, reply) in routes.values().zip(replies) {
            for (&cell, verdict) in route.cells.iter().zip(reply.cells) {
                let moving = &mut ledger.moving[cell as usize];
                (moving.guess, moving.resolved) = (verdict.guess, verdict.resolved);
                correction.states[cell as usize] = verdict.guess.filter(|_| verdict.corrected);
            }
            route.faces.iter().zip(reply.faces).for_each(|(&face, flux)| correction.boundary_fluxes[face] = flux);
        }
        (cycle, (cycle.outcome == CycleOutcome::Applied).then_some(correction))
    }

    fn routes(&self, patch: &Patch) -> BTreeMap<usize, Route> {
        let mut routes: BTreeMap<usize, Route> = BTreeMap::new();
        for cell in 0..patch.owned {
            let route = routes.entry(self.run_owners[patch.number(cell) / RUN] as usize).or_default();
            route.cells.push(cell as u32);
            route.faces.extend(patch.faces_of(cell));
        }
        routes
    }
}

/// The rank of each run of cells, for equal numbers of cells and few faces between ranks.
fn partition_runs(mesh: &Mesh, ranks: &Ranks, balance: &Balance) -> Vec<u32> {
    let runs = mesh.cells.len().div_ceil(RUN);
    if ranks.is_alone() {
        return vec![0; runs];
    }
    let cells = |run: usize| run * RUN..mesh.cells.len().min((run + 1) * RUN);
    let edges = |run| cells(run).flat_map(|cell| mesh.neighbours(cell)).map(|other| ((other / RUN) as u32, 1.0));
    Graph::new((0..runs).map(|run| cells(run).len() as f64).collect(), edges)
        .partition(compute_ranks(balance, ranks.size()), SLACK)
}
