//! Checks of the discrete equations and their solution as a whole.

use super::*;
use crate::testing::{AT_REST, DRIFTING, assert_same_flux, couette, cube, problem, wall};
use crate::{closure, stability};
use approx::assert_relative_eq;
use nalgebra::Rotation3;
use rarefy_mesh::{SphereSpec, Split, Vector};
use rarefy_problem::Moments;

/// Averages with these states and no stress or heat flux, in which every cell is sampled.
fn averages(problem: &Problem, states: &[State]) -> Reconstruction {
    let sampled = |&state| Moments { state, samples: f64::INFINITY, ..Moments::default() };
    stability::reconstruct(problem, &Dig::default(), &states.iter().map(sampled).collect::<Vec<_>>())
}

/// The solution for D = 0, from the initial state.
fn solve_nsf(problem: &Problem) -> Solved {
    solve_nsf_to(problem, Dig::default().tolerance)
}

fn solve_nsf_to(problem: &Problem, tolerance: f64) -> Solved {
    let initial = vec![problem.initial; problem.mesh.cells.len()];
    let no_closure = vec![Flux::default(); problem.mesh.faces.len()];
    Equations::new(problem).solve(
        &Dig { tolerance, ..Dig::default() },
        &averages(problem, &initial),
        &no_closure,
        &initial,
    )
}

#[track_caller]
fn assert_converged(solved: &Solved) {
    assert!(solved.accepted && solved.residual <= Dig::default().tolerance, "the residual is {}", solved.residual);
    assert!(solved.iterations > 0 && solved.states.iter().all(State::is_physical));
}

#[test]
fn a_uniform_gas_has_no_residual() {
    let mesh = cube([3, 2, 2]).build_split(Split::Tetrahedra).unwrap();
    let enclosed = problem(mesh.clone(), |name| if name == "zmin" { Condition::Specular } else { wall(0.0) });
    let stream = State { t_rot: DRIFTING.t_tra, ..DRIFTING };
    let streaming = Problem { initial: stream, ..problem(mesh, |_| Condition::Freestream(stream)) };
    for solved in [solve_nsf(&enclosed), solve_nsf(&streaming)] {
        assert_eq!(solved.iterations, 0);
        assert!(solved.residual < 1e-15, "the residual is {}", solved.residual);
    }
}

#[test]
fn couette_flow_converges_and_keeps_its_mass() {
    for (knudsen, rotational_dof) in [(0.3, 2.0), (0.1, 3.0), (0.01, 2.0), (0.01, 0.0)] {
        let mut problem = couette(knudsen);
        problem.gas.rotational_dof = rotational_dof;
        let solved = solve_nsf(&problem);
        assert_converged(&solved);
        let masses = solved.states.iter().zip(&problem.mesh.cells).map(|(state, cell)| state.density * cell.volume);
        assert_relative_eq!(masses.sum::<f64>(), 1.0, epsilon = 1e-13);
    }
}

/// The wall's condition τ = τ/2 + u_slip/√(2π) is Maxwell's slip length, λ, so τ = μ ΔU/(1 + 2Kn).
#[test]
fn slow_couette_flow_has_maxwells_slip() {
    let mut problem = couette(0.1);
    problem.conditions = vec![wall(0.0), wall(0.02)];
    let shear = solve_nsf_to(&problem, 1e-12).boundary_fluxes[0].momentum.x;
    assert_relative_eq!(shear, Coefficients::new(&problem.gas).viscosity(1.0) * 0.02 / 1.2, max_relative = 1e-4);
}

#[test]
fn a_cavity_of_tetrahedra_converges() {
    let mesh = cube([4, 4, 4]).build_split(Split::Tetrahedra).unwrap();
    let mut cavity = problem(mesh, |name| wall(if name == "ymax" { 2f64.sqrt() } else { 0.0 }));
    cavity.gas.knudsen = 0.01;
    assert_converged(&solve_nsf(&cavity));
}

#[test]
fn mach_5_flow_past_a_sphere_converges_despite_its_empty_wake() {
    let mesh = SphereSpec { cells: [12, 10, 4], wall_spacing: Some(0.02), outer_radius: 2.0 }.build().unwrap();
    let stream = State { velocity: 5.0 * 1.4f64.sqrt() * Vector::x(), ..AT_REST };
    let sphere = problem(mesh, |name| if name == "body" { wall(0.0) } else { Condition::Freestream(stream) });
    assert_converged(&solve_nsf(&Problem { initial: stream, ..sphere }));
}

#[test]
fn an_oblique_mirror_takes_only_normal_momentum() {
    let turn = Rotation3::from_euler_angles(0.3, 0.5, 0.7);
    let mesh = cube([3, 3, 3]).build().unwrap().with_nodes_moved(|node| turn * node).unwrap();
    let cavity = problem(mesh, |name| if name == "zmin" { Condition::Specular } else { wall(1.0) });
    let solved = solve_nsf(&cavity);
    let mirror = cavity.mesh.boundaries.iter().find(|boundary| boundary.name == "zmin").unwrap();
    for face in mirror.faces.clone() {
        let (flux, normal) = (solved.boundary_fluxes[face], cavity.mesh.faces[face].normal);
        assert_same_flux(flux, Flux { momentum: flux.momentum.dot(&normal) * normal, ..Flux::default() }, 1e-14);
    }
}

/// Averages that obey the conservation laws are a fixed point, however far they are from the NSF relations.
#[test]
fn the_closure_cancels_the_nsf_terms() {
    let mut problem = couette(0.1);
    problem.time.step = 1e-9;
    let (shear, speed) = (0.05, |y: f64| 0.3 * y);
    let states: Vec<State> = problem
        .mesh
        .cells
        .iter()
        .map(|cell| State { velocity: speed(cell.centre.y) * Vector::x(), ..AT_REST })
        .collect();
    let mut averages = averages(&problem, &states);
    for moments in &mut averages.moments {
        (moments.stress.m12, moments.stress.m21) = (-shear, -shear);
        moments.heat_flux_tra.y = shear * moments.state.velocity.x;
    }
    let at_wall = |face: usize| {
        let momentum = Vector::new(-shear, 1.0, 0.0) * problem.mesh.faces[face].normal.y;
        Flux { momentum, ..Flux::default() }
    };
    let equations = Equations::new(&problem);
    let closure = closure::extract(&equations, &averages, &[at_wall(0), at_wall(1)], 1.0);
    let solved = equations.solve(&Dig::default(), &averages, &closure, &states);
    assert!(solved.iterations == 0 && solved.residual < 1e-14, "the residual is {}", solved.residual);
    assert_same_flux(solved.boundary_fluxes[1], at_wall(1), 1e-14);
}
