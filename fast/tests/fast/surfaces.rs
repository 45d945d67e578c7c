//! Runs around a surface, from the command line.

use crate::support::{CUT_CELLS, RAREFY, Run, names};
use std::process::Command;

#[test]
fn both_routes_give_the_same_bits_on_any_threads_and_loads_on_the_users_triangles() {
    for (keys, method) in [("time.sampling_steps=300 boundary.body.sticking=0.1", "tpmc"), (CUT_CELLS, "dig")] {
        let run = Run::of_surface(keys);
        let threaded = run.twin();
        run.alone("").expect(0, &["Coefficients"]);
        threaded.alone("--threads=3").expect(0, &[]);
        threaded.assert_same_results(&run);
        let (summary, table) = (run.summary(), run.table("surface.csv"));
        assert_eq!((summary["method"].as_str(), summary["lost_particles"].as_u64()), (Some(method), Some(0)));
        assert_eq!(names(&run.path("")).contains(&"fields.vtu".to_owned()), method == "dig");
        assert_eq!(summary["mean_pressure_err"] == 0.0, method == "tpmc");

        let value = |row: &[String], name: &str| {
            row[table[0].iter().position(|own| own == name).unwrap()].parse::<f64>().unwrap()
        };
        let triangles: Vec<f64> = table[1..].iter().map(|row| value(row, "triangle")).collect();
        assert_eq!(triangles, (0..22).map(|side| f64::from(side / 2)).collect::<Vec<_>>());
        let drag: f64 = table[1..]
            .iter()
            .map(|row| value(row, "area") * (value(row, "pressure") * value(row, "normal_x") + value(row, "shear_x")))
            .sum();
        assert!((drag / summary["boundaries"]["body"]["force"][0].as_f64().unwrap() - 1.0).abs() < 1e-9);
        let report = String::from_utf8(run.read("report.html")).unwrap();
        assert!(report.contains("The body from ahead") && report.matches("data:image/png").count() >= 6);
    }
}

#[test]
fn a_run_on_cut_cells_resumes_to_the_same_bits() {
    let whole = Run::of_surface(CUT_CELLS);
    let broken = whole.twin();
    whole.alone("").expect(0, &[]);
    broken.alone("time.sampling_steps=100").expect(0, &[]);
    broken.alone("--resume").expect(0, &["Resuming after step 200"]);
    broken.assert_same_results(&whole);
}

#[test]
fn a_surface_is_described_and_its_new_case_runs_without_a_warning() {
    let run = Run::of_surface("time.sampling_steps=200");
    let folder = run.path("").with_file_name("");
    let printed = |words: &[&str]| {
        String::from_utf8(Command::new(RAREFY).current_dir(&folder).args(words).output().unwrap().stdout).unwrap()
    };
    let found: serde_json::Value = serde_json::from_str(&printed(&["mesh", "craft.obj", "--json"])).unwrap();
    assert_eq!(["triangles", "parts", "open_edges"].map(|key| found[key].as_u64()), [11, 2, 7].map(Some));
    assert!(printed(&["mesh", "craft.obj"]).contains("a sheet has gas on both sides"));
    for template in ["capsule", "reentry"] {
        std::fs::write(folder.join("other.toml"), printed(&["new", template, "--mesh", "craft.obj"])).unwrap();
        assert!(printed(&["check", "other.toml"]).contains("other is valid."), "{template}");
    }
    std::fs::write(folder.join("case.toml"), printed(&["new", "--mesh", "craft.obj"])).unwrap();
    run.alone("").expect(0, &["test particles on 11 triangles"]);
    let summary = run.summary();
    assert!(
        (2.0..3.5).contains(&summary["drag_coefficient"].as_f64().unwrap())
            && summary["warnings"] == serde_json::json!([])
    );
}
