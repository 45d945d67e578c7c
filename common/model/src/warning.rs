//! Reasons to doubt a result, each with a code for scripts.

use serde::Serialize;
use std::{fmt, ops::Deref};

/// The kind of a warning. `summary.json` gives it in kebab case, and docs/warnings.md explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningCode {
    /// The mesh's error in a total or a peak load is likely above 5%.
    CoarseMesh,
    /// The flow had not settled, or mass or energy does not balance.
    NotSteady,
    /// The main result is lost in its noise.
    Noise,
    /// An inflow boundary lies in disturbed gas.
    FarField,
    /// The gas is so hot that vibration or chemistry would matter.
    MissingPhysics,
    /// The case looks unsteady, and its method is for steady flow.
    NotTimeAccurate,
    /// The numbers look like another unit system's.
    Units,
    /// The mesh file may not hold what was meant, or was changed in reading.
    MeshFile,
    /// A setting can be run, but may not be what was meant.
    Setting,
    FewParticles,
    LongStep,
    /// The run ended before it reached its target error.
    TargetMissed,
    FailedCycles,
    /// A boundary did not hold its pressure, or did not deliver its rate.
    NotHeld,
    /// A reaction is too fast for the collisions to give its rate.
    ReactionRate,
    /// The solver did what it never should.
    Bug,
}

/// A reason to doubt a result. It reads as its text, which ends with a remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    pub code: WarningCode,
    pub text: String,
}

impl WarningCode {
    #[doc(hidden)]
    pub fn with(self, text: impl Into<String>) -> Warning {
        Warning { code: self, text: text.into() }
    }
}

impl Deref for Warning {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl PartialEq<&str> for Warning {
    fn eq(&self, text: &&str) -> bool {
        self.text == *text
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.text.fmt(formatter)
    }
}
