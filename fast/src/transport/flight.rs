//! One particle's path through any cells and boundaries.

use super::geometry::{Geometry, Link, Target};
use crate::{
    inflow::Inlets,
    store::{Record, narrow, widen},
    wall::Boundaries,
};
use fearless_simd::Simd;
use rarefy_mesh::{Mesh, Vector};
use rarefy_problem::{Scale, random::Streams};
use std::sync::atomic::{AtomicU64, Ordering};

/// Crossings that take no time, in a row, before a particle counts as circling an edge or a vertex.
const MAX_STALLS: u32 = 64;
/// Each nudge is four times the last, from 10⁻⁶ of the way to the cell's centre up to all of it.
const MAX_NUDGES: i32 = 20;
const MAX_CROSSINGS: usize = 1_000_000;

/// All that a step's flights depend on.
pub struct Flights<'a> {
    pub mesh: &'a Mesh,
    pub geometry: &'a Geometry,
    pub boundaries: &'a Boundaries<'a>,
    pub inlets: &'a Inlets<'a>,
    pub scales: &'a [Scale],
    /// The scales differ from cell to cell.
    pub weighted: bool,
    pub clone_streams: Streams,
    pub wall_streams: Streams,
    pub inflow_streams: Streams,
    pub lost: &'a AtomicU64,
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
            self.inlets.emit(cell, &self.scales[cell], self.inflow_streams, self.boundaries, |mut record, share| {
                let time = share * self.time_step(cell);
                (0..3).for_each(|axis| record.position[axis] += record.velocity[axis] * time);
                self.finish(simd, &mut record, time, (cell, movers.len() - first));
                movers.push(record);
            });
        }
    }

    /// Follows a particle to the end of its step, which is at most `remaining` after it entered its present cell.
    /// `origin`, its source cell and its place among that cell's movers, keys its random stream.
    #[inline(never)]
    pub fn finish<S: Simd>(&self, simd: S, record: &mut Record, remaining: f32, origin: (usize, usize)) {
        let arrived = simd.vectorize(
            #[inline(always)]
            || self.follow(simd, record, remaining, origin),
        );
        if !arrived {
            self.lost.fetch_add(1, Ordering::Relaxed);
            record.cell = Record::GONE;
        }
    }

    #[inline(always)]
    fn follow<S: Simd>(&self, simd: S, record: &mut Record, mut remaining: f32, (cell, index): (usize, usize)) -> bool {
        let mut stream = self.wall_streams.of_particle(cell, index);
        let (mut stalls, mut nudges) = (0, 0);
        for _ in 0..MAX_CROSSINGS {
            match self.next_leg(simd, record, remaining) {
                Leg::EndsInCell => return true,
                Leg::MissesCell => stalls = MAX_STALLS,
                Leg::Crosses { link, normal, remaining: left } => {
                    stalls = if left < remaining { 0 } else { stalls + 1 };
                    remaining = left;
                    match link.target() {
                        Target::Cell(next) => remaining = self.enter(record, next, &link.shift, remaining),
                        Target::Boundary { face } => {
                            let hit = start_of(record, remaining);
                            let weight = self.scales[cell].flow() / self.scales[record.cell as usize].flow();
                            if !self.boundaries.strike(face, weight, &normal, record, &mut stream) {
                                record.cell = Record::GONE;
                                return true;
                            }
                            restart_from(record, &hit, remaining);
                        }
                    }
                }
            }
            if stalls == MAX_STALLS {
                if nudges == MAX_NUDGES {
                    return false;
                }
                let start = start_of(record, remaining) * (1.0 - 0.25_f64.powi((10 - nudges).max(0)));
                restart_from(record, &start, remaining);
                (stalls, nudges) = (0, nudges + 1);
            }
        }
        false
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
