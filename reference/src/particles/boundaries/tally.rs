//! What the particles give to the boundary faces in one step.

use crate::particles::species;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, Gas, Model, Particle, mixture::Contents};

/// The mass, momentum, translational and rotational energy of a particle's molecule.
pub fn carried_by(gas: &Gas, particle: &Particle) -> Flux {
    Flux::new(1.0, particle.velocity, 0.5 * particle.velocity.norm_squared(), particle.rotational_energy)
        * species::mass(gas, particle.species)
}

/// For each boundary face, what arrived minus what was sent into the gas.
pub struct BoundaryTally {
    model: Model,
    sums: Vec<Flux>,
    /// Empty in a simple gas.
    contents: Vec<Contents>,
}

impl BoundaryTally {
    pub fn new(model: &Model) -> Self {
        let faces = model.mesh.boundary_face_count();
        let contents = model.mixture().map_or_else(Vec::new, |mixture| vec![vec![0.0; mixture.face_width()]; faces]);
        Self { model: model.clone(), sums: vec![Flux::default(); faces], contents }
    }

    pub fn clear(&mut self) {
        self.sums.fill(Flux::default());
        self.contents.iter_mut().for_each(|sums| sums.fill(0.0));
    }

    /// Counts that a face takes this `flow` of molecules of a `species`. Each has `carried`, and its energy of `vibration`.
    pub fn add(&mut self, face: usize, (species, vibration): (u8, f64), mut carried: Flux, flow: f64) {
        if let Some(mixture) = self.model.mixture() {
            carried.energy_rot += vibration + mixture.molecules[usize::from(species)].formation;
            self.contents[face][usize::from(species)] += flow;
            self.contents[face][mixture.molecules.len()] += vibration * flow;
        }
        self.sums[face] += carried * flow;
    }

    /// Counts a particle that arrives from the gas. It stands for the flow `flow`, its N_eff/Δt.
    pub fn absorb(&mut self, face: usize, particle: &Particle, flow: f64) {
        let molecule = species::molecule(&self.model.gas, particle.species);
        let vibration = molecule.map_or(0.0, |molecule| molecule.vibrational_energy(particle.levels));
        self.add(face, (particle.species, vibration), carried_by(&self.model.gas, particle), flow);
    }

    /// Counts a particle that leaves into the gas.
    pub fn emit(&mut self, face: usize, particle: &Particle, flow: f64) {
        self.absorb(face, particle, -flow);
    }

    /// Each face's contents over its area.
    pub fn contents(&self) -> impl Iterator<Item = Contents> {
        self.contents
            .iter()
            .zip(&self.model.mesh.faces)
            .map(|(sums, face)| sums.iter().map(|sum| sum / face.area).collect())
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
