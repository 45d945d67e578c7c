//! The warning `far-field`: a free-stream boundary sends in undisturbed gas where the true gas is disturbed.
//!
//! Without collisions that boundary is exact at any distance, so each estimate vanishes as the mean free path grows. The
//! rules are Rarefy's own, and docs/warnings.md states them.

use super::mesh_error::cells_along;
use rarefy_case::{bounds, printable};
use rarefy_mesh::{Across, Vector};
use rarefy_model::{Model, Solution, State, Warning, WarningCode};
use std::f64::consts::TAU;

const LARGEST_ERROR: f64 = 0.05;
/// The size in mean free paths at which the flow through an orifice is halfway between its two limits.
const HALF_COLLISIONAL: f64 = 7.0;

pub(super) fn warning(model: &Model, solution: &Solution) -> Option<Warning> {
    let stream = model.freestream.filter(|_| model.gas.knudsen.is_finite())?;
    let (boundary, finding) = match model.drag_direction() {
        Some(along) if stream.is_supersonic() => in_shock_layer(model, solution, &stream, &along),
        Some(along) => confining(model, solution, &stream, &along),
        None => near_an_opening(model, solution, &stream),
    }?;
    let name = printable(&model.mesh.boundaries[boundary].name);
    Some(WarningCode::FarField.with(format!("the inflow `{name}` lies in disturbed gas: {finding}")))
}

fn inflows(model: &Model) -> impl Iterator<Item = usize> {
    (0..model.conditions.len()).filter(|&boundary| model.conditions[boundary].inflow().is_some())
}

/// Molecules that leave against the stream would have scattered the gas that is about to reach the body. They count as
/// far as they would have done so within the body's own size.
fn in_shock_layer(model: &Model, solution: &Solution, stream: &State, along: &Vector) -> Option<(usize, String)> {
    let mesh = &model.mesh;
    let faces = || model.walls().flat_map(|wall| &mesh.faces[mesh.boundaries[wall].faces.clone()]);
    let (mut returning, mut frontal_area) = (vec![0.0; mesh.boundaries.len()], 0.0);
    for face in faces().filter(|face| face.normal.dot(along) > 0.0) {
        let upstream = cells_along(model, face.owner as usize, face.centre, -along).last();
        let Some((_, entry)) = upstream else { continue };
        let (normal, Across::Boundary(boundary)) = (mesh.faces[entry].normal, mesh.faces[entry].across) else {
            continue;
        };
        if model.conditions[boundary as usize].inflow().is_some() {
            let (area, undisturbed) =
                (face.area * face.normal.dot(along), stream.density * stream.velocity.dot(&normal));
            frontal_area += area;
            returning[boundary as usize] += area * (1.0 - solution.boundary_fluxes[entry].mass / undisturbed);
        }
    }
    let boundary = inflows(model).max_by(|&a, &b| returning[a].total_cmp(&returning[b]))?;
    let share = returning.iter().sum::<f64>() / frontal_area;
    let collisions = extent(model, faces().map(|face| &face.centre)) / model.gas.mean_free_path(stream);
    let finding = format!(
        "{:.0}% of the gas that heads for the body comes back out through it, so the loads are too high; move it at least twice as \
         far ahead of the body",
        100.0 * share
    );
    (share * collisions / (1.0 + collisions) > LARGEST_ERROR).then_some((boundary, finding))
}

/// A drag F changes the speed on a surface of area A at the distance R by about F/A(μ/R + ρU): by viscosity as in Stokes
/// flow, and by the mass that its wake displaces.
fn confining(model: &Model, solution: &Solution, stream: &State, along: &Vector) -> Option<(usize, String)> {
    let mesh = &model.mesh;
    let drag = |face: usize| {
        let (geometry, pressure) = (&mesh.faces[face], stream.density * stream.t_tra);
        (solution.boundary_fluxes[face].momentum - geometry.normal * pressure).dot(along) * geometry.area
    };
    let wall_faces = || model.walls().flat_map(|wall| mesh.boundaries[wall].faces.clone());
    let (low, high) = bounds(wall_faces().map(|face| &mesh.faces[face].centre));
    let (centre, speed) = (0.5 * (low + high), stream.velocity.norm());
    let stiffness = |boundary: usize| {
        let faces = mesh.faces[mesh.boundaries[boundary].faces.clone()].iter();
        let viscous = |point: &Vector| model.gas.viscosity(stream.t_tra) / (point - centre).norm();
        faces.map(|face| face.area * (viscous(&face.centre) + stream.density * speed)).sum::<f64>()
    };
    let open = (0..mesh.boundaries.len()).filter(|&boundary| model.conditions[boundary].exchanges_mass());
    let change = wall_faces().map(drag).sum::<f64>() / (speed * open.map(stiffness).sum::<f64>());
    let boundary = inflows(model).max_by(|&a, &b| stiffness(a).total_cmp(&stiffness(b)))?;
    let finding = format!(
        "the walls' drag would change the speed there by about {:.0}%, and the loads with it; move it at least {} times as far from the walls",
        100.0 * change,
        (change / LARGEST_ERROR).ceil().max(2.0)
    );
    (change > LARGEST_ERROR).then_some((boundary, finding))
}

/// A reservoir is at rest, so the net flow through its boundary must be small beside the molecules that enter. From an
/// orifice the continuum draws half as much again as they bring.
fn near_an_opening(model: &Model, solution: &Solution, reservoir: &State) -> Option<(usize, String)> {
    inflows(model).find_map(|boundary| {
        let range = model.mesh.boundaries[boundary].faces.clone();
        let faces = &model.mesh.faces[range.clone()];
        let drawn: f64 = faces.iter().zip(&solution.boundary_fluxes[range]).map(|(face, flux)| -face.area * flux.mass).sum();
        let area: f64 = faces.iter().map(|face| face.area).sum();
        let share = drawn / (area * reservoir.density * (reservoir.t_tra / TAU).sqrt());
        let size = extent(model, faces.iter().map(|face| &face.centre)) + model.thickness(faces.first()?.owner as usize);
        let collisions = size / model.gas.mean_free_path(reservoir);
        let finding = format!(
            "{:.0}% of the molecules that enter do not return, so the gas there is not at rest and the flow is too low; mesh a \
             reservoir of at least four times the opening's radius ahead of it",
            100.0 * share
        );
        (0.5 * share * collisions / (collisions + HALF_COLLISIONAL) > LARGEST_ERROR).then_some((boundary, finding))
    })
}

/// The greatest width of a set of points, or on a sector of the body of revolution.
fn extent<'a>(model: &Model, points: impl Iterator<Item = &'a Vector>) -> f64 {
    let (low, high) = bounds(points);
    (high - low).max().max(if model.mesh.sector.is_some() { 2.0 * high.y } else { 0.0 })
}
