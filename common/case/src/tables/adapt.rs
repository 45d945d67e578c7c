//! `[adapt]`: refining the mesh until the loads stop changing.

use super::roles::Roles;
use crate::input::{Result, Table};
use rarefy_mesh::{Across, Face};
use rarefy_model::{Model, Space};

/// The most meshes of one adaptation.
pub const MOST_LEVELS: usize = 10;
const TARGET_ERROR: f64 = 0.02;
const MAX_CELLS: u64 = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adaptation {
    /// The relative change in the walls' loads at which the refinement ends.
    pub target_error: f64,
    pub max_cells: usize,
    /// Whether single cells can be split. Otherwise all are.
    pub is_local: bool,
}

pub(crate) fn read(root: &Table, model: &Model, roles: &Roles) -> Result<Option<Adaptation>> {
    let table = root.table("adapt", &["target_error", "max_cells"])?;
    let fraction = |entry: &crate::input::Entry| {
        entry
            .real()
            .ok()
            .filter(|&error| error > 0.0 && error < 1.0)
            .ok_or_else(|| entry.must_be("a fraction between 0 and 1, as in 0.02 for 2%"))
    };
    let target_error = table.or("target_error", TARGET_ERROR, fraction)?;
    let max_cells = table.or("max_cells", MAX_CELLS, |entry| entry.whole(1..=u32::MAX.into()))? as usize;
    // The two faces of a periodic pair must be split alike.
    let faces = &model.mesh.faces;
    let joins_cells =
        |face: &Face| matches!(face.across, Across::Periodic(other) if faces[other as usize].owner != face.owner);
    let is_local = || model.space == Space::CutCells || roles.is_of_file && !faces.iter().any(joins_cells);
    match root.get("adapt") {
        None => Ok(None),
        Some(_) if model.unsteady.is_some() => {
            Err(table.error("follows the loads of a steady flow; remove it, or use `mesh.refine`"))
        }
        Some(_) if model.walls().next().is_none() => {
            Err(table.error("follows the loads on walls, and there is none; remove it, or use `mesh.refine`"))
        }
        // Test particles have no mesh to refine.
        Some(_) => {
            Ok((model.space != Space::Open).then(|| Adaptation { target_error, max_cells, is_local: is_local() }))
        }
    }
}
