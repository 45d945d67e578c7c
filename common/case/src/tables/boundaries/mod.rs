//! `[boundary.NAME]`: a condition for each boundary of the mesh.

mod opening;
mod wall;
mod words;

pub(crate) use words::condition_in_words;

use super::{flow::AMOUNTS, gas::FRACTIONS, reference::Reference, roles::Roles, varying::Domain};
use crate::input::{Entry, Result, Table, hint};
use rarefy_mesh::{Across, Boundary, Mesh, Role};
use rarefy_model::{
    BoundaryCondition, Model, Spin, State, StateField, Warning, WarningCode,
    mixture::{BoundarySpecies, Substance},
};

const WILDCARD: &str = "*";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Wall,
    Specular,
    Freestream,
    Vacuum,
    Inflow,
    Pressure,
    MassFlow,
}

const KINDS: [(&str, Kind); 7] = [
    ("wall", Kind::Wall),
    ("specular", Kind::Specular),
    ("freestream", Kind::Freestream),
    ("vacuum", Kind::Vacuum),
    ("inflow", Kind::Inflow),
    ("pressure", Kind::Pressure),
    ("mass_flow", Kind::MassFlow),
];

impl Kind {
    fn keys(self) -> Vec<&'static str> {
        match self {
            Self::Wall => wall::KEYS.to_vec(),
            Self::Specular | Self::Freestream | Self::Vacuum => Vec::new(),
            Self::Inflow => [&["temperature", "velocity", FRACTIONS][..], &AMOUNTS].concat(),
            Self::Pressure => [&["temperature", FRACTIONS][..], &AMOUNTS].concat(),
            Self::MassFlow => vec!["temperature", "rate", FRACTIONS],
        }
    }
}

/// The boundaries that one table covers, in the solvers' units.
struct Extent<'a> {
    domain: Domain<'a>,
    gas: &'a Substance,
    /// On a sector, that of the whole surfaces of revolution.
    area: f64,
    /// The hydraulic diameter of the whole domain.
    width: f64,
    /// σT₀⁴.
    black_body: f64,
}

/// A condition, and the values that it takes on the faces of each boundary.
struct Recipe {
    condition: BoundaryCondition,
    given: Option<StateField>,
    spin: Spin,
    species: BoundarySpecies,
}

impl Recipe {
    fn new(condition: BoundaryCondition, given: impl Into<Option<StateField>>) -> Self {
        Self { condition, given: given.into(), spin: Spin::default(), species: BoundarySpecies::default() }
    }

    /// For a boundary that lets in gas of these mole `fractions`, which the `table` may have given.
    fn of_gas(self, table: &Table, fractions: Vec<f64>) -> Self {
        Self {
            species: BoundarySpecies { fractions, is_default: table.get(FRACTIONS).is_none(), ..self.species },
            ..self
        }
    }
}

/// One `[boundary.NAME]` table.
struct Rule<'a> {
    name: &'a str,
    table: Table<'a>,
    recipe: Recipe,
    times: Vec<f64>,
}

/// `end` is that of an unsteady run.
pub(crate) fn read(
    root: &Table,
    (mesh, roles): (&Mesh, &Roles),
    (reference, gas): (&Reference, &Substance),
    (freestream, end): (Option<State>, Option<f64>),
    warnings: &mut Vec<Warning>,
) -> Result<Vec<BoundaryCondition>> {
    let table = root.open_table("boundary")?;
    check_names(root, mesh, roles)?;
    let faces_where = |counts: &dyn Fn(&Boundary) -> bool| -> Vec<_> {
        mesh.boundaries.iter().filter(|each| counts(each)).flat_map(|each| &mesh.faces[each.faces.clone()]).collect()
    };
    let solid = faces_where(&|boundary| !is_mirror(root, roles, &boundary.name));
    let width = 4.0 * mesh.volume() / solid.iter().map(|face| face.area).sum::<f64>();
    let rules = table.entries().map(|(name, entry)| {
        let faces = faces_where(&|boundary| covering_name(root, roles, &boundary.name) == Some(name));
        let area = faces.iter().map(|face| face.area).sum::<f64>() * mesh.sector.map_or(1.0, |sector| sector.copies());
        let domain = Domain::of_boundary(&reference.units, faces.iter().map(|face| face.centre).collect(), end);
        let extent = Extent {
            domain,
            gas,
            area: if faces.is_empty() { 1.0 } else { area },
            width,
            black_body: reference.black_body,
        };
        read_rule(name, &entry, freestream, extent)
    });
    let rules = rules.collect::<Result<Vec<_>>>()?;
    let conditions = mesh.boundaries.iter().map(|boundary| {
        let (name, faces) = (&boundary.name, &mesh.faces[boundary.faces.clone()]);
        let Some(covering) = covering_name(root, roles, name) else {
            let Some(stream) = freestream.filter(|_| roles.is_farfield(name)) else {
                return Ok(BoundaryCondition::symmetry());
            };
            let species =
                BoundarySpecies { fractions: gas.fractions.clone(), is_default: true, ..BoundarySpecies::default() };
            let condition = BoundaryCondition::freestream(stream);
            return Ok(if gas.is_simple() { condition } else { condition.with_species(species) });
        };
        let remedy = format!("add [boundary.{name:?}] with a `type`, or [boundary.\"*\"] for all that are not named");
        let rule = rules.iter().find(|rule| rule.name == covering);
        let rule = rule.ok_or_else(|| table.error(format!("`{name}` has no condition; {remedy}")))?;
        let Recipe { condition, given, spin, species } = &rule.recipe;
        let with_values = |given: &StateField| condition.clone().with_values(given.clone(), *spin, faces, &rule.times);
        let condition = given.as_ref().map_or_else(|| condition.clone(), with_values);
        let condition = if gas.is_simple() { condition } else { condition.with_species(species.clone()) };
        if condition.is_wall() {
            warnings.extend(wall::check_tangential(&rule.table, &condition, (name, faces), &rule.times)?);
        }
        warnings.extend(check_role(rule, roles, name));
        Ok(condition)
    });
    conditions.collect()
}

/// Refuses a steady flow with sources, if no boundary lets the pressure decide what leaves.
pub(crate) fn check_drained(root: &Table, model: &Model, roles: &Roles) -> Result<()> {
    let (conditions, mut names) = (&model.conditions, model.mesh.boundaries.iter().map(|boundary| &boundary.name));
    let source = conditions.iter().zip(&mut names).find(|(condition, _)| condition.parts().source_flux() != 0.0);
    let Some(name) = source.and_then(|(_, name)| covering_name(root, roles, name)) else { return Ok(()) };
    if conditions.iter().any(|condition| condition.sticking() > 0.0) {
        return Ok(());
    }
    Err(root.open_table("boundary")?.open_table(name)?.error(
        "gas passes here at a given rate, and no boundary pumps or is open, so no steady pressure follows; add a pump or an \
         outlet, or set `time.mode = \"unsteady\"`",
    ))
}

/// The name of the table for a boundary: its own, or else the wildcard. A plane of symmetry needs none, and nor does the
/// far field around a surface.
pub(crate) fn covering_name<'a>(root: &Table, roles: &Roles, name: &'a str) -> Option<&'a str> {
    let own = roles.table_names(name).into_iter().find(|name| has_table(root, name));
    own.or((roles.role(name) != Role::Symmetry && !roles.is_farfield(name)).then_some(WILDCARD))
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
    covering_name(root, roles, name).map_or(!roles.is_farfield(name), |covering| is_specular(root, covering))
}

/// Warns where the wildcard goes against what the file says of a boundary, or what its name suggests.
fn check_role(rule: &Rule, roles: &Roles, name: &str) -> Option<Warning> {
    let (role, source) = match roles.role(name) {
        Role::Unknown => (roles.suggested(name)?, "its name suggests"),
        role => (role, "the file calls it"),
    };
    let (noun, agrees) = match role {
        Role::Wall => ("a wall", rule.recipe.condition.is_wall()),
        Role::Symmetry => ("a plane of symmetry", rule.recipe.condition.is_symmetry()),
        Role::Inflow => ("an inlet or a far field", rule.recipe.condition.exchanges_mass()),
        Role::Outflow => ("an outlet", rule.recipe.condition.exchanges_mass()),
        Role::Unknown => return None,
    };
    (rule.name == WILDCARD && !agrees).then(|| {
        let fault = format!("gives `{name}` the type \"{}\", but {source} {noun}", rule.recipe.condition.name());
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

fn read_rule<'a>(name: &'a str, entry: &Entry<'a>, freestream: Option<State>, extent: Extent) -> Result<Rule<'a>> {
    let mut keys = [&["type", "rate", FRACTIONS][..], &wall::KEYS, &AMOUNTS].concat();
    let table = entry.table(&keys)?;
    let type_entry = table.require("type", "\"wall\"")?;
    let kind = type_entry.choice(&KINDS)?;
    keys.retain(|key| *key != "type" && !kind.keys().contains(key));
    let article = if kind == Kind::Inflow { "an" } else { "a" };
    table.refuse(&keys, &format!("{article} {} boundary", type_entry.text()?), type_entry.precedence())?;
    let no_stream = || {
        type_entry
            .error("there is no free stream; add a [freestream] table with `mach` or `velocity`, or use \"inflow\"")
    };
    let recipe = match kind {
        Kind::Wall => wall::read(&table, &extent)?,
        Kind::Specular => Recipe::new(BoundaryCondition::symmetry(), None),
        Kind::Freestream => Recipe::new(BoundaryCondition::freestream(freestream.ok_or_else(no_stream)?), None)
            .of_gas(&table, extent.gas.fractions.clone()),
        Kind::Vacuum => Recipe::new(BoundaryCondition::vacuum(), None),
        Kind::Inflow => opening::inflow(&table, &extent)?,
        Kind::Pressure => opening::pressure(&table, &extent)?,
        Kind::MassFlow => opening::mass_flow(&table, &extent)?,
    };
    Ok(Rule { name, table, recipe, times: extent.domain.times })
}
