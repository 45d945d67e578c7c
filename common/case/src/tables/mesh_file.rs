//! `mesh.file`: reads a mesh, and then revolves, refines and joins it as the case and the file say.

use super::{
    adapt::MOST_LEVELS,
    boundaries::{has_table, is_mirror},
    mesh_keys::{LENGTH_SPREAD, is_axisymmetric, splittings},
    particles::Population,
    roles::Roles,
};
use crate::{
    input::{Entry, Result, Table, hint},
    loading::Loading,
    units::Units,
};
use rarefy_mesh::{Declarations, Mesh, MeshFile, Section, Vector};
use rarefy_model::{Warning, WarningCode};
use std::path::Path;

/// The names of two boundaries that are to be joined.
struct Pair<'a> {
    names: [String; 2],
    /// Its item of `mesh.periodic`, unless the file declares it.
    entry: Option<Entry<'a>>,
}

pub(super) fn read(
    root: &Table,
    file: &Entry,
    folder: &Path,
    units: &Units,
    (population, loading): (&Population, &Loading),
    warnings: &mut Vec<Warning>,
) -> Result<(Mesh, Roles)> {
    let table = root.open_table("mesh")?;
    let (MeshFile { mut mesh, roles, notes, dimension, .. }, declared) = load(&table, file, folder, units)?;
    population.check_start(mesh.cells.len() as f64, &table, "file")?;
    let mut roles = Roles::of(&mesh, &roles);
    let mut pairs = given_pairs(root, &table, file, &mesh)?;
    let is_given = |name: &String| pairs.iter().any(|pair| pair.names.contains(name));
    let is_mended = |note: &String| declared.unpaired.iter().any(|(name, text)| text == note && is_given(name));
    let notes = notes.iter().filter(|note| !is_mended(note));
    warnings.extend(notes.map(|note| WarningCode::MeshFile.with(file.error(note).to_string())));
    pairs.extend(declared_pairs(root, file, &declared, &pairs, warnings));
    if is_axisymmetric(&table)? {
        warnings.extend(turned_axis(&table, &mesh).filter(|_| dimension == 3));
        mesh = mesh.revolved(dimension == 2).map_err(|error| table.error_at("axisymmetric", error.reason()))?;
        roles.revolve(&mesh);
        // A wedge's planes may be a periodic pair, which swirl makes them again.
        pairs.retain(|pair| !pair.names.iter().all(|name| roles.is_revolved_away(name)));
        warnings.extend(misplaced_axis(&table, &mesh));
    }
    let is_paired = |name: &String| pairs.iter().any(|pair| pair.names.contains(name));
    let mirrors: Vec<bool> = mesh
        .boundaries
        .iter()
        .map(|boundary| is_paired(&boundary.name) || is_mirror(root, &roles, &boundary.name))
        .collect();
    if mesh.sector.is_none() {
        warnings.extend(missing_key(file, &mesh, &mirrors, dimension, &declared));
    }
    let origins = refine(&table, &mut mesh, &mirrors, population, &loading.spots)?;
    roles.sections = Section::of_surfaces(&mesh, &declared.surfaces, |cell| origins[cell as usize]);
    for Pair { names: [first, second], entry } in &pairs {
        roles.sections.push(Section::of_pair(&mesh, format!("{first}-{second}"), second));
        mesh = mesh.joined(&[[first, second]]).map_err(|error| match entry {
            Some(entry) => entry.error(error.reason()),
            None => {
                file.error(format!("the file declares a periodic pair, but {}, or give each a table", error.reason()))
            }
        })?;
    }
    Ok((mesh, roles))
}

fn load(table: &Table, file: &Entry, folder: &Path, units: &Units) -> Result<(MeshFile, Declarations)> {
    table.refuse(&["cells", "wall_spacing", "outer_radius", "sector_degrees"], "a mesh file", file.precedence())?;
    let scale = table.or("scale", 1.0, |entry| entry.multiple_of(1.0, LENGTH_SPREAD))?;
    let path = folder.join(file.text()?);
    if !path.exists() {
        return Err(file.error(format!("there is no {}; give the path relative to the case file", path.display())));
    }
    rarefy_mesh::read_declared(&path, scale / units.length).map_err(|error| file.error(error))
}

/// `mesh.periodic`. A file from a later `--set` drops the axes of a box.
fn given_pairs<'a>(root: &Table, table: &Table<'a>, file: &Entry, mesh: &Mesh) -> Result<Vec<Pair<'a>>> {
    const PAIR: &str = "a pair of boundaries, as in `periodic = [[\"left\", \"right\"]]`";
    let Some(list) = table.get("periodic") else { return Ok(Vec::new()) };
    let is_dropped = |item: &Entry| item.text().is_ok() && item.precedence() < file.precedence();
    let known: Vec<&str> = mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect();
    let name = |entry: &Entry| match entry.text()? {
        name if !known.contains(&name) => {
            Err(entry.error(format!("the mesh has no boundary `{name}`; {}", hint(name, &known))))
        }
        name if has_table(root, name) => Err(entry
            .error(format!("`{name}` is joined, so it takes no condition; remove [boundary.{name:?}] or this pair"))),
        name => Ok(name.to_owned()),
    };
    let pair = |entry: Entry<'a>| match entry.items(PAIR)?.as_slice() {
        [first, second] => Ok(Pair { names: [name(first)?, name(second)?], entry: Some(entry) }),
        _ => Err(entry.must_be(PAIR)),
    };
    list.items("a list of pairs, as in [[\"left\", \"right\"]]")?
        .into_iter()
        .filter(|item| !is_dropped(item))
        .map(pair)
        .collect()
}

/// The file's pairs, but for those that the case names in a table or in `mesh.periodic`.
fn declared_pairs<'a>(
    root: &Table,
    file: &Entry,
    declared: &Declarations,
    given: &[Pair],
    warnings: &mut Vec<Warning>,
) -> Vec<Pair<'a>> {
    let is_given = |name: &String| given.iter().any(|pair| pair.names.contains(name));
    let mut pairs = Vec::new();
    for names in declared.periodic.iter().filter(|names| !names.iter().any(is_given)) {
        match names.each_ref().map(|name| has_table(root, name)) {
            [false, false] => pairs.push(Pair { names: names.clone(), entry: None }),
            [true, true] => {}
            [is_first, _] => {
                let (named, other) = (&names[usize::from(!is_first)], &names[usize::from(is_first)]);
                let fault = format!("`{named}` has a table, so it is not joined to its periodic partner `{other}`");
                let remedy = format!("remove that table to join them, or give `{other}` one too");
                warnings.push(WarningCode::MeshFile.with(file.error(format!("{fault}; {remedy}")).to_string()));
            }
        }
    }
    pairs
}

/// Warns of a mesh that was made for an axisymmetric flow, in a case that does not say so.
fn missing_key(file: &Entry, mesh: &Mesh, mirrors: &[bool], dimension: u8, declared: &Declarations) -> Option<Warning> {
    let has_mirrors_at_an_angle = || mesh.dummy_directions(mirrors) > mesh.plane_layers(mirrors).len();
    let fault = if dimension == 2 {
        declared.is_axisymmetric.then_some("the file is axisymmetric, but is computed as a plane flow")
    } else {
        let is_wedge = declared.is_axisymmetric || has_mirrors_at_an_angle() && mesh.is_wedge();
        is_wedge.then_some("the mesh is a wedge, so totals and coefficients are only the wedge's share of the body's")
    }?;
    let first = mesh.revolved(dimension == 2).err().map_or(String::new(), |error| error.reason() + ", and then ");
    Some(WarningCode::MeshFile.with(file.error(format!("{fault}; {first}set `mesh.axisymmetric = true`")).to_string()))
}

/// The frame of the case is not that of the file if its wedge lies about y or z.
fn turned_axis(table: &Table, mesh: &Mesh) -> Option<Warning> {
    let axis = ["y", "z"][mesh.wedge_about()?.checked_sub(1)?];
    let fault = format!("the wedge lies about {axis} in its file, and is turned onto x");
    let remedy = "give velocities and points, and read the results, with x along the axis, y outwards and z round it";
    Some(WarningCode::MeshFile.with(table.error_at("axisymmetric", format!("{fault}; {remedy}")).to_string()))
}

/// Faces on the axis vanish, so a boundary of that name that is left was drawn somewhere else.
fn misplaced_axis(table: &Table, mesh: &Mesh) -> Option<Warning> {
    let name = &mesh.boundaries.iter().find(|boundary| boundary.name.eq_ignore_ascii_case("axis"))?.name;
    let text =
        format!("`{name}` does not lie on the x axis, and becomes a surface of revolution; draw the axis at y = 0");
    Some(WarningCode::MeshFile.with(table.error_at("axisymmetric", text).to_string()))
}

/// Splits all cells of a file, and then those at the `spots` of an adaptation. Returns the file's cell for each
/// `source_index`. The size is checked before each round, since polyhedra give more pieces than elements.
fn refine(
    table: &Table,
    mesh: &mut Mesh,
    mirrors: &[bool],
    population: &Population,
    spots: &[(Vector, f64)],
) -> Result<Vec<u32>> {
    let mut origins: Vec<u32> = (0..mesh.cells.len() as u32).collect();
    let mut split = |mesh: &mut Mesh, chosen: &[bool]| {
        let (finer, parents) = mesh.refined_in_part(mirrors, chosen).map_err(|error| {
            table.error_at("refine", format!("after splitting, {error}, or make the finer mesh in your mesher"))
        })?;
        (*mesh, origins) = (finer, parents.iter().map(|&parent| origins[parent as usize]).collect());
        population.check_start(mesh.cells.len() as f64, table, "refine")
    };
    for left in (1..=splittings(table)?).rev() {
        let pieces = 2f64.powi(3 - mesh.dummy_directions(mirrors) as i32);
        population.check_start(mesh.cells.len() as f64 * pieces.powi(left), table, "refine")?;
        split(mesh, &vec![true; mesh.cells.len()])?;
    }
    // A cell that cannot be split would be chosen for ever.
    for _ in (0..MOST_LEVELS).take_while(|_| !spots.is_empty()) {
        let chosen = mesh.cells_to_split(spots);
        if !chosen.contains(&true) {
            break;
        }
        split(mesh, &chosen)?;
    }
    Ok(origins)
}
