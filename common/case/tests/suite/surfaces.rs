//! `mesh.surface` and `[adapt]`.

use crate::support::{CRAFT, SPHERE, condition, strings, try_case};
use rarefy_case::{Case, InputError, bounds};
use rarefy_model::{Space, WarningCode, Weighting};

const FLIGHT: &str =
    "reference.knudsen = inf\nmesh.surface = 'craft.obj'\nfreestream.mach = 5\nboundary.'*'.type = 'wall'";

fn try_flight(text: &str, overrides: &[&str]) -> Result<Case, InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("craft.obj"), CRAFT).unwrap();
    std::fs::write(folder.path().join("boom.obj"), "v 0 0 0\nv -1 0 0\nv -1 0 .1\nf 1 2 3").unwrap();
    std::fs::write(folder.path().join("cut.stl"), "solid a\nfacet normal 0 0 0\n").unwrap();
    Case::from_text(text, folder.path(), &strings(overrides))
}

fn flight(overrides: &[&str]) -> Case {
    try_flight(FLIGHT, overrides).unwrap_or_else(|error| panic!("{error}"))
}

fn boundaries(case: &Case) -> Vec<(&str, usize)> {
    case.model.mesh.boundaries.iter().map(|boundary| (boundary.name.as_str(), boundary.faces.len())).collect()
}

#[test]
fn a_flow_without_collisions_has_no_cells_unless_it_needs_them() {
    let plain = flight(&["adapt.max_cells=9"]);
    assert_eq!(
        (plain.model.space, plain.model.time.transient_steps, plain.model.time.target_error),
        (Space::Open, 0, Some(0.001))
    );
    assert_eq!(
        (boundaries(&plain), condition(&plain, "farfield").name()),
        (vec![("body", 18), ("farfield", 6)], "freestream")
    );
    assert!(plain.warnings.is_empty() && plain.adaptation.is_none());
    for key in ["mesh.wall_spacing=0.3", "forces.acceleration=[0,0,1]", "boundary.wing={type='wall',outgassing=0.1}"] {
        assert_eq!(flight(&[key]).model.space, Space::CutCells, "{key}");
    }
}

#[test]
fn groups_and_files_with_a_table_are_boundaries() {
    let case =
        flight(&["mesh.surface=['craft.obj','boom.obj']", "boundary.wing.type=specular", "boundary.boom.type=wall"]);
    assert_eq!(boundaries(&case), [("wing", 4), ("boom", 2), ("body", 14), ("farfield", 6)]);
    assert!(condition(&case, "wing").is_symmetry() && condition(&case, "body").is_wall());
}

#[test]
fn the_mesh_follows_the_stream_and_the_keys() {
    let of = |keys: &[&str]| {
        let model = flight(keys).model;
        let (low, high) = bounds(&model.mesh.nodes);
        assert!(model.space == Space::CutCells && model.weighting != Weighting::Uniform);
        (
            model.mesh.cells.len(),
            (high - low).min(),
            (0..model.mesh.cells.len()).map(|cell| model.cell_size(cell)).fold(1.0, f64::min),
        )
    };
    let (thin, dense) = (of(&["reference.knudsen=1"]), of(&["reference.knudsen=0.25"]));
    assert!(dense.0 > thin.0 && dense.1 < thin.1 && dense.2 < thin.2 && thin.1 > 6.0, "{thin:?} {dense:?}");
    let [given, refined] =
        ["mesh.refine=0", "mesh.refine=1"].map(|key| of(&["mesh.wall_spacing=0.3", "mesh.outer_radius=2", key]));
    assert!((4.0..6.0).contains(&given.1) && refined.0 > 3 * given.0, "{given:?} {refined:?}");
}

#[test]
fn doubtful_settings_warn() {
    let rows: [(&[&str], _, _); 3] = [
        (&["mesh.scale=1000"], WarningCode::Units, "millimetres"),
        (
            &["reference.knudsen=2", "method.collisions=false"],
            WarningCode::MissingPhysics,
            "collisions change its loads",
        ),
        (&["mesh.wall_spacing=0.3", "boundary.cargo.type=wall"], WarningCode::Setting, "boundary.cargo: has no effect"),
    ];
    for (keys, code, words) in rows {
        let warnings = flight(keys).warnings;
        assert!(matches!(&warnings[..], [only] if only.code == code && only.contains(words)), "{warnings:?}");
    }
}

#[test]
fn bad_settings_are_refused_at_their_key() {
    let rows = [
        ("mesh.surface=craft.stl", "mesh.surface", "there is no"),
        ("mesh.surface=['craft.obj','cut.stl']", "mesh.surface.1", "cut.stl: line 2: the file ends without"),
        ("mesh.surface=[]", "mesh.surface", "a list of them"),
        ("mesh.file=craft.obj", "mesh.file", "give it as `mesh.surface`"),
        ("mesh.cells=[1,1,1]", "mesh.cells", "does not apply to a surface"),
        ("mesh.axisymmetric=true", "mesh.axisymmetric", "does not apply to a surface"),
        ("mesh.outer_radius=0.4", "mesh.outer_radius", "over half the body's size"),
        ("mesh.refine=20", "mesh.surface", "too many cells"),
        ("boundary.wings.type=wall", "boundary.wings", "did you mean `wing`?"),
        ("adapt.target_error=2", "adapt.target_error", "a fraction"),
    ];
    for (argument, key, words) in rows {
        let error = try_flight(FLIGHT, &[argument]).unwrap_err();
        assert!(error.key == key && error.message.contains(words), "{argument}: {error}");
    }
    assert!(
        try_flight(&FLIGHT.replace("freestream.mach = 5", ""), &[]).unwrap_err().message.contains("add a [freestream]")
    );
    let in_time = ["adapt.max_cells=9000", "time={mode='unsteady',end=1}"];
    assert!(try_case(SPHERE, &in_time).unwrap_err().message.contains("steady flow"));
}
