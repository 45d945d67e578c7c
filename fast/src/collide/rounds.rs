//! Arranging candidates in rounds that can each be done at once.

use super::candidates::Candidates;
use crate::lanes::{LANE_NUMBERS, LANES};
use fearless_simd::{prelude::*, u32x16};

/// A candidate's round is the one after the last that holds either of its particles.
#[derive(Default)]
pub struct Rounds {
    /// Padded to whole vectors with a round that never comes.
    round_of_candidate: Vec<u32>,
    /// For each particle, the first round in which it is free.
    free_from: Vec<u32>,
    /// The candidates of one round.
    chosen: Vec<u32>,
}

impl Rounds {
    /// Returns the number of rounds.
    #[inline(always)]
    pub fn arrange(&mut self, candidates: &Candidates, count: usize, particles: usize) -> u32 {
        self.free_from.clear();
        self.free_from.resize(particles, 0);
        self.round_of_candidate.resize(count, 0);
        let (free_from, mut rounds) = (&mut self.free_from[..], 0);
        for (round, [i, j]) in self.round_of_candidate.iter_mut().zip(candidates.particles()) {
            *round = free_from[i].max(free_from[j]);
            (free_from[i], free_from[j]) = (*round + 1, *round + 1);
            rounds = rounds.max(*round + 1);
        }
        self.round_of_candidate.resize(count.next_multiple_of(LANES), u32::MAX);
        self.chosen.resize(self.round_of_candidate.len(), 0);
        rounds
    }

    /// The candidates of a round.
    #[inline(always)]
    pub fn get<S: Simd>(&mut self, simd: S, round: u32) -> &[u32] {
        let (mut count, mut numbers) = (0, u32x16::load_array(simd, LANE_NUMBERS));
        for rounds in self.round_of_candidate.as_chunks::<LANES>().0 {
            let is_due = u32x16::load_array_ref(simd, rounds).simd_eq(round);
            numbers.compress(is_due).store_slice(&mut self.chosen[count..count + LANES]);
            count += is_due.to_bitmask().count_ones() as usize;
            numbers += LANES as u32;
        }
        &self.chosen[..count]
    }
}
