//! A flight that meets a boundary.

use super::{
    flight::{Flights, Start, key_after},
    sides::{Exit, Target},
};
use crate::{
    store::{Origin, Record, narrow, widen},
    wall::{Contact, Emission, Emissions},
};
use fearless_simd::Simd;
use rarefy_mesh::Vector;

/// A path meets a boundary with `remaining` of its time to go.
pub struct Hit {
    pub face: usize,
    pub normal: Vector,
    pub remaining: f32,
}

impl Flights<'_> {
    /// The hit, if the exit from a regular cell is a boundary.
    #[inline(always)]
    pub fn boundary_at(&self, record: &Record, exit: Exit) -> Option<Hit> {
        let (cell, lane) = (record.cell as usize, exit.lane());
        let sides = &self.geometry.sides[cell];
        let Target::Boundary { face } = sides.link(lane).target() else { return None };
        Some(Hit {
            face,
            normal: widen(sides.plane(lane).normal),
            remaining: exit.remaining().min(self.time_step(cell)),
        })
    }

    /// Readies a lane for a particle's hit. Each `turn` of a flight has random numbers of its own.
    #[inline(always)]
    pub fn aim(&self, emissions: &mut Emissions, lane: usize, hit: &Hit, origin: Origin, turn: u32) {
        let key = key_after(self.wall_streams.key_of_cell(origin.cell as usize), turn);
        emissions.set(lane, key, origin.place, &hit.normal);
    }

    /// [`Self::strike`] for a particle that flies alone.
    #[inline(always)]
    pub fn strike_alone<S: Simd>(&self, simd: S, record: &mut Record, hit: &Hit, start: Start, turn: u32) -> bool {
        let mut emissions = Emissions::default();
        if self.boundaries.is_wall(hit.face) {
            self.aim(&mut emissions, 0, hit, start.origin, turn);
            emissions.draw(simd);
        }
        self.strike(record, hit, start, emissions.get(0))
    }

    /// Gives a particle its path on from a boundary. False if it is gone.
    #[inline(always)]
    pub fn strike(&self, record: &mut Record, hit: &Hit, start: Start, emission: Emission) -> bool {
        let (point, cell) = (start_of(record, hit.remaining), record.cell as usize);
        let visitor_weight =
            (self.patch.numbers[cell] != start.origin.cell).then(|| start.flow / self.scales[cell].flow());
        let returns = self.boundaries.strike(Contact { face: hit.face, visitor_weight }, &hit.normal, record, emission);
        if returns {
            restart_from(record, &point, hit.remaining);
        } else {
            record.cell = Record::GONE;
        }
        returns
    }
}

/// Where a particle is, `remaining` before the end of its path.
#[inline(always)]
pub fn start_of(record: &Record, remaining: f32) -> Vector {
    widen(record.position) - widen(record.velocity) * f64::from(remaining)
}

#[inline(always)]
pub fn restart_from(record: &mut Record, start: &Vector, remaining: f32) {
    record.position = narrow(&(start + widen(record.velocity) * f64::from(remaining)));
}
