//! Least-squares gradients with weights 1/distance², as in Mavriplis (2003), doi:10.2514/6.2003-3986.
//!
//! A stencil is stored only where it is used and the mesh's connectivity does not give it.
//!
//! ∇q = M⁺ Σ (q_point − q_cell) d/|d|², with M = Σ d dᵀ/|d|². A cell is *plain* if its points are its face neighbours
//! and its M is regular.

use super::variables::{Gradient, Unknowns, reflected, turned};
use rarefy_mesh::{Across, Face, Fit, FitPoint, Mesh, Ragged, Vector};
use rarefy_model::Model;
use std::sync::OnceLock;

/// The number of cells whose stencils are built together.
const GROUP: usize = 256;
const IMAGE: u32 = 1 << 31;

/// The entries xx, yy, zz, xy, xz and yz of a symmetric matrix.
type Symmetric = nalgebra::Vector6<f64>;

struct Group {
    /// For each cell that is not plain, its index in the lists below.
    places: Vec<Option<u8>>,
    /// The pseudo-inverse M⁺.
    inverses: Vec<Symmetric>,
    /// Each point is a cell, or `IMAGE` plus an index into `images`.
    points: Ragged<u32>,
    /// The points that are mirror or periodic images.
    images: Vec<FitPoint>,
}

pub struct Stencils(Vec<OnceLock<Group>>);

impl Stencils {
    pub fn new(cells: usize) -> Self {
        Self((0..cells.div_ceil(GROUP)).map(|_| OnceLock::new()).collect())
    }

    /// The gradient in a cell, whose own state is `state`.
    #[inline(always)]
    pub fn gradient<const N: usize>(
        &self,
        model: &Model,
        cell: usize,
        state: &Unknowns<N>,
        state_of: impl Fn(usize) -> Unknowns<N>,
    ) -> Gradient<N> {
        let (mesh, group) = (&model.mesh, self.0[cell / GROUP].get_or_init(|| Group::new(model, cell / GROUP)));
        let mut sums = Gradient::zero();
        let inverse = match group.places[cell % GROUP].map(usize::from) {
            None => fit_plain(
                mesh,
                cell,
                #[inline(always)]
                |other, weight| sums.add(&(state_of(other) - state), weight),
            ),
            Some(place) => {
                let centre = mesh.cells[cell].centre;
                for &point in &group.points[place] {
                    let (other, offset) = match point.checked_sub(IMAGE).map(|place| &group.images[place as usize]) {
                        None => (state_of(point as usize), mesh.cells[point as usize].centre - centre),
                        Some(FitPoint { mirror: None, cell, offset }) => (state_of(*cell), *offset),
                        Some(FitPoint { mirror: Some(face), cell, offset }) => match mesh.faces[*face as usize] {
                            Face { across: Across::Boundary(_), normal, .. } => (reflected(state, &normal), *offset),
                            _ => (turned_back(mesh, *face as usize, &state_of(*cell)), *offset),
                        },
                    };
                    sums.add(&(other - state), &weighted(&offset));
                }
                group.inverses[place]
            }
        };
        let [xx, yy, zz, xy, xz, yz] = inverse.data.0[0];
        let along = |x, y, z| sums.along(&Vector::new(x, y, z));
        Gradient([along(xx, xy, xz), along(xy, yy, yz), along(xz, yz, zz)])
    }
}

/// The state of a cell beyond a face of a rotated pair, as it is seen from before that face.
#[inline(never)]
fn turned_back<const N: usize>(mesh: &Mesh, face: usize, state: &Unknowns<N>) -> Unknowns<N> {
    mesh.turn(face).map_or(*state, |turn| turned(state, &turn.inverse()))
}

/// d/|d|²
#[inline(always)]
fn weighted(offset: &Vector) -> Vector {
    offset * offset.norm_squared().max(f64::MIN_POSITIVE).recip()
}

/// Calls `visit` with each neighbour of a plain cell and its d/|d|², and returns M⁻¹.
#[inline(always)]
fn fit_plain(mesh: &Mesh, cell: usize, mut visit: impl FnMut(usize, &Vector)) -> Symmetric {
    let (centre, mut matrix) = (mesh.cells[cell].centre, Symmetric::zeros());
    for face in mesh.cell_faces[cell].iter().map(|&face| &mesh.faces[face as usize]) {
        let Across::Cell(across) = face.across else { continue };
        let other = (face.owner + across) as usize - cell;
        let d = mesh.cells[other].centre - centre;
        let w = weighted(&d);
        matrix += Symmetric::new(w.x * d.x, w.y * d.y, w.z * d.z, w.x * d.y, w.x * d.z, w.y * d.z);
        visit(other, &w);
    }
    let [xx, yy, zz, xy, xz, yz] = matrix.data.0[0];
    let (x, y, z) = (yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy);
    Symmetric::new(x, xx * zz - xz * xz, xx * yy - xy * xy, y, z, xy * xz - xx * yz)
        * (xx * x + xy * y + xz * z).recip()
}

impl Group {
    #[cold]
    fn new(Model { mesh, conditions, .. }: &Model, group: usize) -> Self {
        let (mut places, mut inverses, mut rows, mut images) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for cell in group * GROUP..mesh.cells.len().min((group + 1) * GROUP) {
            let Fit { inverse: m, points } = Fit::new(mesh, cell, |boundary| conditions[boundary].is_symmetry());
            let number = |point: FitPoint| {
                // A periodic image is a whole period from its cell.
                let direct = mesh.cells[point.cell].centre - mesh.cells[cell].centre;
                if point.mirror.is_none() && (point.offset - direct).norm() < 1e-6 * direct.norm() {
                    return point.cell as u32;
                }
                images.push(point);
                IMAGE + images.len() as u32 - 1
            };
            let points: Vec<u32> = points.into_iter().map(number).collect();
            let (inverse, mut neighbours) = (Symmetric::new(m.m11, m.m22, m.m33, m.m12, m.m13, m.m23), Vec::new());
            let plain_inverse = fit_plain(mesh, cell, |other, _| neighbours.push(other as u32));
            let is_plain = points == neighbours && (plain_inverse - inverse).norm() < 1e-12 * inverse.norm();
            places.push((!is_plain).then_some(inverses.len() as u8));
            if !is_plain {
                inverses.push(inverse);
                rows.push(points);
            }
        }
        inverses.shrink_to_fit();
        images.shrink_to_fit();
        Self { places, inverses, points: rows.into_iter().collect(), images }
    }
}
