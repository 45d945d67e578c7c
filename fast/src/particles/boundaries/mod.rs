//! Gas–surface interaction, and the tallies of the fluxes through boundary faces.

mod faces;
mod scattering;
mod tally;
mod variates;

pub use faces::Boundaries;
pub use tally::{Cargo, Contact, Counts, Impulse};
pub use variates::{Variates, WallVariates};
