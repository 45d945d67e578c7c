//! The convective flux: MUSCL reconstruction and an upwind flux of the two face states.

use super::{
    link::Link,
    system::System,
    variables::{
        DENSITY, Local, T_ROT, T_TRA, Unknowns, Variables, face_state, from_parts, reflected, vector_of, with_pressure,
    },
};
use rarefy_mesh::Vector;
use rarefy_model::FlowScales;

/// The bounds of the least damping speed, as shares of the signal speed.
const FLOOR: [f64; 2] = [0.001, 0.1];

#[inline(always)]
pub fn convective_flux(system: &impl System<6>, link: &Link, left: &Local<6>, right: &Local<6>) -> Variables {
    let jump = with_pressure(right.state) - with_pressure(left.state);
    let left_face = extrapolate(left, &jump, &link.span, &link.to_face);
    let right_face = extrapolate(right, &jump, &link.span, &(link.to_face - link.span));
    upwind_flux(system, link, [&left_face, &right_face], link.viscosity(left, right), shock_sensor(left, right))
}

/// At a plane of symmetry the right face state is the image of the left one, so that no mass passes.
#[inline(always)]
pub fn mirror_convective_flux(system: &impl System<6>, link: &Link, left: &Local<6>, image: &Local<6>) -> Variables {
    let face = extrapolate(left, &(image.state - left.state), &link.span, &link.to_face);
    upwind_flux(system, link, [&face, &reflected(&face, &link.normal)], left.viscosity, 0.0)
}

/// ½(F_L + F_R) − ½(λ_c ΔU + (λ_p − λ_c) ΔU_p + (λ_u − λ_c) ΔU_u). In a shock this is the flux of
/// Rusanov (1962), doi:10.1016/0041-5553(62)90062-9. Elsewhere it damps each wave by its own speed, as in
/// Roe (1981), doi:10.1016/0021-9991(81)90128-5.
#[inline(always)]
fn upwind_flux(
    system: &impl System<6>,
    link: &Link,
    [left, right]: [&Variables; 2],
    viscosity: f64,
    shock: f64,
) -> Variables {
    let (mean, normal) = ((left + right) * 0.5, &link.normal);
    let viscous_speed = viscosity * link.inverse_distance / mean[DENSITY];
    let damping = Damping::new(&mean, normal, shock, system.scales(), viscous_speed);
    let side = |state: &Variables, speed: f64| {
        let normal_speed = vector_of(state).dot(normal);
        let work = from_parts(0.0, normal, normal_speed, 0.0) * (state[DENSITY] * state[T_TRA]);
        system.specific(state) * (state[DENSITY] * (normal_speed + speed)) + work
    };
    let [by_pressure, by_speed] = acoustic_modes(system, &mean, normal);
    let pressure_jump = right[DENSITY] * right[T_TRA] - left[DENSITY] * left[T_TRA];
    let speed_jump = vector_of(&(right - left)).dot(normal);
    let acoustic = by_pressure * (damping.pressure * pressure_jump / damping.sound_squared)
        + by_speed * (damping.acoustic * mean[DENSITY] * speed_jump);
    (side(left, damping.convected) + side(right, -damping.convected) - acoustic) * 0.5
}

/// The wave speeds in the flux's numerical dissipation.
#[derive(Clone, Copy)]
pub struct Damping {
    /// λ_c, for shear, entropy and rotational energy.
    pub convected: f64,
    /// λ_u − λ_c, for the jump in the normal velocity.
    pub acoustic: f64,
    /// λ_p − λ_c, for the jump in pressure.
    pub pressure: f64,
    pub sound_squared: f64,
}

impl Damping {
    /// `shock` goes from 0 in smooth flow to 1, where the flux is Rusanov's. In slow flow the signal speed c* takes the
    /// place of that of sound, as in Weiss and Smith (1995), doi:10.2514/3.12946: c*² = min(c², θ²c² + u² + (ν/d_n)²).
    #[inline(always)]
    pub fn new<const N: usize>(
        state: &Unknowns<N>,
        normal: &Vector,
        shock: f64,
        scales: &FlowScales,
        viscous_speed: f64,
    ) -> Self {
        let (sound_squared, velocity, share) = (5.0 / 3.0 * state[T_TRA], vector_of(state), scales.signal_share);
        let signal_squared = (share * share * sound_squared + velocity.norm_squared() + viscous_speed * viscous_speed)
            .min(sound_squared);
        let signal = signal_squared.sqrt();
        let least = (scales.viscous_floor * viscous_speed).max(FLOOR[0] * signal).min(FLOOR[1] * signal);
        let flow = (velocity.dot(normal).powi(2) + least * least).sqrt();
        Self {
            convected: flow + shock * signal,
            acoustic: (1.0 - shock) * signal,
            pressure: sound_squared / signal - shock * signal,
            sound_squared,
        }
    }
}

/// x²/(x² + 0.01), x = (p_R − p_L)/(p_R + p_L)
#[inline(always)]
pub fn shock_sensor<const N: usize>(left: &Local<N>, right: &Local<N>) -> f64 {
    let jump = (right.pressure() - left.pressure()).powi(2);
    jump / (jump + 0.01 * (right.pressure() + left.pressure()).powi(2))
}

/// ΔU_p per unit of Δp/c², and ΔU_u per unit of ρΔu_n.
#[inline(always)]
pub fn acoustic_modes(system: &impl System<6>, state: &Variables, normal: &Vector) -> [Variables; 2] {
    let mut by_pressure = system.specific(state);
    by_pressure[T_TRA] += state[T_TRA];
    [by_pressure, from_parts(0.0, normal, vector_of(state).dot(normal), 0.0)]
}

/// A cell's state at `offset`, by the MUSCL reconstruction of van Leer (1979), doi:10.1016/0021-9991(79)90145-1, with
/// the limiter of van Albada et al. (1982). The limiter compares the `jump` across `span` with the one behind the cell.
/// Its ε is as large as the value itself, since a smaller one is unstable on tetrahedra.
#[inline(always)]
fn extrapolate(cell: &Local<6>, jump: &Variables, span: &Vector, offset: &Vector) -> Variables {
    let state = &with_pressure(cell.state);
    let squares =
        from_parts(state[DENSITY].powi(2), &Vector::repeat(state[T_TRA]), state[T_TRA].powi(2), state[T_ROT].powi(2));
    let (central, change) = (cell.gradient.along(span), cell.gradient.along(offset));
    let mut limited = change;
    for k in 0..6 {
        let (ahead, behind, smooth) = (jump[k], 2.0 * central[k] - jump[k], squares[k]);
        limited[k] *= (2.0 * ahead * behind + smooth).max(0.0) / (ahead * ahead + behind * behind + smooth);
    }
    face_state(state, &limited)
}
