//! One DIG cycle on the particles' partition: each rank sends its averages and receives the solution.

use super::{
    correction::Correction,
    solver::{Reply, Request, Solver},
};
use crate::{
    dig::{
        averages::MovingAverage,
        synthetic::{Equations, SEGMENT, TwoTemperature},
    },
    parallel::{Graph, HaloDepth, LocalMesh, Ranks, compute_ranks},
};
use rarefy_mesh::Mesh;
use rarefy_model::{
    Amplification, Balance, Cycle, CycleOutcome, Dig, FlowScales, Flux, Model, Scale, mixture::MixtureAverages,
};
use std::collections::BTreeMap;

/// The fraction by which a rank's load of segments may exceed the mean.
const SLACK: f64 = 0.02;

pub struct Coupling {
    solver: Solver,
    /// The rank that solves each segment of cells.
    segment_owners: Vec<u32>,
}

/// The owned cells and boundary faces whose averages go to one solving rank.
#[derive(Default)]
struct Route {
    cells: Vec<u32>,
    faces: Vec<usize>,
}

impl Coupling {
    /// `None` without DIG. Only rank 0 passes the `whole` model.
    pub fn new(
        particles: &LocalMesh,
        whole: Option<&Model>,
        balance: &Balance,
        amplification: Amplification,
    ) -> Option<Self> {
        let (dig, ranks) = (*particles.model.dig()?, particles.ranks());
        let segment_owners: Vec<u32> =
            ranks.broadcast(whole.map(|model| partition_segments(&model.mesh, ranks, balance)));
        let cells = whole.map_or(0, |model| model.mesh.cells.len());
        let owners: Vec<u32> = (0..cells).map(|cell| segment_owners[cell / SEGMENT]).collect();
        let local_mesh = LocalMesh::distribute(ranks, whole, &owners, HaloDepth::Rim);
        let scales: FlowScales = ranks.broadcast(whole.map(Model::flow_scales));
        let system = TwoTemperature::new(&local_mesh.model.gas, local_mesh.model.acceleration, scales);
        let equations = Equations::new(local_mesh, system);
        let species = whole.and_then(rarefy_species::Equations::new);
        Some(Self { solver: Solver { equations, species, dig, scales, amplification }, segment_owners })
    }

    pub fn dig(&self) -> &Dig {
        &self.solver.dig
    }

    /// Whether the solve of the start went so far that it can be a result.
    pub fn is_converged(&self, start: &Cycle) -> bool {
        start.residual <= self.solver.scales.accepted_residual(self.dig())
    }

    /// Solves the synthetic equations after a step, or the Navier–Stokes–Fourier ones before the first. `twin` has the
    /// averages of the second ensemble, if there is one, and `face_average` gives true fluxes. Every rank passes all
    /// `earlier` cycles.
    pub fn cycle(
        &mut self,
        local_mesh: &LocalMesh,
        ([averages, twin], contents): ([&mut [MovingAverage]; 2], &mut MixtureAverages),
        face_average: impl Fn(usize) -> Flux,
        scales: &[Scale],
        step: u64,
        earlier: &[Cycle],
    ) -> (Cycle, Option<Correction>) {
        let (ranks, routes) = (local_mesh.ranks(), self.routes(local_mesh));
        let sample =
            |&cell: &u32| (local_mesh.numbers[cell as usize], averages[cell as usize], scales[cell as usize].step);
        let request = |route: &Route| Request {
            cells: route.cells.iter().map(sample).collect(),
            twin: route.cells.iter().filter_map(|&cell| Some(twin.get(cell as usize)?.average)).collect(),
            faces: route.faces.iter().map(|&face| (local_mesh.face_numbers[face], face_average(face))).collect(),
        };
        let (senders, requests) = ranks.deliver(routes.iter().map(|(&rank, route)| (rank, request(route))).collect());
        let is_real = local_mesh.model.mixture().is_some();
        let whole = if is_real { local_mesh.collect_contents(contents) } else { MixtureAverages::default() };
        let (cycle, replies, species) = self.solver.answer((step, earlier), requests, &whole);
        let replies: Vec<Reply> =
            ranks.exchange(senders.into_iter().zip(replies), &Vec::from_iter(routes.keys().copied()));

        let mut correction = Correction::none(local_mesh, self.solver.amplification);
        for (route, reply) in routes.values().zip(replies) {
            for (&cell, update) in route.cells.iter().zip(reply.cells) {
                let moving = &mut averages[cell as usize];
                (moving.guess, moving.resolved) = (update.guess, update.resolved);
                if let Some(twin) = twin.get_mut(cell as usize) {
                    twin.resolved = update.resolved;
                }
                correction.states[cell as usize] = update.guess.filter(|_| update.corrected);
            }
            route.faces.iter().zip(reply.faces).for_each(|(&face, flux)| correction.boundary_fluxes[face] = flux);
        }
        if is_real && cycle.outcome == CycleOutcome::Applied {
            correction.boundary_contents = vec![None; local_mesh.face_numbers.len()];
            for (cell, (properties, of_faces)) in local_mesh.spread(species).into_iter().enumerate() {
                contents.cells[cell].solved = averages[cell].guess.map_or_else(Vec::new, |_| properties);
                let faces = local_mesh.faces_of(cell).zip(of_faces).filter(|_| correction.states[cell].is_some());
                faces.for_each(|(face, own)| correction.boundary_contents[face] = own);
            }
        }
        let ensembles = self.solver.amplification.ensembles() as f64;
        let samples = |moving: &MovingAverage| ensembles * f64::from(moving.average.particles * moving.average.span);
        correction.set_shares(&local_mesh.model, averages, scales, samples);
        (cycle, (cycle.outcome == CycleOutcome::Applied).then_some(correction))
    }

    fn routes(&self, local_mesh: &LocalMesh) -> BTreeMap<usize, Route> {
        let mut routes: BTreeMap<usize, Route> = BTreeMap::new();
        for cell in 0..local_mesh.owned {
            let route = routes.entry(self.segment_owners[local_mesh.number(cell) / SEGMENT] as usize).or_default();
            route.cells.push(cell as u32);
            route.faces.extend(local_mesh.faces_of(cell));
        }
        routes
    }
}

/// The rank of each segment of cells, for equal numbers of cells and few faces between ranks.
fn partition_segments(mesh: &Mesh, ranks: &Ranks, balance: &Balance) -> Vec<u32> {
    let segments = mesh.cells.len().div_ceil(SEGMENT);
    if ranks.is_alone() {
        return vec![0; segments];
    }
    let cells = |segment: usize| segment * SEGMENT..mesh.cells.len().min((segment + 1) * SEGMENT);
    let edges =
        |segment| cells(segment).flat_map(|cell| mesh.neighbours(cell)).map(|other| ((other / SEGMENT) as u32, 1.0));
    Graph::new((0..segments).map(|segment| cells(segment).len() as f64).collect(), edges)
        .partition(compute_ranks(balance, ranks.size()), SLACK)
}
