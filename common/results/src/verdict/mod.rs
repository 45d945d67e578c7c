//! The verdict on a run: every reason to doubt its result.

use crate::mass_balance::MassBalance;
use rarefy_case::{Case, advice_after_run};
use rarefy_model::{Solution, Warning, WarningCode};
use rarefy_statistics::sampling_warnings;

/// The case's own warnings come first.
pub(crate) fn warnings(case: &Case, solution: &Solution, balance: &MassBalance) -> Vec<Warning> {
    let model = &case.model;
    [
        case.warnings.clone(),
        solution.warnings(),
        sampling_warnings(&solution.sampling, model),
        Vec::from_iter(balance.warning().map(|text| WarningCode::NotSteady.with(text))),
        advice_after_run(model, solution, &case.warnings),
    ]
    .concat()
}
