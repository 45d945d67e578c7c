//! `mesh.surface`: reads a body's surface, and makes the space of the gas around it.

mod defaults;
mod sizing;

pub(crate) use defaults::{fill_cut_cells, fit_cut_cells, fit_open_space};

use super::{
    boundaries::has_table,
    mesh_keys::{LENGTH_SPREAD, is_axisymmetric},
    particles::Population,
    roles::Roles,
};
use crate::{
    input::{Entry, Result, Table, hint},
    loading::{Loading, MeshedBody},
    text::{number, vector},
    units::{UnitSystem, Units},
};
use rarefy_mesh::Mesh;
use rarefy_model::{Gas, Space, State, Warning, WarningCode};
use rarefy_surface::{Body, CutError, FARFIELD, Naming, Surface, Survey, cut_cells, open_space};
use std::{path::Path, sync::Arc};

/// The boundary of the triangles that no table names.
const BODY: &str = "body";
/// A body may be this many reference lengths across, or one over that. Millimetres taken for metres are beyond it.
const LENGTH_RATIO: f64 = 50.0;
/// Below this many times its size, the mean free path lowers a body's drag by over half a percent.
const FREE_MOLECULAR: f64 = 30.0;

/// What the mesh around a body depends on, beside its own table.
pub(crate) struct Flight<'a> {
    pub gas: &'a Gas,
    /// That of the reference state, even if molecules do not collide.
    pub knudsen: f64,
    pub freestream: Option<State>,
    pub is_steady: bool,
}

pub(crate) fn read(
    root: &Table,
    (files, folder): (&Entry, &Path),
    (units, flight): (&Units, &Flight),
    (population, loading): (&Population, &Loading),
    warnings: &mut Vec<Warning>,
) -> Result<(Mesh, Roles)> {
    let table = root.open_table("mesh")?;
    table.refuse(&["cells", "periodic", "sector_degrees"], "a surface", files.precedence())?;
    if is_axisymmetric(&table)? {
        table.refuse(&["axisymmetric"], "a surface", files.precedence())?;
    }
    let surface = Arc::new(load(&table, files, folder, units)?);
    if flight.freestream.is_none() && !has_table(root, FARFIELD) {
        return Err(files.error(
            "the gas is meshed around a surface, not within it, and comes from a free stream; add a [freestream] table",
        ));
    }
    let (naming, survey) = (naming(root, &surface)?, Survey::of(&surface));
    warnings.extend(on_size(files, &surface, units).into_iter().chain(on_collisions(root, &surface, flight)));
    let ((mesh, body), space) = if needs_no_cells(root, flight)? {
        (open_space(&surface, &survey, &naming).map_err(|error| files.error(error.reason()))?, Space::Open)
    } else {
        let sizing = sizing::read(&table, (&surface, &survey), (units, flight), loading, population.most_cells())?;
        let cut = || {
            cut_cells(&surface, &naming, &sizing)
                .map_err(|error| files.error(in_words(error, units, sizing.most_cells)))
        };
        (
            loading.shared_mesh(
                MeshedBody { surface: Arc::clone(&surface), naming: naming.clone(), sizing: sizing.clone() },
                cut,
            )?,
            Space::CutCells,
        )
    };
    population.check_start(mesh.cells.len() as f64, &table, "surface")?;
    warnings.extend(on_hidden_groups(root, &mesh));
    let roles = Roles { body: Some((Arc::<Body>::new(body), space)), ..Roles::of(&mesh, &[]) };
    Ok((mesh, roles))
}

/// All files as one surface, in units of the reference length. Each file's triangles answer to its name too.
fn load(table: &Table, files: &Entry, folder: &Path, units: &Units) -> Result<Surface> {
    const FILES: &str = "the path of an STL or OBJ file, or a list of them";
    let entries = if files.is_text() { vec![files.clone()] } else { files.items(FILES)? };
    let mut whole = Surface::default();
    for entry in &entries {
        let path = folder.join(entry.text()?);
        if !path.exists() {
            return Err(entry.error(format!("there is no {}; give the path relative to the case file", path.display())));
        }
        let surface = rarefy_surface::read(&path).map_err(|error| entry.error(error))?;
        whole.append(surface, &path.file_stem().unwrap_or_default().to_string_lossy());
    }
    let scale = table.or("scale", 1.0, |entry| entry.multiple_of(1.0, LENGTH_SPREAD))?;
    let surface =
        Some(whole.scaled(scale / units.length)).filter(|_| !entries.is_empty()).ok_or_else(|| files.must_be(FILES))?;
    match (LENGTH_SPREAD.recip()..LENGTH_SPREAD).contains(&surface.extent()) {
        true => Ok(surface),
        false => Err(files.error(format!(
            "the body is {:.1e} times `reference.length`; set that, or `mesh.scale`",
            surface.extent()
        ))),
    }
}

/// A group belongs to the first of its names that has a table, and otherwise to `body`.
fn naming(root: &Table, surface: &Surface) -> Result<Naming> {
    let (tables, own) = (root.open_table("boundary")?, surface.names());
    let known: Vec<&str> = [BODY, FARFIELD].into_iter().chain(own.iter().map(|&(name, _)| name)).collect();
    if let Some((name, entry)) = tables.entries().find(|(name, _)| *name != "*" && !known.contains(name)) {
        return Err(entry.error(format!("the surface has no such solid or group; {}", hint(name, &known))));
    }
    let mut names: Vec<String> =
        tables.entries().map(|(name, _)| name.to_owned()).filter(|name| name != "*" && name != FARFIELD).collect();
    let mut is_used = vec![false; surface.groups.len()];
    surface.group_of.iter().for_each(|&group| is_used[group as usize] = true);
    let mut of_group = vec![0; is_used.len()];
    for (group, boundary) in
        surface.groups.iter().zip(&mut of_group).zip(is_used).filter_map(|(pair, is_used)| is_used.then_some(pair))
    {
        let place = |name: &str| names.iter().position(|known| known == name);
        *boundary = group.iter().map(String::as_str).chain([BODY]).find_map(place).unwrap_or_else(|| {
            names.push(BODY.to_owned());
            names.len() - 1
        }) as u32;
    }
    Ok(Naming { names, of_group })
}

/// Test particles serve a steady free stream without collisions, unless the case asks for something that takes cells.
fn needs_no_cells(root: &Table, flight: &Flight) -> Result<bool> {
    let (mesh, boundaries) = (root.open_table("mesh")?, root.open_table("boundary")?);
    let is_plain = |(name, entry): (&str, Entry)| {
        entry.open_table().is_ok_and(|table| {
            let is_of = |kinds: &[&str]| table.get("type").is_some_and(|kind| kinds.iter().any(|word| kind.is(word)));
            table.get("outgassing").is_none()
                && is_of(if name == FARFIELD { &["freestream"] } else { &["wall", "specular", "vacuum"] })
        })
    };
    Ok(flight.gas.knudsen.is_infinite()
        && flight.is_steady
        && ["probe", "section", "forces"].iter().all(|key| root.get(key).is_none())
        && ["wall_spacing", "outer_radius", "refine"].iter().all(|key| mesh.get(key).is_none())
        && boundaries.entries().all(is_plain))
}

fn in_words(error: CutError, units: &Units, most_cells: usize) -> String {
    match error {
        CutError::TooManyCells => format!(
            "{error}: over {most_cells} do not fit in memory; raise `mesh.wall_spacing`, or lower `mesh.refine`"
        ),
        CutError::Tangled(point) => {
            format!("{error} near {}; simplify the surface there", vector(&(point * units.length)))
        }
        CutError::Mesh(error) => {
            format!("the cells around it cannot be made ({}); try another `mesh.wall_spacing`", error.reason())
        }
    }
}

fn on_size(files: &Entry, surface: &Surface, units: &Units) -> Option<Warning> {
    let extent = Some(surface.extent()).filter(|extent| !(LENGTH_RATIO.recip()..LENGTH_RATIO).contains(extent))?;
    let size = if units.system == UnitSystem::Si {
        format!("{} m across, which is ", number(extent * units.length))
    } else {
        String::new()
    };
    let remedy = "if its file is in millimetres, set `mesh.scale = 0.001`, and otherwise make that length the body's";
    Some(WarningCode::Units.with(
        files.error(format!("the body is {size}{} times `reference.length`; {remedy}", number(extent))).to_string(),
    ))
}

/// A case that began in orbit may have been given the density of a lower altitude.
fn on_collisions(root: &Table, surface: &Surface, flight: &Flight) -> Option<Warning> {
    let entry = root.open_table("method").ok()?.get("collisions").filter(|_| flight.gas.knudsen.is_infinite())?;
    let knudsen =
        Some(flight.knudsen / (flight.freestream?.density * surface.extent())).filter(|&own| own < FREE_MOLECULAR)?;
    let fault = format!(
        "the mean free path is only {} times the body's size, so collisions change its loads; remove this key",
        number(knudsen)
    );
    Some(WarningCode::MissingPhysics.with(entry.error(fault).to_string()))
}

fn on_hidden_groups(root: &Table, mesh: &Mesh) -> Vec<Warning> {
    let hidden = mesh.boundaries.iter().filter(|boundary| boundary.faces.is_empty());
    let tables = hidden.filter_map(|boundary| root.open_table("boundary").ok()?.get(&boundary.name));
    let fault = "has no effect, since its triangles lie within other parts or belong to other tables; remove it";
    tables.map(|table| WarningCode::Setting.with(table.error(fault).to_string())).collect()
}
