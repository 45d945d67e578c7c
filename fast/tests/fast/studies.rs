//! Sweeps, adaptations and coarse starts, which run a case several times.

use crate::support::{COARSE_START, CUT_CELLS, Run, alone, names, signal, square, wait};
use std::{fs, time::Duration};

/// Conduction at Kn = 0.02 by plain DSMC, on far too few cells.
const PLATES: &str = "reference.knudsen = 0.02
    mesh = { generator = 'box', cells = [1, 4, 1], periodic = ['x', 'z'] }
    boundary = { ymin = { type = 'wall', temperature = 0.5 }, ymax = { type = 'wall', temperature = 1.5 } }
    method.name = 'dsmc'
    particles.per_cell = 200
    time = { step = 0.008, transient_steps = 3000, sampling_steps = 6000 }
    adapt.target_error = 0.05";

/// Stops a run with a signal once it has made this file.
fn stop_after(run: &Run, file: &str) {
    let mut child = run.command(&alone(), "").spawn().unwrap();
    while !run.path(file).exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    // On a busy machine it may have ended by now.
    if child.try_wait().unwrap().is_none() {
        signal("-TERM", &[child.id()]);
    }
    wait(child);
}

fn column(run: &Run, name: &str) -> Vec<String> {
    let table = run.table("sweep.csv");
    let place = table[0].iter().position(|own| own == name).unwrap_or_else(|| panic!("no column {name}"));
    table[1..].iter().map(|row| row[place].clone()).collect()
}

#[test]
fn a_sweep_has_a_row_for_each_combination_with_the_results_of_its_own_run() {
    let sweep = Run::of_surface("time.sampling_steps=100 --vary=freestream.angle_of_attack=-10,0,20");
    sweep.alone("--vary=boundary.body.temperature=1,4").expect(0, &["Point 6 of 6"]);
    assert_eq!(column(&sweep, "freestream.angle_of_attack"), ["-10", "-10", "0", "0", "20", "20"]);
    let single = Run::of_surface("time.sampling_steps=100 freestream.angle_of_attack=20 boundary.body.temperature=1");
    single.alone("").expect(0, &[]);
    let (summary, body) = (single.summary(), &single.summary()["boundaries"]["body"]);
    for (name, expected) in [
        ("drag_coefficient", &summary["drag_coefficient"]),
        ("body.force_y_err", &body["force_err"][1]),
        ("body.moment_z", &body["moment"][2]),
    ] {
        assert!(
            (column(&sweep, name)[4].parse::<f64>().unwrap() / expected.as_f64().unwrap() - 1.0).abs() < 1e-12,
            "{name}"
        );
    }
    assert!(String::from_utf8(sweep.read("sweep.html")).unwrap().contains("Polar"));

    let again = sweep.alone("--vary=boundary.body.temperature=1,2,4").expect(0, &[]);
    assert_eq!((again.messages.matches("is finished already").count(), column(&sweep, "body.heat").len()), (6, 9));
    let changed = sweep.alone("--vary=boundary.body.temperature=1 freestream.mach=4").expect(0, &[]);
    assert!(!changed.messages.contains("is finished already"));
    sweep.alone("--vary=freestream.mach=3,fast").expect(2, &["--vary freestream.mach=fast"]);
}

#[test]
fn a_sweep_shares_its_mesh_starts_from_its_neighbour_and_resumes_to_the_same_bits() {
    let whole =
        Run::of_surface(&format!("{CUT_CELLS} checkpoint.interval=50 --vary=freestream.angle_of_attack=0,30,60"));
    let broken = whole.twin();
    whole.alone("").expect(0, &[]);
    let of_point = |angle: u8| {
        serde_json::from_slice::<serde_json::Value>(&whole.read(&format!("angle_of_attack={angle}/summary.json")))
            .unwrap()
    };
    assert_eq!(of_point(0)["cells"], of_point(60)["cells"]);
    let first_temperature =
        |angle: u8| whole.table(&format!("angle_of_attack={angle}/history.csv"))[1][3].parse::<f64>().unwrap();
    assert_ne!(first_temperature(0), first_temperature(30));
    assert!(!names(&whole.path("angle_of_attack=30")).iter().any(|name| name.ends_with(".start")));

    stop_after(&broken, "angle_of_attack=30/checkpoint.bin");
    broken.alone("").expect(0, &["angle_of_attack=0 is finished already"]);
    assert_eq!(broken.read("sweep.csv"), whole.read("sweep.csv"));
}

#[test]
fn an_adaptation_refines_until_the_loads_settle_and_resumes_to_the_same_bits() {
    let whole = Run::of_text(PLATES, "");
    let broken = whole.twin();
    whole.alone("").expect(0, &["Mesh 3, of 16 cells"]);
    let (summary, report) = (whole.summary(), String::from_utf8(whole.read("report.html")).unwrap());
    let levels = summary["adaptation"].as_array().unwrap();
    let [first, last] = [&levels[1], &levels[levels.len() - 1]].map(|level| level["change"].as_f64().unwrap());
    assert!(first > 0.2 && last <= 0.05 && summary["cells"] == 4 << (levels.len() - 1), "{levels:?}");
    assert!(report.contains("Adaptation") && !summary["warning_codes"].to_string().contains("coarse-mesh"));

    stop_after(&broken, "checkpoint.start");
    broken.alone("--resume").expect(0, &[]);
    broken.assert_same_results(&whole);
    fs::write(broken.path("checkpoint.start"), "Rarefy start 2\n").unwrap();
    broken.alone("--resume").expect(2, &["checkpoint.start", "newer"]);
}

#[test]
fn an_adaptation_around_a_surface_refines_in_part_and_warns_at_its_limit() {
    let run = Run::of_surface(&format!("{CUT_CELLS} adapt={{target_error=0.001,max_cells=9000}}"));
    run.alone("").expect(0, &["have not settled", "raise `adapt.max_cells`"]);
    let summary = run.summary();
    let cells: Vec<u64> =
        summary["adaptation"].as_array().unwrap().iter().map(|level| level["cells"].as_u64().unwrap()).collect();
    assert!(cells.len() > 1 && cells.windows(2).all(|pair| (pair[0] + 1..6 * pair[0]).contains(&pair[1])), "{cells:?}");
    assert!(summary["warning_codes"].to_string().contains("coarse-mesh") && summary["lost_particles"] == 0);
}

#[test]
fn an_adaptation_of_a_file_refines_in_part() {
    let run = Run::of_text(
        "reference.knudsen = 0.02
        mesh.file = 'square.su2'
        boundary = { lid = { type = 'wall', temperature = 2 }, '*'.type = 'wall' }
        method.name = 'dsmc'
        particles.per_cell = 50
        time = { transient_steps = 100, sampling_steps = 400 }
        adapt = { target_error = 0.001, max_cells = 2000 }",
        "",
    );
    fs::write(run.path("").with_file_name("square.su2"), square(10)).unwrap();

    run.alone("").expect(0, &["Mesh 3"]);
    let summary = run.summary();
    let cells: Vec<u64> =
        summary["adaptation"].as_array().unwrap().iter().map(|level| level["cells"].as_u64().unwrap()).collect();
    assert!(cells.windows(2).all(|pair| (pair[0] + 1..4 * pair[0]).contains(&pair[1])), "{cells:?}");
    assert!(
        summary["lost_particles"] == 0 && (summary["boundaries"]["lid"]["area"].as_f64().unwrap() - 1.0).abs() < 1e-9
    );
}

#[test]
fn a_stream_starts_from_a_coarser_mesh_and_resumes_there_to_the_same_bits() {
    let whole = Run::new("sphere-kn0.01", COARSE_START);
    let (broken, cold) = (whole.twin(), whole.twin());
    whole.alone("").expect(0, &["on a coarser mesh, of 360 cells"]);
    assert!(whole.summary()["cells"] == 1440 && whole.summary()["steps"] == 400);
    cold.alone("time={transient_steps=300,sampling_steps=100}").expect(0, &[]);
    let first_temperature = |run: &Run| run.table("history.csv")[1][3].parse::<f64>().unwrap();
    assert!(first_temperature(&cold) < 1.1 && first_temperature(&whole) > 2.0);

    let child = broken.start(&alone(), "checkpoint.interval=10");
    signal("-TERM", &[child.id()]);
    wait(child).expect(1, &["--resume"]);
    broken.alone("--resume").expect(0, &["coarser mesh", "Resuming"]);
    broken.assert_same_results(&whole);
    assert!(!broken.alone("--resume").expect(0, &["Resuming after step 400"]).messages.contains("coarser"));
}

#[test]
fn a_stream_that_soon_forgets_ends_soon_with_the_drag_of_a_long_run() {
    let short = Run::new(
        "sphere-kn1",
        "mesh.cells=[10,12,1] mesh.wall_spacing=0.08 mesh.outer_radius=3 particles={} time={target_error=0.02}",
    );
    let long = short.twin();
    short.alone("").expect(0, &["0 applied"]);
    long.alone("method.name=dig time={transient_steps=2000,sampling_steps=4000}").expect(0, &[]);
    let [short, long] = [short, long].map(|run| run.summary());
    let [drag, error] =
        ["drag_coefficient", "drag_coefficient_err"].map(|key| [&short, &long].map(|run| run[key].as_f64().unwrap()));
    assert!(short["steps"].as_u64().unwrap() < 1600, "{}", short["steps"]);
    assert!((drag[0] - drag[1]).abs() < 4.0 * error[0].hypot(error[1]), "{drag:?} ± {error:?}");
}
