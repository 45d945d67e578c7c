//! Free flight: each particle is tracked from face to face, as in Macpherson et al. (2009), doi:10.1002/cnm.1128.

use super::{
    boundaries::{BoundaryTally, send_back},
    population::round_at_random,
};
use rand::RngExt;
use rarefy_mesh::{Beyond, Exit, Ragged, Vector};
use rarefy_model::{
    FaceConditions, Model, Particle, Removal, Scale,
    random::{Purpose, Stream, Streams},
};

/// A crossing that takes less than this fraction of a time step has made no progress.
const STALL_SHARE: f64 = 1e-12;
/// More crossings without progress than it takes to pass an edge or a vertex.
const MAX_STALLS: u32 = 64;
/// The fractions of the way to its cell's centre by which a stuck particle is drawn, in turn.
const NUDGES: [f64; 8] = [1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 0.5, 1.0];

/// The plane n·x = `offset` of a face, with n out of the cell.
struct Plane {
    face: usize,
    normal: Vector,
    offset: f64,
}

/// How a walk ends.
enum Ending {
    Arrived,
    LeftDomain,
    /// Round-off keeps the particle circling an edge or a vertex, or has put its line outside its cell.
    Stuck,
}

/// The transport stage and what it counts.
pub struct Transport {
    model: Model,
    /// The planes of each cell.
    planes: Ragged<Plane>,
    /// The particles that changed cell, held back so that none moves twice.
    migrants: Vec<Particle>,
    pub conditions: FaceConditions,
    /// What the boundary faces have taken since the last [`Transport::move_all`] began.
    pub tally: BoundaryTally,
    pub lost_particles: u64,
    /// The time step and the particle mass of each cell.
    pub scales: Vec<Scale>,
}

impl Transport {
    pub fn new(model: &Model) -> Self {
        let mesh = &model.mesh;
        let planes_of = |cell| {
            mesh.sides(cell).map(|side| Plane {
                face: side.face,
                normal: side.normal,
                offset: side.normal.dot(&side.centre),
            })
        };
        let planes = (0..mesh.cells.len()).map(planes_of).collect();
        let scales = vec![model.uniform_scale(); mesh.cells.len()];
        Self {
            model: model.clone(),
            scales,
            planes,
            migrants: Vec::new(),
            conditions: FaceConditions::new(model),
            tally: BoundaryTally::new(model),
            lost_particles: 0,
        }
    }

    /// Moves every particle for one time step, and files it under its new cell.
    pub fn move_all(&mut self, step: u64, cells: &mut [Vec<Particle>]) {
        self.tally.clear();
        let streams = Streams::new(self.model.seed, Purpose::Wall, step);
        for (cell, particles) in cells.iter_mut().enumerate() {
            let (mut rng, scale) = (streams.of_cell(cell), self.scales[cell]);
            particles.retain_mut(|particle| {
                let in_domain = self.fly(particle, scale.step, &mut rng);
                if in_domain && particle.cell != cell {
                    let copies = self.copies(*particle, scale, &mut rng);
                    self.migrants.extend(copies);
                }
                in_domain && particle.cell == cell
            });
        }
        for particle in self.migrants.drain(..) {
            cells[particle.cell].push(particle);
        }
    }

    /// The copies, possibly none, that a particle from a cell of the scale `source` becomes, so that mass flow is
    /// conserved.
    pub fn copies(&self, particle: Particle, source: Scale, rng: &mut Stream) -> std::iter::RepeatN<Particle> {
        std::iter::repeat_n(particle, round_at_random(source.flow() / self.scales[particle.cell].flow(), rng))
    }

    /// Moves a particle for `time`, and tells whether it is still in the domain.
    pub fn fly(&mut self, particle: &mut Particle, mut time: f64, rng: &mut Stream) -> bool {
        let (mut nudges, flow) = (NUDGES.iter(), self.scales[particle.cell].flow());
        while is_finite(particle) {
            match self.walk(particle, flow, &mut time, rng) {
                Ending::Arrived => return true,
                Ending::LeftDomain => return false,
                Ending::Stuck => {
                    let Some(&share) = nudges.next() else { break };
                    particle.position = particle.position.lerp(&self.model.mesh.cells[particle.cell].centre, share);
                }
            }
        }
        self.lost_particles += 1;
        false
    }

    /// Crosses faces until the `remaining` time is used up. That time keeps its fraction of the step from cell to cell.
    fn walk(&mut self, particle: &mut Particle, flow: f64, remaining: &mut f64, rng: &mut Stream) -> Ending {
        if particle.velocity == Vector::zeros() {
            return Ending::Arrived;
        }
        let mut stalls = 0;
        while stalls < MAX_STALLS
            && let Some(exit) = self.exit(particle)
        {
            let flight = exit.time.clamp(0.0, *remaining);
            particle.position += flight * particle.velocity;
            if flight == *remaining {
                return Ending::Arrived;
            }
            *remaining -= flight;
            let step = self.scales[particle.cell].step;
            stalls = if flight < STALL_SHARE * step { stalls + 1 } else { 0 };
            if !self.cross(particle, flow, &exit, rng) {
                return Ending::LeftDomain;
            }
            *remaining *= self.scales[particle.cell].step / step;
        }
        Ending::Stuck
    }

    /// Where the particle's line leaves its cell: in a convex cell, at the first plane that it crosses outwards. Any
    /// other cell takes the watertight ray–triangle test of Woop et al. (2013).
    fn exit(&self, particle: &Particle) -> Option<Exit> {
        let Particle { cell, position, velocity, .. } = particle;
        if !self.model.mesh.cells[*cell].plane_bounded {
            return self.model.mesh.ray_exit(*cell, position, velocity);
        }
        let crossings = self.planes[*cell].iter().filter_map(|plane| {
            let approach = plane.normal.dot(velocity);
            (approach > 0.0).then(|| ((plane.offset - plane.normal.dot(position)) / approach, plane))
        });
        let (time, plane) = crossings.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Exit { face: plane.face, time, normal: plane.normal })
    }

    /// Takes a particle through the face that it has reached, and tells whether it is still in the domain.
    fn cross(&mut self, particle: &mut Particle, flow: f64, exit: &Exit, rng: &mut Stream) -> bool {
        match self.model.mesh.side(particle.cell, exit.face).beyond {
            Beyond::Cell { cell, shift } => {
                if let Some(turn) = self.model.mesh.turn(exit.face) {
                    let centre = self.model.mesh.faces[exit.face].centre;
                    particle.position = centre + turn * (particle.position - centre);
                    particle.velocity = turn * particle.velocity;
                }
                particle.cell = cell;
                particle.position += shift;
            }
            Beyond::Boundary(boundary) => {
                let condition = self.conditions.of(exit.face);
                self.tally.absorb(exit.face, particle, flow);
                if condition.removal == Removal::Everything {
                    return false;
                }
                // A pump is tallied by what it removes on average, to which every hit adds.
                let by_species = self.model.conditions[boundary].species();
                let kept = send_back(particle, (condition, by_species), &exit.normal, &self.model.gas, rng);
                self.tally.emit(exit.face, particle, flow * kept);
                return kept == 1.0 || rng.random::<f64>() >= 1.0 - kept;
            }
        }
        true
    }
}

fn is_finite(particle: &Particle) -> bool {
    (particle.position.sum() + particle.velocity.sum() + particle.rotational_energy).is_finite()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::particles::maxwellian::normal_vector;
    use crate::testing::{closed_box, cube, model, stream, wall};
    use rarefy_mesh::{BoxSpec, Mesh, Split};
    use rarefy_model::BoundaryCondition;

    /// Graded boxes of each kind of cell: as generated, and squashed to slivers with their inner nodes shaken.
    fn awkward_meshes() -> Vec<Mesh> {
        let (spec, mut rng) = (BoxSpec { wall_spacing: Some(0.1), ..cube([4, 4, 4]) }, stream());
        let split = [Split::Tetrahedra, Split::Prisms, Split::Pyramids].map(|split| spec.build_split(split));
        let mut meshes: Vec<Mesh> = split.into_iter().chain([spec.build()]).map(Result::unwrap).collect();
        let mut distort = |node: &Vector| {
            let shake =
                if node.amax() < 0.499 { 0.012 * normal_vector(&mut rng).map(f64::sin) } else { Vector::zeros() };
            (node + shake).component_mul(&Vector::new(1.0, 1e-3, 1.0))
        };
        let distorted: Vec<Mesh> = meshes.iter().map(|mesh| mesh.with_nodes_moved(&mut distort).unwrap()).collect();
        meshes.extend(distorted);
        meshes
    }

    /// Particles that start at a cell's centre or on its edges, and pass exactly through its vertices and edges.
    fn aimed_particles(mesh: &Mesh, cell: usize, time: f64) -> Vec<Particle> {
        let centre = mesh.cells[cell].centre;
        let triangles = mesh.sides(cell).flat_map(|side| mesh.triangles(side.face));
        let paths = triangles.flat_map(|[a, b, c]| [(centre, a), (centre, 0.5 * (a + b)), (centre, c), (a, b)]);
        let aim = |(from, to)| Particle::new(cell, from, 4.0 * (to - from) / time, 1.0);
        paths.map(aim).collect()
    }

    #[test]
    fn a_closed_box_keeps_particles_aimed_at_edges_and_vertices() {
        for mesh in awkward_meshes() {
            let model = model(mesh, |name| if name == "xmin" { wall(0.0) } else { BoundaryCondition::symmetry() });
            let (mesh, mut transport) = (&model.mesh, Transport::new(&model));
            let mut cells: Vec<_> =
                (0..mesh.cells.len()).map(|cell| aimed_particles(mesh, cell, model.time.step)).collect();
            let count = cells.concat().len();
            (1..=3).for_each(|step| transport.move_all(step, &mut cells));
            assert_eq!((transport.lost_particles, cells.concat().len()), (0, count));
            for particle in cells.concat() {
                let corners = || mesh.sides(particle.cell).flat_map(|side| mesh.triangles(side.face)).flatten();
                let (low, high) = (corners().reduce(|a, b| a.inf(&b)), corners().reduce(|a, b| a.sup(&b)));
                let outside = (low.unwrap() - particle.position).sup(&(particle.position - high.unwrap())).max();
                assert!(outside < 1e-9, "{particle:?} is {outside} outside its cell");
            }
        }
    }

    #[test]
    fn a_path_wraps_around_periodic_ends_and_folds_at_mirrors() {
        let mesh = BoxSpec { periodic: [true, false, false], ..cube([3, 3, 3]) }.build().unwrap();
        let model = model(mesh, |_| BoundaryCondition::symmetry());
        let cell = model.mesh.cells.iter().position(|cell| cell.centre.norm() < 1e-12).unwrap();
        let velocity = Vector::new(2.2, 0.7, -1.9);
        let mut particle = Particle::new(cell, Vector::zeros(), velocity, 0.0);
        assert!(Transport::new(&model).fly(&mut particle, 1.0, &mut stream()));
        assert!((particle.position - Vector::new(0.2, 0.3, 0.1)).norm() < 1e-14);
        assert_eq!(particle.velocity, Vector::new(2.2, -0.7, -1.9));
    }

    #[test]
    fn a_particle_that_is_not_finite_is_counted_as_lost() {
        let model = closed_box([1, 1, 1]);
        let velocity = Vector::new(f64::NAN, 0.0, 1.0);
        let mut particle = Particle::new(0, Vector::zeros(), velocity, 0.0);
        let mut transport = Transport::new(&model);
        assert!(!transport.fly(&mut particle, 1.0, &mut stream()));
        assert_eq!(transport.lost_particles, 1);
    }
}
