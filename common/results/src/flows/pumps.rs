//! The speed of each pump, at its own face and as the chamber feels it.

use super::Flows;
use crate::estimate::Estimate;
use rarefy_model::{BoundaryCondition, Frame};
use serde::Serialize;
use std::{collections::BTreeMap, f64::consts::TAU};

/// Between two frames whose masses differ by more than this factor, the mean density is not known.
const LARGEST_CHANGE: f64 = 2.0;

/// A boundary that removes gas. Speeds are volumes in unit time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pump {
    /// S = sA√(RT/2π) for the sticking probability s, at the mean temperature of the gas.
    pub speed: f64,
    /// The mass that the pump removes in unit time, over the mean density of the gas.
    pub effective_speed: f64,
    pub effective_speed_err: f64,
    /// C of the way to the pump, from 1/S_eff = 1/S + 1/C, if the two speeds clearly differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance_err: Option<f64>,
}

impl Flows<'_> {
    /// The walls to which gas sticks, and the `vacuum` boundaries if no gas is given beyond another one.
    pub fn pumps(&self) -> BTreeMap<String, Pump> {
        let conditions = &self.model.conditions;
        let has_reservoir = conditions.iter().any(|condition| condition.inflow().is_some());
        let is_pump =
            |condition: &BoundaryCondition| condition.sticking() > 0.0 && (condition.is_wall() || !has_reservoir);
        let pumps: Vec<usize> = self.open.iter().copied().filter(|&index| is_pump(&conditions[index])).collect();
        let Some((density, temperature)) = pumps.first().and_then(|_| self.mean_gas()) else { return BTreeMap::new() };
        let pump = |index: usize| {
            let emitted = self.loads.integral(index, |face| self.model.condition_at(index, face).source_flux());
            let effective = Estimate::propagated([self.outflow(index), density], |[flow, rho]| (flow + emitted) / rho);
            let speed = conditions[index].sticking() * self.loads.area(index) * (temperature / TAU).sqrt();
            let resistance = Estimate::propagated([effective], |[effective]| effective.recip() - speed.recip());
            let conductance = Some(resistance).filter(|resistance| resistance.is_clearly_positive());
            let conductance =
                conductance.map(|of| Estimate::propagated([of], |[of]| of.recip()).in_units(self.volume_rate()));
            let [effective_speed, effective_speed_err] = effective.in_units(self.volume_rate());
            let [conductance, conductance_err] = [0, 1].map(|part| conductance.map(|both| both[part]));
            let [speed, _] = Estimate::exact(speed).in_units(self.volume_rate());
            (self.name(index), Pump { speed, effective_speed, effective_speed_err, conductance, conductance_err })
        };
        pumps.into_iter().map(pump).collect()
    }

    /// The mean density while the flows were measured, and the mean temperature. `None` without gas.
    fn mean_gas(&self) -> Option<(Estimate, f64)> {
        let mesh = &self.model.mesh;
        let masses = mesh.cells.iter().zip(&self.solution.cells).map(|(cell, gas)| cell.volume * gas.state.density);
        let (mut density, pressure) = (masses.sum::<f64>() / mesh.volume(), self.loads.mean_pressure());
        let temperature = pressure.value / density;
        if let Some(frames) = self.solution.frames.last_chunk::<2>() {
            let [before, last] =
                frames.each_ref().map(|frame: &Frame| frame.replicas.iter().map(|r| r.mass).sum::<f64>());
            let change = Some((before / last).ln()).filter(|change| change.abs() <= LARGEST_CHANGE.ln())?;
            // The mean of an exponential over the interval, relative to its end.
            density *= if change == 0.0 { 1.0 } else { change.exp_m1() / change };
        }
        let error = density * pressure.error / pressure.value;
        (density > 0.0 && temperature > 0.0).then_some((Estimate { value: density, error }, temperature))
    }
}
