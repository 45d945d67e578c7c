//! What a boundary does to the gas.

use crate::state::State;
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};

/// A boundary condition, made of independent parts: which molecules it removes, how it scatters the others, what gas it
/// emits, its temperature and its motion.
///
/// Only the code that acts on particles or forms a boundary flux looks at the parts. All other code asks questions such
/// as [`exchanges_mass`](Self::exchanges_mass), so a new part needs no change there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoundaryCondition {
    removal: Removal,
    scattering: Scattering,
    emission: Emission,
    /// Only a wall has a temperature.
    temperature: Option<f64>,
    velocity: Vector,
}

// The parts are closed enums, so that the compiler names every place in the solvers that a new variant needs.

/// Which of the molecules that reach a boundary leave the domain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Removal {
    Nothing,
    Everything,
}

/// How a boundary sends back the molecules that it does not remove: its gas–surface interaction model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scattering {
    Specular,
    /// Diffuse at the wall's temperature with the probability `accommodation`, else specular:
    /// Maxwell (1879), doi:10.1098/rstl.1879.0067.
    Maxwell {
        accommodation: f64,
    },
}

/// The gas that a boundary sends into the domain, whatever reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Emission {
    Nothing,
    /// What a Maxwellian gas in this state would send through the boundary.
    Reservoir(State),
}

/// A wall's temperature and velocity at one face.
#[derive(Clone, Copy, Debug)]
pub struct WallState {
    pub temperature: f64,
    /// The velocity is tangential, since the mesh itself does not move.
    pub velocity: Vector,
}

impl Scattering {
    /// The fraction of reflections that are diffuse, which sets how fast a gas relaxes to the wall.
    fn accommodation(self) -> f64 {
        match self {
            Self::Specular => 0.0,
            Self::Maxwell { accommodation } => accommodation,
        }
    }
}

impl BoundaryCondition {
    /// A plane of symmetry.
    pub fn symmetry() -> Self {
        Self {
            removal: Removal::Nothing,
            scattering: Scattering::Specular,
            emission: Emission::Nothing,
            temperature: None,
            velocity: Vector::zeros(),
        }
    }

    /// A sliding wall that reflects diffusely with the probability `accommodation`, and otherwise specularly. The model
    /// is that of Maxwell (1879), doi:10.1098/rstl.1879.0067.
    ///
    /// It is not valid for a surface that accommodates momentum and energy differently, that absorbs or reacts, or that
    /// moves along its normal: only the tangential part of `velocity` counts.
    pub fn maxwell_wall(temperature: f64, velocity: Vector, accommodation: f64) -> Self {
        Self::wall(temperature, velocity, Scattering::Maxwell { accommodation })
    }

    #[doc(hidden)]
    pub fn wall(temperature: f64, velocity: Vector, scattering: Scattering) -> Self {
        Self { scattering, temperature: Some(temperature), velocity, ..Self::symmetry() }
    }

    /// Molecules leave freely, and none enter.
    pub fn vacuum() -> Self {
        Self { removal: Removal::Everything, ..Self::symmetry() }
    }

    /// Molecules leave freely, and enter from the Maxwellian of this state.
    ///
    /// It is not valid where a body disturbs the gas that flows in, as near a subsonic boundary that is too close.
    pub fn freestream(state: State) -> Self {
        Self { emission: Emission::Reservoir(state), ..Self::vacuum() }
    }

    /// The condition's `type` in a case file.
    pub fn name(&self) -> &'static str {
        match (self.removal, self.emission) {
            _ if self.is_wall() => "wall",
            (Removal::Nothing, _) => "specular",
            (Removal::Everything, Emission::Reservoir(_)) => "freestream",
            (Removal::Everything, Emission::Nothing) => "vacuum",
        }
    }

    /// Whether this is a solid surface, whose loads are results.
    #[inline]
    pub fn is_wall(&self) -> bool {
        self.temperature.is_some()
    }

    /// Whether the flow beyond the boundary is the mirror image of the flow inside.
    #[inline]
    pub fn is_symmetry(&self) -> bool {
        !self.is_wall() && !self.exchanges_energy()
    }

    /// Whether gas enters or leaves the domain here.
    #[inline]
    pub fn exchanges_mass(&self) -> bool {
        self.removal != Removal::Nothing || self.emission != Emission::Nothing
    }

    /// Whether the gas gains or loses energy here.
    #[inline]
    pub fn exchanges_energy(&self) -> bool {
        self.exchanges_mass() || self.accommodation() > 0.0
    }

    /// The state of the gas that enters here, if any does.
    pub fn inflow(&self) -> Option<State> {
        match self.emission {
            Emission::Nothing => None,
            Emission::Reservoir(state) => Some(state),
        }
    }
}

#[doc(hidden)]
impl BoundaryCondition {
    #[inline]
    pub fn removal(&self) -> Removal {
        self.removal
    }

    #[inline]
    pub fn scattering(&self) -> &Scattering {
        &self.scattering
    }

    #[inline]
    pub fn emission(&self) -> &Emission {
        &self.emission
    }

    /// The wall's state where its unit normal is `normal`. Any other boundary is at rest, at zero temperature.
    #[inline]
    pub fn wall_state(&self, normal: &Vector) -> WallState {
        let velocity = self.velocity - normal * self.velocity.dot(normal);
        WallState { temperature: self.temperature.unwrap_or(0.0), velocity }
    }

    /// The fraction of the arriving molecules that are removed or re-emitted diffusely.
    #[inline]
    pub fn accommodation(&self) -> f64 {
        match self.removal {
            Removal::Nothing => self.scattering.accommodation(),
            Removal::Everything => 1.0,
        }
    }

    /// The state that the boundary drives the gas towards: the inflow, or unit density at the wall's velocity and
    /// temperature.
    pub fn source(&self) -> Option<State> {
        self.temperature.map(|temperature| State::new(1.0, self.velocity, temperature, temperature)).or(self.inflow())
    }

    /// The same boundary with a changed [`source`](Self::source).
    pub fn with_source(&self, change: impl Fn(&State) -> State) -> Self {
        let Some(source) = self.source().map(|source| change(&source)) else { return self.clone() };
        if self.is_wall() {
            Self { temperature: Some(source.t_tra), velocity: source.velocity, ..*self }
        } else {
            Self { emission: Emission::Reservoir(source), ..*self }
        }
    }

    /// A number for the condition's kind, and its parameters. Checkpoints store a checksum of these, so the result for
    /// a released kind never changes, and a new kind takes a new number.
    pub fn fingerprint(&self) -> (u8, Vec<f64>) {
        let Self { removal, scattering, emission, temperature, velocity: u } = *self;
        let (kind, parameters) = match (removal, scattering) {
            (Removal::Nothing, Scattering::Maxwell { accommodation }) => (0, vec![accommodation]),
            (Removal::Nothing, Scattering::Specular) => (1, Vec::new()),
            (Removal::Everything, _) => (if emission == Emission::Nothing { 3 } else { 2 }, Vec::new()),
        };
        let wall = temperature.into_iter().flat_map(|temperature| [u.x, u.y, u.z, temperature]);
        let inflow = self
            .inflow()
            .into_iter()
            .flat_map(|State { density, velocity: u, t_tra, t_rot }| [density, u.x, u.y, u.z, t_tra, t_rot]);
        (kind, wall.chain(parameters).chain(inflow).collect())
    }
}
