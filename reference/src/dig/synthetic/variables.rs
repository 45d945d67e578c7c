//! The unknowns and the equations of a cell as vectors.

use crate::particles::boundaries::reflect;
use nalgebra::{SMatrix, SVector};
use rarefy_mesh::Vector;
use rarefy_model::{Flux, State};

/// The size of the system in each cell.
pub const UNKNOWNS: usize = 6;

/// W = (ρ, u, T_t, T_r).
pub type Variables = SVector<f64, UNKNOWNS>;
/// ∇(p, u, T_t, T_r), one row for each.
pub type Gradient = SMatrix<f64, UNKNOWNS, 3>;
/// One number for each equation: mass, momentum, translational and rotational energy.
pub type Balance = SVector<f64, UNKNOWNS>;

pub const DENSITY: usize = 0;
/// The index of the first of the velocity's three components.
pub const VELOCITY: usize = 1;
pub const T_TRA: usize = 4;
pub const T_ROT: usize = 5;

pub fn of(state: &State) -> Variables {
    let State { density, velocity: u, t_tra, t_rot, .. } = *state;
    Variables::new(density, u.x, u.y, u.z, t_tra, t_rot)
}

pub fn state(w: &Variables) -> State {
    State::new(w[DENSITY], velocity(w), w[T_TRA], w[T_ROT])
}

pub fn velocity(w: &Variables) -> Vector {
    w.fixed_rows::<3>(VELOCITY).into()
}

/// The scale of each variable: ρ, √T_t, T_t and T_r.
pub fn scales(w: &Variables) -> Variables {
    let thermal_speed = w[T_TRA].sqrt();
    Variables::new(w[DENSITY], thermal_speed, thermal_speed, thermal_speed, w[T_TRA], w[T_ROT])
}

/// (p, u, T_t, T_r), in which gradients are taken. The pressure is smoother than the density wherever the gas is slow.
pub fn with_pressure(w: &Variables) -> Variables {
    let mut values = *w;
    values[DENSITY] = w[DENSITY] * w[T_TRA];
    values
}

/// W after a `change` of the values [`with_pressure`], with pressure and temperatures kept within a factor 2 of W's.
/// Without the upper bound, a nearly empty cell in a wake could give out more gas than it holds.
pub fn extrapolate(w: &Variables, change: &Variables) -> Variables {
    let own = with_pressure(w);
    let mut at_face = own + change;
    for k in [DENSITY, T_TRA, T_ROT] {
        at_face[k] = at_face[k].max(0.5 * own[k]).min(2.0 * own[k]);
    }
    at_face[DENSITY] /= at_face[T_TRA];
    at_face
}

/// The variables with the velocity reflected in a plane.
pub fn mirrored(w: &Variables, normal: &Vector) -> Variables {
    with_velocity(w, reflect(&velocity(w), normal))
}

pub fn with_velocity(w: &Variables, velocity: Vector) -> Variables {
    of(&state(w).with_velocity(velocity))
}

pub fn balance(flux: &Flux) -> Balance {
    let Flux { mass, momentum, energy_tra, energy_rot, .. } = *flux;
    Balance::new(mass, momentum.x, momentum.y, momentum.z, energy_tra, energy_rot)
}
