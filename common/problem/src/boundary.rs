//! The four boundary conditions of the first release.

use crate::State;
use rarefy_mesh::Vector;
use rarefy_model::BoundaryCondition;
use serde::{Deserialize, Serialize};

/// What a boundary does to the gas.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Condition {
    Wall(Wall),
    /// A plane of symmetry.
    Specular,
    /// Particles leave freely, and enter from the Maxwellian of this state.
    Freestream(State),
    /// Particles leave freely, and none enter.
    Vacuum,
}

impl Condition {
    /// The `type` that stands for it in a case file.
    pub fn name(&self) -> &'static str {
        BoundaryCondition::from(*self).name()
    }

    /// The state of the gas that enters here, if any does.
    pub fn inflow(&self) -> Option<State> {
        BoundaryCondition::from(*self).inflow().map(State::from)
    }

    /// The condition of the same name. It leaves out any part that the first release lacks.
    pub(crate) fn nearest(condition: &BoundaryCondition) -> Self {
        match condition.source() {
            Some(wall) if condition.is_wall() => Self::Wall(Wall {
                velocity: wall.velocity,
                temperature: wall.t_tra,
                accommodation: condition.accommodation(),
            }),
            Some(stream) => Self::Freestream(stream.into()),
            None if condition.exchanges_mass() => Self::Vacuum,
            None => Self::Specular,
        }
    }
}

impl From<Condition> for BoundaryCondition {
    fn from(condition: Condition) -> Self {
        match condition {
            Condition::Wall(wall) => Self::maxwell_wall(wall.temperature, wall.velocity, wall.accommodation),
            Condition::Specular => Self::symmetry(),
            Condition::Freestream(state) => Self::freestream(state.into()),
            Condition::Vacuum => Self::vacuum(),
        }
    }
}

/// Maxwell's wall: diffuse with probability `accommodation`, else specular.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wall {
    pub velocity: Vector,
    pub temperature: f64,
    pub accommodation: f64,
}

impl Wall {
    /// The wall's velocity along a surface of this unit normal: the mesh itself does not move.
    #[inline]
    pub fn sliding_velocity(&self, normal: &Vector) -> Vector {
        BoundaryCondition::from(Condition::Wall(*self)).parts().wall_state(normal).velocity
    }
}
