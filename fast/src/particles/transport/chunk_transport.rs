//! Taking a chunk's particles through the tiers of tracking.

use super::{
    face_walk::FaceWalk,
    first_crossing::{cross_first_face, steps_beyond},
    flight::Transport,
    free_flight::FreeFlight,
};
use crate::{
    particles::{
        layout::{Layout, Record},
        storage::{Copies, Sources},
    },
    simd::{Strip, outlined, prefetch::Prefetcher, with_strip},
};
use fearless_simd::prelude::*;

/// Moves the particles of a chunk.
#[derive(Default)]
pub struct ChunkTransport<L: Layout> {
    pub free_flight: FreeFlight<L>,
    face_walk: FaceWalk,
    sources: Sources,
}

impl<L: Layout> ChunkTransport<L> {
    /// Appends the last tile's leavers to the movers in `records`, each cell's followed by its inflow, and starts to
    /// track them.
    #[inline(always)]
    pub fn depart<S: Simd>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        records: &mut Vec<Record<L>>,
        prefetcher: &mut Prefetcher,
    ) {
        if self.face_walk.has_full_batch() {
            self.face_walk.pass(simd, transport, records);
        }
        with_strip!(S, V => self.depart_in_strips::<S, V<S>>(simd, transport, records, prefetcher))
    }

    #[inline(never)]
    fn depart_in_strips<S: Simd, V: Strip<S>>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        records: &mut Vec<Record<L>>,
        prefetcher: &mut Prefetcher,
    ) {
        outlined!(simd, {
            let (mut start, leavers, mut ahead) = (0, self.free_flight.leavers.columns(), prefetcher.clone());
            for &(cell, count) in &self.free_flight.cells {
                let (first, is_regular) = (records.len(), transport.geometry.regular_sides(cell).is_some());
                let next_steps = steps_beyond::<S, V, L>(simd, transport, cell);
                for place in (0..count).step_by(V::LEN) {
                    let strip = leavers.get::<S, V>(simd, start + place);
                    let (crossed, cells, lands) = cross_first_face::<S, V, L>(simd, transport, cell, next_steps, strip);
                    if is_regular {
                        let must_walk = V::first_lanes(simd, count - place) & !lands;
                        self.face_walk.mark(first + place, (cell, place), must_walk.to_bitmask());
                    }
                    Record::append::<S, V>(records, &crossed, cells);
                    ahead.advance(V::LEN / 4);
                }
                records.truncate(first + count);
                start += count;
                self.sources.0.push((cell as u32, first as u32));
                if !is_regular {
                    for (place, record) in records[first..].iter_mut().enumerate() {
                        *record = transport.finish(simd, transport.flight(*record, (cell, place), 0));
                    }
                }
                transport.inject_inflow(simd, cell, first, records);
                for place in (count..records.len() - first).step_by(V::LEN).take_while(|_| is_regular) {
                    let entered = V::first_lanes(simd, records.len() - first - place);
                    self.face_walk.mark(first + place, (cell, place), entered.to_bitmask());
                }
            }
            *prefetcher = ahead;
            self.face_walk.queue_marked::<S, V, L>(simd, transport, records);
        })
    }

    /// Tracks all movers to the cells where their steps end, and clones or drops them by weight. With several ranks it
    /// also fills `sources`, by which arrivals are merged.
    #[inline(never)]
    pub fn deliver<S: Simd>(
        &mut self,
        simd: S,
        transport: &Transport<L>,
        (movers, copies): (&mut [Record<L>], &mut Copies),
        sources: &mut Sources,
    ) {
        self.face_walk.deliver(simd, transport, movers);
        if transport.weighted {
            transport.clone_or_drop(simd, &self.sources, movers, copies);
        }
        if !transport.local_mesh.ranks().is_alone() {
            sources.0.extend(
                self.sources.0.iter().map(|&(cell, first)| (transport.local_mesh.numbers[cell as usize], first)),
            );
        }
        self.sources.0.clear();
    }
}
