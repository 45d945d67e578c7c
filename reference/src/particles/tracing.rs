//! Test particles: each flies straight from the far field, and from wall to wall until it leaves. Every flight is tested
//! against every face.

use super::{
    boundaries::{BoundaryTally, send_back},
    maxwellian::{HalfMoments, crossing_velocity},
    population::round_at_random,
    species,
};
use rand::RngExt;
use rarefy_mesh::{FaceSampler, Mesh, Vector};
use rarefy_model::{
    FaceConditions, MOST_HITS, Model, Particle, Removal,
    random::{Purpose, Stream, Streams},
};
use rarefy_statistics::Traced;
use std::ops::Range;

/// A particle starts this share of the space's size off its face, so that it does not meet that face's back.
const CLEARANCE: f64 = 1e-9;

struct Tracer<'a> {
    model: &'a Model,
    conditions: &'a FaceConditions,
    /// What a particle adds to a mean over all steps.
    flow: f64,
    tally: BoundaryTally,
    moments: Vec<Vector>,
    caught: u64,
}

/// Traces the particles that enter in some `steps`.
pub fn trace(model: &Model, steps: Range<u64>, conditions: &FaceConditions) -> Traced {
    let (mesh, step_flow, mut particles) = (&model.mesh, model.uniform_scale().flow(), 0);
    let (flow, moments) = (step_flow / (steps.end - steps.start) as f64, vec![Vector::zeros(); mesh.boundaries.len()]);
    let mut tracer = Tracer { model, conditions, flow, tally: BoundaryTally::new(model), moments, caught: 0 };
    for (boundary, condition) in mesh.boundaries.iter().zip(&model.conditions) {
        let Some(gas) = condition.inflow() else { continue };
        for (face, step) in boundary.faces.clone().flat_map(|face| steps.clone().map(move |step| (face, step))) {
            let (inward, sampler) = (-mesh.faces[face].normal, FaceSampler::new(mesh, face));
            let rng = &mut Streams::new(model.seed, Purpose::Inflow, step).of_cell(face);
            for part in species::parts(&model.gas, &gas, &condition.species().fractions) {
                let own = part.state;
                let flux = own.density * HalfMoments::new(own.velocity.dot(&inward), own.t_tra).g[1];
                for _ in 0..round_at_random(flux * mesh.faces[face].area / step_flow, rng) {
                    let position = sampler.sample(|| rng.random());
                    let velocity = crossing_velocity(&own.velocity, own.t_tra, &inward, rng);
                    let mut particle = part.particle(&model.gas, 0, position, velocity, rng);
                    species::excite(
                        &model.gas,
                        &mut particle,
                        own.t_rot * species::mass(&model.gas, part.species),
                        rng,
                    );
                    tracer.count(face, &particle, -1.0);
                    tracer.follow(particle, rng);
                    particles += 1;
                }
            }
        }
    }
    let Tracer { tally, moments, caught, .. } = tracer;
    Traced { fluxes: tally.fluxes().collect(), contents: tally.contents().collect(), moments, particles, caught }
}

impl Tracer<'_> {
    /// Counts that a face takes this `number` of particles like one that is on it.
    fn count(&mut self, face: usize, particle: &Particle, number: f64) {
        let momentum = particle.velocity * species::mass(&self.model.gas, particle.species);
        self.tally.absorb(face, particle, number * self.flow);
        self.moments[self.model.boundary_of(face).unwrap_or(0)] +=
            particle.position.cross(&momentum) * (number * self.flow);
    }

    fn follow(&mut self, mut particle: Particle, rng: &mut Stream) {
        let (model, mesh) = (self.model, &self.model.mesh);
        for hits in 1.. {
            // Only round-off at an edge of the box lets a ray meet no face.
            let Some((time, face)) = first_face(mesh, &particle) else { return };
            particle.position += particle.velocity * time;
            self.count(face, &particle, 1.0);
            let condition = self.conditions.of(face);
            self.caught += u64::from(hits == MOST_HITS);
            if condition.removal == Removal::Everything || hits == MOST_HITS {
                return;
            }
            let normal = mesh.faces[face].normal * mesh.faces[face].normal.dot(&particle.velocity).signum();
            let by_species = model.conditions[model.boundary_of(face).unwrap_or(0)].species();
            let kept = send_back(&mut particle, (condition, by_species), &normal, &model.gas, rng);
            self.count(face, &particle, -kept);
            if rng.random::<f64>() >= kept {
                return;
            }
            particle.position -= normal * (CLEARANCE * mesh.cells[0].volume.cbrt());
        }
    }
}

/// The time to the nearest face ahead, and that face. Of the two sides of a sheet it is the one that faces the particle. The
/// far field is met only from within.
fn first_face(mesh: &Mesh, Particle { position, velocity, .. }: &Particle) -> Option<(f64, usize)> {
    let hit = |face: usize| {
        let (nodes, normal) = (&mesh.face_nodes[face], mesh.faces[face].normal);
        let corner = |k: usize| mesh.nodes[nodes[k % nodes.len()] as usize];
        let is_twin = |other: usize| other != face && other < mesh.faces.len() && mesh.face_nodes[other][0] == nodes[0];
        let (approach, time) = (normal.dot(velocity), normal.dot(&(corner(0) - position)) / normal.dot(velocity));
        let is_met = approach > 0.0 || nodes.len() == 3 && !is_twin(face + 1) && !is_twin(face.saturating_sub(1));
        let point = position + velocity * time;
        let is_within =
            || (0..nodes.len()).all(|k| (corner(k + 1) - corner(k)).cross(&(point - corner(k))).dot(&normal) >= 0.0);
        (time > 0.0 && is_met && is_within()).then_some((time, face))
    };
    (0..mesh.faces.len()).filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0))
}
