//! A flight that meets a boundary.

use super::{
    flight::{Start, Transport, key_after},
    sides::{Exit, Link, Target},
};
use crate::{
    particles::{
        boundaries::{Contact, Variates, WallVariates},
        layout::{BaseRecord, Layout, Record},
        storage::Origin,
    },
    simd::precision::{to_double, to_single},
};
use fearless_simd::Simd;
use rarefy_mesh::Vector;

/// The boundary face that a path hits, with the flight time `remaining` at that moment.
pub struct Hit {
    pub face: usize,
    pub normal: Vector,
    pub remaining: f32,
}

impl<L: Layout> Transport<'_, L> {
    /// The hit, if the `link` at this exit from a regular cell is a boundary face.
    #[inline(always)]
    pub fn boundary_at(&self, record: &Record<L>, exit: Exit, link: &Link) -> Option<Hit> {
        let (cell, lane) = (record.cell as usize, exit.lane());
        let sides = &self.geometry.sides[cell];
        let Target::Boundary { face } = link.target() else { return None };
        Some(Hit {
            face,
            normal: to_double(sides.plane(lane).normal),
            remaining: exit.remaining().min(self.time_step(cell)),
        })
    }

    /// Seeds one lane of `variates` for a particle's hit. `turn` differs between the hits of one flight, so that each
    /// has its own random numbers.
    #[inline(always)]
    pub fn seed_wall_variates(&self, variates: &mut WallVariates, lane: usize, hit: &Hit, origin: Origin, turn: u32) {
        let key = key_after(self.wall_streams.key_of_cell(origin.cell as usize), turn);
        variates.set(lane, key, origin.place, &hit.normal);
    }

    /// [`Self::hit_boundary`] for a particle that is tracked alone, and so draws its own variates.
    #[inline(always)]
    pub fn hit_boundary_alone<S: Simd>(
        &self,
        simd: S,
        record: &mut Record<L>,
        hit: &Hit,
        start: Start,
        turn: u32,
    ) -> bool {
        let mut variates = WallVariates::default();
        if self.boundaries.is_surface(hit.face) {
            self.seed_wall_variates(&mut variates, 0, hit, start.origin, turn);
            variates.draw(simd);
        }
        self.hit_boundary(record, hit, start, variates.get(0))
    }

    /// Scatters a particle at a boundary, and sets the end of its new path. Returns false if the boundary removes it.
    #[inline(always)]
    pub fn hit_boundary(&self, record: &mut Record<L>, hit: &Hit, start: Start, variates: Variates) -> bool {
        let (point, cell) = (point_before_end(record, hit.remaining), record.cell as usize);
        let visitor_weight =
            (self.local_mesh.numbers[cell] != start.origin.cell).then(|| start.flow / self.scales[cell].flow());
        let returns =
            self.boundaries.interact(Contact { face: hit.face, visitor_weight }, &hit.normal, record, variates);
        if returns {
            restart_from(record, &point, hit.remaining);
        } else {
            record.cell = BaseRecord::GONE;
        }
        returns
    }
}

/// A particle's position at the time `remaining` before the end of its path.
#[inline(always)]
pub fn point_before_end(record: &BaseRecord, remaining: f32) -> Vector {
    to_double(record.position) - to_double(record.velocity) * f64::from(remaining)
}

#[inline(always)]
pub fn restart_from(record: &mut BaseRecord, start: &Vector, remaining: f32) {
    record.position = to_single(&(start + to_double(record.velocity) * f64::from(remaining)));
}
