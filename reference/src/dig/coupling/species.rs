//! A cycle of a real gas, in which the equations of the flow take turns with those of the species.

use crate::dig::{
    stability::Reconstruction,
    synthetic::{Equations, Solved},
};
use rarefy_mesh::Side;
use rarefy_model::{Flux, Goal, State, mixture::Contents};
use rarefy_species::{CellFlow, Input};

/// What a real gas adds to a solution. It is empty in a simple gas.
#[derive(Default)]
pub struct Species {
    /// The properties of each cell that is solved.
    pub cells: Vec<Vec<f64>>,
    /// The contents through each boundary face of such a cell.
    pub faces: Vec<Option<Contents>>,
}

/// Solves the flow and the species in turn. The flow's `closure` is formed with each turn's viscosity.
pub fn solve(
    (flow, species): (&mut Equations, &rarefy_species::Equations),
    goal: &Goal,
    (averages, input): (&Reconstruction, &Input),
    closure: impl Fn(&Equations) -> Vec<Flux>,
) -> (Solved, Species) {
    let (mesh, mut solve) = (flow.model.mesh.clone(), species.begin(input));
    let mut iterations = 0;
    let mut solved = loop {
        let media = solve.media();
        flow.set_media(&media);
        let start: Vec<State> = media.iter().map(|medium| medium.state).collect();
        let keeps = media.iter().any(|medium| medium.keeps_temperature);
        let (solved, fluxes) = flow.solve_with_fluxes(goal, averages, &closure(flow), (&start, keeps));
        iterations += solved.iterations;
        let of_cell = |cell: usize| {
            let outflow =
                |side: Side| fluxes[side.face] * if mesh.faces[side.face].owner as usize == cell { 1.0 } else { -1.0 };
            CellFlow { state: solved.states[cell], outflows: mesh.sides(cell).map(outflow).collect() }
        };
        if !solve.follow(&Vec::from_iter((0..start.len()).map(of_cell)), solved.accepted) {
            break Solved { iterations, accepted: solved.accepted && solve.is_accepted(), ..solved };
        }
    };
    let (outcome, mut species) = (solve.finish(), Species::default());
    for (state, own) in solved.states.iter_mut().zip(outcome.cells) {
        let (new, properties) = own.unwrap_or((*state, Vec::new()));
        *state = new;
        species.cells.push(properties);
    }
    for (flux, own) in solved.boundary_fluxes.iter_mut().zip(outcome.faces) {
        *flux = own.as_ref().map_or(*flux, |(flux, _)| *flux);
        species.faces.push(own.map(|(_, contents)| contents));
    }
    (solved, species)
}
