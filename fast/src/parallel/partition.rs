//! Cutting a weighted graph into parts of equal load, and assigning the parts to ranks.
//!
//! The parts come from METIS, by Karypis and Kumar (1998), doi:10.1137/S1064827595287997, or are consecutive pieces of
//! the space-filling curve where those are better.

use super::sigterm;
use metis::{Idx, option::UFactor};
use pathfinding::{kuhn_munkres::kuhn_munkres, matrix::Matrix};
use rarefy_mesh::Ragged;
use rarefy_model::Balance;
use std::ops::Range;

/// With fewer vertices for each part than this, METIS leaves parts empty and complains.
const MIN_VERTICES_PER_PART: usize = 8;
/// The integer weights add up to about this, which fits METIS's 32 bits with room to spare.
const TOTAL_WEIGHT: f64 = 2e8;
/// METIS's parts are rejected if their imbalance exceeds that of the split along the curve by this factor.
const MAX_IMBALANCE_RATIO: f64 = 1.03;

/// The ranks that get cells.
pub fn compute_ranks(balance: &Balance, ranks: usize) -> Range<usize> {
    usize::from(balance.storage_rank && ranks > 1)..ranks
}

/// A weighted graph whose vertices are numbered along a space-filling curve.
pub struct Graph {
    pub loads: Vec<f64>,
    /// Each vertex's neighbours, once each, with the cost of cutting the edge. Both ends give an edge the same cost.
    edges: Ragged<(u32, f32)>,
}

impl Graph {
    /// `edges` may list a neighbour several times, and the vertex itself.
    pub fn new<Edges: Iterator<Item = (u32, f32)>>(loads: Vec<f64>, edges: impl Fn(usize) -> Edges) -> Self {
        let merged = |vertex: usize| {
            let mut row: Vec<(u32, f32)> = edges(vertex).filter(|&(other, _)| other as usize != vertex).collect();
            row.sort_by_key(|&(other, _)| other);
            row.dedup_by(|later, kept| {
                let is_same = later.0 == kept.0;
                kept.1 += if is_same { later.1 } else { 0.0 };
                is_same
            });
            row
        };
        Self { edges: (0..loads.len()).map(merged).collect(), loads }
    }

    /// The rank of each vertex, so that no rank's load exceeds the mean by much more than the fraction `slack`.
    pub fn partition(&self, ranks: Range<usize>, slack: f64) -> Vec<u32> {
        let count = ranks.len();
        let along_curve = self.split_along_curve(count);
        let (unevenness, cut) = (self.imbalance(&along_curve, count), self.cut(&along_curve));
        // METIS only approximates the plane cuts of a structured mesh, and cannot even out a few heavy vertices.
        let is_better = |parts: &Vec<u32>| {
            let own = self.imbalance(parts, count);
            own <= MAX_IMBALANCE_RATIO * unevenness && (self.cut(parts) < cut || unevenness > own.max(1.0 + slack))
        };
        let parts = self.metis(count, slack).filter(is_better);
        parts.unwrap_or(along_curve).into_iter().map(|part| part + ranks.start as u32).collect()
    }

    /// The largest load of a rank over the mean of `count` ranks.
    pub fn imbalance(&self, owners: &[u32], count: usize) -> f64 {
        let mut loads = vec![0.0; owners.iter().max().map_or(0, |&last| last as usize + 1)];
        owners.iter().zip(&self.loads).for_each(|(&owner, load)| loads[owner as usize] += load);
        imbalance(&loads, count)
    }

    fn cut(&self, parts: &[u32]) -> f64 {
        let edges = self.edges.iter().zip(parts).flat_map(|(row, own)| row.iter().map(move |edge| (own, edge)));
        edges.filter(|&(&own, &(other, _))| parts[other as usize] != own).map(|(_, &(_, cost))| f64::from(cost)).sum()
    }

    fn split_along_curve(&self, count: usize) -> Vec<u32> {
        let (mean_load, mut before) = (self.loads.iter().sum::<f64>() / count as f64, 0.0);
        let part = |load: &f64| {
            before += load;
            (((before - 0.5 * load) / mean_load) as usize).min(count - 1) as u32
        };
        self.loads.iter().map(part).collect()
    }

    fn metis(&self, count: usize, slack: f64) -> Option<Vec<u32>> {
        let total: f64 = self.loads.iter().sum();
        let has_heavy_vertex = self.loads.iter().any(|&load| load * count as f64 > total);
        if count == 1 || self.loads.len() < MIN_VERTICES_PER_PART * count || has_heavy_vertex {
            return None;
        }
        let edges = || self.edges.iter().flatten();
        let ends = self.edges.iter().scan(0, |end, row| {
            *end += row.len();
            Idx::try_from(*end).ok()
        });
        let starts: Vec<Idx> = [0].into_iter().chain(ends).collect();
        let neighbours: Vec<Idx> = edges().map(|&(other, _)| other as Idx).collect();
        let (loads, costs) =
            (integers(|| self.loads.iter().copied()), integers(|| edges().map(|&(_, cost)| cost.into())));
        let mut parts = vec![0; loads.len()];
        let graph = metis::Graph::new(1, count as Idx, &starts, &neighbours).ok()?.set_vwgt(&loads).set_adjwgt(&costs);
        let graph = graph.set_option(UFactor((1000.0 * slack).max(1.0) as Idx));
        sigterm::kept_from(|| graph.part_kway(&mut parts)).ok()?;
        Some(parts.into_iter().map(|part| part as u32).collect())
    }
}

/// The largest load over the mean of `count` ranks.
pub fn imbalance(loads: &[f64], count: usize) -> f64 {
    let total: f64 = loads.iter().sum();
    if total > 0.0 { loads.iter().copied().fold(0.0, f64::max) * count as f64 / total } else { 1.0 }
}

/// Relabels the `new` owners so that as many cells as possible stay with their `old` ones.
///
/// This is the Hungarian method of Kuhn (1955), doi:10.1002/nav.3800020109, and Munkres (1957), doi:10.1137/0105003.
pub fn relabel(old: &[u32], new: &mut [u32], ranks: Range<usize>) {
    let mut shared = Matrix::new(ranks.len(), ranks.len(), 0_i64);
    for (&old, &new) in old.iter().zip(&*new) {
        shared[(new as usize - ranks.start, old as usize - ranks.start)] += 1;
    }
    let (_, labels) = kuhn_munkres(&shared);
    new.iter_mut().for_each(|owner| *owner = (labels[*owner as usize - ranks.start] + ranks.start) as u32);
}

fn integers<Weights: Iterator<Item = f64>>(weights: impl Fn() -> Weights) -> Vec<Idx> {
    let factor = TOTAL_WEIGHT / weights().sum::<f64>();
    weights().map(|weight| ((weight * factor) as Idx).max(1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square grid, on which an edge between rows costs `across` and an edge between columns costs 1.
    fn grid(side: u32, across: f32, load: impl Fn(u32) -> f64) -> Graph {
        Graph::new((0..side * side).map(load).collect(), |vertex| {
            let (row, column) = (vertex as u32 / side, vertex as u32 % side);
            let ends = |at: u32| [at.saturating_sub(1), (at + 1).min(side - 1)];
            ends(row)
                .map(|row| (row * side + column, across))
                .into_iter()
                .chain(ends(column).map(|c| (row * side + c, 1.0)))
        })
    }

    #[test]
    fn uneven_loads_are_shared_evenly_between_the_compute_ranks() {
        let graph = grid(60, 1.0, |vertex| 1.0 + f64::from(vertex % 60).powi(2));
        let owners = graph.partition(1..8, 0.01);
        assert!(graph.imbalance(&owners, 7) < 1.02 && !owners.contains(&0));
    }

    #[test]
    fn costly_edges_are_not_cut() {
        let graph = grid(20, 100.0, |_| 1.0);
        let between_rows = graph.cut(&graph.split_along_curve(2));
        assert!(graph.cut(&graph.partition(0..2, 0.01)) < 0.25 * between_rows);
    }

    /// Handlers belong to a whole process, so the test starts one of its own.
    #[cfg(unix)]
    #[test]
    fn sigterm_reaches_its_handler_during_and_after_metis() {
        use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering::SeqCst};
        const IS_CHILD: &str = "RAREFY_TEST_IS_CHILD";
        if std::env::var_os(IS_CHILD).is_none() {
            let mut child = std::process::Command::new(std::env::current_exe().unwrap());
            let output = child.arg("sigterm_reaches_its_handler").env(IS_CHILD, "1").output().unwrap();
            assert!(
                output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"),
                "{output:?}"
            );
            return;
        }
        let (graph, caught, is_done) =
            (grid(150, 1.0, |_| 1.0), Arc::new(AtomicBool::new(false)), AtomicBool::new(false));
        signal_hook::flag::register(libc::SIGTERM, Arc::clone(&caught)).unwrap();
        let undisturbed = graph.metis(7, 0.01).unwrap();
        // SAFETY: the call has no conditions.
        let this_thread = unsafe { libc::pthread_self() } as usize;
        // SAFETY: this thread outlives every use.
        let signal = || unsafe { libc::pthread_kill(this_thread as libc::pthread_t, libc::SIGTERM) };
        for _ in 0..3 {
            signal();
            assert!(caught.swap(false, SeqCst));
        }
        let disturbed = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(SeqCst) {
                    signal();
                    std::thread::sleep(std::time::Duration::from_micros(100));
                }
            });
            let mut parts = graph.metis(7, 0.01);
            while parts.is_some() && !caught.load(SeqCst) {
                parts = graph.metis(7, 0.01);
            }
            is_done.store(true, SeqCst);
            parts
        });
        assert_eq!(disturbed, Some(undisturbed));
    }

    #[test]
    fn more_ranks_than_vertices_get_one_or_none() {
        assert_eq!(grid(2, 1.0, |_| 1.0).partition(0..8, 0.01), [1, 3, 5, 7]);
    }

    /// The greedy choice, part 1 for rank 1, would keep three cells and not four.
    #[test]
    fn relabelling_keeps_the_most_cells_in_place() {
        let mut new = [1, 1, 1, 2, 2, 1, 1];
        relabel(&[1, 1, 1, 1, 1, 2, 2], &mut new, 1..3);
        assert_eq!(new, [2, 2, 2, 1, 1, 2, 2]);
    }
}
