//! The Navier–Stokes–Fourier flux between two cells.

use super::variables::{DENSITY, Gradient, Local, POSITIVE, Six, T_ROT, T_TRA, reflected, six, vector_of};
use crate::gas::Coefficients;
use rarefy_mesh::Vector;

/// The geometry of a face between a left and a right cell.
#[derive(Clone, Copy)]
pub struct Link {
    pub normal: Vector,
    /// From the left centre to the face.
    to_face: Vector,
    /// From the left centre to the right one.
    span: Vector,
    /// 1/d_n
    pub nearness: f64,
    /// The right cell's share in interpolation.
    pub weight: f64,
}

/// Stress and heat fluxes across a plane.
#[derive(Clone, Copy, Default)]
pub struct Diffusion {
    /// σn
    pub traction: Vector,
    pub heat_tra: f64,
    pub heat_rot: f64,
}

/// How fast the flux damps a jump.
#[derive(Clone, Copy)]
pub struct Damping {
    /// λ_c, for shear, entropy and rotational energy.
    pub convected: f64,
    /// λ − λ_c, the extra for sound.
    pub acoustic: f64,
    pub sound_squared: f64,
}

impl Link {
    #[inline(always)]
    pub fn new(normal: Vector, to_face: Vector, span: Vector) -> Self {
        let nearness = normal.dot(&span).max(0.05 * span.norm()).recip();
        Self { normal, to_face, span, nearness, weight: (normal.dot(&to_face) * nearness).clamp(0.0, 1.0) }
    }

    #[inline(always)]
    pub fn flux(&self, gas: &Coefficients, left: &Local, right: &Local) -> Six {
        let jump = right.state - left.state;
        let left_face = extrapolate(left, &jump, &self.span, &self.to_face);
        let right_face = extrapolate(right, &jump, &self.span, &(self.to_face - self.span));
        self.convection(gas, &left_face, &right_face, shock_sensor(left, right))
            + self.diffusion(gas, left, right).flux(&self.velocity(left, right))
    }

    /// The flux at a plane of symmetry, where the right state is the image of the left one.
    pub fn mirror_flux(&self, gas: &Coefficients, left: &Local) -> Six {
        let image = left.mirrored(&self.normal);
        let face = extrapolate(left, &(image.state - left.state), &self.span, &self.to_face);
        self.convection(gas, &face, &reflected(&face, &self.normal), 0.0)
            + self.diffusion(gas, left, &image).flux(&self.velocity(left, &image))
    }

    /// ½(F_L + F_R) − ½(λ_c ΔU + (λ − λ_c) ΔU_a)
    #[inline(always)]
    fn convection(&self, gas: &Coefficients, left: &Six, right: &Six, shock: f64) -> Six {
        let mean = (left + right) * 0.5;
        let damping = Damping::new(&mean, &self.normal, shock);
        let side = |state: &Six, speed: f64| {
            let normal_speed = vector_of(state).dot(&self.normal);
            let work = six(0.0, &self.normal, normal_speed, 0.0) * (state[DENSITY] * state[T_TRA]);
            specific(gas, state) * (state[DENSITY] * (normal_speed + speed)) + work
        };
        let [by_pressure, by_speed] = acoustic_modes(gas, &mean, &self.normal);
        let pressure_jump = right[DENSITY] * right[T_TRA] - left[DENSITY] * left[T_TRA];
        let speed_jump = vector_of(&(right - left)).dot(&self.normal);
        let acoustic = by_pressure * (pressure_jump / damping.sound_squared) + by_speed * (mean[DENSITY] * speed_jump);
        (side(left, damping.convected) + side(right, -damping.convected) - acoustic * damping.acoustic) * 0.5
    }

    /// Newton's and Fourier's laws, with the compact gradient G + (W_R − W_L − G·d) n/d_n.
    #[inline(always)]
    pub fn diffusion(&self, gas: &Coefficients, left: &Local, right: &Local) -> Diffusion {
        let [a, b] = [&left.gradient.0, &right.gradient.0];
        let mut gradient = Gradient(std::array::from_fn(|axis| a[axis] + (b[axis] - a[axis]) * self.weight));
        gradient.add(&((right.state - left.state - gradient.along(&self.span)) * self.nearness), &self.normal);
        let along_normal = gradient.along(&self.normal);
        let [x, y, z] = &gradient.0;
        let transposed =
            Vector::new(vector_of(x).dot(&self.normal), vector_of(y).dot(&self.normal), vector_of(z).dot(&self.normal));
        let strain = vector_of(&along_normal) + transposed - self.normal * (2.0 / 3.0 * (x[1] + y[2] + z[3]));
        let viscosity = self.viscosity(left, right);
        Diffusion {
            traction: strain * -viscosity,
            heat_tra: -viscosity * gas.conductivity_tra * along_normal[T_TRA],
            heat_rot: -viscosity * gas.conductivity_rot * along_normal[T_ROT],
        }
    }

    #[inline(always)]
    pub fn viscosity(&self, left: &Local, right: &Local) -> f64 {
        left.viscosity + (right.viscosity - left.viscosity) * self.weight
    }

    #[inline(always)]
    pub fn velocity(&self, left: &Local, right: &Local) -> Vector {
        vector_of(&(left.state + (right.state - left.state) * self.weight))
    }
}

impl Diffusion {
    /// (0, σn, u·σn + q_t·n, q_r·n)
    #[inline(always)]
    pub fn flux(&self, velocity: &Vector) -> Six {
        six(0.0, &self.traction, velocity.dot(&self.traction) + self.heat_tra, self.heat_rot)
    }

    pub fn interpolated(&self, other: &Self, weight: f64) -> Self {
        self.combined(1.0 - weight, other, weight)
    }

    pub fn subtracted_from(&self, other: &Self) -> Self {
        self.combined(-1.0, other, 1.0)
    }

    fn combined(&self, own_factor: f64, other: &Self, other_factor: f64) -> Self {
        Self {
            traction: self.traction * own_factor + other.traction * other_factor,
            heat_tra: self.heat_tra * own_factor + other.heat_tra * other_factor,
            heat_rot: self.heat_rot * own_factor + other.heat_rot * other_factor,
        }
    }
}

impl Damping {
    /// `shock` goes from 0 in smooth flow to 1, where the flux is Rusanov's.
    #[inline(always)]
    pub fn new(state: &Six, normal: &Vector, shock: f64) -> Self {
        let sound_squared = 5.0 / 3.0 * state[T_TRA];
        let sound = sound_squared.sqrt();
        let flow = (vector_of(state).dot(normal).powi(2) + 0.01 * sound_squared).sqrt();
        Self { convected: flow + shock * sound, acoustic: (1.0 - shock) * sound, sound_squared }
    }
}

/// x²/(x² + 0.01), x = (p_R − p_L)/(p_R + p_L)
#[inline(always)]
pub fn shock_sensor(left: &Local, right: &Local) -> f64 {
    let jump = (right.pressure() - left.pressure()).powi(2);
    jump / (jump + 0.01 * (right.pressure() + left.pressure()).powi(2))
}

/// The conserved variables per unit mass.
#[inline(always)]
pub fn specific(gas: &Coefficients, state: &Six) -> Six {
    let velocity = vector_of(state);
    six(1.0, &velocity, 0.5 * velocity.norm_squared() + 1.5 * state[T_TRA], gas.heat_capacity_rot * state[T_ROT])
}

/// What sound carries for each unit of Δp/c², and of ρΔu_n.
#[inline(always)]
pub fn acoustic_modes(gas: &Coefficients, state: &Six, normal: &Vector) -> [Six; 2] {
    let mut by_pressure = specific(gas, state);
    by_pressure[T_TRA] += state[T_TRA];
    [by_pressure, six(0.0, normal, vector_of(state).dot(normal), 0.0)]
}

/// A cell's state at `offset`, with van Albada's limiter on the `jump` across `span` and the one behind the cell.
/// It acts on jumps of the size of the value itself: a keener one makes the equations unstable on tetrahedra.
#[inline(always)]
fn extrapolate(cell: &Local, jump: &Six, span: &Vector, offset: &Vector) -> Six {
    let state = &cell.state;
    let squares =
        six(state[DENSITY].powi(2), &Vector::repeat(state[T_TRA]), state[T_TRA].powi(2), state[T_ROT].powi(2));
    let (central, change) = (cell.gradient.along(span), cell.gradient.along(offset));
    let mut face = *state;
    for k in 0..6 {
        let (ahead, behind, smooth) = (jump[k], 2.0 * central[k] - jump[k], squares[k]);
        face[k] += change[k] * (2.0 * ahead * behind + smooth).max(0.0) / (ahead * ahead + behind * behind + smooth);
    }
    for k in POSITIVE {
        face[k] = face[k].max(0.5 * state[k]).min(2.0 * state[k]);
    }
    face
}
