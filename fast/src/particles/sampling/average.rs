//! A cell's average over time, and the moments that follow from it.

use super::sums::Sums;
use crate::simd::precision::{to_double, to_single};
use nalgebra::Matrix3;
use rarefy_model::{Gas, Moments, State};
use serde::{Deserialize, Serialize};

/// A cell's time average. Sums about the mean velocity are stored in single precision, which is enough for them, and
/// combined in double precision.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Average {
    pub density: f32,
    pub velocity: [f32; 3],
    /// The last thirteen sums of a [`Snapshot`](super::Snapshot), about the mean velocity and per unit volume.
    pub central: [f32; 13],
    /// The mean number of particles.
    pub particles: f32,
    /// The number of steps in the average. It grows up to the cell's memory, after which old steps fade exponentially.
    pub span: f32,
}

impl Average {
    pub fn new(sums: &Sums, particles: f64, span: f64) -> Self {
        let velocity = if sums.mass > 0.0 { to_single(&(sums.velocity / sums.mass)) } else { [0.0; 3] };
        let Sums { mass, second: s, third: t, rotation, rotation_flux: r, .. } = sums.boosted(&-to_double(velocity));
        let central = [s.m11, s.m22, s.m33, s.m12, s.m13, s.m23, t.x, t.y, t.z, rotation, r.x, r.y, r.z];
        let [density, particles, span] = [mass, particles, span].map(|value| value as f32);
        Self { density, velocity, central: central.map(|sum| sum as f32), particles, span }
    }

    /// The weight that a new window gets in the average, and the span after adding it.
    pub fn weight_of(&self, window: &Self, memory: f64) -> (f64, f64) {
        // Each step leaves 1 − 1/span of the old average: first while the span grows, then at its limit.
        let (span, steps) = (f64::from(self.span).min(memory), f64::from(window.span));
        let growth = steps.min(memory - span);
        (1.0 - span / (span + growth) * (1.0 - memory.recip()).powf(steps - growth), span + growth)
    }

    pub fn add_window(&mut self, window: &Self, memory: f64) {
        let (weight, span) = self.weight_of(window, memory);
        let [old, new] = [&*self, window].map(|average| average.central().boosted(&to_double(average.velocity)));
        let particles = f64::from(self.particles) + f64::from(window.particles - self.particles) * weight;
        *self = Self::new(&old.combined(1.0 - weight, &new, weight), particles, span);
    }

    /// The mix of this average, with the weight `share`, and a gas at equilibrium in the given `state`.
    pub fn blended(&self, share: f64, gas: &Gas, state: &State) -> Self {
        let at_rest = Sums {
            mass: state.density,
            second: Matrix3::from_diagonal_element(state.density * state.t_tra),
            rotation: 0.5 * gas.rotational_dof * state.density * state.t_rot,
            ..Sums::default()
        };
        let (own, other) = (self.central().boosted(&to_double(self.velocity)), at_rest.boosted(&state.velocity));
        Self::new(&own.combined(share, &other, 1.0 - share), self.particles.into(), self.span.into())
    }

    /// ρ⟨v²⟩ along an axis.
    pub fn momentum_flux(&self, axis: usize) -> f64 {
        (self.central[axis] + self.density * self.velocity[axis].powi(2)).into()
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
        let mut moments = Moments::at_equilibrium(State::new(density, to_double(self.velocity), t_tra, t_rot));
        moments.stress = second - Matrix3::from_diagonal_element(density * t_tra);
        (moments.heat_flux_tra, moments.heat_flux_rot) = (third * 0.5, rotation_flux);
        moments.particles = self.particles.into();
        moments.samples = f64::from(self.particles) * f64::from(self.span);
        moments
    }
}
