//! The type of each boundary of a mesh: what its file says, or else a guess with its grounds.

use rarefy_mesh::{Declarations, Mesh, MeshError, MeshFile, Role};

/// Words in a boundary's name that suggest its type, where the mesh file does not give one. The first match counts.
const WORDS: [(&[&str], Kind); 5] = [
    (&["wall"], Kind::Wall),
    (&["pump", "turbo", "cryo", "getter"], Kind::Pump),
    (&["symm", "mirror", "axis", "frontandback", "wedge", "empty"], Kind::Specular),
    (&["vacuum"], Kind::Vacuum),
    (
        &["far", "free", "stream", "inlet", "inflow", "outlet", "outflow", "ambient", "atmosph", "exit"],
        Kind::Freestream,
    ),
];
const INLET_WORDS: [&str; 3] = ["inlet", "inflow", "upstream"];
const OUTLET_WORDS: [&str; 4] = ["outlet", "outflow", "exit", "downstream"];
const LAYER_WORDS: [&str; 3] = ["front", "back", "side"];
const PERIODIC_WORDS: [&str; 2] = ["periodic", "cyclic"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Wall,
    Specular,
    Freestream,
    Vacuum,
    /// A wall to which gas sticks.
    Pump,
    /// Gas at rest, ahead of a vacuum system.
    Reservoir,
    /// The two ends of a duct.
    Inlet,
    Outlet,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Wall | Self::Pump => "wall",
            Self::Specular => "specular",
            Self::Freestream => "freestream",
            Self::Vacuum => "vacuum",
            Self::Reservoir => "inflow",
            Self::Inlet | Self::Outlet => "pressure",
        }
    }
}

/// The type of each boundary, and a comment on where that comes from.
pub(super) fn types(file: &MeshFile, declared: &Declarations) -> Vec<(Kind, &'static str)> {
    let (mesh, names) = (&file.mesh, || file.mesh.boundaries.iter().map(|boundary| &boundary.name));
    let may_be_sides: Vec<bool> = names().map(|name| has_any(name, &LAYER_WORDS) && !suggests_a_type(name)).collect();
    let is_layer = file.dimension == 3 && mesh.dummy_directions(&may_be_sides) > 0;
    // OpenFOAM gives a wall the type `wall`, but its converters give every boundary the type `patch`.
    let marks_walls = file.format.starts_with("OpenFOAM") && file.roles.contains(&Role::Wall);
    let is_periodic = |name: &String| {
        declared.periodic.as_flattened().contains(name) || declared.unpaired.iter().any(|(other, _)| other == name)
    };
    let guess = |((name, &role), may_be_side): ((&String, &Role), bool)| match (role, kind_in(name)) {
        (Role::Wall | Role::Outflow, Some(Kind::Pump)) => (Kind::Pump, "a guess from the name"),
        (Role::Wall, _) => (Kind::Wall, "as the file says"),
        (Role::Symmetry, _) => (Kind::Specular, "as the file says"),
        (Role::Inflow, _) => (Kind::Freestream, "a guess: the file has an inflow here"),
        (Role::Outflow, _) => (Kind::Freestream, "a guess: the file has an outflow here"),
        (Role::Unknown, Some(kind)) => (kind, "a guess from the name"),
        _ if is_periodic(name) => (Kind::Specular, "a guess: the file calls it periodic, but it is not joined"),
        _ if is_layer && may_be_side => (Kind::Specular, "a guess: it looks like the side of a plane flow"),
        _ if marks_walls && name != "unnamed" => (Kind::Freestream, "a guess: the file has walls, and this is not one"),
        _ => (Kind::Wall, "a guess: neither the file nor the name says what this is"),
    };
    names().zip(&file.roles).zip(may_be_sides).map(guess).collect()
}

/// The end of a duct that an open boundary may be. A far field is neither.
pub(super) fn end_of_duct(name: &str, role: Role) -> Option<Kind> {
    match role {
        _ if has_any(name, &["far", "free"]) => None,
        Role::Inflow => Some(Kind::Inlet),
        Role::Outflow => Some(Kind::Outlet),
        _ if has_any(name, &INLET_WORDS) => Some(Kind::Inlet),
        _ => has_any(name, &OUTLET_WORDS).then_some(Kind::Outlet),
    }
}

/// The boundaries that are called periodic but are in no pair of the file, if there are two and they can be joined.
pub(super) fn periodic_pair(mesh: &Mesh, declared: &Declarations) -> Option<[String; 2]> {
    let names = mesh.boundaries.iter().map(|boundary| &boundary.name);
    let free = names.filter(|name| !declared.periodic.as_flattened().contains(name));
    let is_called_so =
        |name: &&String| has_any(name, &PERIODIC_WORDS) || declared.unpaired.iter().any(|(other, _)| other == *name);
    let pair: [String; 2] = free.filter(is_called_so).cloned().collect::<Vec<_>>().try_into().ok()?;
    refusal_to_join(mesh, &pair).is_none().then_some(pair)
}

pub(crate) fn refusal_to_join(mesh: &Mesh, [first, second]: &[String; 2]) -> Option<String> {
    mesh.clone().joined(&[[first, second]]).err().map(MeshError::reason)
}

pub(crate) fn suggests_a_type(name: &str) -> bool {
    kind_in(name).is_some()
}

fn kind_in(name: &str) -> Option<Kind> {
    WORDS.iter().find(|(words, _)| has_any(name, words)).map(|&(_, kind)| kind)
}

pub(super) fn has_any(name: &str, words: &[&str]) -> bool {
    let name = name.to_lowercase();
    words.iter().any(|word| name.contains(word))
}
