//! A `pressure` outlet that sends back another gas than the one that leaves by it.

use super::openings::outflow;
use crate::{estimate::Estimate, species::number_flows, totals::Loads};
use rarefy_case::printable;
use rarefy_model::{Solution, Warning, WarningCode, mixture::FIRST_FRACTION};

/// The largest difference in a mole fraction that is left without a word.
const LARGEST_DIFFERENCE: f64 = 0.05;
/// The net flow counts if it exceeds this many of its standard errors.
const STANDARD_ERRORS: f64 = 20.0;

/// A composition that the case gives is taken to be meant.
pub(super) fn warning(loads: &Loads, solution: &Solution) -> Option<Warning> {
    let (model, mixture) = (&loads.case.model, loads.case.model.mixture()?);
    let of_boundary = |index: usize| {
        let (sent, flows, Estimate { value: flow, error }) =
            (model.conditions[index].species(), leaving(loads, solution, index), outflow(loads, index));
        let all: f64 = flows.iter().sum();
        let differs = |(flow, sent): (&f64, &f64)| {
            (flow / all - sent).abs() > LARGEST_DIFFERENCE || *sent == 0.0 && flow / all > 1e-9
        };
        let is_outlet = model.conditions[index].holds_pressure() && flow > STANDARD_ERRORS * error && all > 0.0;
        (is_outlet && sent.is_default && flows.iter().zip(&sent.fractions).any(differs)).then(|| {
            let shares = mixture.names().zip(&flows).filter(|(_, flow)| **flow > 0.0);
            let positive: f64 = flows.iter().map(|flow| flow.max(0.0)).sum();
            let shares: Vec<String> = shares.map(|(name, flow)| format!("{name} = {:.3e}", flow / positive)).collect();
            WarningCode::Setting.with(format!(
                "the gas beyond `{}` has the reference composition, which is not that of the gas that leaves by it, and \
                 diffuses back in; if no other gas lies beyond it, set its `mole_fractions = {{ {} }}`",
                printable(&model.mesh.boundaries[index].name),
                shares.join(", ")
            ))
        })
    };
    (0..model.conditions.len()).find_map(of_boundary)
}

/// The flow of each species through a boundary. Where what diffuses back in reacts, the gas beside it tells more.
fn leaving(loads: &Loads, solution: &Solution, boundary: usize) -> Vec<f64> {
    let (model, cells) = (&loads.case.model, &solution.mixture.cells);
    let flows = number_flows(loads, solution, boundary);
    if model.mixture().is_none_or(|mixture| mixture.substance.reactions.is_empty()) || cells.is_empty() {
        return flows;
    }
    let of_face = |face: usize, species: usize| {
        solution.boundary_fluxes[face].mass
            * cells[model.mesh.faces[face].owner as usize].properties[FIRST_FRACTION + species]
    };
    (0..flows.len()).map(|species| loads.integral(boundary, |face| of_face(face, species))).collect()
}
