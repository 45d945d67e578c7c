//! The quantities that solvers, writers and checks pass to each other. All are dimensionless.

use nalgebra::{Matrix3, Rotation3, Vector6};
use rarefy_mesh::{Mesh, Vector};
use serde::{Deserialize, Serialize};
use std::ops::{Add, AddAssign, Mul, Sub};

/// ρ, u, T_t and T_r.
pub type Values = Vector6<f64>;

/// The low-order state of the gas. A gas without rotation has `t_rot == t_tra`.
///
/// In a mixture both temperatures are divided by the local mean molecular mass over that of the reference gas, so that the
/// pressure is `density * t_tra` in any gas. The result files have the temperatures themselves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct State {
    pub density: f64,
    pub velocity: Vector,
    pub t_tra: f64,
    pub t_rot: f64,
}

impl State {
    /// The one-way flux along a `normal` over the density, roughly. It is exact for a gas at rest and for a fast stream.
    #[doc(hidden)]
    pub fn one_way_speed(&self, normal: &Vector) -> f64 {
        let half_drift = 0.5 * self.velocity.dot(normal);
        half_drift + (half_drift * half_drift + self.t_tra / std::f64::consts::TAU).sqrt()
    }

    /// The reference state.
    pub const AT_REST: Self = Self::new(1.0, Vector::new(0.0, 0.0, 0.0), 1.0, 1.0);

    #[inline]
    pub const fn new(density: f64, velocity: Vector, t_tra: f64, t_rot: f64) -> Self {
        Self { density, velocity, t_tra, t_rot }
    }

    #[inline]
    pub const fn with_density(self, density: f64) -> Self {
        Self { density, ..self }
    }

    #[inline]
    pub const fn with_velocity(self, velocity: Vector) -> Self {
        Self { velocity, ..self }
    }

    #[doc(hidden)]
    pub fn values(&self) -> Values {
        Values::new(self.density, self.velocity.x, self.velocity.y, self.velocity.z, self.t_tra, self.t_rot)
    }

    #[doc(hidden)]
    pub fn of_values(values: &Values) -> Self {
        Self::new(values[0], values.fixed_rows::<3>(1).into(), values[4], values[5])
    }

    /// Whether the gas is faster than the frozen speed of sound, √(5T_t/3).
    pub fn is_supersonic(&self) -> bool {
        self.velocity.norm_squared() > 5.0 / 3.0 * self.t_tra
    }

    /// Whether the state is finite, with positive density and temperatures.
    pub fn is_physical(&self) -> bool {
        let positive = |value: f64| value.is_finite() && value > 0.0;
        [self.density, self.t_tra, self.t_rot].into_iter().all(positive) && self.velocity.iter().all(|u| u.is_finite())
    }
}

/// The averaged moments of a cell. A cell that never held a particle has all of them zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moments {
    pub state: State,
    /// The trace-free part of the pressure tensor.
    pub stress: Matrix3<f64>,
    pub heat_flux_tra: Vector,
    pub heat_flux_rot: Vector,
    /// The mean number of particles in the cell.
    pub particles: f64,
    /// The particle-steps behind the average.
    pub samples: f64,
}

impl Moments {
    /// A gas in this state with no stress or heat flux, and no samples behind it.
    #[inline]
    pub fn at_equilibrium(state: State) -> Self {
        Self { state, ..Self::default() }
    }

    /// The moments of the cell beyond a face, as the cell before it sees them: turned back if the face is one of a
    /// rotated pair.
    #[doc(hidden)]
    pub fn seen_through(self, mesh: &Mesh, face: usize) -> Self {
        let turned = |back: Rotation3<f64>| Self {
            state: self.state.with_velocity(back * self.state.velocity),
            stress: back * self.stress * back.inverse(),
            heat_flux_tra: back * self.heat_flux_tra,
            heat_flux_rot: back * self.heat_flux_rot,
            ..self
        };
        mesh.turn(face).map_or(self, |turn| turned(turn.inverse()))
    }

    /// How far the gas is from equilibrium: |σ|²/p² + |q_t|²/(p²T_t).
    pub fn departure(&self) -> f64 {
        let State { density, t_tra, .. } = self.state;
        (self.stress.norm_squared() + self.heat_flux_tra.norm_squared() / t_tra) / (density * t_tra).powi(2)
    }

    pub fn is_finite(&self) -> bool {
        let State { density, velocity, t_tra, t_rot } = &self.state;
        let scalars = [density, t_tra, t_rot, &self.particles].into_iter();
        let vectors = [velocity, &self.heat_flux_tra, &self.heat_flux_rot].into_iter().flatten();
        scalars.chain(vectors).chain(&self.stress).all(|value| value.is_finite())
    }
}

/// What crosses a face along its normal, per unit area and time, in the mesh's frame.
/// At a boundary face that is what the gas gives to the boundary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flux {
    pub mass: f64,
    pub momentum: Vector,
    /// Kinetic energy, that of the mean flow included.
    pub energy_tra: f64,
    /// Rotational energy. In a real gas it includes the energies of vibration and of formation.
    pub energy_rot: f64,
}

impl Flux {
    #[inline]
    pub const fn new(mass: f64, momentum: Vector, energy_tra: f64, energy_rot: f64) -> Self {
        Self { mass, momentum, energy_tra, energy_rot }
    }

    /// The flux with its energy as an observer sees it who slides along the face: ½|v − u|² = ½v² − v·u + ½u².
    #[doc(hidden)]
    #[inline]
    pub fn in_frame_of(mut self, sliding: &Vector) -> Self {
        self.energy_tra += 0.5 * self.mass * sliding.norm_squared() - self.momentum.dot(sliding);
        self
    }

    pub fn is_finite(&self) -> bool {
        [self.mass, self.energy_tra, self.energy_rot].iter().chain(&self.momentum).all(|value| value.is_finite())
    }
}

impl Add for Flux {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            mass: self.mass + other.mass,
            momentum: self.momentum + other.momentum,
            energy_tra: self.energy_tra + other.energy_tra,
            energy_rot: self.energy_rot + other.energy_rot,
        }
    }
}

impl Sub for Flux {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Flux {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self {
            mass: self.mass * factor,
            momentum: self.momentum * factor,
            energy_tra: self.energy_tra * factor,
            energy_rot: self.energy_rot * factor,
        }
    }
}

impl AddAssign for Flux {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// One simulated particle, as the solvers take and show it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    pub cell: usize,
    pub position: Vector,
    pub velocity: Vector,
    /// Per unit mass.
    pub rotational_energy: f64,
    /// In a real gas: the number of its species, and the levels of its vibrational modes.
    #[doc(hidden)]
    pub species: u8,
    #[doc(hidden)]
    pub levels: u32,
}

impl Particle {
    #[inline]
    pub const fn new(cell: usize, position: Vector, velocity: Vector, rotational_energy: f64) -> Self {
        Self { cell, position, velocity, rotational_energy, species: 0, levels: 0 }
    }
}
