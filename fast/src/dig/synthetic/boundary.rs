//! Kinetic flux-vector splitting at walls and open boundaries, like the boundary treatment of Liu et al. (2023).

use super::{
    contact::Contact,
    grad::Grad,
    variables::{Local, T_ROT, T_TRA, Variables, face_state, from_parts, vector_of, with_pressure},
};
use crate::particles::gas::Coefficients;

use rarefy_mesh::Vector;
use rarefy_model::{BoundaryCondition, Emission, Removal, Scattering, State, WallState};
use std::f64::consts::TAU;

/// The flux out of a cell through a face at `to_face` from its centre.
pub fn flux(
    gas: &Coefficients,
    signal_share: f64,
    condition: &BoundaryCondition,
    cell: &Local<6>,
    to_face: &Vector,
    normal: &Vector,
) -> Variables {
    let grad = Grad {
        state: face_state(&with_pressure(cell.state), &cell.gradient.along(to_face)),
        stress: cell.gradient.strain() * -cell.viscosity,
        heat_tra: cell.gradient.of(T_TRA) * (-cell.viscosity * gas.conductivity_tra),
        heat_rot: cell.gradient.of(T_ROT) * (-cell.viscosity * gas.conductivity_rot),
    }
    .bounded();
    let outgoing = grad.half_flux(gas, normal);
    let (contact, resistance) =
        (Contact { gas, condition, normal, grad: &grad }, to_face.dot(normal).abs() / cell.viscosity);
    let taken = match condition.removal() {
        Removal::Nothing => contact.at_wall(&wall_flux(gas, condition, &outgoing, normal), resistance, signal_share),
        Removal::Everything => outgoing,
    };
    match *condition.emission() {
        Emission::Nothing => taken,
        Emission::Reservoir(State { density, velocity, t_tra, t_rot, .. }) => {
            let reservoir = Grad { state: from_parts(density, &velocity, t_tra, t_rot), ..Grad::default() };
            contact.at_reservoir(
                &reservoir.state,
                &(taken - reservoir.half_flux(gas, &-normal)),
                resistance,
                signal_share,
            )
        }
    }
}

/// The net flux into a wall that scatters the `outgoing` molecules, by the model of
/// Maxwell (1879), doi:10.1098/rstl.1879.0067.
fn wall_flux(gas: &Coefficients, condition: &BoundaryCondition, outgoing: &Variables, normal: &Vector) -> Variables {
    match *condition.scattering() {
        Scattering::Specular => specular(outgoing, normal),
        Scattering::Maxwell { accommodation } => {
            diffuse(gas, &condition.wall_state(normal), outgoing, normal) * accommodation
                + specular(outgoing, normal) * (1.0 - accommodation)
        }
    }
}

/// The outgoing flux less the wall's half Maxwellian of the same mass.
fn diffuse(gas: &Coefficients, wall: &WallState, outgoing: &Variables, normal: &Vector) -> Variables {
    let sliding = wall.velocity;
    let momentum = sliding - normal * (0.25 * TAU * wall.temperature).sqrt();
    let energy = 2.0 * wall.temperature + 0.5 * sliding.norm_squared();
    outgoing - from_parts(1.0, &momentum, energy, gas.heat_capacity_rot * wall.temperature) * outgoing[0]
}

fn specular(outgoing: &Variables, normal: &Vector) -> Variables {
    from_parts(0.0, normal, 0.0, 0.0) * (2.0 * vector_of(outgoing).dot(normal))
}
