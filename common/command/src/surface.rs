//! `mesh` for an STL or OBJ file: what it holds, and what is done about its faults.

use crate::{failure::Failure, mesh};
use rarefy_case::{InputError, MAX_LISTED, aligned, number, vector};
use rarefy_mesh::Vector;
use rarefy_results::shadow_area;
use rarefy_surface::{Findings, Surface, Survey, area_vector};
use serde::Serialize;
use std::path::Path;

#[derive(Serialize)]
pub(crate) struct Description<'a> {
    format: &'a str,
    triangles: usize,
    /// That of one side of every triangle.
    area: f64,
    /// The lowest and the highest corner.
    bounds: [[f64; 3]; 2],
    /// The area of the shadow along x, y and z.
    pub projected_areas: [f64; 3],
    #[serde(flatten)]
    findings: Findings,
    groups: Vec<Group<'a>>,
}

#[derive(Serialize)]
struct Group<'a> {
    name: &'a str,
    triangles: usize,
}

pub(crate) fn read(path: &Path) -> Result<Surface, InputError> {
    rarefy_surface::read(path).map_err(|error| mesh::placed(error, path))
}

pub(crate) fn describe(path: &Path, as_json: bool, has_vtu: bool) -> Result<String, Failure> {
    if has_vtu {
        return Err(
            InputError::new("--vtu", "", "a surface has no cells to write; open the file itself in ParaView").into()
        );
    }
    let surface = read(path)?;
    let description = Description::of(&surface);
    Ok(if as_json { format!("{:#}", serde_json::json!(description)) } else { description.in_words() })
}

impl<'a> Description<'a> {
    pub fn of(surface: &'a Surface) -> Self {
        Self {
            format: &surface.format,
            triangles: surface.triangles.len(),
            area: surface.triangles.iter().map(|triangle| area_vector(triangle).norm()).sum(),
            bounds: surface.bounds().map(Into::into),
            projected_areas: [0, 1, 2]
                .map(|axis| shadow_area(|| surface.triangles.iter().copied(), &Vector::ith(axis, 1.0))),
            findings: Survey::of(surface).findings,
            groups: surface.names().into_iter().map(|(name, triangles)| Group { name, triangles }).collect(),
        }
    }

    fn in_words(&self) -> String {
        let ([low, high], found) = (self.bounds.map(Vector::from), &self.findings);
        let mut rows = vec![
            ("Format", self.format.to_owned()),
            ("Triangles", self.triangles.to_string()),
            ("Bounds", format!("{} to {}", vector(&low), vector(&high))),
            ("Size", vector(&(high - low))),
            ("Area", number(self.area)),
            ("Projected areas", format!("{} along x, y and z", vector(&self.projected_areas.into()))),
            (
                "Parts",
                format!(
                    "{}, with {} closed shells; where parts overlap, the body is their union",
                    found.parts, found.closed_shells
                ),
            ),
        ];
        let faults = [
            ("Open edges", found.open_edges, "a sheet has gas on both sides, and a hole lets the gas in"),
            ("Non-manifold edges", found.non_manifold_edges, "they do no harm"),
            ("Flipped triangles", found.flipped_triangles, "the winding does not matter"),
            ("Duplicate triangles", found.duplicate_triangles, "each counts once"),
            ("Degenerate triangles", found.degenerate_triangles, "they are left out"),
        ];
        rows.extend(faults.map(|(label, count, effect)| {
            (label, if count == 0 { "0".to_owned() } else { format!("{count}; {effect}") })
        }));
        let groups = self
            .groups
            .iter()
            .take(MAX_LISTED)
            .map(|group| (format!("Group {}", group.name), format!("{} triangles", group.triangles)));
        let rest = self
            .groups
            .len()
            .checked_sub(MAX_LISTED + 1)
            .map(|rest| ("Other groups".to_owned(), format!("{}; --json lists all", rest + 1)));
        aligned(
            &rows
                .into_iter()
                .map(|(label, value)| (label.to_owned(), value))
                .chain(groups)
                .chain(rest)
                .collect::<Vec<_>>(),
        )
    }
}
