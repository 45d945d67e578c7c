//! The faster flow that is similar to a slow one, in whose variables the iteration works.
//!
//! With the signal share θ, its velocities are the true ones over θ, and its pressure differences the true ones over θ².

use super::variables::{self, Balance, DENSITY, T_TRA, Variables};
use rarefy_model::State;

#[derive(Clone, Copy)]
pub struct Similarity {
    /// θ.
    pub share: f64,
}

impl Similarity {
    pub fn state(self, state: &State) -> State {
        state.with_velocity(state.velocity / self.share)
    }

    /// Each true flux over its counterpart in the similar flow: θ² for momentum, and θ for the rest.
    pub fn flux_ratios(self) -> Balance {
        Balance::from([1, 2, 2, 2, 1, 1].map(|power| self.share.powi(power)))
    }

    /// The true variables after the similar ones have changed by `change`. In a slow flow the pressure follows it linearly.
    pub fn moved(self, w: &Variables, change: &Variables) -> Variables {
        if self.share == 1.0 {
            return w + change;
        }
        let (old, new) = (variables::state(w), variables::state(&(w + change)));
        let rise = change[DENSITY] * old.t_tra + old.density * change[T_TRA];
        let pressure = old.density * old.t_tra + self.share.powi(2) * rise;
        let velocity = old.velocity + self.share * variables::velocity(change);
        variables::of(&new.with_density(pressure / new.t_tra).with_velocity(velocity))
    }
}
