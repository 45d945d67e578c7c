//! The names and types of Fluent's zones, and what each type means here.

use super::contents::Zone;
use super::syntax::{hexadecimal, skip_list, token};
use crate::read::cursor::Cursor;
use crate::read::draft::shown;
use crate::read::{Fault, Role};
use std::collections::HashMap;

/// The longest name of a zone, in bytes. Every run of faces in a zone copies its name.
const LONGEST_NAME: usize = 1024;

/// The type of a face zone that no section names, by the code in its header.
const TYPES: [(u64, &str); 14] = [
    (2, "interior"),
    (3, "wall"),
    (4, "pressure-inlet"),
    (5, "pressure-outlet"),
    (7, "symmetry"),
    (8, "shadow"),
    (9, "pressure-far-field"),
    (10, "velocity-inlet"),
    (12, "periodic"),
    (14, "fan"),
    (20, "mass-flow-inlet"),
    (24, "interface"),
    (36, "outflow"),
    (37, "axis"),
];

#[derive(Default)]
pub(super) struct Names(HashMap<u64, Named>);

#[derive(Clone)]
pub(super) struct Named {
    pub name: String,
    pub kind: String,
}

impl Names {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Reads the rest of a section such as `(39 (12 wall lid 1) (...))`.
    pub fn read(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        cursor.expect(b'(')?;
        let word = token(cursor);
        // The number is decimal here, though some meshers write it as in the other sections.
        let id = cursor.parse(word, "a zone's number").or_else(|fault| hexadecimal(word).ok_or(fault))?;
        let word = token(cursor);
        let kind = String::from_utf8_lossy(&word[..word.len().min(LONGEST_NAME)]).to_lowercase();
        let mut depth = 0usize;
        let length = cursor.rest().iter().take(LONGEST_NAME).position(|&byte| {
            depth = depth.wrapping_add_signed(isize::from(byte == b'(') - isize::from(byte == b')'));
            depth == usize::MAX
        });
        let text = &cursor.rest()[..length.ok_or_else(|| cursor.damage("a zone's name does not end"))?];
        let name = without_domain(String::from_utf8_lossy(text).trim()).trim_matches('"').to_owned();
        cursor.advance(text.len() + 1);
        let name = if name.is_empty() { format!("{kind}-{id}") } else { name };
        self.0.insert(id, Named { name, kind });
        skip_list(cursor)
    }

    pub fn get(&self, id: u64) -> Option<&Named> {
        self.0.get(&id)
    }

    /// A zone without a name is called as Fluent would call it, such as `wall-3`.
    pub fn of_faces(&self, zone: &Zone) -> Named {
        self.get(zone.id).cloned().unwrap_or_else(|| {
            let kind = TYPES.iter().find(|(code, _)| *code == zone.code).map_or("zone", |(_, kind)| kind);
            Named { name: format!("{kind}-{}", zone.id), kind: kind.into() }
        })
    }
}

/// Fluent follows a name with the number of its domain.
fn without_domain(text: &str) -> &str {
    match text.rsplit_once(|character: char| character.is_ascii_whitespace()) {
        Some((name, domain)) if domain.parse::<u32>().is_ok() => name.trim_end(),
        _ => text,
    }
}

impl Named {
    pub fn role(&self) -> Role {
        match self.kind.as_str() {
            "wall" => Role::Wall,
            "symmetry" | "axis" => Role::Symmetry,
            "velocity-inlet" | "pressure-inlet" | "mass-flow-inlet" | "inlet-vent" | "intake-fan" => Role::Inflow,
            "pressure-far-field" => Role::Inflow,
            "pressure-outlet" | "mass-flow-outlet" | "outflow" | "outlet-vent" | "exhaust-fan" => Role::Outflow,
            _ => Role::Unknown,
        }
    }

    /// Whether the zone stops the gas even where it has cells on both sides.
    pub fn is_barrier(&self) -> bool {
        self.role() != Role::Unknown
    }

    /// How the zone differs here from what it is in Fluent.
    pub fn note(&self, has_outer_faces: bool) -> Option<String> {
        let outcome = match self.kind.as_str() {
            "fan" | "porous-jump" | "radiator" if !has_outer_faces => "is left open, and does nothing to the gas",
            "interface" if has_outer_faces => "is an ordinary boundary, not joined to another",
            "solid" => "is filled with gas like the other cells",
            _ => return None,
        };
        Some(format!("the {} zone {} {outcome}", self.kind, shown(&self.name)))
    }
}
