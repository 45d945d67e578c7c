//! `[boundary.NAME]`: a condition for each boundary of the mesh.

use super::flow;
use crate::{
    input::{Entry, Result, Table, hint},
    units::Units,
};
use rarefy_mesh::{Across, Boundary, Mesh, Sector, Vector};
use rarefy_model::{BoundaryCondition, Scattering, State, Warning, WarningCode};

const WILDCARD: &str = "*";
const WALL_KEYS: [&str; 3] = ["velocity", "temperature", "accommodation"];

// Limits on the mean fraction of a wall's velocity that is along its normal. Facets on a curved wall give a little.
const NORMAL_SHARE_TO_WARN: f64 = 0.01;
const NORMAL_SHARE_TO_REFUSE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Wall,
    Specular,
    Freestream,
    Vacuum,
}

const KINDS: [(&str, Kind); 4] =
    [("wall", Kind::Wall), ("specular", Kind::Specular), ("freestream", Kind::Freestream), ("vacuum", Kind::Vacuum)];

/// One `[boundary.NAME]` table.
struct Rule<'a> {
    name: &'a str,
    table: Table<'a>,
    condition: BoundaryCondition,
}

pub(crate) fn read(
    root: &Table,
    mesh: &Mesh,
    freestream: Option<State>,
    units: &Units,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<BoundaryCondition>> {
    let table = root.open_table("boundary")?;
    check_names(&table, mesh)?;
    let rules = table.entries().map(|(name, entry)| read_rule(name, &entry, freestream, units));
    let rules = rules.collect::<Result<Vec<_>>>()?;
    let rule_for = |name: &str| rules.iter().find(|rule| rule.name == name);
    let conditions = mesh.boundaries.iter().map(|boundary| {
        let name = &boundary.name;
        let rule = match rule_for(name) {
            None if is_sides_of_2d_mesh(mesh, boundary) => return Ok(BoundaryCondition::symmetry()),
            None if mesh.sector.is_some() && name == Sector::SIDES => return Ok(BoundaryCondition::symmetry()),
            named => named.or_else(|| rule_for(WILDCARD)),
        };
        let remedy = format!("add [boundary.{name:?}] with a `type`, or [boundary.\"*\"] for all that are not named");
        let rule = rule.ok_or_else(|| table.error(format!("`{name}` has no condition; {remedy}")))?;
        warnings.extend(check_tangential(rule, mesh, boundary)?);
        Ok(rule.condition.clone())
    });
    conditions.collect()
}

/// Whether the table that covers this name makes it specular. The mesh asks before the tables are checked.
pub(crate) fn is_specular(root: &Table, name: &str) -> bool {
    let table = root.open_table("boundary").ok().and_then(|tables| tables.get(name).or_else(|| tables.get(WILDCARD)));
    table.and_then(|table| table.open_table().ok()?.get("type")).is_some_and(|kind| kind.is("specular"))
}

/// Whether a boundary of a file will be specular, by its table or by default.
pub(crate) fn is_mirror(root: &Table, mesh: &Mesh, boundary: &Boundary) -> bool {
    let is_named = root.open_table("boundary").is_ok_and(|tables| tables.get(&boundary.name).is_some());
    is_specular(root, &boundary.name) || !is_named && is_sides_of_2d_mesh(mesh, boundary)
}

fn check_names(table: &Table, mesh: &Mesh) -> Result<()> {
    let names: Vec<&str> = mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect();
    let Some((name, entry)) = table.entries().find(|(name, _)| *name != WILDCARD && !names.contains(name)) else {
        return Ok(());
    };
    let is_box_end = matches!(name.split_at_checked(1), Some(("x" | "y" | "z", "min" | "max")));
    if is_box_end && mesh.faces.iter().any(|face| matches!(face.across, Across::Periodic(_))) {
        return Err(entry.error("the end of a periodic axis is not a boundary; remove this table or change the axes"));
    }
    let hint = hint(name, &names);
    let all = if hint.ends_with('?') { format!(" It has `{}`", names.join("`, `")) } else { String::new() };
    Err(entry.error(format!("the mesh has no such boundary; {hint}{all}")))
}

fn read_rule<'a>(name: &'a str, entry: &Entry<'a>, freestream: Option<State>, units: &Units) -> Result<Rule<'a>> {
    let table = entry.table(&[&["type"][..], &WALL_KEYS].concat())?;
    let type_entry = table.require("type", "\"wall\"")?;
    let kind = type_entry.choice(&KINDS)?;
    if kind != Kind::Wall {
        table.refuse(&WALL_KEYS, &format!("a {} boundary", type_entry.text()?), type_entry.precedence())?;
    }
    let no_stream = || type_entry.error("there is no free stream; add a [freestream] table with `mach` or `velocity`");
    let condition = match kind {
        Kind::Wall => read_wall(&table, units)?,
        Kind::Specular => BoundaryCondition::symmetry(),
        Kind::Freestream => BoundaryCondition::freestream(freestream.ok_or_else(no_stream)?),
        Kind::Vacuum => BoundaryCondition::vacuum(),
    };
    Ok(Rule { name, table, condition })
}

fn read_wall(table: &Table, units: &Units) -> Result<BoundaryCondition> {
    let velocity = table.or("velocity", Vector::zeros(), |entry| flow::velocity(entry, units))?;
    let temperature = table.or("temperature", 1.0, |entry| flow::temperature(entry, units))?;
    let accommodation = table.or("accommodation", 1.0, |entry| entry.real_in(0.0..=1.0))?;
    Ok(BoundaryCondition::wall(temperature, velocity, Scattering::Maxwell { accommodation }))
}

/// A wall's model with its parameters, for `check` and the report.
pub(crate) fn scattering_in_words(scattering: &Scattering) -> String {
    match scattering {
        Scattering::Specular => "specular".to_owned(),
        Scattering::Maxwell { accommodation } => format!("accommodation {accommodation}"),
    }
}

/// Whether this is the front and back of a 2D mesh. The name alone does not tell, since a 3D mesh may call ordinary
/// walls `sides`.
fn is_sides_of_2d_mesh(mesh: &Mesh, boundary: &Boundary) -> bool {
    let faces = &mesh.faces[boundary.faces.clone()];
    let is_flat = || faces.iter().all(|face| face.normal.cross(&faces[0].normal).norm() < 1e-6);
    boundary.name == "sides" && faces.len() == 2 * mesh.cells.len() && is_flat()
}

/// Refuses a wall that moves through itself, and gives a warning for one that does so slightly.
fn check_tangential(rule: &Rule, mesh: &Mesh, boundary: &Boundary) -> Result<Option<Warning>> {
    let Some(wall) = rule.condition.source().filter(|_| rule.condition.is_wall()) else { return Ok(None) };
    let Some(direction) = wall.velocity.try_normalize(0.0) else { return Ok(None) };
    let faces = &mesh.faces[boundary.faces.clone()];
    let area: f64 = faces.iter().map(|face| face.area).sum();
    let share = faces.iter().map(|face| face.area * face.normal.dot(&direction).abs()).sum::<f64>() / area;
    let report = |outcome: &str| {
        let fault = format!("not tangential: {:.0}% of it is normal to `{}`", 100.0 * share, boundary.name);
        rule.table.error_at("velocity", format!("{fault}; {outcome}"))
    };
    if share > NORMAL_SHARE_TO_REFUSE {
        return Err(report("a wall can only slide, so give a velocity along it, or move the gas with [freestream]"));
    }
    Ok((share > NORMAL_SHARE_TO_WARN).then(|| WarningCode::Setting.with(report("that part is ignored").to_string())))
}
