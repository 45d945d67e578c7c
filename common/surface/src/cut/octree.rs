//! The cubes of a graded octree, on a grid of integers.
//!
//! The surface's corners are even points of the grid and the cubes' are odd ones, so no triangle lies in a cube's side.

use super::{
    CutError, Sizing,
    exact::{GridPoint, to_vector},
    fences::fences,
};
use crate::surface::{Surface, Triangle};
use rarefy_mesh::Vector;
use rustc_hash::{FxHashMap, FxHashSet};

/// The body spans at most this many steps of the grid.
const BODY_STEPS: f64 = (1 << 25) as f64;
/// The cubes of each size reach this many of their parents' sides from the surface.
const LAYERS: f64 = 1.0;
/// A cube that more triangles meet is split, down to this share of the body, so that no cell has very many faces.
const MOST_TRIANGLES: usize = 48;
const FINEST_FOR_DETAIL: f64 = 1.0 / 512.0;
/// Half the height of a fence, over the smallest cube.
const FENCE: f64 = 1e-3;
/// The cubes are moved by these shares of the smallest, so that flat sides of a body at round coordinates leave no slivers.
const SHIFT: [f64; 3] = [0.313, 0.414, 0.367];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cube {
    pub low: GridPoint,
    pub side: i64,
}

pub(super) struct Octree {
    /// The place of the grid's origin, and the length of its step.
    origin: Vector,
    step: f64,
    /// The lowest and the highest corner of all cubes.
    bounds: [GridPoint; 2],
    /// The corners of the surface's triangles, and then of the fences'.
    pub triangles: Vec<[GridPoint; 3]>,
    /// The triangle that each of the latter stands on.
    fenced: Vec<u32>,
    /// The cubes that are not split, along Morton's curve, each with the triangles that may meet it.
    pub leaves: Vec<(Cube, Vec<u32>)>,
    numbers: FxHashMap<Cube, u32>,
}

/// What lies beyond a side of a leaf.
pub(super) enum Beyond {
    Outside,
    Leaf(u32),
    FinerLeaves,
}

impl Cube {
    pub fn corners(&self) -> [GridPoint; 2] {
        [self.low, self.low.map(|low| low + self.side)]
    }

    pub fn centre(&self) -> Vector {
        to_vector(self.low).add_scalar(0.5 * self.side as f64)
    }

    fn children(self) -> [Self; 8] {
        let side = self.side / 2;
        std::array::from_fn(|k| Self {
            low: [0, 1, 2].map(|axis| self.low[axis] + side * (k >> axis & 1) as i64),
            side,
        })
    }

    fn beside(mut self, axis: usize, sign: i64) -> Self {
        self.low[axis] += sign * self.side;
        self
    }
}

/// Decides which cubes are split. All its lengths are in steps of the grid.
struct Grading {
    triangles: Vec<Triangle>,
    /// For each triangle: the size of the cubes on it, that of those in its layer, and the layer's thickness.
    wanted: Vec<[f64; 3]>,
    finest_for_detail: f64,
    split: FxHashSet<Cube>,
    most_splits: usize,
}

impl Octree {
    pub fn new(surface: &Surface, sizing: &Sizing) -> Result<Self, CutError> {
        let ([low, high], extent) = (surface.bounds(), surface.extent());
        let size_of = |wanted: f64| wanted.clamp(1024.0 * extent / BODY_STEPS, 0.5 * extent);
        let smallest = size_of(sizing.walls.iter().copied().fold(f64::INFINITY, f64::min));
        let unit = (smallest / extent * BODY_STEPS).log2().floor().exp2();
        let (origin, step) = (0.5 * (low + high), smallest / unit);
        let on_grid = |point: &Vector| (point - origin) / step;
        let side = (unit * (sizing.coarsest / smallest).max(1.0).log2().floor().exp2()) as i64;
        let end = |point: &Vector, rounded: fn(f64) -> f64| {
            [0, 1, 2].map(|axis| {
                let shift = (SHIFT[axis] * unit) as i64 | 1;
                shift + side * rounded((on_grid(point)[axis] - shift as f64) / side as f64) as i64
            })
        };
        let bounds = [
            end(&sizing.domain[0].inf(&low.add_scalar(-smallest)), f64::floor),
            end(&sizing.domain[1].sup(&high.add_scalar(smallest)), f64::ceil),
        ];
        let even =
            |corner: Vector| on_grid(&corner.sup(&low).inf(&high)).map(|part| 2 * (0.5 * part).round() as i64).into();
        let triangles: Vec<[GridPoint; 3]> = surface.triangles.iter().map(|triangle| triangle.map(even)).collect();
        let mut tree = Self {
            origin,
            step,
            bounds,
            triangles,
            fenced: Vec::new(),
            leaves: Vec::new(),
            numbers: FxHashMap::default(),
        };

        let roots = tree.roots(side, sizing.most_cells)?;
        let wanted = |(triangle, &wall): (usize, &f64)| {
            let [size, reach] = sizing.layers.get(triangle).copied().unwrap_or([wall, 0.0]);
            [size_of(wall), size_of(size), reach].map(|length| length / step)
        };
        let mut grading = Grading {
            triangles: tree.triangles.iter().map(|corners| corners.map(to_vector)).collect(),
            wanted: sizing.walls.iter().enumerate().map(wanted).collect(),
            finest_for_detail: FINEST_FOR_DETAIL * extent / step,
            split: FxHashSet::default(),
            most_splits: (sizing.most_cells - roots.len()) / 7,
        };
        let has_area = |&triangle: &u32| crate::area_vector(&grading.triangles[triangle as usize]) != Vector::zeros();
        let mut all: Vec<u32> = (0..tree.triangles.len() as u32).filter(has_area).collect();
        roots.iter().try_for_each(|&root| grading.refine(root, &all))?;
        for (point, size) in &sizing.spots {
            let holding = |side: i64| tree.cube_at(on_grid(point).map(|part| part as i64).into(), side);
            let sides = std::iter::successors(Some(side), |side| Some(side / 2))
                .take_while(|&side| side as f64 * step > size_of(*size));
            grading.split.extend(sides.filter_map(holding));
        }
        tree.balance(&mut grading.split, side);
        if grading.split.len() > grading.most_splits {
            return Err(CutError::TooManyCells);
        }
        for (corners, source) in fences(&tree.triangles, &all, 2 * (FENCE * unit).ceil() as i64) {
            all.push(tree.triangles.len() as u32);
            grading.triangles.push(corners.map(to_vector));
            tree.triangles.push(corners);
            tree.fenced.push(source);
        }
        roots.iter().for_each(|&root| grading.list(root, &all, &mut tree.leaves));
        tree.numbers = tree.leaves.iter().map(|(cube, _)| *cube).zip(0..).collect();
        Ok(tree)
    }

    fn roots(&self, side: i64, most: usize) -> Result<Vec<Cube>, CutError> {
        let [low, high] = self.bounds;
        if (0..3).map(|axis| ((high[axis] - low[axis]) / side) as f64).product::<f64>() > most as f64 {
            return Err(CutError::TooManyCells);
        }
        let along = |axis: usize| (low[axis]..high[axis]).step_by(side as usize);
        Ok(along(2)
            .flat_map(|z| along(1).flat_map(move |y| along(0).map(move |x| Cube { low: [x, y, z], side })))
            .collect())
    }

    /// The cube of a `side` that holds a point, unless that is outside.
    fn cube_at(&self, point: GridPoint, side: i64) -> Option<Cube> {
        let [low, high] = self.bounds;
        let is_inside = (0..3).all(|axis| (low[axis]..high[axis]).contains(&point[axis]));
        is_inside.then(|| Cube { low: [0, 1, 2].map(|axis| point[axis] - (point[axis] - low[axis]) % side), side })
    }

    /// Splits further cubes, until neighbours differ by at most a factor 2.
    fn balance(&self, split: &mut FxHashSet<Cube>, root_side: i64) {
        let mut waiting: Vec<Cube> = split.iter().copied().collect();
        while let Some(cube) = waiting.pop() {
            let around =
                (0..3).flat_map(|axis| [-1, 1].map(|sign| cube.beside(axis, sign))).filter(|_| cube.side < root_side);
            waiting.extend(
                around
                    .filter_map(|other| self.cube_at(other.low, 2 * cube.side))
                    .filter(|&parent| split.insert(parent)),
            );
        }
    }

    pub fn beyond(&self, leaf: &Cube, axis: usize, sign: i64) -> Beyond {
        let Some(other) = self.cube_at(leaf.beside(axis, sign).low, leaf.side) else { return Beyond::Outside };
        let found = self.numbers.get(&other).or_else(|| self.numbers.get(&self.cube_at(other.low, 2 * leaf.side)?));
        found.map_or(Beyond::FinerLeaves, |&number| Beyond::Leaf(number))
    }

    /// The surface's triangle that one of `triangles` is, or stands on.
    pub fn source(&self, triangle: u32) -> u32 {
        (triangle as usize + self.fenced.len())
            .checked_sub(self.triangles.len())
            .map_or(triangle, |fence| self.fenced[fence])
    }

    /// The place of a point of the grid.
    pub fn place(&self, point: &Vector) -> Vector {
        self.origin + point * self.step
    }
}

impl Grading {
    fn refine(&mut self, cube: Cube, candidates: &[u32]) -> Result<(), CutError> {
        let (centre, side, mut near) = (cube.centre(), cube.side as f64, Vec::new());
        let (mut is_too_large, mut meeting) = (false, 0);
        for &triangle in candidates {
            let ([wall, size, reach], distance) =
                (self.wanted[triangle as usize], distance(&self.triangles[triangle as usize], &centre));
            // The margin is for round-off, since the smallest size is that of some cubes.
            let is_within = |size: f64, reach: f64| side > 1.001 * size && distance <= (0.5 + LAYERS) * side + reach;
            let asks = is_within(wall, 0.0) || is_within(size, reach);
            is_too_large |= asks;
            meeting += usize::from(distance <= 0.6 * side);
            near.extend((asks || distance <= side).then_some(triangle));
        }
        if !(is_too_large || meeting > MOST_TRIANGLES && side > 2.0 * self.finest_for_detail) {
            return Ok(());
        }
        self.split.insert(cube);
        if self.split.len() > self.most_splits {
            return Err(CutError::TooManyCells);
        }
        cube.children().into_iter().try_for_each(|child| self.refine(child, &near))
    }

    fn list(&self, cube: Cube, candidates: &[u32], leaves: &mut Vec<(Cube, Vec<u32>)>) {
        // Half the diagonal is √3/2 of the side.
        let may_meet =
            |&triangle: &u32| distance(&self.triangles[triangle as usize], &cube.centre()) <= 0.87 * cube.side as f64;
        let near: Vec<u32> = candidates.iter().copied().filter(may_meet).collect();
        match self.split.contains(&cube) {
            true => cube.children().into_iter().for_each(|child| self.list(child, &near, leaves)),
            false => leaves.push((cube, near)),
        }
    }
}

/// From a point to a triangle.
pub(super) fn distance(triangle: &Triangle, point: &Vector) -> f64 {
    let normal = crate::area_vector(triangle);
    let edges = [0, 1, 2].map(|k| (triangle[(k + 1) % 3] - triangle[k], point - triangle[k]));
    if edges.iter().all(|(edge, offset)| edge.cross(offset).dot(&normal) >= 0.0) {
        return edges[0].1.dot(&normal).abs() / normal.norm();
    }
    let squared = |(edge, offset): (Vector, Vector)| {
        (offset - edge * (offset.dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0)).norm_squared()
    };
    edges.into_iter().map(squared).fold(f64::INFINITY, f64::min).sqrt()
}
