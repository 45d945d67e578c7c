//! Cases that the tests share, with those of the results and the commands too.

#![allow(dead_code, reason = "no suite uses them all")]

use rarefy_case::{Case, InputError};
use rarefy_model::BoundaryCondition;
use std::path::Path;

pub const CAVITY: &str = r#"[reference]
knudsen = 0.1
[mesh]
generator = "box"
cells = [4, 4, 4]
[boundary.ymax]
type = "wall"
velocity = [1.5, 0, 0]
[boundary."*"]
type = "wall"
"#;

pub const SPHERE: &str = r#"
reference.knudsen = 1
mesh = { generator = "sphere", cells = [4, 6, 8], outer_radius = 3 }
freestream = { mach = 5 }
boundary.body.type = "wall"
boundary.farfield.type = "freestream"
"#;

/// A case for [`Case::with_mesh`].
pub const WALLED: &str = "reference.knudsen = 0.1\nboundary.'*'.type = 'wall'";

pub fn strings(items: &[&str]) -> Vec<String> {
    items.iter().map(|item| item.to_string()).collect()
}

pub fn try_case(text: &str, overrides: &[&str]) -> Result<Case, InputError> {
    Case::from_text(text, Path::new("."), &strings(overrides))
}

pub fn case(text: &str, overrides: &[&str]) -> Case {
    try_case(text, overrides).unwrap_or_else(|error| panic!("{error}"))
}

pub fn condition(case: &Case, name: &str) -> BoundaryCondition {
    case.model.conditions[case.model.mesh.boundaries.iter().position(|boundary| boundary.name == name).unwrap()].clone()
}

/// Two triangles in a square whose lower edge is `floor`.
pub const SQUARE: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"floor\"\n$EndPhysicalNames\n\
    $Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n\
    $Elements\n3\n1 1 2 1 1 1 2\n2 2 2 2 1 1 2 3\n3 2 2 2 1 1 3 4\n$EndElements\n";

/// A cube of nitrogen, 0.1 m across, at 2 Pa and 300 K.
pub const VESSEL: &str = r#"units = "si"
reference = { pressure = 2, temperature = 300, length = 0.1 }
mesh = { generator = "box", cells = [4, 4, 4] }
boundary."*".type = "wall"
"#;

/// The gas constant of nitrogen, in J/(kg K).
pub const NITROGEN_R: f64 = 1.380649e-23 / 4.65e-26;

/// Each of the `lines` after the case is refused at its place, for this key and with this part of a message.
pub fn assert_refused(text: &str, faults: &[(&str, &str, &str)]) {
    let place = format!("case:{}", text.lines().count() + 1);
    for (lines, key, message) in faults {
        let error = try_case(&format!("{text}{lines}"), &[]).err().unwrap_or_else(|| panic!("{lines} was accepted"));
        assert!(error.place == place && error.key == *key && error.message.contains(message), "{lines}: {error}");
    }
}

/// What `check` prints after a label.
pub fn setting(case: &Case, label: &str) -> String {
    case.settings().into_iter().find(|(name, _)| name == label).unwrap_or_else(|| panic!("no row {label}")).1
}

/// A box of 1 × 0.5 × 0.5 with a wing of no thickness, and a triangle within the box, as an OBJ file.
pub const CRAFT: &str = "v 0 0 0\nv 1 0 0\nv 1 .5 0\nv 0 .5 0\nv 0 0 .5\nv 1 0 .5\nv 1 .5 .5\nv 0 .5 .5\n\
    o bus\nf 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n\
    o wing\nv .6 .2 .4\nv .9 .3 .4\nv .9 .3 1\nv .6 .2 1\nf 9 10 11 12\n\
    o cargo\nv .1 .1 .1\nv .2 .1 .1\nv .1 .2 .2\nf 13 14 15\n";
