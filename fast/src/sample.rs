//! Sums over a cell's particles, and the moments that follow from their averages.

use crate::{
    lanes::{LANES, Row, difference, first_lanes, load, load3, splat, splat3, sum_each},
    store::{Block, narrow, widen},
};
use fearless_simd::{f32x16, prelude::*};
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_problem::{Moments, Problem, State};

/// One look at a cell, about the velocity c = v − shift.
#[derive(Clone, Copy)]
pub struct Snapshot {
    /// Σ of c (3), c_x², c_y², c_z², c_x c_y, c_x c_z, c_y c_z, c c² (3), I and c I (3).
    sums: Row,
    /// The largest c².
    pub fastest_squared: f32,
}

impl Snapshot {
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, blocks: &[Block], count: usize, shift: [f32; 3]) -> Self {
        let (zero, shift) = (splat(simd, 0.0), splat3(simd, shift));
        let (mut sums, mut fastest_squared) = ([zero; LANES], zero);
        for (k, block) in blocks.iter().enumerate() {
            let present = first_lanes(simd, count - k * LANES);
            let c = difference(load3(simd, &block.velocity), shift);
            let c = [present.select(c[0], zero), present.select(c[1], zero), present.select(c[2], zero)];
            let rotation = present.select(load(simd, &block.rotation), zero);
            let speed_squared = crate::lanes::dot(c, c);
            for (axis, (i, j)) in [(0, 1), (0, 2), (1, 2)].into_iter().enumerate() {
                sums[axis] += c[axis];
                sums[3 + axis] = c[axis].mul_add(c[axis], sums[3 + axis]);
                sums[6 + axis] = c[i].mul_add(c[j], sums[6 + axis]);
                sums[9 + axis] = c[axis].mul_add(speed_squared, sums[9 + axis]);
                sums[13 + axis] = c[axis].mul_add(rotation, sums[13 + axis]);
            }
            sums[12] += rotation;
            fastest_squared = fastest_squared.max(speed_squared);
        }
        Self { sums: sum_each(sums).to_array(), fastest_squared: fastest_squared.reduce_max() }
    }

    /// ΣI
    #[inline(always)]
    pub fn rotation(&self) -> f32 {
        self.sums[12]
    }

    /// Σ|v − ⟨v⟩|²
    #[inline(always)]
    pub fn spread(&self, count: usize) -> f64 {
        let [x, y, z, xx, yy, zz, ..] = self.sums;
        f64::from(xx + yy + zz) - f64::from(x * x + y * y + z * z) / count as f64
    }
}

/// A cell's snapshots since the window was last closed. Single precision is enough for so few, about a nearby velocity.
#[derive(Clone, Copy, Default)]
pub struct Window {
    sums: Row,
    count: u64,
    pub shift: [f32; 3],
}

impl Window {
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, snapshot: &Snapshot, count: usize) {
        let sums: f32x16<S> = load(simd, &self.sums) + load(simd, &snapshot.sums);
        self.sums = sums.to_array();
        self.count += count as u64;
    }

    /// The mean sums of a step, of which there were two snapshots each. The next window is about this one's mean velocity.
    pub fn close(&mut self, steps: u64, particle_mass: f64) -> Sums {
        let s = self.sums.map(f64::from);
        let about_shift = Sums {
            particles: 0.0,
            mass: self.count as f64,
            velocity: Vector::new(s[0], s[1], s[2]),
            second: Matrix3::new(s[3], s[6], s[7], s[6], s[4], s[8], s[7], s[8], s[5]),
            third: Vector::new(s[9], s[10], s[11]),
            rotation: s[12],
            rotation_flux: Vector::new(s[13], s[14], s[15]),
        };
        let sums = about_shift.boosted(&widen(self.shift));
        let shift = if self.count > 0 { narrow(&(sums.velocity / sums.mass)) } else { self.shift };
        *self = Self { shift, ..Self::default() };
        let per_step = 0.5 / steps as f64;
        Sums { particles: sums.mass * per_step, ..Sums::default().blended(&sums, particle_mass * per_step) }
    }
}

/// Σ of 1, v, v v, v v², I and v I over a cell's particles, each times its mass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    pub particles: f64,
    mass: f64,
    velocity: Vector,
    second: Matrix3<f64>,
    third: Vector,
    rotation: f64,
    rotation_flux: Vector,
}

impl Sums {
    /// (1 − weight) self + weight other
    pub fn blended(&self, other: &Self, weight: f64) -> Self {
        Self {
            particles: self.particles + (other.particles - self.particles) * weight,
            mass: self.mass + (other.mass - self.mass) * weight,
            velocity: self.velocity.lerp(&other.velocity, weight),
            second: self.second + (other.second - self.second) * weight,
            third: self.third.lerp(&other.third, weight),
            rotation: self.rotation + (other.rotation - self.rotation) * weight,
            rotation_flux: self.rotation_flux.lerp(&other.rotation_flux, weight),
        }
    }

    /// The sums after `u` is added to every velocity.
    fn boosted(&self, u: &Vector) -> Self {
        let velocity = self.velocity + u * self.mass;
        let second = self.second + self.velocity * u.transpose() + u * velocity.transpose();
        let third = self.third + self.second * u * 2.0 + self.velocity * u.norm_squared() + u * second.trace();
        Self { velocity, second, third, rotation_flux: self.rotation_flux + u * self.rotation, ..*self }
    }

    /// The moments of a cell whose mean sums over `steps` steps these are.
    pub fn moments(&self, problem: &Problem, cell: usize, steps: f64) -> Moments {
        if self.mass == 0.0 {
            return Moments::default();
        }
        let velocity = self.velocity / self.mass;
        let central = self.boosted(&-velocity);
        let per_volume = problem.mesh.cells[cell].volume.recip();
        let t_tra = (central.second.trace() / (3.0 * self.mass)).max(0.0);
        let dof = problem.gas.rotational_dof;
        let t_rot = if dof > 0.0 { 2.0 * self.rotation / (dof * self.mass) } else { t_tra };
        Moments {
            state: State { density: self.mass * per_volume, velocity, t_tra, t_rot },
            stress: (central.second - Matrix3::from_diagonal_element(self.mass * t_tra)) * per_volume,
            heat_flux_tra: central.third * (0.5 * per_volume),
            heat_flux_rot: central.rotation_flux * per_volume,
            particles: self.particles,
            samples: self.particles * steps,
        }
    }
}
