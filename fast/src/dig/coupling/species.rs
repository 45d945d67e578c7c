//! A cycle of a real gas. All ranks solve the equations of the flow, in turn with rank 0, which solves those of the species.

use crate::{
    dig::{
        closure::Closure,
        stability::Reconstruction,
        synthetic::{Convergence, GasEquations, Residual, System, converge},
    },
    parallel::LocalMesh,
};
use rarefy_model::{
    Flux, Goal, State,
    mixture::{Contents, MixtureAverages},
};
use rarefy_species::{CellFlow, CellInput, Input, Medium, Outcome, heating};
use rayon::prelude::*;

/// What a real gas adds to a cell's solution: its properties, and the contents through each of its boundary faces.
pub type CellSpecies = (Vec<f64>, Vec<Option<Contents>>);

/// The averages of a cycle. Only rank 0 has the `contents`, which are those of the whole mesh.
pub struct Sampled<'a> {
    pub input: &'a Reconstruction,
    pub cells: Vec<CellInput>,
    pub fluxes: &'a [Flux],
    pub contents: &'a MixtureAverages,
    /// That of the closure, if there is one.
    pub ramp: Option<f64>,
}

pub struct Solved {
    pub end: Convergence,
    /// The state of each owned cell, and F + D at each boundary face.
    pub states: Vec<State>,
    pub fluxes: Vec<Option<Flux>>,
    /// On rank 0, for each cell of the whole mesh.
    pub species: Vec<CellSpecies>,
}

/// Only rank 0 has the equations of the `species`.
pub fn solve(
    flow: &mut GasEquations,
    species: Option<&rarefy_species::Equations>,
    goal: &Goal,
    sampled: Sampled,
) -> Solved {
    let (Sampled { input, cells, fluxes, contents, ramp }, ranks) = (sampled, flow.local_mesh.ranks().clone());
    let time_steps = flow.local_mesh.with_ghosts(cells.iter().map(|cell| cell.time_step).collect(), 0.0);
    let (cells, all_fluxes) =
        (flow.local_mesh.collect_cells(cells), flow.local_mesh.collect_faces(|face| fluxes[face]));
    let mut solve = species.map(|species| species.begin(&Input::new(cells, all_fluxes, contents, ramp.is_some())));
    let mut iterations = 0;
    let end = loop {
        let media = flow.local_mesh.spread(solve.as_ref().map_or_else(Vec::new, |solve| solve.media()));
        set_media(flow, &media);
        let closure = Closure::new(flow, input, fluxes, &time_steps, ramp.unwrap_or(0.0));
        let (end, cells) = solve_flow(flow, goal, (input, &closure), &media);
        iterations += end.iterations;
        let cells = flow.local_mesh.collect_cells(cells);
        let [goes_on, is_accepted] =
            ranks.broadcast(solve.as_mut().map(|solve| [solve.follow(&cells, end.accepted), solve.is_accepted()]));
        if !goes_on {
            break Convergence { iterations, accepted: end.accepted && is_accepted, ..end };
        }
    };
    let outcome = solve.map(|solve| solve.finish());
    let (of_flow, species) = outcome.zip(species).map_or_else(Default::default, |(outcome, all)| by_cell(all, outcome));
    let (local_mesh, mut states, mut fluxes) = (&flow.local_mesh, Vec::new(), vec![None; fluxes.len()]);
    for (cell, (state, of_faces)) in local_mesh.spread(of_flow).into_iter().enumerate() {
        states.push(state.unwrap_or(input.moments[cell].state));
        local_mesh.faces_of(cell).zip(of_faces).for_each(|(face, flux)| fluxes[face] = flux);
    }
    Solved { end, states, fluxes, species }
}

/// Takes a real gas's viscosity, and its conditions at the boundaries.
fn set_media(flow: &mut GasEquations, media: &[Medium]) {
    let LocalMesh { model, .. } = &flow.local_mesh;
    flow.viscosity_factors = flow.local_mesh.with_ghosts(media.iter().map(|own| own.viscosity_factor).collect(), 1.0);
    for (cell, medium) in media.iter().enumerate() {
        for &(place, condition) in &medium.conditions {
            flow.conditions.replace(model, model.mesh.cell_faces[cell][place] as usize, condition);
        }
    }
}

/// Solves the flow from the states of the `media`, whose temperatures it keeps as far as it stays the same.
fn solve_flow(
    flow: &GasEquations,
    goal: &Goal,
    (input, closure): (&Reconstruction, &Closure),
    media: &[Medium],
) -> (Convergence, Vec<CellFlow>) {
    let (model, system) = (&flow.local_mesh.model, &flow.system);
    let mut residual = Residual::new(flow, input, &|face, kind, left, right| closure.at(face, kind, left, right));
    let start = |cell: usize| system.unknowns(&media[cell].state);
    residual.add_sources(start, |cell, residual| {
        heating(model.gas.rotational_dof, &media[cell].state, residual) * f64::from(media[cell].keeps_temperature)
    });
    let end = converge(goal, &mut residual, |cell| Some(start(cell)));
    let of_cell = |cell: usize| {
        let outflow = |&face: &u32| {
            let (face, sign) =
                (face as usize, if model.mesh.faces[face as usize].owner as usize == cell { 1.0 } else { -1.0 });
            let defect = flow.at_face(face, input, |kind, left, right| closure.at(face, kind, left, right));
            system.as_flux(&((residual.flux(face) + defect) * sign))
        };
        let outflows = model.mesh.cell_faces[cell].iter().filter(|_| input.solved[cell]).map(outflow).collect();
        CellFlow { state: system.state(&residual.states[cell]), outflows }
    };
    (end, (0..media.len()).into_par_iter().with_min_len(256).map(of_cell).collect())
}

/// A cell's state, and F + D at each of its boundary faces.
type CellSolution = (Option<State>, Vec<Option<Flux>>);

fn by_cell(species: &rarefy_species::Equations, outcome: Outcome) -> (Vec<CellSolution>, Vec<CellSpecies>) {
    let of_cell = |(cell, own): (usize, Option<(State, Vec<f64>)>)| {
        let faces = species.mesh().cell_faces[cell].iter().filter_map(|&face| outcome.faces.get(face as usize));
        let ((fluxes, contents), (state, properties)) = (faces.map(|face| face.clone().unzip()).unzip(), own.unzip());
        ((state, fluxes), (properties.unwrap_or_default(), contents))
    };
    outcome.cells.into_iter().enumerate().map(of_cell).unzip()
}
