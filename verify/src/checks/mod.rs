//! The groups of checks. Most measure a ratio to theory, so that their claims are relative.

pub mod agreement;
pub mod cases;
pub mod chambers;
pub mod cone;
pub mod conservation;
pub mod continuum;
pub mod convergence;
pub mod cubesat;
mod cycles;
pub mod equilibrium;
pub mod errors;
pub mod feedback;
pub mod free_molecular;
pub mod in_time;
pub mod in_time_sparta;
pub mod independent;
pub mod loads;
pub mod matched;
pub mod mesh_error;
pub mod openings;
pub mod paths;
pub mod poiseuille;
pub mod published;
pub mod radiation;
pub mod real_gas;
pub mod relaxation;
pub mod rotation;
pub mod satellites;
pub mod shear;
mod size;
pub mod slow;
pub mod spin;
pub mod streams;
pub mod surfaces;
pub mod transpiration;
pub mod transport;
pub mod vacuum;
pub mod validation;
pub mod wall_models;
pub mod weighting;

pub use cycles::Cycles;
pub use size::Size;

use crate::{Check, Claim, Estimate, Result};
use rarefy_case::Case;
use rarefy_mesh::Mesh;
use rarefy_results::Summary;

/// With 64, an estimated standard error exceeds the true one by half about once in 10⁷ checks.
const REPLICAS: usize = 64;

/// One periodic cell of plain DSMC.
const UNIFORM_GAS: &str = "
    mesh = { generator = 'box', cells = [1, 1, 1], periodic = ['x', 'y', 'z'] }
    method.name = 'dsmc'
";

fn case(text: &str) -> Result<Case> {
    Ok(Case::from_text(text, ".".as_ref(), &[])?)
}

fn case_on(mesh: Mesh, text: &str) -> Result<Case> {
    Ok(Case::with_mesh(text, mesh, &[])?)
}

/// Checks that each of some ratios to theory is 1.
fn ratios<const N: usize>(subject: &str, names: [&str; N], values: [Estimate; N], claim: Claim) -> Vec<Check> {
    let check = |(name, value)| Check::new(format!("{subject}: {name} / theory"), value, 1.0, claim);
    names.into_iter().zip(values).map(check).collect()
}

fn no_warnings(subject: &str, summary: &Summary) -> Check {
    Check::none(format!("{subject}: warnings {:?}", summary.warnings), summary.warnings.len())
}

/// The checks of every item.
fn for_each<T>(items: impl IntoIterator<Item = T>, checks: impl FnMut(T) -> Result<Vec<Check>>) -> Result<Vec<Check>> {
    Ok(items.into_iter().map(checks).collect::<Result<Vec<_>>>()?.concat())
}
