//! Arranging candidates in rounds. No two candidates of a round share a particle, so they can collide at once.

use crate::simd::{LANES, Strip, with_strip};
use fearless_simd::prelude::*;

/// A candidate's round is the one after the last that holds either of its particles.
#[derive(Default)]
pub struct Rounds {
    /// The round and the number of each candidate that is left. Both lists end in at least sixteen stale entries.
    rounds: Vec<u32>,
    numbers: Vec<u32>,
    /// For each particle, its last round. Rounds are numbered on from tile to tile, so that this list need not be
    /// cleared.
    last_round: Vec<u32>,
    /// The last round that was handed out.
    round: u32,
    /// The number of candidates in later rounds.
    left: usize,
    /// The candidates of one round.
    chosen: Vec<u32>,
}

impl Rounds {
    /// Assigns each candidate its round, from its first and second particle. Both indices are below `particles`.
    #[inline(always)]
    pub fn arrange(&mut self, firsts: &[u32], seconds: &[u32], particles: usize) {
        if self.round > u32::MAX / 2 {
            self.round = 0;
            self.last_round.clear();
        }
        self.left = firsts.len();
        self.last_round.resize(self.last_round.len().max(particles), 0);
        for list in [&mut self.rounds, &mut self.numbers, &mut self.chosen] {
            list.resize(list.len().max(self.left + LANES), 0);
        }
        self.numbers[..self.left].iter_mut().zip(0..).for_each(|(place, number)| *place = number);
        let (last_round, past) = (&mut self.last_round[..], self.round);
        for ((round, &i), &j) in self.rounds.iter_mut().zip(firsts).zip(seconds) {
            let (i, j) = (i as usize, j as usize);
            let due = last_round[i].max(past).max(last_round[j]) + 1;
            (*round, last_round[i], last_round[j]) = (due, due, due);
        }
    }

    /// The candidates of the next round, if there is one.
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, simd: S) -> Option<&[u32]> {
        if self.left == 0 {
            return None;
        }
        self.round += 1;
        let count = with_strip!(S, V => self.take_due::<S, V<S>>(simd));
        Some(&self.chosen[..count])
    }

    /// Moves this round's candidates to `chosen` and closes the gaps, so that the many late rounds search short lists.
    #[inline(always)]
    fn take_due<S: Simd, V: Strip<S>>(&mut self, simd: S) -> usize {
        let (rounds, numbers, chosen) = (&mut self.rounds[..], &mut self.numbers[..], &mut self.chosen[..]);
        let (mut count, mut kept) = (0, 0);
        for first in (0..self.left).step_by(V::LEN) {
            let own = V::Bits::from_slice(simd, &rounds[first..first + V::LEN]);
            let named = V::from_bits(V::Bits::from_slice(simd, &numbers[first..first + V::LEN]));
            let (present, due) =
                ((1 << (self.left - first).min(V::LEN)) - 1, own.simd_eq(self.round).to_bitmask() as u32);
            let (now, later) = (V::lanes_of(simd, present & due), V::lanes_of(simd, present & !due));
            named.permute(now).to_bits().store_slice(&mut chosen[count..count + V::LEN]);
            named.permute(later).to_bits().store_slice(&mut numbers[kept..kept + V::LEN]);
            V::from_bits(own).permute(later).to_bits().store_slice(&mut rounds[kept..kept + V::LEN]);
            count += (present & due).count_ones() as usize;
            kept += (present & !due).count_ones() as usize;
        }
        self.left = kept;
        count
    }
}
