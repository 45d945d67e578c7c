//! `[[section]]`: planes through which the flow is reported, beside the mesh file's own inner surfaces.

use super::{geometry::bounds, roles::Roles};
use crate::{
    case::Case,
    input::{Entry, Result, Table},
    settings::MAX_LISTED,
    text::{number, vector},
    units::Units,
};
use rarefy_mesh::{Mesh, Section, Vector};
use rarefy_model::{Model, Warning, WarningCode};

const MAX_PLANES: usize = 1000;
/// The run records the series of the cells at about this many faces of a section, for its errors.
const WATCHED_FACES: usize = 1000;
/// A part of a unit normal that is below this is zero.
const ROUND_OFF: f64 = 1e-9;

/// All sections of the case. Their cells are added to those whose series the run records.
pub(crate) fn read(root: &Table, model: &mut Model, roles: &Roles, units: &Units) -> Result<Vec<Section>> {
    let (mesh, mut sections) = (&model.mesh, Vec::<Section>::new());
    for mut section in roles.sections.iter().cloned() {
        while is_taken(&section.name, mesh, &sections) {
            section.name += "-inner";
        }
        sections.push(section);
    }
    let entries = root.or("section", Vec::new(), |list| list.items("a list of tables, each headed [[section]]"))?;
    if let Some(entry) = entries.get(MAX_PLANES) {
        return Err(entry.error(format!("a case has at most {MAX_PLANES} sections; use fewer")));
    }
    for entry in &entries {
        sections.push(read_plane(entry, mesh, &sections, units)?);
    }
    for section in &sections {
        let watched = section.crossings(mesh).step_by(section.face_count().div_ceil(WATCHED_FACES).max(1));
        model.probe_points.extend(watched.flat_map(|face| face.cells).map(|cell| mesh.cells[cell].centre));
    }
    Ok(sections)
}

/// Boundaries and sections share the columns of series.csv.
fn is_taken(name: &str, mesh: &Mesh, sections: &[Section]) -> bool {
    mesh.boundaries.iter().any(|boundary| boundary.name == name) || sections.iter().any(|other| other.name == name)
}

fn read_plane(entry: &Entry, mesh: &Mesh, earlier: &[Section], units: &Units) -> Result<Section> {
    let table = entry.table(&["name", "point", "normal", "radius"])?;
    let name = table.require("name", "\"throat\"")?;
    match name.text()? {
        "" => return Err(name.must_be("a name, such as \"throat\"")),
        text if is_taken(text, mesh, earlier) => {
            return Err(name.error(format!("a boundary or another section is named `{text}`; rename this one")));
        }
        _ => {}
    }
    let triple = |entry: &Entry| entry.triple(|x| x.real_in(-1e30..=1e30)).map(Vector::from);
    let mut point = triple(&table.require("point", "[0, 0, 0]")?)? / units.length;
    let normal = table.require("normal", "[1, 0, 0]")?;
    let direction =
        triple(&normal)?.try_normalize(0.0).ok_or_else(|| normal.must_be("a direction, such as [1, 0, 0]"))?;
    let radius = table.or("radius", f64::INFINITY, Entry::positive)? / units.length;
    if mesh.sector.is_some() {
        if direction.yz().norm() > ROUND_OFF {
            return Err(normal.error("must be along x in an axisymmetric flow; make its y and z zero"));
        }
        if radius.is_finite() && point.yz().norm() > ROUND_OFF * radius {
            let fault = "must lie on the axis in an axisymmetric flow, since the section has a `radius`";
            return Err(table.error_at("point", format!("{fault}; make its y and z zero")));
        }
        point = point.x * Vector::x();
    }
    let section = Section::of_plane(mesh, name.text()?.to_owned(), point, direction, radius);
    if section.face_count() == 0 {
        let (low, high) = bounds(mesh.cells.iter().map(|cell| &cell.centre));
        let [low, high] = [low, high].map(|corner| vector(&(corner * units.length)));
        let or_widen = if radius.is_finite() { ", or raise `radius`" } else { "" };
        let remedy = format!("move `point` among the cells' centres, which span {low} to {high}{or_widen}");
        return Err(entry.error(format!("the plane of `{}` passes between no two cells; {remedy}", section.name)));
    }
    Ok(section)
}

impl Case {
    pub(crate) fn sections_in_words(&self) -> impl Iterator<Item = (String, String)> {
        let mesh = &self.model.mesh;
        self.sections.iter().take(MAX_LISTED).map(|section| {
            let area = number(section.area(mesh) * self.units.area()) + &self.unit("m²");
            let direction = direction_in_words(&section.direction(mesh));
            (
                format!("Section {}", section.name),
                format!("{} faces, area {area}, positive {direction}", section.face_count()),
            )
        })
    }
}

/// The way in which the flow through a section counts as positive.
pub fn direction_in_words(direction: &Vector) -> String {
    let rounded = direction.map(|part| (part * 1e3).round() / 1e3);
    if rounded == Vector::zeros() { "outwards".to_owned() } else { format!("along {}", vector(&rounded)) }
}

/// A section measures the flow of mass alone.
pub(crate) fn in_a_mixture(root: &Table, model: &Model) -> Option<Warning> {
    let fault = "a section's `throughput` takes the gas to have the reference composition; use its `mass_flow` where that differs";
    let entry = root.get("section").filter(|_| model.is_mixed())?;
    Some(WarningCode::Setting.with(entry.error(fault).to_string()))
}
