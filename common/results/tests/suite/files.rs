//! The result files, read back.

use crate::{solutions::*, support::*};
use approx::assert_relative_eq;
use base64::{Engine, engine::general_purpose::STANDARD};
use rarefy_case::Case;
use rarefy_mesh::{BoxSpec, MeshBuilder, Vector};
use rarefy_model::{Cycle, CycleOutcome, HistoryRow, State};
use rarefy_results::OutputError;

const PROBE: &str = "probe.0={name='up', from=[0, -0.5, 0], to=[0, 0.5, 0], points=3}";

/// An array of eight-byte numbers in a VTU file.
fn array<T>(vtu: &str, name: &str, from_bytes: fn([u8; 8]) -> T) -> Vec<T> {
    let encoded = vtu.lines().skip_while(|line| !line.contains(&format!("Name=\"{name}\""))).nth(1).unwrap();
    let bytes = STANDARD.decode(encoded).unwrap();
    let (length, words) = bytes.as_chunks::<8>().0.split_first().unwrap();
    assert_eq!(u64::from_le_bytes(*length), 8 * words.len() as u64);
    words.iter().copied().map(from_bytes).collect()
}

#[test]
fn the_same_solution_gives_the_same_files_and_no_others() {
    let case = case(CAVITY, &[PROBE]);
    let mut solution = solution(&case, linear, loaded);
    solution.sampling.steps = 13_000;
    let files = written(&case, &solution);
    let names =
        ["fields.vtu", "history.csv", "probe-up.csv", "report.html", "summary.json", "surface.csv", "surface.vtu"];
    assert_eq!(files.keys().collect::<Vec<_>>(), names);
    assert!(files == written(&case, &solution));
    assert!(files["probe-up.csv"].starts_with(
        "x,y,z,density,ux,uy,uz,t_tra,t_rot,density_err,ux_err,uy_err,uz_err,t_tra_err,t_rot_err\n0.0,-0.5,0.0,2.2"
    ));
    let summary: serde_json::Value = serde_json::from_str(&files["summary.json"]).unwrap();
    assert_eq!((&summary["steps"], &summary["seconds"]["synthetic"]), (&13_000.into(), &1.0.into()));
    assert_eq!(summary["boundaries"]["ymax"]["force"], serde_json::json!([0.5, 2.0, 0.0]));
}

#[test]
fn fields_follow_the_order_of_the_source() {
    let case = case(CAVITY, &[]);
    let vtu = &written(&case, &solution(&case, linear, no_flux))["fields.vtu"];
    let field = |name: &str| array(vtu, name, f64::from_le_bytes);
    for cell in 0..64 {
        let state = linear(&[cell % 4, cell / 4 % 4, cell / 16].map(|i| (i as f64 - 1.5) / 4.0).into());
        let temperature = (3.0 * state.t_tra + 2.0 * state.t_rot) / 5.0;
        let mach = state.velocity.norm() / (1.4 * temperature).sqrt();
        let expected = [state.density, temperature, state.density * state.t_tra, mach];
        let found = ["density", "temperature", "pressure", "mach"].map(|name| field(name)[cell]);
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-12);
    }
    assert_eq!(field("stress").len(), 9 * 64);
}

#[test]
fn the_history_shows_the_latest_cycle() {
    let case = case(CAVITY, &["time.step=0.25"]);
    let mut solution = solution(&case, linear, no_flux);
    solution.history = [0, 2, 3].map(|step| HistoryRow::new(step, 9, 1.5, 0.5, [1.0, 2.0, 3.0].into())).to_vec();
    solution.cycles = vec![Cycle::new(2, CycleOutcome::Failed, 1, 0.125, 0.75)];
    let expected = "step,time,particles,t_tra,t_rot,force_x,force_y,force_z,residual,rejected_share,failed_cycles\n\
                    0,0.0,9,1.5,0.5,1.0,2.0,3.0,0.0,0.0,0\n\
                    2,0.5,9,1.5,0.5,1.0,2.0,3.0,0.125,0.75,1\n\
                    3,0.75,9,1.5,0.5,1.0,2.0,3.0,0.125,0.75,1\n";
    assert_eq!(written(&case, &solution)["history.csv"], expected);
}

#[test]
fn nothing_written_is_nan_or_infinite() {
    let case = case(CAVITY, &[PROBE]);
    let broken = State::new(f64::INFINITY, Vector::zeros(), f64::NAN, 0.0);
    let state = |x: &Vector| if x.x > 0.0 { broken } else { State::default() };
    let files = written(&case, &solution(&case, state, |face| loaded(face) * f64::NAN));
    for name in ["density", "t_tra", "temperature", "pressure", "mach", "cell_knudsen"] {
        assert!(array(&files["fields.vtu"], name, f64::from_le_bytes).iter().all(|value| value.is_finite()), "{name}");
    }
    for name in ["surface.csv", "probe-up.csv", "summary.json"] {
        assert!(["NaN", "inf", "null"].iter().all(|word| !files[name].contains(word)), "{name}");
    }
    assert!(files["summary.json"].contains("128 cells or faces are not finite"));
}

#[test]
fn awkward_boundary_names_survive() {
    const NAME: &str = "a,\"b\" <c>\nd";
    let mut mesh = BoxSpec { cells: [1, 1, 1], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    mesh.boundaries[0].name = NAME.to_owned();
    let case = Case::with_mesh(WALLED, mesh, &[]).unwrap();
    let files = written(&case, &solution(&case, linear, loaded));
    let row = csv::Reader::from_reader(files["surface.csv"].as_bytes()).records().next().unwrap().unwrap();
    assert_eq!((&row[0], row.len()), (NAME, 23));
    let summary: serde_json::Value = serde_json::from_str(&files["summary.json"]).unwrap();
    assert_eq!(summary["boundaries"][NAME]["index"], 0);
    assert_eq!(array(&files["surface.vtu"], "boundary", i64::from_le_bytes), [0, 1, 2, 3, 4, 5]);
}

#[test]
fn names_stay_plain_text_in_the_report_and_in_spreadsheets() {
    let mut mesh = BoxSpec { cells: [2, 2, 2], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
    mesh.boundaries[0].name = "=1+1<i>".to_owned();
    let probe = "probe.0={name='a&b', from=[0, 0, 0], to=[0, 9, 0]}";
    let mut case = Case::with_mesh(WALLED, mesh, &strings(&[probe])).unwrap();
    case.name = "</title><i>".to_owned();
    let files = written(&case, &solution(&case, linear, loaded));
    let report = &files["report.html"];
    assert!(!report.contains("<i>") && !report.contains("a&b"));
    assert_eq!([report.matches("=1+1&lt;i&gt;").count(), report.matches("a&amp;b").count()], [4, 3]);
    assert!(files["surface.csv"].lines().nth(1).unwrap().starts_with("'=1+1<i>,"));
}

#[test]
fn the_report_is_small_and_needs_no_other_file() {
    let case = case(CAVITY, &["mesh.cells=[200, 200, 1]", PROBE, "probe.0.points=5000"]);
    let rough = |x: &Vector| linear(&x.map(|x| 0.5 * (1e6 * x * x).sin()));
    let report = &written(&case, &solution(&case, rough, loaded))["report.html"];
    assert!(report.len() < 1_000_000, "{}", report.len());
    assert_eq!([report.matches("href=").count(), report.matches("href=\"data:").count()], [8, 8]);
    assert!(!report.contains("src=") && !report.contains("<script"));
}

#[test]
fn a_surface_without_walls_is_one_point_of_no_area() {
    let case = case(SPHERE, &["boundary.body.type=specular"]);
    let files = written(&case, &solution(&case, linear, loaded));
    assert_eq!(array(&files["surface.vtu"], "area", f64::from_le_bytes), [0.0]);
    assert_eq!(files["surface.csv"].lines().count(), 1);
}

#[test]
fn polyhedra_are_written_with_outward_faces() {
    // Two stacked prisms on a house-shaped pentagon of area 1.5.
    let outline = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.5, 2.0), (0.0, 1.0)];
    let mut builder =
        MeshBuilder::new([0.0, 1.0, 2.0].iter().flat_map(|&z| outline.map(|(x, y)| Vector::new(x, y, z))).collect());
    for base in [0, 5] {
        let sides = (0..5).map(|k| vec![base + k, base + (k + 1) % 5, base + 5 + (k + 1) % 5, base + 5 + k]);
        builder
            .add_polyhedron(sides.chain([(base..base + 5).rev().collect(), (base + 5..base + 10).collect()]))
            .unwrap();
    }
    let case = Case::with_mesh(WALLED, builder.build().unwrap(), &[]).unwrap();
    let vtu = &written(&case, &solution(&case, linear, loaded))["fields.vtu"];
    let points: Vec<Vector> =
        array(vtu, "Points", f64::from_le_bytes).chunks(3).map(Vector::from_column_slice).collect();
    let mut stream = array(vtu, "faces", i64::from_le_bytes).into_iter();
    let mut next = || stream.next().unwrap() as usize;
    for _cell in 0..2 {
        let mut volume = 0.0;
        for _face in 0..next() {
            let corners: Vec<Vector> = (0..next()).map(|_| points[next()]).collect();
            volume += corners.windows(2).map(|edge| corners[0].dot(&edge[0].cross(&edge[1])) / 6.0).sum::<f64>();
        }
        assert_relative_eq!(volume, 1.5, max_relative = 1e-12);
    }
}

#[test]
fn a_failed_write_is_an_error_and_leaves_no_temporary_file() {
    let (sphere, case) = (case(SPHERE, &[]), case(CAVITY, &[]));
    let (folder, solution) = (tempfile::tempdir().unwrap(), solution(&case, linear, loaded));
    assert!(matches!(rarefy_results::write(&sphere, &solution, folder.path()), Err(OutputError::WrongMesh)));
    std::fs::create_dir(folder.path().join("fields.vtu")).unwrap();
    assert!(rarefy_results::write(&case, &solution, folder.path()).unwrap_err().to_string().contains("fields.vtu"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
