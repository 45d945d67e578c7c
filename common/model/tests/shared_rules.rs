//! The rules that both solvers take from this crate, against values worked out from docs/method.md. Agreement between the
//! solvers cannot check these.

use approx::assert_relative_eq;
use rarefy_mesh::{BoxSpec, SphereSpec, Vector};
use rarefy_model::{
    Amplification, BoundaryCondition, ClosureWeight, Dig, Flux, Gas, Method, Model, Moments, State, Time, Weighting,
    above_noise,
};
use std::f64::consts::PI;

fn gas() -> Gas {
    Gas::new(0.1, 0.75, 1.0, 2.0, 3.0)
}

fn wall(accommodation: f64) -> BoundaryCondition {
    BoundaryCondition::maxwell_wall(2.0, Vector::new(3.0, 4.0, 0.0), accommodation)
}

fn channel(wall_spacing: Option<f64>) -> Model {
    let mesh = BoxSpec { cells: [1, 20, 1], wall_spacing, periodic: [true, false, true] }.build().unwrap();
    Model::new(mesh, gas(), vec![wall(1.0); 2], Time::new(0.01, 0, 1))
}

#[test]
fn a_boundary_knows_what_it_exchanges() {
    let answers = |condition: BoundaryCondition| {
        let flags =
            [condition.is_wall(), condition.is_symmetry(), condition.exchanges_mass(), condition.exchanges_energy()];
        let mut model = channel(None);
        model.conditions[1] = condition;
        (model.conditions[1].name(), flags, model.is_closed())
    };
    assert_eq!(answers(wall(0.5)), ("wall", [true, false, false, true], true));
    assert_eq!(answers(wall(0.0)), ("wall", [true, false, false, false], true));
    assert_eq!(answers(BoundaryCondition::symmetry()), ("specular", [false, true, false, false], true));
    assert_eq!(answers(BoundaryCondition::vacuum()), ("vacuum", [false, false, true, true], false));
    assert_eq!(
        answers(BoundaryCondition::freestream(State::AT_REST)),
        ("freestream", [false, false, true, true], false)
    );
}

#[test]
fn a_wall_slides_along_its_surface() {
    let state = wall(1.0).parts().wall_state(&Vector::y());
    assert_eq!((state.temperature, state.velocity), (2.0, 3.0 * Vector::x()));
}

#[test]
fn the_cell_knudsen_number_is_the_mean_free_path_over_a_spheres_diameter() {
    // λ = 0.1 × 16^¼/4, and a cell has a twentieth of the unit cube.
    let state = State::new(4.0, Vector::zeros(), 16.0, 1.0);
    assert_relative_eq!(channel(None).cell_knudsen(3, &state), 0.05 / (0.3 / PI).cbrt(), max_relative = 1e-12);

    let in_sector = |degrees: f64| {
        let mesh =
            SphereSpec { cells: [4, 8, 1], wall_spacing: None, outer_radius: 2.0 }.build_sector(degrees).unwrap();
        let first = mesh.cells.iter().position(|cell| cell.source_index == 0).unwrap();
        Model::new(mesh, gas(), Vec::new(), Time::new(0.01, 0, 1)).cell_knudsen(first, &state)
    };
    assert_relative_eq!(in_sector(0.5), in_sector(5.0), max_relative = 0.005);
}

#[test]
fn the_average_and_the_closure_grow_with_the_run() {
    let dig = Dig::default();
    assert_eq!([1, 300, 1401, 9000].map(|step| dig.memory(step)), [100.0, 100.0, 500.0, 1000.0]);
    assert_eq!([0, 250, 1000].map(|step| dig.ramp(step)), [0.0, 0.75, 1.0]);
}

#[test]
fn cell_weights_keep_the_particle_count_and_change_slowly() {
    let mut model = channel(Some(0.002));
    model.weighting = Weighting::by_cell(0.2, f64::INFINITY);
    let scales = model.scales(&[State::AT_REST; 20]);
    let cells = || model.mesh.cells.iter().zip(&scales);
    assert_relative_eq!(
        cells().map(|(cell, scale)| cell.volume / scale.mass).sum::<f64>(),
        2000.0,
        max_relative = 1e-12
    );
    // A cell's volume is its thickness, and every step is far below τ = 0.08.
    cells().for_each(|(cell, scale)| {
        assert_relative_eq!(scale.step, 0.2 * cell.volume / 2f64.sqrt(), max_relative = 1e-9)
    });

    let dense_above =
        |cell: &rarefy_mesh::Cell| State::AT_REST.with_density(if cell.centre.y > 0.0 { 50.0 } else { 1.0 });
    let scales = model.scales(&model.mesh.cells.iter().map(dense_above).collect::<Vec<_>>());
    let ratio = |cell: usize| {
        model.mesh.neighbours(cell).map(|other| scales[cell].flow() / scales[other].flow()).fold(0.0, f64::max)
    };
    let largest = (0..20).map(ratio).fold(0.0, f64::max);
    assert!((1.1..1.401).contains(&largest), "{largest}");
}

#[test]
fn the_closure_fades_on_coarse_cells_and_with_long_steps() {
    // λ = 0.1, and τ = 0.1 √(2/π).
    let (state, tau) = (State::AT_REST, 0.1 * (2.0 / PI).sqrt());
    let weight = |width: f64, step: f64| ClosureWeight::new(&gas(), &state, step).across(width);
    assert_eq!([weight(0.05, 0.5 * tau), weight(1.0, 0.5 * tau), weight(0.05, 2.0 * tau)], [1.0, 0.0, 0.0]);
    assert_relative_eq!(weight(0.1 * 10f64.sqrt(), 2f64.sqrt() * tau), 0.25, max_relative = 1e-12);
}

/// DIG on the channel, whose upper wall moves at this speed.
fn sheared(knudsen: f64, speed: f64) -> Model {
    let mut model = channel(None);
    model.conditions =
        Vec::from([0.0, speed].map(|speed| BoundaryCondition::maxwell_wall(1.0, speed * Vector::x(), 1.0)));
    (model.gas.knudsen, model.method) = (knudsen, Method::Dig(Dig::default()));
    model
}

#[test]
fn the_closure_is_significant_by_the_local_knudsen_number_at_any_speed() {
    for speed in [0.5, 1e-5] {
        let significance = |knudsen: f64| {
            let model = sheared(knudsen, speed);
            let state = |cell: &rarefy_mesh::Cell| State::AT_REST.with_velocity(speed * cell.centre.y * Vector::x());
            model.significance(&model.mesh.cells.iter().map(state).collect::<Vec<_>>())[10]
        };
        // |σ|/p = √2 μU, and the cells' velocities span 0.95 U.
        let halfway = (0.006_f64 * 0.06).sqrt() * 0.95 * PI.sqrt() / 2.0;
        assert_eq!([significance(0.004), significance(0.06)], [0.0, 1.0]);
        assert_relative_eq!(significance(halfway), 0.5, max_relative = 1e-9);
    }
}

#[test]
fn only_a_slow_flow_is_amplified_and_only_while_its_free_cells_stay_viscous() {
    let gain = |model: &Model| Amplification::of(model).gain();
    assert_eq!([1e-3, 0.2, 0.0].map(|speed| gain(&sheared(0.1, speed))), [Some(500.0), None, None]);
    let (mut model, mut dig) = (sheared(0.01, 1e-3), Dig::default());
    dig.max_cell_knudsen = 1e-6;
    model.method = Method::Dig(dig);
    // Re = 10 across the hydraulic diameter, 2.
    assert_relative_eq!(gain(&model).unwrap(), 10.0 * 0.01 * (2.0 / PI).sqrt() / 2e-3, max_relative = 1e-6);
    model.method = Method::Dsmc;
    assert_eq!(gain(&model), None);
}

#[test]
fn two_ensembles_give_a_quadratic_response_exactly() {
    let (model, normal) = (sheared(0.1, 0.01), Vector::y());
    let amplification = Amplification::of(&model);
    let speed = |ensemble| amplification.model(ensemble, &model).conditions[1].parts().wall_state(&normal).velocity.x;
    assert_relative_eq!([speed(0), speed(1)][..], [0.5, -0.5][..], max_relative = 1e-12);
    let flux = |u: f64| Flux::new(0.0, Vector::new(0.3 * u, 1.0 + u * u, 0.0), 0.2 * u * u, 0.0);
    let found = amplification.true_flux(&normal, |ensemble| flux(speed(ensemble)));
    assert_relative_eq!(found.momentum, flux(0.01).momentum, epsilon = 1e-14);
    assert_relative_eq!(found.energy_tra, flux(0.01).energy_tra, epsilon = 1e-14);
    let state = |u: f64| State::new(1.0, 0.4 * u * Vector::x(), 1.0 + 0.1 * u * u, 1.0);
    let found = amplification.true_moments(|ensemble| Moments::at_equilibrium(state(speed(ensemble))));
    assert_relative_eq!(found.state.values(), state(0.01).values(), epsilon = 1e-14);
}

#[test]
fn the_signal_speed_and_the_tolerance_follow_a_slow_flow() {
    let scales = sheared(1e-5, 0.01).flow_scales();
    let share = 0.02 / (5.0_f64 / 3.0).sqrt();
    assert_relative_eq!(scales.signal_share, share, max_relative = 1e-12);
    // The scaled flux is the drive times λ over θ times the hydraulic diameter.
    let flux = 0.01 * 1e-5 / (2.0 * share);
    assert_relative_eq!(scales.cycle_goal(&Dig::default()).tolerance, 1e-6 * flux / 0.01, max_relative = 1e-12);
}

#[test]
fn a_partly_significant_closure_counts_as_its_samples_grow() {
    assert_eq!([0.0, 5e4, f64::INFINITY].map(|samples| above_noise(0.5, samples)), [0.0, 0.25, 0.5]);
    assert_eq!([above_noise(1.0, 0.0), above_noise(0.0, 1e9)], [1.0, 0.0]);
}

#[test]
fn a_gap_has_its_width_in_every_cell_however_thin() {
    let mesh =
        BoxSpec { cells: [21, 21, 1], wall_spacing: Some(0.001), periodic: [false, false, true] }.build().unwrap();
    let widths = Model::new(mesh, gas(), vec![wall(1.0); 4], Time::new(0.01, 0, 1)).gap_widths();
    widths.iter().for_each(|&width| assert_relative_eq!(width, 1.0, max_relative = 1e-9));
}

#[test]
fn a_narrow_gap_is_significant_even_where_its_gas_is_still() {
    assert_eq!(sheared(0.1, 0.5).significance(&[State::AT_REST; 20]), [1.0; 20]);
}

#[test]
fn dig_is_given_up_only_when_most_cycles_fail_for_long_after_the_start() {
    use rarefy_model::{Cycle, CycleOutcome::*, is_given_up};
    let end = |interval: u64, fails: &dyn Fn(u64) -> bool| {
        let (mut dig, mut cycles) = (Dig::default(), Vec::new());
        dig.interval = interval;
        (1..=500).map(|count| count * interval).find(|&step| {
            cycles.push(Cycle::new(step, if fails(step) { Failed } else { Applied }, 1, 1.0, 0.0));
            is_given_up(&dig, &cycles)
        })
    };
    assert_eq!([20, 100, 500].map(|interval| end(interval, &|_| true)), [3000, 3000, 11_000].map(Some));
    assert_eq!(end(100, &|step| step < 3000), None);
    assert_eq!(end(100, &|step| step % 200 == 0), None);
    assert_eq!(end(100, &|step| step % 300 != 0), Some(4000));
    assert_eq!(end(100, &|step| step > 10_000), Some(19_100));
}
