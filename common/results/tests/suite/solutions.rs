//! Made-up solutions.

use rarefy_case::Case;
use rarefy_mesh::{Face, Vector};
use rarefy_model::{Flux, Moments, Solution, State};
use std::collections::BTreeMap;

/// A state that is linear in space and positive in the unit box.
pub fn linear(x: &Vector) -> State {
    State::new(2.0 + x.x - 0.5 * x.y + 0.25 * x.z, Vector::new(x.y, 1.0 - x.z, 3.0 * x.x), 3.0 + x.y, 1.5 - x.x)
}

/// A solution with these states at the cell centres and these fluxes at the boundary faces.
pub fn solution(case: &Case, state: impl Fn(&Vector) -> State, flux: impl Fn(&Face) -> Flux) -> Solution {
    let mesh = &case.model.mesh;
    let mut solution = Solution::default();
    solution.cells = mesh.cells.iter().map(|cell| Moments::at_equilibrium(state(&cell.centre))).collect();
    solution.boundary_fluxes = mesh.faces[..mesh.boundary_face_count()].iter().map(flux).collect();
    (solution.particles, solution.particle_steps, solution.collisions) = (6400, 64_000, 100);
    let seconds = &mut solution.seconds;
    (seconds.total, seconds.particles, seconds.synthetic, seconds.feedback) = (4.0, 2.0, 1.0, 0.5);
    solution
}

pub fn no_flux(_: &Face) -> Flux {
    Flux::default()
}

/// A pressure of 2, a shear of 0.5 along x where that is tangential, and energy fluxes of 3 and 0.25.
pub fn loaded(face: &Face) -> Flux {
    let along = Vector::x() - face.normal * face.normal.x;
    Flux::new(0.0, 2.0 * face.normal + 0.5 * along, 3.0, 0.25)
}

/// The same with a mass flux of 0.1.
pub fn leaking(face: &Face) -> Flux {
    loaded(face) + Flux::new(0.1, Vector::zeros(), 0.0, 0.0)
}

/// The text of every file that is written, by name.
pub fn written(case: &Case, solution: &Solution) -> BTreeMap<String, String> {
    let folder = tempfile::tempdir().unwrap();
    rarefy_results::write(case, solution, folder.path()).unwrap();
    let files = folder.path().read_dir().unwrap().map(Result::unwrap);
    files.map(|file| (file.file_name().into_string().unwrap(), std::fs::read_to_string(file.path()).unwrap())).collect()
}
