//! Checks of the discrete equations and their solution as a whole.

use super::{equations::Equations, solve::Solved};
use crate::{
    dig::{
        closure,
        stability::{self, Reconstruction},
    },
    particles::gas::Coefficients,
    testing::{AT_REST, STREAM, assert_same_flux, couette, cube, model, sampled, wall},
};
use approx::assert_relative_eq;
use nalgebra::Rotation3;
use rarefy_mesh::{SphereSpec, Split, Vector};
use rarefy_model::{BoundaryCondition, Dig, Flux, Model, State};

/// Averages with these states and no stress or heat flux, in which every cell is sampled.
fn averages(model: &Model, states: &[State]) -> Reconstruction {
    let sampled = |&state| sampled(state, f64::INFINITY);
    stability::reconstruct(model, &Dig::default(), &states.iter().map(sampled).collect::<Vec<_>>())
}

/// The solution for D = 0, from the initial state.
fn solve_nsf(model: &Model) -> Solved {
    solve_nsf_to(model, Dig::default().tolerance)
}

fn solve_nsf_to(model: &Model, tolerance: f64) -> Solved {
    let initial = vec![model.initial; model.mesh.cells.len()];
    let no_closure = vec![Flux::default(); model.mesh.faces.len()];
    let mut dig = Dig::default();
    dig.tolerance = tolerance;
    Equations::new(model).solve(&dig, &averages(model, &initial), &no_closure, &initial)
}

#[track_caller]
fn assert_converged(solved: &Solved) {
    assert!(solved.accepted && solved.residual <= Dig::default().tolerance, "the residual is {}", solved.residual);
    assert!(solved.iterations > 0 && solved.states.iter().all(State::is_physical));
}

#[test]
fn a_uniform_gas_has_no_residual() {
    let mesh = cube([3, 2, 2]).build_split(Split::Tetrahedra).unwrap();
    let enclosed = model(mesh.clone(), |name| if name == "zmin" { BoundaryCondition::symmetry() } else { wall(0.0) });
    let mut streaming = model(mesh, |_| BoundaryCondition::freestream(STREAM));
    streaming.initial = STREAM;
    for solved in [solve_nsf(&enclosed), solve_nsf(&streaming)] {
        assert_eq!(solved.iterations, 0);
        assert!(solved.residual < 1e-15, "the residual is {}", solved.residual);
    }
}

#[test]
fn couette_flow_converges_and_keeps_its_mass() {
    for (knudsen, rotational_dof) in [(0.3, 2.0), (0.1, 3.0), (0.01, 2.0), (0.01, 0.0)] {
        let mut model = couette(knudsen);
        model.gas.rotational_dof = rotational_dof;
        let solved = solve_nsf(&model);
        assert_converged(&solved);
        let masses = solved.states.iter().zip(&model.mesh.cells).map(|(state, cell)| state.density * cell.volume);
        assert_relative_eq!(masses.sum::<f64>(), 1.0, epsilon = 1e-13);
    }
}

/// The slip length is (½ + 2/π) λ, so τ = μ ΔU/(1 + (1 + 4/π) Kn).
#[test]
fn slow_couette_flow_has_the_slip_of_kinetic_theory() {
    let mut model = couette(0.1);
    model.conditions = vec![wall(0.0), wall(0.02)];
    let shear = solve_nsf_to(&model, 1e-12).boundary_fluxes[0].momentum.x;
    assert_relative_eq!(
        shear,
        Coefficients::new(&model.gas).viscosity(1.0) * 0.02 / (1.1 + 0.4 / std::f64::consts::PI),
        max_relative = 1e-4
    );
}

#[test]
fn a_cavity_of_tetrahedra_converges() {
    let mesh = cube([4, 4, 4]).build_split(Split::Tetrahedra).unwrap();
    let mut cavity = model(mesh, |name| wall(if name == "ymax" { 2f64.sqrt() } else { 0.0 }));
    cavity.gas.knudsen = 0.01;
    assert_converged(&solve_nsf(&cavity));
}

#[test]
fn mach_5_flow_past_a_sphere_converges_despite_its_empty_wake() {
    let mesh = SphereSpec { cells: [12, 10, 4], wall_spacing: Some(0.02), outer_radius: 2.0 }.build().unwrap();
    let stream = AT_REST.with_velocity(5.0 * 1.4f64.sqrt() * Vector::x());
    let mut sphere = model(mesh, |name| if name == "body" { wall(0.0) } else { BoundaryCondition::freestream(stream) });
    sphere.initial = stream;
    assert_converged(&solve_nsf(&sphere));
}

#[test]
fn an_oblique_mirror_takes_only_normal_momentum() {
    let turn = Rotation3::from_euler_angles(0.3, 0.5, 0.7);
    let mesh = cube([3, 3, 3]).build().unwrap().with_nodes_moved(|node| turn * node).unwrap();
    let cavity = model(mesh, |name| if name == "zmin" { BoundaryCondition::symmetry() } else { wall(1.0) });
    let solved = solve_nsf(&cavity);
    let mirror = cavity.mesh.boundaries.iter().find(|boundary| boundary.name == "zmin").unwrap();
    for face in mirror.faces.clone() {
        let (flux, normal) = (solved.boundary_fluxes[face], cavity.mesh.faces[face].normal);
        assert_same_flux(flux, Flux::new(0.0, flux.momentum.dot(&normal) * normal, 0.0, 0.0), 1e-14);
    }
}

/// Averages that obey the conservation laws are a fixed point, however far they are from the NSF relations.
#[test]
fn the_closure_cancels_the_nsf_terms() {
    let mut model = couette(0.1);
    model.time.step = 1e-9;
    let (shear, speed) = (0.05, |y: f64| 0.3 * y);
    let states: Vec<State> =
        model.mesh.cells.iter().map(|cell| AT_REST.with_velocity(speed(cell.centre.y) * Vector::x())).collect();
    let mut averages = averages(&model, &states);
    for moments in &mut averages.moments {
        (moments.stress.m12, moments.stress.m21) = (-shear, -shear);
        moments.heat_flux_tra.y = shear * moments.state.velocity.x;
    }
    let at_wall = |face: usize| {
        let momentum = Vector::new(-shear, 1.0, 0.0) * model.mesh.faces[face].normal.y;
        Flux::new(0.0, momentum, 0.0, 0.0)
    };
    let equations = Equations::new(&model);
    let closure = closure::extract(&equations, &averages, &[at_wall(0), at_wall(1)], 1.0);
    let solved = equations.solve(&Dig::default(), &averages, &closure, &states);
    assert!(solved.iterations == 0 && solved.residual < 1e-14, "the residual is {}", solved.residual);
    assert_same_flux(solved.boundary_fluxes[1], at_wall(1), 1e-14);
}
