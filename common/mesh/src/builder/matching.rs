//! Finds, by sorting, the half faces and labelled faces that have the same nodes.

use super::winding::are_opposite;
use super::{Label, MeshBuilder, Reach};
use crate::{CellFault, MeshError};

/// What a half face is joined to. Numbers other than a boundary's are those of half faces.
#[derive(Clone, Copy, Debug)]
pub(super) enum Link {
    Twin(u32),
    Periodic(u32),
    Boundary(u32),
}

/// The faces between cells that bear one boundary's label.
#[derive(Clone, Default)]
pub(super) struct InnerFaces {
    /// The number of sides of thin walls.
    pub thin_sides: usize,
    /// The two cells at each face that stays open.
    pub open: Vec<[u32; 2]>,
}

/// The link of every half face, and the inner faces of each boundary.
pub(super) fn link_half_faces(builder: &MeshBuilder, unnamed: u32) -> Result<(Vec<Link>, Vec<InnerFaces>), MeshError> {
    let polygons = Polygons(builder);
    let half_count = builder.cells.half_faces.len();
    let mut links = vec![Link::Boundary(unnamed); half_count];
    let mut pairs = vec![Vec::new(); builder.periodic_pairs as usize];
    let mut inner = vec![InnerFaces::default(); builder.names.len()];
    let blame = |half: u32, fault: CellFault| Err(fault.at(builder.cells.cell_of(half as usize)));
    for group in polygons.sorted().chunk_by(|&a, &b| polygons.have_same_nodes(a, b)) {
        let (halves, labelled) = group.split_at(group.partition_point(|&polygon| (polygon as usize) < half_count));
        let labels = labelled.iter().map(|&polygon| builder.labels[polygon as usize - half_count]);
        match *halves {
            [] => {}
            [half] => match labels.min() {
                Some(Label::Boundary(boundary, _)) => links[half as usize] = Link::Boundary(boundary),
                Some(Label::Periodic { pair }) => pairs[pair as usize].push(half),
                None => {}
            },
            [a, b] if are_opposite(polygons.nodes(a), polygons.nodes(b)) => {
                for (half, twin) in [(a, b), (b, a)] {
                    let wall = thin_wall(labels.clone(), || builder.cells.cell_of(half as usize));
                    links[half as usize] = wall.map_or(Link::Twin(twin), Link::Boundary);
                    wall.into_iter().for_each(|boundary| inner[boundary as usize].thin_sides += 1);
                }
                for label in labels {
                    if let (Label::Boundary(boundary, _), Link::Twin(_)) = (label, links[a as usize]) {
                        let cells = [a, b].map(|half| builder.cells.cell_of(half as usize) as u32);
                        inner[boundary as usize].open.push(cells);
                    }
                }
            }
            [_, last] => return blame(last, CellFault::Overlap),
            [.., last] => return blame(last, CellFault::NonManifold),
        }
    }
    for (pair, halves) in pairs.iter().enumerate() {
        let &[a, b] = halves.as_slice() else { return Err(MeshError::PeriodicPair { pair }) };
        (links[a as usize], links[b as usize]) = (Link::Periodic(b), Link::Periodic(a));
    }
    Ok((links, inner))
}

/// The boundary that a cell sees at an inner face with these labels.
fn thin_wall(labels: impl Iterator<Item = Label>, cell: impl Fn() -> usize) -> Option<u32> {
    let rank = |label| match label {
        Label::Periodic { .. } | Label::Boundary(_, Reach::OuterOnly) => None,
        Label::Boundary(boundary, reach) => Some((reach != Reach::SideOf(cell() as u32), boundary)),
    };
    labels.filter_map(rank).min().map(|(_, boundary)| boundary)
}

/// The half faces, then the labelled faces, under one numbering.
struct Polygons<'a>(&'a MeshBuilder);

impl Polygons<'_> {
    fn nodes(&self, polygon: u32) -> &[u32] {
        match (polygon as usize).checked_sub(self.0.cells.half_faces.len()) {
            None => &self.0.cells.half_faces[polygon as usize],
            Some(labelled) => &self.0.labelled_faces[labelled],
        }
    }

    fn have_same_nodes(&self, a: u32, b: u32) -> bool {
        let (a, b) = (self.nodes(a), self.nodes(b));
        a.len() == b.len() && a.iter().all(|node| b.contains(node)) && b.iter().all(|node| a.contains(node))
    }

    fn sorted_nodes(&self, polygon: u32) -> Vec<u32> {
        let mut nodes = self.nodes(polygon).to_vec();
        nodes.sort_unstable();
        nodes
    }

    /// Every polygon, with those on the same nodes together and in rising order.
    fn sorted(&self) -> Vec<u32> {
        let count = (self.0.cells.half_faces.len() + self.0.labels.len()) as u32;
        let mut keyed: Vec<_> = (0..count).map(|polygon| (short_key(self.nodes(polygon)), polygon)).collect();
        keyed.sort_unstable();
        for run in keyed.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 2) {
            run.sort_by_cached_key(|&(_, polygon)| self.sorted_nodes(polygon));
        }
        keyed.iter().map(|&(_, polygon)| polygon).collect()
    }
}

/// A key that is the same for any order of the nodes, and rarely the same for different nodes.
fn short_key(nodes: &[u32]) -> (u32, u32) {
    let sum_of_squares = nodes.iter().fold(0u32, |sum, node| sum.wrapping_add(node.wrapping_mul(*node)));
    (nodes.iter().copied().min().unwrap_or(0), sum_of_squares)
}
