//! Values and states of the gas that may vary in space and time.

use crate::{expression::Expression, state::State};
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};

/// An expression is checked at many times but not at all, so a temperature is kept above this.
const COLDEST: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Field {
    Constant(f64),
    /// The expression is in the case's units, and these are the solvers' units measured in them.
    Varying {
        expression: Expression,
        length: f64,
        time: f64,
        unit: f64,
    },
}

impl Field {
    pub fn at(&self, point: &Vector, now: f64) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Varying { expression, length, time, unit } => {
                let value = expression.value([point.x * length, point.y * length, point.z * length, now * time]);
                if value.is_finite() { value / unit } else { 0.0 }
            }
        }
    }

    pub fn expression(&self) -> Option<&Expression> {
        match self {
            Self::Constant(_) => None,
            Self::Varying { expression, .. } => Some(expression),
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        match &mut scaled {
            Self::Constant(value) => *value *= factor,
            Self::Varying { unit, .. } => *unit /= factor,
        }
        scaled
    }

    pub(crate) fn fingerprint(&self) -> Vec<f64> {
        match self {
            Self::Constant(value) => vec![*value],
            Self::Varying { expression, length, time, unit } => {
                // A unit may follow from the mesh, whose last bits may differ on another platform.
                let units = [*length, *time, *unit].map(|unit| f64::from(unit as f32));
                expression.text().bytes().filter(|byte| *byte != b' ').map(f64::from).chain(units).collect()
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StateField {
    /// The density, or with `is_pressure` the density times T_t.
    pub amount: Field,
    pub is_pressure: bool,
    pub velocity: [Field; 3],
    pub t_tra: Field,
    pub t_rot: Field,
}

impl StateField {
    pub fn uniform(state: &State) -> Self {
        Self {
            amount: Field::Constant(state.density),
            is_pressure: false,
            velocity: <[f64; 3]>::from(state.velocity).map(Field::Constant),
            t_tra: Field::Constant(state.t_tra),
            t_rot: Field::Constant(state.t_rot),
        }
    }

    pub fn at(&self, point: &Vector, time: f64) -> State {
        let [t_tra, t_rot] = [&self.t_tra, &self.t_rot].map(|field| field.at(point, time).max(COLDEST));
        let velocity = Vector::from_fn(|axis, _| self.velocity[axis].at(point, time));
        let amount = self.amount.at(point, time);
        State::new(if self.is_pressure { amount / t_tra } else { amount }, velocity, t_tra, t_rot)
    }

    /// The same with its temperatures over this mean molecular `mass`, as a [`State`] has them.
    pub fn per_mass(self, mass: f64) -> Self {
        Self { t_tra: self.t_tra.scaled(mass.recip()), t_rot: self.t_rot.scaled(mass.recip()), ..self }
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        [&self.amount, &self.t_tra, &self.t_rot].into_iter().chain(&self.velocity)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.fields().filter_map(Field::expression)
    }

    /// Numbers that differ between different fields. Checkpoints store their checksum, so they never change.
    pub fn fingerprint(&self) -> Vec<f64> {
        self.fields().flat_map(Field::fingerprint).chain([f64::from(self.is_pressure)]).collect()
    }
}

/// The coldest, hottest, thinnest, densest and fastest of some states.
pub fn extremes(states: impl Iterator<Item = State>) -> Vec<State> {
    let measures = |state: &State| [-state.t_tra, state.t_tra, -state.density, state.density, state.velocity.norm()];
    let keep = |found: Option<[State; 5]>, state: State| {
        let found = found.unwrap_or([state; 5]);
        Some(std::array::from_fn(|k| if measures(&state)[k] > measures(&found[k])[k] { state } else { found[k] }))
    };
    states.fold(None, keep).map_or_else(Vec::new, Vec::from)
}
