//! The space around a body without a volume mesh: one cell, whose faces are the triangles and a box that just holds them.

use crate::{
    body::{Body, Facing, Naming},
    surface::Surface,
    survey::Survey,
};
use rarefy_mesh::{Across, FaceList, Mesh, MeshError, Vector};
use std::sync::Arc;

/// The gap between the body and the box, over the body's extent.
const MARGIN: f64 = 1e-3;
/// Corner k of a box is at the upper end of each axis whose bit k has.
const BOX: [[u32; 4]; 6] = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// The two sides of a triangle that has both follow each other, and have the same nodes.
pub fn open_space(surface: &Arc<Surface>, survey: &Survey, naming: &Naming) -> Result<(Mesh, Body), MeshError> {
    let ([low, high], margin) = (surface.bounds(), MARGIN * surface.extent());
    let corner =
        |k: usize| Vector::from_fn(|axis, _| if k >> axis & 1 == 1 { high[axis] + margin } else { low[axis] - margin });
    let (mut list, mut facings) = (FaceList::default(), Vec::new());
    list.nodes.extend((0..8).map(corner));
    for ((corners, sides), triangle) in surface.triangles.iter().zip(&survey.exposed).zip(0..) {
        let (first, boundary) = (list.nodes.len() as u32, Across::Boundary(naming.boundary(surface, triangle)));
        list.nodes.extend(corners.iter().filter(|_| sides.contains(&true)));
        for is_back in [false, true].into_iter().filter(|&is_back| sides[usize::from(is_back)]) {
            list.push(if is_back { [0, 1, 2] } else { [0, 2, 1] }.map(|k| first + k), 0, boundary);
            facings.push(Facing { triangle, is_back });
        }
    }
    BOX.into_iter().for_each(|side| list.push(side, 0, Across::Boundary(naming.farfield())));
    let (mesh, sources) = list.into_open_space(naming.all())?;
    let facings = sources.iter().map_while(|&source| facings.get(source as usize).copied()).collect();
    Ok((mesh, Body { surface: Arc::clone(surface), facings }))
}
