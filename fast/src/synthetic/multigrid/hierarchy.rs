//! Coarser and coarser graphs of the cells, each made by pairing the most strongly coupled nodes twice.

use crate::synthetic::region::Region;
use rarefy_mesh::{Beyond, Mesh, Ragged};

/// A level this small is solved directly.
const COARSEST_NODES: usize = 8;

/// Each node's neighbours, and how strongly it is coupled to them.
type Graph = Ragged<(u32, f32)>;

pub struct Level {
    /// Where each row's off-diagonal blocks start, and where the last ends.
    pub starts: Vec<usize>,
    pub columns: Vec<u32>,
    /// Each node's node on the next level. Empty on the last.
    pub parents: Vec<u32>,
    /// Each node's nodes on the level before. Empty on the first.
    pub children: Ragged<u32>,
}

impl Level {
    fn new(graph: &Graph, children: Ragged<u32>) -> Self {
        let ends = graph.iter().scan(0, |end, row| {
            *end += row.len();
            Some(*end)
        });
        let columns = graph.iter().flatten().map(|&(column, _)| column).collect();
        Self { starts: [0].into_iter().chain(ends).collect(), columns, parents: Vec::new(), children }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn row(&self, node: usize) -> std::ops::Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }
}

pub struct Hierarchy {
    /// From the solved cells on. A cell's row has an entry for each side with another solved cell beyond it.
    pub levels: Vec<Level>,
}

impl Hierarchy {
    pub fn new(mesh: &Mesh, region: &Region) -> Self {
        let mut graph = cell_graph(mesh, region);
        let mut levels = Vec::new();
        let mut level = Level::new(&graph, Ragged::default());
        while graph.len() > COARSEST_NODES {
            let pairs = pair_up(&graph);
            let quadruples = pair_up(&contract(&graph, &pairs).0);
            level.parents = pairs.iter().map(|&pair| quadruples[pair as usize]).collect();
            let children;
            (graph, children) = contract(&graph, &level.parents);
            levels.push(std::mem::replace(&mut level, Level::new(&graph, children)));
        }
        levels.push(level);
        Self { levels }
    }
}

/// The coupling of two cells is their face's area over their distance.
fn cell_graph(mesh: &Mesh, region: &Region) -> Graph {
    let row = |cell: usize| {
        mesh.sides(cell).filter_map(move |side| match side.beyond {
            Beyond::Cell { cell: other, shift } if other != cell => {
                let distance = (mesh.cells[other].centre - shift - mesh.cells[cell].centre).norm();
                Some((region.unknown(other)? as u32, (side.area / distance) as f32))
            }
            _ => None,
        })
    };
    region.solved().iter().copied().map(row).collect()
}

/// Numbers the groups of a greedy matching. A node without a strong free neighbour joins its strongest one's group, and
/// nodes without neighbours share one, so the graph always shrinks.
fn pair_up(graph: &Graph) -> Vec<u32> {
    const FREE: u32 = u32::MAX;
    let mut groups = vec![FREE; graph.len()];
    let (mut count, mut loners) = (0, None);
    let mut new_group = || (count, count += 1).0;
    for node in 0..graph.len() {
        if groups[node] != FREE {
            continue;
        }
        let Some((strongest, top)) = strongest_of(graph[node].iter()) else {
            groups[node] = *loners.get_or_insert_with(&mut new_group);
            continue;
        };
        let free =
            graph[node].iter().filter(|&&(other, strength)| groups[other as usize] == FREE && strength >= 0.25 * top);
        let partner = strongest_of(free).map_or(strongest, |(partner, _)| partner) as usize;
        if groups[partner] == FREE {
            groups[partner] = new_group();
        }
        groups[node] = groups[partner];
    }
    groups
}

/// The earliest of the strongest, with near ties counted as ties so that a regular mesh gets regular groups.
fn strongest_of<'a>(neighbours: impl Iterator<Item = &'a (u32, f32)> + Clone) -> Option<(u32, f32)> {
    let top = neighbours.clone().map(|&(_, strength)| strength).reduce(f32::max)?;
    neighbours.filter(|(_, strength)| *strength >= 0.99 * top).min_by_key(|(node, _)| *node).copied()
}

/// The graph of the groups, and each group's members.
fn contract(graph: &Graph, groups: &[u32]) -> (Graph, Ragged<u32>) {
    let mut nodes: Vec<u32> = (0..graph.len() as u32).collect();
    nodes.sort_by_key(|&node| groups[node as usize]);
    let same_group = |&a: &u32, &b: &u32| groups[a as usize] == groups[b as usize];
    let members: Ragged<u32> = nodes.chunk_by(same_group).map(|members| members.iter().copied()).collect();
    let row = |(members, group): (&[u32], u32)| {
        let mut row: Vec<(u32, f32)> = Vec::new();
        let edges = members.iter().flat_map(|&member| &graph[member as usize]);
        for (other, strength) in edges.map(|&(other, strength)| (groups[other as usize], strength)) {
            match row.iter_mut().find(|(column, _)| *column == other) {
                Some((_, sum)) => *sum += strength,
                None if other != group => row.push((other, strength)),
                None => {}
            }
        }
        row
    };
    (members.iter().zip(0..).map(row).collect(), members)
}
