//! Case files.

use crate::frozen::{convert_all, frozen};
use crate::{Balance, Problem, Units};
use rarefy_case as current;
use rarefy_mesh::{Mesh, Vector};
use std::{fmt, path::Path};

/// A validated case. `problem` is dimensionless; the rest is in the case's units.
///
/// ```
/// let text = "
///     reference.knudsen = 0.1
///     mesh = { generator = 'box', cells = [4, 4, 4] }
///     boundary.'*'.type = 'wall'
/// ";
/// let case = rarefy_problem::Case::from_text(text, ".".as_ref(), &["time.step=0.01".to_owned()])?;
/// assert_eq!(case.problem.time.step, 0.01);
/// # Ok::<(), rarefy_problem::InputError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Case {
    /// The stem of the file's name.
    pub name: String,
    pub problem: Problem,
    pub units: Units,
    pub probes: Vec<Probe>,
    /// The area in the force and heat coefficients.
    pub reference_area: f64,
    pub balance: Balance,
    /// The steps between checkpoints. At zero only a signal writes one.
    pub checkpoint_interval: u64,
    /// What can be run but may not be meant.
    pub warnings: Vec<String>,
}

impl Case {
    /// Reads a case file. Each override is `KEY=VALUE`, as `--set` takes it.
    pub fn load(path: &Path, overrides: &[String]) -> Result<Self, InputError> {
        Self::of(current::Case::load(path, overrides)?)
    }

    /// The same for a run that shares its memory between this many machines like this one.
    pub fn load_for(path: &Path, overrides: &[String], machines: usize) -> Result<Self, InputError> {
        Self::of(current::Case::load_for(path, overrides, machines)?)
    }

    /// Reads the text of a case whose mesh file, if it has one, is relative to `folder`.
    pub fn from_text(text: &str, folder: &Path, overrides: &[String]) -> Result<Self, InputError> {
        Self::of(current::Case::from_text(text, folder, overrides)?)
    }

    /// Reads the text of a case with no `[mesh]` table, on a mesh in the case's units.
    pub fn with_mesh(text: &str, mesh: Mesh, overrides: &[String]) -> Result<Self, InputError> {
        Self::of(current::Case::with_mesh(text, mesh, overrides)?)
    }

    /// Refuses a case that would lose physics on the way.
    pub(crate) fn of(mut case: current::Case) -> Result<Self, InputError> {
        // A `Problem` has no allocation. A case that asks for "auto" keeps its cell weights, and any other its old meaning.
        if case.names_weighting {
            case.model.allocation = None;
        }
        case.fix_defaults();
        let too_new = || InputError {
            place: case.name.clone(),
            key: String::new(),
            message: "uses features that `rarefy_problem::Case` cannot hold; load it as a `rarefy_case::Case`"
                .to_owned(),
        };
        Ok(Self {
            name: case.name.clone(),
            problem: Problem::of(case.model).filter(|_| case.adaptation.is_none()).ok_or_else(too_new)?,
            units: case.units.into(),
            probes: convert_all(&case.probes),
            reference_area: case.reference_area,
            balance: case.balance.into(),
            checkpoint_interval: case.checkpoint_interval,
            warnings: case.warnings.into_iter().map(|warning| warning.text).collect(),
        })
    }
}

/// Copies the mesh.
impl From<&Case> for current::Case {
    fn from(released: &Case) -> Self {
        let mut case = Self::new(released.name.clone(), (&released.problem).into());
        (case.units, case.reference_area) = (released.units.into(), released.reference_area);
        (case.balance, case.checkpoint_interval) = (released.balance.into(), released.checkpoint_interval);
        case.probes = convert_all(&released.probes);
        case.warnings = released.warnings.iter().map(|text| rarefy_model::WarningCode::Setting.with(text)).collect();
        case
    }
}

frozen! {
    /// Equally spaced points on a line, in the case's units.
    #[derive(Clone, Debug, PartialEq)]
    pub struct Probe {
        /// Safe as part of a file name.
        pub name: String,
        pub from: Vector,
        pub to: Vector,
        pub points: usize,
    }
    from current::Probe, back by new
}

impl Probe {
    /// Both ends are included. A single point is at `from`.
    pub fn positions(&self) -> impl Iterator<Item = Vector> + '_ {
        current::Probe::from(self.clone()).positions().collect::<Vec<_>>().into_iter()
    }
}

frozen! {
    /// Input that cannot be run.
    #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
    pub struct InputError {
        /// The file, with the line or the `--set` argument.
        pub place: String,
        /// The dotted key. Empty if the fault is not in one key.
        pub key: String,
        /// What is wrong and what to do.
        pub message: String,
    }
    from current::InputError
}

impl From<InputError> for current::InputError {
    fn from(error: InputError) -> Self {
        Self::new(&error.place, &error.key, error.message)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        current::InputError::from(self.clone()).fmt(formatter)
    }
}
