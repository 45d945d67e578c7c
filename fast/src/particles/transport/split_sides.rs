//! Sides that are split into several faces, as where a cube meets four smaller ones.
//!
//! A convex cell is tracked by its planes, however many faces lie in each. A binary partition of such a side, along the
//! edges of its faces, then tells through which of them a path leaves.

use super::sides::{Link, Plane, SIDES, Target};
use crate::simd::precision::to_single;
use rarefy_mesh::{Mesh, Side, Vector};
use rayon::prelude::*;

/// Normals whose cosine is above the first of these are the same. Single precision cannot tell which of two planes a path
/// crosses if it is above the second.
const PARALLEL: f64 = 1.0 - 1e-12;
const NEARLY_PARALLEL: f64 = 1.0 - 5e-7;
/// A corner within this share of the side's size of an edge lies on it.
const ON_EDGE: f64 = 1e-6;
/// A cell with more faces is not worth the search for its partitions.
const MOST_FACES: usize = 96;

/// The partitions of all split sides.
#[derive(Default)]
pub struct SplitSides {
    forks: Vec<Fork<Link>>,
    /// For each split side, in order: its cell and its lane, and its first fork.
    roots: Vec<((u32, u8), u32)>,
}

/// A plane across a side, relative to the cell's centre, and what lies behind it and before it.
struct Fork<T> {
    plane: Plane,
    branches: [T; 2],
}

#[derive(Clone, Copy)]
enum Branch {
    Face(usize),
    Fork(usize),
}

/// The partitions of one cell, and where each of its sides enters them.
#[derive(Default)]
struct Partitions {
    forks: Vec<Fork<Branch>>,
    sides: Vec<Branch>,
}

/// One face for each plane of a cell: the first that lies in it.
pub fn leading_faces(mesh: &Mesh, cell: usize) -> impl Iterator<Item = Side> {
    let is_first = move |(place, side): &(usize, Side)| {
        mesh.cells[cell].plane_bounded || mesh.sides(cell).take(*place).all(|other| !are_parallel(side, &other))
    };
    mesh.sides(cell).enumerate().filter(is_first).map(|(_, side)| side)
}

fn are_parallel(a: &Side, b: &Side) -> bool {
    a.normal.dot(&b.normal) > PARALLEL
}

impl SplitSides {
    /// Also gives the number of sides of each regular cell, and zero for the others.
    pub fn new(mesh: &Mesh) -> (Self, Vec<u8>) {
        let cells = 0..mesh.cells.len();
        let plain = |cell: usize| Some(mesh.cell_faces[cell].len()).filter(|_| mesh.cells[cell].plane_bounded);
        let mut counts: Vec<u8> =
            cells.clone().map(|cell| plain(cell).filter(|&count| count <= SIDES).unwrap_or(0) as u8).collect();
        let of_cell = |cell: usize| Some((cell, Partitions::new(mesh, cell)?));
        let found: Vec<_> = cells.into_par_iter().filter(|&cell| plain(cell).is_none()).filter_map(of_cell).collect();
        found.iter().for_each(|(cell, partitions)| counts[*cell] = partitions.sides.len() as u8);
        let forks = Vec::with_capacity(found.iter().map(|(_, partitions)| partitions.forks.len()).sum());
        let mut split = Self { forks, roots: Vec::new() };
        for (cell, Partitions { forks, sides }) in found {
            let first = split.forks.len();
            let link = |branch: Branch| match branch {
                Branch::Face(face) => Link::new(mesh, &counts, cell, &mesh.side(cell, face)),
                Branch::Fork(fork) => Link::to_fork(first + fork),
            };
            split.forks.extend(forks.iter().map(|fork| Fork { plane: fork.plane, branches: fork.branches.map(link) }));
            for (side, lane) in sides.into_iter().zip(0..) {
                if let Branch::Fork(fork) = side {
                    split.roots.push(((cell as u32, lane), (first + fork) as u32));
                }
            }
        }
        (split, counts)
    }

    /// The link of a cell's side, if that is split.
    pub fn link(&self, cell: usize, lane: usize) -> Option<Link> {
        let place = self.roots.binary_search_by_key(&(cell as u32, lane as u8), |&(side, _)| side).ok()?;
        Some(Link::to_fork(self.roots[place].1 as usize))
    }

    /// The link of the face that holds a `point` of a side, from the `link` of that side.
    #[inline(always)]
    pub fn resolve(&self, mut link: Link, point: impl Fn() -> [f32; 3]) -> Link {
        while let Target::Fork(fork) = link.target() {
            let (Fork { plane: Plane { normal, offset }, branches }, [x, y, z]) = (&self.forks[fork], point());
            link = branches[usize::from(normal[0] * x + normal[1] * y + normal[2] * z > *offset)];
        }
        link
    }
}

impl Partitions {
    /// `None` unless the cell is convex with at most eight planes, and straight lines part the faces in each.
    fn new(mesh: &Mesh, cell: usize) -> Option<Self> {
        if !(1..=MOST_FACES).contains(&mesh.cell_faces[cell].len()) {
            return None;
        }
        let leading: Vec<Side> = leading_faces(mesh, cell).take(SIDES + 1).collect();
        let is_distinct = |(place, side): (usize, &Side)| {
            leading[..place].iter().all(|other| other.normal.dot(&side.normal) < NEARLY_PARALLEL)
        };
        if leading.len() > SIDES || !leading.iter().enumerate().all(is_distinct) || !mesh.is_convex(cell) {
            return None;
        }
        let (mut partitions, centre) = (Self::default(), mesh.cells[cell].centre);
        for first in &leading {
            let facet = |Side { face, .. }: Side| Facet {
                face,
                corners: mesh.face_nodes[face].iter().map(|&node| mesh.nodes[node as usize] - centre).collect(),
            };
            let facets: Vec<Facet> = mesh.sides(cell).filter(|side| are_parallel(side, first)).map(facet).collect();
            let size = facets.iter().flat_map(|facet| &facet.corners).map(Vector::norm).fold(0.0, f64::max);
            let root = partitions.part(&Vec::from_iter(&facets), &first.normal, ON_EDGE * size)?;
            partitions.sides.push(root);
        }
        Some(partitions)
    }

    /// Parts some `facets` along the edge that leaves the fewest on either hand. One that the edge's line crosses goes
    /// both ways.
    fn part(&mut self, facets: &[&Facet], normal: &Vector, tolerance: f64) -> Option<Branch> {
        if let [facet] = facets {
            return Some(Branch::Face(facet.face));
        }
        let reaching = |(across, offset): (Vector, f64), sign: f64| {
            let reaches = move |corner: &Vector| sign * (across.dot(corner) - offset) > tolerance;
            facets.iter().copied().filter(move |facet| facet.corners.iter().any(reaches))
        };
        let edges = facets.iter().flat_map(|facet| facet.corners.iter().zip(facet.corners.iter().cycle().skip(1)));
        let lines = edges.filter_map(|(from, to)| {
            let across = (to - from).cross(normal).try_normalize(tolerance)?;
            Some((across, across.dot(from)))
        });
        let counted = lines.map(|line| ([-1.0, 1.0].map(|sign| reaching(line, sign).count()), line));
        let useful = counted.filter(|(counts, _)| counts.iter().all(|count| (1..facets.len()).contains(count)));
        let (_, line) = useful.min_by_key(|&([behind, before], _)| behind * behind + before * before)?;
        let [behind, before] =
            [-1.0, 1.0].map(|sign| self.part(&Vec::from_iter(reaching(line, sign)), normal, tolerance));
        let plane = Plane { normal: to_single(&line.0), offset: line.1 as f32 };
        self.forks.push(Fork { plane, branches: [behind?, before?] });
        Some(Branch::Fork(self.forks.len() - 1))
    }
}

/// A face, with its corners relative to the cell's centre.
struct Facet {
    face: usize,
    corners: Vec<Vector>,
}
