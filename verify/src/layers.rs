//! Meshes that are one cell thick, for plane and axisymmetric flows.

use crate::Result;
use rarefy_mesh::{Mesh, MeshBuilder, Vector};
use std::{collections::BTreeMap, f64::consts::PI, fmt};

/// The angle of a wedge.
pub const WEDGE_ANGLE: f64 = PI / 36.0;

/// The cells of a grid.
#[derive(Clone, Copy, PartialEq)]
pub enum Cells {
    Quadrangles,
    /// Each quadrangle is cut in two, along alternate diagonals.
    Triangles,
}

impl fmt::Display for Cells {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Self::Triangles { "triangles" } else { "quadrangles" })
    }
}

#[derive(Clone, Copy)]
pub struct CylinderGrid {
    /// Around the body, and away from it.
    pub cells: [usize; 2],
    pub wall_spacing: f64,
    /// [`graded`] or [`levelled`].
    pub grading: fn(f64, usize) -> Vec<f64>,
    pub kind: Cells,
}

/// The upper half of the plane about a cylinder of diameter 1, a unit deep. The boundary `farfield` is `ahead` of the
/// axis upstream and `around` it elsewhere. The first of the radial cells is `wall_spacing` thick.
pub fn cylinder(
    CylinderGrid { cells: [polar, radial], wall_spacing, grading, kind }: CylinderGrid,
    ahead: f64,
    around: f64,
) -> Result<Mesh> {
    let shares = grading(wall_spacing / (ahead - 0.5), radial);
    let place = |[i, j]: [usize; 2], side: f64| {
        // Two thirds of the cells are on the front half.
        let share = i as f64 / polar as f64;
        let (sin, cos) = (PI * share * (0.625 + 0.375 * share * share).min(1.0)).sin_cos();
        let outer = Vector::new(-cos * if cos > 0.0 { ahead } else { around }, sin * around, side);
        Vector::new(-0.5 * cos, 0.5 * sin, side).lerp(&outer, shares[j])
    };
    layer([polar, radial], kind, |_| true, place, polar_boundary)
}

/// The upper half of the ring between the circles `body`, of radius ½, and `farfield`, of radius 2, in even cells.
pub fn half_ring([polar, radial]: [usize; 2], kind: Cells) -> Result<Mesh> {
    let place = |[i, j]: [usize; 2], side: f64| {
        let ((sin, cos), radius) = ((PI * i as f64 / polar as f64).sin_cos(), 0.5 + 1.5 * j as f64 / radial as f64);
        Vector::new(-radius * cos, radius * sin, side)
    };
    layer([polar, radial], kind, |_| true, place, polar_boundary)
}

fn polar_boundary([[_, j], [_, other]]: [[usize; 2]; 2]) -> &'static str {
    match j {
        _ if j != other => "symmetry",
        0 => "body",
        _ => "farfield",
    }
}

/// A wedge of a tube of radius 1 from x = 0 to `length`, between a reservoir that reaches 8 radii and one that reaches
/// about 4. The boundaries are `inlet`, `outlet`, `wall` and `sides`.
pub fn tube(length: f64) -> Result<Mesh> {
    const FINEST: f64 = 0.05;
    const ACROSS: usize = 12;
    const UPSTREAM: usize = 15;
    const DOWNSTREAM: usize = 12;
    let half = if length > 2.0 { 20 } else { 8 };
    let stretch =
        |length: f64, cells: usize| graded(FINEST / length, cells).into_iter().map(move |share| share * length);
    let xs: Vec<f64> = (stretch(8.0, UPSTREAM).rev().map(|x| -x))
        .chain(stretch(0.5 * length, half).skip(1))
        .chain(stretch(0.5 * length, half).rev().skip(1).map(|x| length - x))
        .chain(stretch(4.0, DOWNSTREAM).skip(1).map(|x| length + x))
        .collect();
    let radii: Vec<f64> =
        stretch(1.0, ACROSS).rev().map(|r| 1.0 - r).chain(stretch(7.0, UPSTREAM).skip(1).map(|r| 1.0 + r)).collect();
    let (exit, rim) = (UPSTREAM + 2 * half, radii.partition_point(|&radius| radius < 4.0));
    let is_gas = |[i, j]: [usize; 2]| j < ACROSS || i < UPSTREAM || (i >= exit && j < rim);
    let place = |[i, j]: [usize; 2], side: f64| {
        let (sin, cos) = (side * WEDGE_ANGLE).sin_cos();
        Vector::new(xs[i], radii[j] * cos, radii[j] * sin)
    };
    let name = |[[i, _], [other, _]]: [[usize; 2]; 2]| match (i.min(other), i.max(other)) {
        (low, _) if low < UPSTREAM => "inlet",
        (_, high) if high > exit => "outlet",
        _ => "wall",
    };
    layer([xs.len() - 1, radii.len() - 1], Cells::Quadrangles, is_gas, place, name)
}

/// Two unit squares of `cells`² cells, side by side and apart. The boundaries are `left` and `right`, and `lid` on top
/// of the right one.
pub fn two_squares(cells: usize) -> Result<Mesh> {
    let place = |[i, j]: [usize; 2], side: f64| Vector::new(i as f64 / cells as f64, j as f64 / cells as f64, side);
    let name = |[[i, j], [_, other]]: [[usize; 2]; 2]| match i {
        _ if i <= cells => "left",
        _ if j == cells && other == cells => "lid",
        _ => "right",
    };
    layer([2 * cells + 1, cells], Cells::Quadrangles, |[i, _]| i != cells, place, name)
}

/// `cells` + 1 points from 0 to 1, whose steps grow by a constant factor from the `first`.
pub fn graded(first: f64, cells: usize) -> Vec<f64> {
    points(first, cells, [0.5, 2.0], |factor, step| factor.powi(step))
}

/// The same with steps that grow by a fifth until they reach the size of all the rest.
pub fn levelled(first: f64, cells: usize) -> Vec<f64> {
    points(first, cells, [1.0, first.recip()], |largest, step| 1.2_f64.powi(step).min(largest))
}

/// The steps are `first` times `size(parameter, step)`, with the parameter in this `range` at which they fill the length.
fn points(first: f64, cells: usize, range: [f64; 2], size: impl Fn(f64, i32) -> f64) -> Vec<f64> {
    let sum = |parameter: f64, steps: usize| (0..steps).map(|step| size(parameter, step as i32)).sum::<f64>();
    let bisect = |[low, high]: [f64; 2], _| {
        let middle = 0.5 * (low + high);
        if first * sum(middle, cells) < 1.0 { [middle, high] } else { [low, middle] }
    };
    let [parameter, _] = (0..60).fold(range, bisect);
    (0..=cells).map(|steps| sum(parameter, steps) / sum(parameter, cells)).collect()
}

/// The cells of a grid that are gas. `place` gives a grid point on the side ±½, and `name` the boundary of an edge. The
/// front and back are `sides`, and where they meet there is no face.
fn layer(
    cells: [usize; 2],
    kind: Cells,
    is_gas: impl Fn([usize; 2]) -> bool,
    place: impl Fn([usize; 2], f64) -> Vector,
    name: impl Fn([[usize; 2]; 2]) -> &'static str,
) -> Result<Mesh> {
    let grid = |[columns, rows]: [usize; 2]| (0..columns).flat_map(move |i| (0..rows).map(move |j| [i, j]));
    let nodes: Vec<Vector> =
        grid(cells.map(|count| count + 1)).flat_map(|point| [-0.5, 0.5].map(|side| place(point, side))).collect();
    let node = |[i, j]: [usize; 2], side: usize| {
        let back = 2 * (i * (cells[1] + 1) + j);
        (if nodes[back] == nodes[back + 1] { back } else { back + side }) as u32
    };
    let wall = |[a, b]: [[usize; 2]; 2]| {
        let mut corners = vec![node(a, 0), node(a, 1), node(b, 1), node(b, 0)];
        corners.dedup();
        Some(corners).filter(|corners| corners.len() > 2)
    };
    let (mut builder, mut uses) = (MeshBuilder::new(nodes.clone()), BTreeMap::new());
    let polygons = |[i, j]: [usize; 2]| {
        let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        match kind {
            Cells::Quadrangles => vec![vec![a, b, c, d]],
            Cells::Triangles if (i + j) % 2 == 0 => vec![vec![a, b, c], vec![a, c, d]],
            Cells::Triangles => vec![vec![a, b, d], vec![b, c, d]],
        }
    };
    for corners in grid(cells).filter(|&cell| is_gas(cell)).flat_map(polygons) {
        let ends = corners.iter().zip(corners.iter().cycle().skip(1));
        let edges: Vec<_> = ends.map(|(&from, &to)| [from.min(to), from.max(to)]).collect();
        let sides = [0, 1].map(|side| corners.iter().map(|&corner| node(corner, side)).collect::<Vec<_>>());
        sides.iter().for_each(|side| builder.add_boundary_face("sides", side));
        builder.add_polyhedron(sides.into_iter().chain(edges.iter().copied().filter_map(wall)))?;
        edges.into_iter().for_each(|edge| *uses.entry(edge).or_insert(0) += 1);
    }
    for (edge, _) in uses.into_iter().filter(|&(_, count)| count == 1) {
        wall(edge).into_iter().for_each(|face| builder.add_boundary_face(name(edge), &face));
    }
    Ok(builder.build()?)
}
