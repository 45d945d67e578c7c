//! `mesh.generator`: the box, the sphere and the capsule.

use super::{
    boundaries::is_specular,
    mesh_keys::{LENGTH_SPREAD, is_axisymmetric, splittings},
    particles::Population,
};
use crate::{
    input::{Entry, InputError, Result, Table},
    units::Units,
};
use rarefy_mesh::{BoxSpec, CapsuleSpec, Mesh, MeshError, Sector, SphereSpec};

#[derive(Clone, Copy)]
enum Generator {
    Box,
    Sphere,
    Capsule,
}

const GENERATORS: [(&str, Generator); 3] =
    [("box", Generator::Box), ("sphere", Generator::Sphere), ("capsule", Generator::Capsule)];

const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) fn generate(
    root: &Table,
    table: &Table,
    generator: &Entry,
    units: &Units,
    population: &Population,
) -> Result<Mesh> {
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
            if is_axisymmetric(table)? {
                table.refuse(&["axisymmetric"], "the box generator", generator.precedence())?;
            }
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
    let degrees = table.optional("sector_degrees", Entry::real)?.filter(|_| !is_dropped);
    match (is_axisymmetric(table)?, around) {
        (true, 1) => Ok(degrees.or(Some(Sector::USUAL_DEGREES))),
        (true, _) => Err(table.error_at("axisymmetric", "needs one cell around; make the last number of `cells` 1")),
        (false, _) => Ok(degrees),
    }
}

fn periodic_axes(entry: &Entry) -> Result<[bool; 3]> {
    let mut periodic = [false; 3];
    for axis in entry.items("a list of axes, as in [\"x\", \"z\"]")? {
        periodic[axis.choice(&[("x", 0), ("y", 1), ("z", 2)])?] = true;
    }
    Ok(periodic)
}
