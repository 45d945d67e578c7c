//! Rotated periodic pairs and swirl: straight paths, and Couette flow between cylinders.

use super::{REPLICAS, case_on, for_each, ratios};
use crate::observe::wall_mean;
use crate::ring::{Part, Ring};
use crate::theory::cylinders::Cylinders;
use crate::{Check, Claim, Context, Result, particles};
use nalgebra::Rotation3;
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{BoundaryCondition, Model, Particle, Solution};
use rarefy_results::{SurfaceRow, surface_loads};
use std::f64::consts::TAU;

const RADII: [f64; 2] = [1.0, 2.0];
const PARTS: [Part; 2] = [Part::Wedge, Part::Sector(3)];
const SHEARS: [&str; 2] = ["shear on the inner wall", "shear on the outer wall"];
/// How closely a part must give the loads of the whole ring.
const RING_LIMIT: f64 = 0.03;

pub fn quick(context: &Context) -> Result<Vec<Check>> {
    Ok([paths(context)?, free_molecular(context)?, continuum(context)?].concat())
}

/// Without collisions or walls a particle flies straight on, and is found turned by a whole number of sectors.
fn paths(context: &Context) -> Result<Vec<Check>> {
    const TIME: f64 = 1.0;
    const RADIUS: f64 = 4.0;
    /// A path meets up to some hundred faces, and each rounds a velocity or a position of about 4 to single precision.
    const ROUND_OFF: f64 = 200.0 * f32::EPSILON as f64 * 4.0;
    let text = format!(
        "reference.knudsen = inf
        boundary.'*'.type = 'specular'
        particles.per_cell = 100
        time = {{ step = {}, transient_steps = 0, sampling_steps = 5 }}",
        TIME / 5.0
    );
    // A thin wedge, a twisted sector with warped cells, and half of the cylinder.
    for_each(
        [(Part::Wedge, 180, 0.0), (Part::Sector(2), 15, 0.03), (Part::Sector(3), 6, 0.0)],
        |(part, whole, twist)| {
            let ring = Ring { radii: [0.0, RADIUS], cells: [3, 4, whole], twist };
            let model = case_on(ring.mesh(part)?, &text)?.model;
            let flown = |particle: &Particle| particle.position + particle.velocity * TIME;
            let mut start = particles::initial(&model, &mut context.stream());
            start.retain(|particle| particle.position.yz().norm().max(flown(particle).yz().norm()) < 0.8 * RADIUS);
            // The rotational energy carries each particle's number.
            start.iter_mut().zip(0..).for_each(|(particle, number)| particle.rotational_energy = f64::from(number));
            let (end, _) = context.advance(&model, &start, &mut context.stream());
            let period = TAU * ring.around(part) as f64 / whole as f64;
            let miss = |found: &Particle| {
                let (first, angle) = (&start[found.rotational_energy as usize], |v: &Vector| v.z.atan2(v.y));
                let turned = (angle(&found.velocity) - angle(&first.velocity)).rem_euclid(TAU);
                let turn = Rotation3::from_axis_angle(&Vector::x_axis(), period * nearest_turns(turned, period));
                let mut gap = found.position - turn * flown(first);
                gap.x -= gap.x.round();
                gap.norm().max((found.velocity - turn * first.velocity).norm())
            };
            let name = format!("paths, {part:?} of {whole}");
            Ok(vec![
                Check::largest(format!("{name}: found - exact"), end.iter().map(miss), ROUND_OFF),
                Check::none(format!("{name}: particles missing"), start.len().abs_diff(end.len())),
            ])
        },
    )
}

/// The number of periods that make up an angle, give or take a full turn. A sector need not divide the circle.
fn nearest_turns(angle: f64, period: f64) -> f64 {
    let turns = [angle, angle - TAU].map(|angle| angle / period);
    turns.into_iter().min_by(|a, b| (a - a.round()).abs().total_cmp(&(b - b.round()).abs())).unwrap_or(0.0).round()
}

/// Argon between the cylinders. Each face of the inner wall slides in its own plane.
fn couette(ring: &Ring, part: Part, speed: f64, settings: &str) -> Result<Case> {
    let mut case = case_on(ring.mesh(part)?, &format!("gas.name = 'argon'\nboundary.'*'.type = 'wall'\n{settings}"))?;
    let Model { mesh, conditions, .. } = &mut case.model;
    for (boundary, condition) in mesh.boundaries.iter().zip(conditions).filter(|(wall, _)| wall.name != "outer") {
        let around = mesh.faces[boundary.faces.start].normal.cross(&Vector::x());
        *condition = BoundaryCondition::maxwell_wall(1.0, speed * around, 1.0);
    }
    Ok(case)
}

/// The shear about the axis against the inner wall and along the outer one, then the pressure on each.
fn loads(case: &Case, solution: &Solution) -> [[f64; 2]; 2] {
    let rows = surface_loads(case, solution);
    let on_walls = |value: &dyn Fn(&SurfaceRow) -> f64| {
        [false, true].map(|is_outer| wall_mean(&rows, |row| (row.boundary == "outer") == is_outer, value))
    };
    [on_walls(&|row| row.shear.dot(&Vector::x().cross(&row.normal))), on_walls(&|row| row.pressure)]
}

fn free_molecular(context: &Context) -> Result<Vec<Check>> {
    let (ring, theory) = (
        Ring { radii: RADII, cells: [1, 2, 72], twist: 0.0 },
        Cylinders { radii: RADII, speed: 2.0, accommodation: 1.0 },
    );
    for_each(PARTS, |part| {
        let settings = format!(
            "reference.knudsen = inf
            particles.per_cell = {}
            time = {{ step = 0.25, transient_steps = 40, sampling_steps = 120 }}",
            context.scaled(150.0 / ring.around(part) as f64)
        );
        let (case, exact) = (couette(&ring, part, theory.speed, &settings)?, theory.free_molecular_shears());
        let shears = context.measure(REPLICAS, |stream| {
            let [shears, pressures] = loads(&case, &context.solve(&case.model, stream));
            [0, 1].map(|wall| shears[wall] / pressures[0] / exact[wall])
        });
        Ok(ratios(&format!("no collisions, {part:?}"), SHEARS, shears, context.claim(0.0, 0.02)))
    })
}

/// The Navier–Stokes–Fourier limit, which has no noise.
fn continuum(context: &Context) -> Result<Vec<Check>> {
    /// For 24 cells across the gap.
    const MESH_ERROR: f64 = 0.01;
    /// The solves end at a residual of about 10⁻⁵ of the fluxes, which moves the solution by some tens of times that.
    const SOLVE_ERROR: f64 = 1e-3;
    /// A step far below τ, which takes the run through cycles with particles.
    const CYCLES: &str = "time = { cfl = 1e-4, transient_steps = 100, sampling_steps = 200 }";
    let theory = Cylinders { radii: RADII, speed: 0.1, accommodation: 1.0 };
    let measure = |part: Part, [radial, whole]: [usize; 2], knudsen: f64, time: &str| -> Result<[f64; 3]> {
        let ring = Ring { radii: RADII, cells: [1, radial, whole], twist: 0.0 };
        let case = couette(&ring, part, theory.speed, &format!("reference.knudsen = {knudsen}\n{time}"))?;
        let [shears, pressures] = loads(&case, &context.solve(&case.model, &mut context.stream()));
        let (exact, rise) = (theory.viscous_shears(&case.model.gas), theory.pressure_rise(&case.model.gas));
        Ok([shears[0] / exact[0], shears[1] / exact[1], (pressures[1] - pressures[0]) / rise])
    };
    // A sector has the equations of the whole ring. A wedge has those of angular momentum.
    let whole = measure(Part::Whole, [12, 36], 1e-3, "")?;
    let against_the_ring = for_each(PARTS.into_iter().zip([RING_LIMIT, SOLVE_ERROR]), |(part, limit)| {
        let gaps = measure(part, [12, 36], 1e-3, "")?.into_iter().zip(whole).map(|(found, whole)| found / whole - 1.0);
        Ok(vec![Check::largest(format!("Kn = 0.001, {part:?}: loads / the whole ring's - 1"), gaps, limit)])
    })?;
    let flows = [
        (Part::Sector(3), 180, 1e-3, ""),
        (Part::Sector(3), 180, 1e-3, CYCLES),
        (Part::Wedge, 72, 1e-3, CYCLES),
        (Part::Wedge, 72, 1e-3, ""),
        (Part::Wedge, 72, 1e-4, ""),
        (Part::Wedge, 1800, 1e-4, ""),
    ];
    let against_theory = for_each(flows, |(part, whole, knudsen, time)| {
        let subject =
            format!("Kn = {knudsen}, {part:?} of {whole}{}", if time.is_empty() { "" } else { ", short steps" });
        let (names, found) = ([SHEARS[0], SHEARS[1], "rise in pressure"], measure(part, [24, whole], knudsen, time)?);
        Ok(ratios(&subject, names, found.map(Into::into), Claim::Within(MESH_ERROR)))
    })?;
    Ok([against_the_ring, against_theory].concat())
}
