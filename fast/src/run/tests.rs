//! Tests that results are bit-identical with any instruction set and on any ranks. The ranks here are threads;
//! tests/fast/mpi.rs has real ones.

use super::simulation::Simulation;
use crate::{
    parallel::{Ranks, threads::on_ranks},
    particles::layout::{Layout, RealGas, SimpleGas},
};
use fearless_simd::Level;
use rarefy_case::Case;
use rarefy_mesh::{BoxSpec, Vector};
use rarefy_model::{Balance, CycleOutcome, Model, Parallel, Seconds, Solution};

pub fn case(name: &str, overrides: &str) -> Case {
    let overrides: Vec<String> = overrides.split_whitespace().map(String::from).collect();
    Case::load(format!("{}/../cases/{name}.toml", env!("CARGO_MANIFEST_DIR")).as_ref(), &overrides).unwrap()
}

/// Two chambers in a row between two small openings.
pub fn chambers(overrides: &str) -> Case {
    case("../fast/tests/stored/chambers-case", overrides)
}

/// A box that fills from a vacuum in time, with three replicas.
pub fn filling(overrides: &str) -> Case {
    case("../fast/tests/stored/unsteady-case", overrides)
}

/// A steady flow with DIG and cell weights, and every boundary that follows the flow.
pub fn with_ports(overrides: &str) -> Case {
    let text = "units = 'si'
        gas.name = 'nitrogen'
        reference = { pressure = 20, temperature = 300, length = 0.01 }
        mesh = { generator = 'box', cells = [12, 11, 10] }
        forces.acceleration = [0, 1e5, 0]
        particles = { per_cell = 8, weighting = 'cell' }
        time = { transient_steps = 130, sampling_steps = 90 }
        [boundary]
        xmin = { type = 'mass_flow', rate = 1e-6 }
        xmax = { type = 'pressure', pressure = 20 }
        ymin = { type = 'wall', emissivity = 0.8, model = 'sentman', energy_accommodation = 0.9 }
        ymax = { type = 'wall', sticking = 0.02, temperature = '300 + 4000 * x' }
        zmin = { type = 'wall', outgassing = 10, angular_velocity = [0, 0, 1e4] }
        zmax = { type = 'mass_flow', rate = -2e-7 }";
    Case::from_text(text, ".".as_ref(), &Vec::from_iter(overrides.split_whitespace().map(String::from))).unwrap()
}

/// The solution without what may differ from run to run, and the ranks' report.
pub fn run_to_end<L: Layout>(mut simulation: Simulation<L>) -> (Solution, Parallel) {
    while !simulation.is_finished() {
        simulation.advance(false);
    }
    simulation.conclude();
    let mut solution = simulation.finish();
    solution.seconds = Seconds::default();
    let report = solution.parallel.take().unwrap_or_default();
    (solution, report)
}

fn start(model: &Model) -> Simulation<SimpleGas> {
    Simulation::start(&Ranks::default(), Some(model), Balance::default())
}

fn solve_on(count: usize, case: &Case) -> (Solution, Parallel) {
    let solve = |ranks: Ranks| {
        run_to_end(Simulation::<SimpleGas>::start(&ranks, ranks.is_root().then_some(&case.model), case.balance))
    };
    on_ranks(count, solve).swap_remove(0)
}

/// Returns the solution, and the report of the last count.
fn assert_independent_of_ranks(case: &Case, counts: &[usize]) -> (Solution, Parallel) {
    let (serial, mut report) = solve_on(1, case);
    for &count in counts {
        let solution;
        (solution, report) = solve_on(count, case);
        assert!(solution == serial, "{count} ranks differ from one");
    }
    assert_eq!(serial.lost_particles, 0);
    (serial, report)
}

#[test]
fn flights_that_outrun_the_ghosts_on_tetrahedra() {
    let overrides = "method.name=dsmc particles={per_cell=2} time.step=0.3 time.transient_steps=4 time.sampling_steps=9 \
        balance.interval=5 balance.threshold=1";
    let (_, report) = assert_independent_of_ranks(&case("sphere", overrides), &[2, 5]);
    assert!(
        report.forwarded_particles > 100 && report.migration_rounds > report.steps && report.repartitions == 2,
        "{report:?}"
    );
}

#[test]
fn dig_in_a_closed_box_with_a_storage_rank() {
    let overrides = "mesh.cells=[18,17,16] particles.per_cell=8 time.transient_steps=130 time.sampling_steps=90 \
        balance.interval=70 balance.threshold=1 balance.storage_rank=true";
    let (solution, _) = assert_independent_of_ranks(&case("cavity", overrides), &[4]);
    assert_eq!(solution.count_cycles(CycleOutcome::Applied), 3);
}

#[test]
fn dig_with_a_shock_warped_cells_and_cell_weights() {
    let overrides = "mesh.cells=[30,12,9] particles.per_cell=6 time.cfl=0.9 time.transient_steps=260 \
                     time.sampling_steps=50 balance.interval=45 balance.threshold=1 balance.weights=time";
    let (solution, _) = assert_independent_of_ranks(&case("apollo-kn0.01", overrides), &[3]);
    assert!(solution.count_cycles(CycleOutcome::Applied) >= 3 && solution.cycles[3].rejected_share > 0.1);
}

#[test]
fn a_slow_flow_with_cell_weights() {
    let overrides = "mesh.cells=[12,11,10] reference.knudsen=0.03 boundary.ymax.velocity=[1e-3,0,0] particles.per_cell=8 \
        particles.weighting=cell time.transient_steps=130 time.sampling_steps=90 balance.interval=70 balance.threshold=1";
    let (solution, report) = assert_independent_of_ranks(&case("cavity", overrides), &[3]);
    assert!(solution.amplification.is_some() && report.repartitions > 0);
    assert_eq!(solution.count_cycles(CycleOutcome::Applied), 3);
}

#[test]
fn an_isolated_box() {
    let overrides = "mesh.cells=[12,11,10] reference.knudsen=0.03 boundary.ymax.type=specular boundary.*.type=specular \
        initial.velocity=[0.5,0,0] particles.per_cell=8 time.transient_steps=130 time.sampling_steps=90";
    let (solution, _) = assert_independent_of_ranks(&case("cavity", overrides), &[3]);
    assert_eq!(solution.count_cycles(CycleOutcome::Applied), 3);
}

#[test]
fn jumps_of_two_chambers() {
    let case = chambers("balance.interval=70 balance.threshold=1");
    assert!(assert_independent_of_ranks(&case, &[3]).0.sampling.record.jumps);
}

#[test]
fn boundaries_that_follow_the_flow() {
    let (solution, report) = assert_independent_of_ranks(&with_ports("balance.interval=70 balance.threshold=1"), &[3]);
    assert!(solution.count_cycles(CycleOutcome::Applied) > 5 && report.repartitions > 0);
    assert!(solution.radiative_temperatures.iter().any(|&temperature| temperature > 0.0));
}

#[test]
fn replicas_in_time_from_a_vacuum() {
    let case = filling(
        "boundary.xmin.pressure='1+2*t' mesh.cells=[7,6,2] balance.interval=15 balance.threshold=1 balance.storage_rank=true",
    );
    let (solution, report) = assert_independent_of_ranks(&case, &[4]);
    let masses: Vec<f64> = solution.frames.iter().map(|frame| frame.replicas[2].mass).collect();
    assert!(masses.len() == 4 && masses[0] == 0.0 && masses.is_sorted() && report.repartitions > 0, "{masses:?}");
}

#[test]
fn dig_across_rotated_pairs_with_cell_weights() {
    let bent = |node: &Vector| Vector::new(node.x, (1.5 + node.y) * node.z.cos(), (1.5 + node.y) * node.z.sin());
    let cube = BoxSpec { cells: [16, 17, 8], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    let sector = cube.with_nodes_moved(bent).unwrap().joined(&[["zmin", "zmax"]]).unwrap();
    let text = "reference.knudsen = 0.02
        boundary = { ymax = { type = 'wall', velocity = [1, 0, 0] }, '*'.type = 'wall' }
        particles = { per_cell = 8, weighting = 'cell' }
        time = { cfl = 0.9, transient_steps = 130, sampling_steps = 20 }";
    let (solution, _) = assert_independent_of_ranks(&Case::with_mesh(text, sector, &[]).unwrap(), &[3]);
    assert_eq!(solution.count_cycles(CycleOutcome::Applied), 2);
}

#[test]
fn more_ranks_than_cells_in_a_periodic_channel() {
    let overrides = "mesh.cells=[2,2,1] mesh.wall_spacing=0.5 particles.per_cell=200 time.cfl=0.1 \
                     time.transient_steps=60 time.sampling_steps=60 balance.threshold=1";
    let (_, report) = assert_independent_of_ranks(&case("couette", overrides), &[2, 9]);
    assert!(report.migrated_particles > 0);
}

#[test]
fn settling_the_movers_changes_no_result() {
    let case = case("cavity", "mesh.cells=[9,8,7] method.name=dsmc time.transient_steps=0 time.sampling_steps=12");
    let mut simulation = start(&case.model);
    (0..5).for_each(|_| _ = simulation.advance(false));
    assert!(simulation.ensembles[0].subdomain.store.arrivals().count() > 100);
    simulation.ensembles[0].subdomain.store.settle();
    assert_eq!(simulation.ensembles[0].subdomain.store.arrivals().count(), 0);
    assert!(run_to_end(simulation).0 == run_to_end(start(&case.model)).0);
}

/// Air that reacts, on a box with every boundary that acts by species.
pub fn reacting(overrides: &str) -> Case {
    case("../fast/tests/stored/reacting-case", overrides)
}

pub const IN_TIME: &str =
    "time.mode=unsteady time.end=6e-7 time.output_interval=2e-7 time.replicas=2 particles.weighting=uniform";

#[test]
fn a_real_gas_in_steady_flow_and_in_time() {
    for mode in ["time.transient_steps=130 time.sampling_steps=90", IN_TIME] {
        let case = reacting(&format!("mesh.cells=[8,7,3] balance.interval=15 balance.threshold=1 {mode}"));
        let solve = |ranks: Ranks| {
            run_to_end(Simulation::<RealGas>::start(&ranks, ranks.is_root().then_some(&case.model), case.balance))
        };
        let [(serial, _), (parallel, report)] = [1, 3].map(|count| on_ranks(count, solve).swap_remove(0));
        assert!(serial == parallel && serial.lost_particles == 0 && report.repartitions > 0, "{mode}");
        let events = |direction: usize| {
            serial.mixture.reactions.iter().skip(direction).step_by(2).map(|counts| counts[0]).sum::<u64>()
        };
        assert!(events(0) > 100 && events(1) > 10, "{:?}", serial.mixture.reactions);
    }
}

/// The equations of the flow have two segments here, so two ranks solve them.
#[test]
fn a_real_gas_with_dig_in_a_closed_box() {
    let overrides = "mesh.cells=[12,11,10] reference.knudsen=0.03 gas={species=['He','N2'],mole_fractions={He=0.3,N2=0.7}} \
        particles.per_cell=8 time.transient_steps=130 time.sampling_steps=90 balance.interval=70 balance.threshold=1";
    let case = case("cavity", overrides);
    let solve = |ranks: Ranks| {
        run_to_end(Simulation::<RealGas>::start(&ranks, ranks.is_root().then_some(&case.model), case.balance)).0
    };
    let [serial, parallel] = [1, 3].map(|count| on_ranks(count, solve).swap_remove(0));
    assert!(serial == parallel);
    assert_eq!(serial.count_cycles(CycleOutcome::Applied), 3);
}

#[cfg(target_arch = "x86_64")]
mod instructions {
    use super::*;

    fn run_at(level: Level, steps: u64) -> Solution {
        let overrides =
            "gas.alpha=1.4 reference.knudsen=0.05 mesh.cells=[5,5,5] mesh.wall_spacing=0.2 method.name=dsmc";
        let case = case("cavity", &format!("{overrides} time.transient_steps=0 time.sampling_steps={steps}"));
        solve_at(level, &case.model)
    }

    fn solve_at(level: Level, model: &Model) -> Solution {
        let mut simulation = start(model);
        simulation.ensembles[0].subdomain.dsmc.level = level;
        run_to_end(simulation).0
    }

    fn narrower() -> Level {
        Level::new().as_avx2().map_or(Level::new(), Level::Avx2)
    }

    /// Tetrahedra, warped cells, inflow, weights, and strips in which most particles leave.
    #[test]
    fn avx2_gives_the_same_bits_in_open_flows() {
        let overrides = "method.name=dsmc time.transient_steps=10 time.sampling_steps=10";
        for (name, size) in
            [("sphere", "particles={per_cell=6} time.step=0.01"), ("apollo-kn0.01", "mesh.cells=[30,12,9]")]
        {
            let case = case(name, &format!("{overrides} {size}"));
            assert!(solve_at(narrower(), &case.model) == solve_at(Level::new(), &case.model), "{name}");
        }
    }

    #[test]
    fn avx2_gives_the_same_bits_in_a_real_gas() {
        let [narrow, wide] = [narrower(), Level::new()].map(|level| {
            let mut simulation =
                Simulation::<RealGas>::start(&Ranks::default(), Some(&reacting("").model), Balance::default());
            simulation.ensembles[0].subdomain.dsmc.level = level;
            run_to_end(simulation).0
        });
        assert!(narrow == wide);
    }

    #[test]
    fn avx2_gives_the_bits_of_the_widest_instructions() {
        assert!(run_at(narrower(), 20) == run_at(Level::new(), 20));
    }

    /// Without fused multiply-add the trajectories diverge over time, so this compares one step.
    #[test]
    fn the_baseline_instructions_agree_to_round_off() {
        let [plain, widest] = [Level::baseline(), Level::new()].map(|level| run_at(level, 1));
        assert!(plain.collisions > 1000 && plain.collisions.abs_diff(widest.collisions) <= 1);
        let agree = |(a, b): (&rarefy_model::Moments, &rarefy_model::Moments)| (a.stress - b.stress).amax() < 1e-5;
        assert!(plain.cells.iter().zip(&widest.cells).filter(|&pair| !agree(pair)).count() <= 1);
    }
}
