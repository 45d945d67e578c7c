//! `[adapt]`: whether the loads have settled, and which cells to split if not.

use crate::start_file::Start;
use rarefy_case::{Adaptation, Case, number, vector};
use rarefy_model::{Model, Space};
use rarefy_results::{Assessment, Level};

/// Two meshes that are both far too coarse may agree by chance. So the estimated error of the totals must be below this too.
const TRUSTED_ESTIMATE: f64 = 0.05;
/// This share of the cells is split for its error, with their neighbours.
const MARKED_SHARE: f64 = 0.12;
/// Every level has at least this many times the cells of the one before, or it would show no change.
const LEAST_GROWTH: f64 = 1.2;

pub(crate) fn has_settled(adaptation: &Adaptation, Assessment { summary, .. }: &Assessment) -> bool {
    let estimates =
        summary.boundaries.values().filter_map(|totals| totals.mesh_error).flat_map(|error| [error.force, error.heat]);
    summary.adaptation.last().and_then(|level| level.change).is_some_and(|change| change <= adaptation.target_error)
        && estimates.flatten().all(|estimate| estimate <= TRUSTED_ESTIMATE.max(adaptation.target_error))
}

/// Adds the next refinement to a `start`. Returns the number of cells that it will give at least.
pub(crate) fn refine(adaptation: &Adaptation, model: &Model, errors: &[f64], start: &mut Start) -> usize {
    let mesh = &model.mesh;
    if !adaptation.is_local {
        start.splittings += 1;
        return 2 * mesh.cells.len();
    }
    let mut worst: Vec<usize> = (0..errors.len()).filter(|&cell| errors[cell] > 0.0).collect();
    worst.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
    worst.truncate((MARKED_SHARE * mesh.cells.len() as f64) as usize);
    if 3.0 * (worst.len() as f64) < (LEAST_GROWTH - 1.0) * mesh.cells.len() as f64 {
        worst.extend(model.wall_faces().map(|(_, face)| mesh.faces[face].owner as usize));
    }
    let mut marked: Vec<usize> = worst.iter().flat_map(|&cell| mesh.neighbours(cell).chain([cell])).collect();
    marked.sort_unstable();
    marked.dedup();
    // Each size lies between the cell's and its pieces'. A cut cell has from a third to twice the volume of its cube.
    let size = |cell: usize| match model.space {
        Space::CutCells => 0.72 * model.cell_size(cell),
        _ => 0.95 * mesh.cells[cell].volume.cbrt(),
    };
    start.spots.extend(marked.iter().map(|&cell| (mesh.cells[cell].centre, size(cell))));
    mesh.cells.len() + marked.len()
}

pub(crate) fn in_words(case: &Case, levels: &[Level]) -> String {
    let Some(Level { cells, force, heat, peak_heat_flux, change, .. }) = levels.last() else { return String::new() };
    format!(
        "Mesh {}, of {cells} cells: force {}{}, heat {}{}, peak heat flux {}{}{}",
        levels.len(),
        vector(&(*force).into()),
        case.unit("N"),
        number(*heat),
        case.unit("W"),
        number(*peak_heat_flux),
        case.unit("W/m²"),
        change.map_or_else(String::new, |change| format!("; a change of {:.1}% beyond the noise", 100.0 * change)),
    )
}

/// The text of the warning for an adaptation that ended for this `reason` before its loads settled.
pub(crate) fn unsettled(levels: &[Level], reason: &str) -> String {
    let finding = match levels.last().and_then(|level| level.change) {
        Some(change) => {
            format!("the loads have not settled: the last refinement changed them by {:.1}%", 100.0 * change)
        }
        None => "the loads were not checked on a finer mesh".to_owned(),
    };
    format!("{finding}, and {reason}")
}
