//! What a real gas adds to the summary: the flow of each species, the parts of the heat, and the reactions.

use crate::{finite::finite, totals::Loads};
use rarefy_model::{Solution, mixture::Events};
use serde::Serialize;
use std::collections::BTreeMap;

/// What a real gas gives to one boundary in unit time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpeciesFlows {
    /// The net mass flow of each species out of the gas.
    pub mass_flows: BTreeMap<String, f64>,
    /// The parts of the boundary's `heat` that are vibration, and that are the species' energies of formation.
    pub heat_vib: f64,
    pub heat_chem: f64,
}

/// The events of a reaction among the particles, in all steps of the run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReactionCount {
    pub equation: String,
    pub forward: u64,
    pub reverse: u64,
    /// Those of them that happened in a collision whose probabilities added up to more than 1.
    pub above_one: u64,
}

/// The net molecules of each species that a boundary takes in unit time. Empty in a simple gas.
pub(crate) fn number_flows(loads: &Loads, solution: &Solution, boundary: usize) -> Vec<f64> {
    let count = loads
        .case
        .model
        .mixture()
        .filter(|_| !solution.mixture.faces.is_empty())
        .map_or(0, |mixture| mixture.molecules.len());
    (0..count).map(|species| loads.integral(boundary, |face| solution.mixture.faces[face][species])).collect()
}

/// By the name of each boundary. Empty in a simple gas.
pub(crate) fn flows(loads: &Loads, solution: &Solution) -> BTreeMap<String, SpeciesFlows> {
    let (model, units, faces) = (&loads.case.model, &loads.case.units, &solution.mixture.faces);
    let Some(mixture) = model.mixture().filter(|_| !faces.is_empty()) else { return BTreeMap::new() };
    let of_boundary = |index: usize| {
        let masses = mixture.molecules.iter().zip(number_flows(loads, solution, index));
        let masses = masses.map(|(molecule, flow)| finite(molecule.mass * flow * units.mass_flux() * units.area()));
        let heat = |part: usize| loads.integral(index, |face| mixture.internal_fluxes(&faces[face])[part]);
        let [heat_vib, heat_chem] = [0, 1].map(|part| finite(heat(part) * units.heat_flux() * units.area()));
        SpeciesFlows { mass_flows: mixture.names().map(String::from).zip(masses).collect(), heat_vib, heat_chem }
    };
    model
        .mesh
        .boundaries
        .iter()
        .enumerate()
        .map(|(index, boundary)| (boundary.name.clone(), of_boundary(index)))
        .collect()
}

pub(crate) fn reactions(loads: &Loads, solution: &Solution) -> Vec<ReactionCount> {
    let Some(gas) = loads.case.model.mixture().map(|mixture| &mixture.substance) else { return Vec::new() };
    let counts = gas.reactions.iter().zip(solution.mixture.reactions.as_chunks().0);
    let count = |(reaction, &[[forward, first, _], [reverse, second, _]]): (_, &[Events; 2])| ReactionCount {
        equation: gas.equation(reaction),
        forward,
        reverse,
        above_one: first + second,
    };
    counts.map(count).collect()
}
