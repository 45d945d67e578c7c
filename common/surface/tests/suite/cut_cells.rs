//! Cut cells against the volumes and areas of bodies with every kind of fault.

use crate::shapes::{block, rectangle, shared, turned};
use rand::{RngExt, SeedableRng};
use rarefy_mesh::{Mesh, Vector};
use rarefy_surface::{Body, CutError, Naming, Sizing, Surface, Triangle, cut_cells};
use std::sync::Arc;

fn sizing(surface: &Surface, cells_across: f64) -> Sizing {
    let ([low, high], extent) = (surface.bounds(), surface.extent());
    let (domain, walls) =
        ([low.add_scalar(-extent), high.add_scalar(extent)], vec![extent / cells_across; surface.triangles.len()]);
    Sizing { domain, coarsest: extent, walls, layers: Vec::new(), spots: Vec::new(), most_cells: 1 << 22 }
}

/// The mesh, after a check that each cell is closed and each wall face lies on its triangle.
fn cut(surface: Surface, cells_across: f64) -> (Mesh, Body) {
    let (sizing, extent) = (sizing(&surface, cells_across), surface.extent());
    let (mesh, body) = cut_cells(&Arc::new(surface.clone()), &Naming::whole(&surface, "body"), &sizing).unwrap();
    for cell in 0..mesh.cells.len() {
        let [net, all] = [
            mesh.sides(cell).map(|side| side.normal * side.area).sum::<Vector>().norm(),
            mesh.sides(cell).map(|side| side.area).sum(),
        ];
        assert!(net < 1e-4 * all, "cell {cell} is open by {}", net / all);
    }
    assert_eq!(body.facings.len(), mesh.boundaries[0].faces.len());
    let is_astray = |(face, facing): &(&rarefy_mesh::Face, &rarefy_surface::Facing)| {
        let corners = facing.corners(&surface);
        let normal = rarefy_surface::area_vector(&corners).normalize();
        normal.dot(&face.normal) < 0.99 || normal.dot(&(face.centre - corners[0])).abs() > 1e-5 * extent
    };
    let astray: f64 = mesh.faces.iter().zip(&body.facings).filter(is_astray).map(|(face, _)| face.area).sum();
    assert!(astray < 1e-3 * volume_and_area(&mesh)[1], "{astray}");
    (mesh, body)
}

/// What the gas does not fill, and the area that it wets.
fn volume_and_area(mesh: &Mesh) -> [f64; 2] {
    let outer = &mesh.faces[mesh.boundaries[1].faces.clone()];
    let whole: f64 = outer.iter().map(|face| face.area * face.normal.dot(&face.centre) / 3.0).sum();
    [whole - mesh.volume(), mesh.faces[mesh.boundaries[0].faces.clone()].iter().map(|face| face.area).sum()]
}

fn assert_solid(triangles: &[Triangle], expected: [f64; 2]) {
    for (triangles, cells_across) in [(triangles.to_vec(), 4.0), (turned(triangles), 2.0), (turned(triangles), 9.0)] {
        let found = volume_and_area(&cut(Surface::of_triangles(triangles), cells_across).0);
        assert!((0..2).all(|k| (found[k] - expected[k]).abs() < 2e-3), "{found:?} for {expected:?} on {cells_across}");
    }
}

#[test]
fn a_cube_has_its_volume_however_it_is_wound_or_repeated() {
    let mut cube = block([0.0; 3], [1.0; 3]);
    assert_solid(&cube, [1.0, 6.0]);
    cube.iter_mut().step_by(3).for_each(|triangle| triangle.reverse());
    cube.extend(cube.clone().iter().take(5));
    cube.extend([[Vector::zeros(); 3], [Vector::zeros(), Vector::x(), 0.5 * Vector::x()]]);
    assert_solid(&cube, [1.0, 6.0]);
}

#[test]
fn parts_that_overlap_or_touch_make_their_union() {
    let with = |low, size| [block([0.0; 3], [1.0; 3]), block(low, size)].concat();
    assert_solid(&with([0.5; 3], [1.0; 3]), [1.875, 10.5]);
    assert_solid(&with([0.5, 0.0, 0.0], [1.0; 3]), [1.5, 8.0]);
    // Once they are turned, rounding leaves a gap between two that touch. The gas may wet its rim.
    let touching = with([1.0, 0.25, 0.25], [0.5; 3]);
    for (triangles, most_area) in [(turned(&touching), 7.5), (touching, 7.0001)] {
        let [volume, area] = volume_and_area(&cut(Surface::of_triangles(triangles), 9.0).0);
        assert!((volume - 1.125).abs() < 1e-5 && (6.9999..most_area).contains(&area), "{volume}, {area}");
    }
    assert_solid(&with([0.25; 3], [0.5; 3]), [1.0, 6.0]);
}

#[test]
fn a_sheet_is_wetted_on_both_sides_and_a_hole_lets_the_gas_in() {
    let (cube, wing) =
        (block([0.0; 3], [1.0; 3]), rectangle(Vector::new(0.5, 0.25, 0.5), 1.5 * Vector::x(), 0.5 * Vector::y()));
    assert_solid(&wing, [0.0, 1.5]);
    assert_solid(&[&cube[..], &wing].concat(), [1.0, 7.0]);
    assert_solid(&cube[1..], [0.0, 11.0]);
}

#[test]
fn a_crack_lets_no_gas_in() {
    let mut cube = block([0.0; 3], [1.0; 3]);
    cube[0][1] += Vector::new(-1e-6, 2e-6, -1e-6);
    assert_solid(&cube, [1.0, 6.0]);
}

#[test]
fn a_heap_of_random_triangles_gives_closed_cells() {
    let mut stream = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..6 {
        // Corners on a coarse lattice give many triangles in one plane, and many that meet in one line.
        let mut corner = |_| {
            Vector::from_fn(|_, _| if round % 2 == 0 { stream.random() } else { f64::from(stream.random_range(0..3)) })
        };
        let (mesh, _) = cut(Surface::of_triangles((0..25).map(|_| std::array::from_fn(&mut corner)).collect()), 3.0);
        assert!(volume_and_area(&mesh)[0] > -1e-9);
    }
}

#[test]
fn spots_refine_and_too_many_cells_are_refused() {
    let surface = Arc::new(Surface::of_triangles(block([0.0; 3], [1.0; 3])));
    let (naming, plain, point) = (Naming::whole(&surface, "body"), sizing(&surface, 4.0), Vector::new(-0.8, 0.4, 1.7));
    let (mesh, _) = cut_cells(&surface, &naming, &Sizing { spots: vec![(point, 0.02)], ..plain.clone() }).unwrap();
    let size = mesh.cells[rarefy_mesh::Locator::new(&mesh).locate(&point).unwrap()].volume.cbrt();
    assert!((0.01..=0.02).contains(&size) && mesh.cell_faces.iter().all(|faces| faces.len() <= 30), "{size}");
    assert!(matches!(cut_cells(&surface, &naming, &Sizing { most_cells: 100, ..plain }), Err(CutError::TooManyCells)));
}

#[test]
#[ignore = "reads ../shared/surfaces"]
fn real_models_give_closed_cells() {
    for name in ["CYGNSS_final_ascii.stl", "Kepler.obj", "SASA.stl"] {
        let surface = shared(name);
        let area: f64 = surface.triangles.iter().map(|triangle| rarefy_surface::area_vector(triangle).norm()).sum();
        let [volume, wetted] = volume_and_area(&cut(surface, 8.0).0);
        assert!(volume > 0.0 && (0.5 * area..1.0001 * area).contains(&wetted), "{name}: {volume}, {wetted} of {area}");
    }
}
