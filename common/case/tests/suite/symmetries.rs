//! Files that stand for a plane, an axisymmetric or a periodic flow, and the roles of their boundaries.

use crate::mesh_files::{EMPTY, block, case_with, foam, layer, rectangle, ring_wedge, solid_wedge};
use crate::support::{SPHERE, WALLED, case, condition, try_case};
use approx::assert_relative_eq;
use rarefy_case::{Case, InputError};
use rarefy_mesh::{Across, Mesh, Vector};
use std::f64::consts::PI;

const KEY: &str = "mesh.axisymmetric=true";
const WEDGE: [(&str, &str); 2] = [("zmin", "wedge"), ("zmax", "wedge")];
const CYCLIC: [(&str, &str); 4] =
    [("xmin", "cyclic; neighbourPatch xmax"), ("xmax", "cyclic; neighbourPatch xmin"), EMPTY[0], EMPTY[1]];

fn names(case: &Case) -> Vec<&str> {
    case.model.mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect()
}

fn whole_volume(case: &Case) -> f64 {
    case.model.mesh.volume() * case.model.mesh.sector.unwrap().copies()
}

#[track_caller]
fn assert_warns(case: Result<Case, InputError>, part: &str) {
    let warnings = case.unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.contains(part)), "{warnings:?}");
}

#[track_caller]
fn assert_refused(case: Result<Case, InputError>, part: &str) {
    let error = case.map(|_| ()).unwrap_err().to_string();
    assert!(error.contains(part), "{error}");
}

#[test]
fn a_meridian_becomes_the_whole_body_and_its_axis_needs_no_table() {
    for (low, high) in [(0.0, 0.5), (-1e-12, 0.5), (-0.5, 0.0)] {
        let case = case_with(rectangle([3, 4], [0.0, low], [1.0, high]), WALLED, &[KEY, "mesh.refine=1"]).unwrap();
        assert_relative_eq!(whole_volume(&case), PI / 4.0, max_relative = 1e-9);
        assert_eq!((names(&case).len(), case.model.mesh.cells.len(), case.warnings.len()), (4, 48, 0));
        assert!(condition(&case, "sides").is_symmetry());
    }
    let with = |setting: &str| case_with(rectangle([3, 4], [0.0; 2], [1.0; 2]), WALLED, &[KEY, setting]);
    assert!(with("boundary.ymin.type=specular").is_ok());
    assert_refused(with("boundary.ymin.type=wall"), "take no condition");
    assert_refused(with("boundary.sides.type=wall"), "planes of symmetry");
    assert_refused(with("freestream.velocity=[1, 0, 1]"), "must be along x");
    assert_refused(with("boundary.xmin={type='wall', velocity=[0, 1, 0]}"), "make its y zero");
    assert_eq!(names(&with("mesh.periodic=[['xmin', 'xmax']]").unwrap()), ["ymax", "sides"]);
    assert_refused(case_with(rectangle([3, 4], [0.0, -1.0], [1.0; 2]), WALLED, &[KEY]), "both sides of the x axis");
}

#[test]
fn a_wedge_gives_the_same_model_at_any_angle_and_place() {
    let meridian = case_with(rectangle([1, 6], [0.0, 1.0], [0.2, 2.0]), WALLED, &[KEY]).unwrap();
    for angles in [[-0.1, 0.1], [0.0, 5.0], [87.0, 93.0], [200.0, 290.0]] {
        for types in [&WEDGE[..], &[]] {
            let case = case_with(foam(&ring_wedge([1, 6], angles), types), WALLED, &[KEY]).unwrap();
            let [found, expected] = [&case, &meridian].map(|Case { model, .. }| {
                Vector::new(model.time.step, model.cell_knudsen(2, &model.initial), model.particle_mass)
            });
            assert_relative_eq!(found, expected, max_relative = 2e-4);
            assert_relative_eq!(whole_volume(&case), 0.6 * PI, max_relative = 1e-4);
        }
    }
    let solid = case_with(foam(&solid_wedge([3, 4], 1.0), &[("sides", "wedge")]), WALLED, &[KEY]).unwrap();
    assert_relative_eq!(whole_volume(&solid), PI / 4.0, max_relative = 1e-5);
}

#[test]
fn the_other_faces_of_a_wedges_sides_keep_their_table() {
    let mut mesh = ring_wedge([2, 3], [-2.0, 2.0]);
    mesh.boundaries
        .iter_mut()
        .filter(|boundary| !boundary.name.starts_with('y'))
        .for_each(|boundary| boundary.name = "sides".into());
    let case = case_with(foam(&mesh, &[]), WALLED, &[KEY, "boundary.sides.type=vacuum"]).unwrap();
    assert_eq!([Mesh::OTHER_SIDES, "sides"].map(|name| condition(&case, name).name()), ["vacuum", "specular"]);
}

#[test]
fn a_wedge_about_y_or_z_is_turned_and_any_other_mesh_refused() {
    let moved = |place: fn(&Vector) -> Vector| {
        case_with(foam(&ring_wedge([1, 3], [-2.0, 2.0]).with_nodes_moved(place).unwrap(), &WEDGE), WALLED, &[KEY])
    };
    for (case, axis) in [(moved(|p| Vector::new(p.z, p.x, p.y)), "y"), (moved(|p| Vector::new(p.y, p.z, p.x)), "z")] {
        assert_relative_eq!(whole_volume(case.as_ref().unwrap()), 0.6 * PI, max_relative = 1e-4);
        assert_warns(case, &format!("lies about {axis} in its file"));
    }
    assert_refused(moved(|p| p + 0.1 * Vector::y()), "do not meet in the x, y or z axis");
    assert_refused(case_with(foam(&block([2; 3], |p| p), &[]), WALLED, &[KEY]), "not one layer");
    assert_refused(try_case(SPHERE, &[KEY]), "one cell around");
    assert!(case(SPHERE, &[KEY, "mesh.cells=[4, 6, 1]"]).model.mesh.sector.is_some());
}

#[test]
fn a_wedge_without_the_key_keeps_its_mesh_and_warns() {
    let mesh = ring_wedge([2, 3], [-2.0, 2.0]);
    let mirrors = ["boundary.zmin.type=specular", "boundary.zmax.type=specular"];
    for case in [case_with(foam(&mesh, &WEDGE), WALLED, &[]), case_with(foam(&mesh, &[]), WALLED, &mirrors)] {
        assert!(case.as_ref().unwrap().model.mesh.sector.is_none());
        assert_warns(case, "the wedge's share");
    }
    let swirl = ["boundary.ymin={type='wall', velocity=[0, 0, 1]}"];
    assert_warns(case_with(foam(&mesh, &WEDGE), WALLED, &swirl), "for swirl");
    assert_warns(case_with(foam(&layer([2, 2], 0.1), &EMPTY), WALLED, &swirl), "its mirrors cancel");
}

#[test]
fn a_layers_thickness_sets_no_scale() {
    let scales = |case: Result<Case, InputError>| {
        let model = case.unwrap().model;
        let stepped = model.thickened();
        assert_eq!(stepped.mesh.volume(), model.mesh.volume());
        let depth = stepped.mesh.nodes.iter().map(|node| (node.z - stepped.mesh.nodes[0].z).abs()).fold(0.0, f64::max);
        assert!(depth > 0.39, "{depth}");
        [
            model.cell_knudsen(0, &model.initial),
            model.time.step,
            model.domain_size(),
            model.gap_widths()[0],
            model.time.transient_steps as f64,
        ]
    };
    let expected = scales(case_with(rectangle([10, 10], [0.0; 2], [1.0; 2]), WALLED, &[]));
    assert_relative_eq!(expected[0], 0.1 / (0.1 * (6.0 / PI).cbrt()), max_relative = 1e-9);
    let cyclic = [("zmin", "cyclic; neighbourPatch zmax"), ("zmax", "cyclic; neighbourPatch zmin")];
    for (thickness, types) in [(1e-8, EMPTY), (1e-3, EMPTY), (1e-3, cyclic), (50.0, EMPTY)] {
        let found = scales(case_with(foam(&layer([10, 10], thickness), &types), WALLED, &[]));
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-6);
    }
}

#[test]
fn declared_pairs_are_joined_unless_a_table_names_them() {
    let with = |overrides: &[&str]| case_with(foam(&layer([1, 4], 0.1), &CYCLIC), WALLED, overrides);
    let joined = with(&["mesh.refine=1"]).unwrap();
    let periodic = joined.model.mesh.faces.iter().filter(|face| matches!(face.across, Across::Periodic(_)));
    assert_eq!((joined.model.mesh.cells.len(), periodic.count(), joined.warnings.len()), (8, 16, 0));
    assert_eq!(
        names(&joined).iter().map(|name| condition(&joined, name).name()).collect::<Vec<_>>(),
        ["wall", "wall", "specular", "specular"]
    );
    assert_eq!(names(&with(&["boundary.xmin.type=wall", "boundary.xmax.type=wall"]).unwrap()).len(), 6);
    assert_warns(with(&["boundary.xmax.type=wall"]), "not joined to its periodic partner `xmin`");
}

#[test]
fn a_case_joins_the_pairs_that_it_names() {
    let with = |overrides: &[&str]| case_with(rectangle([3, 4], [0.0; 2], [1.0; 2]), WALLED, overrides);
    let pair = "mesh.periodic=[['xmin', 'xmax']]";
    assert_eq!(names(&with(&[pair]).unwrap()), ["ymin", "ymax", "sides"]);
    assert_refused(with(&[pair, "boundary.xmin.type=wall"]), "takes no condition");
    assert_refused(with(&["mesh.periodic=[['xmin', 'xmaz']]"]), "no boundary `xmaz`");
    assert_refused(with(&["mesh.periodic=['xmin', 'xmax']"]), "a pair of boundaries");
    assert_refused(with(&["mesh.periodic=[['xmin', 'ymax']]"]), "cannot be joined");
}

#[test]
fn the_wildcard_warns_where_it_goes_against_a_role() {
    let mut mesh = block([2; 3], |p| p);
    mesh.boundaries[0].name = "far-field".into();
    let with = |overrides: &[&str]| case_with(foam(&mesh, &[("far-field", "patch")]), WALLED, overrides);
    assert_warns(with(&[]), "gives `far-field` the type \"wall\"");
    assert_warns(with(&["boundary.*.type=vacuum"]), "the file calls it a wall");
    assert!(with(&["boundary.far-field.type=wall"]).unwrap().warnings.is_empty());
}
