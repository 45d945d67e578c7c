//! `$Periodic`: the entities whose mesh is a copy of another's, and the pairs of boundaries that they make.

use super::Version;
use super::mistakes::Memberships;
use super::model::{Model, noun};
use crate::read::Fault;
use crate::read::cursor::{Cursor, Encoding};
use crate::read::draft::shown;
use crate::read::findings::{Findings, UNNAMED};
use nalgebra::Matrix4;
use std::collections::{BTreeMap, BTreeSet};

/// Gmsh writes 16 digits, and other programs fewer.
const TOLERANCE: f64 = 1e-5;

pub(super) struct Link {
    dimension: usize,
    /// The tags of the original and of its copy.
    entities: [i32; 2],
    /// The affine map from the one to the other, if the file gives it.
    map: Option<Matrix4<f64>>,
}

pub(super) fn read(cursor: &mut Cursor, version: Version) -> Result<Vec<Link>, Fault> {
    // Version 2 writes this section as text even in a binary file.
    if version == Version::Two {
        cursor.encoding = Encoding::Text;
    }
    let count = cursor.size("the number of periodic links")?;
    (0..cursor.plausible(count, "periodic links")?).map(|_| read_link(cursor, version)).collect()
}

fn read_link(cursor: &mut Cursor, version: Version) -> Result<Link, Fault> {
    let dimension = cursor.unsigned("an entity's dimension")? as usize;
    let (copy, original) = (cursor.int("an entity tag")?, cursor.int("an entity tag")?);
    let count = match version {
        Version::Two if cursor.peek() == Some(b'A') => cursor.text::<String>("\"Affine\"").map(|_| 16)?,
        Version::Two => 0,
        Version::Four => cursor.size("the size of an affine map")?,
    };
    let values = (0..cursor.plausible(count, "numbers")?).map(|_| cursor.real("a number of an affine map"));
    let values = values.collect::<Result<Vec<_>, _>>()?;
    let pairs = cursor.size("the number of periodic nodes")?;
    (0..2 * cursor.plausible(pairs, "periodic nodes")?).try_for_each(|_| cursor.size("a node tag").map(drop))?;
    let map = (values.len() == 16).then(|| Matrix4::from_row_slice(&values));
    Ok(Link { dimension, entities: [original, copy], map })
}

/// The links between two boundaries, all taken from the first to the second.
#[derive(Default)]
struct Coupling {
    entities: [BTreeSet<i32>; 2],
    maps: Vec<Matrix4<f64>>,
}

/// Two boundaries are a pair if one translation or rotation takes the whole of one to the whole of the other.
pub(super) fn declare(links: &[Link], model: &Model, faces: &Memberships, findings: &mut Findings) {
    let (mut boundary_of, mut sizes) = (BTreeMap::new(), BTreeMap::<String, usize>::new());
    for (entity, groups) in &faces.sets {
        let Some(&group) = groups.first() else { continue };
        boundary_of.entry(*entity).or_insert_with(|| model.name(faces.dimension, group));
    }
    boundary_of.values().for_each(|name| *sizes.entry(name.clone()).or_default() += 1);
    let name = |entity: i32| boundary_of.get(&entity).map_or(UNNAMED, String::as_str);

    let (mut couplings, mut order) = (BTreeMap::<[&str; 2], Coupling>::new(), Vec::new());
    for link in links.iter().filter(|link| link.dimension == faces.dimension) {
        let [from, to] = link.entities.map(|tag| model.whole((link.dimension, tag)));
        let (entities, map) = match couplings.contains_key(&[name(to), name(from)]) {
            true => ([to, from], link.map.and_then(|map| map.try_inverse())),
            false => ([from, to], link.map),
        };
        let coupling = couplings.entry(entities.map(name)).or_insert_with_key(|&names| {
            order.push((names, entities));
            Coupling::default()
        });
        coupling.entities.iter_mut().zip(entities).for_each(|(side, entity)| side.extend([entity]));
        coupling.maps.extend(map);
    }

    for (names @ [first, second], [from, to]) in order {
        let Coupling { entities, maps } = &couplings[&names];
        let is_whole = |side: usize| sizes.get(names[side]) == Some(&entities[side].len());
        let is_one_map = maps.iter().all(|map| (map - maps[0]).amax() <= TOLERANCE * maps[0].amax());
        let noun = noun(faces.dimension);
        let fault = if first == second || !is_whole(0) || !is_whole(1) || !is_one_map {
            let places = match first == second {
                true => format!("both are in {}", shown(first)),
                false => format!("{} is not one copy of the whole of {}", shown(second), shown(first)),
            };
            format!("{places}; if gas is to pass, put each side of each period in a `Physical {noun}` of its own")
        } else if !maps.iter().all(is_rigid) {
            "the copy is mirrored or stretched; if a translation or a rotation matches them too, name the pair in \
             `mesh.periodic`"
                .into()
        } else {
            findings.declared.periodic.push(names.map(String::from));
            continue;
        };
        let note = format!("the periodic {}s {from} and {to} are not joined, since {fault}", noun.to_lowercase());
        findings.declared.unpaired.push((second.into(), note));
    }
}

fn is_rigid(map: &Matrix4<f64>) -> bool {
    let turn = map.fixed_view::<3, 3>(0, 0);
    (turn.transpose() * turn).is_identity(TOLERANCE) && turn.determinant() > 0.0
}
