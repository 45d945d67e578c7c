//! Finds the translation or the rotation that takes one set of outer faces onto another.

use crate::bounds::Bounds;
use crate::mesh::frame;
use crate::{Mesh, Vector};
use nalgebra::{Rotation3, Unit, UnitQuaternion};
use rustc_hash::{FxHashMap, FxHashSet};

/// A file's rounding may move a node by this share of the largest coordinate.
const ROUNDING: f64 = 2e-4;
/// The bounds on that tolerance, as shares of the depth of the cell behind a face.
const OF_DEPTH: [f64; 2] = [1e-3, 0.25];
/// Two sides that are parallel within this angle are first tried as a translated pair.
const PARALLEL: f64 = 1e-3;

/// The rigid motion x ↦ to + R(x − from).
#[derive(Clone, Copy)]
pub(super) struct Motion {
    from: Vector,
    to: Vector,
    /// `None` for a translation.
    pub turn: Option<Rotation3<f64>>,
}

impl Motion {
    pub fn of(&self, point: &Vector) -> Vector {
        self.turn.map_or_else(|| point + (self.to - self.from), |turn| self.to + turn * (point - self.from))
    }
}

/// How two sets of faces lie on each other.
pub(super) struct Congruence {
    pub motion: Motion,
    /// Each face of the first set, its partner, and the place among the partner's nodes of the image of its first node.
    pub faces: Vec<(usize, usize, usize)>,
    /// Each node of the first set, and its image.
    pub nodes: Vec<[u32; 2]>,
}

impl Congruence {
    /// For two sets of as many faces. The error is a face of the first set that has no partner under the best motion.
    pub fn find(mesh: &Mesh, sides: [&[usize]; 2]) -> Result<Self, usize> {
        let [first, second] = sides.map(|faces| Patch::new(mesh, faces));
        let translation = Motion { from: first.middle, to: second.middle, turn: None };
        let mut motions = rotations(&first, &second);
        let are_parallel = (first.normal + second.normal).norm() < PARALLEL;
        motions.insert(if are_parallel { 0 } else { motions.len() }, translation);
        let (index, mut most_matched) = (FaceIndex::new(&second), 0);
        for motion in motions {
            match Self::under(motion, &first, &index) {
                Ok(found) => return Ok(Self { motion: found.fitted(&first, &second), ..found }),
                Err(matched) => most_matched = most_matched.max(matched),
            }
        }
        Err(first.faces[most_matched])
    }

    /// The error is the number of faces that had found partners.
    fn under(motion: Motion, first: &Patch, index: &FaceIndex) -> Result<Self, usize> {
        let mesh = first.mesh;
        let (mut faces, mut taken, mut images) = (Vec::new(), FxHashSet::default(), FxHashMap::default());
        for &face in first.faces {
            let (tolerance, matched) = (first.tolerance(face), faces.len());
            let partner = index.nearest(&motion.of(&mesh.faces[face].centre), tolerance).ok_or(matched)?;
            let (own, other) = (&mesh.face_nodes[face], &mesh.face_nodes[partner]);
            // The two faces look at each other, so their nodes go round in opposite directions.
            let pairs = |start: usize| {
                own.iter().zip(0..).map(move |(&a, k)| (a, other[(start + own.len() - k) % other.len()]))
            };
            let distance = |(a, b): (u32, u32)| (motion.of(&mesh.nodes[a as usize]) - mesh.nodes[b as usize]).norm();
            let misfit = |start: usize| pairs(start).map(distance).fold(0.0, f64::max);
            let start = (0..other.len()).min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))).ok_or(matched)?;
            let fits = own.len() == other.len() && misfit(start) <= tolerance && taken.insert(partner);
            if !fits || pairs(start).any(|(node, image)| *images.entry(node).or_insert(image) != image) {
                return Err(matched);
            }
            faces.push((face, partner, start));
        }
        Ok(Self { motion, faces, nodes: first.nodes.iter().map(|node| [*node, images[node]]).collect() })
    }

    /// The motion that fits all nodes best. The median keeps a translation exact where most nodes are.
    fn fitted(&self, first: &Patch, second: &Patch) -> Motion {
        let points = || self.nodes.iter().map(|pair| pair.map(|node| first.mesh.nodes[node as usize]));
        let Some(turn) = self.motion.turn else {
            let median = |axis: usize, _| {
                let mut shifts: Vec<f64> = points().map(|[a, b]| b[axis] - a[axis]).collect();
                *shifts.select_nth_unstable_by(self.nodes.len() / 2, f64::total_cmp).1
            };
            return Motion { from: Vector::zeros(), to: Vector::from_fn(median), turn: None };
        };
        // The normals already agree, which leaves the angle about them to least squares.
        let (normal, mut sine, mut cosine) = (second.normal, 0.0, 0.0);
        for [a, b] in points().map(|[a, b]| [turn * (a - first.middle), b - second.middle]) {
            sine += a.cross(&b).dot(&normal);
            cosine += a.dot(&b) - a.dot(&normal) * b.dot(&normal);
        }
        let turn = Some(Rotation3::from_axis_angle(&Unit::new_unchecked(normal), sine.atan2(cosine)) * turn);
        // Nodes that are their own images lie on the axis.
        let shared = self.nodes.iter().find(|[node, image]| node == image);
        let [from, to] =
            shared.map_or([first.middle, second.middle], |&[node, _]| [first.mesh.nodes[node as usize]; 2]);
        Motion { from, to, turn }
    }
}

/// The rotations about a fixed axis that lay the patches against each other, and take the first one's outermost node to
/// a node. The smallest angle comes first.
fn rotations(first: &Patch, second: &Patch) -> Vec<Motion> {
    let radius = |patch: &Patch, arm: &Vector| arm.cross(&patch.normal).norm();
    let Some(anchor) = first.arms().max_by(|a, b| radius(first, a).total_cmp(&radius(first, b))) else {
        return Vec::new();
    };
    let tolerance = first.faces.iter().map(|&face| first.tolerance(face)).fold(0.0, f64::max);
    let rotation = |arm: Vector| {
        let turn = frame(&-second.normal, &arm) * frame(&first.normal, &anchor).inverse();
        let (axis, angle) = UnitQuaternion::from_rotation_matrix(&turn).axis_angle()?;
        let fits = (turn * anchor - arm).norm() <= tolerance;
        let slides = (second.middle - first.middle).dot(&axis).abs() > tolerance;
        (fits && !slides).then_some((angle, Motion { from: first.middle, to: second.middle, turn: Some(turn) }))
    };
    let mut found: Vec<(f64, Motion)> = second.arms().filter_map(rotation).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, motion)| motion).collect()
}

/// Some outer faces.
struct Patch<'a> {
    mesh: &'a Mesh,
    faces: &'a [usize],
    nodes: Vec<u32>,
    /// The mean of the nodes.
    middle: Vector,
    /// The direction of the sum of the area vectors.
    normal: Vector,
    /// The largest coordinate of the mesh.
    magnitude: f64,
}

impl<'a> Patch<'a> {
    fn new(mesh: &'a Mesh, faces: &'a [usize]) -> Self {
        let mut nodes: Vec<u32> = faces.iter().flat_map(|&face| &mesh.face_nodes[face]).copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        let middle = nodes.iter().map(|&node| mesh.nodes[node as usize]).sum::<Vector>() / nodes.len() as f64;
        let area: Vector = faces.iter().map(|&face| mesh.faces[face].normal * mesh.faces[face].area).sum();
        let magnitude = Bounds::of(mesh.nodes.iter().copied()).magnitude();
        Self { mesh, faces, nodes, middle, normal: area.try_normalize(0.0).unwrap_or_default(), magnitude }
    }

    /// The nodes' offsets from the middle.
    fn arms(&self) -> impl Iterator<Item = Vector> {
        self.nodes.iter().map(|&node| self.mesh.nodes[node as usize] - self.middle)
    }

    /// How far the images of a face's nodes may lie from its partner's.
    fn tolerance(&self, face: usize) -> f64 {
        let face = &self.mesh.faces[face];
        let [least, most] = OF_DEPTH.map(|share| share * self.mesh.cells[face.owner as usize].volume / face.area);
        (ROUNDING * self.magnitude).max(least).min(most)
    }
}

/// A patch's faces, sorted along the direction in which their centres spread.
struct FaceIndex<'a> {
    mesh: &'a Mesh,
    direction: Vector,
    sorted: Vec<(f64, usize)>,
}

impl<'a> FaceIndex<'a> {
    fn new(&Patch { mesh, faces, middle, .. }: &Patch<'a>) -> Self {
        let offsets = faces.iter().map(|&face| mesh.faces[face].centre - middle);
        let farthest = offsets.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let direction = farthest.and_then(|offset| offset.try_normalize(0.0)).unwrap_or_default();
        let mut sorted: Vec<_> = faces.iter().map(|&face| (mesh.faces[face].centre.dot(&direction), face)).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { mesh, direction, sorted }
    }

    /// The face whose centre is nearest to `point`, if any is within `reach`.
    fn nearest(&self, point: &Vector, reach: f64) -> Option<usize> {
        let along = point.dot(&self.direction);
        let [start, end] = [along - reach, along + reach].map(|edge| self.sorted.partition_point(|at| at.0 < edge));
        let distance = |face: usize| (self.mesh.faces[face].centre - point).norm();
        self.sorted[start..end].iter().map(|at| at.1).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}
