//! The speed of each pump, at its own face and as the chamber feels it.

use super::Flows;
use crate::estimate::Estimate;
use rarefy_model::{BoundaryCondition, Readings};
use serde::Serialize;
use std::{collections::BTreeMap, f64::consts::TAU};

/// Between two frames whose masses differ by more than this factor, the mean density is not known.
const LARGEST_CHANGE: f64 = 2.0;

/// A boundary that removes gas. Speeds are volumes in unit time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pump {
    /// S = sA√(RT/2π) for the sticking probability s, at the mean temperature of the walls that do not pump.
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
    /// The walls to which gas sticks, and the `vacuum` boundaries if no gas is given beyond another one. In a
    /// mixture each species has speeds of its own, and none is given.
    pub fn pumps(&self) -> BTreeMap<String, Pump> {
        let conditions = &self.model.conditions;
        let has_reservoir = conditions.iter().any(|condition| condition.inflow().is_some());
        let is_pump =
            |condition: &BoundaryCondition| condition.sticking() > 0.0 && (condition.is_wall() || !has_reservoir);
        let pump = |index: usize| {
            let effective = self.effective_speed(index)?;
            let speed = conditions[index].sticking() * self.loads.area(index) * (self.wall_temperature() / TAU).sqrt();
            let resistance = Estimate::propagated([effective], |[effective]| effective.recip() - speed.recip());
            let conductance = Some(resistance).filter(|resistance| resistance.is_clearly_positive());
            let conductance =
                conductance.map(|of| Estimate::propagated([of], |[of]| of.recip()).in_units(self.volume_rate()));
            let [effective_speed, effective_speed_err] = effective.in_units(self.volume_rate());
            let [conductance, conductance_err] = [0, 1].map(|part| conductance.map(|both| both[part]));
            let [speed, _] = Estimate::exact(speed).in_units(self.volume_rate());
            Some((self.name(index), Pump { speed, effective_speed, effective_speed_err, conductance, conductance_err }))
        };
        self.open
            .iter()
            .copied()
            .filter(|&index| is_pump(&conditions[index]) && !self.model.is_mixed())
            .filter_map(pump)
            .collect()
    }

    /// What a pump removes, over the mean density while that was measured. `None` without gas.
    fn effective_speed(&self, index: usize) -> Option<Estimate> {
        let mesh = &self.model.mesh;
        let emitted = self.loads.integral(index, |face| self.model.condition_at(index, face).source_flux());
        let Some([before, last]) = self.solution.frames.last_chunk() else {
            let masses = mesh.cells.iter().zip(&self.solution.cells).map(|(cell, gas)| cell.volume * gas.state.density);
            let (value, pressure) = (masses.sum::<f64>() / mesh.volume(), self.loads.mean_pressure());
            let density = Estimate { value, error: value * pressure.error / pressure.value };
            let speed = Estimate::propagated([self.outflow(index), density], |[flow, rho]| (flow + emitted) / rho);
            return (pressure.value > 0.0).then_some(speed);
        };
        let pairs: Vec<_> = before.replicas.iter().zip(&last.replicas).collect();
        let change = |(old, new): &(&Readings, &Readings)| (old.mass / new.mass).ln();
        let volume = mesh.volume() * mesh.sector.map_or(1.0, |sector| sector.copies());
        let speed = |pair: &(&Readings, &Readings)| {
            // The mean of an exponential over the interval, relative to its end.
            let mean = if change(pair) == 0.0 { 1.0 } else { change(pair).exp_m1() / change(pair) };
            (pair.1.totals[index].mass + emitted) * volume / (mean * pair.1.mass)
        };
        pairs.iter().all(|pair| change(pair).abs() <= LARGEST_CHANGE.ln()).then(|| Estimate::of_replicas(&pairs, speed))
    }

    /// The mean by area over the walls that do not pump, or else over all, or else the gas's temperature at the start.
    fn wall_temperature(&self) -> f64 {
        let (model, loads) = (self.model, self.loads);
        let mean = |with_pumps: bool| {
            let walls = || model.walls().filter(|&wall| with_pumps || model.conditions[wall].sticking() == 0.0);
            let integral = |wall: usize| loads.integral(wall, |face| self.solution.wall_temperature(model, face));
            walls().map(integral).sum::<f64>() / walls().map(|wall| loads.area(wall)).sum::<f64>()
        };
        [false, true].into_iter().map(mean).find(|mean| mean.is_finite()).unwrap_or(model.initial.t_tra)
    }
}
