//! What `mesh` and `new --mesh` make of the roles, the periodic pairs and the axisymmetry of a file.

use crate::support::condition;
use crate::tools::{saved, tool};
use rarefy_case::Case;
use rarefy_mesh::Across;
use std::{f64::consts::PI, fs, path::Path};

/// The rectangle of 2 × 1 on the x axis in Fluent's format, with the zones of its floor, right, top and left.
fn fluent(zones: [&str; 4], extra: &str) -> String {
    let edge = |(zone, k): (&str, u32)| format!("(13 ({k} {k} {k} 3 2)({k} {} 1 0)) (39 ({k} {zone})())", k % 4 + 1);
    format!(
        "{extra} (2 2) (10 (9 1 4 1 2)(0 0 2 0 2 1 0 1)) {}",
        zones.into_iter().zip(1..).map(edge).collect::<String>()
    )
}

/// The same in Gmsh's format, with its right a copy of its left.
const GMSH: &str = r#"$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "inlet"
1 2 "outlet"
$EndPhysicalNames
$Nodes
4
1 0 0 0 2 2 0 0 3 2 1 0 4 0 1 0
$EndNodes
$Elements
3
1 1 2 1 4 4 1
2 1 2 2 2 2 3
3 3 2 3 1 1 2 3 4
$EndElements
$Periodic
1
1 2 4 2 2 1 3 4
$EndPeriodic"#;

/// The same in SU2's format.
fn su2(names: [&str; 4]) -> String {
    let marker = |(name, k): (&str, u32)| format!("MARKER_TAG= {name}\nMARKER_ELEMS= 1\n3 {k} {}\n", (k + 1) % 4);
    let markers: String = names.into_iter().zip(0..).map(marker).collect();
    format!("NDIME= 2\nNELEM= 1\n9 0 1 2 3\nNPOIN= 4\n0 0\n2 0\n2 1\n0 1\nNMARK= 4\n{markers}")
}

/// One cell of OpenFOAM over 0 < x < 2 and 1 < y < 2, with this half thickness at each y. The patches are its floor,
/// right, top and left, and both its planes.
fn foam(half_thickness: fn(f64) -> f64, patches: [(&str, &str); 5]) -> tempfile::TempDir {
    let point = |side: f64| {
        [(0., 1.), (2., 1.), (2., 2.), (0., 2.)].map(|(x, y)| format!("({x} {y} {})", side * half_thickness(y)))
    };
    let patch = |((name, kind), k): ((&str, &str), u32)| {
        format!("{name} {{ type {kind}; startFace {k}; nFaces {}; }}", 1 + k / 4)
    };
    let folder = tempfile::tempdir().unwrap();
    for (name, items) in [
        ("points", [point(-1.0), point(1.0)].concat().concat()),
        ("faces", "(0 1 5 4) (1 2 6 5) (2 3 7 6) (3 0 4 7) (3 2 1 0) (4 5 6 7)".into()),
        ("owner", "0 0 0 0 0 0".into()),
        ("neighbour", String::new()),
        ("boundary", patches.into_iter().zip(0..).map(patch).collect()),
    ] {
        fs::write(folder.path().join(name), format!("({items})")).unwrap();
    }
    folder
}

/// The text of `new --mesh`, the names of its tables, and its case.
fn new_case(path: impl AsRef<Path>) -> (String, Vec<String>, Case) {
    let text = tool(&["new", "--mesh", path.as_ref().to_str().unwrap()]).output().unwrap();
    let case = Case::from_text(&text, Path::new(""), &[]).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let tables = text.lines().filter_map(|line| Some(line.strip_prefix("[boundary.")?.strip_suffix(']')?.to_owned()));
    (text.clone(), tables.collect(), case)
}

fn line<'a>(text: &'a str, start: &str) -> &'a str {
    text.lines().find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("no {start} in {text}"))
}

fn value(text: &str, key: &str) -> f64 {
    line(text, key).split_whitespace().nth(2).unwrap().parse().unwrap()
}

fn is_periodic(case: &Case) -> bool {
    case.model.mesh.faces.iter().any(|face| matches!(face.across, Across::Periodic(_)))
}

#[test]
fn mesh_reports_pairs_axisymmetry_and_roles() {
    let zones = ["axis centre", "periodic east", "wall pipe", "shadow west"];
    let (_folder, path) = saved("pipe.cas", &fluent(zones, "(37 ((rp-axi? . #t)))"));
    let json: serde_json::Value = serde_json::from_str(&tool(&["mesh", &path, "--json"]).output().unwrap()).unwrap();
    let roles: Vec<_> = json["boundaries"].as_array().unwrap().iter().map(|boundary| &boundary["role"]).collect();
    assert_eq!(roles, ["axis", "periodic", "wall", "periodic"]);
    let declared = serde_json::json!([json["axisymmetric"], json["periodic"], json["notes"]]);
    assert_eq!(declared, serde_json::json!([true, [["east", "west"]], []]));
    let text = tool(&["mesh", &path]).output().unwrap();
    assert!(line(&text, "Axisymmetric").contains("yes") && line(&text, "Periodic pair").ends_with("east and west"));
    assert!(line(&text, "Boundary pipe").ends_with(", wall"));
}

#[test]
fn a_pair_that_is_named_as_an_inlet_or_cannot_be_joined_draws_a_warning() {
    let notes = |text: &str| {
        let (_folder, path) = saved("duct.msh", text);
        let json: serde_json::Value =
            serde_json::from_str(&tool(&["mesh", &path, "--json"]).output().unwrap()).unwrap();
        (json["notes"].to_string(), is_periodic(&new_case(&path).2))
    };
    let (named, is_joined) = notes(GMSH);
    assert!(named.contains("their names suggest otherwise") && is_joined, "{named}");
    let (unequal, is_joined) = notes(&fluent(["periodic a", "shadow b", "wall c", "wall d"], ""));
    assert_eq!(notes(&fluent(["wall a", "periodic outlet", "wall b", "shadow inlet"], "")), ("[]".into(), true));
    assert!(unequal.contains("a periodic pair, but") && !is_joined, "{unequal}");
}

#[test]
fn an_axisymmetric_file_gives_an_axisymmetric_case_without_a_table_for_the_axis() {
    let zones = ["axis centre", "pressure-outlet out", "wall pipe", "velocity-inlet in"];
    let files = [(fluent(zones, ""), "as the file says"), (su2(["axis", "outlet", "pipe", "inlet"]), "a guess")];
    for (file, grounds) in files {
        let (_folder, path) = saved("pipe", &file);
        let (text, tables, case) = new_case(&path);
        assert!(case.model.mesh.sector.is_some() && line(&text, "axisymmetric = true").contains(grounds));
        assert_eq!((tables.len(), value(&text, "length")), (3, 2.0));
        assert!((value(&text, "area") / PI - 1.0).abs() < 1e-4);
    }
    for planes in ["wedge", "patch"] {
        let patches = [("rod", "wall"), ("a", "patch"), ("b", "patch"), ("c", "patch"), ("planes", planes)];
        let (_, tables, case) = new_case(foam(|y| 0.04 * y, patches));
        assert!(case.model.mesh.sector.is_some() && tables == ["rod", "a", "b", "c"]);
    }
}

#[test]
fn the_roles_of_a_layer_are_kept_and_the_rest_is_marked_as_a_guess() {
    let (left, right) = (("left", "cyclic; neighbourPatch right"), ("right", "cyclic; neighbourPatch left"));
    let layer = foam(|_| 5.0, [("plate", "wall"), right, ("top", "patch"), left, ("planes", "empty")]);
    let (text, tables, case) = new_case(layer);
    assert!(is_periodic(&case) && tables == ["plate", "top"]);
    assert_eq!(
        ["plate", "top", "planes"].map(|name| condition(&case, name).name()),
        ["wall", "freestream", "specular"]
    );
    let size = |text: &str| [value(text, "length"), value(text, "area")];
    let closed = [("a", "wall"), ("b", "wall"), ("c", "wall"), ("d", "wall"), ("planes", "empty")];
    assert_eq!([size(&text), size(&new_case(foam(|_| 5.0, closed)).0)], [[1.0, 20.0], [2.0, 20.0]]);
    assert!(line(&text, "type = \"wall\"").ends_with("as the file says"));
    let guessed = ["type = \"free", "name", "knudsen", "temperature", "length", "area", "mach", "direction"];
    for line in text.lines().filter(|line| guessed.iter().any(|key| line.starts_with(key))) {
        assert!(line.contains("# a guess"), "{line}");
    }
}

#[test]
fn two_markers_that_are_called_periodic_are_joined_as_a_guess() {
    let (_folder, path) = saved("duct.su2", &su2(["floor", "periodic_2", "top", "periodic_1"]));
    let (text, tables, case) = new_case(&path);
    assert!(is_periodic(&case) && tables == ["floor", "top"] && line(&text, "periodic =").contains("a guess"));
}

#[test]
fn the_ends_of_a_duct_and_a_pump_are_guessed_from_their_names() {
    let types = |names: [&str; 4], template: &[&str]| {
        let (_folder, path) = saved("duct.su2", &su2(names));
        let text = tool(&[&["new", "--mesh", &path], template].concat()).output().unwrap();
        let guessed = ["type", "pressure", "sticking", "outgassing", "end"];
        for line in text.lines().filter(|line| guessed.iter().any(|key| line.starts_with(key))) {
            assert!(line.contains("# a guess"), "{line}");
        }
        let case = Case::from_text(&text, Path::new(""), &[]).unwrap_or_else(|error| panic!("{error}\n{text}"));
        ([names[3], names[1]].map(|name| condition(&case, name).name()), case)
    };
    let duct = ["floor", "outlet", "top", "inlet"];
    let (ends, case) = types(duct, &[]);
    assert!(ends == ["pressure"; 2] && case.model.is_pressure_driven());
    assert_eq!(types(duct, &["chamber"]).0, ["inflow", "vacuum"]);
    assert_eq!(types(duct, &["sphere"]).0, ["freestream"; 2]);
    assert_eq!(types(["floor", "outlet", "farfield", "inlet"], &[]).0, ["freestream"; 2]);
    assert_eq!(types(["inlet", "b", "outlet", "d"], &[]).1.model.freestream.map(|gas| gas.is_supersonic()), Some(true));
    assert_eq!(types(["floor", "turbo", "top", "inlet"], &[]).0, ["inflow", "wall"]);

    for template in [&[][..], &["pumpdown"]] {
        let (_, case) = types(["floor", "Pump-1", "top", "door"], template);
        assert!(condition(&case, "Pump-1").sticking() > 0.0 && condition(&case, "door").prescribed_flux() > Some(0.0));
        assert!(case.warnings.is_empty() && case.model.unsteady.is_some() != template.is_empty());
    }
}
