//! What boundaries do to particles, and the tally of what particles give to them.

use crate::{
    fixed::FixedPoint,
    maxwellian::{crossing_velocity, gamma},
    parallel::Patch,
    store::{Record, narrow, widen},
};
use rand::RngExt;
use rarefy_mesh::{Mesh, Vector};
use rarefy_problem::{Condition, Flux, Problem, Scale, random::Stream};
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

/// A face's [`Counts`], on a cache line of their own.
#[derive(Default)]
#[repr(align(64))]
struct Tally([AtomicI64; 6]);

pub struct Boundaries {
    rotational_dof: f64,
    conditions: Vec<Condition>,
    tallies: Vec<Tally>,
    speeds: FixedPoint,
    energies: FixedPoint,
    /// The step in which an [`Impulse`] counts a cell's flow.
    unit_flow: f64,
}

impl Boundaries {
    pub fn new(problem: &Problem) -> Self {
        let conditions = face_conditions(problem);
        Self {
            rotational_dof: problem.gas.rotational_dof,
            tallies: conditions.iter().map(|_| Tally::default()).collect(),
            conditions,
            speeds: FixedPoint::for_speeds(problem),
            energies: FixedPoint::for_energies(problem),
            unit_flow: problem.uniform_scale().flow() / (1_u64 << 40) as f64,
        }
    }

    /// Lets a particle meet a face where its outward normal is `normal`. Returns whether the particle comes back.
    /// `weight` is as in [`Self::tally`].
    #[inline]
    pub fn strike(&self, face: usize, weight: f64, normal: &Vector, record: &mut Record, stream: &mut Stream) -> bool {
        let incident = *record;
        match &self.conditions[face] {
            Condition::Wall(wall) if stream.random::<f64>() < wall.accommodation => {
                let thermal = crossing_velocity(&Vector::zeros(), wall.temperature, &-normal, stream);
                record.velocity = narrow(&(wall.sliding_velocity(normal) + thermal));
                record.rotation = (wall.temperature * gamma(0.5 * self.rotational_dof, stream)) as f32;
            }
            Condition::Wall(_) | Condition::Specular => {
                let velocity = widen(record.velocity);
                // The normal is of unit length only to single precision, which would add up to a drift in energy.
                record.velocity = narrow(&(velocity - normal * (2.0 * velocity.dot(normal) / normal.norm_squared())));
            }
            Condition::Freestream(_) | Condition::Vacuum => {
                self.tally(face, weight, Some(&incident), None);
                return false;
            }
        }
        self.tally(face, weight, Some(&incident), Some(record));
        true
    }

    /// Counts a particle that reaches a face, one that comes from it, or both, as `weight` particles of the face's cell.
    #[inline]
    pub fn tally(&self, face: usize, weight: f64, incident: Option<&Record>, emitted: Option<&Record>) {
        let [incident, emitted] =
            [incident, emitted].map(|record| record.map_or([0; 6], |record| self.carried(record, weight)));
        for (k, sum) in self.tallies[face].0.iter().enumerate() {
            if incident[k] != emitted[k] {
                sum.fetch_add(incident[k].wrapping_sub(emitted[k]), Ordering::Relaxed);
            }
        }
    }

    #[inline]
    fn carried(&self, record: &Record, weight: f64) -> Counts {
        let velocity = widen(record.velocity);
        let [x, y, z] = [velocity.x, velocity.y, velocity.z].map(|component| self.speeds.encode(weight * component));
        let [tra, rot] =
            [0.5 * velocity.norm_squared(), record.rotation.into()].map(|energy| self.energies.encode(weight * energy));
        [FixedPoint::FOR_COUNTS.encode(weight), x, y, z, tra, rot]
    }

    /// This rank's part of the force on all walls, summed over the steps of the tallies.
    pub fn wall_impulse(&self, mesh: &Mesh, scales: &[Scale]) -> Impulse {
        let faces = self.tallies.iter().zip(&mesh.faces).zip(&self.conditions);
        let walls = faces.filter(|(_, condition)| matches!(condition, Condition::Wall(_)));
        walls.fold([0; 3], |sum, ((tally, face), _)| {
            let flow = i128::from((scales[face.owner as usize].flow() / self.unit_flow) as i64);
            std::array::from_fn(|axis| sum[axis] + flow * i128::from(tally.0[1 + axis].load(Ordering::Relaxed)))
        })
    }

    pub fn decode(&self, impulse: Impulse) -> Vector {
        Vector::from(impulse.map(|sum| self.speeds.decode(sum))) * self.unit_flow
    }

    pub fn counts(&self, face: usize) -> Counts {
        self.tallies[face].0.each_ref().map(|sum| sum.load(Ordering::Relaxed))
    }

    pub fn add_counts(&mut self, face: usize, counts: Counts) {
        self.tallies[face].0.iter_mut().zip(counts).for_each(|(sum, count)| *sum.get_mut() += count);
    }

    fn take_counts(&mut self, face: usize) -> Counts {
        std::mem::take(&mut self.tallies[face]).0.map(AtomicI64::into_inner)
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
