//! The convex pieces into which the triangles' planes cut each cube, and the polygons between them.
//!
//! Each cube is a binary space partition. No triangle runs through a piece, so whether gas can pass between two is a matter of
//! the polygon that they share, and needs no inside or outside of the surface.

use super::{
    CutError,
    exact::{Plane, Polygon},
    octree::{Beyond, Cube, Octree},
};
use rarefy_mesh::{Ragged, Vector};

/// Stands for the piece beyond the far field.
pub(super) const OUTSIDE: u32 = u32::MAX;
/// The limits on one cube's partition.
const MOST_PIECES: usize = 200_000;
const DEEPEST: usize = 2000;

/// The plane of a portal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Support {
    /// That of a triangle, with its front.
    Triangle(u32),
    /// A side of a cube: its axis, and its level in any numbering that tells near ones apart.
    Cube(u8, i32),
}

/// A polygon between two pieces.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portal {
    /// The pieces behind it and in front of it.
    pub pieces: [u32; 2],
    pub support: Support,
    /// The triangle that closes it.
    pub cover: Option<u32>,
    pub area: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Piece {
    pub leaf: u32,
    pub volume: f64,
    pub surface_area: f64,
}

#[derive(Default)]
pub(super) struct Pieces {
    pub pieces: Vec<Piece>,
    pub portals: Vec<Portal>,
    /// The corners of each portal, anticlockwise as seen from its front.
    pub corners: Ragged<Vector>,
}

#[derive(Clone, Copy)]
enum Branch {
    Piece(u32),
    Fork(u32),
}

struct Cutter<'a> {
    tree: &'a Octree,
    triangles: Vec<Option<Polygon>>,
    /// Each plane, with what is behind it and in front of it.
    forks: Vec<(Plane, [Branch; 2])>,
    found: Pieces,
}

impl Pieces {
    pub fn of(tree: &Octree) -> Result<Self, CutError> {
        let triangles = tree.triangles.iter().map(|&corners| Polygon::triangle(corners)).collect();
        let mut cutter = Cutter { tree, triangles, forks: Vec::new(), found: Self::default() };
        let roots: Vec<Branch> =
            (0..tree.leaves.len() as u32).map(|leaf| cutter.cut_leaf(leaf)).collect::<Result<_, _>>()?;
        for ((cube, _), &own) in tree.leaves.iter().zip(&roots) {
            for (axis, sign) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
                let other = match tree.beyond(cube, axis, sign) {
                    Beyond::Outside => Branch::Piece(OUTSIDE),
                    Beyond::Leaf(leaf) if sign > 0 || tree.leaves[leaf as usize].0.side > cube.side => {
                        roots[leaf as usize]
                    }
                    _ => continue,
                };
                let level = cube.corners()[usize::from(sign > 0)][axis];
                let square = Polygon::within(Plane::across(axis, level), cube.corners());
                let branches = if sign > 0 { [own, other] } else { [other, own] };
                cutter.add_portals(square, branches, Support::Cube(axis as u8, (level >> 9) as i32), None);
            }
        }
        Ok(cutter.found)
    }
}

impl Cutter<'_> {
    fn cut_leaf(&mut self, leaf: u32) -> Result<Branch, CutError> {
        let (cube, near) = &self.tree.leaves[leaf as usize];
        let [low, high] = cube.corners();
        let sides = |axis: usize| [Plane::across(axis, low[axis]).reversed(), Plane::across(axis, high[axis])];
        let mut bounds: Vec<Plane> = (0..3).flat_map(sides).collect();
        let within = |&triangle: &u32| Some((triangle, self.triangles[triangle as usize].clone()?.behind(&bounds)?));
        let fragments = near.iter().filter_map(within).collect();
        self.partition((leaf, cube, self.found.pieces.len()), fragments, &mut bounds)
    }

    /// Cuts the region behind the `bounds` along the largest of the `fragments` in it, and so on in each half. `first` is the
    /// cube's first piece.
    fn partition(
        &mut self,
        place @ (leaf, cube, first): (u32, &Cube, usize),
        fragments: Vec<(u32, Polygon)>,
        bounds: &mut Vec<Plane>,
    ) -> Result<Branch, CutError> {
        let sizes = fragments.iter().map(|(triangle, fragment)| (fragment.area(), *triangle, fragment.support));
        let Some((_, triangle, plane)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            self.found.pieces.push(Piece { leaf, ..Piece::default() });
            return Ok(Branch::Piece(self.found.pieces.len() as u32 - 1));
        };
        if bounds.len() > DEEPEST || self.found.pieces.len() - first > MOST_PIECES {
            return Err(CutError::Tangled(self.tree.place(&cube.centre())));
        }
        let (mut halves, mut covers) = ([Vec::new(), Vec::new()], Vec::new());
        for (triangle, fragment) in fragments {
            match fragment.split(&plane) {
                Some(parts) => {
                    halves.iter_mut().zip(parts).for_each(|(half, part)| half.extend(part.map(|part| (triangle, part))))
                }
                None => covers.extend((self.tree.source(triangle) == triangle).then_some(triangle)),
            }
        }
        let mut branches = [Branch::Piece(OUTSIDE); 2];
        for ((branch, half), bound) in branches.iter_mut().zip(halves).zip([plane, plane.reversed()]) {
            bounds.push(bound);
            *branch = self.partition(place, half, bounds)?;
            bounds.pop();
        }
        let mut open = Vec::from_iter(Polygon::within(plane, cube.corners()).behind(bounds.iter()));
        for cover in covers {
            for covered in self.take_covered(&mut open, cover) {
                self.add_portals(covered, branches, Support::Triangle(triangle), Some(cover));
            }
        }
        open.into_iter().for_each(|polygon| self.add_portals(polygon, branches, Support::Triangle(triangle), None));
        self.forks.push((plane, branches));
        Ok(Branch::Fork(self.forks.len() as u32 - 1))
    }

    /// Takes from the `open` polygons what a triangle in their plane covers.
    fn take_covered(&self, open: &mut Vec<Polygon>, triangle: u32) -> Vec<Polygon> {
        let (edges, mut covered) = (|| self.triangles[triangle as usize].iter().flat_map(Polygon::edges), Vec::new());
        for polygon in std::mem::take(open) {
            if polygon.clone().behind(edges()).is_none() {
                open.push(polygon);
                continue;
            }
            covered.extend(edges().try_fold(polygon, |rest, edge| {
                let [inner, outer] = rest.split(edge)?;
                open.extend(outer);
                inner
            }));
        }
        covered
    }

    /// Divides a polygon among the pieces of the branches behind it and in front of it.
    fn add_portals(&mut self, polygon: Polygon, branches: [Branch; 2], support: Support, cover: Option<u32>) {
        let mut waiting = vec![(polygon, branches)];
        while let Some((polygon, branches)) = waiting.pop() {
            let (side, fork) = match branches {
                [Branch::Fork(fork), _] => (0, fork),
                [_, Branch::Fork(fork)] => (1, fork),
                [Branch::Piece(behind), Branch::Piece(front)] => {
                    self.add_portal(&polygon, Portal { pieces: [behind, front], support, cover, area: polygon.area() });
                    continue;
                }
            };
            // A fork's plane runs through its region, and so is not that of a polygon on the region's surface.
            let (plane, children) = &self.forks[fork as usize];
            let Some(parts) = polygon.split(plane) else { continue };
            let with = |child: Branch| if side == 0 { [child, branches[1]] } else { [branches[0], child] };
            waiting.extend(parts.into_iter().zip(children).filter_map(|(part, &child)| Some((part?, with(child)))));
        }
    }

    fn add_portal(&mut self, polygon: &Polygon, portal: Portal) {
        let (normal, corner) = (polygon.support.normal().normalize(), polygon.points().next().unwrap_or_default());
        for (piece, sign) in portal.pieces.into_iter().zip([1.0, -1.0]) {
            let Some(piece) = self.found.pieces.get_mut(piece as usize) else { continue };
            piece.volume +=
                sign * portal.area * normal.dot(&(corner - self.tree.leaves[piece.leaf as usize].0.centre())) / 3.0;
            piece.surface_area += portal.area;
        }
        self.found.portals.push(portal);
        self.found.corners.push(polygon.points());
    }
}
