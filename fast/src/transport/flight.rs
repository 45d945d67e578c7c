//! One particle's path through any cells and boundaries.

use super::geometry::{Geometry, Link, Target};
use crate::{
    inflow::Inlets,
    maxwellian::uniform_of_key,
    parallel::Patch,
    store::{Origin, Record, narrow, widen},
    wall::{Boundaries, Contact},
};
use fearless_simd::Simd;
use rarefy_mesh::{Mesh, Vector};
use rarefy_problem::{
    Scale,
    random::{Stream, Streams},
};
use serde::{Deserialize, Serialize};
use std::sync::{
    Mutex,
    atomic::{AtomicU64, Ordering},
};

/// Crossings that take no time, in a row, before a particle counts as circling an edge or a vertex.
const MAX_STALLS: u32 = 64;
/// Each nudge is four times the last, from 10⁻⁶ of the way to the cell's centre up to all of it.
const MAX_NUDGES: i32 = 20;
const MAX_CROSSINGS: u32 = 1_000_000;
/// 2⁶⁴ over the golden ratio. Its multiples fill the unit interval evenly.
const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// All that a step's flights depend on.
pub struct Flights<'a> {
    pub patch: &'a Patch<'a>,
    pub mesh: &'a Mesh,
    pub geometry: &'a Geometry,
    pub boundaries: &'a Boundaries,
    pub inlets: &'a Inlets,
    pub scales: &'a [Scale],
    /// The scales differ from cell to cell.
    pub weighted: bool,
    pub clone_streams: Streams,
    pub wall_streams: Streams,
    pub inflow_streams: Streams,
    pub lost: AtomicU64,
    /// The flights that reached the rim. The owner of their last cell goes on with them.
    pub unfinished: Mutex<Vec<Flight>>,
}

/// A particle on its way, with all that another rank needs to take it on exactly as this one would have.
#[derive(Serialize, Deserialize)]
pub struct Flight {
    pub record: Record,
    pub origin: Origin,
    /// The mass/step of its origin.
    pub flow: f64,
    /// The hops that it may still make before it is followed with care.
    quick_hops: u32,
    /// At least the time that it had left when it entered its cell.
    remaining: f32,
    stalls: u32,
    nudges: i32,
    crossings: u32,
    /// Seeded at the first boundary.
    stream: Option<Stream>,
}

enum Outcome {
    /// In the record's cell, or gone from the domain.
    Landed,
    AtRim,
    Lost,
}

enum Leg {
    EndsInCell,
    /// The path leaves the cell with `remaining` of its time to go.
    Crosses {
        link: Link,
        normal: Vector,
        remaining: f32,
    },
    /// Round-off has put the path beside the cell.
    MissesCell,
}

impl Flights<'_> {
    #[inline(always)]
    pub fn time_step(&self, cell: usize) -> f32 {
        self.scales[cell].step as f32
    }

    /// Takes a particle into the next cell. The `remaining` time, which is returned, keeps its share of the step.
    #[inline(always)]
    pub fn enter(&self, record: &mut Record, next: u32, shift: &[f32; 3], remaining: f32) -> f32 {
        let cell = std::mem::replace(&mut record.cell, next) as usize;
        (0..3).for_each(|axis| record.position[axis] += shift[axis]);
        if !self.weighted {
            return remaining;
        }
        let (old_step, new_step) = (self.time_step(cell), self.time_step(next as usize));
        let remaining = remaining.min(old_step);
        let rescaled = remaining * (new_step / old_step);
        (0..3).for_each(|axis| record.position[axis] += record.velocity[axis] * (rescaled - remaining));
        rescaled
    }

    /// Appends the particles that enter the domain through a cell, whose movers start at `first`.
    #[inline(always)]
    pub fn admit<S: Simd>(&self, simd: S, cell: usize, first: usize, movers: &mut Vec<Record>) {
        if self.inlets.feeds(cell) {
            let stream = &mut self.inflow_streams.of_cell(self.patch.number(cell));
            self.inlets.emit(cell, &self.scales[cell], stream, self.boundaries, |mut record, share| {
                let time = share * self.time_step(cell);
                (0..3).for_each(|axis| record.position[axis] += record.velocity[axis] * time);
                let flight = Flight { remaining: time, ..self.flight(record, (cell, movers.len() - first), 0) };
                movers.push(self.finish(simd, flight));
            });
        }
    }

    /// The flight of the mover from `source`: its cell, and its place among that cell's movers.
    #[inline(always)]
    pub fn flight(&self, record: Record, (cell, place): (usize, usize), quick_hops: u32) -> Flight {
        Flight {
            origin: Origin { cell: self.patch.numbers[cell], place: place as u32 },
            flow: self.scales[cell].flow(),
            remaining: self.time_step(record.cell as usize),
            record,
            quick_hops,
            stalls: 0,
            nudges: 0,
            crossings: 0,
            stream: None,
        }
    }

    /// The particle at the end of its step. It is gone if it left the domain, was lost or is now `unfinished`.
    #[inline(never)]
    pub fn finish<S: Simd>(&self, simd: S, mut flight: Flight) -> Record {
        let outcome = simd.vectorize(
            #[inline(always)]
            || {
                self.hop(simd, &mut flight).unwrap_or_else(
                    #[inline(always)]
                    || self.follow(simd, &mut flight),
                )
            },
        );
        match outcome {
            Outcome::Landed => return flight.record,
            Outcome::AtRim => self.unfinished.lock().expect("no thread has panicked").push(flight),
            Outcome::Lost => drop(self.lost.fetch_add(1, Ordering::Relaxed)),
        }
        Record { cell: Record::GONE, ..Record::default() }
    }

    /// How many particles a landed one becomes: on average, the `flow` of its origin over that of its cell.
    #[inline]
    pub fn copies(&self, record: &Record, origin: Origin, flow: f64) -> usize {
        let Some(scale) = self.scales.get(record.cell as usize) else { return 0 };
        let key = self.clone_streams.key_of_cell(origin.cell as usize);
        (flow / scale.flow() + uniform_of_key(key.wrapping_add(GOLDEN_STEP.wrapping_mul(origin.place.into())))) as usize
    }

    /// What [`Mover`](super::Mover) does with many particles at once, for one whose hops the rim cut short.
    #[inline(always)]
    fn hop<S: Simd>(&self, simd: S, flight: &mut Flight) -> Option<Outcome> {
        while flight.quick_hops > 0 {
            let (record, sides) = (&mut flight.record, &self.geometry.sides);
            let exit = sides[record.cell as usize].exit(simd, &record.position, &record.velocity);
            let Some((lane, remaining)) = exit else { break };
            let link = sides[record.cell as usize].links[lane];
            if matches!(link.target(), Target::Rim) {
                return Some(Outcome::AtRim);
            }
            let Some(next) = link.regular_cell() else { break };
            self.enter(record, next, &link.shift, remaining);
            (flight.quick_hops, flight.remaining) = (flight.quick_hops - 1, self.time_step(next as usize));
            if !sides[next as usize].excludes(simd, &record.position) {
                return Some(Outcome::Landed);
            }
        }
        flight.quick_hops = 0;
        None
    }

    #[inline(always)]
    fn follow<S: Simd>(&self, simd: S, flight: &mut Flight) -> Outcome {
        let Flight { record, origin, flow, remaining, stalls, nudges, crossings, stream, .. } = flight;
        while *crossings < MAX_CROSSINGS {
            match self.next_leg(simd, record, *remaining) {
                Leg::EndsInCell => return Outcome::Landed,
                Leg::MissesCell => *stalls = MAX_STALLS,
                Leg::Crosses { link, normal, remaining: left } => {
                    let stalled = left >= *remaining;
                    *remaining = match link.target() {
                        Target::Rim => return Outcome::AtRim,
                        Target::Cell(next) => self.enter(record, next, &link.shift, left),
                        Target::Boundary { face } => {
                            let seed = || self.wall_streams.of_particle(origin.cell as usize, origin.place as usize);
                            let (hit, cell) = (start_of(record, left), record.cell as usize);
                            let visitor_weight =
                                (self.patch.numbers[cell] != origin.cell).then(|| *flow / self.scales[cell].flow());
                            let contact = Contact { face, visitor_weight };
                            if !self.boundaries.strike(contact, &normal, record, stream.get_or_insert_with(seed)) {
                                record.cell = Record::GONE;
                                return Outcome::Landed;
                            }
                            restart_from(record, &hit, left);
                            left
                        }
                    };
                    *stalls = if stalled { *stalls + 1 } else { 0 };
                }
            }
            if *stalls == MAX_STALLS {
                if *nudges == MAX_NUDGES {
                    break;
                }
                let start = start_of(record, *remaining) * (1.0 - 0.25_f64.powi((10 - *nudges).max(0)));
                restart_from(record, &start, *remaining);
                (*stalls, *nudges) = (0, *nudges + 1);
            }
            *crossings += 1;
        }
        Outcome::Lost
    }

    #[inline(always)]
    fn next_leg<S: Simd>(&self, simd: S, record: &Record, remaining: f32) -> Leg {
        let cell = record.cell as usize;
        if self.geometry.regular_sides(cell).is_none() {
            return self.next_leg_by_triangles(record, remaining);
        }
        let sides = &self.geometry.sides[cell];
        match sides.exit(simd, &record.position, &record.velocity) {
            None => Leg::EndsInCell,
            Some((lane, time)) => Leg::Crosses {
                link: sides.links[lane],
                normal: widen(sides.plane(lane).normal),
                remaining: time.min(remaining),
            },
        }
    }

    fn next_leg_by_triangles(&self, record: &Record, remaining: f32) -> Leg {
        if record.velocity == [0.0; 3] {
            return Leg::EndsInCell;
        }
        let cell = record.cell as usize;
        let start = self.mesh.cells[cell].centre + start_of(record, remaining);
        match self.mesh.ray_exit(cell, &start, &widen(record.velocity)) {
            None => Leg::MissesCell,
            Some(exit) if exit.time >= f64::from(remaining) => Leg::EndsInCell,
            Some(exit) => Leg::Crosses {
                link: Link::new(self.mesh, cell, &self.mesh.side(cell, exit.face)),
                normal: exit.normal,
                remaining: (f64::from(remaining) - exit.time) as f32,
            },
        }
    }
}

/// Where a particle is, `remaining` before the end of its path.
#[inline(always)]
fn start_of(record: &Record, remaining: f32) -> Vector {
    widen(record.position) - widen(record.velocity) * f64::from(remaining)
}

#[inline(always)]
fn restart_from(record: &mut Record, start: &Vector, remaining: f32) {
    record.position = narrow(&(start + widen(record.velocity) * f64::from(remaining)));
}
