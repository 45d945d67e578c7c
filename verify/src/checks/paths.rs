//! The same particles in both solvers, without collisions, in a box of mirrors that is periodic in z.

use super::{case_on, for_each};
use crate::meshes::{SHAPES, partly_split, shaken, split_box};
use crate::{Check, Context, Result, Solver, particles};
use rarefy_mesh::{Locator, Mesh, Vector};
use rarefy_model::{Model, Particle};

const CASE: &str = "
    reference.knudsen = inf
    boundary.'*'.type = 'specular'
    particles.per_cell = 8
    time = { step = 0.1, transient_steps = 0, sampling_steps = 20 }
";

/// A path meets at most about 200 faces, and each rounds the position and the velocity: 200 ε(|x| + |v|t).
const SINGLE_ROUND_OFF: f64 = 200.0 * f32::EPSILON as f64 * 4.0;
const DOUBLE_ROUND_OFF: f64 = 200.0 * f64::EPSILON * 4.0;

pub fn run(context: &Context) -> Result<Vec<Check>> {
    for_each(SHAPES, |(shape, split)| {
        let flat = split_box([4; 3], [false, false, true], split)?;
        let warped = shaken(&flat, 0.03, &mut context.stream())?;
        let meshes = [("", flat), ("warped ", warped), ("partly split ", partly_split(split)?)];
        for_each(meshes, |(kind, mesh)| follow(context, &format!("{kind}{shape}"), mesh))
    })
}

fn follow(context: &Context, name: &str, mesh: Mesh) -> Result<Vec<Check>> {
    let model = case_on(mesh, CASE)?.model;
    let mut start = particles::initial(&model, &mut context.stream());
    // Mirrors leave the rotational energy alone, so it can carry each particle's number.
    start.iter_mut().zip(0..).for_each(|(particle, number)| particle.rotational_energy = f64::from(number));
    let [fast, reference] = Solver::BOTH.map(|solver| {
        let (mut end, _) = solver.advance(&model, &start);
        end.sort_by(|a, b| a.rotational_energy.total_cmp(&b.rotational_energy));
        end
    });
    let exact: Vec<Particle> = start.iter().map(|particle| billiard(&model, particle)).collect();
    let faults = |end: &Vec<Particle>| end.len().abs_diff(start.len()) + misfiled(&model.mesh, end);
    Ok(vec![
        Check::largest(format!("{name}: reference - exact"), distances(&reference, &exact), DOUBLE_ROUND_OFF),
        Check::largest(format!("{name}: fast - reference"), distances(&fast, &reference), SINGLE_ROUND_OFF),
        Check::none(format!("{name}: particles lost or in the wrong cell"), faults(&fast) + faults(&reference)),
    ])
}

/// The straight path, folded back at the mirrors.
fn billiard(model: &Model, particle: &Particle) -> Particle {
    let free = particle.position + particle.velocity * (model.time.step * model.time.total_steps() as f64);
    let fold = |x: f64| 0.5 - ((x + 0.5).rem_euclid(2.0) - 1.0).abs();
    Particle::new(
        particle.cell,
        Vector::new(fold(free.x), fold(free.y), free.z),
        particle.velocity,
        particle.rotational_energy,
    )
}

fn distances<'a>(first: &'a [Particle], second: &'a [Particle]) -> impl Iterator<Item = f64> + 'a {
    first.iter().zip(second).map(|(a, b)| {
        let gap = a.position - b.position;
        Vector::new(gap.x, gap.y, gap.z - gap.z.round()).norm()
    })
}

/// The particles that are outside their cell by more than round-off.
fn misfiled(mesh: &Mesh, particles: &[Particle]) -> usize {
    let locator = Locator::new(mesh);
    let drawn_in = |particle: &Particle| particle.position.lerp(&mesh.cells[particle.cell].centre, 1e-4);
    particles.iter().filter(|particle| locator.locate(&drawn_in(particle)) != Some(particle.cell)).count()
}
