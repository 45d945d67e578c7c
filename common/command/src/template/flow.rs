//! The kind of flow that a mesh seems to be for, and the parts of its case that depend on that.

use super::{
    Template,
    guess::{self, Kind},
};
use rarefy_case::number;
use rarefy_mesh::{Boundary, Mesh, Role};

/// The column at which a comment starts after a key.
const COMMENT_COLUMN: usize = 28;
/// A pressure times a length, in Pa·m, at which nitrogen has a Knudsen number of about 0.06.
const TRANSITIONAL: f64 = 0.1;
/// The pressure in Pa of a vacuum system's inlet and start.
const HIGH_VACUUM: f64 = 1e-3;
const STICKING: f64 = 0.3;
/// c̄/4 of nitrogen at 273.15 K, in m/s.
const ARRIVAL_SPEED: f64 = 113.6;
/// The length of a pump-down, in units of V/S.
const PUMPING_TIMES: f64 = 10.0;

/// A boundary that needs a table.
pub(super) struct Patch<'a> {
    pub boundary: &'a Boundary,
    pub role: Role,
    pub kind: Kind,
    pub grounds: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Closed,
    Stream,
    /// From one pressure to another.
    Duct,
    /// A vacuum system, in its steady state or in time.
    Chamber,
    Pumpdown,
}

impl Flow {
    /// Gives the inlets and outlets of an inner flow their types too. A flow is an inner one if it has a pump, or if its
    /// walls are larger than its openings and none of those is a far field.
    pub fn guess(mesh: &Mesh, patches: &mut [Patch], template: Option<Template>) -> Self {
        let end = |patch: &Patch| {
            guess::end_of_duct(&patch.boundary.name, patch.role).filter(|_| patch.kind == Kind::Freestream)
        };
        let has = |kind: Kind| patches.iter().any(|patch| patch.kind == kind);
        let has_end = |kind: Kind| patches.iter().any(|patch| end(patch) == Some(kind));
        let has_far_field = patches.iter().any(|patch| patch.kind == Kind::Freestream && end(patch).is_none());
        let area_of = |kinds: &[Kind]| area(mesh, patches, kinds);
        let is_enclosed = !has_far_field && area_of(&[Kind::Wall]) > area_of(&[Kind::Freestream, Kind::Vacuum]);
        let flow = match template {
            Some(Template::Sphere | Template::Capsule) => Self::Stream,
            Some(Template::Chamber) => Self::Chamber,
            Some(Template::Pumpdown) => Self::Pumpdown,
            _ if has(Kind::Pump) && !has_far_field || is_enclosed && has(Kind::Vacuum) && has_end(Kind::Inlet) => {
                Self::Chamber
            }
            _ if is_enclosed && has_end(Kind::Inlet) && has_end(Kind::Outlet) => Self::Duct,
            _ if has(Kind::Freestream) => Self::Stream,
            _ => Self::Closed,
        };
        for patch in patches.iter_mut().filter(|patch| patch.kind == Kind::Freestream) {
            (patch.kind, patch.grounds) = match (flow, end(patch)) {
                (Self::Closed | Self::Stream, _) => continue,
                (Self::Duct, Some(end)) => (end, "a guess: an end of a duct, at a static pressure"),
                (_, Some(Kind::Outlet)) => (Kind::Vacuum, "a guess: the outlet of a vacuum system"),
                _ => (Kind::Reservoir, "a guess: a vessel of gas at rest feeds the system"),
            };
        }
        flow
    }

    fn is_vacuum(self) -> bool {
        matches!(self, Self::Chamber | Self::Pumpdown)
    }

    /// The reference pressure of an inner flow, as a power of ten.
    fn pressure(self, length: f64) -> f64 {
        if self.is_vacuum() { HIGH_VACUUM } else { 10f64.powf((TRANSITIONAL / length).log10().round()) }
    }

    /// The line of `[reference]` that says how much gas there is.
    pub fn amount(self, length: f64) -> String {
        match self {
            Self::Closed | Self::Stream => commented(
                "knudsen = 0.1",
                "a guess: the mean free path over `length`; or give pressure (Pa) or number_density (1/m³)",
            ),
            _ => commented(&format!("pressure = {}", number(self.pressure(length))), "a guess: a typical one, in Pa"),
        }
    }

    /// The free stream along this axis, or the initial state.
    pub fn start(self, along: usize) -> String {
        let direction = ["[1.0, 0.0, 0.0]", "[0.0, 1.0, 0.0]", "[0.0, 0.0, 1.0]"][along];
        let stream = [
            commented("[freestream]", "at the reference density and temperature"),
            commented("mach = 2.0", "a guess"),
            commented(&format!("direction = {direction}"), "a guess"),
        ];
        match self {
            Self::Stream => stream.concat() + "\n",
            Self::Closed => stream.map(|line| format!("# {line}")).concat() + "\n",
            Self::Pumpdown => {
                format!("[initial]\n{}\n", commented(&format!("pressure = {}", number(HIGH_VACUUM)), "a guess, in Pa"))
            }
            Self::Duct | Self::Chamber => String::new(),
        }
    }

    /// The keys of one of `all` boundaries.
    pub fn keys(self, patch: &Patch, all: &[Patch], length: f64) -> String {
        let has = |kinds: &[Kind]| all.iter().any(|patch| kinds.contains(&patch.kind));
        let pressure =
            |share: f64| commented(&format!("pressure = {}", number(share * self.pressure(length))), "a guess, in Pa");
        let temperature = commented("temperature = 273.15", "a guess");
        let values = match patch.kind {
            Kind::Wall if self.is_vacuum() => {
                // Outgassing needs a way out, and would spoil the conductance from an inlet.
                let is_source = has(&[Kind::Pump, Kind::Vacuum]) && !has(&[Kind::Reservoir]);
                let line = if is_source { "outgassing = 1e-6" } else { "# outgassing = 1e-6" };
                temperature + &commented(line, "a guess, in Pa·m/s; 1 mbar·l/(s·cm²) is 1000")
            }
            Kind::Wall => temperature,
            Kind::Pump => {
                temperature + &commented(&format!("sticking = {STICKING}"), "a guess; or give pumping_speed in m³/s")
            }
            Kind::Reservoir | Kind::Inlet => pressure(1.0) + &temperature,
            Kind::Outlet => pressure(0.5) + &temperature,
            Kind::Specular | Kind::Freestream | Kind::Vacuum => String::new(),
        };
        commented(&format!("type = \"{}\"", patch.kind.name()), patch.grounds) + &values
    }

    /// The tables `[particles]` and `[time]`.
    pub fn run(self, mesh: &Mesh, patches: &[Patch]) -> String {
        match self {
            Self::Closed => include_str!("../templates/mesh-closed.txt").to_owned(),
            Self::Stream => include_str!("../templates/mesh-stream.txt").to_owned(),
            Self::Duct | Self::Chamber => {
                let has_inlet = patches.iter().any(|patch| matches!(patch.kind, Kind::Reservoir | Kind::Inlet));
                let target = if has_inlet { String::new() } else { "target = \"mean_pressure\"\n".to_owned() };
                format!(
                    include_str!("../templates/mesh-inner.txt"),
                    per_cell = if self.is_vacuum() { 10 } else { 30 },
                    target = target,
                    result = if has_inlet { "the flow" } else { "that" },
                )
            }
            Self::Pumpdown => {
                let area_of = |kind: Kind| area(mesh, patches, &[kind]);
                let speed = ARRIVAL_SPEED * (STICKING * area_of(Kind::Pump) + area_of(Kind::Vacuum));
                let end = Some(PUMPING_TIMES * mesh.volume() / speed).filter(|end| end.is_normal()).unwrap_or(1.0);
                let end = commented(
                    &format!("end = {}", rounded(end)),
                    "a guess, in s: ten times the volume over the pumps' speed",
                );
                format!("[time]\n{}{end}", commented("mode = \"unsteady\"", "writes series.csv and fields.pvd"))
            }
        }
    }
}

/// The area of the patches of these `kinds`. The `mesh` may be their sector.
fn area(mesh: &Mesh, patches: &[Patch], kinds: &[Kind]) -> f64 {
    let counts =
        |name: &String| patches.iter().any(|patch| kinds.contains(&patch.kind) && patch.boundary.name == *name);
    let boundaries = mesh.boundaries.iter().filter(|boundary| counts(&boundary.name));
    boundaries.flat_map(|boundary| &mesh.faces[boundary.faces.clone()]).map(|face| face.area).sum()
}

/// To two digits.
fn rounded(value: f64) -> String {
    number(format!("{value:.1e}").parse().unwrap_or(value))
}

pub(super) fn commented(line: &str, comment: &str) -> String {
    format!("{line:COMMENT_COLUMN$} # {comment}\n")
}
