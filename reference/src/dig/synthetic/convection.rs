//! The convective flux: MUSCL reconstruction and an upwind flux of the two face states.

use super::{
    gradients::Local,
    link::{Pair, Partner},
    variables::{self, Variables},
};
use crate::particles::gas::Coefficients;
use rarefy_mesh::Vector;
use rarefy_model::{FlowScales, Flux, State};

/// The limiter ignores differences below this fraction of a variable's scale. A smaller one is unstable on tetrahedra.
const SMOOTHNESS: f64 = 1.0;
/// The bounds of the least damping speed, as shares of the signal speed.
const FLOOR: [f64; 2] = [0.001, 0.1];
/// The square of the relative pressure jump at which a face counts half as a shock.
const SHOCK_JUMP_SQUARED: f64 = 0.01;

impl Pair {
    /// At a specular face the state on R's side is the image of that on L's. Limiting it on its own, component by
    /// component, would let mass through a mirror that is oblique to the axes.
    pub fn convective_flux(&self, gas: &Coefficients, scales: &FlowScales, left: &Local, right: &Local) -> Flux {
        let w_left = face_variables(left, right, &self.d, &self.to_face);
        let w_right = match self.right {
            Partner::Cell(_) | Partner::Rotated(..) => face_variables(right, left, &-self.d, &(self.to_face - self.d)),
            Partner::Mirror => variables::mirrored(&w_left, &self.normal),
        };
        let shock = shock_sensor(&left.state(), &right.state());
        let mean = variables::state(&(0.5 * (w_left + w_right)));
        let viscous_speed = self.viscosity(left, right) / (mean.density * self.d_n);
        let speeds = Speeds::new(&mean, &self.normal, scales, viscous_speed, shock);
        upwind_flux(gas, [&variables::state(&w_left), &variables::state(&w_right), &mean], &self.normal, &speeds)
    }
}

/// W + ψ ∇W·(x_face − x), the reconstruction of van Leer (1979), doi:10.1016/0021-9991(79)90145-1, with the limiter
/// ψ = max(0, 2ab + ε²)/(a² + b² + ε²) of van Albada et al. (1982). `d` leads to the `other` cell.
fn face_variables(own: &Local, other: &Local, d: &Vector, to_face: &Vector) -> Variables {
    let a = variables::with_pressure(&other.w) - variables::with_pressure(&own.w);
    let b = 2.0 * own.gradient * d - a;
    let epsilon = SMOOTHNESS * variables::scales(&variables::with_pressure(&own.w));
    let psi = a.zip_zip_map(&b, &epsilon, |a, b, e| (2.0 * a * b + e * e).max(0.0) / (a * a + b * b + e * e));
    variables::extrapolate(&own.w, &psi.component_mul(&(own.gradient * to_face)))
}

/// x²/(x² + 0.01) with x = (p_R − p_L)/(p_R + p_L): near 1 in a shock, near 0 in shear and thermal layers.
fn shock_sensor(left: &State, right: &State) -> f64 {
    let x = (pressure(right) - pressure(left)) / (pressure(right) + pressure(left));
    x * x / (x * x + SHOCK_JUMP_SQUARED)
}

/// The speeds with which the flux damps the jumps at a face.
struct Speeds {
    /// λ_p, for the pressure.
    pressure: f64,
    /// λ_u, for the normal velocity.
    normal: f64,
    /// λ_c, for the rest. It reaches the others only in a shock.
    convected: f64,
}

impl Speeds {
    /// In slow flow the signal speed c* takes the place of that of sound, as in Weiss and Smith (1995),
    /// doi:10.2514/3.12946: c*² = min(c², θ²c² + u² + (ν/d_n)²).
    fn new(mean: &State, normal: &Vector, scales: &FlowScales, viscous_speed: f64, shock: f64) -> Self {
        let c = sound_speed(mean);
        let signal = Vector::new(scales.signal_share * c, mean.velocity.norm(), viscous_speed).norm().min(c);
        let least = (scales.viscous_floor * viscous_speed).max(FLOOR[0] * signal).min(FLOOR[1] * signal);
        let a = mean.velocity.dot(normal).hypot(least);
        Self { pressure: a + c * c / signal, normal: a + signal, convected: a + shock * signal }
    }
}

/// ½(F_L + F_R) − ½(λ_c ΔU + (λ_p − λ_c) ΔU_p + (λ_u − λ_c) ΔU_u). In a shock this is the flux of Rusanov (1962),
/// doi:10.1016/0041-5553(62)90062-9. Elsewhere it damps each wave by its own speed, as in Roe (1981),
/// doi:10.1016/0021-9991(81)90128-5.
fn upwind_flux(gas: &Coefficients, [left, right, mean]: [&State; 3], normal: &Vector, speeds: &Speeds) -> Flux {
    let (jump, u) = (conserved(gas, right) - conserved(gas, left), mean.velocity);
    let enthalpy = Flux::new(1.0, u, 0.5 * u.norm_squared() + 2.5 * mean.t_tra, 0.5 * gas.rotational_dof * mean.t_rot);
    let by_pressure = enthalpy * ((pressure(right) - pressure(left)) / sound_speed(mean).powi(2));
    let by_velocity =
        Flux::new(0.0, *normal, u.dot(normal), 0.0) * (mean.density * (right.velocity - left.velocity).dot(normal));
    let dissipation = jump * speeds.convected
        + by_pressure * (speeds.pressure - speeds.convected)
        + by_velocity * (speeds.normal - speeds.convected);
    (euler_flux(gas, left, normal) + euler_flux(gas, right, normal) - dissipation) * 0.5
}

/// u_n U + p (0, n, u_n, 0).
fn euler_flux(gas: &Coefficients, state: &State, normal: &Vector) -> Flux {
    let u_n = state.velocity.dot(normal);
    conserved(gas, state) * u_n + Flux::new(0.0, *normal, u_n, 0.0) * pressure(state)
}

/// U = ρ(1, u, ½u² + 3T_t/2, d_r T_r/2).
pub fn conserved(gas: &Coefficients, state: &State) -> Flux {
    let energy_tra = 0.5 * state.velocity.norm_squared() + 1.5 * state.t_tra;
    let energy_rot = 0.5 * gas.rotational_dof * state.t_rot;
    Flux::new(1.0, state.velocity, energy_tra, energy_rot) * state.density
}

/// c = √(5T_t/3), the speed of sound with rotation frozen.
pub fn sound_speed(state: &State) -> f64 {
    (5.0 / 3.0 * state.t_tra).sqrt()
}

fn pressure(state: &State) -> f64 {
    state.density * state.t_tra
}
