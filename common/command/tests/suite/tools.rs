//! The commands `check`, `mesh` and `new`.

use crate::support::*;
use clap::{Parser, ValueEnum};
use rarefy_case::Case;
use rarefy_command::{Template, Tool};
use std::{fs, process::ExitCode};

#[derive(Parser)]
struct Command {
    #[command(subcommand)]
    tool: Tool,
}

pub fn tool(arguments: &[&str]) -> Tool {
    Command::try_parse_from([&["rarefy"], arguments].concat()).unwrap().tool
}

/// A folder, and the path of a file in it with this text.
pub fn saved(name: &str, text: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    (folder, path.to_str().unwrap().to_owned())
}

#[test]
fn every_template_is_a_case_without_warnings() {
    for template in Template::value_variants() {
        let text = tool(&["new", template.to_possible_value().unwrap().get_name()]).output().unwrap();
        assert_eq!(case(&text, &[]).warnings, [""; 0], "{template:?}");
    }
    assert!(Command::try_parse_from(["rarefy", "new"]).is_err());
}

#[test]
fn check_gives_the_size_and_the_resolution() {
    let (_folder, path) = saved("cavity.toml", CAVITY);
    let text = tool(&["check", &path, "--set", "particles.per_cell=1e4"]).output().unwrap();
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    // Δt = 0.2 × 0.25/√2, Kn_Δ = 0.1/(0.25 ∛(6/π)), and 64 × (2500 + 40 × 10⁴) bytes.
    for expected in
        ["Cells 64", "Particles 640000", "Time step 0.035355", "Cell Knudsen number 0.3224 ", "Memory 26 MB"]
    {
        assert!(words.contains(expected), "no {expected:?} in {text}");
    }
    assert_eq!(tool(&["check", &path, "--set", "time.cfl=0"]).run(), ExitCode::from(2));
}

#[test]
fn a_2d_mesh_is_described_by_its_area_and_lengths() {
    let (folder, path) = saved("square.msh", &SQUARE.replace("2 1 0 0\n3 1 1 0", "2 3 0 0\n3 3 1 0"));
    let vtu = folder.path().join("square.vtu");
    let text = tool(&["mesh", &path, "--json", "--vtu", vtu.to_str().unwrap()]).output().unwrap();
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    let number = |value: &serde_json::Value| (value.as_f64().unwrap() * 1e9).round() / 1e9;
    assert_eq!(["dimension", "cells", "volume"].map(|key| number(&json[key])), [2.0, 2.0, 3.0]);
    let boundaries = json["boundaries"].as_array().unwrap();
    let sizes: Vec<_> = boundaries.iter().map(|patch| [number(&patch["faces"]), number(&patch["area"])]).collect();
    assert_eq!((&boundaries[0]["name"], sizes), (&"floor".into(), vec![[1.0, 3.0], [3.0, 5.0]]));
    assert!(fs::read_to_string(vtu).unwrap().contains("NumberOfCells=\"2\""));
    assert_eq!(tool(&["mesh", &format!("{path}.absent")]).run(), ExitCode::from(2));
    assert_eq!(tool(&["mesh", &path, "--vtu", &format!("{path}/inside.vtu")]).run(), ExitCode::FAILURE);
}

#[test]
fn a_case_for_a_mesh_names_its_boundaries_whatever_they_are_called() {
    for (name, kind) in [("floor", "wall"), ("Inlet 1.a\\b]", "freestream"), ("symmetry", "specular")] {
        let (folder, path) = saved("it's \"a\" mesh.msh", &SQUARE.replace("floor", name));
        let text = tool(&["new", "--mesh", &path]).output().unwrap();
        let case = Case::from_text(&text, folder.path(), &[]).unwrap();
        assert_eq!((condition(&case, name).name(), condition(&case, "sides").name()), (kind, "specular"));
        assert_eq!(case.model.freestream.is_some(), kind == "freestream");
    }
}
