//! `[mesh]`: generates or reads the mesh, in units of the reference length.

use super::{
    generator, mesh_file,
    particles::Population,
    roles::Roles,
    surface::{self, Flight},
};
use crate::{
    input::{Result, Table},
    loading::Loading,
    units::Units,
};
use rarefy_mesh::{Mesh, Vector};
use rarefy_model::Warning;
use std::path::Path;

pub(crate) use super::mesh_keys::splittings;

const KEYS: [&str; 11] = [
    "generator",
    "file",
    "surface",
    "scale",
    "cells",
    "wall_spacing",
    "periodic",
    "outer_radius",
    "sector_degrees",
    "refine",
    "axisymmetric",
];

/// Where the mesh of a case comes from.
pub(crate) enum MeshSource<'a> {
    /// The `[mesh]` table, with files relative to this folder.
    Table(&'a Path),
    Given(Box<Mesh>),
}

/// The mesh, and what its file says about its boundaries.
pub(crate) fn read(
    root: &Table,
    source: MeshSource,
    (units, flight): (&Units, &Flight),
    (population, loading): (&Population, &Loading),
    warnings: &mut Vec<Warning>,
) -> Result<(Mesh, Roles)> {
    let mesh = match source {
        MeshSource::Table(folder) => {
            let table = root.table("mesh", &KEYS)?;
            match table.one_of(&["generator", "file", "surface"])? {
                Some(("generator", entry)) => generator::generate(root, &table, &entry, units, population)?,
                Some(("surface", files)) => {
                    return surface::read(root, (&files, folder), (units, flight), (population, loading), warnings);
                }
                Some((_, file)) => return mesh_file::read(root, &file, folder, units, (population, loading), warnings),
                None => {
                    return Err(
                        table.error("needs a `generator`, \"box\", \"sphere\" or \"capsule\", or `file = \"PATH\"` or `surface = \"PATH\"`")
                    );
                }
            }
        }
        MeshSource::Given(mesh) => {
            root.refuse(&["mesh"], "a case whose mesh is given", 0)?;
            population.check_start(mesh.cells.len() as f64, root, "mesh")?;
            if units.length == 1.0 { *mesh } else { mesh.scaled(1.0 / units.length) }
        }
    };
    let roles = Roles::of(&mesh, &[]);
    Ok((mesh, roles))
}

/// The lowest and highest corners of the box around some points.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Vector>) -> (Vector, Vector) {
    let start = (Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY));
    points.into_iter().fold(start, |(low, high), node| (low.inf(node), high.sup(node)))
}
