//! Mixtures, vibration and chemistry: heat baths, and flows whose species part.

mod bath;
mod boundaries;
mod chemistry;
mod continuum;
mod cylinder;
mod flows;
mod vibration;

pub use chemistry::{equilibrium, haas, rates};
pub use continuum::run as continuum;
pub use cylinder::run as cylinder;
pub use flows::{plates, trace};
pub use vibration::{equipartition, relaxation};

use super::Size;
use crate::{Check, Context, Result};

pub fn mixtures(context: &Context, size: Size) -> Result<Vec<Check>> {
    Ok([boundaries::run(context, size)?, flows::twins(context, size)?].concat())
}

/// A little of everything.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    let size = Size::Small;
    Ok([
        equipartition(context, size)?,
        relaxation(context, size)?,
        rates(context, size)?,
        haas(context, size)?,
        mixtures(context, size)?,
    ]
    .concat())
}
