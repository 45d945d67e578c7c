//! The conductance and the transmission probability between two openings, where their flow is well defined.

use super::Flows;
use crate::estimate::Estimate;
use rarefy_mesh::Vector;
use rarefy_model::{BoundaryCondition, Emission, State};
use serde::Serialize;
use std::f64::consts::{PI, TAU};

/// Sources that bring less than this share of the flow, such as a little outgassing, do not count as openings.
const NEGLIGIBLE_SOURCE: f64 = 1e-3;
/// Openings whose temperatures differ by more than this share have a thermal creep flow too.
const SAME_TEMPERATURE: f64 = 1e-6;
/// The flow is free-molecular if the mean free path is this many times the width of the inlet.
const FREE_MOLECULAR: f64 = 10.0;
/// A smaller relative difference between two given pressures is round-off.
const ROUND_OFF: f64 = 1e-12;

/// How easily gas passes from one opening to another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conductance {
    pub from: String,
    pub to: String,
    /// C = Q/(p₁ − p₂), a volume in unit time, with the throughput Q at the temperature of `from`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance_err: Option<f64>,
    /// The share of the molecules that enter by `from` which reach `to`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transmission: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transmission_err: Option<f64>,
    /// p₁ and p₂.
    pub pressures: [f64; 2],
}

/// A boundary as one end of a duct.
struct Opening {
    area: f64,
    /// The given pressure, or the measured one at a `mass_flow` boundary.
    pressure: Estimate,
    /// That of the gas which enters. A sink has none.
    temperature: Option<f64>,
    kind: Kind,
    /// The gas beyond it is uniform and at rest, or it follows the flow.
    is_still: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Vacuum,
    /// A Maxwellian gas sends in this mass flux.
    Reservoir(f64),
    /// The gas at the opening drifts with the flow.
    Drifting,
    /// A wall with this sticking probability.
    Pump(f64),
}

impl Opening {
    /// The pressure, and the gross mass flux into the domain, at a net `outflow` of gas at this `temperature`.
    fn conditions(&self, pressure: f64, outflow: f64, temperature: f64) -> [f64; 2] {
        let (flux, momentum) = (outflow / self.area, (TAU * self.temperature.unwrap_or(temperature)).sqrt());
        match self.kind {
            Kind::Vacuum => [0.0; 2],
            Kind::Reservoir(gross) => [pressure, gross],
            Kind::Drifting => [pressure, pressure / momentum],
            // The pressure is Q/S, to which a pump's speed refers.
            Kind::Pump(sticking) => [flux / sticking * momentum, flux / sticking - flux],
        }
    }

    fn returns_nothing(&self) -> bool {
        matches!(self.kind, Kind::Vacuum | Kind::Pump(1.0))
    }
}

impl Flows<'_> {
    /// For two openings, or for one that feeds several which return nothing. Nothing else may drive the gas. In a
    /// mixture each species has a conductance of its own, and none is given.
    pub fn conductances(&self) -> Vec<Conductance> {
        let model = self.model;
        let moves =
            |wall: &BoundaryCondition| wall.is_wall() && wall.sources().any(|at| at.velocity != Vector::zeros());
        let has_stream = model.drag_direction().is_some();
        if model.unsteady.is_some()
            || has_stream
            || model.is_mixed()
            || model.acceleration != Vector::zeros()
            || model.conditions.iter().any(moves)
        {
            return Vec::new();
        }
        let flow = |&index: &usize| self.loads.totals[index].mass.abs();
        let is_outgassing =
            |index: &usize| model.conditions[*index].is_wall() && model.conditions[*index].sticking() == 0.0;
        let (outgassing, others): (Vec<usize>, Vec<usize>) = self.open.iter().copied().partition(is_outgassing);
        let openings: Option<Vec<_>> = others.iter().map(|&index| Some((index, self.opening(index)?))).collect();
        let (openings, outgassed) = (openings.unwrap_or_default(), outgassing.iter().map(flow).sum::<f64>());
        let sources = openings.iter().filter(|(_, opening)| !opening.returns_nothing()).count();
        if openings.len() > 2 && sources > 1 {
            return Vec::new();
        }
        let pairs = openings.iter().flat_map(|from| openings.iter().map(move |to| (from, to)));
        let pairs = pairs.filter(|(from, to)| from.0 != to.0 && outgassed <= NEGLIGIBLE_SOURCE * flow(&to.0));
        pairs.filter_map(|(from, to)| self.between(from, to, openings.len() == 2)).collect()
    }

    fn between(
        &self,
        (inlet, from): &(usize, Opening),
        (outlet, to): &(usize, Opening),
        is_alone: bool,
    ) -> Option<Conductance> {
        let temperature = from.temperature?;
        let supplied = Estimate { value: -self.outflow(*inlet).value, ..self.outflow(*inlet) };
        let is_prescribed = self.model.conditions[*inlet].prescribed_flux().is_some();
        let flow = if is_alone && is_prescribed { supplied } else { self.outflow(*outlet) };
        let ends = |[flow, first, second]: [f64; 3]| {
            let inflow = if is_alone { flow } else { supplied.value };
            [from.conditions(first, -inflow, temperature), to.conditions(second, flow, temperature)]
        };
        let inputs = [flow, from.pressure, to.pressure];
        let upstream = ends(inputs.map(|input| input.value));
        // The flow over the drop in the pressure, or in the gross flux.
        let over_drop = |part: usize, factor: f64| {
            let drop = |values: [f64; 3]| ends(values)[0][part] - ends(values)[1][part];
            let is_driven =
                Estimate::propagated(inputs, |v| drop(v) - ROUND_OFF * upstream[0][part]).is_clearly_positive();
            is_driven.then(|| Estimate::propagated(inputs, |values| factor * values[0] / drop(values)))
        };
        let is_isothermal = to.temperature.is_none_or(|other| (other / temperature - 1.0).abs() <= SAME_TEMPERATURE);
        let are_still = from.is_still && to.is_still;
        let conductance = over_drop(0, temperature).filter(|_| are_still && is_isothermal);

        // Without collisions A₁W₁₂ = A₂W₂₁, so that the net flow is A₁W₁₂(j₁ − j₂).
        let gas = State::new(upstream[0][0] / temperature, Vector::zeros(), temperature, temperature);
        let is_free = self.model.gas.mean_free_path(&gas) >= FREE_MOLECULAR * from.area.sqrt();
        // A gas that drifts enters as a beam, of which more passes.
        let is_diffuse = are_still && from.kind != Kind::Drifting && to.kind != Kind::Drifting;
        let is_counted = matches!(from.kind, Kind::Reservoir(_)) && to.returns_nothing();
        let transmission = (is_counted || is_diffuse && is_free).then(|| over_drop(1, from.area.recip())).flatten();
        conductance.or(transmission)?;

        let parts = |of: Option<Estimate>, unit: f64| [0, 1].map(|part| of.map(|of| of.in_units(unit)[part]));
        let ([conductance, conductance_err], [transmission, transmission_err]) =
            (parts(conductance, self.volume_rate()), parts(transmission, 1.0));
        let pressures = upstream.map(|[pressure, _]| Estimate::exact(pressure).in_units(self.case.units.pressure())[0]);
        let (from, to) = (self.name(*inlet), self.name(*outlet));
        Some(Conductance { from, to, conductance, conductance_err, transmission, transmission_err, pressures })
    }

    /// `None` for a wall that both pumps and outgasses.
    fn opening(&self, index: usize) -> Option<Opening> {
        let (condition, area) = (&self.model.conditions[index], self.loads.area(index));
        let mean = |value: &dyn Fn(&State, &Vector) -> f64| {
            let gas = |face: usize| self.model.condition_at(index, face).reservoir().unwrap_or_default();
            self.loads.integral(index, |face| value(&gas(face), &self.model.mesh.faces[face].normal)) / area
        };
        let given = || Estimate::exact(mean(&|gas, _| gas.density * gas.t_tra));
        let (kind, pressure, temperature) = match condition.parts().emission {
            Emission::Nothing if condition.is_wall() => (Kind::Pump(condition.sticking()), Estimate::default(), None),
            Emission::Nothing => (Kind::Vacuum, Estimate::default(), None),
            Emission::Source(_) if condition.is_wall() => return None,
            Emission::Source(_) => {
                (Kind::Drifting, self.loads.static_pressure(index), Some(condition.parts().temperature))
            }
            _ if given().value == 0.0 => (Kind::Vacuum, Estimate::default(), None),
            Emission::Reservoir(gas) => (Kind::Reservoir(mean(&gross_inflow)), given(), Some(gas.t_tra)),
            Emission::Pressure { state, .. } => (Kind::Drifting, given(), Some(state.t_tra)),
        };
        let is_beam = condition.profile().is_some() || condition.inflows().any(|gas| gas.velocity != Vector::zeros());
        Some(Opening { area, pressure, temperature, kind, is_still: !(matches!(kind, Kind::Reservoir(_)) && is_beam) })
    }
}

/// The mass flux that a Maxwellian gas sends against an outward `normal`: ρ√(T/2π) (exp(−s²) + √π s (1 + erf s)), with the
/// speed ratio s = −u·n/√(2T).
fn gross_inflow(gas: &State, normal: &Vector) -> f64 {
    let ratio = -gas.velocity.dot(normal) / (2.0 * gas.t_tra).sqrt();
    gas.density * (gas.t_tra / TAU).sqrt() * ((-ratio * ratio).exp() + PI.sqrt() * ratio * libm::erfc(-ratio))
}
