use crate::builder::Reach;
use crate::generate::piece::Piece;
use crate::{BoxSpec, Mesh, MeshBuilder, Shape, SphereSpec, Split, Vector};
use approx::assert_relative_eq;

fn areas(mesh: &Mesh) -> Vec<(&str, f64)> {
    let area = |faces: &std::ops::Range<usize>| mesh.faces[faces.clone()].iter().map(|face| face.area).sum();
    mesh.boundaries.iter().map(|boundary| (boundary.name.as_str(), area(&boundary.faces))).collect()
}

/// A face that found no neighbour would add to the boundaries' area.
fn split(mesh: &Mesh, mirrors: &[&str]) -> Mesh {
    let mirrors: Vec<bool> = mesh.boundaries.iter().map(|boundary| mirrors.contains(&boundary.name.as_str())).collect();
    filling(mesh, mesh.refined(&mirrors).unwrap())
}

fn filling(mesh: &Mesh, fine: Mesh) -> Mesh {
    assert_relative_eq!(fine.volume(), mesh.volume(), max_relative = 1e-12);
    assert_eq!(fine.boundaries.len(), mesh.boundaries.len());
    for (fine, coarse) in areas(&fine).into_iter().zip(areas(mesh)) {
        assert_eq!(fine.0, coarse.0);
        assert_relative_eq!(fine.1, coarse.1, max_relative = 1e-12);
    }
    fine
}

fn cube(cells: [usize; 3]) -> BoxSpec {
    BoxSpec { cells, wall_spacing: None, periodic: [false; 3] }
}

/// Prisms on polygons, `levels` of them on top of each other, whose ends are the boundary `sides`.
fn stack(points: &[[f64; 2]], polygons: &[&[u32]], levels: u32) -> Mesh {
    let nodes = (0..=levels).flat_map(|z| points.iter().map(move |&[x, y]| Vector::new(x, y, z.into())));
    let mut builder = MeshBuilder::new(nodes.collect());
    for polygon in polygons {
        let at = |level: u32| polygon.iter().map(|node| node + level * points.len() as u32).collect::<Vec<_>>();
        (0..levels).for_each(|level| Piece::prism(at(level), at(level + 1)).add_to(&mut builder).unwrap());
        [0, levels].into_iter().for_each(|level| builder.add_boundary_face("sides", &at(level)));
    }
    builder.build().unwrap()
}

#[test]
fn standard_elements_give_standard_elements() {
    let spec = cube([2, 3, 2]);
    let splits = [(Split::Tetrahedra, 8), (Split::Prisms, 8), (Split::Pyramids, 10)];
    let meshes = splits.map(|(split, pieces)| (spec.build_split(split), pieces));
    for (mesh, pieces) in meshes.into_iter().chain([(spec.build(), 8)]) {
        let mesh =
            mesh.unwrap().with_nodes_moved(|p| Vector::new(p.x + 0.3 * p.y, 2.0 * p.y, p.z - 0.2 * p.x)).unwrap();
        let fine = split(&mesh, &[]);
        assert_eq!(fine.cells.len(), pieces * mesh.cells.len());
        let finer = split(&fine, &[]);
        assert!(
            (0..finer.cells.len())
                .all(|cell| finer.shape(cell) != Shape::Polyhedron && finer.cells[cell].plane_bounded)
        );
    }
}

#[test]
fn a_spot_refines_its_surroundings_and_only_ever_splits_standard_elements() {
    let flat = cube([12, 12, 1]);
    let meshes = [
        cube([8; 3]).build(),
        cube([6; 3]).build_split(Split::Tetrahedra),
        flat.build(),
        flat.build_split(Split::Prisms),
    ];
    for (coarse, is_layer) in meshes.into_iter().zip([false, false, true, true]) {
        let (coarse, point) = (coarse.unwrap(), Vector::new(0.03, -0.48, 0.01));
        let mirrors = Vec::from_iter(coarse.boundaries.iter().map(|each| is_layer && each.name.starts_with('z')));
        let volume_at = |mesh: &Mesh, point| mesh.cells[crate::Locator::new(mesh).locate(point).unwrap()].volume;
        let wanted = volume_at(&coarse, &point) / if is_layer { 64.0 } else { 512.0 };
        let (spots, mut mesh) = ([(point, 1.1 * wanted.cbrt())], coarse.clone());
        for _ in 0..3 {
            let chosen = mesh.cells_to_split(&spots);
            assert!((0..chosen.len()).all(|cell| !chosen[cell] || mesh.shape(cell) != Shape::Polyhedron));
            mesh = filling(&coarse, mesh.refined_in_part(&mirrors, &chosen).unwrap().0);
        }
        assert!(!mesh.cells_to_split(&spots).contains(&true) && mesh.cells.len() < 3 * coarse.cells.len());
        assert_relative_eq!(volume_at(&mesh, &point), wanted, max_relative = 1e-9);
        assert_eq!(mesh.dummy_directions(&mirrors), usize::from(is_layer));
    }
}

#[test]
fn only_the_directions_between_two_mirrors_stay_whole() {
    let pieces = |mesh: &Mesh, mirrors: &[&str]| split(mesh, mirrors).cells.len() / mesh.cells.len();
    let (layer, column) = (cube([3, 2, 1]).build_split(Split::Prisms).unwrap(), cube([1, 3, 1]).build().unwrap());
    assert_eq!(pieces(&layer, &["zmin", "zmax", "xmin", "xmax"]), 4);
    assert_eq!(pieces(&layer, &["zmin"]), 8);
    assert_eq!(pieces(&column, &["zmin", "zmax"]), 4);
    assert_eq!(pieces(&column, &["zmin", "zmax", "xmin", "xmax"]), 2);
    assert_eq!(pieces(&cube([2, 2, 2]).build().unwrap(), &["zmin", "zmax"]), 8);
}

#[test]
fn a_sector_keeps_its_angle_and_its_axis() {
    let mesh = SphereSpec { cells: [3, 6, 1], wall_spacing: None, outer_radius: 2.0 }.build_sector(5.0).unwrap();
    let fine = split(&split(&mesh, &["sides"]), &["sides"]);
    assert_eq!((fine.cells.len(), fine.sector), (16 * 18, mesh.sector));
}

#[test]
fn polygons_and_polyhedra_give_a_piece_at_each_corner() {
    // A pentagon with a hanging node, the two squares beside it, and an L round the three of them.
    let points = [[0, 0], [2, 0], [2, 1], [2, 2], [0, 2], [3, 0], [3, 1], [3, 2], [4, 0], [4, 3], [0, 3]];
    let points = points.map(|point| point.map(f64::from));
    let polygons: [&[u32]; 4] = [&[0, 1, 2, 3, 4], &[1, 5, 6, 2], &[2, 6, 7, 3], &[5, 8, 9, 10, 4, 3, 7, 6]];
    let layer = split(&stack(&points, &polygons, 1), &["sides"]);
    assert_eq!(layer.cells.len(), 5 + 4 + 4 + 8);
    split(&layer, &["sides"]);
    let solid = split(&stack(&points, &polygons, 2), &["sides"]);
    assert_eq!(solid.cells.len(), 4 * layer.cells.len());
    split(&solid, &[]);
}

#[test]
fn a_polyhedron_of_triangles_and_a_polygon_is_split() {
    let rim = (0..5)
        .map(|k| f64::from(k) * 0.4 * std::f64::consts::PI)
        .map(|angle| Vector::new(angle.cos(), angle.sin(), 0.0));
    let mut builder = MeshBuilder::new(rim.chain([Vector::z()]).collect());
    builder.add_polyhedron((0..5).map(|k| vec![k, (k + 1) % 5, 5]).chain([vec![0, 1, 2, 3, 4]])).unwrap();
    let fine = split(&builder.build().unwrap(), &[]);
    assert_eq!(fine.cells.len(), 6 + 5);
    split(&fine, &[]);
}

#[test]
fn a_cell_that_no_point_sees_all_of_stays_whole() {
    let points = [[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]].map(|point| point.map(f64::from));
    let horseshoe = stack(&points, &[&[0, 1, 2, 3, 4, 5, 6, 7], &[5, 4, 3, 6]], 1);
    assert_eq!(split(&horseshoe, &["sides"]).cells.len(), 1 + 4);
    assert_eq!(split(&horseshoe, &[]).cells.len(), 1 + 8);
}

#[test]
fn a_thin_wall_keeps_a_name_on_each_side() {
    let mut builder = MeshBuilder::new(vec![Vector::zeros(), Vector::x(), Vector::y(), Vector::z(), -Vector::z()]);
    for (cell, name) in [(0, "upper"), (1, "lower")] {
        builder.add_element(&[0, 1, 2, 3 + cell]).unwrap();
        builder.add_boundary_faces(name, [(&[0, 1, 2][..], Reach::SideOf(cell))]);
    }
    let fine = split(&builder.build().unwrap(), &[]);
    assert!(fine.faces[fine.boundaries[0].faces.clone()].iter().all(|face| face.normal.z < 0.0));
}
