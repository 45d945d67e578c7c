//! The Jacobian of the first-order residual, which preconditions the Newton steps.

use super::{
    FaceKind, boundary,
    link::{Damping, Link, acoustic_modes, shock_sensor, specific},
    multigrid::Block,
    residual::Residual,
    variables::{DENSITY, Gradient, Local, Six, T_ROT, T_TRA, magnitudes, reflected, six, vector_of},
};
use crate::gas::Coefficients;
use nalgebra::Matrix6;
use rarefy_mesh::Vector;

type Matrix = Matrix6<f64>;

/// The least share of Rusanov's damping in the preconditioner, which its Gauss–Seidel sweeps need to be stable.
const MIN_SHOCK: f64 = 0.2;

/// ∂U/∂W times a change of W.
#[inline(always)]
pub fn conserved_change(gas: &Coefficients, state: &Six, change: &Six) -> Six {
    let velocity = vector_of(change);
    let energy = vector_of(state).dot(&velocity) + 1.5 * change[T_TRA];
    specific(gas, state) * change[DENSITY]
        + six(0.0, &velocity, energy, gas.heat_capacity_rot * change[T_ROT]) * state[DENSITY]
}

/// Fills a solved cell's row: `off_diagonal` has a block for each side with another solved cell beyond it, in order.
/// The unknowns are changes as shares of the states' magnitudes.
pub fn fill_row(residual: &Residual, cell: usize, inertia: f64, diagonal: &mut Block, off_diagonal: &mut [Block]) {
    let (equations, gas) = (residual.equations, &residual.equations.gas);
    let flat = |cell: usize| {
        let state = residual.states[cell];
        Local { state, gradient: Gradient::default(), viscosity: gas.viscosity(state[T_TRA]) }
    };
    let here = &flat(cell);
    let mut own = columns(|change| conserved_change(gas, &here.state, change) * inertia);
    let mut blocks = off_diagonal.iter_mut();
    for side in equations.patch.mesh().sides(cell) {
        match equations.side_kind(cell, &side) {
            FaceKind::Inner { right, link } => {
                let [by_left, by_right] = link_derivatives(gas, &link, here, &flat(right));
                own += by_left * side.area;
                if let Some(block) = residual.region.node(right).and_then(|_| blocks.next()) {
                    *block = scaled(by_right, &(magnitudes(&residual.states[right]) * side.area));
                }
            }
            FaceKind::Mirror { link } => {
                let [by_left, by_image] = link_derivatives(gas, &link, here, &here.mirrored(&side.normal));
                own += (by_left + by_image * columns(|change| reflected(change, &side.normal))) * side.area;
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
    *diagonal = scaled(own, &magnitudes(&here.state));
}

fn scaled(matrix: Matrix, column_factors: &Six) -> Block {
    Block::from_fn(|row, column| (matrix[(row, column)] * column_factors[column]) as f32)
}

/// ∂F/∂W_L and ∂F/∂W_R, with the damping speeds and the viscosity frozen.
fn link_derivatives(gas: &Coefficients, link: &Link, left: &Local, right: &Local) -> [Matrix; 2] {
    let normal = &link.normal;
    let mean = (left.state + right.state) * 0.5;
    let damping = Damping::new(&mean, normal, shock_sensor(left, right).max(MIN_SHOCK));
    let [by_pressure, by_speed] = acoustic_modes(gas, &mean, normal);
    let (friction, velocity) = (link.viscosity(left, right) * link.nearness, link.velocity(left, right));
    [(&left.state, 1.0), (&right.state, -1.0)].map(|(state, sign)| {
        let normal_speed = vector_of(state).dot(normal);
        let [enthalpy, work] = acoustic_modes(gas, state, normal);
        columns(|change| {
            let pressure = change[DENSITY] * state[T_TRA] + state[DENSITY] * change[T_TRA];
            let speed = vector_of(change).dot(normal);
            let convected = conserved_change(gas, state, change) * (normal_speed + sign * damping.convected);
            let acoustic = by_pressure * (pressure / damping.sound_squared) + by_speed * (mean[DENSITY] * speed);
            let traction = vector_of(change) + normal * (speed / 3.0);
            let heat = velocity.dot(&traction) + gas.conductivity_tra * change[T_TRA];
            let diffused = six(0.0, &traction, heat, gas.conductivity_rot * change[T_ROT]);
            (convected + enthalpy * (state[DENSITY] * speed) + work * pressure + acoustic * (sign * damping.acoustic))
                * 0.5
                + diffused * (sign * friction)
        })
    })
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
