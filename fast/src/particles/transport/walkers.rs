//! Taking a group of walkers across one face each, in loops without calls, while their records stay in the first-level cache.

use super::{
    flight::{Transport, enter},
    sides::{Exit, Exits, SIDES},
};
use crate::{
    particles::layout::{Layout, Record},
    simd::{LANES, Strip, prefetch::prefetch_one},
};
use fearless_simd::prelude::*;

pub const GROUP_SIZE: usize = 128;

/// A mover that is not yet known to be in its cell.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct Walker {
    /// The mover's index in the chunk's records.
    pub number: u32,
    /// Where it started: its cell, and its place among that cell's movers.
    pub source: [u32; 2],
    pub faces_left: u32,
}

impl Walker {
    #[inline(always)]
    pub fn source(self) -> (usize, usize) {
        (self.source[0] as usize, self.source[1] as usize)
    }

    #[inline(always)]
    pub fn after_face(self) -> Self {
        Self { faces_left: self.faces_left - 1, ..self }
    }
}

/// The lists of one group, which end in stale entries. An index modulo their length needs no check.
#[repr(C, align(64))]
pub struct Group {
    of_sides: [Exits; GROUP_SIZE],
    /// The bits of each walker's [`Exit`], and the places of those that have one.
    exits: [i32; GROUP_SIZE],
    outside: [u32; GROUP_SIZE + LANES],
    /// The walkers that went into a regular cell, and those that met anything else.
    pub crossed: [Walker; GROUP_SIZE],
    pub stopped: [(Walker, Exit); GROUP_SIZE],
}

impl Default for Group {
    fn default() -> Self {
        Self {
            of_sides: [[0; SIDES]; _],
            exits: [0; _],
            outside: [0; _],
            crossed: [Walker::default(); _],
            stopped: [Default::default(); _],
        }
    }
}

impl Group {
    /// Lists the `walkers` that end outside their present cells, without branching on the test. Returns their number.
    #[inline(always)]
    pub fn list_outside<S: Simd, V: Strip<S>, L: Layout>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        records: &[Record<L>],
        walkers: &[Walker],
    ) -> usize {
        let (sides, mut count) = (&transport.geometry.sides[..], 0);
        for (exits, walker) in self.of_sides.iter_mut().zip(walkers) {
            let record = &records[walker.number as usize];
            *exits = sides[record.cell as usize].exits(simd, &record.position, &record.velocity).to_array();
        }
        for first in (0..walkers.len()).step_by(V::LEN) {
            let exits = Exit::of_strip::<S, V>(simd, &self.of_sides[first..]);
            let bits = (exits.simd_ge(0) & V::first_lanes(simd, walkers.len() - first)).to_bitmask() as u32;
            exits.store_slice(&mut self.exits[first..first + V::LEN]);
            (V::lanes_of(simd, bits) + first as u32).store_slice(&mut self.outside[count..count + V::LEN]);
            count += bits.count_ones() as usize;
        }
        count
    }

    /// Takes the `count` listed walkers across the faces that lead straight to regular cells. Returns the numbers of the
    /// `crossed` and the `stopped`.
    #[inline(always)]
    pub fn cross<L: Layout>(
        &mut self,
        transport: &Transport<L>,
        records: &mut [Record<L>],
        walkers: &[Walker],
        count: usize,
    ) -> [usize; 2] {
        let (sides, [mut crossed, mut stopped]) = (&transport.geometry.sides[..], [0; 2]);
        let steps = transport.weighted.then(|| &transport.steps[..sides.len()]);
        for &place in &self.outside[..count] {
            let (walker, exit) = (walkers[place as usize], Exit(self.exits[place as usize % GROUP_SIZE]));
            let record = &mut records[walker.number as usize];
            let link = sides[record.cell as usize].link(exit.lane());
            if let Some(next) = link.regular_cell().filter(|_| walker.faces_left > 0) {
                enter(steps, record, next, &link.shift, exit.remaining());
                prefetch_one(sides, next as usize);
                self.crossed[crossed % GROUP_SIZE] = walker.after_face();
                crossed += 1;
            } else {
                self.stopped[stopped % GROUP_SIZE] = (walker, exit);
                stopped += 1;
            }
        }
        [crossed, stopped]
    }
}
