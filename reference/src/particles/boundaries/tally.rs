//! What the particles give to the boundary faces in one step.

use rarefy_mesh::Vector;
use rarefy_model::{Flux, Model, Particle};

/// The mass, momentum and energies of a particle, per unit mass.
pub fn carried_by(particle: &Particle) -> Flux {
    Flux::new(1.0, particle.velocity, 0.5 * particle.velocity.norm_squared(), particle.rotational_energy)
}

/// For each boundary face, what arrived minus what was sent into the gas.
pub struct BoundaryTally {
    model: Model,
    sums: Vec<Flux>,
}

impl BoundaryTally {
    pub fn new(model: &Model) -> Self {
        Self { model: model.clone(), sums: vec![Flux::default(); model.mesh.boundary_face_count()] }
    }

    pub fn clear(&mut self) {
        self.sums.fill(Flux::default());
    }

    /// Counts what a face takes from the gas in unit time.
    pub fn add(&mut self, face: usize, taken: Flux) {
        self.sums[face] += taken;
    }

    /// Counts a particle that arrives from the gas. It stands for the mass flow `flow`, its N_eff/Δt.
    pub fn absorb(&mut self, face: usize, particle: &Particle, flow: f64) {
        self.sums[face] += carried_by(particle) * flow;
    }

    /// Counts a particle that leaves into the gas.
    pub fn emit(&mut self, face: usize, particle: &Particle, flow: f64) {
        self.sums[face] += carried_by(particle) * -flow;
    }

    /// The force on all walls.
    pub fn wall_force(&self) -> Vector {
        let boundaries = self.model.mesh.boundaries.iter().zip(&self.model.conditions);
        let walls = boundaries.filter(|(_, condition)| condition.is_wall());
        walls.flat_map(|(wall, _)| &self.sums[wall.faces.clone()]).map(|sum| sum.momentum).sum()
    }

    /// Each face's sum over its area.
    pub fn fluxes(&self) -> impl Iterator<Item = Flux> {
        self.sums.iter().zip(&self.model.mesh.faces).map(|(&sum, face)| sum * face.area.recip())
    }
}
