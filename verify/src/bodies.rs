//! Surfaces of triangles, and cases that read them from an STL file.

use crate::{Error, Result};
use nalgebra::Rotation3;
use rarefy_case::Case;
use rarefy_mesh::Vector;

pub type Triangle = [Vector; 3];

/// A case of this `text` around some named `solids`.
pub fn case(solids: &[(&str, Vec<Triangle>)], text: &str) -> Result<Case> {
    let facet = |corners: &Triangle| {
        let vertices = corners.map(|corner| format!("vertex {} {} {}\n", corner.x, corner.y, corner.z));
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", vertices.concat())
    };
    let solid = |(name, triangles): &(&str, Vec<Triangle>)| {
        format!("solid {name}\n{}endsolid\n", triangles.iter().map(facet).collect::<String>())
    };
    let blame = |fault: std::io::Error| Error::in_file(&std::env::temp_dir(), fault);
    let folder = tempfile::tempdir().map_err(blame)?;
    std::fs::write(folder.path().join("solids.stl"), solids.iter().map(solid).collect::<String>()).map_err(blame)?;
    Ok(Case::from_text(&format!("mesh.surface = 'solids.stl'\n{text}"), folder.path(), &[])?)
}

pub fn rectangle(corner: [f64; 3], along: [f64; 3], across: [f64; 3]) -> Vec<Triangle> {
    let [corner, along, across] = [corner, along, across].map(Vector::from);
    vec![[corner, corner + along, corner + along + across], [corner, corner + along + across, corner + across]]
}

/// A box along the axes, wound outwards.
pub fn block(low: [f64; 3], size: [f64; 3]) -> Vec<Triangle> {
    let edge = |axis: usize| -> [f64; 3] { Vector::ith(axis % 3, size[axis % 3]).into() };
    let far = |axis: usize| (Vector::from(low) + Vector::from(edge(axis))).into();
    (0..3)
        .flat_map(|k| [rectangle(low, edge(k + 2), edge(k + 1)), rectangle(far(k), edge(k + 1), edge(k + 2))].concat())
        .collect()
}

/// A turn by no round angle.
pub fn turned(triangles: Vec<Triangle>) -> Vec<Triangle> {
    triangles
        .into_iter()
        .map(|corners| corners.map(|corner| Rotation3::from_euler_angles(0.3, 0.5, 0.7) * corner))
        .collect()
}

/// A body with every fault: two boxes that overlap, of which one lacks its lid and one is inside out, and a sheet through both.
pub fn dirty() -> Vec<Triangle> {
    let inside_out = block([-0.1, 0.1, -0.2], [0.5, 0.4, 0.3]).into_iter().map(|[a, b, c]| [b, a, c]).collect();
    let (cup, sheet) = (
        block([-0.5, -0.3, -0.3], [0.6; 3])[2..].to_vec(),
        rectangle([-0.2, -0.5, 0.0], [0.7, 0.0, 0.0], [0.0, 0.8, 0.0]),
    );
    turned([cup, inside_out, sheet.clone(), sheet, vec![[Vector::zeros(); 3]]].concat())
}

/// One of diameter 1, from an icosahedron whose edges are halved this many `times`.
pub fn sphere(times: usize) -> Vec<Triangle> {
    let golden = 0.5 * (1.0 + 5.0_f64.sqrt());
    let corner = |k: usize| {
        let point = [0.0, if k & 1 == 0 { 1.0 } else { -1.0 }, if k & 2 == 0 { golden } else { -golden }];
        Vector::from_fn(|axis, _| point[(axis + k / 4) % 3])
    };
    let triples = (0..12).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c].map(corner))));
    let faces = triples.filter(|[a, b, c]| [a - b, b - c, c - a].iter().all(|edge| edge.norm() < 2.1));
    let on_sphere = |point: Vector| 0.5 * point.normalize();
    let quarters = |[a, b, c]: Triangle| {
        let [ab, bc, ca] = [a + b, b + c, c + a].map(on_sphere);
        [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
    };
    (0..times).fold(faces.map(|face| face.map(on_sphere)).collect(), |all: Vec<Triangle>, _| {
        all.into_iter().flat_map(quarters).collect()
    })
}
