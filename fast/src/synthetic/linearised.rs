//! The first-order flux through a face, as a linear function of the change in one of its cells.
//!
//! It is cheaper to keep a face's seven numbers and apply this than to keep its two blocks of the Jacobian. The blocks are
//! made from the same rounded numbers, so that the rounding leaves the fluxes conservative. The waves are those of the
//! changed cell's state, where the residual takes the mean of both.

use super::{
    link::{Damping, Link, shock_sensor},
    variables::{Local, Six},
};
use crate::gas::Coefficients;
use fearless_simd::{f32x8, prelude::*};
use serde::{Deserialize, Serialize};

/// The least share of Rusanov's damping in the preconditioner, which its Gauss–Seidel sweeps need to be stable.
const MIN_SHOCK: f64 = 0.2;

/// Six values are held in eight lanes, of which the last two are zero.
const ENERGY_LANE: [f32; 8] = [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0];

#[inline(always)]
pub fn in_lanes<S: Simd>(simd: S, [a, b, c, d, e, f]: [f32; 6]) -> f32x8<S> {
    f32x8::load_array(simd, [a, b, c, d, e, f, 0.0, 0.0])
}

/// The upper half of an `f32`: all of the exponent, and eight bits of mantissa.
#[inline(always)]
pub fn shortened(value: f32) -> u16 {
    (value.to_bits().wrapping_add(1 << 15) >> 16) as u16
}

#[inline(always)]
pub fn lengthened(bits: u16) -> f32 {
    f32::from_bits(u32::from(bits) << 16)
}

/// The state about which a cell's fluxes are linearised.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Frozen([f32; 6]);

impl Frozen {
    pub fn new(state: &Six) -> Self {
        Self(state.cast().into())
    }

    #[inline(always)]
    pub fn velocity(&self) -> [f32; 3] {
        [self.0[1], self.0[2], self.0[3]]
    }

    /// The size of a change of order one in each unknown.
    #[inline(always)]
    pub fn magnitudes(&self) -> [f32; 6] {
        let [density, _, _, _, t_tra, t_rot] = self.0;
        [density, t_tra.sqrt(), t_tra.sqrt(), t_tra.sqrt(), t_tra, t_rot]
    }
}

/// The gas's factors on δW in δU/ρ and in the diffusive flux.
#[derive(Clone, Copy)]
pub struct Factors {
    capacities: [f32; 8],
    conductivities: [f32; 8],
}

impl Factors {
    pub fn new(gas: &Coefficients) -> Self {
        let lanes = |tra: f64, rot: f64| [0.0, 1.0, 1.0, 1.0, tra as f32, rot as f32, 0.0, 0.0];
        Self {
            capacities: lanes(1.5, gas.heat_capacity_rot),
            conductivities: lanes(gas.conductivity_tra, gas.conductivity_rot),
        }
    }
}

/// A frozen state, ready for use.
#[derive(Clone, Copy)]
pub struct Site {
    /// h = (1, u, ½u² + 5T_t/2, d_r T_r/2)
    enthalpy: [f32; 8],
    density: f32,
    t_tra: f32,
    /// 1/c²
    slowness: f32,
}

/// What a change δW of a cell means to all its faces.
#[derive(Clone, Copy)]
pub struct Signal {
    /// δU
    conserved: [f32; 8],
    /// V = (0, δu, u·δu + κ_t δT_t/μ, κ_r δT_r/μ)
    diffused: [f32; 8],
    pressure: f32,
}

impl Site {
    #[inline(always)]
    pub fn new(factors: &Factors, state: &Frozen) -> Self {
        let [density, u, v, w, t_tra, t_rot] = state.0;
        let (tra, rot) = (0.5 * (u * u + v * v + w * w) + 2.5 * t_tra, factors.capacities[5] * t_rot);
        Self { enthalpy: [1.0, u, v, w, tra, rot, 0.0, 0.0], density, t_tra, slowness: 0.6 / t_tra }
    }

    #[inline(always)]
    pub fn signal<S: Simd>(&self, simd: S, factors: &Factors, change: f32x8<S>) -> Signal {
        let (lanes, values) = (|values| f32x8::load_array(simd, values), change.to_array());
        let work = lanes(ENERGY_LANE) * dot(&self.enthalpy, &values);
        let specific = lanes(ENERGY_LANE).mul_add(-self.t_tra, lanes(self.enthalpy));
        let conserved = change.mul_add(lanes(factors.capacities), work).mul_add(self.density, specific * values[0]);
        Signal {
            conserved: conserved.to_array(),
            diffused: change.mul_add(lanes(factors.conductivities), work).to_array(),
            pressure: values[0] * self.t_tra + self.density * values[4],
        }
    }
}

/// A face with its damping speeds and viscosity frozen: a tag for its user, n, A/2, Aλ_c/2, A(λ − λ_c)/2 and Aμ/d_n.
#[derive(Clone, Copy)]
pub struct Joint([u16; 8]);

impl Joint {
    pub fn new(link: &Link, area: f64, left: &Local, right: &Local) -> Self {
        let (normal, half) = (&link.normal, 0.5 * area);
        let Damping { convected, acoustic, .. } =
            Damping::new(&((left.state + right.state) * 0.5), normal, shock_sensor(left, right).max(MIN_SHOCK));
        let friction = area * link.viscosity(left, right) * link.nearness;
        let values = [0.0, normal.x, normal.y, normal.z, half, half * convected, half * acoustic, friction];
        Self(values.map(|value| shortened(value as f32)))
    }

    pub fn tagged(mut self, tag: u16) -> Self {
        self.0[0] = tag;
        self
    }

    #[inline(always)]
    pub fn tag(&self) -> usize {
        self.0[0].into()
    }

    /// What leaves the left cell because of its own change.
    #[inline(always)]
    pub fn out_of_left<S: Simd>(&self, simd: S, site: &Site, signal: &Signal) -> f32x8<S> {
        self.outflow(simd, 1.0, site, signal)
    }

    /// What leaves the right cell because of its own change.
    #[inline(always)]
    pub fn out_of_right<S: Simd>(&self, simd: S, site: &Site, signal: &Signal) -> f32x8<S> {
        self.outflow(simd, -1.0, site, signal)
    }

    /// A (±δF·n + λ_c δU + (λ − λ_c) δU_a)/2 + Aμ/d_n (V + (0, n, u_n, 0) δu_n/3)
    #[inline(always)]
    fn outflow<S: Simd>(&self, simd: S, sign: f32, site: &Site, signal: &Signal) -> f32x8<S> {
        let (lanes, values) = (|values| f32x8::load_array(simd, values), self.0.map(lengthened));
        let [_, x, y, z, half, convected, acoustic, friction] = values;
        let (half, speed, push) = (sign * half, dot(&site.enthalpy, &values), dot(&signal.diffused, &values));
        let carried = half * site.density * push + acoustic * site.slowness * signal.pressure;
        let normal = half * signal.pressure + (acoustic * site.density + friction * (1.0 / 3.0)) * push;
        let rest = lanes(signal.conserved).mul_add(half * speed + convected, lanes(signal.diffused) * friction);
        lanes([0.0, x, y, z, speed, 0.0, 0.0, 0.0]).mul_add(normal, lanes(site.enthalpy).mul_add(carried, rest))
    }
}

/// Of the vectors in lanes 1 to 3.
#[inline(always)]
fn dot(a: &[f32; 8], b: &[f32; 8]) -> f32 {
    a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthetic::{jacobian::conserved_change, link::acoustic_modes, variables::Gradient};
    use fearless_simd::{Level, dispatch};
    use rarefy_mesh::Vector;
    use rarefy_problem::Gas;

    #[test]
    fn is_the_derivative_of_the_first_order_flux() {
        let gas = Gas { knudsen: 0.1, omega: 0.74, alpha: 1.0, rotational_dof: 2.0, rotational_collision_number: 3.0 };
        let (gas, normal, area) = (&Coefficients::new(&gas), Vector::new(0.6, 0.0, -0.8), 0.3);
        let (state, change) = (Six::new(1.5, 0.5, -1.0, 2.0, 1.25, 0.75), Six::new(0.3, 1.0, -0.7, 0.2, 0.9, -0.5));
        let link = Link::new(normal, normal * 0.05, normal * 0.1);
        let cell = |step: f64| Local { state: state + change * step, gradient: Gradient::default(), viscosity: 0.2 };
        let derivative = |[left, right]: [f64; 2]| {
            let flux = |step: f64| link.flux(gas, &cell(left * step), &cell(right * step));
            (flux(1e-6) - flux(-1e-6)) * (area / 2e-6)
        };
        let (factors, here) = (Factors::new(gas), &cell(0.0));
        let (site, joint) = (Site::new(&factors, &Frozen::new(&state)), Joint::new(&link, area, here, here));
        let [left, right] = dispatch!(Level::new(), simd => {
            let signal = site.signal(simd, &factors, in_lanes(simd, change.cast().into()));
            [joint.out_of_left(simd, &site, &signal), joint.out_of_right(simd, &site, &signal)]
                .map(|outflow| Six::from_fn(|k, _| outflow[k].into()))
        });
        // `MIN_SHOCK` moves some of the damping from sound to all waves.
        let sound = (5.0 / 3.0 * state[4]).sqrt();
        let [by_pressure, by_speed] = acoustic_modes(gas, &state, &normal);
        let acoustic = by_pressure * ((change[0] * state[4] + state[0] * change[4]) / sound.powi(2))
            + by_speed * (state[0] * normal.dot(&change.fixed_rows::<3>(1)));
        let extra = (conserved_change(gas, &state, &change) - acoustic) * (0.5 * area * MIN_SHOCK * sound);
        for (found, exact) in [(left, derivative([1.0, 0.0]) + extra), (right, extra - derivative([0.0, 1.0]))] {
            // Eight bits of mantissa, in products of up to three rounded numbers.
            assert!((found - exact).amax() < 3.0 / 256.0 * exact.amax(), "{found} {exact}");
        }
    }
}
