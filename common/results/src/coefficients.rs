//! The coefficients of the loads on all walls in a moving free stream, and their conventions.

use crate::{finite::finite, silhouette::projected_area, totals::Loads};
use rarefy_case::{Case, number, vector};
use rarefy_mesh::Vector;
use rarefy_model::Totals;
use rarefy_statistics::Signal;

/// Each value with its error.
pub(crate) struct Coefficients {
    pub drag: [f64; 2],
    pub pressure_drag: [f64; 2],
    pub friction_drag: [f64; 2],
    pub lift: [f64; 2],
    pub side: [f64; 2],
    pub heat: [f64; 2],
    pub force: [[f64; 3]; 2],
    pub moment: [[f64; 3]; 2],
    /// In the case's units.
    pub projected_area: f64,
}

impl Coefficients {
    /// Forces over ½ρU²A, moments over ½ρU²AL and heat over ½ρU³A. `None` unless the free stream moves.
    pub fn new(loads: &Loads) -> Option<Self> {
        let (case, model) = (loads.case, &loads.case.model);
        let (stream, axes) = (model.freestream?, model.wind_axes()?);
        let speed = stream.velocity.norm();
        let force_scale = 0.5 * stream.density * speed * speed * case.reference_area / case.units.area();
        let coefficient = |part: &dyn Fn(Totals) -> f64| {
            let value = |totals: &[Totals]| part(model.sum_over_walls(totals)) / force_scale;
            [value(&loads.totals), loads.noise.error(Signal::Flux, value)].map(finite)
        };
        let along = |axis: Vector| coefficient(&|walls| walls.force.dot(&axis));
        let ([drag, lift, side], force) = (axes.map(along), [Vector::x(), Vector::y(), Vector::z()].map(along));
        Some(Self {
            drag,
            pressure_drag: coefficient(&|walls| (walls.force - walls.shear).dot(&axes[0])),
            friction_drag: coefficient(&|walls| walls.shear.dot(&axes[0])),
            lift,
            side,
            heat: coefficient(&|walls| walls.heat / speed),
            force: [0, 1].map(|part| force.map(|component| component[part])),
            moment: loads.moment(model.walls()).map(|moment| (moment / force_scale).map(finite).into()),
            projected_area: finite(projected_area(model, &axes[0]) * case.units.area()),
        })
    }
}

/// The scales, directions and signs of the coefficients, one sentence each. Empty unless the free stream moves.
pub(crate) fn conventions(case: &Case) -> Vec<String> {
    let Some(axes) = case.model.wind_axes() else { return Vec::new() };
    let (area, length) = (number(case.reference_area) + &case.unit("m²"), number(case.units.length) + &case.unit("m"));
    let centre = vector(&(case.model.moment_centre * case.units.length)) + &case.unit("m");
    let [drag, lift, side] = axes.map(|axis| vector(&axis.map(|part| (1e4 * part).round() / 1e4)));
    let directions = if axes[1] == Vector::zeros() {
        format!("Drag is along {drag}. A stream along z has no lift: see the force along x and y.")
    } else {
        format!("Drag is along {drag}, lift along {lift}, and side force (the lift towards z) along {side}.")
    };
    vec![
        format!("Forces are over ½ρU²A, moments over ½ρU²AL and heat over ½ρU³A, with A = {area} and L = {length}."),
        directions,
        format!("Moments are right-handed about the mesh's axes through {centre}."),
    ]
}
