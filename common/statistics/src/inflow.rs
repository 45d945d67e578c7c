//! The gas that a reservoir sends through an open boundary, roughly.

use rarefy_mesh::Vector;
use rarefy_model::State;
use std::f64::consts::PI;

/// c̄ = √(8T/π).
pub(crate) fn mean_speed(state: &State) -> f64 {
    (8.0 * state.t_tra / PI).sqrt()
}

/// The one-way mass flux against an outward `normal`.
pub fn gross_inflow(state: &State, normal: &Vector) -> f64 {
    state.density * state.one_way_speed(&-normal)
}
