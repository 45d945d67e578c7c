//! Taking particles to the ranks that own their cells.

use super::flight::{Flight, Flights};
use crate::{
    parallel::{decode, encode},
    store::{Origin, Record},
};
use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch};

/// A particle at the end of its step.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Landed([u32; 8], Origin);

/// What one rank sends to a neighbour in one round. A cell is named by its place in their border.
#[derive(Default)]
struct Letter {
    landed: Vec<Landed>,
    unfinished: Vec<Flight>,
}

impl Letter {
    /// The landed particles are nearly all of it, and go as they lie in memory.
    fn into_bytes(self) -> Vec<u8> {
        let mut bytes = encode(&(self.landed.len(), self.unfinished));
        bytes.extend_from_slice(bytemuck::cast_slice(&self.landed));
        bytes
    }

    fn open(bytes: &[u8]) -> (impl Iterator<Item = Landed>, Vec<Flight>) {
        let (count, unfinished): (usize, _) = decode(bytes);
        let landed = bytes[bytes.len() - count * size_of::<Landed>()..].chunks_exact(size_of::<Landed>());
        (landed.map(bytemuck::pod_read_unaligned), unfinished)
    }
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
        let (flights, halo) = (self.flights, &self.flights.patch.halo);
        let (neighbours, letters) = (halo.neighbours(), self.letters.iter_mut().map(std::mem::take));
        let outgoing: Vec<_> = neighbours.iter().copied().zip(letters.map(Letter::into_bytes)).collect();
        for (border, bytes) in halo.borders.iter().zip(halo.ranks.exchange_bytes(&outgoing, &neighbours)) {
            let own = |record: Record| Record { cell: border.sent[record.cell as usize], ..record };
            let (landed, unfinished) = Letter::open(&bytes);
            self.immigrants.extend(landed.map(|Landed(record, origin)| (own(bytemuck::cast(record)), origin)));
            for mut flight in unfinished {
                flight.record = own(flight.record);
                let start = flight.start;
                let record = dispatch!(level, simd => flights.finish(simd, flight));
                (0..flights.copies(&record, start)).for_each(|_| self.post(record, start.origin));
            }
        }
        self.post_unfinished();
        self.letters.iter().any(|letter| !(letter.landed.is_empty() && letter.unfinished.is_empty()))
    }

    #[inline]
    fn post(&mut self, mut record: Record, origin: Origin) {
        if (record.cell as usize) < self.flights.patch.owned {
            return self.immigrants.push((record, origin));
        }
        self.sent[0] += 1;
        self.letter_for(&mut record).landed.push(Landed(bytemuck::cast(record), origin));
    }

    fn post_unfinished(&mut self) {
        let unfinished = std::mem::take(&mut *self.flights.unfinished.lock().expect("no thread has panicked"));
        for mut flight in unfinished {
            self.sent[1] += 1;
            self.letter_for(&mut flight.record).unfinished.push(flight);
        }
    }

    /// The letter to the owner of a record's ghost cell, which it renames for the way.
    #[inline]
    fn letter_for(&mut self, record: &mut Record) -> &mut Letter {
        let patch = self.flights.patch;
        let [border, place] = patch.ghost_places[record.cell as usize - patch.owned];
        record.cell = place;
        &mut self.letters[border as usize]
    }
}
