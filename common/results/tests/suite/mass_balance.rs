//! The reconciliation of inflow and outflow, on made-up series.

use crate::{solutions::*, support::*};
use approx::assert_relative_eq;
use rand::{RngExt, SeedableRng};
use rarefy_case::Case;
use rarefy_mesh::{Across, Face, Vector};
use rarefy_model::{Cycle, CycleOutcome, Flux, State, random::Stream};
use rarefy_results::{Summary, summarise};
use rarefy_statistics::Monitor;

const STEPS: [&str; 2] = ["time.transient_steps=0", "time.sampling_steps=3000"];

/// A quiet inflow of 1 and a noisy `outflow`, with cycles that all have this outcome.
fn through_flow(outflow: f64, outcome: CycleOutcome) -> Summary {
    with_noise(1.0, outflow, outcome)
}

fn with_noise(level: f64, outflow: f64, outcome: CycleOutcome) -> Summary {
    let open = ["boundary.xmin.type=freestream", "boundary.xmax.type=vacuum", "freestream.mach=0"];
    along_x(case(CAVITY, &[&open[..], &STEPS].concat()), level, outflow, outcome)
}

fn along_x(case: Case, level: f64, outflow: f64, outcome: CycleOutcome) -> Summary {
    let (model, mut stream) = (&case.model, Stream::seed_from_u64(1));
    let flux = |face: &Face, noise: f64| {
        let is_open =
            matches!(face.across, Across::Boundary(index) if model.conditions[index as usize].exchanges_mass());
        let mass = if face.normal.x < 0.0 { 1.0 + 1e-4 * noise } else { outflow + 0.01 * noise };
        Flux::new(f64::from(is_open) * mass * face.normal.x, Vector::zeros(), 0.0, 0.0)
    };
    let (mut monitor, mut solution) = (Monitor::new(model), solution(&case, linear, |face| flux(face, 0.0)));
    for step in (100..=3000).step_by(100) {
        let noise = level * stream.random_range(-1.0..1.0);
        let fluxes: Vec<Flux> =
            model.mesh.faces[..model.mesh.boundary_face_count()].iter().map(|face| flux(face, noise)).collect();
        monitor.add_window(model, step, &vec![State::AT_REST; monitor.watched_cells().len()], &fluxes);
        monitor.end_cycle(model, |_| None);
        solution.cycles.push(Cycle::new(step, outcome, 1, 0.0, 0.0));
    }
    solution.sampling = monitor.sampling(model, Vec::new());
    summarise(&case, &solution)
}

fn flows(summary: &Summary) -> [f64; 2] {
    [-summary.boundaries["xmin"].mass_flow, summary.boundaries["xmax"].mass_flow]
}

fn warns(summary: &Summary) -> bool {
    summary.warnings.iter().any(|warning| warning.contains("the inflow and the outflow differ by 20%"))
}

#[test]
fn the_noisier_flow_gives_way() {
    let summary = through_flow(0.97, CycleOutcome::Applied);
    assert_relative_eq!(flows(&summary)[..], [1.0; 2][..], epsilon = 1e-5);
    assert_relative_eq!(summary.dig.unwrap().mass_imbalance.unwrap(), -0.03, epsilon = 1e-12);
    assert!(summary.boundaries["xmax"].mass_flow_err < 1e-4);
}

#[test]
fn flows_without_noise_meet_in_the_middle() {
    let [inflow, outflow] = flows(&with_noise(0.0, 0.96, CycleOutcome::Applied));
    assert_relative_eq!(inflow, outflow, epsilon = 1e-12);
    assert!((0.96..=1.0).contains(&inflow), "{inflow}");
}

#[test]
fn a_prescribed_flow_never_gives_way() {
    let open = ["boundary.xmin={type='inflow'}", "boundary.xmax={type='mass_flow', rate=-0.97}"];
    let summary = along_x(case(CAVITY, &[&open[..], &STEPS].concat()), 1.0, 0.97, CycleOutcome::Applied);
    assert_relative_eq!(flows(&summary)[..], [0.97; 2][..], epsilon = 1e-12);
    let measured = summary.mass_balance.unwrap();
    assert_relative_eq!([measured.inflow, measured.difference][..], [1.0, 0.03][..], epsilon = 1e-12);
}

#[test]
fn a_large_imbalance_stays_and_is_warned_of() {
    let summary = through_flow(0.8, CycleOutcome::Applied);
    assert_relative_eq!(flows(&summary)[..], [1.0, 0.8][..], epsilon = 1e-12);
    assert!(warns(&summary));
}

#[test]
fn a_stream_balances_on_the_one_boundary_that_it_enters_and_leaves_by() {
    let stream = |outflow| along_x(case(SPHERE, &STEPS), 1.0, outflow, CycleOutcome::Applied);
    let (near, far) = (stream(0.97), stream(0.8));
    assert_relative_eq!(near.boundaries["farfield"].mass_flow, 0.0, epsilon = 1e-12);
    assert_relative_eq!(near.dig.unwrap().mass_imbalance.unwrap(), -0.03, epsilon = 1e-9);
    assert!(!warns(&near) && warns(&far) && far.boundaries["farfield"].mass_flow < -1.0);
}

#[test]
fn the_particles_own_flows_are_left_alone() {
    let summary = through_flow(0.97, CycleOutcome::Idle);
    assert_relative_eq!(flows(&summary)[..], [1.0, 0.97][..], epsilon = 1e-12);
    assert_eq!(summary.dig.unwrap().mass_imbalance, None);
}
