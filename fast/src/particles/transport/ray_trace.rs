//! Ray tracing: following one particle through cells of any shape to the end of its flight.
//!
//! An irregular cell has a quick test in single precision. Where that cannot tell, its triangles
//! get the watertight test of Woop et al. (2013). By Rarefy's own
//! rule, a particle that round-off keeps circling an edge or a vertex is nudged towards its cell's centre.

use super::{
    boundary_hit::{Hit, point_before_end, restart_from},
    faceted_cells::Passage,
    flight::{Flight, MAX_WALK_FACES, Outcome, Progress, Transport},
    sides::{Link, Target},
};
use crate::{
    particles::layout::{Layout, Record},
    simd::precision::to_double,
};
use fearless_simd::Simd;
use rarefy_mesh::Vector;

/// After this many consecutive crossings that take no time, a particle counts as circling an edge or a vertex.
const MAX_STALLS: u32 = 64;
/// Each nudge is four times the last, from 10⁻⁶ of the way to the cell's centre up to all of it.
const MAX_NUDGES: i32 = 20;
const MAX_CROSSINGS: u32 = 1_000_000;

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

impl<L: Layout> Transport<'_, L> {
    #[inline(always)]
    pub fn ray_trace<S: Simd>(&self, simd: S, flight: &mut Flight<L>) -> Outcome {
        let Flight { record, start, remaining, progress: Progress { stalls, nudges, crossings }, .. } = flight;
        while *crossings < MAX_CROSSINGS {
            match self.next_leg(simd, record, *remaining) {
                Leg::EndsInCell => return Outcome::Landed,
                Leg::MissesCell => *stalls = MAX_STALLS,
                Leg::Crosses { link, normal, remaining: left } => {
                    let stalled = left >= *remaining;
                    *remaining = match link.target() {
                        Target::Fork(_) => unreachable!("a leg ends at a face"),
                        Target::Rim => return Outcome::AtRim,
                        Target::Cell(next) => self.enter(record, next, &link.shift, left),
                        Target::Rotated { face } => {
                            self.enter_turning(record, self.geometry.rotated_faces.get(face), left)
                        }
                        Target::Boundary { face } => {
                            let (hit, turn) = (Hit { face, normal, remaining: left }, MAX_WALK_FACES + 1 + *crossings);
                            if !self.hit_boundary_alone(simd, record, &hit, *start, turn) {
                                return Outcome::Landed;
                            }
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
                let nudged = point_before_end(record, *remaining) * (1.0 - 0.25_f64.powi((10 - *nudges).max(0)));
                restart_from(record, &nudged, *remaining);
                (*stalls, *nudges) = (0, *nudges + 1);
            }
            *crossings += 1;
        }
        Outcome::Lost
    }

    #[inline(always)]
    fn next_leg<S: Simd>(&self, simd: S, record: &Record<L>, remaining: f32) -> Leg {
        let cell = record.cell as usize;
        if self.geometry.regular_sides(cell).is_none() {
            return match self.geometry.faceted_cells.passage(simd, cell, [record.position, record.velocity], remaining)
            {
                Some(Passage::Stays) => Leg::EndsInCell,
                Some(Passage::Leaves { link, normal, remaining }) => Leg::Crosses { link, normal, remaining },
                None => self.next_leg_by_triangles(record, remaining),
            };
        }
        let sides = &self.geometry.sides[cell];
        match sides.exit(simd, &record.position, &record.velocity) {
            None => Leg::EndsInCell,
            Some(exit) => Leg::Crosses {
                link: self.geometry.link_at(record, exit),
                normal: to_double(sides.plane(exit.lane()).normal),
                remaining: exit.remaining().min(remaining),
            },
        }
    }

    fn next_leg_by_triangles(&self, record: &Record<L>, remaining: f32) -> Leg {
        if record.velocity == [0.0; 3] {
            return Leg::EndsInCell;
        }
        let cell = record.cell as usize;
        let start = self.mesh.cells[cell].centre + point_before_end(record, remaining);
        match self.mesh.ray_exit(cell, &start, &to_double(record.velocity)) {
            None => Leg::MissesCell,
            Some(exit) if exit.time >= f64::from(remaining) => Leg::EndsInCell,
            Some(exit) => Leg::Crosses {
                link: self.geometry.link(self.mesh, cell, exit.face),
                normal: exit.normal,
                remaining: (f64::from(remaining) - exit.time) as f32,
            },
        }
    }
}
