//! The warning `failed-cycles`, with the cause that the mesh shows.

use rarefy_case::{Case, vector};
use rarefy_mesh::{Beyond, Mesh, Vector};
use rarefy_model::{CycleOutcome, Solution, Warning, WarningCode, is_given_up};

/// In degrees. On a cylinder the solves converge at 75°, and can fail from 86°.
const LARGEST_SKEW: f64 = 80.0;

pub(super) fn warning(case: &Case, solution: &Solution) -> Option<Warning> {
    let finding = given_up(case, solution).or_else(|| solution.late_failures())?;
    let (skews, mut remedy) = (skews(&case.model.mesh), Solution::REMEDY_FOR_FAILURES.to_owned());
    if let Some((skew, place)) = skews.filter(|&(skew, _)| skew > LARGEST_SKEW).max_by(|a, b| a.0.total_cmp(&b.0)) {
        remedy = format!(
            "the likely cause is thin stretched triangles or tetrahedra, whose faces are skewed by up to {skew:.0}°, at {}; mesh \
             thin layers with quadrangles, prisms or hexahedra. If they are not the cause, {remedy}",
            vector(&(place * case.units.length)),
        );
    }
    Some(WarningCode::FailedCycles.with(format!("{finding}; {remedy}")))
}

/// It counts even early in the transient, since no later cycle corrects the particles.
fn given_up(case: &Case, solution: &Solution) -> Option<String> {
    let last = solution.cycles.iter().rfind(|cycle| cycle.outcome == CycleOutcome::Failed)?;
    is_given_up(case.model.dig()?, &solution.cycles).then(|| {
        format!(
            "most DIG cycles failed, so DIG was given up at step {} and the particles went on uncorrected",
            last.step
        )
    })
}

/// For each face between two cells, the degrees between its normal and the line that joins their centres, and its place.
fn skews(mesh: &Mesh) -> impl Iterator<Item = (f64, Vector)> + '_ {
    (0..mesh.cells.len()).flat_map(move |cell| {
        let inner = mesh.sides(cell).filter(|side| matches!(side.beyond, Beyond::Cell { .. }));
        inner.map(move |side| (mesh.span(cell, &side).angle(&side.normal).to_degrees(), side.centre))
    })
}
