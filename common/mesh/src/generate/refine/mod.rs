//! Uniform refinement: every edge is halved, but for those across a layer, and neighbours still conform.

mod cells;
mod faces;
mod kernel;

use super::piece::Piece;
use crate::builder::Reach;
use crate::{Across, Mesh, MeshBuilder, MeshError};
use faces::SplitFaces;

#[doc(hidden)]
impl Mesh {
    /// The mesh with every cell split once, on the same boundaries. A layer between boundaries that `mirrors` marks
    /// stays one cell thick. Periodic pairs are joined afterwards, and count as mirrors.
    pub fn refined(&self, mirrors: &[bool]) -> Result<Mesh, MeshError> {
        self.refined_with_parents(mirrors).map(|(mesh, _)| mesh)
    }

    /// The same, and for each `source_index` of the new mesh that of the cell which was split.
    pub fn refined_with_parents(&self, mirrors: &[bool]) -> Result<(Mesh, Vec<u32>), MeshError> {
        if self.faces.iter().any(|face| matches!(face.across, Across::Periodic(_))) {
            let reason = "the mesh has joined faces; refine it before joining them".to_owned();
            return Err(MeshError::Setting { key: "refine", reason });
        }
        let layers = self.layers(mirrors);
        let (split, nodes) = SplitFaces::of(self, &layers)?;
        let mut builder = MeshBuilder::new(nodes);
        self.boundaries.iter().for_each(|boundary| builder.add_boundary_faces(&boundary.name, []));
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        order.sort_by_key(|&cell| self.cells[cell].source_index);
        let mut parents = Vec::new();
        for cell in order {
            let mut pieces = split.pieces(cell, layers.first());
            self.name_outer_parts(&mut builder, &split, cell, &pieces, parents.len());
            pieces.iter_mut().try_for_each(|piece| piece.add_to(&mut builder))?;
            parents.resize(parents.len() + pieces.len(), self.cells[cell].source_index);
        }
        Ok((Mesh { sector: self.sector, ..builder.build()? }, parents))
    }

    /// Each part is named for its own piece's side, so that a thin wall keeps both of its names.
    fn name_outer_parts(&self, to: &mut MeshBuilder, split: &SplitFaces, cell: usize, pieces: &[Piece], first: usize) {
        for &face in &self.cell_faces[cell] {
            let Across::Boundary(boundary) = self.faces[face as usize].across else { continue };
            for part in split.parts(face as usize) {
                let piece = pieces.iter().position(|piece| part.iter().all(|&node| piece.has(node)));
                let reach = piece.map_or(Reach::BothSides, |piece| Reach::SideOf((first + piece) as u32));
                to.add_boundary_faces(&self.boundaries[boundary as usize].name, [(part.as_slice(), reach)]);
            }
        }
    }
}

#[cfg(test)]
mod tests;
