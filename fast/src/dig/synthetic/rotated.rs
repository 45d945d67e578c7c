//! The flux through a rotated periodic pair.
//!
//! It is formed at the pair's first face, with the cell beyond turned back to it. The second face takes the same flux,
//! turned. The limiter acts on Cartesian components, so a flux of its own would differ, and mass would not be conserved.

use super::{
    link::Link,
    variables::{Local, Unknowns, turned},
};
use nalgebra::Rotation3;
use rarefy_mesh::Mesh;

/// One face of a rotated pair, as its owner sees it.
pub struct RotatedLink {
    pub cells: [usize; 2],
    pub link: Link,
    /// Takes a vector of the right cell to the left one's side.
    pub back: Rotation3<f64>,
}

impl RotatedLink {
    pub fn new(mesh: &Mesh, face: usize, right: usize) -> Self {
        let left = mesh.faces[face].owner as usize;
        let side = mesh.side(left, face);
        let link = Link::new(side.normal, side.centre - mesh.cells[left].centre, mesh.span(left, &side));
        Self { cells: [left, right], link, back: mesh.turn(face).unwrap_or_default().inverse() }
    }
}

/// The flux along the normal of either `face` of a pair, from the `flux` at the first one. `left` is the face's owner.
#[inline(never)]
pub fn rotated_flux<const N: usize>(
    mesh: &Mesh,
    face: usize,
    [left, right]: [&Local<N>; 2],
    flux: impl Fn(&RotatedLink, &Local<N>, &Local<N>) -> Unknowns<N>,
) -> Unknowns<N> {
    let partner = mesh.rotated_partner(face).expect("the face is one of a rotated pair");
    let first = RotatedLink::new(mesh, face.min(partner), mesh.faces[face.max(partner)].owner as usize);
    if face < partner {
        flux(&first, left, &right.turned(&first.back))
    } else {
        -turned(&flux(&first, right, &left.turned(&first.back)), &first.back.inverse())
    }
}
