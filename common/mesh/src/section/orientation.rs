//! One positive direction for a group of inner faces, which a file may wind in any way.

use crate::mesh::edges;
use crate::{Across, Beyond, Mesh, Vector};
use std::collections::{HashMap, HashSet};

/// A surface is closed if its area vectors cancel to this share.
const CLOSED: f64 = 1e-6;

/// The cell behind each of these inner faces.
///
/// Faces that share an edge agree. The largest sheet points along the axis that it faces most, or outwards if it is
/// closed. Other sheets lead from the same part of the gas as it does, or else point the same way.
pub(super) fn cells_behind(mesh: &Mesh, faces: &[usize]) -> Vec<usize> {
    let cell = |(index, is_turned): (usize, bool)| match mesh.faces[faces[index]] {
        crate::Face { across: Across::Cell(other), .. } if is_turned => other as usize,
        face => face.owner as usize,
    };
    let vector = |&(index, is_turned): &(usize, bool)| {
        let face = &mesh.faces[faces[index]];
        face.normal * if is_turned { -face.area } else { face.area }
    };
    let mut sheets = sheets(mesh, faces);
    let area = |sheet: &Vec<(usize, bool)>| sheet.iter().map(|face| vector(face).norm()).sum::<f64>();
    sheets.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let parts = parts(mesh, faces.iter().copied());
    let (mut behind, mut reference) = (vec![0; faces.len()], None);
    let (mut parts_behind, mut parts_ahead) = (HashSet::new(), HashSet::new());
    for sheet in sheets {
        let vectors: Vec<Vector> = sheet.iter().map(vector).collect();
        let ends = [false, true].map(|is_ahead| parts[cell((sheet[0].0, sheet[0].1 != is_ahead))]);
        let leads = |[from, to]: [usize; 2]| from != to && (parts_behind.contains(&from) || parts_ahead.contains(&to));
        let is_reversed = match mean_direction(&vectors) {
            _ if leads(ends) => false,
            _ if leads([ends[1], ends[0]]) => true,
            Some(mean) => mean.dot(reference.get_or_insert_with(|| Vector::ith(mean.iamax(), 1.0))) < 0.0,
            // ∮ x·n dA is three times the volume inside.
            None => sheet.iter().map(|face| mesh.faces[faces[face.0]].centre.dot(&vector(face))).sum::<f64>() < 0.0,
        };
        parts_behind.insert(ends[usize::from(is_reversed)]);
        parts_ahead.insert(ends[usize::from(!is_reversed)]);
        sheet.iter().for_each(|&(index, is_turned)| behind[index] = cell((index, is_turned != is_reversed)));
    }
    behind
}

/// The direction of the sum of some area vectors, unless they cancel.
pub(super) fn mean_direction(vectors: &[Vector]) -> Option<Vector> {
    vectors.iter().sum::<Vector>().try_normalize(CLOSED * vectors.iter().map(Vector::norm).sum::<f64>())
}

/// The sets of faces that edges join. Each face comes as its place in `faces`, and whether it must be turned to agree.
fn sheets(mesh: &Mesh, faces: &[usize]) -> Vec<Vec<(usize, bool)>> {
    let mut users = HashMap::<[u32; 2], Vec<(usize, bool)>>::new();
    for (index, &face) in faces.iter().enumerate() {
        edges(&mesh.face_nodes[face])
            .for_each(|(a, b)| users.entry([a.min(b), a.max(b)]).or_default().push((index, a < b)));
    }
    let (mut sheets, mut is_taken) = (Vec::new(), vec![false; faces.len()]);
    for first in 0..faces.len() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let (mut sheet, mut next) = (vec![(first, false)], 0);
        while let Some(&(index, is_turned)) = sheet.get(next) {
            for (a, b) in edges(&mesh.face_nodes[faces[index]]) {
                // Two faces agree if they run along their edge in opposite directions.
                for &(other, rises) in &users[&[a.min(b), a.max(b)]] {
                    if !std::mem::replace(&mut is_taken[other], true) {
                        sheet.push((other, is_turned != (rises == (a < b))));
                    }
                }
            }
            next += 1;
        }
        sheets.push(sheet);
    }
    sheets
}

/// The connected part of the gas that each cell is in once these faces are shut, named by its lowest cell.
pub(super) fn parts(mesh: &Mesh, shut: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut is_shut = vec![false; mesh.faces.len()];
    for face in shut {
        is_shut[face] = true;
        if let Across::Periodic(partner) = mesh.faces[face].across {
            is_shut[partner as usize] = true;
        }
    }
    let mut parts = vec![usize::MAX; mesh.cells.len()];
    for first in 0..parts.len() {
        let mut front = vec![first];
        while let Some(cell) = front.pop() {
            if parts[cell] == usize::MAX {
                parts[cell] = first;
                front.extend(mesh.sides(cell).filter_map(|side| match side.beyond {
                    Beyond::Cell { cell, .. } if !is_shut[side.face] => Some(cell),
                    _ => None,
                }));
            }
        }
    }
    parts
}
