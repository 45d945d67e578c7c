//! What a boundary does to the gas.

mod following;
mod parts;
mod profile;
mod table;

pub use following::{FaceReading, FaceState, FaceStates, developed_offset, outlet_resistance, radiative_balance};
pub use parts::{Emission, FaceCondition, Removal, Scattering, WallState};
pub use profile::Spin;
pub use table::FaceConditions;

use crate::{
    amplification::Amplifier, expression::Expression, field::StateField, mixture::BoundarySpecies, state::State,
};
use profile::Profile;
use rarefy_mesh::{Face, Vector};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A boundary condition, made of independent parts: which molecules it removes, how it scatters the others, what gas it
/// emits, its temperature and its motion.
///
/// Only the code that acts on particles or forms a boundary flux looks at the parts. All other code asks questions such
/// as [`exchanges_mass`](Self::exchanges_mass), so a new part needs no change there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoundaryCondition {
    kind: Kind,
    /// The parts on every face, or with a `profile` their mean.
    parts: FaceCondition,
    profile: Option<Arc<Profile>>,
    /// What an ensemble of a slow flow makes of the profile's values.
    amplifier: Option<Amplifier>,
    species: BoundarySpecies,
}

/// The numbers are stored in checkpoints.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Kind {
    Wall = 0,
    Symmetry = 1,
    Freestream = 2,
    Vacuum = 3,
    Inflow = 4,
    Pressure = 5,
    MassFlow = 6,
}

impl BoundaryCondition {
    fn of(kind: Kind, parts: FaceCondition) -> Self {
        Self { kind, parts, profile: None, amplifier: None, species: BoundarySpecies::default() }
    }

    fn open(kind: Kind, emission: Emission) -> Self {
        Self::of(kind, FaceCondition { removal: Removal::Everything, emission, ..FaceCondition::MIRROR })
    }

    /// A plane of symmetry.
    pub fn symmetry() -> Self {
        Self::of(Kind::Symmetry, FaceCondition::MIRROR)
    }

    /// A sliding wall that reflects diffusely with the probability `accommodation`, and otherwise specularly. The model
    /// is that of Maxwell (1879), doi:10.1098/rstl.1879.0067.
    ///
    /// It is not valid for a surface that accommodates momentum and energy differently, that absorbs or reacts, or that
    /// moves along its normal: only the tangential part of `velocity` counts.
    pub fn maxwell_wall(temperature: f64, velocity: Vector, accommodation: f64) -> Self {
        Self::wall(temperature, velocity, Scattering::Maxwell { accommodation })
    }

    /// Molecules leave freely, and none enter.
    pub fn vacuum() -> Self {
        Self::open(Kind::Vacuum, Emission::Nothing)
    }

    /// Molecules leave freely, and enter from the Maxwellian of this state.
    ///
    /// It is not valid where a body disturbs the gas that flows in, as near a subsonic boundary that is too close.
    pub fn freestream(state: State) -> Self {
        Self::open(Kind::Freestream, Emission::Reservoir(state))
    }

    /// The condition's `type` in a case file.
    pub fn name(&self) -> &'static str {
        match self.kind {
            Kind::Wall => "wall",
            Kind::Symmetry => "specular",
            Kind::Freestream => "freestream",
            Kind::Vacuum => "vacuum",
            Kind::Inflow => "inflow",
            Kind::Pressure => "pressure",
            Kind::MassFlow => "mass_flow",
        }
    }

    /// Whether this is a solid surface, whose loads are results.
    #[inline]
    pub fn is_wall(&self) -> bool {
        self.kind == Kind::Wall
    }

    /// Whether the flow beyond the boundary is the mirror image of the flow inside.
    #[inline]
    pub fn is_symmetry(&self) -> bool {
        self.kind == Kind::Symmetry
    }

    /// Whether gas enters or leaves the domain here.
    #[inline]
    pub fn exchanges_mass(&self) -> bool {
        self.parts.exchanges_mass()
    }

    /// Whether the gas gains or loses energy here.
    #[inline]
    pub fn exchanges_energy(&self) -> bool {
        self.exchanges_mass() || self.accommodation() > 0.0
    }

    /// The state of the gas beyond the boundary, if there is any. Where it varies, this is its mean.
    pub fn inflow(&self) -> Option<State> {
        self.parts.reservoir()
    }
}

/// The boundaries that only a case file offers.
#[doc(hidden)]
impl BoundaryCondition {
    pub fn wall(temperature: f64, velocity: Vector, scattering: Scattering) -> Self {
        Self::of(Kind::Wall, FaceCondition { scattering, temperature, velocity, ..FaceCondition::MIRROR })
    }

    /// A [`freestream`](Self::freestream) with a state of its own.
    pub fn reservoir(state: State) -> Self {
        Self::open(Kind::Inflow, Emission::Reservoir(state))
    }

    /// A subsonic opening, about `width` across, that holds the static pressure of this state.
    pub fn pressure(state: State, width: f64) -> Self {
        Self::open(Kind::Pressure, Emission::Pressure { state, width })
    }

    /// An opening with this net mass `flux` into the domain.
    pub fn mass_flow(flux: f64, temperature: f64) -> Self {
        let (scattering, emission) = (Scattering::Drifting, Emission::Source(flux));
        Self::of(Kind::MassFlow, FaceCondition { scattering, emission, temperature, ..FaceCondition::MIRROR })
    }

    /// The wall with a `sticking` probability, an `outgassing` mass flux and a `radiation` εσ, each of which may be zero.
    pub fn with_exchange(mut self, sticking: f64, outgassing: f64, radiation: f64) -> Self {
        self.parts.removal = if sticking > 0.0 { Removal::Share(sticking) } else { Removal::Nothing };
        self.parts.emission = if outgassing != 0.0 { Emission::Source(outgassing) } else { Emission::Nothing };
        self.parts.radiation = radiation;
        self
    }

    pub fn with_species(self, species: BoundarySpecies) -> Self {
        Self { species, ..self }
    }

    /// The boundary with the `given` values on its `faces`. A surface has its source's mass flux in place of the
    /// density. The means and extremes are taken over these `times`.
    pub fn with_values(self, given: StateField, spin: Spin, faces: &[Face], times: &[f64]) -> Self {
        if given.expressions().next().is_none() && spin.angular_velocity == Vector::zeros() {
            return Self { parts: self.parts.with_given(&given.at(&Vector::zeros(), 0.0)), ..self };
        }
        let times = if given.expressions().any(Expression::has_time) { times } else { &[0.0] };
        let profile = Profile::new(given, spin, faces, times);
        Self { parts: self.parts.with_given(&profile.mean), profile: Some(Arc::new(profile)), ..self }
    }

    /// The boundary as an ensemble of a slow flow sees it.
    pub(crate) fn amplified(&self, amplifier: Amplifier) -> Self {
        Self {
            parts: amplify(self.parts, &amplifier),
            amplifier: self.profile.as_ref().map(|_| amplifier),
            ..self.clone()
        }
    }
}

#[doc(hidden)]
impl BoundaryCondition {
    /// The parts, as means over the faces and the run.
    #[inline]
    pub fn parts(&self) -> &FaceCondition {
        &self.parts
    }

    #[inline]
    pub fn species(&self) -> &BoundarySpecies {
        &self.species
    }

    /// The parts at a point and a time, before they [follow the flow](FaceState).
    pub fn at(&self, point: &Vector, time: f64) -> FaceCondition {
        self.profile.as_ref().map_or(self.parts, |profile| self.with_true_values(&profile.at(point, time)))
    }

    fn with_true_values(&self, given: &State) -> FaceCondition {
        let parts = self.parts.with_given(given);
        self.amplifier.as_ref().map_or(parts, |amplifier| amplify(parts, amplifier))
    }

    /// The parts where they are coldest, hottest, thinnest, densest and fastest.
    pub fn extremes(&self) -> Vec<FaceCondition> {
        let of_profile =
            |profile: &Arc<Profile>| profile.extremes.iter().map(|given| self.with_true_values(given)).collect();
        self.profile.as_ref().map_or_else(|| vec![self.parts], of_profile)
    }

    /// The values, if they vary or the wall spins.
    pub fn profile(&self) -> Option<(&StateField, &Spin)> {
        self.profile.as_ref().map(|profile| (&profile.given, &profile.spin))
    }

    pub fn varies_in_time(&self) -> bool {
        self.profile().is_some_and(|(given, _)| given.expressions().any(Expression::has_time))
    }

    /// Whether each face has a [`FaceState`].
    pub fn follows_the_flow(&self) -> bool {
        matches!(self.kind, Kind::Pressure | Kind::MassFlow) || self.parts.radiation > 0.0
    }

    pub fn holds_pressure(&self) -> bool {
        self.kind == Kind::Pressure
    }

    /// Whether gas passes here by the boundary's own values: it is neither the free stream nor a vacuum.
    pub fn is_port(&self) -> bool {
        self.exchanges_mass() && !matches!(self.kind, Kind::Freestream | Kind::Vacuum)
    }

    /// The mean net mass flux into the domain, if it does not depend on the flow.
    pub fn prescribed_flux(&self) -> Option<f64> {
        (self.exchanges_mass() && self.parts.removal == Removal::Nothing).then(|| self.parts.source_flux())
    }

    /// The share of the arriving molecules that are removed, whatever the flow.
    pub fn sticking(&self) -> f64 {
        self.parts.sticking()
    }

    /// The fraction of the arriving molecules that are removed or accommodated, which sets how fast a gas relaxes here.
    #[inline]
    pub fn accommodation(&self) -> f64 {
        let ([momentum, energy], sticking) = (self.parts.scattering.accommodations(), self.sticking());
        sticking + (1.0 - sticking) * momentum.max(energy)
    }

    /// The mean state that the boundary drives the gas towards: the inflow, or unit density at the surface's velocity and
    /// temperature.
    pub fn source(&self) -> Option<State> {
        source_of(&self.parts)
    }

    /// The same at each of the [`extremes`](Self::extremes).
    pub fn sources(&self) -> impl Iterator<Item = State> + use<> {
        self.extremes().into_iter().filter_map(|parts| source_of(&parts))
    }

    /// The gas beyond the boundary at each of the [`extremes`](Self::extremes).
    pub fn inflows(&self) -> impl Iterator<Item = State> + use<> {
        self.extremes().into_iter().filter_map(|parts| parts.reservoir())
    }

    /// A number for the condition's kind, and its parameters. Checkpoints store a checksum of these, so the result for
    /// a released kind never changes, and a new kind takes a new number.
    pub fn fingerprint(&self) -> (u8, Vec<f64>) {
        const FIRST_DETAILED: u8 = 16;
        let FaceCondition { scattering, temperature, velocity: u, radiation, .. } = self.parts;
        let is_plain = self.profile.is_none() && radiation == 0.0 && !self.is_port();
        let parameters = match (scattering, self.inflow()) {
            (Scattering::Maxwell { accommodation }, _) if is_plain => vec![u.x, u.y, u.z, temperature, accommodation],
            (Scattering::Specular, gas) if is_plain => gas.iter().flat_map(|gas| gas.values().data.0[0]).collect(),
            _ => {
                // A profile's mean depends on the length of the run.
                let (parts, profile) = (self.at(&Vector::zeros(), 0.0), self.profile.iter());
                let details = parts.fingerprint().into_iter().chain(profile.flat_map(|profile| profile.fingerprint()));
                return (FIRST_DETAILED + self.kind as u8, details.collect());
            }
        };
        (self.kind as u8, parameters)
    }
}

fn source_of(parts: &FaceCondition) -> Option<State> {
    parts.is_surface().then(|| parts.given().with_density(1.0)).or(parts.reservoir())
}

fn amplify(parts: FaceCondition, amplifier: &Amplifier) -> FaceCondition {
    let Some(source) = source_of(&parts).map(|source| amplifier.state(&source)) else { return parts };
    parts.with_given(&if parts.is_surface() {
        source.with_density(amplifier.gain * parts.source_flux())
    } else {
        source
    })
}
