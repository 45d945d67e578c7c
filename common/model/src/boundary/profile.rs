//! How a boundary's values vary from face to face and in time.

use crate::{
    field::{StateField, extremes},
    state::{State, Values},
};
use rarefy_mesh::{Face, Vector};
use serde::{Deserialize, Serialize};

/// A rigid rotation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spin {
    pub angular_velocity: Vector,
    pub centre: Vector,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Profile {
    pub given: StateField,
    pub spin: Spin,
    /// The mean over the faces and the times.
    pub mean: State,
    pub extremes: Vec<State>,
}

impl Profile {
    pub fn new(given: StateField, spin: Spin, faces: &[Face], times: &[f64]) -> Self {
        let mut profile = Self { given, spin, mean: State::AT_REST, extremes: Vec::new() };
        let (mut sum, mut weight) = (Values::zeros(), 0.0);
        let samples = times.iter().flat_map(|&time| faces.iter().map(move |face| (face, time))).map(|(face, time)| {
            let state = profile.at(&face.centre, time);
            (sum, weight) = (sum + state.values() * face.area, weight + face.area);
            state
        });
        profile.extremes = extremes(samples);
        profile.mean = if weight > 0.0 { State::of_values(&(sum / weight)) } else { State::AT_REST };
        profile
    }

    pub fn at(&self, point: &Vector, time: f64) -> State {
        let (state, Spin { angular_velocity, centre }) = (self.given.at(point, time), self.spin);
        state.with_velocity(state.velocity + angular_velocity.cross(&(point - centre)))
    }

    pub fn fingerprint(&self) -> Vec<f64> {
        let Spin { angular_velocity, centre } = &self.spin;
        self.given.fingerprint().into_iter().chain(angular_velocity.iter().chain(centre).copied()).collect()
    }
}
