//! Plane flows from files, which are tracked in two dimensions.

use crate::support::{finished, square};
use approx::assert_relative_eq;
use rarefy::Runner;
use rarefy_case::Case;
use rarefy_model::Model;

/// A cavity under a hot lid, which slides with this velocity.
fn cavity(velocity: &str) -> Model {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("square.su2"), square(6)).unwrap();
    let text = format!(
        "reference.knudsen = 0.3
        mesh.file = 'square.su2'
        boundary = {{ lid = {{ type = 'wall', temperature = 3, velocity = {velocity} }}, '*'.type = 'wall' }}
        method.name = 'dsmc'
        time = {{ cfl = 0.5, transient_steps = 300, sampling_steps = 4000 }}"
    );
    Case::from_text(&text, folder.path(), &[]).unwrap().model
}

/// The lid that also slides across the layer does so too slowly to matter, but its gas must meet the mirrors.
#[test]
fn every_boundary_has_the_loads_of_tracking_in_three_dimensions() {
    let models = ["[1, 0, 0]", "[1, 0, 0.001]"].map(cavity);
    assert_eq!(models.each_ref().map(Model::plane_axis), [Some(2), None]);
    let loads = |model: &Model| {
        let fluxes = finished(Runner::new(model.clone())).boundary_fluxes;
        let of_face = |face: usize| {
            let (flux, face) = (fluxes[face], model.mesh.faces[face]);
            nalgebra::Vector3::new(flux.momentum.dot(&face.normal), flux.momentum.x, flux.energy_tra) * face.area
        };
        Vec::from_iter(model.mesh.boundaries.iter().map(|boundary| boundary.faces.clone().map(of_face).sum()))
    };
    let [plane, full]: [Vec<nalgebra::Vector3<f64>>; 2] = models.each_ref().map(loads);
    assert_eq!(plane.len(), 3);
    for (plane, full) in plane.iter().zip(full) {
        assert_relative_eq!(*plane, full, epsilon = 0.015 * full.x);
    }
}

#[test]
fn the_particles_keep_to_the_middle_of_the_layer() {
    let model = cavity("[1, 0, 0]");
    let (middle, mut runner) = (model.mesh.cells[0].centre.z, Runner::new(model));
    (0..500).for_each(|_| runner.step());
    let heights = Vec::from_iter(runner.particles().iter().map(|particle| (particle.position.z - middle).abs()));
    assert!(heights.iter().sum::<f64>() < 0.02 * heights.len() as f64 && heights.iter().all(|&height| height < 0.5));
}
