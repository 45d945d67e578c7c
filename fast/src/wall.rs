//! What boundaries do to particles, and the tally of what particles give to them.

use crate::{
    fixed::FixedPoint,
    maxwellian::{crossing_velocity, gamma},
    store::{Record, narrow, widen},
};
use rand::RngExt;
use rarefy_mesh::Vector;
use rarefy_problem::{Condition, Flux, Problem, Scale, random::Stream};
use std::sync::atomic::{AtomicI64, Ordering};

/// The condition of each boundary face.
pub fn face_conditions(problem: &Problem) -> Vec<&Condition> {
    let boundaries = problem.mesh.boundaries.iter().zip(&problem.conditions);
    boundaries.flat_map(|(boundary, condition)| boundary.faces.clone().map(move |_| condition)).collect()
}

/// Particles, momentum (3), translational and rotational energy. On a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Tally([AtomicI64; 6]);

pub struct Boundaries<'a> {
    problem: &'a Problem,
    conditions: Vec<&'a Condition>,
    tallies: Vec<Tally>,
    speeds: FixedPoint,
    energies: FixedPoint,
    /// [`Self::wall_impulse`] when the tallies were last started.
    earlier_impulse: Vector,
}

impl<'a> Boundaries<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let conditions = face_conditions(problem);
        Self {
            problem,
            tallies: conditions.iter().map(|_| Tally::default()).collect(),
            conditions,
            speeds: FixedPoint::for_speeds(problem),
            energies: FixedPoint::for_energies(problem),
            earlier_impulse: Vector::zeros(),
        }
    }

    /// Lets a particle meet a face where its outward normal is `normal`. Returns whether the particle comes back.
    /// `weight` is as in [`Self::tally`].
    #[inline]
    pub fn strike(&self, face: usize, weight: f64, normal: &Vector, record: &mut Record, stream: &mut Stream) -> bool {
        let incident = *record;
        match self.conditions[face] {
            Condition::Wall(wall) if stream.random::<f64>() < wall.accommodation => {
                let thermal = crossing_velocity(&Vector::zeros(), wall.temperature, &-normal, stream);
                record.velocity = narrow(&(wall.sliding_velocity(normal) + thermal));
                record.rotation = (wall.temperature * gamma(0.5 * self.problem.gas.rotational_dof, stream)) as f32;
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
    fn carried(&self, record: &Record, weight: f64) -> [i64; 6] {
        let velocity = widen(record.velocity);
        let [x, y, z] = [velocity.x, velocity.y, velocity.z].map(|component| self.speeds.encode(weight * component));
        let [tra, rot] =
            [0.5 * velocity.norm_squared(), record.rotation.into()].map(|energy| self.energies.encode(weight * energy));
        [FixedPoint::FOR_COUNTS.encode(weight), x, y, z, tra, rot]
    }

    /// The force on all walls, summed over the steps so far.
    pub fn wall_impulse(&self, scales: &[Scale]) -> Vector {
        let faces = self.tallies.iter().zip(&self.problem.mesh.faces).zip(&self.conditions);
        let walls = faces.filter(|(_, condition)| matches!(condition, Condition::Wall(_)));
        walls.fold(self.earlier_impulse, |sum, ((tally, face), _)| {
            let momentum =
                Vector::from_fn(|axis, _| self.speeds.decode(tally.0[1 + axis].load(Ordering::Relaxed).into()));
            sum + momentum * scales[face.owner as usize].flow()
        })
    }

    /// The mean flux through each face in the last `steps` steps. Starts the tallies anew.
    pub fn take_fluxes(&mut self, steps: u64, scales: &[Scale]) -> Vec<Flux> {
        self.earlier_impulse = self.wall_impulse(scales);
        let take = |(tally, face): (&mut Tally, &rarefy_mesh::Face)| {
            let [count, x, y, z, tra, rot] = std::mem::take(tally).0.map(|sum| i128::from(sum.into_inner()));
            let total = Flux {
                mass: FixedPoint::FOR_COUNTS.decode(count),
                momentum: [x, y, z].map(|sum| self.speeds.decode(sum)).into(),
                energy_tra: self.energies.decode(tra),
                energy_rot: self.energies.decode(rot),
            };
            total * (scales[face.owner as usize].flow() / (steps as f64 * face.area))
        };
        self.tallies.iter_mut().zip(&self.problem.mesh.faces).map(take).collect()
    }
}
