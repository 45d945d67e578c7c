//! The molecules whose energy sets a pair's chance to exchange vibration, where Z_v varies with temperature. Only the few
//! collisions in which it is some mode's turn look at them.

use super::{body::Body, tables::MixtureCollisions};
use crate::particles::{
    layout::{Block, Layout},
    maxwellian::uniform_of_key,
};
use rand::{SeedableRng, seq::index::sample};
use rarefy_model::{
    mixture::{Spectators, Turn},
    random::Stream,
};

/// What a collision knows of its spectators.
#[derive(Clone, Copy, Default)]
pub struct Audience {
    pub turn: Turn,
    pub spectators: Option<Spectators>,
}

impl Audience {
    /// The random key of a collision of this `pair` of species, from its `seed`, if it is some mode's turn in a cell of this
    /// many `particles`.
    #[inline(always)]
    pub fn key(all: &MixtureCollisions, (pair, seed): (usize, u64), particles: usize) -> Option<u64> {
        let share = all.pairs[pair].shares_of_turns[Spectators::count_among(particles).max(1).ilog2() as usize];
        // The multiplier, 2⁶⁴ over the golden ratio, mixes all bits of the seed into the highest.
        Some(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)).filter(|&key| uniform_of_key(key) < share)
    }

    /// Draws the spectators of the particles at two `places` among a cell's `blocks`.
    #[inline(never)]
    pub fn new<L: Layout>(
        all: &MixtureCollisions,
        (blocks, particles): (&[Block<L>], usize),
        places: [usize; 2],
        key: u64,
    ) -> Self {
        let (body, count) =
            (|place: usize| Body::load(&all.mixture, blocks, place), Spectators::count_among(particles));
        let [first, second] = places.map(body);
        let mass = first.molecule.mass + second.molecule.mass;
        let centre = first.velocity.lerp(&second.velocity, second.molecule.mass / mass);
        let skip = |place: usize, taken: usize| place + usize::from(place >= taken);
        let drawn = sample(&mut Stream::seed_from_u64(key), particles - 2, count);
        let others =
            drawn.into_iter().map(|place| body(skip(skip(place, places[0].min(places[1])), places[0].max(places[1]))));
        Self {
            turn: all.mixture.kinetics().turn([first.species, second.species], count, uniform_of_key(key)),
            spectators: Spectators::new((mass, centre), others.map(|other| (other.molecule.mass, other.velocity))),
        }
    }
}
