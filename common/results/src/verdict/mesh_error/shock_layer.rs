//! The mesh's error in the loads of a wall face, from the shock layer ahead of it.

use super::{layer::unresolved, profile::cells_along};
use rarefy_mesh::Vector;
use rarefy_model::{Model, Solution, State};

/// A smaller ratio of pressures is no shock to speak of.
const WEAK_SHOCK: f64 = 1.5;
/// Gas is undisturbed if its pressure and velocity are this near to the stream's.
const UNDISTURBED: f64 = 0.1;
// The next three were found on cylinders at Mach 10.
/// The error over the square of the cell's share of the stand-off distance.
const SMEARING: f64 = 1.5;
/// Viscosity raises the stagnation pressure by this many times √(λ∞/Δ), at the stand-off distance Δ.
const VISCOUS_EXCESS: f64 = 0.12;
/// The error of the heat flux over that of the stagnation pressure, whose small differences drive the flow there.
const SENSITIVITY: f64 = 2.5;
/// A larger excess is that of gas which has passed several oblique shocks.
const LARGEST_EXCESS: f64 = 0.1;

/// The shock on the normal of a wall face.
pub(super) struct Shock<'a> {
    model: &'a Model,
    stream: State,
    /// The cell in its middle.
    pub cell: usize,
    /// That cell's width along the normal, and its mean free path.
    width: f64,
    free_path: f64,
    stand_off: f64,
}

impl<'a> Shock<'a> {
    pub fn ahead_of(model: &'a Model, solution: &Solution, face: usize) -> Option<Self> {
        let stream = model.freestream.filter(State::is_supersonic).filter(|_| model.gas.knudsen.is_finite())?;
        let (mesh, geometry) = (&model.mesh, &model.mesh.faces[face]);
        let state = |cell: usize| &solution.cells[cell].state;
        let pressure = |cell: usize| state(cell).density * state(cell).t_tra / (stream.density * stream.t_tra);
        let is_disturbed = |&cell: &usize| {
            (pressure(cell) - 1.0).abs() > UNDISTURBED
                || (state(cell).velocity - stream.velocity).norm() > UNDISTURBED * stream.velocity.norm()
        };
        let ray = cells_along(model, geometry.owner as usize, geometry.centre, -geometry.normal);
        let layer: Vec<usize> = ray.map(|(cell, _)| cell).take_while(is_disturbed).collect();
        let highest = layer.iter().map(|&cell| pressure(cell)).reduce(f64::max).filter(|&ratio| ratio > WEAK_SHOCK)?;
        let cell = *layer.iter().rfind(|&&cell| pressure(cell) > 0.5 * (1.0 + highest))?;
        let height = |point: Vector| (geometry.centre - point).dot(&geometry.normal);
        let corners = mesh.cell_faces[cell].iter().flat_map(|&face| &mesh.face_nodes[face as usize]);
        let (low, high) = corners
            .map(|&node| height(mesh.nodes[node as usize]))
            .fold((f64::INFINITY, 0.0_f64), |(low, high), height| (low.min(height), high.max(height)));
        let free_path = model.gas.mean_free_path(state(cell));
        Some(Self { model, stream, cell, width: high - low, free_path, stand_off: high })
            .filter(|shock| shock.smearing_error().is_finite())
    }

    /// The relative error that the shock's cell gives to the shear and the heat flux.
    pub fn smearing_error(&self) -> f64 {
        let width = self.width / self.free_path;
        SMEARING * (self.width / self.stand_off).min(1.0).powi(2) * unresolved(width) / width
    }

    /// The relative error of the heat flux that shows in a wall `pressure` above the pitot pressure.
    pub fn stagnation_error(&self, pressure: f64) -> f64 {
        let viscous = VISCOUS_EXCESS * (self.model.gas.mean_free_path(&self.stream) / self.stand_off).sqrt();
        let excess = pressure / self.pitot_pressure() - 1.0 - viscous;
        if (0.0..LARGEST_EXCESS).contains(&excess) { SENSITIVITY * excess } else { 0.0 }
    }

    /// The total pressure behind a normal shock, by Rayleigh's formula.
    fn pitot_pressure(&self) -> f64 {
        let State { density, velocity, t_tra, .. } = self.stream;
        let gamma = 1.0 + 2.0 / (3.0 + self.model.gas.rotational_dof);
        let mach_squared = velocity.norm_squared() / (gamma * t_tra);
        let shock = (2.0 * gamma * mach_squared - gamma + 1.0) / (gamma + 1.0);
        let isentropic = (0.5 * (gamma + 1.0) * mach_squared / shock).powf(gamma / (gamma - 1.0));
        density * t_tra * shock * isentropic
    }
}
