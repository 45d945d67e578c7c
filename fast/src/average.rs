//! A cell's average over time, and the moments that follow from it.

use crate::{
    lanes::Row,
    store::{narrow, widen},
};
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_problem::{Gas, Moments, State};
use serde::{Deserialize, Serialize};

/// Single precision is enough to store sums about the mean velocity. They are combined in double precision.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Average {
    density: f32,
    pub velocity: [f32; 3],
    /// The last thirteen sums of a [`Snapshot`](crate::sample::Snapshot), for each unit of volume.
    central: [f32; 13],
    /// The mean number of particles.
    pub particles: f32,
    /// The steps behind the average, which grow up to the cell's memory. Beyond it old steps fade.
    span: f32,
}

impl Average {
    pub fn new(sums: &Sums, particles: f64, span: f64) -> Self {
        let velocity = if sums.mass > 0.0 { narrow(&(sums.velocity / sums.mass)) } else { [0.0; 3] };
        let Sums { mass, second: s, third: t, rotation, rotation_flux: r, .. } = sums.boosted(&-widen(velocity));
        let central = [s.m11, s.m22, s.m33, s.m12, s.m13, s.m23, t.x, t.y, t.z, rotation, r.x, r.y, r.z];
        let [density, particles, span] = [mass, particles, span].map(|value| value as f32);
        Self { density, velocity, central: central.map(|sum| sum as f32), particles, span }
    }

    /// The weight that a window gets, and the span after it.
    pub fn weight_of(&self, window: &Self, memory: f64) -> (f64, f64) {
        // What the steps, each of weight 1/span, leave of the old average: first while the span grows, then at its limit.
        let (span, steps) = (f64::from(self.span).min(memory), f64::from(window.span));
        let growth = steps.min(memory - span);
        (1.0 - span / (span + growth) * (1.0 - memory.recip()).powf(steps - growth), span + growth)
    }

    pub fn add_window(&mut self, window: &Self, memory: f64) {
        let (weight, span) = self.weight_of(window, memory);
        let [old, new] = [&*self, window].map(|average| average.central().boosted(&widen(average.velocity)));
        let particles = f64::from(self.particles) + f64::from(window.particles - self.particles) * weight;
        *self = Self::new(&old.combined(1.0 - weight, &new, weight), particles, span);
    }

    fn central(&self) -> Sums {
        Sums::new(self.density.into(), &std::array::from_fn(|k| k.checked_sub(3).map_or(0.0, |k| self.central[k])))
    }

    pub fn moments(&self, gas: &Gas) -> Moments {
        if self.density == 0.0 {
            return Moments::default();
        }
        let Sums { mass: density, second, third, rotation, rotation_flux, .. } = self.central();
        let t_tra = (second.trace() / (3.0 * density)).max(0.0);
        let t_rot = if gas.rotational_dof > 0.0 { 2.0 * rotation / (gas.rotational_dof * density) } else { t_tra };
        Moments {
            state: State { density, velocity: widen(self.velocity), t_tra, t_rot },
            stress: second - Matrix3::from_diagonal_element(density * t_tra),
            heat_flux_tra: third * 0.5,
            heat_flux_rot: rotation_flux,
            particles: self.particles.into(),
            samples: f64::from(self.particles) * f64::from(self.span),
        }
    }
}

/// Σ of 1, v, v v, v v², I and v I over a cell's particles, each times its weight.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    mass: f64,
    velocity: Vector,
    second: Matrix3<f64>,
    third: Vector,
    rotation: f64,
    rotation_flux: Vector,
}

impl Sums {
    /// From sums in the order of a [`Snapshot`](crate::sample::Snapshot).
    pub fn new(mass: f64, sums: &Row) -> Self {
        let s = sums.map(f64::from);
        Self {
            mass,
            velocity: Vector::new(s[0], s[1], s[2]),
            second: Matrix3::new(s[3], s[6], s[7], s[6], s[4], s[8], s[7], s[8], s[5]),
            third: Vector::new(s[9], s[10], s[11]),
            rotation: s[12],
            rotation_flux: Vector::new(s[13], s[14], s[15]),
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.combined(factor, &Self::default(), 0.0)
    }

    /// a self + b other
    fn combined(&self, a: f64, other: &Self, b: f64) -> Self {
        Self {
            mass: self.mass * a + other.mass * b,
            velocity: self.velocity * a + other.velocity * b,
            second: self.second * a + other.second * b,
            third: self.third * a + other.third * b,
            rotation: self.rotation * a + other.rotation * b,
            rotation_flux: self.rotation_flux * a + other.rotation_flux * b,
        }
    }

    /// The sums after `u` is added to every velocity.
    pub fn boosted(&self, u: &Vector) -> Self {
        let velocity = self.velocity + u * self.mass;
        let second = self.second + self.velocity * u.transpose() + u * velocity.transpose();
        let third = self.third + self.second * u * 2.0 + self.velocity * u.norm_squared() + u * second.trace();
        Self { velocity, second, third, rotation_flux: self.rotation_flux + u * self.rotation, ..*self }
    }
}
