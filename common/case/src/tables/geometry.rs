//! `[mesh]`: generates or reads the mesh, in units of the reference length.

use super::{
    boundaries::{is_mirror, is_specular},
    particles::Population,
};
use crate::{
    input::{Entry, InputError, Result, Table},
    units::Units,
};
use rarefy_mesh::{BoxSpec, CapsuleSpec, Mesh, MeshError, MeshFile, SphereSpec, Vector};
use rarefy_model::{Warning, WarningCode};
use std::path::Path;

const KEYS: [&str; 9] =
    ["generator", "file", "scale", "cells", "wall_spacing", "periodic", "outer_radius", "sector_degrees", "refine"];

/// More splittings than this would give more cells than 32-bit numbers count, even along one line.
const MOST_SPLITTINGS: u64 = 30;

/// How far a length may be from the reference length.
const LENGTH_SPREAD: f64 = 1e12;

#[derive(Clone, Copy)]
enum Generator {
    Box,
    Sphere,
    Capsule,
}

const GENERATORS: [(&str, Generator); 3] =
    [("box", Generator::Box), ("sphere", Generator::Sphere), ("capsule", Generator::Capsule)];

const AXES: [&str; 3] = ["x", "y", "z"];

/// Where the mesh of a case comes from.
pub(crate) enum MeshSource<'a> {
    /// The `[mesh]` table, with files relative to this folder.
    Table(&'a Path),
    Given(Box<Mesh>),
}

pub(crate) fn read(
    root: &Table,
    source: MeshSource,
    units: &Units,
    population: &Population,
    warnings: &mut Vec<Warning>,
) -> Result<Mesh> {
    match source {
        MeshSource::Table(folder) => from_table(root, folder, units, population, warnings),
        MeshSource::Given(mesh) => {
            root.refuse(&["mesh"], "a case whose mesh is given", 0)?;
            population.check_start(mesh.cells.len() as f64, root, "mesh")?;
            Ok(if units.length == 1.0 { *mesh } else { mesh.scaled(1.0 / units.length) })
        }
    }
}

fn from_table(
    root: &Table,
    folder: &Path,
    units: &Units,
    population: &Population,
    warnings: &mut Vec<Warning>,
) -> Result<Mesh> {
    let table = root.table("mesh", &KEYS)?;
    match table.one_of(&["generator", "file"])? {
        Some(("generator", generator)) => generate(root, &table, &generator, units, population),
        Some((_, file)) => {
            let MeshFile { mesh, notes, .. } = from_file(&table, &file, folder, units)?;
            warnings.extend(notes.iter().map(|note| WarningCode::MeshFile.with(file.error(note).to_string())));
            population.check_start(mesh.cells.len() as f64, &table, "file")?;
            let mirrors: Vec<bool> = mesh.boundaries.iter().map(|boundary| is_mirror(root, &mesh, boundary)).collect();
            refine(&table, mesh, &mirrors, population)
        }
        None => Err(table.error("needs a `generator`, \"box\", \"sphere\" or \"capsule\", or `file = \"PATH\"`")),
    }
}

fn from_file(table: &Table, file: &Entry, folder: &Path, units: &Units) -> Result<MeshFile> {
    table.refuse(
        &["cells", "wall_spacing", "periodic", "outer_radius", "sector_degrees"],
        "a mesh file",
        file.precedence(),
    )?;
    let scale = table.or("scale", 1.0, |entry| entry.multiple_of(1.0, LENGTH_SPREAD))?;
    let path = folder.join(file.text()?);
    if !path.exists() {
        return Err(file.error(format!("there is no {}; give the path relative to the case file", path.display())));
    }
    rarefy_mesh::read_file(&path, scale / units.length).map_err(|error| file.error(error))
}

fn splittings(table: &Table) -> Result<i32> {
    Ok(table.or("refine", 0, |entry| entry.whole(0..=MOST_SPLITTINGS))? as i32)
}

/// Splits the cells of a file. The size is checked before each round, since polyhedra give more pieces than elements.
fn refine(table: &Table, mut mesh: Mesh, mirrors: &[bool], population: &Population) -> Result<Mesh> {
    for left in (1..=splittings(table)?).rev() {
        let pieces = 2f64.powi(3 - mesh.dummy_directions(mirrors) as i32);
        population.check_start(mesh.cells.len() as f64 * pieces.powi(left), table, "refine")?;
        mesh = mesh.refined(mirrors).map_err(|error| {
            table.error_at("refine", format!("after splitting, {error}, or make the finer mesh in your mesher"))
        })?;
        population.check_start(mesh.cells.len() as f64, table, "refine")?;
    }
    Ok(mesh)
}

fn generate(root: &Table, table: &Table, generator: &Entry, units: &Units, population: &Population) -> Result<Mesh> {
    let kind = generator.choice(&GENERATORS)?;
    let count = |entry: &Entry| Ok(entry.whole(1..=u32::MAX.into())? as usize);
    let cells = table.require("cells", "[20, 20, 20]")?.triple(count)?;
    population.check_start(cells.iter().map(|&count| count as f64).product(), table, "cells")?;
    let length = |entry: &Entry| entry.multiple_of(units.length, LENGTH_SPREAD);
    // A generator refines by making more cells, so that the new nodes lie on the true body.
    let factor = 1usize << splittings(table)?;
    let wall_spacing = table.optional("wall_spacing", length)?.map(|spacing| spacing / factor as f64);
    let refined = |is_dummy: [bool; 3]| {
        let cells = [0, 1, 2].map(|axis| if is_dummy[axis] { 1 } else { cells[axis].saturating_mul(factor) });
        population.check_start(cells.iter().map(|&count| count as f64).product(), table, "refine").map(|()| cells)
    };
    let built = match kind {
        Generator::Box => {
            table.refuse(&["scale", "outer_radius", "sector_degrees"], "the box generator", generator.precedence())?;
            let periodic = table.or("periodic", [false; 3], periodic_axes)?;
            let is_mirrored =
                |axis: usize| ["min", "max"].iter().all(|end| is_specular(root, &format!("{}{end}", AXES[axis])));
            let mut fine = refined([0, 1, 2].map(|axis| cells[axis] == 1 && (periodic[axis] || is_mirrored(axis))))?;
            // Two cells cannot be graded from both ends.
            for axis in (0..3).filter(|&axis| cells[axis] == 1 && wall_spacing.is_some()) {
                fine[axis] += usize::from(fine[axis] == 2);
            }
            BoxSpec { cells: fine, wall_spacing, periodic }.build()
        }
        Generator::Sphere | Generator::Capsule => {
            table.refuse(
                &["scale", "periodic"],
                &format!("the {} generator", GENERATORS[kind as usize].0),
                generator.precedence(),
            )?;
            let (outer_radius, degrees) = (table.or("outer_radius", 10.0, length)?, sector_degrees(table, cells)?);
            let cells = refined([false, false, cells[2] == 1])?;
            let (sphere, capsule) =
                (SphereSpec { cells, wall_spacing, outer_radius }, CapsuleSpec { cells, wall_spacing, outer_radius });
            match (kind, degrees) {
                (Generator::Sphere, None) => sphere.build(),
                (Generator::Sphere, Some(degrees)) => sphere.build_sector(degrees),
                (_, None) => capsule.build(),
                (_, Some(degrees)) => capsule.build_sector(degrees),
            }
        }
    };
    built.map_err(|error| placed(error, table, units))
}

/// A generator's error, at the key that caused it.
fn placed(error: MeshError, table: &Table, units: &Units) -> InputError {
    match error {
        MeshError::Setting { key: key @ ("wall_spacing" | "outer_radius"), reason } if units.length != 1.0 => {
            table.error_at(key, format!("in units of `reference.length`, {reason}"))
        }
        MeshError::Setting { key, reason } => table.error_at(key, reason),
        other => table.error(other),
    }
}

/// The angle of the sector. A later `--set` of several cells around the axis drops the sector.
fn sector_degrees(table: &Table, [_, _, around]: [usize; 3]) -> Result<Option<f64>> {
    let is_dropped = around > 1 && table.precedence_of(&["cells"]) > table.precedence_of(&["sector_degrees"]);
    Ok(table.optional("sector_degrees", Entry::real)?.filter(|_| !is_dropped))
}

fn periodic_axes(entry: &Entry) -> Result<[bool; 3]> {
    let mut periodic = [false; 3];
    for axis in entry.items("a list of axes, as in [\"x\", \"z\"]")? {
        periodic[axis.choice(&[("x", 0), ("y", 1), ("z", 2)])?] = true;
    }
    Ok(periodic)
}

/// The lowest and highest corners of the box around some points.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Vector>) -> (Vector, Vector) {
    let start = (Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY));
    points.into_iter().fold(start, |(low, high), node| (low.inf(node), high.sup(node)))
}
