//! A stable counting sort of a chunk's movers by the chunk that they go to.

use super::{
    copies::Copies,
    exchange::{Movers, Outbox},
};
use crate::{
    particles::layout::{Layout, Record},
    simd::{LANES, Strip, with_strip},
};
use fearless_simd::{Level, dispatch, prelude::*};
use std::ops::Range;

#[derive(Default)]
pub struct Sorter {
    /// The indices of the movers that stay in the chunk, of those that leave it, and of the latter sorted by receiver.
    /// The lists only grow, and end in stale entries.
    staying: Vec<u32>,
    leaving: Vec<u32>,
    sorted: Vec<u32>,
    /// The cell of each leaving mover, and then its chunk.
    receivers: Vec<u32>,
    /// The count, and then the write position, of each receiver. All are zero between sorts.
    cursors: Vec<u32>,
}

impl Sorter {
    pub fn sort<L: Layout>(
        &mut self,
        (movers, copies): (&[Record<L>], &Copies),
        cells: &Range<usize>,
        chunk_of_cell: &[u32],
        local: &mut Movers<L>,
        outbox: &mut Outbox<L>,
    ) {
        let count = copies.list().map_or(movers.len(), |(count, _)| count);
        for list in [&mut self.staying, &mut self.leaving, &mut self.sorted, &mut self.receivers] {
            list.resize(list.len().max(count + LANES), 0);
        }
        let [staying, leaving] = dispatch!(Level::new(), simd => self.split(simd, (movers, copies), cells));
        let leaving = self.group(leaving, chunk_of_cell, &mut outbox.groups);
        dispatch!(Level::new(), _simd => {
            local.choose(movers, &outbox.sources, &self.staying[..staying]);
            outbox.movers.choose(movers, &outbox.sources, &self.sorted[..leaving]);
        });
    }

    /// Lists the movers that stay in `cells`, and the others with their cells. Returns the lengths of both lists.
    #[inline(always)]
    fn split<S: Simd, L: Layout>(
        &mut self,
        simd: S,
        (movers, copies): (&[Record<L>], &Copies),
        cells: &Range<usize>,
    ) -> [usize; 2] {
        with_strip!(S, V => match copies.list() {
            Some((count, list)) => self.split_strips::<S, V<S>>(
                simd,
                count,
                cells,
                #[inline(always)]
                |first| {
                    let (low, high) = bytemuck::cast_slice(&list[first..first + V::<S>::LEN]).split_at(V::<S>::LEN);
                    let (numbers, cells) = V::<S>::from_slice(simd, low).deinterleave(V::<S>::from_slice(simd, high));
                    [numbers.to_bits(), cells.to_bits()]
                },
            ),
            None => {
                let rest = movers.chunks_exact(V::<S>::LEN).remainder();
                let last: [Record<L>; LANES] = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or_default());
                self.split_strips::<S, V<S>>(
                    simd,
                    movers.len(),
                    cells,
                    #[inline(always)]
                    |first| {
                        let records = movers.get(first..first + V::<S>::LEN).unwrap_or(&last);
                        [V::<S>::lane_numbers(simd) + first as u32, Record::rows::<S, V<S>>(simd, records).1.to_bits()]
                    },
                )
            }
        })
    }

    /// `strip` gives the indices and the cells of a strip of the `count` movers.
    #[inline(always)]
    fn split_strips<S: Simd, V: Strip<S>>(
        &mut self,
        simd: S,
        count: usize,
        cells: &Range<usize>,
        strip: impl Fn(usize) -> [V::Bits; 2],
    ) -> [usize; 2] {
        let (staying, leaving, receivers) = (&mut self.staying[..], &mut self.leaving[..], &mut self.receivers[..]);
        let (mut stayed, mut left) = (0, 0);
        for first in (0..count).step_by(V::LEN) {
            let [numbers, destinations] = strip(first);
            let present = V::first_lanes(simd, count - first).to_bitmask() as u32;
            let inside = (destinations - cells.start as u32).simd_lt(cells.len() as u32).to_bitmask() as u32;
            let (stays, leaves) = (V::lanes_of(simd, present & inside), V::lanes_of(simd, present & !inside));
            let (numbers, destinations) = (V::from_bits(numbers), V::from_bits(destinations));
            numbers.permute(stays).to_bits().store_slice(&mut staying[stayed..stayed + V::LEN]);
            numbers.permute(leaves).to_bits().store_slice(&mut leaving[left..left + V::LEN]);
            destinations.permute(leaves).to_bits().store_slice(&mut receivers[left..left + V::LEN]);
            stayed += (present & inside).count_ones() as usize;
            left += (present & !inside).count_ones() as usize;
        }
        [stayed, left]
    }

    /// Groups the `count` leaving movers by receiving chunk. Returns their number without those that are gone.
    #[inline(never)]
    fn group(&mut self, count: usize, chunk_of_cell: &[u32], groups: &mut Vec<(usize, Range<usize>)>) -> usize {
        let nowhere = chunk_of_cell.last().map_or(0, |&last| last + 1);
        self.cursors.resize(nowhere as usize + 1, 0);
        let (leaving, receivers, cursors) =
            (&self.leaving[..count], &mut self.receivers[..count], &mut self.cursors[..]);
        for receiver in &mut *receivers {
            *receiver = *chunk_of_cell.get(*receiver as usize).unwrap_or(&nowhere);
        }
        groups.clear();
        for &receiver in &*receivers {
            cursors[receiver as usize] += 1;
            if cursors[receiver as usize] == 1 && receiver != nowhere {
                groups.push((receiver as usize, 0..0));
            }
        }
        let mut end = 0;
        for (receiver, places) in groups.iter_mut() {
            *places = end..end + std::mem::replace(&mut cursors[*receiver], end as u32) as usize;
            end = places.end;
        }
        cursors[nowhere as usize] = end as u32;
        let sorted = &mut self.sorted[..count];
        for (&receiver, &number) in receivers.iter().zip(leaving) {
            let place = cursors[receiver as usize];
            cursors[receiver as usize] = place + 1;
            sorted[place as usize] = number;
        }
        groups.iter().for_each(|(receiver, _)| cursors[*receiver] = 0);
        cursors[nowhere as usize] = 0;
        end
    }
}
