//! The Navier–Stokes–Fourier equations of one species with a translational and a rotational temperature. They are the
//! synthetic equations of Luo et al. (2025), without the closure.

use super::{
    boundary,
    convection::{convective_flux, mirror_convective_flux},
    equations::Equations,
    link::Link,
    system::System,
    variables::{DENSITY, Local, T_ROT, T_TRA, Variables, from_parts, vector_of},
};
use crate::particles::gas::Coefficients;
use nalgebra::Matrix6;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, FlowScales, Flux, Gas, State};

/// The synthetic equations of one species.
pub type GasEquations = Equations<6, TwoTemperature>;

pub struct TwoTemperature {
    pub gas: Coefficients,
    species: Gas,
    acceleration: Vector,
    scales: FlowScales,
}

impl TwoTemperature {
    pub fn new(gas: &Gas, acceleration: Vector, scales: FlowScales) -> Self {
        Self { gas: Coefficients::new(gas), species: gas.clone(), acceleration, scales }
    }

    /// The energy that a cell's rotation gains in unit time, per unit of T_t − T_r.
    #[inline(always)]
    fn exchange_rate(&self, volume: f64, cell: &Local<6>) -> f64 {
        let rate =
            self.gas.rotational_relaxation * (cell.pressure() / cell.viscosity).min(self.scales.fastest_relaxation);
        volume * cell.state[DENSITY] * self.gas.heat_capacity_rot * rate
    }
}

impl System<6> for TwoTemperature {
    type Lanes = [f32; 8];

    #[inline(always)]
    fn scales(&self) -> &FlowScales {
        &self.scales
    }

    #[inline(always)]
    fn unknowns(&self, state: &State) -> Variables {
        from_parts(state.density, &state.velocity, state.t_tra, state.t_rot)
    }

    fn state(&self, unknowns: &Variables) -> State {
        State::new(unknowns[DENSITY], vector_of(unknowns), unknowns[T_TRA], unknowns[T_ROT])
    }

    fn balances(&self, flux: &Flux) -> Variables {
        from_parts(flux.mass, &flux.momentum, flux.energy_tra, flux.energy_rot)
    }

    fn as_flux(&self, balances: &Variables) -> Flux {
        Flux::new(balances[DENSITY], vector_of(balances), balances[T_TRA], balances[T_ROT])
    }

    #[inline(always)]
    fn viscosity(&self, state: &Variables) -> f64 {
        self.gas.viscosity(state[T_TRA])
    }

    #[inline(always)]
    fn capacity(&self, unknown: usize) -> f64 {
        if unknown == T_TRA { 1.5 } else { self.gas.heat_capacity_rot }
    }

    fn conductivity(&self, unknown: usize) -> f64 {
        if unknown == T_TRA { self.gas.conductivity_tra } else { self.gas.conductivity_rot }
    }

    #[inline(always)]
    fn flux(&self, link: &Link, left: &Local<6>, right: &Local<6>) -> Variables {
        convective_flux(self, link, left, right)
            + link.diffusion(&self.gas, left, right).flux(&link.velocity(left, right))
    }

    fn mirror_flux(&self, link: &Link, left: &Local<6>) -> Variables {
        let image = left.mirrored(&link.normal);
        mirror_convective_flux(self, link, left, &image)
            + link.diffusion(&self.gas, left, &image).flux(&link.velocity(left, &image))
    }

    fn boundary_flux(
        &self,
        condition: &FaceCondition,
        cell: &Local<6>,
        to_face: &Vector,
        normal: &Vector,
    ) -> Variables {
        boundary::flux((&self.species, &self.gas), self.scales.signal_share, condition, cell, to_face, normal)
    }

    #[inline(always)]
    fn source(&self, volume: f64, cell: &Local<6>) -> Variables {
        let exchange = self.exchange_rate(volume, cell) * (cell.state[T_TRA] - cell.state[T_ROT]);
        let force = self.acceleration * (volume * cell.state[DENSITY]);
        from_parts(0.0, &force, force.dot(&vector_of(&cell.state)) - exchange, exchange)
    }

    #[inline(always)]
    fn complete_diagonal(&self, volume: f64, cell: &Local<6>, diagonal: &mut Matrix6<f64>) {
        let exchange = from_parts(0.0, &Vector::zeros(), 1.0, -1.0);
        *diagonal += exchange * exchange.transpose() * self.exchange_rate(volume, cell);
        if !self.gas.rotates() {
            diagonal[(T_ROT, T_ROT)] = diagonal[(T_TRA, T_TRA)];
        }
    }

    fn constrain(&self, state: &mut Variables) {
        if !self.gas.rotates() {
            state[T_ROT] = state[T_TRA];
        }
    }
}
