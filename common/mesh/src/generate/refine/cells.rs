//! The pieces of a cell whose faces are split.

use super::faces::SplitFaces;
use crate::Shape;
use crate::generate::{layer::Layer, piece::Piece};
use crate::mesh::edges;

/// The four triangles of one with the corners 0, 1 and 2 and the middles 3, 4 and 5 of the edges that start there.
const QUARTERS: [[usize; 3]; 4] = [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]];

impl SplitFaces<'_> {
    /// A cell so concave that no point sees all of it stays whole.
    pub fn pieces(&self, cell: usize, layer: Option<&Layer>) -> Vec<Piece> {
        let elements = |all: Vec<Vec<u32>>| all.into_iter().map(Piece::Element).collect();
        let pieces = match (layer, self.mesh.shape(cell)) {
            (Some(layer), _) => self.across_layer(cell, layer),
            (_, Shape::Tetrahedron(corners)) => self.tetrahedron(corners).map(elements),
            (_, Shape::Pyramid(corners)) => self.pyramid(cell, corners).map(elements),
            (_, Shape::Prism(corners)) => self.prism(cell, corners).map(elements),
            (_, Shape::Hexahedron(corners)) => self.hexahedron(cell, corners).map(elements),
            (_, Shape::Polyhedron) => self.polyhedron(cell),
        };
        pieces.unwrap_or_else(|| vec![self.whole(cell)])
    }

    /// The cell as it is, between the parts of its faces.
    pub fn whole(&self, cell: usize) -> Piece {
        Piece::Polyhedron(self.outward_parts(cell).into_iter().map(|part| part.1).collect())
    }

    /// The prisms on the parts of the cell's first cap.
    fn across_layer(&self, cell: usize, layer: &Layer) -> Option<Vec<Piece>> {
        let [first, second] = layer.caps[cell].map(|face| face as usize);
        let opposite = |node: u32| layer.opposite[node as usize];
        let mut pairs = vec![(self.face_centres[first], self.face_centres[second])];
        (pairs[0].0.is_some() == pairs[0].1.is_some()).then_some(())?;
        for (a, b) in edges(&self.mesh.face_nodes[first]) {
            pairs.extend([(Some(a), Some(opposite(a))), (self.middle(a, b), self.middle(opposite(a), opposite(b)))]);
        }
        let image = |&node: &u32| pairs.iter().find(|pair| pair.0 == Some(node))?.1;
        let prism = |base: Vec<u32>| {
            let top = base.iter().map(image).collect::<Option<_>>()?;
            Some(Piece::prism(base, top))
        };
        self.parts(first).into_iter().map(prism).collect()
    }

    /// Four tetrahedra at the corners, and four about the shortest diagonal of the octahedron between them.
    fn tetrahedron(&self, [a, b, c, d]: [u32; 4]) -> Option<Vec<Vec<u32>>> {
        let point = |node: u32| self.mesh.nodes[node as usize];
        let diagonal = |[a, b, c, d]: &[u32; 4]| (point(*a) + point(*b) - point(*c) - point(*d)).norm();
        let orders = [[a, b, c, d], [a, c, d, b], [a, d, b, c]];
        let [a, b, c, d] = orders.into_iter().min_by(|x, y| diagonal(x).total_cmp(&diagonal(y)))?;
        let [ab, ac, ad, bc, bd, cd] =
            all([(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)].map(|(x, y)| self.middle(x, y)))?;
        let outer = [[a, ab, ac, ad], [b, ab, bc, bd], [c, ac, bc, cd], [d, ad, bd, cd]];
        let inner = [[ab, cd, ac, ad], [ab, cd, ad, bd], [ab, cd, bd, bc], [ab, cd, bc, ac]];
        Some(outer.into_iter().chain(inner).map(Vec::from).collect())
    }

    /// Six pyramids and four tetrahedra.
    fn pyramid(&self, cell: usize, [a, b, c, d, apex]: [u32; 5]) -> Option<Vec<Vec<u32>>> {
        let (base, centre) = ([a, b, c, d], self.centre_between(cell, a, c)?);
        let along = all([0, 1, 2, 3].map(|k| self.middle(base[k], base[(k + 1) % 4])))?;
        let up = all(base.map(|corner| self.middle(corner, apex)))?;
        let at_corner = (0..4).map(|k| vec![base[k], along[k], centre, along[(k + 3) % 4], up[k]]);
        let at_edge = (0..4).map(|k| vec![along[k], centre, up[k], up[(k + 1) % 4]]);
        Some(at_corner.chain(at_edge).chain([apex, centre].map(|tip| [&up[..], &[tip]].concat())).collect())
    }

    fn prism(&self, cell: usize, [a, b, c, d, e, f]: [u32; 6]) -> Option<Vec<Vec<u32>>> {
        let end = |a, b, c| all([Some(a), Some(b), Some(c), self.middle(a, b), self.middle(b, c), self.middle(c, a)]);
        let [ad, be, cf] = [(a, d), (b, e), (c, f)].map(|(x, y)| self.middle(x, y));
        let [ae, bf, cd] = [(a, e), (b, f), (c, d)].map(|(x, y)| self.centre_between(cell, x, y));
        let levels = [end(a, b, c)?, all([ad, be, cf, ae, bf, cd])?, end(d, e, f)?];
        let between =
            |pair: &[[u32; 6]]| QUARTERS.map(|part| pair.iter().flat_map(|level| part.map(|k| level[k])).collect());
        Some(levels.windows(2).flat_map(between).collect())
    }

    /// A hexahedron at each corner. Its nodes lie half way from that corner to each of the eight.
    fn hexahedron(&self, cell: usize, corners: [u32; 8]) -> Option<Vec<Vec<u32>>> {
        const PLACES: [u8; 8] = [0b000, 0b001, 0b011, 0b010, 0b100, 0b101, 0b111, 0b110];
        let half_way = |from: usize, to: usize| match (PLACES[from] ^ PLACES[to]).count_ones() {
            0 => Some(corners[from]),
            1 => self.middle(corners[from], corners[to]),
            2 => self.centre_between(cell, corners[from], corners[to]),
            _ => self.cell_centres[cell],
        };
        (0..8).map(|from| (0..8).map(|to| half_way(from, to)).collect()).collect()
    }

    /// The cones from the centre over the parts of the faces. Those at one corner of the cell form one piece.
    fn polyhedron(&self, cell: usize) -> Option<Vec<Piece>> {
        let centre = self.cell_centres[cell]?;
        let mut parts = self.outward_parts(cell);
        parts.sort_by_key(|part| part.0);
        let is_face_centre =
            |node: u32| self.mesh.cell_faces[cell].iter().any(|&face| self.face_centres[face as usize] == Some(node));
        let cone = |group: &[(Option<u32>, Vec<u32>)]| {
            let all_edges: Vec<(u32, u32)> = group.iter().flat_map(|part| edges(&part.1)).collect();
            let rim: Vec<(u32, u32)> =
                all_edges.iter().copied().filter(|&(a, b)| !all_edges.contains(&(b, a))).collect();
            // Where the rim runs from a face's centre over an edge to the next face's, its two triangles make one face.
            let through = |node: u32| {
                let mut touching = rim.iter().filter(|&&(a, b)| a == node || b == node);
                !is_face_centre(node)
                    && touching.clone().count() == 2
                    && touching.all(|&(a, b)| is_face_centre(a) || is_face_centre(b))
            };
            let wall = |&(a, b): &(u32, u32)| match (through(a), through(b)) {
                (true, _) => None,
                (_, true) => rim.iter().find(|edge| edge.0 == b).map(|&(_, next)| vec![next, b, a, centre]),
                _ => Some(vec![b, a, centre]),
            };
            Piece::Polyhedron(group.iter().map(|part| part.1.clone()).chain(rim.iter().filter_map(wall)).collect())
        };
        let is_split = |&face: &u32| self.parts(face as usize).len() > 1;
        self.mesh.cell_faces[cell]
            .iter()
            .all(is_split)
            .then(|| parts.chunk_by(|a, b| a.0.is_some() && a.0 == b.0).map(cone).collect())
    }

    /// The parts of a cell's faces, anticlockwise seen from outside, each with the corner of the cell that it holds.
    fn outward_parts(&self, cell: usize) -> Vec<(Option<u32>, Vec<u32>)> {
        let mut all = Vec::new();
        for &face in &self.mesh.cell_faces[cell] {
            for mut part in self.parts(face as usize) {
                let corner = Some(part[0]).filter(|&node| (node as usize) < self.mesh.nodes.len());
                if self.mesh.faces[face as usize].owner as usize != cell {
                    part.reverse();
                }
                all.push((corner, part));
            }
        }
        all
    }

    /// The centre of the cell's face that has these two corners across from each other.
    fn centre_between(&self, cell: usize, a: u32, b: u32) -> Option<u32> {
        let has_both = |face: &&u32| [a, b].iter().all(|node| self.mesh.face_nodes[**face as usize].contains(node));
        self.face_centres[*self.mesh.cell_faces[cell].iter().find(has_both)? as usize]
    }
}

fn all<const N: usize>(nodes: [Option<u32>; N]) -> Option<[u32; N]> {
    nodes.iter().all(Option::is_some).then(|| nodes.map(Option::unwrap_or_default))
}
