//! Flows in time without collisions. At the distance ξt from a plane, the molecules faster than ξ come from behind it.

use crate::observe::midpoints;
use rarefy_mesh::Vector;
use rarefy_model::State;
use std::f64::consts::TAU;

const POINTS: usize = 200;

/// Two Maxwellian gases that meet at x = 0 when t = 0. They may move along that plane.
pub struct Contact {
    pub behind: State,
    pub ahead: State,
}

impl Contact {
    /// The state of all molecules between two values of x, without rotation.
    pub fn mean(&self, [low, high]: [f64; 2], time: f64) -> State {
        let (mut mass, mut momentum, mut square) = (0.0, Vector::zeros(), 0.0);
        for slowest in midpoints(POINTS).map(|share| (low + share * (high - low)) / time) {
            for (State { density, velocity, t_tra, .. }, side) in [(self.behind, 1.0), (self.ahead, -1.0)] {
                // ∫f and ∫f v_x, over the v_x beyond ξ on that side.
                let s = side * slowest / (2.0 * t_tra).sqrt();
                let (tail, flux) =
                    (0.5 * density * libm::erfc(s), side * density * (t_tra / TAU).sqrt() * (-s * s).exp());
                mass += tail;
                momentum += velocity * tail + Vector::x() * flux;
                square += tail * (velocity.norm_squared() + 3.0 * t_tra) + slowest * flux;
            }
        }
        let velocity = momentum / mass;
        let temperature = (square / mass - velocity.norm_squared()) / 3.0;
        State::new(mass / POINTS as f64, velocity, temperature, temperature)
    }
}
