//! Arranging candidates in rounds that can each be done at once.

use super::candidates::Candidates;
use crate::lanes::{LANE_NUMBERS, LANES};
use fearless_simd::{prelude::*, u32x16};

/// A candidate's round is the one after the last that holds either of its particles.
#[derive(Default)]
pub struct Rounds {
    /// Padded to whole vectors with a round that never comes.
    round_of_candidate: Vec<u32>,
    /// For each particle, the first round in which it is free. Rounds are counted on from tile to tile, so that this
    /// need not be cleared.
    free_from: Vec<u32>,
    past_rounds: u32,
    /// The candidates of one round.
    chosen: Vec<u32>,
}

impl Rounds {
    /// Returns the number of rounds.
    #[inline(always)]
    pub fn arrange(&mut self, candidates: &Candidates, count: usize, particles: usize) -> u32 {
        if self.past_rounds > u32::MAX / 2 {
            self.past_rounds = 0;
            self.free_from.clear();
        }
        self.free_from.resize(self.free_from.len().max(particles), 0);
        self.round_of_candidate.resize(count, 0);
        let (free_from, past, mut rounds) = (&mut self.free_from[..], self.past_rounds, 0);
        for (round, [i, j]) in self.round_of_candidate.iter_mut().zip(candidates.particles()) {
            let due = free_from[i].max(past).max(free_from[j]);
            (*round, free_from[i], free_from[j]) = (due - past, due + 1, due + 1);
            rounds = rounds.max(*round + 1);
        }
        self.past_rounds += rounds;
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
