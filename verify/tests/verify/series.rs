//! The result files of an unsteady run, read back.

use crate::warnings::case;
use approx::assert_relative_eq;
use rarefy_results::{Summary, summarise};
use rarefy_verify::{Solver, goldens::Table};
use std::{fs, path::Path};

/// A litre is pumped at 10 l/s, so V/S is 0.1 s.
const VESSEL: &str = "
    units = 'si'
    reference = { pressure = 0.01, temperature = 300, length = 0.1 }
    mesh = { generator = 'box', cells = [2, 2, 2] }
    particles.per_cell = 200
    boundary = { xmax = { type = 'wall', pumping_speed = 0.01 }, '*'.type = 'wall' }
    time = { mode = 'unsteady', end = 0.1, output_interval = 0.025 }
    section = [{ name = 'middle', point = [0, 0, 0], normal = [1, 0, 0] }]
    probe = [{ name = 'line', from = [-0.04, 0, 0], to = [0.04, 0, 0], points = 3 }]
";

fn write(folder: &Path, overrides: &[&str]) -> Summary {
    let case = case(VESSEL, overrides);
    let solution = Solver::Fast.solve(&case.model);
    rarefy_results::write(&case, &solution, folder).unwrap();
    summarise(&case, &solution)
}

fn column(file: &Path, name: &str) -> Vec<f64> {
    Table::read(file).unwrap().rows().map(|row| row.number(name).unwrap()).collect()
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_series_has_states_at_its_times_and_flows_between_them() {
    let folder = tempfile::tempdir().unwrap();
    let (summary, file) = (write(folder.path(), &[]), |name: &str| folder.path().join(name));
    let series = |name: &str| column(&file("series.csv"), name);
    let (times, mass, pumped) = (series("time"), series("mass"), series("xmax.mass_flow"));
    assert_eq!((&times[..], pumped[0]), (&[0.0, 0.025, 0.05, 0.075, 0.1][..], 0.0));
    for row in 1..5 {
        assert_relative_eq!(series("mean_pressure")[row], 0.01 * (-10.0 * times[row]).exp(), max_relative = 0.05);
        let [before, now] = [row - 1, row].map(|row| mass[0] * (-10.0 * times[row]).exp());
        assert_relative_eq!(pumped[row] * 0.025, before - now, max_relative = 0.03);
        assert_relative_eq!(series("middle.mass_flow")[row], 0.5 * pumped[row], max_relative = 0.2);
        for name in ["mass", "mean_pressure", "t_tra", "t_rot", "xmax.mass_flow", "xmin.force_x"] {
            let share = series(&format!("{name}_err"))[row] / series(name)[row].abs();
            assert!((1e-5..0.05).contains(&share), "{name}: {share}");
        }
    }
    assert_relative_eq!(summary.boundaries["xmax"].mass_flow, pumped[4], max_relative = 1e-9);
    assert_relative_eq!(summary.pumps["xmax"].effective_speed, 0.01, max_relative = 0.03);
    // A pump's flow is its share of the hits, and the particles that it removes scatter about that.
    let balance = summary.mass_balance.unwrap();
    assert_relative_eq!(balance.accumulation.unwrap(), (mass[4] - mass[3]) / 0.025, max_relative = 1e-9);
    assert!(balance.difference.abs() < 5.0 * balance.difference_err, "{balance:?}");
    assert!(summary.warnings.is_empty() && summary.boundaries.values().all(|wall| wall.mesh_error.is_none()));

    assert_relative_eq!(*column(&file("history.csv"), "time").last().unwrap(), 0.1, max_relative = 1e-9);
    assert_eq!(column(&file("frames/probe-line.csv"), "time")[3..6], [0.025; 3]);
    let text = |name: &str| fs::read_to_string(file(name)).unwrap();
    assert!(text("fields.pvd").contains(r#"timestep="0.1" part="0" file="frames/frame-0004.vtu""#));
    assert!(text("frames/frame-0004.vtu").contains("density_err") && text("report.html").contains("<h2>In time</h2>"));
}

#[test]
fn a_later_run_removes_the_old_frames_and_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, few) = (folder.path(), "particles.per_cell=10");
    write(folder, &[few]);
    fs::write(folder.join("frames/notes.txt"), "").unwrap();
    write(folder, &[few, "time.end=0.025", "probe.0.name=other"]);
    assert_eq!(names(&folder.join("frames")), ["frame-0000.vtu", "frame-0001.vtu", "notes.txt", "probe-other.csv"]);
    let steady = ["time={transient_steps=0, sampling_steps=10}", "boundary.xmax.pumping_speed=0"];
    write(folder, &steady);
    assert_eq!(names(&folder.join("frames")), ["notes.txt"]);
    assert!(!folder.join("series.csv").exists() && !folder.join("fields.pvd").exists());
}
