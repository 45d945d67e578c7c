//! `[boundary.NAME]`: a condition for each boundary of the mesh.

use super::{flow, roles::Roles};
use crate::{
    input::{Entry, Result, Table, hint},
    units::Units,
};
use rarefy_mesh::{Across, Boundary, Mesh, Role, Vector};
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
    roles: &Roles,
    freestream: Option<State>,
    units: &Units,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<BoundaryCondition>> {
    let table = root.open_table("boundary")?;
    check_names(root, mesh, roles)?;
    let rules = table.entries().map(|(name, entry)| read_rule(name, &entry, freestream, units));
    let rules = rules.collect::<Result<Vec<_>>>()?;
    let conditions = mesh.boundaries.iter().map(|boundary| {
        let name = &boundary.name;
        let Some(covering) = covering_name(root, roles, name) else { return Ok(BoundaryCondition::symmetry()) };
        let remedy = format!("add [boundary.{name:?}] with a `type`, or [boundary.\"*\"] for all that are not named");
        let rule = rules.iter().find(|rule| rule.name == covering);
        let rule = rule.ok_or_else(|| table.error(format!("`{name}` has no condition; {remedy}")))?;
        warnings.extend(check_tangential(rule, mesh, boundary)?);
        warnings.extend(check_role(rule, roles, name));
        Ok(rule.condition.clone())
    });
    conditions.collect()
}

/// The name of the table for a boundary: its own, or else the wildcard. A plane of symmetry needs none.
pub(crate) fn covering_name<'a>(root: &Table, roles: &Roles, name: &'a str) -> Option<&'a str> {
    let own = roles.table_names(name).into_iter().find(|name| has_table(root, name));
    own.or((roles.role(name) != Role::Symmetry).then_some(WILDCARD))
}

pub(crate) fn has_table(root: &Table, name: &str) -> bool {
    root.open_table("boundary").is_ok_and(|tables| tables.get(name).is_some())
}

/// Whether the table of this name, or else the wildcard, is specular. The mesh asks before the tables are checked.
pub(crate) fn is_specular(root: &Table, name: &str) -> bool {
    let table = root.open_table("boundary").ok().and_then(|tables| tables.get(name).or_else(|| tables.get(WILDCARD)));
    table.and_then(|table| table.open_table().ok()?.get("type")).is_some_and(|kind| kind.is("specular"))
}

/// Whether a boundary of a file will be specular, by its table or by its role.
pub(crate) fn is_mirror(root: &Table, roles: &Roles, name: &str) -> bool {
    covering_name(root, roles, name).is_none_or(|covering| is_specular(root, covering))
}

/// Warns where the wildcard goes against what the file says of a boundary, or what its name suggests.
fn check_role(rule: &Rule, roles: &Roles, name: &str) -> Option<Warning> {
    let (role, source) = match roles.role(name) {
        Role::Unknown => (roles.suggested(name)?, "its name suggests"),
        role => (role, "the file calls it"),
    };
    let (noun, agrees) = match role {
        Role::Wall => ("a wall", rule.condition.is_wall()),
        Role::Symmetry => ("a plane of symmetry", rule.condition.is_symmetry()),
        Role::Inflow => ("an inlet or a far field", rule.condition.exchanges_mass()),
        Role::Outflow => ("an outlet", rule.condition.exchanges_mass()),
        Role::Unknown => return None,
    };
    (rule.name == WILDCARD && !agrees).then(|| {
        let fault = format!("gives `{name}` the type \"{}\", but {source} {noun}", rule.condition.name());
        WarningCode::Setting
            .with(rule.table.error(format!("{fault}; add [boundary.{name:?}] with its `type`")).to_string())
    })
}

fn check_names(root: &Table, mesh: &Mesh, roles: &Roles) -> Result<()> {
    let names: Vec<&str> = mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect();
    let is_idle = |name: &str| roles.is_revolved_away(name) && is_specular(root, name);
    let tables = root.open_table("boundary")?;
    let Some((name, entry)) =
        tables.entries().find(|(name, _)| *name != WILDCARD && !names.contains(name) && !is_idle(name))
    else {
        return Ok(());
    };
    if roles.is_revolved_away(name) {
        return Err(entry.error("the axis and the planes of a wedge take no condition; remove this table"));
    }
    let is_box_end = matches!(name.split_at_checked(1), Some(("x" | "y" | "z", "min" | "max")));
    if is_box_end && !roles.is_of_file && mesh.faces.iter().any(|face| matches!(face.across, Across::Periodic(_))) {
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
