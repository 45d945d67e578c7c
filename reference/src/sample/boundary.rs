//! What the particles give to the boundary faces in one step.

use rarefy_problem::{Flux, Particle, Problem};

/// The mass, momentum and energies of a particle, per unit mass.
pub fn carried_by(particle: &Particle) -> Flux {
    Flux {
        mass: 1.0,
        momentum: particle.velocity,
        energy_tra: 0.5 * particle.velocity.norm_squared(),
        energy_rot: particle.rotational_energy,
    }
}

/// For each boundary face, what arrived minus what was sent into the gas.
pub struct BoundaryTally<'a> {
    problem: &'a Problem,
    sums: Vec<Flux>,
}

impl<'a> BoundaryTally<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, sums: vec![Flux::default(); problem.mesh.boundary_face_count()] }
    }

    pub fn clear(&mut self) {
        self.sums.fill(Flux::default());
    }

    /// Counts a particle that arrives from the gas.
    pub fn absorb(&mut self, face: usize, particle: &Particle) {
        self.sums[face] += carried_by(particle);
    }

    /// Counts a particle that leaves into the gas.
    pub fn emit(&mut self, face: usize, particle: &Particle) {
        self.sums[face] += carried_by(particle) * -1.0;
    }

    /// Each face's sum times N_eff/(AΔt).
    pub fn fluxes(&self) -> impl Iterator<Item = Flux> {
        let Problem { mesh, particle_mass, time, .. } = self.problem;
        self.sums.iter().zip(&mesh.faces).map(move |(&sum, face)| sum * (particle_mass / (face.area * time.step)))
    }
}
