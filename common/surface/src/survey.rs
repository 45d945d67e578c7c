//! How the triangles of a surface hang together, and which of their sides the gas can reach.

use crate::{
    disjoint::DisjointSets,
    surface::{Surface, area_vector, has_area},
};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

/// A closed part with less volume than this share of its area^(3/2) is a sheet.
const LEAST_BULK: f64 = 1e-7;

/// What a surface holds, once corners at the very same place are taken for one.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Findings {
    /// The sets of triangles that share edges.
    pub parts: usize,
    /// The shells that enclose a volume, with two triangles at each edge.
    pub closed_shells: usize,
    pub open_edges: usize,
    /// The edges with more than two triangles.
    pub non_manifold_edges: usize,
    /// Those of no area, which are left out.
    pub degenerate_triangles: usize,
    /// Those with the corners of an earlier one.
    pub duplicate_triangles: usize,
    /// Those that face into their closed shell, or against most of their open one.
    pub flipped_triangles: usize,
}

pub struct Survey {
    pub findings: Findings,
    /// For each triangle, whether its front and its back may meet the gas. The inside of a closed shell does not.
    pub exposed: Vec<[bool; 2]>,
}

/// The triangle beyond an edge that only two share, and whether they are wound against each other.
type Neighbour = Option<(u32, bool)>;

impl Survey {
    pub fn of(surface: &Surface) -> Self {
        let (corners, mut seen) = (welded(surface), FxHashSet::default());
        let mut findings = Findings::default();
        let is_triangle = |&[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
        for mut sorted in corners.iter().copied().filter(is_triangle) {
            sorted.sort_unstable();
            findings.duplicate_triangles += usize::from(!seen.insert(sorted));
        }
        let members: Vec<u32> = (0..corners.len() as u32).filter(|&k| is_triangle(&corners[k as usize])).collect();
        let neighbours = link(&corners, &members, &mut findings);
        let (mut exposed, mut is_turned) = (vec![[true; 2]; corners.len()], vec![None; corners.len()]);
        for &seed in &members {
            if is_turned[seed as usize].is_some() {
                continue;
            }
            let (shell, is_closed) = orient(seed, &neighbours, &mut is_turned);
            let turned = |member: &u32| is_turned[*member as usize] == Some(true);
            let (apex, mut volume, mut area) = (surface.triangles[seed as usize][0], 0.0, 0.0);
            for member in &shell {
                let triangle = &surface.triangles[*member as usize];
                volume += area_vector(triangle).dot(&(triangle[0] - apex)) / if turned(member) { -3.0 } else { 3.0 };
                area += area_vector(triangle).norm();
            }
            let count = shell.iter().filter(|member| turned(member)).count();
            if is_closed && volume.abs() > LEAST_BULK * area.powf(1.5) {
                findings.closed_shells += 1;
                findings.flipped_triangles += if volume > 0.0 { count } else { shell.len() - count };
                for member in &shell {
                    let faces_out = turned(member) != (volume > 0.0);
                    exposed[*member as usize] = [faces_out, !faces_out];
                }
            } else {
                findings.flipped_triangles += count.min(shell.len() - count);
            }
        }
        for (sides, _) in exposed.iter_mut().zip(&surface.triangles).filter(|(_, triangle)| !has_area(triangle)) {
            *sides = [false; 2];
            findings.degenerate_triangles += 1;
        }
        Self { findings, exposed }
    }
}

/// The number of each corner.
fn welded(surface: &Surface) -> Vec<[u32; 3]> {
    let mut numbers = FxHashMap::<[u64; 3], u32>::default();
    let mut number = |corner: rarefy_mesh::Vector| {
        let next = numbers.len() as u32;
        // Adding zero makes −0 into 0.
        *numbers.entry(corner.map(|part| (part + 0.0).to_bits()).into()).or_insert(next)
    };
    surface.triangles.iter().map(|triangle| triangle.map(&mut number)).collect()
}

/// The neighbours of each triangle. Counts the parts and the faulty edges.
fn link(corners: &[[u32; 3]], members: &[u32], findings: &mut Findings) -> Vec<[Neighbour; 3]> {
    let edge = |triangle: u32, side: usize| {
        let [from, to] = [side, (side + 1) % 3].map(|corner| corners[triangle as usize][corner]);
        ([from.min(to), from.max(to)], triangle, side, from < to)
    };
    let mut edges: Vec<_> = members.iter().flat_map(|&triangle| [0, 1, 2].map(|side| edge(triangle, side))).collect();
    edges.sort_unstable();
    let (mut neighbours, mut parts) = (vec![[None; 3]; corners.len()], DisjointSets::new(corners.len()));
    for uses in edges.chunk_by(|a, b| a.0 == b.0) {
        uses.iter().for_each(|(_, triangle, ..)| parts.join(*triangle, uses[0].1));
        match *uses {
            [_] => findings.open_edges += 1,
            [(_, first, first_side, rises), (_, second, second_side, rises_too)] => {
                neighbours[first as usize][first_side] = Some((second, rises == rises_too));
                neighbours[second as usize][second_side] = Some((first, rises == rises_too));
            }
            _ => findings.non_manifold_edges += 1,
        }
    }
    findings.parts = members.iter().filter(|&&member| parts.root(member) == member).count();
    neighbours
}

/// The shell of a `seed`, and whether it is closed and two-sided. Marks the triangles that are wound against the seed.
fn orient(seed: u32, neighbours: &[[Neighbour; 3]], is_turned: &mut [Option<bool>]) -> (Vec<u32>, bool) {
    let (mut shell, mut is_closed, mut next) = (vec![seed], true, 0);
    is_turned[seed as usize] = Some(false);
    while let Some(&member) = shell.get(next) {
        let own = is_turned[member as usize] == Some(true);
        is_closed &= neighbours[member as usize].iter().all(Option::is_some);
        for (other, is_against) in neighbours[member as usize].into_iter().flatten() {
            match is_turned[other as usize] {
                Some(turned) => is_closed &= turned == (own != is_against),
                None => {
                    is_turned[other as usize] = Some(own != is_against);
                    shell.push(other);
                }
            }
        }
        next += 1;
    }
    (shell, is_closed)
}
