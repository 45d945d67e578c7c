//! Refinement: every edge of a cell is halved, but for those across a layer. Neighbours still conform, since a cell that
//! stays whole takes the new nodes and the parts of the faces, as a polyhedron.

mod cells;
mod faces;
mod kernel;

use super::piece::Piece;
use crate::builder::Reach;
use crate::{Across, Locator, Mesh, MeshBuilder, MeshError, Vector};
use faces::SplitFaces;

#[doc(hidden)]
impl Mesh {
    /// The mesh with every cell split once, on the same boundaries. A layer between boundaries that `mirrors` marks
    /// stays one cell thick. Periodic pairs are joined afterwards, and count as mirrors.
    pub fn refined(&self, mirrors: &[bool]) -> Result<Mesh, MeshError> {
        self.refined_in_part(mirrors, &vec![true; self.cells.len()]).map(|(mesh, _)| mesh)
    }

    /// The cells to split for some `spots`, each a point and the most that the cube root of the volume may be there. The cells
    /// that touch them are split too, so that the next round meets no polyhedron which this one has left.
    pub fn cells_to_split(&self, spots: &[(Vector, f64)]) -> Vec<bool> {
        let (locator, mut is_near) = (Locator::new(self), vec![false; self.nodes.len()]);
        let nodes = |cell: usize| self.cell_faces[cell].iter().flat_map(|&face| &self.face_nodes[face as usize]);
        let too_large = |(point, size): &(Vector, f64)| {
            locator.locate(point).filter(|&cell| self.cells[cell].volume > size.powi(3))
        };
        spots.iter().filter_map(too_large).flat_map(nodes).for_each(|&node| is_near[node as usize] = true);
        (0..self.cells.len()).map(|cell| nodes(cell).any(|&node| is_near[node as usize])).collect()
    }

    /// The mesh with the `chosen` cells split, and for each of its `source_index` that of the cell which it came from.
    pub fn refined_in_part(&self, mirrors: &[bool], chosen: &[bool]) -> Result<(Mesh, Vec<u32>), MeshError> {
        if self.faces.iter().any(|face| matches!(face.across, Across::Periodic(_))) {
            let reason = "the mesh has joined faces; refine it before joining them".to_owned();
            return Err(MeshError::Setting { key: "refine", reason });
        }
        let layers = self.layers(mirrors);
        let (split, nodes) = SplitFaces::of(self, &layers, chosen)?;
        let mut builder = MeshBuilder::new(nodes);
        self.boundaries.iter().for_each(|boundary| builder.add_boundary_faces(&boundary.name, []));
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        order.sort_by_key(|&cell| self.cells[cell].source_index);
        let mut parents = Vec::new();
        for cell in order {
            let mut pieces = if chosen[cell] { split.pieces(cell, layers.first()) } else { vec![split.whole(cell)] };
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
