//! `[[probe]]`: lines along which the fields are written.

use super::geometry::bounds;
use crate::{
    input::{Entry, Result, Table},
    units::Units,
};
use rarefy_mesh::{Locator, Mesh, Vector};
use rarefy_model::{Warning, WarningCode};

const MAX_POINTS: u64 = 100_000;
const MAX_TOTAL_POINTS: usize = 1_000_000;
const MAX_PROBES: usize = 1000;
const MAX_NAME_BYTES: usize = 100;

/// Equally spaced points on a line, in the case's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// The name, which is safe as part of a file name.
    pub name: String,
    pub from: Vector,
    pub to: Vector,
    pub points: usize,
}

impl Probe {
    pub fn new(name: String, from: Vector, to: Vector, points: usize) -> Self {
        Self { name, from, to, points }
    }

    /// Both ends are included. A single point is at `from`.
    pub fn positions(&self) -> impl Iterator<Item = Vector> + '_ {
        let intervals = self.points.saturating_sub(1).max(1);
        (0..self.points).map(move |index| match index == intervals {
            true => self.to,
            false => self.from + (self.to - self.from) * index as f64 / intervals as f64,
        })
    }
}

pub(crate) fn read(root: &Table, mesh: &Mesh, units: &Units, warnings: &mut Vec<Warning>) -> Result<Vec<Probe>> {
    let Some(list) = root.get("probe") else { return Ok(Vec::new()) };
    let locator = Locator::new(mesh);
    let mut probes = Vec::new();
    for entry in list.items("a list of tables, each headed [[probe]]")? {
        let probe = read_probe(&entry, &probes)?;
        if probes.len() == MAX_PROBES
            || probes.iter().chain([&probe]).map(|probe| probe.points).sum::<usize>() > MAX_TOTAL_POINTS
        {
            let limits = format!("a case has at most {MAX_PROBES} probes with {MAX_TOTAL_POINTS} points in all");
            return Err(entry.error(format!("{limits}; use fewer, or sample fields.vtu")));
        }
        let outside =
            probe.positions().filter(|point| locator.locate(&mesh.folded(&(point / units.length))).is_none()).count();
        let Probe { name, points, .. } = &probe;
        if outside == *points {
            let remedy = format!("move `from` and `to` into the gas, which spans {}", span(mesh, units));
            return Err(entry.error(format!("every point of `{name}` is outside the mesh; {remedy}")));
        }
        if outside > 0 {
            let message = format!("{outside} of the {points} points of `{name}` are outside the mesh and are left out");
            warnings.push(WarningCode::Setting.with(entry.error(message).to_string()));
        }
        probes.push(probe);
    }
    Ok(probes)
}

fn read_probe(entry: &Entry, earlier: &[Probe]) -> Result<Probe> {
    let table = entry.table(&["name", "from", "to", "points"])?;
    let point = |key: &str| table.require(key, "[0, 0, 0]")?.triple(|x| x.real_in(-1e30..=1e30)).map(Vector::from);
    Ok(Probe {
        name: read_name(&table.require("name", "\"centre\"")?, earlier)?,
        from: point("from")?,
        to: point("to")?,
        points: table.or("points", 101, |entry| entry.whole(1..=MAX_POINTS))? as usize,
    })
}

fn read_name(entry: &Entry, earlier: &[Probe]) -> Result<String> {
    const RESERVED: &str = r#"/\:*?"<>|"#;
    let name = entry.text()?;
    if name.is_empty() || name.len() > MAX_NAME_BYTES || name.contains(|c: char| c.is_control() || RESERVED.contains(c))
    {
        return Err(entry.must_be(format!("part of a file name: 1 to {MAX_NAME_BYTES} bytes with none of {RESERVED}")));
    }
    // Some file systems ignore letter case.
    if earlier.iter().any(|probe| probe.name.to_lowercase() == name.to_lowercase()) {
        return Err(entry.error(format!("another probe is named `{name}`; rename one")));
    }
    Ok(name.to_owned())
}

fn span(mesh: &Mesh, units: &Units) -> String {
    let show = |corner: Vector| format!("{:?}", [0, 1, 2].map(|axis| (corner[axis] * units.length) as f32));
    let (low, high) = bounds(&mesh.nodes);
    format!("{} to {}", show(low), show(high))
}
