//! Which pieces hold gas, and how they are joined into cells.

use super::{
    octree::Octree,
    portals::{OUTSIDE, Pieces},
};
use crate::disjoint::DisjointSets;
use rarefy_mesh::Vector;
use std::collections::BTreeMap;

/// An opening of less than this share of a cube's side is a crack, and lets no gas into a body.
const CRACK: f64 = 1e-3;
/// A piece is filled all the same if this share of its own surface is open to the gas.
const OPEN_SHARE: f64 = 0.05;
/// A cell with less than this share of its cube's volume joins a neighbour.
const SMALL: f64 = 0.35;
/// The cubes of one cell have their centres within this many sides, unless a part is too small to be a cell at all.
const WIDEST: f64 = 1.6;
const NEGLIGIBLE: f64 = 1e-4;

/// The open area between two pieces.
type Opening = (u32, u32, f64);

/// The cell of each piece that holds gas. Cells are numbered in the order of the leaves.
pub(super) fn cells_of(tree: &Octree, found: &Pieces) -> Vec<Option<u32>> {
    let cube = |piece: u32| tree.leaves[found.pieces[piece as usize].leaf as usize].0;
    let crack = |piece: u32| CRACK * (cube(piece).side as f64).powi(2);
    let mut openings = openings(found);
    let has_gas = flood(&openings, found.pieces.len(), |piece| {
        crack(piece).min(OPEN_SHARE * found.pieces[piece as usize].surface_area)
    });
    openings.retain(|&(from, to, _)| [from, to].iter().all(|&piece| has_gas.get(piece as usize) == Some(&true)));

    let mut sets = DisjointSets::new(found.pieces.len());
    for &(from, to, _) in openings.iter().filter(|&&(from, to, area)| cube(from) == cube(to) && area > crack(from)) {
        sets.join(from, to);
    }
    let lump = |piece: u32| Lump { volume: 0.0, side: cube(piece).side as f64, centres: [cube(piece).centre(); 2] };
    let mut lumps: Vec<Lump> = (0..found.pieces.len() as u32).map(lump).collect();
    (0..).zip(&found.pieces).for_each(|(number, piece)| lumps[sets.root(number) as usize].volume += piece.volume);
    while join_small(&mut sets, &mut lumps, &mut openings) {}

    let (mut numbers, mut count) = (vec![None; found.pieces.len()], 0);
    for piece in (0..found.pieces.len()).filter(|&piece| has_gas[piece] && sets.root(piece as u32) == piece as u32) {
        (numbers[piece], count) = (Some(count), count + 1);
    }
    (0..found.pieces.len() as u32).map(|piece| numbers[sets.root(piece) as usize]).collect()
}

/// Each in both directions, in the order of the pieces.
fn openings(found: &Pieces) -> Vec<Opening> {
    let open = found.portals.iter().filter(|portal| portal.cover.is_none());
    let mut all: Vec<Opening> = open
        .flat_map(|portal| [[0, 1], [1, 0]].map(|[from, to]| (portal.pieces[from], portal.pieces[to], portal.area)))
        .collect();
    all.sort_by_key(|&(from, to, _)| (from, to));
    all.dedup_by(|later, first| {
        let is_same = (later.0, later.1) == (first.0, first.1);
        first.2 += if is_same { later.2 } else { 0.0 };
        is_same
    });
    all
}

/// The pieces that the gas fills from the far field: each once more than its `least_opening` faces filled ones.
fn flood(openings: &[Opening], count: usize, least_opening: impl Fn(u32) -> f64) -> Vec<bool> {
    let (mut has_gas, mut open_area, mut waiting) = (vec![false; count], vec![0.0; count], vec![OUTSIDE]);
    while let Some(piece) = waiting.pop() {
        let own = openings[openings.partition_point(|opening| opening.0 < piece)..]
            .iter()
            .take_while(|opening| opening.0 == piece);
        for &(_, other, area) in own.filter(|opening| opening.1 != OUTSIDE) {
            open_area[other as usize] += area;
            if !has_gas[other as usize] && open_area[other as usize] >= least_opening(other) {
                has_gas[other as usize] = true;
                waiting.push(other);
            }
        }
    }
    has_gas
}

/// Pieces that are joined.
#[derive(Clone, Copy)]
struct Lump {
    volume: f64,
    /// That of the cube of the piece that stands for it.
    side: f64,
    /// The box around the centres of its cubes.
    centres: [Vector; 2],
}

impl Lump {
    fn share(&self) -> f64 {
        self.volume / self.side.powi(3)
    }

    /// The two as one, unless that would be too wide.
    fn with(&self, small: &Self) -> Option<Self> {
        let centres = [self.centres[0].inf(&small.centres[0]), self.centres[1].sup(&small.centres[1])];
        let fits = (centres[1] - centres[0]).max() <= WIDEST * self.side.max(small.side) || small.share() < NEGLIGIBLE;
        // A sliver leaves the box as it is, so that it keeps no other from joining.
        let centres = if small.share() < NEGLIGIBLE { self.centres } else { centres };
        fits.then_some(Self { volume: self.volume + small.volume, centres, ..*self })
    }
}

/// Joins each small lump, from the smallest on, to the neighbour with which it shares the most area. Returns whether any
/// joined. Only the `openings` of small lumps are kept.
fn join_small(sets: &mut DisjointSets, lumps: &mut [Lump], openings: &mut Vec<Opening>) -> bool {
    let mut shared = BTreeMap::<u32, BTreeMap<u32, f64>>::new();
    openings.retain(|&(from, to, area)| {
        let [from, to] = [sets.root(from), sets.root(to)];
        let counts = from != to && lumps[from as usize].share() < SMALL;
        if counts {
            *shared.entry(from).or_default().entry(to).or_default() += area;
        }
        counts
    });
    let (mut small, mut has_grown, mut any) = (Vec::from_iter(shared), rustc_hash::FxHashSet::default(), false);
    small.sort_by(|a, b| lumps[a.0 as usize].share().total_cmp(&lumps[b.0 as usize].share()));
    // A lump that has grown has other neighbours, and waits for the next round.
    for (own, neighbours) in small {
        if has_grown.contains(&own) {
            continue;
        }
        let joined = |(other, area): (u32, f64)| {
            let other = Some(sets.root(other)).filter(|&other| other != own)?;
            Some((area, other, lumps[other as usize].with(&lumps[own as usize])?))
        };
        if let Some((_, other, lump)) = neighbours.into_iter().filter_map(joined).max_by(|a, b| a.0.total_cmp(&b.0)) {
            sets.join(own, other);
            has_grown.insert(other);
            (lumps[other as usize], any) = (lump, true);
        }
    }
    any
}
