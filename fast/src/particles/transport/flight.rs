//! The flight of one particle: crossing into the next cell, and tracking to the end of the step.

use super::{geometry::Geometry, rotated_pairs::RotatedFace, sides::Target};
use crate::{
    parallel::LocalMesh,
    particles::{
        boundaries::Boundaries,
        inflow::Inlets,
        layout::{BaseRecord, Layout, Record},
        storage::Origin,
    },
};
use fearless_simd::Simd;
use rarefy_mesh::Mesh;
use rarefy_model::{Scale, random::Streams};
use serde::{Deserialize, Serialize};
use std::sync::{
    Mutex,
    atomic::{AtomicU64, Ordering},
};

/// After this many faces a particle is ray traced, which also frees one that circles an edge.
pub const MAX_WALK_FACES: u32 = 16;

/// The random key `steps` places after `key` in a golden-ratio sequence, whose keys fill the unit interval evenly.
#[inline(always)]
pub fn key_after(key: u64, steps: u32) -> u64 {
    /// 2⁶⁴ over the golden ratio.
    const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;
    key.wrapping_add(GOLDEN_STEP.wrapping_mul(steps.into()))
}

/// [`Transport::enter`], with the cells' time `steps` if those differ.
#[inline(always)]
pub fn enter(steps: Option<&[f32]>, record: &mut BaseRecord, next: u32, shift: &[f32; 3], remaining: f32) -> f32 {
    let cell = std::mem::replace(&mut record.cell, next) as usize;
    let ([x, y, z], [u, v, w]) = (record.position, record.velocity);
    let Some(steps) = steps else {
        record.position = [x + shift[0], y + shift[1], z + shift[2]];
        return remaining;
    };
    let (old_step, new_step) = (steps[cell], steps[next as usize]);
    let remaining = if remaining < old_step { remaining } else { old_step };
    let rescaled = remaining * (new_step / old_step);
    let gained = rescaled - remaining;
    record.position = [x + shift[0] + u * gained, y + shift[1] + v * gained, z + shift[2] + w * gained];
    rescaled
}

/// All that a step's flights depend on.
pub struct Transport<'a, L: Layout> {
    pub local_mesh: &'a LocalMesh,
    pub mesh: &'a Mesh,
    pub geometry: &'a Geometry,
    pub boundaries: &'a Boundaries,
    pub inlets: &'a Inlets,
    pub scales: &'a [Scale],
    /// Each cell's Δt in single precision, and its Δt/w.
    pub steps: &'a [f32],
    pub inverse_flows: &'a [f64],
    /// Whether the time step and the particle mass differ from cell to cell.
    pub weighted: bool,
    pub clone_streams: Streams,
    pub wall_streams: Streams,
    pub inflow_streams: Streams,
    pub lost: AtomicU64,
    /// The flights that reached the rim. The rank that owns their last cell continues them.
    pub unfinished: Mutex<Vec<Flight<L>>>,
}

/// A particle in flight, with all that another rank needs to continue it exactly as this one would have.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Flight<L: Layout> {
    pub record: Record<L>,
    pub start: Start,
    /// The number of faces that the particle may still cross or hit before it is ray traced.
    walk_faces: u32,
    /// An upper bound on the flight time that the particle had left when it entered its cell.
    pub remaining: f32,
    pub progress: Progress,
}

/// Where a particle began its step.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Start {
    pub origin: Origin,
    /// The w/Δt of that cell.
    pub flow: f64,
}

/// The counters of ray tracing, which catch a particle that round-off has trapped.
#[derive(Default, Serialize, Deserialize)]
pub struct Progress {
    pub stalls: u32,
    pub nudges: i32,
    pub crossings: u32,
}

pub enum Outcome {
    /// The flight ended in the record's cell, or left the domain.
    Landed,
    AtRim,
    Lost,
}

impl<L: Layout> Transport<'_, L> {
    #[inline(always)]
    pub fn time_step(&self, cell: usize) -> f32 {
        self.steps[cell]
    }

    /// Takes a particle into the next cell. Returns its `remaining` time, rescaled to stay the same fraction of the
    /// cell's time step.
    #[inline(always)]
    pub fn enter(&self, record: &mut Record<L>, next: u32, shift: &[f32; 3], remaining: f32) -> f32 {
        enter(self.weighted.then_some(self.steps), record, next, shift, remaining)
    }

    /// [`Self::enter`] through a face of a rotated pair.
    #[inline(always)]
    pub fn enter_turning(&self, record: &mut Record<L>, face: &RotatedFace, remaining: f32) -> f32 {
        face.turn(record);
        self.enter(record, face.next, &[0.0; 3], remaining)
    }

    /// Appends the particles that enter the domain through a cell, whose movers start at `first`. Those of a
    /// regular cell are yet to be tracked.
    #[inline(always)]
    pub fn inject_inflow<S: Simd>(&self, simd: S, cell: usize, first: usize, movers: &mut Vec<Record<L>>) {
        if self.inlets.has_inlet(cell) {
            let stream = &mut self.inflow_streams.of_cell(self.local_mesh.number(cell));
            self.inlets.emit(
                (cell, self.inflow_streams.step),
                &self.scales[cell],
                stream,
                self.boundaries,
                |mut record, share| {
                    let time = share * self.time_step(cell);
                    (0..3).for_each(|axis| record.position[axis] += record.velocity[axis] * time);
                    if self.geometry.regular_sides(cell).is_some() {
                        return movers.push(record);
                    }
                    let flight = Flight { remaining: time, ..self.flight(record, (cell, movers.len() - first), 0) };
                    movers.push(self.finish(simd, flight));
                },
            );
        }
    }

    /// The origin of a mover, from its local cell and its place among that cell's movers.
    #[inline(always)]
    pub fn origin(&self, (cell, place): (usize, usize)) -> Origin {
        Origin { cell: self.local_mesh.numbers[cell], place: place as u32 }
    }

    #[inline(always)]
    pub fn start(&self, source: (usize, usize)) -> Start {
        Start { origin: self.origin(source), flow: self.scales[source.0].flow() }
    }

    #[inline(always)]
    pub fn flight(&self, record: Record<L>, source: (usize, usize), walk_faces: u32) -> Flight<L> {
        let remaining = self.time_step(record.cell as usize);
        Flight { record, start: self.start(source), walk_faces, remaining, progress: Progress::default() }
    }

    /// Tracks a particle to the end of its step. Its cell is [`BaseRecord::GONE`] if it left the domain, was lost or is
    /// now `unfinished`.
    #[inline(never)]
    pub fn finish<S: Simd>(&self, simd: S, mut flight: Flight<L>) -> Record<L> {
        let outcome = simd.vectorize(
            #[inline(always)]
            || {
                self.walk_alone(simd, &mut flight).unwrap_or_else(
                    #[inline(always)]
                    || self.ray_trace(simd, &mut flight),
                )
            },
        );
        match outcome {
            Outcome::Landed => return flight.record,
            Outcome::AtRim => self.unfinished.lock().expect("no thread has panicked").push(flight),
            Outcome::Lost => drop(self.lost.fetch_add(1, Ordering::Relaxed)),
        }
        Record::from_components(BaseRecord::GONE, |_| 0.0)
    }

    /// Does for one particle what [`FaceWalk`](super::face_walk::FaceWalk) does for a batch. Returns `None` if the rest
    /// of the flight is left to ray tracing.
    #[inline(always)]
    fn walk_alone<S: Simd>(&self, simd: S, flight: &mut Flight<L>) -> Option<Outcome> {
        while flight.walk_faces > 0 {
            let (record, sides) = (&mut flight.record, &self.geometry.sides);
            let sides = &sides[record.cell as usize];
            let Some(exit) = sides.exit(simd, &record.position, &record.velocity) else { break };
            let link = self.geometry.link_at(record, exit);
            if let Some(next) = link.regular_cell() {
                self.enter(record, next, &link.shift, exit.remaining());
            } else if let Some(hit) = self.boundary_at(record, exit, &link) {
                if !self.hit_boundary_alone(simd, record, &hit, flight.start, flight.walk_faces) {
                    return Some(Outcome::Landed);
                }
            } else if let Some(face) = self.geometry.rotated_into_regular(&link) {
                self.enter_turning(record, face, exit.remaining());
            } else if matches!(link.target(), Target::Rim) {
                return Some(Outcome::AtRim);
            } else {
                break;
            }
            (flight.walk_faces, flight.remaining) = (flight.walk_faces - 1, self.time_step(record.cell as usize));
        }
        flight.walk_faces = 0;
        None
    }
}
