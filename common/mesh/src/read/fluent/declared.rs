//! What a Fluent file says of the flow: its periodic pairs, and whether it is axisymmetric.

use super::contents::Contents;
use super::syntax::{Section, header, skip_list};
use super::zones::Named;
use crate::read::cursor::Cursor;
use crate::read::draft::shown;
use crate::read::findings::Findings;
use crate::read::{Declarations, Fault};
use std::collections::BTreeMap;

const AXISYMMETRIC: &[u8] = b"(rp-axi?";

#[derive(Default)]
pub(super) struct Settings {
    /// The numbers of each periodic zone and its shadow.
    pairs: Vec<[u64; 2]>,
    /// Only a case file says.
    is_axisymmetric: Option<bool>,
}

impl Settings {
    /// The body pairs the faces, which their places do as well.
    pub fn read_shadows(&mut self, cursor: &mut Cursor, section: Section) -> Result<(), Fault> {
        if cursor.peek() == Some(b'(') {
            let [_, _, periodic, shadow, _] = header(cursor)?;
            self.pairs.push([periodic, shadow]);
        }
        section.skip(cursor)
    }

    /// Finds `(rp-axi? . #t)` or `(rp-axi? #t)` among the solver's variables.
    pub fn read_variables(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        let rest = cursor.rest();
        skip_list(cursor)?;
        let text = &rest[..rest.len() - cursor.rest().len()];
        if let Some(start) = text.windows(AXISYMMETRIC.len()).position(|window| window == AXISYMMETRIC) {
            let value = text[start + AXISYMMETRIC.len()..].trim_ascii_start();
            let value = value.strip_prefix(b".").unwrap_or(value).trim_ascii_start();
            self.is_axisymmetric = Some(value.starts_with(b"#t"));
        }
        Ok(())
    }
}

pub(super) fn findings(contents: &Contents, notes: Vec<String>) -> Findings {
    let zones: BTreeMap<u64, Named> =
        contents.face_zones.iter().map(|zone| (zone.id, contents.names.of_faces(zone))).collect();
    let of_kind = |kind: &str| -> Vec<&Named> { zones.values().filter(|zone| zone.kind == kind).collect() };
    let (periodic, shadows, axes) = (of_kind("periodic"), of_kind("shadow"), of_kind("axis"));

    let pair = |[first, second]: &[u64; 2]| Some([zones.get(first)?, zones.get(second)?]);
    let mut pairs: Vec<[&Named; 2]> = contents.settings.pairs.iter().filter_map(pair).collect();
    // Two zones that are alone in being periodic can only be each other's partners.
    let candidates = [periodic, shadows].concat();
    pairs.extend(<[&Named; 2]>::try_from(candidates.as_slice()));
    let unpaired = |zone: &&Named| {
        let note = format!(
            "the {} zone {} is an ordinary boundary, as the file gives it no partner; name the pair in `mesh.periodic`",
            zone.kind,
            shown(&zone.name)
        );
        (zone.name.clone(), note)
    };

    // Only an axisymmetric flow has an axis, and a mesh file has no other way to say so.
    let is_plane = contents.dimension == Some(2);
    let is_axisymmetric = is_plane && contents.settings.is_axisymmetric.unwrap_or(!axes.is_empty());
    let idle_axis = |zone: &&Named| {
        let note = format!(
            "the axis zone {} is a plane of symmetry, as the file is not 2D and axisymmetric; if the flow is, write \
             it from Fluent as such",
            shown(&zone.name)
        );
        (zone.name.clone(), note)
    };
    let declared = Declarations {
        periodic: pairs.iter().map(|pair| pair.map(|zone| zone.name.clone())).collect(),
        is_axisymmetric,
        dummy: axes.iter().filter(|_| is_axisymmetric).map(|zone| zone.name.clone()).collect(),
        unpaired: candidates.iter().map(unpaired).collect(),
        ..Declarations::default()
    };
    let if_present = axes.iter().filter(|_| !is_axisymmetric).map(idle_axis).collect();
    Findings { notes, if_present, declared, ..Findings::default() }
}
