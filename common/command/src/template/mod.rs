//! `new`: cases to start from.

mod flow;
mod for_mesh;
mod for_surface;
mod guess;

pub(crate) use for_mesh::for_mesh;
pub(crate) use for_surface::for_surface;
pub(crate) use guess::{refusal_to_join, suggests_a_type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Template {
    /// A cube with a sliding lid, near the continuum
    Cavity,
    /// A sphere at Mach 5, as an axisymmetric flow
    Sphere,
    /// The Apollo capsule at an angle of attack, in SI units
    Capsule,
    /// Couette flow between two plates
    Channel,
    /// The steady pressure of a vacuum chamber with outgassing and a pump, in SI units
    Chamber,
    /// The pressure of that chamber in time, as it is pumped down
    Pumpdown,
    /// A sphere at 7.5 km/s in air that vibrates and reacts, in SI units
    Reentry,
}

impl Template {
    pub fn text(self) -> &'static str {
        match self {
            Self::Cavity => include_str!("../templates/cavity.toml"),
            Self::Sphere => include_str!("../templates/sphere.toml"),
            Self::Capsule => include_str!("../templates/capsule.toml"),
            Self::Channel => include_str!("../templates/channel.toml"),
            Self::Chamber => include_str!("../templates/chamber.toml"),
            Self::Pumpdown => include_str!("../templates/pumpdown.toml"),
            Self::Reentry => include_str!("../templates/reentry.toml"),
        }
    }
}
