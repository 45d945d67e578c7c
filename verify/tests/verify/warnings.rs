//! Cases that a new user gets wrong: each gives its warning, and the remedy takes the warning away.

use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::WarningCode::{self, *};
use rarefy_results::{Summary, summarise};
use rarefy_verify::layers::{self, Cells, CylinderGrid};
use rarefy_verify::{Solver, meshes, theory::channel};
use std::f64::consts::PI;

pub fn case(text: &str, overrides: &[&str]) -> Case {
    Case::from_text(text, ".".as_ref(), &overrides.iter().map(|&text| text.to_owned()).collect::<Vec<_>>()).unwrap()
}

pub fn run(text: &str, overrides: &[&str]) -> Summary {
    let case = case(text, overrides);
    summarise(&case, &Solver::Fast.solve(&case.model))
}

pub fn warning(summary: &Summary, code: WarningCode) -> Option<&str> {
    Some(&summary.warnings[summary.warning_codes.iter().position(|&found| found == code)?])
}

const SPHERES: &str = "
    gas.name = 'argon'
    reference.knudsen = 1e-5
    mesh = { generator = 'sphere', cells = [2, 16, 1], sector_degrees = 5, outer_radius = 2, wall_spacing = 0.5 }
    boundary = { body = { type = 'wall', temperature = 0.8 }, farfield = { type = 'wall', temperature = 1.2 } }
";

#[test]
fn the_refinement_that_is_advised_is_enough() {
    let right = channel::heat_flux(&case(SPHERES, &[]).model.gas, [0.8, 1.2]) * 4.0 * PI / 1.5;
    let error = |summary: &Summary| (summary.boundaries["body"].heat / right - 1.0).abs();
    let coarse = run(SPHERES, &[]);
    let (_, times) = warning(&coarse, CoarseMesh).unwrap().split_once("`mesh.refine` by ").unwrap();
    let refined = run(SPHERES, &[&format!("mesh.refine={}", &times[..1])]);
    assert!(error(&coarse) > 0.1 && error(&refined) < 0.03, "{} {}", error(&coarse), error(&refined));
    assert_eq!(refined.warnings, [""; 0]);
}

#[test]
fn a_cavity_at_a_high_reynolds_number_needs_more_than_24_cells() {
    let text = "
        gas.name = 'argon'
        reference.knudsen = 0.001214
        mesh = { generator = 'box', cells = [24, 24, 1], periodic = ['z'] }
        boundary = { ymax = { type = 'wall', velocity = [0.3873, 0, 0] }, '*'.type = 'wall' }
    ";
    assert!(warning(&run(text, &[]), CoarseMesh).unwrap().contains("force on `ymax`"));
}

#[test]
fn a_peak_on_a_sharp_edge_warns_on_any_mesh_and_refining_is_not_advised() {
    let text = "
        gas.name = 'argon'
        reference.knudsen = 1e-5
        boundary.body = { type = 'wall', temperature = 0.8 }
        boundary.outer = { type = 'wall', temperature = 1.2 }
        boundary.mirror.type = 'specular'
    ";
    let [coarse, fine] = [8, 16].map(|cells| {
        let lines: Vec<f64> = (0..=cells).map(|line| f64::from(line) / f64::from(cells)).collect();
        let name = |x: &Vector| match (x.min(), x.z, x.x.max(x.y)) {
            (0.0, ..) | (_, 1.0, _) => "mirror",
            (.., 1.0) => "outer",
            _ => "body",
        };
        let mesh = meshes::blocks([&lines, &lines, &[0.0, 1.0]], |x| x.x.max(x.y) > 0.5, name).unwrap();
        let case = Case::with_mesh(text, mesh, &[]).unwrap();
        let summary = summarise(&case, &Solver::Fast.solve(&case.model));
        let advice = warning(&summary, CoarseMesh).unwrap();
        assert!(advice.contains("factor 2") && advice.contains("sharp edge") && !advice.contains("refine"), "{advice}");
        summary.boundaries["body"]
    });
    assert!((fine.heat / coarse.heat - 1.0).abs() < 0.01);
    assert!(fine.peak_heat_flux.unwrap() > 1.15 * coarse.peak_heat_flux.unwrap());
}

const WARM_LID: &str = "
    gas.name = 'argon'
    reference.knudsen = 1e-5
    mesh = { generator = 'box', cells = [12, 12, 1], periodic = ['z'] }
    boundary = { ymax = { type = 'wall', temperature = 1.1 }, '*'.type = 'wall' }
";

#[test]
fn a_peak_between_unlike_walls_has_no_estimate_and_warns_if_it_is_the_target() {
    let [coarse, fine] = ["mesh.refine=0", "mesh.refine=1"].map(|refine| run(WARM_LID, &[refine]).boundaries["ymax"]);
    assert!((fine.peak_heat_flux.unwrap() / coarse.peak_heat_flux.unwrap()).abs() > 1.5);
    let errors = fine.mesh_error.unwrap();
    assert!(errors.peak_is_singular && errors.peak_heat_flux.is_none() && errors.heat.is_some(), "{errors}");
    let warns = |overrides: &[&str]| run(WARM_LID, overrides).warnings.concat().contains("unlike walls");
    let target = "time.target=ymax.peak_heat_flux";
    assert!(warns(&[target]) && !warns(&[]) && !warns(&["time.target=ymax.heat"]));
    let rarefied = [target, "reference.knudsen=3", "time.transient_steps=200", "time.sampling_steps=200"];
    let resolved = run(WARM_LID, &rarefied).boundaries["ymax"].mesh_error.unwrap();
    assert!(!resolved.peak_is_singular && resolved.peak_heat_flux.is_some(), "{resolved}");
    // The lid's neighbours are at its own temperature, and only the floor is cold.
    let sides = ["xmin", "xmax"].map(|side| format!("boundary.{side}={{ type = 'wall', temperature = 1.1 }}"));
    assert!(!warns(&[target, &sides[0], &sides[1]]));
}

const CAPSULE: &str = "
    units = 'si'
    reference = { number_density = 2.92e19, temperature = 188.4, length = 3.9116 }
    mesh = { generator = 'capsule', cells = [14, 20, 1], sector_degrees = 5, wall_spacing = 0.15, outer_radius = 15 }
    freestream.velocity = [7500, 0, 0]
    boundary = { body = { type = 'wall', temperature = 1000 }, farfield.type = 'freestream' }
    particles = { per_cell = 20, weighting = 'cell' }
    time = { cfl = 0.4, transient_steps = 400, sampling_steps = 300 }
";

#[test]
fn a_coarse_shock_layer_warns_with_either_method_and_dig_is_no_remedy() {
    for method in ["method.name=dig", "method.name=dsmc"] {
        let summary = run(CAPSULE, &[method]);
        assert!(warning(&summary, CoarseMesh).unwrap().contains("mesh.refine"));
        assert!(warning(&summary, MissingPhysics).unwrap().contains("dissociate"));
        let before: Vec<String> = case(CAPSULE, &[method]).warnings.into_iter().map(|warning| warning.text).collect();
        assert!(![before, summary.warnings].concat().concat().contains("\"dig\""));
    }
}

#[test]
fn heat_is_no_fault_in_atoms_or_without_collisions_or_at_a_low_speed() {
    for change in ["gas.name=argon", "method.collisions=false", "freestream.velocity=[1200, 0, 0]"] {
        assert_eq!(warning(&run(CAPSULE, &[change]), MissingPhysics), None, "{change}");
    }
}

const SPHERE: &str = "
    reference.knudsen = 0.1
    mesh = { generator = 'sphere', cells = [12, 12, 1], sector_degrees = 10, outer_radius = 0.65, wall_spacing = 0.01 }
    freestream.mach = 5
    boundary = { body.type = 'wall', farfield.type = 'freestream' }
    particles = { per_cell = 30, weighting = 'cell' }
    time = { cfl = 0.4, transient_steps = 400, sampling_steps = 400 }
";

#[test]
fn an_inflow_in_the_shock_layer_warns() {
    assert!(warning(&run(SPHERE, &[]), FarField).unwrap().contains("`farfield`"));
    for change in ["mesh.outer_radius=2", "method.collisions=false"] {
        assert_eq!(warning(&run(SPHERE, &[change]), FarField), None, "{change}");
    }
}

#[test]
fn a_near_boundary_confines_a_slow_flow() {
    let at = |radius: &str| run(SPHERE, &["freestream.mach=0.3", radius]);
    assert!(warning(&at("mesh.outer_radius=1"), FarField).is_some());
    assert_eq!(warning(&at("mesh.outer_radius=12"), FarField), None);
}

#[test]
fn an_opening_needs_a_reservoir_unless_the_gas_is_thin() {
    let text = "
        reference.knudsen = 0.1
        mesh = { generator = 'box', cells = [6, 6, 1], periodic = ['z'] }
        freestream = {}
        boundary = { xmin.type = 'freestream', xmax.type = 'vacuum', '*'.type = 'wall' }
        time = { transient_steps = 200, sampling_steps = 200 }
    ";
    assert!(warning(&run(text, &[]), FarField).unwrap().contains("reservoir"));
    assert_eq!(warning(&run(text, &["reference.knudsen=10"]), FarField), None);
}

const CHANNEL: &str = "
    gas.name = 'argon'
    reference.knudsen = 0.02
    mesh = { generator = 'box', cells = [1, 50, 1], periodic = ['x', 'z'] }
    boundary = { ymin.type = 'wall', ymax = { type = 'wall', velocity = [1, 0, 0] } }
    time = { transient_steps = 0, sampling_steps = 200 }
";

#[test]
fn an_impulsive_start_needs_plain_dsmc() {
    let warns = |overrides: &[&str]| warning(&run(CHANNEL, overrides), NotTimeAccurate).is_some();
    assert!(warns(&[]) && warns(&["method.name=dsmc", "particles.weighting=cell"]));
    assert!(warning(&run(CHANNEL, &[]), NotTimeAccurate).unwrap().contains("`time.mode = \"unsteady\"`"));
    assert!(!warns(&["time.mode=unsteady", "time.end=0.1", "particles.per_cell=20"]));
    assert!(!warns(&["method.name=dsmc"]) && !warns(&["time.transient_steps=500"]));
}

#[test]
fn a_run_whose_solves_keep_failing_gives_dig_up_and_still_becomes_steady() {
    let settings = [
        "mesh.cells=[1, 10, 1]",
        "time={ sampling_steps = 200 }",
        "particles.per_cell=30",
        "method={ max_iterations = 1, tolerance = 1e-12 }",
    ];
    let case = case(CHANNEL, &settings);
    for solver in Solver::BOTH {
        let summary = summarise(&case, &solver.solve(&case.model));
        let (advice, dig) = (warning(&summary, FailedCycles).unwrap(), summary.dig.unwrap());
        assert!(advice.contains("given up at step 3000") && !advice.contains("skewed"), "{advice}");
        assert!(dig.cycles_failed <= 30 && dig.cycles_idle > 0, "{dig:?}");
        assert!(!summary.warnings.concat().contains("never became steady"), "{:?}", summary.warnings);
    }
}

#[test]
fn thin_stretched_triangles_are_named_as_the_cause_and_quadrangles_are_the_remedy() {
    let text = "
        gas.name = 'argon'
        reference.knudsen = 0.01
        freestream.mach = 10
        boundary = { body = { type = 'wall', temperature = 2.5 }, farfield.type = 'freestream', '*'.type = 'specular' }
        particles = { per_cell = 30, weighting = 'cell' }
        method = { interval = 20, average_steps = 200, max_iterations = 100 }
        time = { cfl = 0.4, transient_steps = 1200, sampling_steps = 100 }
    ";
    let [triangles, quadrangles] = [Cells::Triangles, Cells::Quadrangles].map(|kind| {
        let grid = CylinderGrid { cells: [14, 12], wall_spacing: 0.001, grading: layers::graded, kind };
        let case = Case::with_mesh(text, layers::cylinder(grid, 1.0, 1.5).unwrap(), &[]).unwrap();
        summarise(&case, &Solver::Fast.solve(&case.model))
    });
    let advice = warning(&triangles, FailedCycles).unwrap();
    assert!(advice.contains("given up") && advice.contains("skewed by up to 89°"), "{advice}");
    assert!(warning(&quadrangles, FailedCycles).is_none() && quadrangles.dig.unwrap().cycles_applied > 50);
}

#[test]
fn values_of_the_other_unit_system_warn() {
    let warns = |overrides: &[&str]| case(CHANNEL, overrides).warnings.iter().any(|warning| warning.code == Units);
    for value in ["boundary.ymin.temperature=350", "boundary.ymax.velocity=[100, 0, 0]"] {
        assert!(warns(&[value]) && !warns(&[value, "units=si"]), "{value}");
    }
    assert!(warns(&["units=si", "boundary.ymin.temperature=1.2"]));
    assert!(!warns(&["units=si", "boundary.ymin.temperature=4.2"]) && !warns(&["freestream.mach=60"]));
}

const DUCT: &str = "
    gas.name = 'argon'
    reference.knudsen = 0.3
    mesh = { generator = 'box', cells = [8, 4, 1], periodic = ['z'] }
    particles.per_cell = 30
    time.sampling_steps = 4000
    boundary = { xmin = { type = 'pressure', pressure = 1 }, xmax = { type = 'pressure', pressure = 0.6 }, '*'.type = 'wall' }
";

#[test]
fn a_pressure_boundary_warns_when_it_is_choked_or_its_inflow_is_sonic() {
    assert_eq!(run(DUCT, &[]).warnings, [""; 0]);
    let choked = run(DUCT, &["boundary.xmax.pressure=0.01"]);
    assert!(warning(&choked, NotHeld).unwrap().starts_with("`xmax`") && warning(&choked, FarField).is_none());
    let orifice = ["boundary.xmax={type='vacuum'}", "boundary.'*'.type=specular", "reference.knudsen=10"];
    assert!(warning(&run(DUCT, &orifice), FarField).unwrap().contains("`type = \"inflow\"`"));
    assert_eq!(run(DUCT, &[&orifice[..], &["boundary.xmin.type=inflow"]].concat()).warnings, [""; 0]);
}

#[test]
fn a_reservoir_warns_by_its_share_in_the_fall_of_pressure_and_a_nozzle_does_not() {
    let dense = ["reference.knudsen=0.05", "boundary.xmin.type=inflow"];
    let with = |more: &[&str]| run(DUCT, &[&dense, more].concat());
    assert!(warning(&with(&["boundary.xmax.pressure=0.99"]), FarField).unwrap().contains("`type = \"pressure\"`"));
    assert_eq!(warning(&with(&["boundary.xmax.pressure=1"]), FarField), None);
    assert_eq!(warning(&with(&["boundary.xmax={type='vacuum'}", "boundary.xmin.velocity=[2, 0, 0]"]), FarField), None);
}

#[test]
fn a_rate_that_cannot_be_drawn_warns() {
    let drawing = |rate: f64, more: &[&str]| {
        let outlet = format!("boundary.xmax={{type='mass_flow', rate={rate}}}");
        run(DUCT, &[&["reference.knudsen=3", &outlet], more].concat())
    };
    assert!(
        warning(&drawing(-1.0, &["boundary.xmin.type=inflow"]), NotHeld).unwrap().starts_with("`xmax` removes only 2")
    );
    assert_eq!(warning(&drawing(-0.1, &["boundary.xmin.type=inflow"]), NotHeld), None);
    // The closed duct holds a mass of 1.
    let closed = ["boundary.xmin={type='wall'}", "time.mode=unsteady", "time.end=20"];
    assert!(warning(&drawing(-0.1, &closed), NotHeld).unwrap().contains("only 50%"));
    assert_eq!(warning(&drawing(-0.01, &closed), NotHeld), None);
}

#[test]
fn curves_that_are_lost_in_their_noise_warn_unless_nothing_happens() {
    let short = ["reference.knudsen=0.2", "mesh.cells=[1, 10, 1]", "time.mode=unsteady", "time.end=2"];
    let with = |speed: f64, particles: u32| {
        let more = [format!("boundary.ymax.velocity=[{speed}, 0, 0]"), format!("particles.per_cell={particles}")];
        run(CHANNEL, &[&short[..], &[&more[0], &more[1]]].concat())
    };
    assert!(warning(&with(0.2, 50), Noise).unwrap().contains("`time.replicas`"));
    assert_eq!([with(0.2, 4000).warnings, with(0.0, 50).warnings].concat(), [""; 0]);
}
