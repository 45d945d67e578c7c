//! Kinetic flux-vector splitting at walls and open boundaries, like the boundary treatment of Liu et al. (2023).

use super::{
    contact::Contact,
    grad::Grad,
    variables::{DENSITY, Local, T_ROT, T_TRA, Variables, face_state, from_parts, vector_of, with_pressure},
};
use crate::particles::gas::Coefficients;
use rarefy_mesh::Vector;
use rarefy_model::{Emission, FaceCondition, Gas, Removal, Scattering, State, developed_offset, radiative_balance};
use std::f64::consts::TAU;

/// The flux out of a cell through a face at `to_face` from its centre.
pub fn flux(
    (species, gas): (&Gas, &Coefficients),
    signal_share: f64,
    condition: &FaceCondition,
    cell: &Local<6>,
    to_face: &Vector,
    normal: &Vector,
) -> Variables {
    let mut change = cell.gradient.along(to_face);
    if matches!(condition.emission, Emission::Pressure { .. }) {
        let inside = cell.gradient.along(&developed_offset(to_face, normal));
        change.fixed_rows_mut::<3>(1).copy_from(&vector_of(&inside));
    }
    let grad = Grad {
        state: face_state(&with_pressure(cell.state), &change),
        stress: cell.gradient.strain() * -cell.viscosity,
        heat_tra: cell.gradient.of(T_TRA) * (-cell.viscosity * gas.conductivity_tra),
        heat_rot: cell.gradient.of(T_ROT) * (-cell.viscosity * gas.conductivity_rot),
    }
    .bounded();
    let resistance = to_face.dot(normal).abs() / cell.viscosity;
    let contact = Contact { gas, normal, grad: &grad, outgoing: grad.half_flux(gas, normal), resistance, signal_share };
    match (condition.removal, condition.emission) {
        (Removal::Nothing | Removal::Share(_), _) if condition.radiation > 0.0 => {
            let temperature = radiative_temperature(&contact, condition);
            surface_flux(&contact, &FaceCondition { temperature, ..*condition })
        }
        (Removal::Nothing | Removal::Share(_), _) => surface_flux(&contact, condition),
        (Removal::Everything, Emission::Nothing | Emission::Source(_)) => contact.outgoing,
        (Removal::Everything, Emission::Reservoir(outer)) => contact.at_reservoir(&outer),
        (Removal::Everything, Emission::Pressure { state, width }) => contact.at_pressure(species, &state, width),
    }
}

/// The temperature at which a wall radiates its heat, which is linear in that temperature.
fn radiative_temperature(contact: &Contact, wall: &FaceCondition) -> f64 {
    let (of_gas, sliding) = (contact.grad.state[T_TRA], wall.wall_state(contact.normal).velocity);
    let [near, far] = [of_gas, 2.0 * of_gas].map(|temperature| {
        let flux = surface_flux(contact, &FaceCondition { temperature, ..*wall });
        flux[T_TRA] + flux[T_ROT] - sliding.dot(&(vector_of(&flux) - sliding * (0.5 * flux[DENSITY])))
    });
    radiative_balance(wall.radiation, 2.0 * near - far, (near - far) / of_gas)
}

/// The net flux into a surface. Near equilibrium every model is that of Maxwell (1879), doi:10.1098/rstl.1879.0067, with
/// one accommodation for the shear and another for the rest.
fn surface_flux(contact: &Contact, condition: &FaceCondition) -> Variables {
    let Contact { gas, normal, grad, outgoing, .. } = *contact;
    let (wall, source, sticking) = (condition.wall_state(normal), condition.source_flux(), condition.sticking());
    let entering = || {
        let speed = (source / grad.state[DENSITY]).clamp(-wall.temperature.sqrt(), wall.temperature.sqrt());
        State::new(1.0, wall.velocity - normal * speed, wall.temperature, wall.temperature)
    };
    // What a unit of mass carries away from the surface.
    let emitted = if condition.scattering == Scattering::Drifting {
        let flux = contact.incoming(&entering());
        flux / flux[DENSITY]
    } else {
        let momentum = wall.velocity - normal * (0.25 * TAU * wall.temperature).sqrt();
        let energy = 2.0 * wall.temperature + 0.5 * wall.velocity.norm_squared();
        from_parts(1.0, &momentum, energy, gas.heat_capacity_rot * wall.temperature)
    };
    let [of_momentum, of_energy] = condition.scattering.accommodations();
    let diffuse = outgoing - emitted * outgoing[DENSITY];
    let specular = from_parts(0.0, normal, 0.0, 0.0) * (2.0 * vector_of(&outgoing).dot(normal));
    let shear = contact.along(vector_of(&diffuse)) * (of_momentum - of_energy);
    let scattered =
        diffuse * of_energy + specular * (1.0 - of_energy) + from_parts(0.0, &shear, wall.velocity.dot(&shear), 0.0);
    if !condition.exchanges_mass() {
        return contact.at_wall(condition, &scattered);
    }
    // What the net mass flux carries does not pass through the half cell by diffusion.
    let mass = outgoing[DENSITY] * sticking - source;
    let carried = contact.convected(&if mass > 0.0 { contact.state() } else { entering() }, mass);
    let kinetic = scattered * (1.0 - sticking) + outgoing * sticking - emitted * source;
    contact.at_wall(condition, &(kinetic - carried)) + carried
}
