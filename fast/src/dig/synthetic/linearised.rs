//! The first-order flux through a face, as a linear function of the change in one of its cells.
//!
//! Storing a face's seven coefficients and applying this is cheaper than storing its two blocks of the Jacobian. The
//! blocks are made from the same rounded coefficients, so rounding leaves the fluxes conservative. The waves are those
//! of the changed cell's state, whereas the residual uses the mean of both states.

use super::{
    convection::{Damping, shock_sensor},
    lanes::Lanes,
    link::Link,
    system::System,
    variables::{CARRIED, DENSITY, Local, T_TRA, Unknowns, Values},
};
use crate::simd::precision::{from_bfloat16, to_bfloat16};
use fearless_simd::prelude::*;
use rarefy_model::FlowScales;
use serde::{Deserialize, Serialize};

/// The least fraction of Rusanov's damping in the preconditioner, which its Gauss–Seidel sweeps need to be stable.
const MIN_SHOCK: f64 = 0.2;

/// One in the lane of the translational energy.
const ENERGY_LANE: [f32; 5] = [0.0, 0.0, 0.0, 0.0, 1.0];

/// The state about which a cell's fluxes are linearised.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct FrozenState<const N: usize>(Values<N>);

impl<const N: usize> FrozenState<N> {
    pub fn new(state: &Unknowns<N>) -> Self {
        Self(state.cast())
    }

    #[inline(always)]
    pub fn velocity(&self) -> [f32; 3] {
        [self.0[1], self.0[2], self.0[3]]
    }

    /// The size of a change of order one in each unknown.
    #[inline(always)]
    pub fn magnitudes(&self) -> Values<N> {
        let (mut sizes, speed) = (self.0, self.0[T_TRA].sqrt());
        (sizes[1], sizes[2], sizes[3]) = (speed, speed, speed);
        sizes
    }
}

/// The gas's coefficients of δW in δU/ρ and in the diffusive flux.
#[derive(Clone, Copy)]
pub struct Factors<W> {
    capacities: W,
    conductivities: W,
}

impl<W: Lanes> Factors<W> {
    pub fn new<const N: usize>(system: &impl System<N, Lanes = W>) -> Self {
        const { assert!(N <= W::WIDTH, "each unknown needs a lane") };
        let [mut capacities, mut conductivities] = [W::padded(&[0.0, 1.0, 1.0, 1.0]); 2];
        for k in T_TRA..N {
            (capacities.as_mut()[k], conductivities.as_mut()[k]) =
                (system.capacity(k) as f32, system.conductivity(k) as f32);
        }
        Self { capacities, conductivities }
    }
}

/// The coefficients that a cell's [`FrozenState`] contributes to the linearised flux.
#[derive(Clone, Copy)]
pub struct LinearisedCell<W> {
    /// h = (1, u, ½u² + 5T_t/2, d_r T_r/2)
    enthalpy: W,
    density: f32,
    t_tra: f32,
    /// 1/c²
    inverse_sound_squared: f32,
}

/// The terms of the linearised flux that a change δW of a cell gives to all its faces.
#[derive(Clone, Copy)]
pub struct Perturbation<W> {
    /// δU
    conserved: W,
    /// V = (0, δu, u·δu + κ_t δT_t/μ, κ_r δT_r/μ)
    diffused: W,
    pressure: f32,
}

impl<W: Lanes> LinearisedCell<W> {
    #[inline(always)]
    pub fn new<const N: usize>(factors: &Factors<W>, state: &FrozenState<N>) -> Self {
        let (density, [u, v, w], t_tra) = (state.0[DENSITY], state.velocity(), state.0[T_TRA]);
        let mut enthalpy = W::padded(&[1.0, u, v, w, 0.5 * (u * u + v * v + w * w) + 2.5 * t_tra]);
        for k in CARRIED..N {
            enthalpy.as_mut()[k] = factors.capacities.as_ref()[k] * state.0[k];
        }
        Self { enthalpy, density, t_tra, inverse_sound_squared: 0.6 / t_tra }
    }

    #[inline(always)]
    pub fn perturbation<S: Simd>(&self, simd: S, factors: &Factors<W>, change: W::Vector<S>) -> Perturbation<W> {
        let (energy_lane, values) = (W::padded(&ENERGY_LANE).load(simd), W::store::<S>(change));
        let values = values.as_ref();
        let work = energy_lane * dot(self.enthalpy.as_ref(), values);
        let specific = energy_lane.mul_add(-self.t_tra, self.enthalpy.load(simd));
        let conserved =
            change.mul_add(factors.capacities.load(simd), work).mul_add(self.density, specific * values[DENSITY]);
        Perturbation {
            conserved: W::store::<S>(conserved),
            diffused: W::store::<S>(change.mul_add(factors.conductivities.load(simd), work)),
            pressure: values[DENSITY] * self.t_tra + self.density * values[T_TRA],
        }
    }
}

/// A face with its damping speeds and viscosity frozen: an index tag, then n, A/2, Aλ_c/2, A(λ − λ_c)/2 and Aμ/d_n as
/// bfloat16.
#[derive(Clone, Copy)]
pub struct LinearisedFace([u16; 8]);

impl LinearisedFace {
    pub fn new<const N: usize>(link: &Link, area: f64, left: &Local<N>, right: &Local<N>) -> Self {
        let (normal, half) = (&link.normal, 0.5 * area);
        let Damping { convected, acoustic, .. } = Damping::new(
            &((left.state + right.state) * 0.5),
            normal,
            shock_sensor(left, right).max(MIN_SHOCK),
            &FlowScales::UNIT,
            f64::INFINITY,
        );
        let viscous = area * link.viscosity(left, right) * link.inverse_distance;
        let values = [0.0, normal.x, normal.y, normal.z, half, half * convected, half * acoustic, viscous];
        Self(values.map(|value| to_bfloat16(value as f32)))
    }

    /// The face with λ_c = 0. Between a cell and its own image, λ_c would only brake the swirl.
    pub fn without_upwinding(mut self) -> Self {
        self.0[5] = 0;
        self
    }

    pub fn tagged(mut self, tag: u16) -> Self {
        self.0[0] = tag;
        self
    }

    #[inline(always)]
    pub fn tag(&self) -> usize {
        self.0[0].into()
    }

    /// The change in the left cell's outflow due to its own perturbation.
    #[inline(always)]
    pub fn out_of_left<S: Simd, W: Lanes>(
        &self,
        simd: S,
        background: &LinearisedCell<W>,
        perturbation: &Perturbation<W>,
    ) -> W::Vector<S> {
        self.outflow(simd, 1.0, background, perturbation)
    }

    /// The change in the right cell's outflow due to its own perturbation.
    #[inline(always)]
    pub fn out_of_right<S: Simd, W: Lanes>(
        &self,
        simd: S,
        background: &LinearisedCell<W>,
        perturbation: &Perturbation<W>,
    ) -> W::Vector<S> {
        self.outflow(simd, -1.0, background, perturbation)
    }

    /// A (±δF·n + λ_c δU + (λ − λ_c) δU_a)/2 + Aμ/d_n (V + (0, n, u_n, 0) δu_n/3)
    #[inline(always)]
    fn outflow<S: Simd, W: Lanes>(
        &self,
        simd: S,
        sign: f32,
        background: &LinearisedCell<W>,
        perturbation: &Perturbation<W>,
    ) -> W::Vector<S> {
        let values = self.0.map(from_bfloat16);
        let [_, x, y, z, half, convected, acoustic, viscous] = values;
        let (half, speed, normal_speed_change) =
            (sign * half, dot(background.enthalpy.as_ref(), &values), dot(perturbation.diffused.as_ref(), &values));
        let carried = half * background.density * normal_speed_change
            + acoustic * background.inverse_sound_squared * perturbation.pressure;
        let normal = half * perturbation.pressure
            + (acoustic * background.density + viscous * (1.0 / 3.0)) * normal_speed_change;
        let rest = perturbation
            .conserved
            .load(simd)
            .mul_add(half * speed + convected, perturbation.diffused.load(simd) * viscous);
        W::padded(&[0.0, x, y, z, speed])
            .load(simd)
            .mul_add(normal, background.enthalpy.load(simd).mul_add(carried, rest))
    }
}

/// The dot product of the vectors in lanes 1 to 3.
#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dig::synthetic::{TwoTemperature, Variables, convection::acoustic_modes, variables::Gradient};
    use fearless_simd::{Level, dispatch};
    use rarefy_mesh::Vector;
    use rarefy_model::Gas;

    #[test]
    fn is_the_derivative_of_the_first_order_flux() {
        let gas = Gas::new(0.1, 0.74, 1.0, 2.0, 3.0);
        let (gas, normal, area) =
            (&TwoTemperature::new(&gas, Vector::zeros(), FlowScales::UNIT), Vector::new(0.6, 0.0, -0.8), 0.3);
        let (state, change) =
            (Variables::new(1.5, 0.5, -1.0, 2.0, 1.25, 0.75), Variables::new(0.3, 1.0, -0.7, 0.2, 0.9, -0.5));
        let link = Link::new(normal, normal * 0.05, normal * 0.1);
        let cell = |step: f64| Local { state: state + change * step, gradient: Gradient::zero(), viscosity: 0.2 };
        let derivative = |[left, right]: [f64; 2]| {
            let flux = |step: f64| gas.flux(&link, &cell(left * step), &cell(right * step));
            (flux(1e-6) - flux(-1e-6)) * (area / 2e-6)
        };
        let (factors, here) = (Factors::new(gas), &cell(0.0));
        let (background, face) =
            (LinearisedCell::new(&factors, &FrozenState::new(&state)), LinearisedFace::new(&link, area, here, here));
        let [left, right] = dispatch!(Level::new(), simd => {
            let perturbation =
                background.perturbation(simd, &factors, <[f32; 8]>::padded(change.cast().as_slice()).load(simd));
            [face.out_of_left(simd, &background, &perturbation), face.out_of_right(simd, &background, &perturbation)]
                .map(|outflow| Variables::from_fn(|k, _| outflow[k].into()))
        });
        // `MIN_SHOCK` moves some of the damping from sound to all waves.
        let sound = (5.0 / 3.0 * state[4]).sqrt();
        let [by_pressure, by_speed] = acoustic_modes(gas, &state, &normal);
        let acoustic = by_pressure * ((change[0] * state[4] + state[0] * change[4]) / sound.powi(2))
            + by_speed * (state[0] * normal.dot(&change.fixed_rows::<3>(1)));
        let extra = (gas.conserved_change(&state, &change) - acoustic) * (0.5 * area * MIN_SHOCK * sound);
        for (found, exact) in [(left, derivative([1.0, 0.0]) + extra), (right, extra - derivative([0.0, 1.0]))] {
            // Eight bits of mantissa, in products of up to three rounded numbers.
            assert!((found - exact).amax() < 3.0 / 256.0 * exact.amax(), "{found} {exact}");
        }
    }
}
