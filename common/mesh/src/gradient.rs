//! Least-squares gradients of cell values.
//!
//! The fit is weighted by inverse distance (Mavriplis, 2003, doi:10.2514/6.2003-3986).

use crate::{Beyond, Mesh, Ragged, Vector};
use nalgebra::Matrix3;

/// A cell with fewer neighbours and images than this takes the wider stencil.
const ENOUGH_POINTS: usize = 5;
/// A direction is poorly determined if its eigenvalue is below this share of the fit's largest.
const POOR: f64 = 0.02;
/// A direction is undetermined if its eigenvalue is below this share of the fit's largest.
const UNDETERMINED: f64 = 1e-8;

/// One term of ∇q = Σ weight (q_term − q_cell).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub cell: u32,
    /// The boundary face whose plane reflects this cell's value, or the face of a rotated periodic pair beyond which the
    /// cell lies. The caller must reflect or turn vectors.
    pub mirror: Option<u32>,
    pub weight: Vector,
}

/// Gradient fits with the weights 1/distance², over face neighbours, periodic images and a cell's own mirror images.
///
/// A cell with fewer than five of those, or with a direction that they determine poorly, adds its neighbours'
/// neighbours. The gradient is exact for linear fields, and zero along a direction that stays undetermined.
#[derive(Clone, Debug)]
pub struct GradientStencils {
    terms: Ragged<Term>,
}

impl GradientStencils {
    /// `is_mirror` tells whether the boundary at an index into [`Mesh::boundaries`] is a plane of symmetry.
    pub fn new(mesh: &Mesh, is_mirror: impl Fn(usize) -> bool) -> Self {
        Self { terms: (0..mesh.cells.len()).map(|cell| Self::terms(mesh, cell, &is_mirror)).collect() }
    }

    /// The stencil of one cell.
    pub fn terms(mesh: &Mesh, cell: usize, is_mirror: impl Fn(usize) -> bool) -> impl Iterator<Item = Term> {
        let Fit { inverse, points } = Fit::new(mesh, cell, is_mirror);
        points.into_iter().map(move |point| Term {
            cell: point.cell as u32,
            mirror: point.mirror,
            weight: inverse * weighted_offset(&point),
        })
    }

    #[inline]
    pub fn of(&self, cell: usize) -> &[Term] {
        &self.terms[cell]
    }
}

/// A cell, or an image of one, at an offset from the centre of the fit.
#[derive(Clone, Copy, Debug)]
pub struct FitPoint {
    pub cell: usize,
    /// The face that mirrors or turns the cell, as in [`Term`].
    pub mirror: Option<u32>,
    pub offset: Vector,
}

/// One cell's stencil before its weights M⁺d/|d|² are formed.
#[derive(Clone, Debug)]
pub struct Fit {
    /// M⁺, the pseudo-inverse of the normal matrix M = Σ d dᵀ/|d|² over the points' offsets d.
    pub inverse: Matrix3<f64>,
    pub points: Vec<FitPoint>,
}

impl Fit {
    /// The cell's own translated images shape the fit but add nothing to the sum, so they are left out of the points.
    pub fn new(mesh: &Mesh, cell: usize, is_mirror: impl Fn(usize) -> bool) -> Self {
        let mut points = stencil(mesh, cell, is_mirror);
        let inverse = pseudo_inverse(normal_matrix(&points));
        points.retain(|point| point.cell != cell || point.mirror.is_some());
        Self { inverse, points }
    }
}

fn stencil(mesh: &Mesh, cell: usize, is_mirror: impl Fn(usize) -> bool) -> Vec<FitPoint> {
    let near: Vec<FitPoint> = neighbours(mesh, cell).chain(mirror_images(mesh, cell, is_mirror)).collect();
    if near.len() < ENOUGH_POINTS {
        return widened(mesh, cell, &near);
    }
    let before = spectrum(&near);
    if before[0] >= POOR {
        return near;
    }
    let wide = widened(mesh, cell, &near);
    let improves = |(before, after): (&f64, f64)| *before < POOR && after > before.max(UNDETERMINED);
    if before.iter().zip(spectrum(&wide)).any(improves) { wide } else { near }
}

fn neighbours(mesh: &Mesh, cell: usize) -> impl Iterator<Item = FitPoint> + '_ {
    mesh.sides(cell).filter_map(move |side| match side.beyond {
        Beyond::Cell { cell: other, .. } => {
            let mirror = mesh.is_rotated(side.face).then_some(side.face as u32);
            let point = FitPoint { cell: other, mirror, offset: mesh.span(cell, &side) };
            // The radial part of a chord would bias the radial gradient by the square of the wedge's angle.
            Some(if is_around_the_axis(mesh, &point) {
                FitPoint { offset: point.offset.z * Vector::z(), ..point }
            } else {
                point
            })
        }
        Beyond::Boundary(_) => None,
    })
}

/// Whether the point is an image in a side of a wedge with swirl.
fn is_around_the_axis(mesh: &Mesh, point: &FitPoint) -> bool {
    mesh.sector.is_some() && point.mirror.is_some_and(|face| mesh.is_rotated(face as usize))
}

fn mirror_images(mesh: &Mesh, cell: usize, is_mirror: impl Fn(usize) -> bool) -> impl Iterator<Item = FitPoint> {
    let mirrors = mesh.sides(cell).filter(move |side| matches!(side.beyond, Beyond::Boundary(b) if is_mirror(b)));
    mirrors.map(move |side| {
        let distance = side.normal.dot(&(side.centre - mesh.cells[cell].centre));
        FitPoint { cell, mirror: Some(side.face as u32), offset: 2.0 * distance * side.normal }
    })
}

/// Adds the neighbours' neighbours, each image of a cell once. The way to a point crosses at most one rotated pair.
fn widened(mesh: &Mesh, cell: usize, near: &[FitPoint]) -> Vec<FitPoint> {
    let mut wide = near.to_vec();
    let centre = FitPoint { cell, mirror: None, offset: Vector::zeros() };
    let is_mirrored = |point: &FitPoint| point.mirror.is_some_and(|face| !mesh.is_rotated(face as usize));
    for first in near.iter().filter(|point| !is_mirrored(point) && !is_around_the_axis(mesh, point)) {
        let is_reached =
            |second: &FitPoint| first.mirror.and(second.mirror).is_none() && !is_around_the_axis(mesh, second);
        for second in neighbours(mesh, first.cell).filter(is_reached) {
            let offset =
                first.offset + first.mirror.map_or(second.offset, |face| mesh.image(face as usize, &second.offset));
            // Two images of a cell are a whole period apart.
            let is_same = |known: &FitPoint| {
                known.cell == second.cell
                    && !is_mirrored(known)
                    && (known.offset - offset).norm() < 1e-6 * first.offset.norm()
            };
            if !is_same(&centre) && !wide.iter().any(is_same) {
                wide.push(FitPoint { cell: second.cell, mirror: first.mirror.or(second.mirror), offset });
            }
        }
    }
    wide
}

/// d/|d|², or zero for a point at the centre, as the mirror image of a concave cell can be.
fn weighted_offset(point: &FitPoint) -> Vector {
    point.offset / point.offset.norm_squared().max(f64::MIN_POSITIVE)
}

/// M = Σ d dᵀ/|d|².
fn normal_matrix(points: &[FitPoint]) -> Matrix3<f64> {
    points.iter().map(|point| weighted_offset(point) * point.offset.transpose()).sum()
}

/// The eigenvalues of M over the largest, in rising order.
fn spectrum(points: &[FitPoint]) -> [f64; 3] {
    let mut values: [f64; 3] = normal_matrix(points).symmetric_eigenvalues().into();
    values.sort_by(f64::total_cmp);
    values.map(|value| value / values[2])
}

/// M⁺ = (M + P)⁻¹ − P, where P projects on the undetermined directions.
fn pseudo_inverse(matrix: Matrix3<f64>) -> Matrix3<f64> {
    let eigen = matrix.symmetric_eigen();
    let null = (0..3).filter(|&k| eigen.eigenvalues[k] <= UNDETERMINED * eigen.eigenvalues.max());
    let projector: Matrix3<f64> = null.map(|k| eigen.eigenvectors.column(k)).map(|v| v * v.transpose()).sum();
    (matrix + projector).try_inverse().map_or(Matrix3::zeros(), |inverse| inverse - projector)
}
