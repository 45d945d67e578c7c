//! Gives cells, faces and nodes their final numbers.

use super::MeshBuilder;
use super::cells::Cells;
use super::curve::morton_order;
use super::matching::Link;
use crate::{Across, Boundary, Cell, Face, Mesh, Ragged, Vector};
use std::collections::HashMap;

/// The connectivity of the mesh. Its geometry is left at zero.
pub(super) fn number(builder: MeshBuilder, links: Vec<Link>) -> Mesh {
    let MeshBuilder { nodes, cells, names, .. } = builder;
    let sources = morton_order(&rough_centres(&nodes, &cells));
    let halves_in_order = || sources.iter().map(|&source| cells.half_faces_of(source as usize));
    let mut cell_of = vec![0; links.len()];
    for (halves, cell) in halves_in_order().zip(0..) {
        cell_of[halves].fill(cell);
    }
    let owned = owned_halves(halves_in_order().flatten(), &links, &cell_of);
    let face_of = face_numbers(&owned, &links);
    let cell_faces = halves_in_order().map(|halves| face_of[halves].iter().copied()).collect();
    let (nodes, face_nodes) = used_nodes(&nodes, owned.iter().map(|&half| &cells.half_faces[half as usize]));
    drop(cells);

    let face = |&half: &u32| {
        let across = match links[half as usize] {
            Link::Twin(twin) => Across::Cell(cell_of[twin as usize]),
            Link::Periodic(partner) => Across::Periodic(face_of[partner as usize]),
            Link::Boundary(boundary) => Across::Boundary(boundary),
        };
        Face { owner: cell_of[half as usize], across, centre: Vector::zeros(), normal: Vector::zeros(), area: 0.0 }
    };
    let cell = |&source_index| Cell { centre: Vector::zeros(), volume: 0.0, source_index, plane_bounded: false };
    let mut faces: Vec<Face> = owned.iter().map(face).collect();
    let boundaries = used_boundaries(&mut faces, names);
    Mesh { nodes, cells: sources.iter().map(cell).collect(), faces, boundaries, face_nodes, cell_faces, sector: None }
}

fn rough_centres(points: &[Vector], cells: &Cells) -> Vec<Vector> {
    let centre = |cell| {
        let nodes = cells.half_faces_of(cell).flat_map(|half| &cells.half_faces[half]);
        let (sum, count) = nodes.fold((Vector::zeros(), 0.0), |(sum, n), &node| (sum + points[node as usize], n + 1.0));
        sum / count
    };
    (0..cells.len()).map(centre).collect()
}

/// Each face's half face on its owner's side; the owner is the cell with the lower number.
/// Boundary faces come first, by boundary, and the rest follow by owner.
fn owned_halves(halves: impl Iterator<Item = usize>, links: &[Link], cell_of: &[u32]) -> Vec<u32> {
    let (mut outer, mut inner) = (Vec::new(), Vec::new());
    for half in halves {
        match links[half] {
            Link::Boundary(boundary) => outer.push((boundary, half as u32)),
            Link::Twin(twin) if cell_of[twin as usize] < cell_of[half] => {}
            Link::Twin(_) | Link::Periodic(_) => inner.push(half as u32),
        }
    }
    outer.sort_by_key(|&(boundary, _)| boundary);
    outer.into_iter().map(|(_, half)| half).chain(inner).collect()
}

/// The face of each half face.
fn face_numbers(owned: &[u32], links: &[Link]) -> Vec<u32> {
    let mut face_of = vec![0; links.len()];
    for (&half, face) in owned.iter().zip(0..) {
        face_of[half as usize] = face;
        if let Link::Twin(twin) = links[half as usize] {
            face_of[twin as usize] = face;
        }
    }
    face_of
}

/// The nodes in order of first use, and the polygons in that numbering.
fn used_nodes<'a>(points: &[Vector], polygons: impl Iterator<Item = &'a [u32]>) -> (Vec<Vector>, Ragged<u32>) {
    let mut numbers = vec![None; points.len()];
    let (mut used, mut renumbered) = (Vec::new(), Ragged::default());
    for polygon in polygons {
        renumbered.push(polygon.iter().map(|&node| {
            *numbers[node as usize].get_or_insert_with(|| {
                used.push(points[node as usize]);
                used.len() as u32 - 1
            })
        }));
    }
    (used, renumbered)
}

/// The boundaries that have faces. Each boundary face gets its boundary's new index.
pub(super) fn used_boundaries(faces: &mut [Face], names: HashMap<String, u32>) -> Vec<Boundary> {
    let names: HashMap<u32, String> = names.into_iter().map(|(name, boundary)| (boundary, name)).collect();
    let (mut boundaries, mut start) = (Vec::new(), 0);
    for group in faces.chunk_by_mut(|a, b| a.across == b.across) {
        let Across::Boundary(declared) = group[0].across else { break };
        group.iter_mut().for_each(|face| face.across = Across::Boundary(boundaries.len() as u32));
        boundaries.push(Boundary { name: names[&declared].clone(), faces: start..start + group.len() });
        start += group.len();
    }
    boundaries
}
