//! The warning `far-field`: a free-stream boundary sends in undisturbed gas where the true gas is disturbed.
//!
//! Without collisions that boundary is exact at any distance, so each estimate vanishes as the mean free path grows. The
//! rules are Rarefy's own, and docs/warnings.md states them.

use super::mesh_error::cells_along;
use crate::totals::Loads;
use rarefy_case::{bounds, printable};
use rarefy_mesh::{Across, Vector};
use rarefy_model::{BoundaryCondition, Model, Solution, State, Warning, WarningCode};
use rarefy_statistics::Signal;
use std::f64::consts::TAU;

const LARGEST_ERROR: f64 = 0.05;
/// The size in mean free paths at which the flow through an orifice is halfway between its two limits.
const HALF_COLLISIONAL: f64 = 7.0;
const STANDARD_ERRORS: f64 = 3.0;
/// A smaller relative difference between two given pressures is round-off.
const ROUND_OFF: f64 = 1e-12;
/// Where a smaller share of the molecules does not return, the gas enters slowly enough for a `pressure` boundary.
const SLOW_INLET: f64 = 0.5;

pub(super) fn warning(loads: &Loads, solution: &Solution) -> Option<Warning> {
    let model = Some(&loads.case.model).filter(|model| model.gas.knudsen.is_finite())?;
    let in_stream =
        model.freestream.zip(model.drag_direction()).and_then(|(stream, along)| match stream.is_supersonic() {
            true => in_shock_layer(model, solution, &stream, &along),
            false => confining(model, solution, &stream, &along),
        });
    let (boundary, finding) = in_stream.or_else(|| near_an_opening(loads))?;
    let name = printable(&model.mesh.boundaries[boundary].name);
    Some(WarningCode::FarField.with(format!("the inflow `{name}` lies in disturbed gas: {finding}")))
}

/// The boundaries that stand for this undisturbed `gas`. One that holds a pressure follows the flow instead.
fn inflows<'a>(model: &'a Model, gas: &'a State) -> impl Iterator<Item = usize> {
    let supplies = |condition: &BoundaryCondition| !condition.holds_pressure() && condition.inflow() == Some(*gas);
    (0..model.conditions.len()).filter(move |&boundary| supplies(&model.conditions[boundary]))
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
        if model.conditions[boundary as usize].inflow() == Some(*stream) {
            let (area, undisturbed) =
                (face.area * face.normal.dot(along), stream.density * stream.velocity.dot(&normal));
            frontal_area += area;
            returning[boundary as usize] += area * (1.0 - solution.boundary_fluxes[entry].mass / undisturbed);
        }
    }
    let boundary = inflows(model, stream).max_by(|&a, &b| returning[a].total_cmp(&returning[b]))?;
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
    let boundary = inflows(model, stream).max_by(|&a, &b| stiffness(a).total_cmp(&stiffness(b)))?;
    // In a run in time the boundary matters only once sound has been there.
    let distance =
        model.faces_of(boundary).iter().map(|face| (face.centre - centre).norm()).fold(f64::INFINITY, f64::min);
    if solution.frames.last().is_some_and(|frame| frame.time * model.gas.sound_speed(stream.t_tra) < distance) {
        return None;
    }
    let finding = format!(
        "the walls' drag would change the speed there by about {:.0}%, and the loads with it; move it at least {} times as far from the walls",
        100.0 * change,
        (change / LARGEST_ERROR).ceil().max(2.0)
    );
    (change > LARGEST_ERROR).then_some((boundary, finding))
}

/// A reservoir is at rest, so the net flow through its boundary must be small beside the molecules that enter. The
/// boundary takes half that share off the pressure, which the continuum would keep for the way to the lowest outlet. An
/// inflow that moves or varies is the user's own statement of the gas there, and is not judged.
fn near_an_opening(loads: &Loads) -> Option<(usize, String)> {
    let model = &loads.case.model;
    let pressure = |condition: &BoundaryCondition| condition.inflow().map_or(0.0, |gas| gas.density * gas.t_tra);
    let lowest =
        model.conditions.iter().filter(|each| each.exchanges_mass()).map(pressure).fold(f64::INFINITY, f64::min);
    model.conditions.iter().enumerate().find_map(|(boundary, condition)| {
        let is_judged = !condition.holds_pressure() && condition.profile().is_none();
        let reservoir = condition.inflow().filter(|gas| is_judged && gas.velocity == Vector::zeros())?;
        let gross = loads.area(boundary) * reservoir.density * (reservoir.t_tra / TAU).sqrt();
        let share = -loads.totals[boundary].mass / gross;
        let least_share = share - STANDARD_ERRORS * loads.noise.error(Signal::Flux, |all| all[boundary].mass) / gross;
        let drop = Some(1.0 - lowest / pressure(condition)).filter(|&drop| drop > ROUND_OFF).unwrap_or(1.0);
        let faces = model.faces_of(boundary);
        let size = extent(model, faces.iter().map(|face| &face.centre)) + model.thickness(faces.first()?.owner as usize);
        let collisions = size / model.gas.mean_free_path(&reservoir);
        let finding = format!(
            "{:.1$}% of the molecules that enter do not return, so the gas there is not at rest and the flow is too low; mesh a \
             reservoir of at least four times the opening's radius ahead of it{2}",
            100.0 * share,
            (-1.0 - share.log10()).clamp(0.0, 9.0).ceil() as usize,
            if share < SLOW_INLET { ", or set its `type = \"pressure\"` if the static pressure there is known" } else { "" }
        );
        let error = 0.5 * least_share / drop * collisions / (collisions + HALF_COLLISIONAL);
        (error > LARGEST_ERROR).then_some((boundary, finding))
    })
}

/// The greatest width of a set of points, or on a sector of the body of revolution.
fn extent<'a>(model: &Model, points: impl Iterator<Item = &'a Vector>) -> f64 {
    let (low, high) = bounds(points);
    (high - low).max().max(if model.mesh.sector.is_some() { 2.0 * high.y } else { 0.0 })
}
