//! Makes one layer of cells of a 2D mesh. Node n becomes 2n below and 2n + 1 above.

use super::draft::{Cells, Draft, Patch};
use super::{Fault, Role};
use crate::bounds::Bounds;
use crate::builder::Reach;
use crate::mesh::edges;
use crate::{MeshBuilder, MeshError, Ragged, Vector};

pub(super) const THICKNESS: f64 = 1.0;
/// The boundary on the two planes.
const SIDES: &str = "sides";
/// A 2D mesh may vary in z by this share of its extent.
const FLATNESS: f64 = 1e-6;

/// Lifts the nodes and the patches. The cells become polygons for [`add_cell`].
pub(super) fn extrude(draft: &mut Draft) -> Result<(), Fault> {
    let polygons = match std::mem::replace(&mut draft.cells, Cells::Corners(Ragged::default())) {
        Cells::Corners(polygons) => polygons,
        Cells::Faces(cells) => cells.outlines().map_err(|cell| {
            let (noun, tag) = (draft.cell_noun, draft.cell_tags[cell]);
            Fault(format!("{noun} {tag} is not enclosed by one ring of edges; mesh that region again"))
        })?,
    };
    let z = plane_height(&draft.nodes, &polygons)?;
    if draft.patches.iter().any(|patch| patch.name == SIDES) {
        return Err(Fault(format!("the name `{SIDES}` is kept for the planes of a 2D mesh; rename that boundary")));
    }
    if u32::try_from(2 * draft.nodes.len()).is_err() {
        return Err(Fault(MeshError::TooLarge.to_string()));
    }
    let pair = |node: &Vector| [-0.5, 0.5].map(|level| Vector::new(node.x, node.y, z + level * THICKNESS));
    draft.nodes = draft.nodes.iter().flat_map(pair).collect();
    for Patch { faces, .. } in &mut draft.patches {
        *faces = faces.iter().map(|line| lifted(line, 0).chain(lifted(line, 1).rev())).collect();
    }
    let faces: Ragged<u32> = polygons.iter().flat_map(|cell| [lifted(cell, 0), lifted(cell, 1)]).collect();
    let reaches = vec![Reach::OuterOnly; faces.len()];
    draft.patches.push(Patch { name: SIDES.into(), role: Role::Symmetry, faces, reaches });
    draft.findings.declared.dummy.push(SIDES.into());
    draft.cells = Cells::Corners(polygons);
    Ok(())
}

/// Adds the prism on a polygon.
pub(super) fn add_cell(builder: &mut MeshBuilder, polygon: &[u32]) -> Result<(), MeshError> {
    if let 3 | 4 = polygon.len() {
        return builder.add_element(&lifted(polygon, 0).chain(lifted(polygon, 1)).collect::<Vec<_>>());
    }
    let ends = [lifted(polygon, 0).rev().collect(), lifted(polygon, 1).collect()];
    let walls = edges(polygon).map(|(from, to)| vec![2 * from, 2 * to, 2 * to + 1, 2 * from + 1]);
    builder.add_polyhedron(ends.into_iter().chain(walls))
}

fn plane_height(nodes: &[Vector], polygons: &Ragged<u32>) -> Result<f64, Fault> {
    let bounds = Bounds::of(polygons.iter().flatten().map(|&node| nodes[node as usize]));
    if bounds.extent().z > FLATNESS * bounds.extent().max() {
        return Err(Fault(
            "the file has no volume elements, and its surfaces are not in one plane of constant z; mesh in 3D \
             and put the volume in a physical group, or draw a 2D mesh in the x-y plane"
                .into(),
        ));
    }
    Ok(0.5 * (bounds.low.z + bounds.high.z))
}

fn lifted(nodes: &[u32], level: u32) -> impl DoubleEndedIterator<Item = u32> + '_ {
    nodes.iter().map(move |node| 2 * node + level)
}
