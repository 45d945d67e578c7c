//! The parts of a boundary condition, as they are on one face at one time.
//!
//! The parts are closed enums, so that the compiler names every place in the solvers that a new variant needs.

use crate::state::State;
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FaceCondition {
    pub removal: Removal,
    pub scattering: Scattering,
    pub emission: Emission,
    /// That of the surface which scatters, or zero.
    pub temperature: f64,
    pub velocity: Vector,
    /// εσ of a wall in radiative equilibrium, or zero.
    pub radiation: f64,
}

/// Which of the molecules that reach a boundary leave the domain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Removal {
    Nothing,
    /// Each, with this probability.
    Share(f64),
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
    /// The kernel of Cercignani and Lampis (1971), with the accommodation of the `normal` energy and of the `tangential`
    /// momentum.
    Cll {
        normal: f64,
        tangential: f64,
    },
    /// Diffuse, with this share of each molecule's `energy` accommodated, as in Sentman (1961).
    Sentman {
        energy: f64,
    },
    /// As from a Maxwellian gas that drifts through the boundary with the face's whole velocity.
    Drifting,
}

/// The gas that a boundary sends into the domain, whatever reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Emission {
    Nothing,
    /// What a Maxwellian gas in this state would send through the boundary.
    Reservoir(State),
    /// The same, from a gas of this state's pressure that moves with the flow. The opening is about `width` across.
    Pressure {
        state: State,
        width: f64,
    },
    /// This mass flux, emitted diffusely. A negative one is taken from the gas.
    Source(f64),
}

/// A wall's temperature and velocity at one face.
#[derive(Clone, Copy, Debug)]
pub struct WallState {
    pub temperature: f64,
    /// The velocity is tangential, since the mesh itself does not move.
    pub velocity: Vector,
}

impl Scattering {
    /// The shares of the tangential momentum and of the energy that a gas near equilibrium leaves at the wall.
    #[inline]
    pub fn accommodations(self) -> [f64; 2] {
        match self {
            Self::Specular => [0.0; 2],
            Self::Maxwell { accommodation } => [accommodation; 2],
            Self::Cll { normal, tangential } => [tangential, 0.5 * (normal + tangential * (2.0 - tangential))],
            Self::Sentman { energy } => [1.0, energy],
            Self::Drifting => [1.0; 2],
        }
    }
}

impl FaceCondition {
    pub(super) const MIRROR: Self = Self {
        removal: Removal::Nothing,
        scattering: Scattering::Specular,
        emission: Emission::Nothing,
        temperature: 0.0,
        velocity: Vector::new(0.0, 0.0, 0.0),
        radiation: 0.0,
    };

    /// The surface's state where its unit normal is `normal`.
    #[inline]
    pub fn wall_state(&self, normal: &Vector) -> WallState {
        WallState { temperature: self.temperature, velocity: self.velocity - normal * self.velocity.dot(normal) }
    }

    /// The gas whose molecules are emitted diffusely by this face, at unit density.
    pub fn surface_gas(&self, normal: &Vector) -> State {
        let is_drifting = self.scattering == Scattering::Drifting;
        let velocity = if is_drifting { self.velocity } else { self.wall_state(normal).velocity };
        State::new(1.0, velocity, self.temperature, self.temperature)
    }

    /// Whether the face is a surface with a temperature, whose scattering takes random numbers.
    #[inline]
    pub fn is_surface(&self) -> bool {
        self.temperature > 0.0
    }

    #[inline]
    pub fn exchanges_mass(&self) -> bool {
        self.removal != Removal::Nothing || self.emission != Emission::Nothing
    }

    /// The share of the arriving molecules that are removed.
    #[inline]
    pub fn sticking(&self) -> f64 {
        match self.removal {
            Removal::Nothing => 0.0,
            Removal::Share(share) => share,
            Removal::Everything => 1.0,
        }
    }

    /// The gas beyond the face, if there is any.
    #[inline]
    pub fn reservoir(&self) -> Option<State> {
        match self.emission {
            Emission::Nothing | Emission::Source(_) => None,
            Emission::Reservoir(state) | Emission::Pressure { state, .. } => Some(state),
        }
    }

    /// The mass flux of an [`Emission::Source`], or zero.
    #[inline]
    pub fn source_flux(&self) -> f64 {
        if let Emission::Source(flux) = self.emission { flux } else { 0.0 }
    }

    /// The values that the case gives, as a state. A surface has its source's mass flux in place of the density.
    pub(super) fn given(&self) -> State {
        self.reservoir().unwrap_or(State::new(self.source_flux(), self.velocity, self.temperature, self.temperature))
    }

    /// The inverse of [`Self::given`].
    pub(super) fn with_given(self, given: &State) -> Self {
        let state = given.with_density(given.density.max(0.0));
        let surface = Self { temperature: given.t_tra, velocity: given.velocity, ..self };
        match self.emission {
            Emission::Nothing if self.is_surface() => surface,
            Emission::Nothing => self,
            Emission::Source(_) => Self { emission: Emission::Source(given.density), ..surface },
            Emission::Reservoir(_) => Self { emission: Emission::Reservoir(state), ..self },
            Emission::Pressure { width, .. } => Self { emission: Emission::Pressure { state, width }, ..self },
        }
    }

    /// Numbers for all parts.
    pub(super) fn fingerprint(&self) -> Vec<f64> {
        let scattering = match self.scattering {
            Scattering::Specular => [0.0; 3],
            Scattering::Maxwell { accommodation } => [1.0, accommodation, 0.0],
            Scattering::Cll { normal, tangential } => [2.0, normal, tangential],
            Scattering::Sentman { energy } => [3.0, energy, 0.0],
            Scattering::Drifting => [4.0, 0.0, 0.0],
        };
        let (given, others) = (self.given().values(), [self.sticking(), self.radiation]);
        // Some follow from the mesh's areas, whose last bits may differ on another platform.
        given.iter().chain(&scattering).chain(&others).map(|&value| f64::from(value as f32)).collect()
    }
}
