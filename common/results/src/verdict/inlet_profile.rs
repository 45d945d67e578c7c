//! The mesh's error in the flow through a `pressure` inlet. Where inertia counts, triangles and tetrahedra there distort
//! the profile with which the gas enters, and so the pressure that it needs. The estimate is Rarefy's own.

use crate::totals::Loads;
use rarefy_case::printable;
use rarefy_model::{Solution, Warning, WarningCode};

const LARGEST_ERROR: f64 = 0.05;
/// A cell's volume over its face's area times its centre's depth is 2 for a prism on that face, and at most 1.5 if it tapers.
const TAPERING: f64 = 1.75;

pub(super) fn warning(loads: &Loads, solution: &Solution) -> Option<Warning> {
    let model = &loads.case.model;
    let inlets = (0..model.conditions.len()).filter(|&index| model.conditions[index].holds_pressure());
    let errors = inlets.filter_map(|index| Some((index, error(loads, solution, index)?)));
    let (index, error) = errors.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, error)| error > LARGEST_ERROR)?;
    Some(WarningCode::CoarseMesh.with(format!(
        "the mesh is too coarse: the flow through `{}` may be off by about {:.0}%, which its ± does not cover; raise \
         `mesh.refine` by 1, or begin the duct with a layer of quadrangles, prisms or hexahedra",
        printable(&model.mesh.boundaries[index].name),
        100.0 * error.min(1.0)
    )))
}

/// ρū²/(n²Δp), as far as the equations decide the flow. With n cells from the middle to a wall, the slowest face has
/// 1/n of the fastest one's flux. The pressure falls by about twice its excess over the mean.
fn error(loads: &Loads, solution: &Solution, index: usize) -> Option<f64> {
    let (model, mesh) = (&loads.case.model, &loads.case.model.mesh);
    let (gas, faces) = (model.conditions[index].inflow()?, mesh.boundaries[index].faces.clone());
    let inflows: Vec<f64> = faces.map(|face| Some(-solution.boundary_fluxes.get(face)?.mass)).collect::<Option<_>>()?;
    let [slowest, fastest] = [f64::min, f64::max].map(|pick| inflows.iter().copied().reduce(pick).unwrap_or(0.0));
    let distorts = |face: usize| {
        let (face, cell) = (&mesh.faces[face], mesh.faces[face].owner as usize);
        let depth = (face.centre - mesh.cells[cell].centre).dot(&face.normal);
        f64::from(mesh.cells[cell].volume < TAPERING * face.area * depth) * (1.0 - solution.particle_share(cell))
    };
    let (area, fall) = (loads.area(index), 2.0 * (gas.density * gas.t_tra - loads.mean_pressure().value));
    let inertia = (loads.totals[index].mass / area).powi(2) / gas.density;
    // A profile without a wall is flat, and has nothing to distort.
    let has_profile = slowest > 0.0 && slowest < 0.7 * fastest;
    (has_profile && fall > 0.0)
        .then(|| loads.integral(index, distorts) / area * inertia / fall * (slowest / fastest).powi(2))
}
