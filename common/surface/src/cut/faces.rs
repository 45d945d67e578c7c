//! The faces of the cells, from the portals of their pieces.

use super::{
    exact::to_vector,
    hull::{area_vector, joined},
    octree::{Octree, distance},
    portals::{OUTSIDE, Pieces, Portal, Support},
};
use crate::body::Facing;
use rarefy_mesh::{Across, FaceList, Vector};
use rustc_hash::FxHashMap;

/// A face that is narrower than this share of its cube is left out. Single precision cannot tell that it is missing.
const NARROWEST: f64 = 1e-7;
/// Corners within this share of a step of the grid are one node.
const SAME_NODE: f64 = 1.0 / 65536.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Beyond {
    Wall(Facing),
    Farfield,
    Cell(u32),
}

/// The portals with the same key may be one face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    owner: u32,
    beyond: Beyond,
    support: Support,
    owner_is_in_front: bool,
}

/// The faces, and what each lies on if it is a wall. `boundary` gives the boundary of such a wall, or of the far field.
pub(super) fn faces(
    tree: &Octree,
    found: Pieces,
    cells: &[Option<u32>],
    boundary: impl Fn(Option<Facing>) -> u32,
) -> (FaceList, Vec<Option<Facing>>) {
    let sides = (0..found.portals.len() as u32).flat_map(|number| [(number, 0), (number, 1)]);
    let mut uses: Vec<(Key, u32)> =
        sides.filter_map(|(number, side)| Some((key(tree, &found, cells, number, side)?, number))).collect();
    uses.sort_unstable();
    let (mut list, mut facings, mut nodes) = (FaceList::default(), Vec::new(), FxHashMap::<[i64; 3], u32>::default());
    for group in uses.chunk_by(|a, b| a.0 == b.0) {
        let Key { owner, beyond, owner_is_in_front, .. } = group[0].0;
        let outwards = |&(_, number): &(Key, u32)| {
            let mut corners = found.corners[number as usize].to_vec();
            if owner_is_in_front {
                corners.reverse();
            }
            corners
        };
        let piece = found.portals[group[0].1 as usize].pieces.into_iter().min().unwrap_or(0);
        let least_width = NARROWEST * tree.leaves[found.pieces[piece as usize].leaf as usize].0.side as f64;
        for corners in joined(group.iter().map(outwards).collect()) {
            let length = corners.iter().map(|corner| (corner - corners[0]).norm()).fold(0.0, f64::max);
            if area_vector(&corners).norm() <= least_width * length {
                continue;
            }
            let node = |corner: &Vector| {
                *nodes.entry(corner.map(|part| (part / SAME_NODE).round() as i64).into()).or_insert_with(|| {
                    list.nodes.push(tree.place(corner));
                    list.nodes.len() as u32 - 1
                })
            };
            let mut ring: Vec<u32> = corners.iter().map(node).collect();
            ring.dedup();
            ring.truncate(ring.len() - usize::from(ring.first() == ring.last()));
            if ring.len() >= 3 {
                let facing = if let Beyond::Wall(facing) = beyond { Some(facing) } else { None };
                list.push(
                    ring,
                    owner,
                    if let Beyond::Cell(cell) = beyond {
                        Across::Cell(cell)
                    } else {
                        Across::Boundary(boundary(facing))
                    },
                );
                facings.push(facing);
            }
        }
    }
    (list, facings)
}

/// What a portal is to the cell on one `side` of it, if that cell owns it as a face.
fn key(tree: &Octree, found: &Pieces, cells: &[Option<u32>], number: u32, side: usize) -> Option<Key> {
    let portal = &found.portals[number as usize];
    let [own, other] = [portal.pieces[side], portal.pieces[1 - side]];
    let cell = |piece: u32| cells.get(piece as usize).copied().flatten();
    let wall = |triangle: u32| {
        let triangle = tree.source(triangle);
        Beyond::Wall(Facing { triangle, is_back: (side == 0) != is_against(tree, portal, triangle) })
    };
    let owner = cell(own)?;
    let beyond = match (portal.cover, cell(other), portal.support) {
        (Some(triangle), ..) => wall(triangle),
        (_, Some(cell), _) => (cell > owner).then_some(Beyond::Cell(cell))?,
        _ if other == OUTSIDE => Beyond::Farfield,
        // A crack is closed by a wall, which counts with a triangle beside it.
        (_, None, Support::Triangle(triangle)) => wall(triangle),
        (_, None, Support::Cube(..)) => {
            let near = |piece: u32| &tree.leaves[found.pieces[piece as usize].leaf as usize].1;
            let corner = found.corners[number as usize][0];
            let gap = |&triangle: &u32| distance(&tree.triangles[triangle as usize].map(to_vector), &corner);
            wall(near(own).iter().chain(near(other)).copied().min_by(|a, b| gap(a).total_cmp(&gap(b)))?)
        }
    };
    Some(Key { owner, beyond, support: portal.support, owner_is_in_front: side == 1 })
}

/// Whether a triangle's front is behind a portal.
fn is_against(tree: &Octree, portal: &Portal, triangle: u32) -> bool {
    let normal = |triangle: u32| crate::area_vector(&tree.triangles[triangle as usize].map(to_vector));
    match portal.support {
        Support::Triangle(own) => normal(own).dot(&normal(triangle)) < 0.0,
        Support::Cube(axis, _) => normal(triangle)[usize::from(axis)] < 0.0,
    }
}
