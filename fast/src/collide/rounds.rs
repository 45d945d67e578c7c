//! Arranging candidates in rounds that can each be done at once.

use super::candidates::Candidates;

/// A candidate's round is the one after the last that holds either of its particles.
#[derive(Default)]
pub struct Rounds {
    /// The candidates, round after round.
    order: Vec<u32>,
    /// Where each round ends in `order`.
    ends: Vec<u32>,
    round_of_candidate: Vec<u32>,
    /// For each particle, the first round in which it is free.
    free_from: Vec<u32>,
}

impl Rounds {
    pub fn arrange(&mut self, candidates: &Candidates, count: usize, particles: usize) {
        self.free_from.clear();
        self.free_from.resize(particles, 0);
        self.round_of_candidate.resize(count, 0);
        let (free_from, mut rounds) = (&mut self.free_from[..], 0);
        for (round, [i, j]) in self.round_of_candidate.iter_mut().zip(candidates.particles()) {
            *round = free_from[i].max(free_from[j]);
            (free_from[i], free_from[j]) = (*round + 1, *round + 1);
            rounds = rounds.max(*round + 1);
        }
        self.sort(rounds as usize);
    }

    /// A counting sort by round.
    fn sort(&mut self, rounds: usize) {
        self.ends.clear();
        self.ends.resize(rounds, 0);
        self.order.resize(self.round_of_candidate.len(), 0);
        let (cursors, order) = (&mut self.ends[..], &mut self.order[..]);
        self.round_of_candidate.iter().for_each(|&round| cursors[round as usize] += 1);
        cursors.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
        for (&round, number) in self.round_of_candidate.iter().zip(0..) {
            let cursor = &mut cursors[round as usize];
            order[*cursor as usize] = number;
            *cursor += 1;
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn get(&self, round: usize) -> &[u32] {
        let start = round.checked_sub(1).map_or(0, |earlier| self.ends[earlier]);
        &self.order[start as usize..self.ends[round] as usize]
    }
}
