//! The meshes that the generators do not make.

use crate::Result;
use rand::RngExt;
use rarefy_mesh::{Across, BoxSpec, Mesh, MeshBuilder, Split, Vector};
use rarefy_model::random::Stream;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

/// The four kinds of cell.
pub const SHAPES: [(&str, Option<Split>); 4] = [
    ("hexes", None),
    ("tets", Some(Split::Tetrahedra)),
    ("prisms", Some(Split::Prisms)),
    ("pyramids", Some(Split::Pyramids)),
];

/// The box of equal hexahedra, each split if asked.
pub fn split_box(cells: [usize; 3], periodic: [bool; 3], split: Option<Split>) -> Result<Mesh> {
    let spec = BoxSpec { cells, wall_spacing: None, periodic };
    Ok(split.map_or_else(|| spec.build(), |split| spec.build_split(split))?)
}

/// A box that is periodic in z, whose cells are split along a diagonal of its middle plane.
pub fn partly_split(split: Option<Split>) -> Result<Mesh> {
    let mesh = split_box([5; 3], [false; 3], split)?;
    let chosen =
        mesh.cells.iter().map(|cell| cell.centre.z.abs() < 0.1 && (cell.centre.x - cell.centre.y).abs() < 0.15);
    Ok(mesh.refined_in_part(&[false; 6], &Vec::from_iter(chosen))?.0.joined(&[["zmin", "zmax"]])?)
}

/// A box with the nodes inside it moved by up to `reach` along each axis, which warps the faces.
pub fn shaken(mesh: &Mesh, reach: f64, stream: &mut Stream) -> Result<Mesh> {
    let mut shift = || Vector::from_fn(|_, _| reach * stream.random_range(-1.0..1.0));
    Ok(mesh.with_nodes_moved(|node| if node.amax() < 0.5 { node + shift() } else { *node })?)
}

/// A tube of length 1 along x. Its section is a regular polygon of 4 × `across` sides in a circle of diameter 1.
pub fn tube(across: usize) -> Result<Mesh> {
    Ok(split_box([1, across, across], [false; 3], Some(Split::Tetrahedra))?.with_nodes_moved(rounded)?)
}

/// A mitred elbow from `xmin` along x to `xmax` along y, whose `legs` reach to the crossing of their axes. Its section is
/// a regular polygon of 4 × `across` sides, with the area of a circle of radius 1.
pub fn elbow(legs: [f64; 2], along: usize, across: usize) -> Result<Mesh> {
    let angle = FRAC_PI_2 / across as f64;
    let place = |node: &Vector| {
        let (section, way) = (rounded(node) * 2.0 * (angle / angle.sin()).sqrt(), 2.0 * node.x);
        let at_mitre = Vector::new(-section.y, section.y, section.z);
        let at_end = if way < 0.0 {
            Vector::new(-legs[0], section.y, section.z)
        } else {
            Vector::new(-section.y, legs[1], section.z)
        };
        at_mitre.lerp(&at_end, way.abs())
    };
    Ok(split_box([2 * along, across, across], [false; 3], None)?.with_nodes_moved(place)?)
}

/// Each square about the x axis becomes a circle, with equal steps along it becoming equal angles.
fn rounded(node: &Vector) -> Vector {
    let to_circle = |long: f64, short: f64| {
        let (sin, cos) = if long == 0.0 { (0.0, 1.0) } else { (FRAC_PI_4 * short / long).sin_cos() };
        (long * cos, long * sin)
    };
    if node.y.abs() >= node.z.abs() {
        let (y, z) = to_circle(node.y, node.z);
        Vector::new(node.x, y, z)
    } else {
        let (z, y) = to_circle(node.z, node.y);
        Vector::new(node.x, y, z)
    }
}

/// The cells within `radius` of the origin. The boundaries keep their order, and the cut joins the boundary `outer`.
pub fn cropped(mesh: &Mesh, radius: f64, outer: &str) -> Result<Mesh> {
    let mut builder = MeshBuilder::new(mesh.nodes.clone());
    let is_kept = |cell: u32| mesh.cells[cell as usize].centre.norm() < radius;
    for cell in (0..mesh.cells.len()).filter(|&cell| is_kept(cell as u32)) {
        builder.add_polyhedron(mesh.cell_faces[cell].iter().map(|&face| &mesh.face_nodes[face as usize]))?;
    }
    for (number, face) in mesh.faces.iter().enumerate() {
        let name = match face.across {
            Across::Boundary(boundary) => &mesh.boundaries[boundary as usize].name,
            Across::Cell(other) if is_kept(other) != is_kept(face.owner) => outer,
            _ => continue,
        };
        builder.add_boundary_face(name, &mesh.face_nodes[number]);
    }
    Ok(builder.build()?)
}

/// The hexahedra between grid `lines` whose centres are `in_gas`. An outer face takes the `name` of its centre.
pub fn blocks(
    lines: [&[f64]; 3],
    in_gas: impl Fn(&Vector) -> bool,
    name: impl Fn(&Vector) -> &'static str,
) -> Result<Mesh> {
    let [nx, ny, nz] = lines.map(<[f64]>::len);
    let place = |node: usize| [node % nx, node / nx % ny, node / (nx * ny)];
    let nodes: Vec<Vector> = (0..nx * ny * nz).map(|node| Vector::from_fn(|k, _| lines[k][place(node)[k]])).collect();
    let mut builder = MeshBuilder::new(nodes.clone());
    for first in (0..nodes.len()).filter(|&node| (0..3).all(|k| place(node)[k] + 1 < lines[k].len())) {
        let base = [first, first + 1, first + nx + 1, first + nx];
        if in_gas(&(0.5 * (nodes[first] + nodes[base[2] + nx * ny]))) {
            let corners = [base, base.map(|node| node + nx * ny)].concat();
            builder.add_element(&corners.into_iter().map(|node| node as u32).collect::<Vec<_>>())?;
        }
    }
    let unnamed = builder.build()?;
    let mut builder = MeshBuilder::new(unnamed.nodes.clone());
    for faces in unnamed.cell_faces.iter() {
        builder.add_polyhedron(faces.iter().map(|&face| &unnamed.face_nodes[face as usize]))?;
    }
    for face in 0..unnamed.boundary_face_count() {
        builder.add_boundary_face(name(&unnamed.faces[face].centre), &unnamed.face_nodes[face]);
    }
    Ok(builder.build()?)
}
