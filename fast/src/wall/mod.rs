//! What boundaries do to particles, and the tally of what particles give to them.

mod emission;

pub use emission::{Emission, Emissions};

use crate::{
    fixed::FixedPoint,
    parallel::Patch,
    prefetch::prefetch_one,
    store::{Record, narrow, widen},
};
use rarefy_mesh::{Mesh, Vector};
use rarefy_problem::{Condition, Flux, Problem, Scale};
use rayon::prelude::*;
use std::sync::atomic::{AtomicI64, Ordering};

/// The condition of each boundary face.
pub fn face_conditions(problem: &Problem) -> Vec<Condition> {
    let boundaries = problem.mesh.boundaries.iter().zip(&problem.conditions);
    boundaries.flat_map(|(boundary, condition)| boundary.faces.clone().map(move |_| *condition)).collect()
}

/// Particles, momentum (3), translational and rotational energy, in fixed point.
pub type Counts = [i64; 6];

/// A force times steps, in fixed point.
pub type Impulse = [i128; 3];

/// A face's [`Counts`] in two parts.
#[derive(Default)]
#[repr(C, align(32))]
struct Tally {
    /// Of particles that started the step in the face's cell. One thread moves all of those, so it needs no lock.
    local: [AtomicI64; 6],
    visiting: [AtomicI64; 6],
}

/// A particle at a face.
#[derive(Clone, Copy)]
pub struct Contact {
    pub face: usize,
    /// The particles of the face's cell that it counts as, if it started the step in another.
    pub visitor_weight: Option<f64>,
}

pub struct Boundaries {
    rotational_dof: f64,
    conditions: Vec<Condition>,
    boundary_of_face: Vec<u32>,
    tallies: Vec<Tally>,
    speeds: FixedPoint,
    energies: FixedPoint,
    /// The step in which an [`Impulse`] counts a cell's flow.
    unit_flow: f64,
}

impl Boundaries {
    pub fn new(problem: &Problem) -> Self {
        let boundaries = problem.mesh.boundaries.iter().zip(0..);
        let boundary_of_face: Vec<u32> =
            boundaries.flat_map(|(boundary, number)| boundary.faces.clone().map(move |_| number)).collect();
        Self {
            rotational_dof: problem.gas.rotational_dof,
            tallies: boundary_of_face.iter().map(|_| Tally::default()).collect(),
            conditions: problem.conditions.clone(),
            boundary_of_face,
            speeds: FixedPoint::for_speeds(problem),
            energies: FixedPoint::for_energies(problem),
            unit_flow: problem.uniform_scale().flow() / (1_u64 << 40) as f64,
        }
    }

    #[inline(always)]
    pub fn is_wall(&self, face: usize) -> bool {
        matches!(self.conditions[self.boundary_of_face[face] as usize], Condition::Wall(_))
    }

    #[inline(always)]
    pub fn prefetch(&self, face: usize) {
        prefetch_one(&self.tallies, face);
    }

    /// Lets a particle meet a face where its outward normal is `normal`. Returns whether the particle comes back.
    /// The `emission` must have been drawn if the face [is a wall](Self::is_wall).
    #[inline(always)]
    pub fn strike(&self, contact: Contact, normal: &Vector, record: &mut Record, emission: Emission) -> bool {
        let incident = *record;
        match &self.conditions[self.boundary_of_face[contact.face] as usize] {
            Condition::Wall(wall) if emission.is_below(wall.accommodation) => {
                let thermal = emission.velocity() * wall.temperature.sqrt();
                record.velocity = narrow(&(wall.sliding_velocity(normal) + thermal));
                record.rotation = (wall.temperature * emission.rotation(self.rotational_dof)) as f32;
            }
            Condition::Wall(_) | Condition::Specular => {
                let velocity = widen(record.velocity);
                // The normal is of unit length only to single precision, which would add up to a drift in energy.
                record.velocity = narrow(&(velocity - normal * (2.0 * velocity.dot(normal) / normal.norm_squared())));
            }
            Condition::Freestream(_) | Condition::Vacuum => {
                self.tally(contact, Some(&incident), None);
                return false;
            }
        }
        self.tally(contact, Some(&incident), Some(record));
        true
    }

    /// Counts a particle that reaches a face, one that comes from it, or both.
    #[inline(always)]
    pub fn tally(
        &self,
        Contact { face, visitor_weight }: Contact,
        incident: Option<&Record>,
        emitted: Option<&Record>,
    ) {
        let (tally, weight) = (&self.tallies[face], visitor_weight.unwrap_or(1.0));
        let (incident, emitted) = (carried(incident), carried(emitted));
        let units = [FixedPoint::FOR_COUNTS, self.speeds, self.speeds, self.speeds, self.energies, self.energies];
        let counts: Counts = std::array::from_fn(|k| units[k].encode_small(weight * (incident[k] - emitted[k])));
        if visitor_weight.is_none() {
            for (sum, count) in tally.local.iter().zip(counts) {
                sum.store(sum.load(Ordering::Relaxed).wrapping_add(count), Ordering::Relaxed);
            }
        } else {
            for (sum, count) in tally.visiting.iter().zip(counts).filter(|&(_, count)| count != 0) {
                sum.fetch_add(count, Ordering::Relaxed);
            }
        }
    }

    /// This rank's part of the force on all walls, summed over the steps of the tallies.
    pub fn wall_impulse(&self, mesh: &Mesh, scales: &[Scale]) -> Impulse {
        let walls = mesh
            .boundaries
            .par_iter()
            .zip(&self.conditions)
            .filter(|(_, condition)| matches!(condition, Condition::Wall(_)));
        let of_face = |face: usize| {
            let (counts, scale) = (self.counts(face), &scales[mesh.faces[face].owner as usize]);
            let flow = i128::from((scale.flow() / self.unit_flow) as i64);
            std::array::from_fn(|axis| flow * i128::from(counts[1 + axis]))
        };
        let add = |a: Impulse, b: Impulse| std::array::from_fn(|axis| a[axis] + b[axis]);
        walls
            .flat_map(|(wall, _)| wall.faces.clone().into_par_iter().with_min_len(512))
            .map(of_face)
            .reduce(|| [0; 3], add)
    }

    pub fn decode(&self, impulse: Impulse) -> Vector {
        Vector::from(impulse.map(|sum| self.speeds.decode(sum))) * self.unit_flow
    }

    pub fn counts(&self, face: usize) -> Counts {
        let Tally { local, visiting } = &self.tallies[face];
        std::array::from_fn(|k| local[k].load(Ordering::Relaxed).wrapping_add(visiting[k].load(Ordering::Relaxed)))
    }

    pub fn add_counts(&mut self, face: usize, counts: Counts) {
        self.tallies[face].local.iter_mut().zip(counts).for_each(|(sum, count)| *sum.get_mut() += count);
    }

    fn take_counts(&mut self, face: usize) -> Counts {
        let counts = self.counts(face);
        self.tallies[face] = Tally::default();
        counts
    }

    /// Hands what particles gave to the faces of ghost cells to the ranks that own those.
    pub fn return_ghost_tallies(&mut self, patch: &Patch) {
        let mut letters = Vec::new();
        for border in &patch.halo.borders {
            let faces = border.received.iter().flat_map(|&cell| patch.faces_of(cell as usize));
            let tallies = faces.map(|face| (patch.face_numbers[face], self.take_counts(face)));
            letters.push((border.rank, tallies.filter(|(_, counts)| *counts != [0; 6]).collect::<Vec<_>>()));
        }
        for (number, counts) in patch.ranks().exchange(letters, &patch.halo.neighbours()).into_iter().flatten() {
            self.add_counts(patch.face(number), counts);
        }
    }

    /// The mean flux through each face of an own cell in the last `steps` steps. Starts the tallies anew.
    pub fn take_fluxes(&mut self, patch: &Patch, steps: u64, scales: &[Scale]) -> Vec<Flux> {
        self.return_ghost_tallies(patch);
        let mut fluxes = vec![Flux::default(); self.tallies.len()];
        for (face, cell) in patch.own_faces() {
            let [count, x, y, z, tra, rot] = self.take_counts(face).map(i128::from);
            let total = Flux {
                mass: FixedPoint::FOR_COUNTS.decode(count),
                momentum: [x, y, z].map(|sum| self.speeds.decode(sum)).into(),
                energy_tra: self.energies.decode(tra),
                energy_rot: self.energies.decode(rot),
            };
            fluxes[face] = total * (scales[cell].flow() / (steps as f64 * patch.mesh().faces[face].area));
        }
        fluxes
    }
}

/// In the order of [`Counts`].
#[inline(always)]
fn carried(record: Option<&Record>) -> [f64; 6] {
    let Some(record) = record else { return [0.0; 6] };
    let velocity = widen(record.velocity);
    [1.0, velocity.x, velocity.y, velocity.z, 0.5 * velocity.norm_squared(), record.rotation.into()]
}
