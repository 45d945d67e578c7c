//! Taking particles to the ranks that own their cells.

use super::flight::{Flight, Flights};
use crate::store::{Movers, Origin, Record};
use fearless_simd::{Level, dispatch};
use serde::{Deserialize, Serialize};

/// What one rank sends to a neighbour in one round. Cells have their numbers in the whole mesh.
#[derive(Default, Serialize, Deserialize)]
struct Letter {
    landed: Movers,
    unfinished: Vec<Flight>,
}

/// The migration of one step.
pub struct Migration<'a> {
    flights: &'a Flights<'a>,
    /// For each neighbour.
    letters: Vec<Letter>,
    /// The particles that have landed in own cells.
    pub immigrants: Vec<(Record, Origin)>,
    /// The particles sent as landed, and as unfinished.
    pub sent: [u64; 2],
}

impl<'a> Migration<'a> {
    pub fn new(flights: &'a Flights<'a>, emigrants: impl Iterator<Item = (Record, Origin)>) -> Self {
        let letters = flights.patch.halo.borders.iter().map(|_| Letter::default()).collect();
        let mut migration = Self { flights, letters, immigrants: Vec::new(), sent: [0; 2] };
        emigrants.for_each(|(record, origin)| migration.post(record, origin));
        migration.post_unfinished();
        migration
    }

    /// Exchanges letters with the neighbours, and flies on what they could not. True if that leaves more to send.
    pub fn round(&mut self, level: Level) -> bool {
        let (flights, patch) = (self.flights, self.flights.patch);
        let neighbours = patch.halo.neighbours();
        let outgoing = neighbours.iter().copied().zip(self.letters.iter_mut().map(std::mem::take));
        let own = |record: Record| Record { cell: patch.own_cell(record.cell) as u32, ..record };
        for Letter { landed, unfinished } in patch.ranks().exchange(outgoing, &neighbours) {
            self.immigrants.extend(landed.all().iter().map(|(record, origin)| (own(record), origin)));
            for mut flight in unfinished {
                flight.record = own(flight.record);
                let (origin, flow) = (flight.origin, flight.flow);
                let record = dispatch!(level, simd => flights.finish(simd, flight));
                (0..flights.copies(&record, origin, flow)).for_each(|_| self.post(record, origin));
            }
        }
        self.post_unfinished();
        self.letters.iter().any(|letter| !(letter.landed.records.is_empty() && letter.unfinished.is_empty()))
    }

    fn post(&mut self, mut record: Record, origin: Origin) {
        if (record.cell as usize) < self.flights.patch.owned {
            return self.immigrants.push((record, origin));
        }
        self.sent[0] += 1;
        self.letter_for(&mut record).landed.push(record, origin);
    }

    fn post_unfinished(&mut self) {
        let unfinished = std::mem::take(&mut *self.flights.unfinished.lock().expect("no thread has panicked"));
        for mut flight in unfinished {
            self.sent[1] += 1;
            self.letter_for(&mut flight.record).unfinished.push(flight);
        }
    }

    /// The letter to the owner of a record's ghost cell, which it renumbers for the way.
    fn letter_for(&mut self, record: &mut Record) -> &mut Letter {
        let (patch, cell) = (self.flights.patch, record.cell as usize);
        record.cell = patch.numbers[cell];
        &mut self.letters[patch.border_of_ghost[cell - patch.owned] as usize]
    }
}
