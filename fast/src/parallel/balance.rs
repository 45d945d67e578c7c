//! Dynamic load balancing, as in Huang et al. (2026): the cells are partitioned anew when the ranks' loads are uneven.

use super::{
    local_mesh::LocalMesh,
    pace::Pace,
    partition::{Graph, compute_ranks, imbalance, relabel},
    ranks::Ranks,
};
use rarefy_mesh::Mesh;
use rarefy_model::{Balance, Imbalance, Load, Parallel};
use rustc_hash::FxHashMap;
use std::time::Instant;

/// The imbalance history is thinned to stay under this length.
const MAX_HISTORY: usize = 4000;
/// The largest fraction by which METIS may let a part exceed the mean load.
const MAX_SLACK: f64 = 0.01;

/// The number of particles that crossed between two cells, which are named by their numbers in the whole mesh.
pub type Crossings = Vec<([u32; 2], u32)>;

pub struct Balancer {
    pub settings: Balance,
    /// The rank of each cell. Only rank 0 has this list.
    pub owners: Vec<u32>,
    /// The imbalance that the present partition had when it was made.
    achieved: f64,
    /// That of the last partition, with the moving of its cells.
    pub pace: Pace,
    /// The number of checks for each row of the history.
    stride: u64,
}

impl Balancer {
    /// Makes the first partition from the particle counts `expected` in each cell, which only rank 0 has.
    pub fn new(ranks: &Ranks, settings: Balance, expected: Option<(&Mesh, Vec<f64>)>) -> Self {
        let mut balancer = Self { settings, owners: Vec::new(), achieved: 1.0, pace: Pace::default(), stride: 1 };
        if let Some((mesh, counts)) = expected {
            let started = Instant::now();
            let graph = cell_graph(mesh, counts.iter().map(|count| count.max(1.0)).collect(), &FxHashMap::default());
            balancer.owners = graph.partition(compute_ranks(&settings, ranks.size()), balancer.slack());
            balancer.pace = Pace::after(started);
        }
        balancer
    }

    pub fn is_due(&self, ranks: &Ranks, step: u64) -> bool {
        !ranks.is_alone() && step.is_multiple_of(self.interval())
    }

    /// The steps between checks. With balancing off, the imbalance is still recorded.
    fn interval(&self) -> u64 {
        if self.settings.interval == 0 { Balance::default().interval } else { self.settings.interval }
    }

    /// Records the imbalance of the own cells' `loads`, in particles and in time. If a new partition is due, returns
    /// the loads to partition by.
    pub fn check(&mut self, ranks: &Ranks, step: u64, loads: [Vec<f64>; 2], report: &mut Parallel) -> Option<Vec<f64>> {
        let Balance { interval, threshold, weights, .. } = self.settings;
        let totals = ranks.all_gather(loads.each_ref().map(|loads| loads.iter().sum::<f64>()));
        let count = compute_ranks(&self.settings, ranks.size()).len();
        let [particles, time] =
            [0, 1].map(|kind| imbalance(&totals.iter().map(|total| total[kind]).collect::<Vec<_>>(), count));
        let mut row = Imbalance::default();
        (row.step, row.particles, row.time) = (step, particles, time);
        self.record(row, &mut report.imbalance_history);
        let [by_particles, by_time] = loads;
        let (ratio, loads) = if weights == Load::Time { (time, by_time) } else { (particles, by_particles) };
        // Where a few heavy cells keep any partition above the threshold, a new one must at least promise a gain.
        let limit = threshold.max(self.achieved * threshold.sqrt());
        // The imbalance must also have cost as much time as a new partition will.
        let pays = || ranks.broadcast(ranks.is_root().then(|| self.pace.allows(1.0 - self.achieved / ratio)));
        (interval > 0 && (threshold <= 1.0 || ratio > limit && pays())).then_some(loads)
    }

    /// Partitions the whole `mesh`, which only rank 0 has. Returns the new rank of each own cell.
    pub fn repartition(
        &mut self,
        local_mesh: &LocalMesh,
        mesh: Option<&Mesh>,
        loads: Vec<f64>,
        crossings: Crossings,
        report: &mut Parallel,
    ) -> Vec<u32> {
        let ranks = local_mesh.ranks();
        let (loads, mut crossed) = (local_mesh.collect_cells(loads), FxHashMap::default());
        for (mut cells, count) in ranks.gather(crossings).into_iter().flatten() {
            cells.sort_unstable();
            *crossed.entry(cells).or_default() += count;
        }
        let achieved = mesh.map(|mesh| {
            let (graph, computing) = (cell_graph(mesh, loads, &crossed), compute_ranks(&self.settings, ranks.size()));
            let mut owners = graph.partition(computing.clone(), self.slack());
            if self.settings.relabel {
                relabel(&self.owners, &mut owners, computing.clone());
            }
            report.repartitions += 1;
            report.moved_cells += owners.iter().zip(&self.owners).filter(|(new, old)| new != old).count() as u64;
            self.owners = owners;
            graph.imbalance(&self.owners, computing.len())
        });
        self.achieved = ranks.broadcast(achieved);
        local_mesh.spread(self.owners.clone())
    }

    /// The imbalance allowed in a new partition. It is well below the threshold, to leave the flow room to change.
    fn slack(&self) -> f64 {
        (0.2 * (self.settings.threshold - 1.0)).clamp(0.0, MAX_SLACK)
    }

    fn record(&mut self, row: Imbalance, history: &mut Vec<Imbalance>) {
        let interval = self.interval();
        if history.len() == MAX_HISTORY {
            self.stride *= 2;
            history.retain(|row| (row.step / interval).is_multiple_of(self.stride));
        }
        if (row.step / interval).is_multiple_of(self.stride) {
            history.push(row);
        }
    }
}

/// The graph of the cells, in which cutting a face costs 1 plus the number of particles that crossed it.
fn cell_graph(mesh: &Mesh, loads: Vec<f64>, crossed: &FxHashMap<[u32; 2], u32>) -> Graph {
    Graph::new(loads, |cell| {
        mesh.neighbours(cell).map(move |other| {
            let cells = [cell.min(other) as u32, cell.max(other) as u32];
            (other as u32, 1.0 + crossed.get(&cells).map_or(0.0, |&count| count as f32))
        })
    })
}
