//! The Jacobian of the first-order residual, which preconditions the Newton steps. It is that of the similar flow.

use super::{
    equations::FaceKind,
    lanes::Lanes,
    linearised::{Factors, FrozenState, LinearisedCell, LinearisedFace, Perturbation},
    residual::Residual,
    rotated::RotatedLink,
    system::System,
    variables::{DENSITY, Gradient, JacobianBlock, Local, T_TRA, Unknowns, filled, magnitudes, turned, vector_of},
};
use fearless_simd::{Level, dispatch, prelude::*};
use nalgebra::SMatrix;
use rarefy_mesh::Vector;

type Matrix<const N: usize> = SMatrix<f64, N, N>;

/// A solved cell's row. Its blocks act on δW.
pub struct JacobianRow<const N: usize> {
    pub diagonal: Matrix<N>,
    /// For each face to another solved cell: that cell's node, the face, and the off-diagonal block.
    pub others: Vec<(u32, LinearisedFace, JacobianBlock<N>)>,
    /// The same, without the face, for the cells beyond rotated pairs.
    pub rotated: Vec<(u32, JacobianBlock<N>)>,
}

impl<const N: usize> JacobianRow<N> {
    pub fn zeros() -> Self {
        Self { diagonal: Matrix::zeros(), others: Vec::new(), rotated: Vec::new() }
    }
}

/// Overwrites `row` with the Jacobian's row for a solved cell.
pub fn fill_row<const N: usize, E: System<N>>(
    residual: &Residual<N, E>,
    cell: usize,
    pseudo_time_term: f64,
    row: &mut JacobianRow<N>,
) {
    dispatch!(Level::new(), simd => {
        let (equations, system) = (residual.equations, &residual.equations.system);
        let flat = |cell: usize| {
            let state = residual.states[cell];
            Local { state, gradient: Gradient::zero(), viscosity: equations.viscosity(cell, &state) }
        };
        let (similarity, true_cell) = (equations.similarity(), &flat(cell));
        let (here, factors) = (&similarity.cell(true_cell), &Factors::new(system));
        let mut at_boundaries = Matrix::<N>::zeros();
        let unit_changes = UnitChanges::new(simd, factors, &here.state);
        let mut own = columns(|change| system.conserved_change(&here.state, change) * pseudo_time_term);
        row.others.clear();
        row.rotated.clear();
        for side in equations.local_mesh.mesh().sides(cell) {
            match equations.side_kind(cell, &side) {
                FaceKind::Inner { right, link } => {
                    let there = &similarity.cell(&flat(right));
                    let face = LinearisedFace::new(&link, side.area, here, there);
                    own += unit_changes.as_left(simd, &face).cast();
                    if let Some(node) = residual.region.node(right) {
                        let block = UnitChanges::new(simd, factors, &there.state).as_right(simd, &face);
                        row.others.push((node as u32, face, block));
                    }
                }
                FaceKind::Rotated { right } => {
                    let RotatedLink { link, back, .. } = RotatedLink::new(equations.local_mesh.mesh(), side.face, right);
                    let there = &similarity.cell(&flat(right)).turned(&back);
                    let face = LinearisedFace::new(&link, side.area, here, there);
                    let face = if right == cell { face.without_upwinding() } else { face };
                    let as_left: Matrix<N> = unit_changes.as_left(simd, &face).cast();
                    let as_right = UnitChanges::new(simd, factors, &there.state).as_right(simd, &face).cast::<f64>()
                        * columns(|change| turned(change, &back));
                    if right == cell {
                        // What goes out through one face comes in through the other, but for the turn of its momentum.
                        own += Matrix::from_diagonal(&filled(0.0, &Vector::repeat(1.0), 0.0)) * (as_left + as_right);
                    } else {
                        own += as_left;
                        row.rotated.extend(residual.region.node(right).map(|node| (node as u32, as_right.cast())));
                    }
                }
                // The mirror image returns the reflection of the outflow, so only the normal momentum flux remains.
                FaceKind::Mirror { link } => {
                    let face = LinearisedFace::new(&link, side.area, here, &here.mirrored(&side.normal));
                    let normal = filled::<N>(0.0, &side.normal, 0.0);
                    own += normal * (normal.transpose() * unit_changes.as_left(simd, &face).cast()) * 2.0;
                }
                FaceKind::Kinetic { condition, to_face } => {
                    let changed = |state| Local { state, ..*true_cell };
                    at_boundaries += by_differences(&true_cell.state, |state| {
                        system.boundary_flux(condition, &changed(state), &to_face, &side.normal)
                    }) * side.area;
                        if condition.exchanges_mass() {
                            own += compressed_outflow(system, &here.state, &side.normal) * side.area;
                        }
                }
                FaceKind::SelfJoining => {}
            }
        }
        row.diagonal = own + similarity.derivative(&true_cell.state, at_boundaries);
        // The similar flow's sources grow as its fluxes of energy do.
        let volume = equations.local_mesh.mesh().cells[cell].volume / similarity.share;
        system.complete_diagonal(volume, true_cell, &mut row.diagonal);
    });
}

/// What a rise in pressure adds to the outflow of the similar flow beyond that of the true one, which is less
/// compressible. Without it, the sweeps would diverge at an outlet.
fn compressed_outflow<const N: usize>(system: &impl System<N>, state: &Unknowns<N>, normal: &Vector) -> Matrix<N> {
    let speed = vector_of(state).dot(normal).max(0.0) * (1.0 - system.scales().signal_share.powi(2));
    let mut enthalpy = system.specific(state);
    enthalpy[T_TRA] += state[T_TRA];
    columns(|change| enthalpy * (speed * (change[DENSITY] + state[DENSITY] * change[T_TRA] / state[T_TRA])))
}

/// The perturbations for a unit change in each of a cell's unknowns.
struct UnitChanges<const N: usize, W> {
    background: LinearisedCell<W>,
    perturbations: [Perturbation<W>; N],
}

impl<const N: usize, W: Lanes> UnitChanges<N, W> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, factors: &Factors<W>, state: &Unknowns<N>) -> Self {
        let background = LinearisedCell::new(factors, &FrozenState::new(state));
        let mut perturbations = [background.perturbation(simd, factors, W::default().load(simd)); N];
        for (unknown, perturbation) in perturbations.iter_mut().enumerate() {
            let mut change = W::default();
            change.as_mut()[unknown] = 1.0;
            *perturbation = background.perturbation(simd, factors, change.load(simd));
        }
        Self { background, perturbations }
    }

    /// A ∂F/∂W_L
    #[inline(always)]
    fn as_left<S: Simd>(&self, simd: S, face: &LinearisedFace) -> JacobianBlock<N> {
        self.block::<S>(
            #[inline(always)]
            |perturbation| face.out_of_left(simd, &self.background, perturbation),
        )
    }

    /// A ∂F/∂W_R
    #[inline(always)]
    fn as_right<S: Simd>(&self, simd: S, face: &LinearisedFace) -> JacobianBlock<N> {
        self.block::<S>(
            #[inline(always)]
            |perturbation| -face.out_of_right(simd, &self.background, perturbation),
        )
    }

    #[inline(always)]
    fn block<S: Simd>(&self, flux: impl Fn(&Perturbation<W>) -> W::Vector<S>) -> JacobianBlock<N> {
        let mut block = JacobianBlock::<N>::zeros();
        for (column, perturbation) in block.data.0.iter_mut().zip(&self.perturbations) {
            column.copy_from_slice(&flux(perturbation).as_slice()[..N]);
        }
        block
    }
}

/// The matrix of a linear map.
#[inline(always)]
fn columns<const N: usize>(map: impl Fn(&Unknowns<N>) -> Unknowns<N>) -> Matrix<N> {
    let mut matrix = Matrix::<N>::identity();
    for k in 0..N {
        let column = map(&matrix.column(k).into_owned());
        matrix.set_column(k, &column);
    }
    matrix
}

/// The differences are central, since the pressure's parts must cancel to θ² in a slow flow.
fn by_differences<const N: usize>(state: &Unknowns<N>, function: impl Fn(Unknowns<N>) -> Unknowns<N>) -> Matrix<N> {
    let steps = magnitudes(state) * 1e-5;
    columns(|unit: &Unknowns<N>| {
        let change = unit.component_mul(&steps);
        (function(state + change) - function(state - change)) / (2.0 * unit.dot(&steps))
    })
}
