//! Coarsening: edges are collapsed a sheet at a time, so that the cells which are left keep their kinds.

mod collapse;
mod sheets;

use crate::builder::Reach;
use crate::mesh::edges;
use crate::{Across, Mesh, MeshBuilder, Ragged};
use collapse::Collapses;
use sheets::Sheets;

/// A coarser mesh has at most this share of the cells, and differs by at most this share of the volume.
const MOST_CELLS: f64 = 0.5;
const MOST_VOLUME_CHANGE: f64 = 0.1;

#[doc(hidden)]
impl Mesh {
    /// A mesh on some of the same nodes, with the same boundaries and with cells about twice as long. A layer between
    /// boundaries that `mirrors` marks stays one cell thick. `None` for periodic faces, and if too few cells can go.
    pub fn coarsened(&self, mirrors: &[bool]) -> Option<Mesh> {
        if self.faces.iter().any(|face| matches!(face.across, Across::Periodic(_))) {
            return None;
        }
        let (layers, node_faces) = (self.layers(mirrors), self.node_faces());
        let (mut sheets, mut collapses) = (Sheets::new(self, &node_faces, &layers), Collapses::new(self, &node_faces));
        for (from, to) in self.face_nodes.iter().flat_map(edges) {
            if let Some(sheet) = sheets.take([from, to])
                && !collapses.attempt(sheet.iter().copied())
            {
                collapses.attempt(sheet.iter().map(|&[from, to]| [to, from]));
            }
        }
        let coarse = self.rebuilt(&collapses)?;
        let is_alike = coarse.boundaries.iter().map(|own| &own.name).eq(self.boundaries.iter().map(|own| &own.name))
            && (coarse.volume() / self.volume() - 1.0).abs() <= MOST_VOLUME_CHANGE;
        (is_alike && coarse.cells.len() as f64 <= MOST_CELLS * self.cells.len() as f64).then_some(coarse)
    }

    /// The faces at each node.
    fn node_faces(&self) -> Ragged<u32> {
        let corners = self.face_nodes.iter().zip(0..).flat_map(|(nodes, face)| nodes.iter().map(move |&at| [at, face]));
        let mut corners: Vec<[u32; 2]> = corners.collect();
        corners.sort_unstable();
        corners.chunk_by(|a, b| a[0] == b[0]).map(|of_node| of_node.iter().map(|[_, face]| *face)).collect()
    }

    fn rebuilt(&self, collapses: &Collapses) -> Option<Mesh> {
        let mut builder = MeshBuilder::new(self.nodes.clone());
        for boundary in &self.boundaries {
            let polygons: Ragged<u32> = boundary.faces.clone().map(|face| collapses.polygon(face)).collect();
            let left = polygons.iter().filter(|polygon| polygon.len() >= 3);
            builder.add_boundary_faces(&boundary.name, left.map(|polygon| (polygon, Reach::BothSides)));
        }
        let mut faces = Ragged::default();
        for cell in 0..self.cells.len() {
            collapses.outward_faces(cell, &mut faces);
            if faces.len() > 2 {
                builder.add_wound_polyhedron(&mut Vec::from_iter(faces.iter().map(<[u32]>::to_vec))).ok()?;
            }
        }
        Some(Mesh { sector: self.sector, ..builder.build().ok()? })
    }
}

#[cfg(test)]
mod tests;
