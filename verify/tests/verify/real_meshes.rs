//! A gas at rest in a closed box stays at rest, on the meshes of real tools that are kept beside the checkout.

use crate::seed;
use rarefy_case::Case;
use rarefy_mesh::{Beyond, Mesh, Vector};
use rarefy_model::{CycleOutcome, Model, Solution, State};
use rarefy_verify::Solver;
use rarefy_verify::observe::weighted_mean;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};

/// In standard errors of one snapshot, which a time average can only lessen. Noise passes it once in 26 million.
const LIMIT: f64 = 5.5;
const LEAST_PARTICLES: f64 = 10_000.0;
/// A default DIG cycle needs five particles in a cell.
const LEAST_PER_CELL: f64 = 5.0;
/// Smaller groups of cells have too few particles for normal statistics.
const LEAST_IN_GROUP: f64 = 500.0;

#[derive(Clone, Copy)]
struct Run {
    keys: &'static str,
    /// The time in which a thermal speed covers this share of a cell's mean chord. The default step would follow the
    /// thinnest cell, and leave most particles where they are.
    step: f64,
    /// The steps before DIG first corrects the particles.
    first_cycle: Option<f64>,
}

/// A particle meets about 14 faces in this run, and 18 in the next.
const DSMC: Run = Run {
    keys: "method.name = 'dsmc'\ntime.transient_steps = 20\ntime.sampling_steps = 10",
    step: 0.3,
    first_cycle: None,
};
/// The steps sampled are those just after the first correction.
const DIG: Run =
    Run { keys: "time.transient_steps = 100\ntime.sampling_steps = 10", step: 0.1, first_cycle: Some(100.0) };
const WALLS: &str = "boundary.'*'.type = 'wall'";

fn shared_meshes() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/meshes");
    let manifest = csv::Reader::from_path(folder.join("manifest.csv")).expect("../shared/meshes has a manifest.csv");
    let paths: Vec<PathBuf> = manifest.into_records().map(|row| folder.join(&row.unwrap()[0])).collect();
    assert!(paths.len() >= 23, "the manifest lists only {} meshes", paths.len());
    paths
}

/// The mean free path is the mean chord of a cell.
fn model(path: &Path, run: Run, boundaries: &str) -> Model {
    let mesh = rarefy_mesh::read(path, 1.0).unwrap();
    let sides = (0..mesh.cells.len()).flat_map(|cell| mesh.sides(cell));
    let chord = 4.0 * mesh.volume() / sides.map(|side| side.area).sum::<f64>();
    let per_cell = LEAST_PER_CELL.max(LEAST_PARTICLES / mesh.cells.len() as f64);
    let (keys, step) = (run.keys, run.step * chord);
    let averaging = run.first_cycle.map(|steps| averaging_keys(&mesh, chord, steps, step)).unwrap_or_default();
    let text = format!(
        "reference.knudsen = {chord:e}\ntime.step = {step:e}\nparticles.per_cell = {per_cell}\n{keys}\n{averaging}\n{boundaries}"
    );
    let mut model = Case::with_mesh(&text, mesh, &[]).unwrap().model;
    model.seed = seed();
    model
}

/// A cycle takes the closure's noise over the time t as steady, which gives a mode of the relaxation time τ = L²/π²ν the
/// noise of a snapshot times √(2τ/t). The closure's ramp, 3 `steps`/`average_steps`, is set to undo that for the slowest one.
fn averaging_keys(mesh: &Mesh, free_path: f64, steps: f64, step: f64) -> String {
    let corner = |pick: fn(&Vector, &Vector) -> Vector| mesh.nodes.iter().fold(mesh.nodes[0], |a, b| pick(&a, b));
    let length = (corner(Vector::sup) - corner(Vector::inf)).norm();
    let relaxation = (length / PI).powi(2) / (free_path * (2.0 / PI).sqrt());
    format!("method.average_steps = {:.0}", (3.0 * steps * (2.0 * relaxation / (steps * step)).sqrt()).max(1000.0))
}

/// All cells, eight compact regions, and the kinds of cell in which faulty tracking would gather or lose particles.
fn groups(mesh: &Mesh) -> Vec<Vec<usize>> {
    let all: Vec<usize> = (0..mesh.cells.len()).collect();
    let is_outer = |cell: &usize| mesh.sides(*cell).any(|side| matches!(side.beyond, Beyond::Boundary(_)));
    let is_small = |cell: &usize| mesh.cells[*cell].volume * (all.len() as f64) < mesh.volume();
    let is_warped = |cell: &usize| !mesh.cells[*cell].plane_bounded;
    let kinds: [&dyn Fn(&usize) -> bool; 3] = [&is_outer, &is_small, &is_warped];
    let of_kind = kinds.map(|is_of_kind| all.iter().copied().filter(is_of_kind).collect());
    all.chunks(all.len().div_ceil(8)).map(<[usize]>::to_vec).chain(of_kind).chain([all.clone()]).collect()
}

/// The departures of density, velocity and both temperatures from rest, in standard errors of `count` particles.
fn departures(model: &Model, solution: &Solution, group: &[usize], count: f64) -> [f64; 6] {
    let cells = || group.iter().map(|&cell| (model.mesh.cells[cell].volume, solution.cells[cell].state));
    let by_mass = |value: &dyn Fn(&State) -> f64| {
        weighted_mean(cells().map(|(volume, state)| (volume * state.density, value(&state))))
    };
    let density = weighted_mean(cells().map(|(volume, state)| (volume, state.density)));
    let velocity = Vector::from_fn(|axis, _| by_mass(&|state| state.velocity[axis]));
    let t_tra = by_mass(&|state| state.t_tra + state.velocity.norm_squared() / 3.0);
    let t_rot = by_mass(&|state| state.t_rot);
    [density - 1.0, velocity.x, velocity.y, velocity.z, (t_tra - 1.0) * 1.5f64.sqrt(), t_rot - 1.0]
        .map(|part| part * count.sqrt())
}

/// NaN is the largest.
fn largest_departure(model: &Model, solution: &Solution) -> f64 {
    let of_group = |group: Vec<usize>| {
        let count = group.iter().map(|&cell| model.mesh.cells[cell].volume).sum::<f64>() / model.particle_mass;
        (count >= LEAST_IN_GROUP).then(|| departures(model, solution, &group, count))
    };
    groups(&model.mesh).into_iter().filter_map(of_group).flatten().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

/// Runs every mesh, and passes each solution to `is_as_expected`.
fn assert_at_rest(run: Run, is_as_expected: impl Fn(&Solution) -> bool) {
    let mut failures = Vec::new();
    for path in shared_meshes() {
        let model = model(&path, run, WALLS);
        let solution = Solver::Fast.solve(&model);
        let (departure, lost) = (largest_departure(&model, &solution), solution.lost_particles);
        let report = format!("{}: {departure:.1} standard errors, {lost} lost, {:?}", path.display(), solution.cycles);
        if !(departure < LIMIT && lost == 0 && is_as_expected(&solution)) {
            failures.push(report);
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
#[ignore = "needs ../shared/meshes"]
fn dsmc_keeps_a_gas_at_rest_and_every_particle() {
    assert_at_rest(DSMC, |solution| solution.particles == solution.history[0].particles);
}

#[test]
#[ignore = "needs ../shared/meshes"]
fn dig_keeps_a_gas_at_rest() {
    assert_at_rest(DIG, |solution| {
        solution.cycles.iter().any(|cycle| (cycle.step, cycle.outcome) == (100, CycleOutcome::Applied))
            && solution.count_cycles(CycleOutcome::Failed) == 0
    });
}

/// Two unit squares along x, with `end` at x = 0 and the marker `plate` between them.
const SQUARES: &str = "NDIME= 2\nNELEM= 2\n9 0 1 4 3\n9 1 2 5 4\nNPOIN= 6\n0 0\n1 0\n2 0\n0 1\n1 1\n2 1
    NMARK= 2\nMARKER_TAG= end\nMARKER_ELEMS= 1\n3 0 3\nMARKER_TAG= plate\nMARKER_ELEMS= 1\n3 1 4";

fn solve_squares(boundaries: &str) -> (Model, Solution) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, SQUARES).unwrap();
    let model = model(file.path(), DSMC, boundaries);
    let solution = Solver::Fast.solve(&model);
    (model, solution)
}

#[test]
fn walls_a_tenth_too_warm_are_noticed() {
    let (model, solution) = solve_squares("boundary.'*' = { type = 'wall', temperature = 1.1 }");
    assert!(largest_departure(&model, &solution) > LIMIT);
}

#[test]
fn a_thin_wall_keeps_its_gas_beside_a_vacuum() {
    let (_, solution) = solve_squares(&format!("boundary.end.type = 'vacuum'\n{WALLS}"));
    let [emptied, kept] = [0, 1].map(|cell| solution.cells[cell].state.density);
    assert!(emptied < 0.5 && (kept - 1.0).abs() < 1e-3, "the densities are {emptied} and {kept}");
}
