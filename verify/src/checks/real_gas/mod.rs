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

use super::Size;
use crate::{Check, Context, Result};

/// The checks that need no reactions to reach their equilibrium, nor any stored flow.
pub fn baths(context: &Context, size: Size) -> Result<Vec<Check>> {
    Ok([vibration::equipartition(context, size)?, vibration::relaxation(context, size)?].concat())
}

pub fn mixtures(context: &Context, size: Size) -> Result<Vec<Check>> {
    Ok([boundaries::run(context, size)?, flows::twins(context, size)?].concat())
}

/// A little of everything.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    let size = Size::Small;
    Ok([baths(context, size)?, rates(context, size)?, haas(context, size)?, mixtures(context, size)?].concat())
}
