//! The unknowns of a cell and the fluxes of a face, as plain vectors.

use nalgebra::{Matrix3, Rotation3, SMatrix, SVector};
use rarefy_mesh::Vector;

/// W of a system of `N` equations, or a flux or balance of each. The first five are ρ, u and T_t, or mass, momentum and
/// translational energy. Any others are positive quantities that the gas carries along, such as T_r.
pub type Unknowns<const N: usize> = SVector<f64, N>;
/// [`Unknowns`] in single precision, for values that only steer the iteration.
pub type Values<const N: usize> = SVector<f32, N>;
/// A block of the Jacobian.
pub type JacobianBlock<const N: usize> = SMatrix<f32, N, N>;

pub const DENSITY: usize = 0;
pub const T_TRA: usize = 4;
/// The first of the unknowns that the gas carries along.
pub const CARRIED: usize = 5;

/// The unknowns of one species: ρ, u, T_t and T_r.
pub type Variables = Unknowns<6>;

pub const T_ROT: usize = CARRIED;
/// The variables that must stay positive.
const POSITIVE: [usize; 3] = [DENSITY, T_TRA, T_ROT];

#[inline(always)]
pub fn from_parts(first: f64, vector: &Vector, tra: f64, rot: f64) -> Variables {
    Variables::new(first, vector.x, vector.y, vector.z, tra, rot)
}

/// The velocity or the momentum.
#[inline(always)]
pub fn vector_of<const N: usize>(values: &Unknowns<N>) -> Vector {
    Vector::new(values[1], values[2], values[3])
}

/// `first` for density or mass, `vector` for velocity or momentum, and `rest` for all others.
#[inline(always)]
pub fn filled<const N: usize>(first: f64, vector: &Vector, rest: f64) -> Unknowns<N> {
    let mut values = Unknowns::repeat(rest);
    (values[0], values[1], values[2], values[3]) = (first, vector.x, vector.y, vector.z);
    values
}

/// The values with their velocity reflected in a plane.
#[inline(always)]
pub fn reflected<const N: usize>(values: &Unknowns<N>, normal: &Vector) -> Unknowns<N> {
    values - filled(0.0, normal, 0.0) * (2.0 * vector_of(values).dot(normal))
}

/// The values with their velocity or momentum rotated.
#[inline(always)]
pub fn turned<const N: usize>(values: &Unknowns<N>, turn: &Rotation3<f64>) -> Unknowns<N> {
    let (mut values, vector) = (*values, turn * vector_of(values));
    (values[1], values[2], values[3]) = (vector.x, vector.y, vector.z);
    values
}

/// The size of a change of order one in each unknown: √T_t for the velocity, and its own value for any other.
#[inline(always)]
pub fn magnitudes<const N: usize>(state: &Unknowns<N>) -> Unknowns<N> {
    let (mut sizes, speed) = (*state, state[T_TRA].sqrt());
    (sizes[1], sizes[2], sizes[3]) = (speed, speed, speed);
    sizes
}

/// The unknowns with the pressure in place of the density. It is the smoother of the two wherever the gas is slow.
#[inline(always)]
pub fn with_pressure<const N: usize>(mut state: Unknowns<N>) -> Unknowns<N> {
    state[DENSITY] *= state[T_TRA];
    state
}

/// The state at a face from the `cell`'s and its `change`, both [`with_pressure`]. Pressure and temperatures stay within
/// a factor 2 of the cell's.
#[inline(always)]
pub fn face_state(cell: &Variables, change: &Variables) -> Variables {
    let mut face = cell + change;
    for k in POSITIVE {
        face[k] = face[k].max(0.5 * cell[k]).min(2.0 * cell[k]);
    }
    face[DENSITY] /= face[T_TRA];
    face
}

/// The derivatives along x, y and z of the unknowns [`with_pressure`].
#[derive(Clone, Copy)]
pub struct Gradient<const N: usize>(pub [Unknowns<N>; 3]);

impl<const N: usize> Gradient<N> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([Unknowns::zeros(); 3])
    }

    #[inline(always)]
    pub fn along(&self, direction: &Vector) -> Unknowns<N> {
        self.0[0] * direction.x + self.0[1] * direction.y + self.0[2] * direction.z
    }

    /// Adds `change` ⊗ `direction`.
    #[inline(always)]
    pub fn add(&mut self, change: &Unknowns<N>, direction: &Vector) {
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
#[derive(Clone, Copy)]
pub struct Local<const N: usize> {
    pub state: Unknowns<N>,
    pub gradient: Gradient<N>,
    pub viscosity: f64,
}

impl<const N: usize> Local<N> {
    /// The cell's image in a plane.
    pub fn mirrored(&self, normal: &Vector) -> Self {
        let mut gradient = Gradient(self.gradient.0.map(|derivative| reflected(&derivative, normal)));
        gradient.add(&gradient.along(normal), &(normal * -2.0));
        Self { state: reflected(&self.state, normal), gradient, viscosity: self.viscosity }
    }

    /// The cell's image under a rotation.
    pub fn turned(&self, turn: &Rotation3<f64>) -> Self {
        let along = |axis: usize| turned(&self.gradient.along(&turn.matrix().row(axis).transpose()), turn);
        Self { state: turned(&self.state, turn), gradient: Gradient([0, 1, 2].map(along)), viscosity: self.viscosity }
    }

    #[inline(always)]
    pub fn pressure(&self) -> f64 {
        self.state[DENSITY] * self.state[T_TRA]
    }
}
