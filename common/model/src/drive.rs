//! How far the boundaries drive the gas from rest and equilibrium.

use crate::{boundary::BoundaryCondition, model::Model, state::State};
use rarefy_mesh::Vector;

/// The departures of the walls and inflows from a `base` state.
#[derive(Clone, Copy, Debug)]
pub struct Drive {
    /// A gas at rest, midway between the boundaries' temperatures.
    pub base: State,
    /// The highest speed over √T.
    pub speed: f64,
    /// The largest relative departure in temperature.
    pub temperature: f64,
    /// The largest relative difference in density between an inflow and the start. It is 1 with a vacuum.
    pub density: f64,
}

impl Drive {
    /// The largest of the departures.
    pub fn amplitude(&self) -> f64 {
        self.speed.max(self.temperature).max(self.density)
    }
}

#[doc(hidden)]
impl Model {
    /// The number of open boundaries.
    pub fn openings(&self) -> usize {
        self.conditions.iter().filter(|condition| condition.exchanges_mass()).count()
    }

    /// Whether gas may pass through the domain: with a stream, or from one open boundary to another.
    pub fn has_through_flow(&self) -> bool {
        self.openings() > 1 || self.openings() == 1 && self.drag_direction().is_some()
    }

    /// Whether gas flows from one open boundary to another because their pressures differ, and not with a supersonic stream.
    pub fn is_pressure_driven(&self) -> bool {
        let open = self.conditions.iter().filter(|condition| condition.exchanges_mass());
        let mut pressures = open.map(|condition| condition.inflow().map_or(0.0, |state| state.density * state.t_tra));
        let first = pressures.next();
        pressures.any(|pressure| Some(pressure) != first) && !self.is_supersonic()
    }

    pub fn drive(&self) -> Drive {
        let active = || self.conditions.iter().filter(|condition| condition.exchanges_energy());
        let sources = || active().filter_map(BoundaryCondition::source);
        let temperatures = || sources().flat_map(|source| [source.t_tra, source.t_rot]);
        let [coldest, hottest] =
            [f64::min, f64::max].map(|pick| temperatures().reduce(pick).unwrap_or(self.initial.t_tra));
        let middle = 0.5 * (coldest + hottest);
        let outside = active().filter(|condition| condition.exchanges_mass()).map(BoundaryCondition::inflow);
        let difference = |inflow: Option<State>| inflow.map_or(0.0, |state| state.density) / self.initial.density - 1.0;
        Drive {
            base: State::new(self.initial.density, Vector::zeros(), middle, middle),
            speed: sources().map(|source| source.velocity.norm()).fold(0.0, f64::max) / middle.sqrt(),
            temperature: (hottest - middle) / middle,
            density: outside.map(difference).map(f64::abs).fold(0.0, f64::max),
        }
    }
}
