//! How far the boundaries and the body force drive the gas from rest and equilibrium.

use crate::{
    boundary::{BoundaryCondition, FaceCondition},
    model::Model,
    state::State,
};
use rarefy_mesh::{Face, Vector};
use std::f64::consts::TAU;

/// The highest speed that a body force drives in a channel, over the mean. It is 1.5 in the continuum, where viscous heating
/// is strong enough to call for a margin.
const PEAK_OVER_MEAN: f64 = 2.5;
/// The conductance of a round tube in the continuum over Knudsen's, for each mean free path in its diameter.
pub const VISCOUS_SHARE: f64 = 0.074;

/// The departures of the walls and inflows from a `base` state, and estimates of those that sources and forces cause.
#[derive(Clone, Copy, Debug)]
pub struct Drive {
    /// A gas at rest, midway between the boundaries' temperatures.
    pub base: State,
    /// The highest speed over √T.
    pub speed: f64,
    /// The largest relative departure in temperature.
    pub temperature: f64,
    /// The largest relative difference in density from the start, or in a mixture in pressure. It is 1 with a vacuum.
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

    /// Whether some open boundaries differ in their gas or in their source.
    pub fn has_unequal_openings(&self) -> bool {
        self.openings_differ(|parts| (parts.reservoir(), parts.source_flux()))
    }

    /// Whether gas flows from one open boundary to another because their pressures or their sources differ, and not with a
    /// supersonic stream.
    pub fn is_pressure_driven(&self) -> bool {
        let pressure = |parts: &FaceCondition| parts.reservoir().map_or(0.0, |state| state.density * state.t_tra);
        self.openings_differ(|parts| (pressure(parts), parts.source_flux())) && !self.is_supersonic()
    }

    fn openings_differ<T: PartialEq>(&self, value: impl Fn(&FaceCondition) -> T) -> bool {
        let open = self.conditions.iter().filter(|condition| condition.exchanges_mass());
        let mut values = open.map(|condition| value(condition.parts()));
        values.next().is_some_and(|first| values.any(|other| other != first))
    }

    pub fn drive(&self) -> Drive {
        let active = || self.conditions.iter().filter(|condition| condition.exchanges_energy());
        let sources = || active().flat_map(BoundaryCondition::sources);
        let temperatures = || sources().flat_map(|source| [source.t_tra, source.t_rot]);
        let [coldest, hottest] =
            [f64::min, f64::max].map(|pick| temperatures().reduce(pick).unwrap_or(self.initial.t_tra));
        let middle = 0.5 * (coldest + hottest);
        let base = State::new(self.initial.density, Vector::zeros(), middle, middle);
        let outside = active().filter(|condition| condition.sticking() == 1.0).flat_map(BoundaryCondition::extremes);
        // Gases of unlike mass differ in density without pushing each other.
        let amount = |gas: State| gas.density * if self.is_mixed() { gas.t_tra / self.initial.t_tra } else { 1.0 };
        let difference = |parts: FaceCondition| parts.reservoir().map_or(0.0, amount) / base.density - 1.0;
        let ([pumped_speed, friction], [forced_speed, weight]) = (self.pumped(&base), self.forced(&base));
        let speed = sources().map(|source| source.velocity.norm()).fold(pumped_speed.max(forced_speed), f64::max);
        Drive {
            base,
            speed: speed / middle.sqrt(),
            temperature: (hottest - middle) / middle,
            density: outside.map(difference).map(f64::abs).fold(friction.max(weight), f64::max),
        }
    }

    /// The highest speed through a source or a pump, and the relative fall in pressure that the walls' friction would
    /// cause in a straight duct of its area.
    fn pumped(&self, base: &State) -> [f64; 2] {
        let area = |boundary: usize| self.faces_of(boundary).iter().map(|face| face.area).sum::<f64>();
        let speed_of = |parts: &FaceCondition| {
            (parts.source_flux().abs() / base.density).max(parts.sticking() * (base.t_tra / TAU).sqrt())
        };
        let is_pumped = |&k: &usize| self.conditions[k].exchanges_mass() && self.conditions[k].parts().is_surface();
        (0..self.conditions.len()).filter(is_pumped).fold([0.0; 2], |[fastest, largest], boundary| {
            let speed = self.conditions[boundary].extremes().iter().map(speed_of).fold(0.0, f64::max);
            let viscous = 1.0 + VISCOUS_SHARE * self.hydraulic_diameter() / self.gas.mean_free_path(base);
            let friction = 0.5 * self.walls().map(area).sum::<f64>() / (area(boundary) * viscous);
            [fastest.max(speed), largest.max((speed / base.t_tra.sqrt() * friction).min(1.0))]
        })
    }

    /// The highest speed that the body force would drive along a plane channel or give to a molecule, and the relative difference in density
    /// that it would cause against the boundaries that face it.
    fn forced(&self, base: &State) -> [f64; 2] {
        let Some(along) = self.acceleration.try_normalize(0.0) else { return [0.0; 2] };
        let (acceleration, mesh) = (self.acceleration.norm(), &self.mesh);
        let diameter =
            Some(self.hydraulic_diameter()).filter(|length| length.is_finite()).unwrap_or(self.domain_size());
        let viscous = diameter * base.density / (48.0 * self.gas.viscosity(base.t_tra));
        let speed = PEAK_OVER_MEAN * acceleration * diameter * (0.55 / base.t_tra.sqrt() + viscous);
        // A molecule that flies along the walls gains speed until it collides.
        let speed = speed.max(acceleration / self.gas.collision_frequency(base));
        let faces = &mesh.faces[..mesh.boundary_face_count()];
        let heights =
            faces.iter().filter(|face| face.normal.dot(&along).abs() > 0.5).map(|face| face.centre.dot(&along));
        let (low, high) = heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        [speed.min(base.t_tra.sqrt()), (0.5 * acceleration * (high - low).max(0.0) / base.t_tra).min(1.0)]
    }

    pub fn faces_of(&self, boundary: usize) -> &[Face] {
        &self.mesh.faces[self.mesh.boundaries[boundary].faces.clone()]
    }
}
