//! The verdict on a run: every reason to doubt its result.

mod amplified;
mod cavities;
mod failed_cycles;
mod far_field;
mod hot_gas;
mod inlet_profile;
mod mesh_error;
mod noisy_curves;
mod openings;
mod outlet_gas;
mod reactions;
mod time_accuracy;

pub use mesh_error::MeshError;
pub(crate) use mesh_error::MeshVerdict;

use crate::{mass_balance::MassBalance, properties::as_one_species, totals::Loads};
use rarefy_case::advice_after_run;
use rarefy_model::{Solution, Warning, WarningCode};
use rarefy_statistics::sampling_warnings;

/// The case's own warnings come first.
pub(crate) fn warnings(loads: &Loads, solution: &Solution, balance: &MassBalance, mesh: &MeshVerdict) -> Vec<Warning> {
    let (case, model) = (loads.case, &loads.case.model);
    let mut warnings = case.warnings.clone();
    warnings.extend(cavities::warning(solution));
    warnings.extend(failed_cycles::warning(case, solution));
    warnings.extend(solution.bugs());
    warnings.extend(sampling_warnings(&solution.sampling, model));
    warnings.extend(balance.warning().map(|text| WarningCode::NotSteady.with(text)));
    warnings.extend(advice_after_run(
        model,
        as_one_species(case, solution).as_ref().unwrap_or(solution),
        &case.warnings,
    ));
    // The estimate from the flow replaces the rule of thumb on the cells' sizes.
    warnings.retain(|warning| warning.code != WarningCode::CoarseMesh || !mesh.has_loads());
    warnings.extend(mesh.warnings(model));
    warnings.extend(inlet_profile::warning(loads, solution));
    warnings.extend(noisy_curves::warning(model, solution));
    warnings.extend(far_field::warning(loads, solution));
    warnings.extend(openings::warnings(loads, solution));
    warnings.extend(outlet_gas::warning(loads, solution));
    warnings.extend(amplified::warning(model, solution));
    warnings.extend(hot_gas::warning(case, solution));
    warnings.extend(reactions::warnings(model, solution));
    warnings.extend(time_accuracy::warning(model, solution));
    warnings
}
