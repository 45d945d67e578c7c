use crate::{BoxSpec, Mesh, Shape, SphereSpec, Split};
use approx::assert_relative_eq;

fn graded_box(cells: [usize; 3]) -> BoxSpec {
    BoxSpec { cells, wall_spacing: Some(0.05), periodic: [false; 3] }
}

fn areas(mesh: &Mesh) -> Vec<f64> {
    mesh.boundaries
        .iter()
        .map(|boundary| mesh.faces[boundary.faces.clone()].iter().map(|face| face.area).sum())
        .collect()
}

#[test]
fn hexahedra_are_halved_in_each_direction_but_across_a_layer() {
    for (cells, mirrors, left) in [([8, 8, 8], false, 64), ([8, 8, 1], true, 16)] {
        let mesh = BoxSpec { wall_spacing: None, ..graded_box(cells) }.build().unwrap();
        let coarse = mesh.coarsened(&vec![mirrors; mesh.boundaries.len()]).unwrap();
        assert_eq!(coarse.cells.len(), left);
        assert!((0..left).all(|cell| matches!(coarse.shape(cell), Shape::Hexahedron(_))));
    }
}

#[test]
fn cells_of_every_kind_still_fill_the_box_and_its_boundaries() {
    for split in [Split::Tetrahedra, Split::Prisms] {
        let mesh = graded_box([8; 3]).build_split(split).unwrap();
        let coarse = mesh.coarsened(&vec![false; mesh.boundaries.len()]).unwrap();
        assert_relative_eq!(coarse.volume(), 1.0, max_relative = 1e-12);
        assert_relative_eq!(areas(&coarse)[..], areas(&mesh)[..], max_relative = 1e-12);
    }
}

#[test]
fn a_wedge_stays_one_and_keeps_its_round_body() {
    let spec = SphereSpec { cells: [20, 24, 1], outer_radius: 2.0, wall_spacing: Some(0.01) };
    let mesh = spec.build_sector(5.0).unwrap();
    let mirrors = Vec::from_iter(mesh.boundaries.iter().map(|boundary| boundary.name == "sides"));
    let coarse = mesh.coarsened(&mirrors).unwrap();
    assert!(3 * coarse.cells.len() < mesh.cells.len() && coarse.cells.iter().all(|cell| cell.plane_bounded));
    assert_eq!((coarse.dummy_directions(&mirrors), coarse.sector), (1, mesh.sector));
    assert_relative_eq!(areas(&coarse)[..], areas(&mesh)[..], max_relative = 0.02);
}

#[test]
fn a_periodic_mesh_and_a_single_cell_have_none() {
    let periodic = BoxSpec { periodic: [true, false, false], ..graded_box([8; 3]) };
    for spec in [periodic, BoxSpec { wall_spacing: None, ..graded_box([1; 3]) }] {
        let mesh = spec.build().unwrap();
        assert!(mesh.coarsened(&vec![false; mesh.boundaries.len()]).is_none());
    }
}
