//! The Jacobian of the first-order residual, which preconditions the Newton steps.

use super::{
    FaceKind, boundary,
    linearised::{Factors, Frozen, Joint, Signal, Site},
    link::specific,
    multigrid::Block,
    residual::Residual,
    variables::{DENSITY, Gradient, Local, Six, T_ROT, T_TRA, magnitudes, six, vector_of},
};
use crate::gas::Coefficients;
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use nalgebra::Matrix6;
use rarefy_mesh::Vector;

type Matrix = Matrix6<f64>;

/// A solved cell's row. Its blocks act on δW.
#[derive(Default)]
pub struct Row {
    pub diagonal: Matrix,
    /// For each side with another node beyond it: that node, the face, and the block.
    pub others: Vec<(u32, Joint, Block)>,
}

/// ∂U/∂W times a change of W.
#[inline(always)]
pub fn conserved_change(gas: &Coefficients, state: &Six, change: &Six) -> Six {
    let velocity = vector_of(change);
    let energy = vector_of(state).dot(&velocity) + 1.5 * change[T_TRA];
    specific(gas, state) * change[DENSITY]
        + six(0.0, &velocity, energy, gas.heat_capacity_rot * change[T_ROT]) * state[DENSITY]
}

/// Replaces `row` by that of a solved cell.
pub fn fill_row(residual: &Residual, cell: usize, inertia: f64, row: &mut Row) {
    dispatch!(Level::new(), simd => {
        let (equations, gas) = (residual.equations, &residual.equations.gas);
        let flat = |cell: usize| {
            let state = residual.states[cell];
            Local { state, gradient: Gradient::default(), viscosity: gas.viscosity(state[T_TRA]) }
        };
        let (here, factors) = (&flat(cell), &Factors::new(gas));
        let unit_changes = UnitChanges::new(simd, factors, &here.state);
        let mut own = columns(|change| conserved_change(gas, &here.state, change) * inertia);
        row.others.clear();
        for side in equations.patch.mesh().sides(cell) {
            match equations.side_kind(cell, &side) {
                FaceKind::Inner { right, link } => {
                    let there = &flat(right);
                    let joint = Joint::new(&link, side.area, here, there);
                    own += unit_changes.as_left(simd, &joint).cast();
                    if let Some(node) = residual.region.node(right) {
                        let block = UnitChanges::new(simd, factors, &there.state).as_right(simd, &joint);
                        row.others.push((node as u32, joint, block));
                    }
                }
                // The image sends back the reflection of what leaves, so only the normal force is left.
                FaceKind::Mirror { link } => {
                    let joint = Joint::new(&link, side.area, here, &here.mirrored(&side.normal));
                    let normal = six(0.0, &side.normal, 0.0, 0.0);
                    own += normal * (normal.transpose() * unit_changes.as_left(simd, &joint).cast()) * 2.0;
                }
                FaceKind::Kinetic { condition, to_face } => {
                    let changed = |state| Local { state, ..*here };
                    own += by_differences(&here.state, |state| {
                        boundary::flux(gas, condition, &changed(state), &to_face, &side.normal)
                    }) * side.area;
                }
                FaceKind::SelfJoining => {}
            }
        }
        let exchange = six(0.0, &Vector::zeros(), 1.0, -1.0);
        own += exchange * exchange.transpose() * equations.exchange_rate(cell, here);
        if !gas.rotates() {
            own[(T_ROT, T_ROT)] = own[(T_TRA, T_TRA)];
        }
        row.diagonal = own;
    });
}

/// A change of one in each of a cell's unknowns.
struct UnitChanges {
    site: Site,
    signals: [Signal; 6],
}

impl UnitChanges {
    #[inline(always)]
    fn new<S: Simd>(simd: S, factors: &Factors, state: &Six) -> Self {
        let site = Site::new(factors, &Frozen::new(state));
        let mut signals = [site.signal(simd, factors, f32x8::splat(simd, 0.0)); 6];
        for (unknown, signal) in signals.iter_mut().enumerate() {
            *signal = site.signal(simd, factors, f32x8::from_fn(simd, |lane| f32::from(lane == unknown)));
        }
        Self { site, signals }
    }

    /// A ∂F/∂W_L
    #[inline(always)]
    fn as_left<S: Simd>(&self, simd: S, joint: &Joint) -> Block {
        self.block(
            #[inline(always)]
            |signal| joint.out_of_left(simd, &self.site, signal),
        )
    }

    /// A ∂F/∂W_R
    #[inline(always)]
    fn as_right<S: Simd>(&self, simd: S, joint: &Joint) -> Block {
        self.block(
            #[inline(always)]
            |signal| -joint.out_of_right(simd, &self.site, signal),
        )
    }

    #[inline(always)]
    fn block<S: Simd>(&self, flux: impl Fn(&Signal) -> f32x8<S>) -> Block {
        let mut block = Block::zeros();
        for (column, signal) in block.data.0.iter_mut().zip(&self.signals) {
            column.copy_from_slice(&flux(signal).to_array()[..6]);
        }
        block
    }
}

/// The matrix of a linear map.
#[inline(always)]
fn columns(map: impl Fn(&Six) -> Six) -> Matrix {
    let mut matrix = Matrix::identity();
    for k in 0..6 {
        let column = map(&matrix.column(k).into_owned());
        matrix.set_column(k, &column);
    }
    matrix
}

fn by_differences(state: &Six, function: impl Fn(Six) -> Six) -> Matrix {
    let (base, steps) = (function(*state), magnitudes(state) * 1e-6);
    columns(|unit| (function(state + unit.component_mul(&steps)) - base) / unit.dot(&steps))
}
