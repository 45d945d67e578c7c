//! Problems and assertions that the unit tests share.

use rarefy_mesh::{BoxSpec, Mesh, Vector};
use rarefy_problem::random::{Purpose, Stream, Streams};
use rarefy_problem::{Condition, Flux, Gas, Method, Problem, State, Time, Wall};

pub const NITROGEN: Gas =
    Gas { knudsen: 0.1, omega: 0.74, alpha: 1.0, rotational_dof: 2.0, rotational_collision_number: 2.59 };
pub const AT_REST: State = State { density: 1.0, velocity: Vector::new(0.0, 0.0, 0.0), t_tra: 1.0, t_rot: 1.0 };
pub const DRIFTING: State = State { density: 1.3, velocity: Vector::new(0.7, -0.4, 0.2), t_tra: 1.4, t_rot: 0.8 };

pub fn stream() -> Stream {
    Streams::new(1, Purpose::Populate, 0).of_cell(0)
}

/// A diffuse wall at T = 1 that slides along x.
pub fn wall(speed: f64) -> Condition {
    Condition::Wall(Wall { velocity: speed * Vector::x(), temperature: 1.0, accommodation: 1.0 })
}

/// Nitrogen at rest with 100 particles a cell, and the conditions that go with the boundaries' names.
pub fn problem(mesh: Mesh, condition: impl Fn(&str) -> Condition) -> Problem {
    Problem {
        seed: 1,
        gas: NITROGEN,
        conditions: mesh.boundaries.iter().map(|boundary| condition(&boundary.name)).collect(),
        freestream: None,
        initial: AT_REST,
        particle_mass: mesh.volume() / (100 * mesh.cells.len()) as f64,
        weighting: rarefy_problem::Weighting::Uniform,
        time: Time {
            step: 0.01,
            transient_steps: 0,
            automatic_transient: false,
            sampling_steps: 100,
            target_error: None,
            history_interval: Some(10),
        },
        probe_points: Vec::new(),
        method: Method::Dsmc,
        mesh,
    }
}

pub fn cube(cells: [usize; 3]) -> BoxSpec {
    BoxSpec { cells, wall_spacing: None, periodic: [false; 3] }
}

/// The unit cube with still walls.
pub fn closed_box(cells: [usize; 3]) -> Problem {
    problem(cube(cells).build().unwrap(), |_| wall(0.0))
}

/// Couette flow on 30 graded cells, between walls at ∓√2/2.
pub fn couette(knudsen: f64) -> Problem {
    let mesh = BoxSpec { cells: [1, 30, 1], wall_spacing: Some(0.01), periodic: [true, false, true] }.build().unwrap();
    let speed = 0.5f64.sqrt();
    let mut problem = problem(mesh, |name| wall(if name == "ymax" { speed } else { -speed }));
    problem.gas.knudsen = knudsen;
    problem.time.step = 0.0014;
    problem
}

/// The mean of independent draws is within five standard errors of `expected`.
#[track_caller]
pub fn assert_mean(draws: impl Iterator<Item = f64>, expected: f64) {
    let draws: Vec<f64> = draws.collect();
    let count = draws.len() as f64;
    let mean = draws.iter().sum::<f64>() / count;
    let error = (draws.iter().map(|draw| (draw - mean).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt();
    assert!((mean - expected).abs() <= 5.0 * error, "{mean} ± {error} is not {expected}");
}

#[track_caller]
pub fn assert_same_flux(flux: Flux, expected: Flux, tolerance: f64) {
    let Flux { mass, momentum, energy_tra, energy_rot } = flux - expected;
    let distance = mass.abs() + momentum.norm() + energy_tra.abs() + energy_rot.abs();
    assert!(distance <= tolerance, "{flux:?} is not {expected:?}");
}
