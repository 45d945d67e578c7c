//! The six unknowns of a cell and the six fluxes of a face, as plain vectors.

use nalgebra::{Matrix3, Vector6};
use rarefy_mesh::Vector;
use rarefy_problem::{Flux, State};

/// (ρ, u, T_t, T_r), or mass, momentum, translational and rotational energy.
pub type Six = Vector6<f64>;

pub const DENSITY: usize = 0;
pub const T_TRA: usize = 4;
pub const T_ROT: usize = 5;

/// The unknowns that must stay positive.
pub const POSITIVE: [usize; 3] = [DENSITY, T_TRA, T_ROT];

#[inline(always)]
pub fn six(first: f64, vector: &Vector, tra: f64, rot: f64) -> Six {
    Six::new(first, vector.x, vector.y, vector.z, tra, rot)
}

/// The velocity or the momentum.
#[inline(always)]
pub fn vector_of(values: &Six) -> Vector {
    Vector::new(values[1], values[2], values[3])
}

/// With the velocity reflected in a plane.
#[inline(always)]
pub fn reflected(values: &Six, normal: &Vector) -> Six {
    values - six(0.0, normal, 0.0, 0.0) * (2.0 * vector_of(values).dot(normal))
}

/// The size of a change of order one in each unknown.
#[inline(always)]
pub fn magnitudes(state: &Six) -> Six {
    six(state[DENSITY], &Vector::repeat(state[T_TRA].sqrt()), state[T_TRA], state[T_ROT])
}

pub fn from_state(state: &State) -> Six {
    six(state.density, &state.velocity, state.t_tra, state.t_rot)
}

pub fn as_state(values: &Six) -> State {
    State { density: values[DENSITY], velocity: vector_of(values), t_tra: values[T_TRA], t_rot: values[T_ROT] }
}

pub fn from_flux(flux: &Flux) -> Six {
    six(flux.mass, &flux.momentum, flux.energy_tra, flux.energy_rot)
}

pub fn as_flux(values: &Six) -> Flux {
    Flux { mass: values[0], momentum: vector_of(values), energy_tra: values[T_TRA], energy_rot: values[T_ROT] }
}

/// The derivatives of the unknowns along x, y and z.
#[derive(Clone, Copy, Default)]
pub struct Gradient(pub [Six; 3]);

impl Gradient {
    #[inline(always)]
    pub fn along(&self, direction: &Vector) -> Six {
        self.0[0] * direction.x + self.0[1] * direction.y + self.0[2] * direction.z
    }

    /// Adds `change` ⊗ `direction`.
    #[inline(always)]
    pub fn add(&mut self, change: &Six, direction: &Vector) {
        (0..3).for_each(|axis| self.0[axis] += change * direction[axis]);
    }

    #[inline(always)]
    pub fn of(&self, unknown: usize) -> Vector {
        Vector::new(self.0[0][unknown], self.0[1][unknown], self.0[2][unknown])
    }

    /// ∇u + ∇uᵀ − ⅔ (∇·u) I
    pub fn strain(&self) -> Matrix3<f64> {
        let velocity = Matrix3::from_columns(&self.0.map(|derivative| vector_of(&derivative)));
        velocity + velocity.transpose() - Matrix3::from_diagonal_element(2.0 / 3.0 * velocity.trace())
    }
}

/// What the fluxes need to know of a cell.
#[derive(Clone, Copy, Default)]
pub struct Local {
    pub state: Six,
    pub gradient: Gradient,
    pub viscosity: f64,
}

impl Local {
    /// The cell's image in a plane.
    pub fn mirrored(&self, normal: &Vector) -> Self {
        let mut gradient = Gradient(self.gradient.0.map(|derivative| reflected(&derivative, normal)));
        gradient.add(&gradient.along(normal), &(normal * -2.0));
        Self { state: reflected(&self.state, normal), gradient, viscosity: self.viscosity }
    }

    #[inline(always)]
    pub fn pressure(&self) -> f64 {
        self.state[DENSITY] * self.state[T_TRA]
    }
}
