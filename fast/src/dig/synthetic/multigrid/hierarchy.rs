//! The aggregation hierarchy: each level pairs the most strongly coupled nodes of a segment twice, as in Notay (2010).

use crate::{
    dig::synthetic::{
        region::{SolvedRegion, ranges, split},
        variables::Values,
    },
    parallel::{Halo, LocalMesh},
};
use rarefy_mesh::{Beyond, Ragged};
use rayon::prelude::*;
use std::ops::Range;

/// For each node of a segment: its neighbours, and how strongly it is coupled to them.
pub type Graph = Ragged<(u32, f32)>;

pub struct Level {
    /// The owned nodes of each segment.
    pub segments: Vec<Range<usize>>,
    /// The number of nodes, ghosts included.
    pub nodes: usize,
    pub halo: Halo,
    /// Each node's aggregate on the next coarser level. Empty on the coarsest.
    pub parents: Vec<u32>,
}

impl Level {
    fn new(graphs: &[Graph], halo: Halo) -> Self {
        let segments = ranges(graphs.iter().map(Graph::len));
        let nodes = segments.last().map_or(0, |last| last.end) + halo.copies().count();
        Self { segments, nodes, halo, parents: Vec::new() }
    }

    /// The finest level. Two neighbouring cells are coupled with the strength of their face's area over their distance.
    /// No aggregate reaches across a rotated pair, where the velocity's components jump.
    pub fn of_cells(local_mesh: &LocalMesh, region: &SolvedRegion) -> (Self, Vec<Graph>) {
        let mesh = local_mesh.mesh();
        let row = |cell: usize| {
            mesh.sides(cell).filter_map(move |side| match side.beyond {
                Beyond::Cell { cell: other, shift } if other != cell && !mesh.is_rotated(side.face) => {
                    let distance = (mesh.cells[other].centre - shift - mesh.cells[cell].centre).norm();
                    Some((region.node(other)? as u32, (side.area / distance) as f32))
                }
                _ => None,
            })
        };
        let graphs: Vec<Graph> = region
            .segments
            .par_iter()
            .map(|segment| segment.clone().map(|node| row(region.cell(node))).collect())
            .collect();
        (Self::new(&graphs, local_mesh.near_halo.renumbered(|cell| region.node(cell))), graphs)
    }

    /// A level of one segment, held by this rank alone.
    pub fn whole(graph: &Graph) -> Self {
        Self::new(std::slice::from_ref(graph), Halo::default())
    }

    pub fn owned(&self) -> usize {
        self.segments.last().map_or(0, |last| last.end)
    }

    /// Aggregates the nodes, and returns the next coarser level with its graphs.
    pub fn coarsen(&mut self, graphs: &[Graph]) -> (Self, Vec<Graph>) {
        let groups: Vec<Vec<u32>> =
            graphs.par_iter().zip(&self.segments).map(|(graph, segment)| quadruples(graph, segment)).collect();
        let segments = ranges(groups.iter().map(|groups| count_of(groups)));
        let parents = groups
            .iter()
            .zip(&segments)
            .flat_map(|(groups, segment)| groups.iter().map(|group| group + segment.start as u32));
        self.parents = parents.collect();
        self.parents.resize(self.nodes, 0);
        let halo = self.halo.grouped(&mut self.parents, segments.last().map_or(0, |last| last.end));
        let of_segment = |segment: usize| {
            contract(&graphs[segment], &groups[segment], segments[segment].start, |node| Some(self.parents[node]))
        };
        let coarse: Vec<Graph> = (0..graphs.len()).into_par_iter().map(of_segment).collect();
        (Self::new(&coarse, halo), coarse)
    }

    /// Restriction: sums the `values` of the owned nodes over each aggregate.
    pub fn restrict<const N: usize>(&self, values: &[Values<N>], coarse: &Self, sums: &mut [Values<N>]) {
        split(&coarse.segments, sums).into_par_iter().enumerate().for_each(|(segment, sums)| {
            sums.fill(Values::zeros());
            for node in self.segments[segment].clone() {
                sums[self.parents[node] as usize - coarse.segments[segment].start] += values[node];
            }
        });
    }
}

/// The group of each node of a segment, counted from zero.
fn quadruples(graph: &Graph, segment: &Range<usize>) -> Vec<u32> {
    let pairs = pair_up(graph, segment.start);
    let within = |node: usize| pairs.get(node.wrapping_sub(segment.start)).copied();
    let quadruples = pair_up(&contract(graph, &pairs, 0, within), 0);
    pairs.iter().map(|&pair| quadruples[pair as usize]).collect()
}

/// Numbers the groups of a greedy matching of the nodes from `first` on. A node without a strong free neighbour joins
/// its strongest one's group, and nodes without neighbours in the segment share one, so the graph always shrinks.
fn pair_up(graph: &Graph, first: usize) -> Vec<u32> {
    const FREE: u32 = u32::MAX;
    let mut groups = vec![FREE; graph.len()];
    let (mut count, mut isolated) = (0, None);
    let mut new_group = || (count, count += 1).0;
    for node in 0..graph.len() {
        if groups[node] != FREE {
            continue;
        }
        let neighbours = graph[node].iter().map(|&(other, strength)| ((other as usize).wrapping_sub(first), strength));
        let neighbours = neighbours.filter(|&(other, _)| other < graph.len());
        let Some((strongest, top)) = strongest_of(neighbours.clone()) else {
            groups[node] = *isolated.get_or_insert_with(&mut new_group);
            continue;
        };
        let free = neighbours.filter(|&(other, strength)| groups[other] == FREE && strength >= 0.25 * top);
        let partner = strongest_of(free).map_or(strongest, |(partner, _)| partner);
        if groups[partner] == FREE {
            groups[partner] = new_group();
        }
        groups[node] = groups[partner];
    }
    groups
}

/// The lowest-numbered of the strongest neighbours. Near ties count as ties, so that a regular mesh gets regular
/// groups.
fn strongest_of(neighbours: impl Iterator<Item = (usize, f32)> + Clone) -> Option<(usize, f32)> {
    let top = neighbours.clone().map(|(_, strength)| strength).reduce(f32::max)?;
    neighbours.filter(|&(_, strength)| strength >= 0.99 * top).min_by_key(|&(node, _)| node)
}

fn count_of(groups: &[u32]) -> usize {
    groups.iter().max().map_or(0, |&last| last as usize + 1)
}

/// The graph of a segment's `groups`, which are the nodes from `first` on. `parent` gives the node of a neighbour's
/// group.
fn contract(graph: &Graph, groups: &[u32], first: usize, parent: impl Fn(usize) -> Option<u32>) -> Graph {
    let mut nodes: Vec<u32> = (0..graph.len() as u32).collect();
    nodes.sort_by_key(|&node| groups[node as usize]);
    let (mut contracted, mut row) = (Graph::default(), Vec::<(u32, f32)>::new());
    for (members, own) in nodes.chunk_by(|&a, &b| groups[a as usize] == groups[b as usize]).zip(first as u32..) {
        let edges = members.iter().flat_map(|&member| &graph[member as usize]);
        for (other, strength) in edges.filter_map(|&(other, strength)| Some((parent(other as usize)?, strength))) {
            match row.iter_mut().find(|(column, _)| *column == other) {
                Some((_, sum)) => *sum += strength,
                None if other != own => row.push((other, strength)),
                None => {}
            }
        }
        contracted.push(row.drain(..));
    }
    contracted
}
