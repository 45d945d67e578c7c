//! A *sheet* is a set of edges that must collapse together: those that face each other in a quadrangle or across a layer.

use crate::generate::layer::Layer;
use crate::{Mesh, Ragged};
use rustc_hash::FxHashSet;

pub(super) struct Sheets<'a> {
    mesh: &'a Mesh,
    node_faces: &'a Ragged<u32>,
    layers: &'a [Layer],
    /// The edges of the sheets so far, each from its lower node.
    taken: FxHashSet<[u32; 2]>,
    sheet: Vec<[u32; 2]>,
}

impl<'a> Sheets<'a> {
    pub fn new(mesh: &'a Mesh, node_faces: &'a Ragged<u32>, layers: &'a [Layer]) -> Self {
        Self { mesh, node_faces, layers, taken: FxHashSet::default(), sheet: Vec::new() }
    }

    /// The edges in the sheet of an `edge`, all pointing its way. `None` if it was taken before, or spans a layer.
    pub fn take(&mut self, edge: [u32; 2]) -> Option<&[[u32; 2]]> {
        let Self { mesh, node_faces, layers, taken, sheet } = self;
        let mut is_new = |&[a, b]: &[u32; 2]| taken.insert([a.min(b), a.max(b)]);
        sheet.clear();
        sheet.push(Some(edge).filter(&mut is_new)?);
        let mut done = 0;
        while let Some(&edge) = sheet.get(done) {
            let faces = node_faces[edge[0] as usize].iter().map(|&face| &mesh.face_nodes[face as usize]);
            let images = layers.iter().map(|layer| edge.map(|node| layer.opposite[node as usize]));
            sheet.extend(faces.filter_map(|nodes| facing(nodes, edge)).chain(images).filter(&mut is_new));
            done += 1;
        }
        let spans = |&[from, to]: &[u32; 2]| layers.iter().any(|layer| layer.opposite[from as usize] == to);
        (!sheet.iter().any(spans)).then_some(sheet)
    }
}

/// The edge that faces this one, if that is a side of the quadrangle with these `nodes`.
fn facing(nodes: &[u32], [from, to]: [u32; 2]) -> Option<[u32; 2]> {
    let nodes: &[u32; 4] = nodes.try_into().ok()?;
    let first = nodes.iter().position(|&node| node == from)?;
    let [next, far, previous] = [1, 2, 3].map(|turn| nodes[(first + turn) % 4]);
    [(next, [previous, far]), (previous, [next, far])].into_iter().find(|&(end, _)| end == to).map(|(_, edge)| edge)
}
