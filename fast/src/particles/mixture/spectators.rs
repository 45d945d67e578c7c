//! The molecules whose energy sets a pair's chance to exchange vibration, where Z_v varies with temperature.
//!
//! That chance is small at any temperature. So only a share of the collisions, as large as its bound, may exchange at all. Only
//! those look at their spectators, and have their chances raised to make up for the rest.

use super::{body::Body, tables::MixtureCollisions};
use crate::particles::{
    layout::{Block, Layout},
    maxwellian::uniform_of_key,
};
use rand::{SeedableRng, seq::index::sample};
use rarefy_model::{
    mixture::{Pair, Spectators},
    random::Stream,
};

/// What a collision knows of its spectators. By default it may not exchange.
#[derive(Clone, Copy, Default)]
pub struct Audience {
    spectators: Option<Spectators>,
    /// The factor on the chances that depend on them.
    gain: f32,
    /// A bound on the sum of those chances.
    pub bound: f32,
}

impl Audience {
    /// For a collision of this `pair` of species, with this random `seed`, in a cell of this many `particles`. `look` draws
    /// the spectators.
    #[inline(always)]
    pub fn of(
        all: &MixtureCollisions,
        (pair, seed): (usize, u64),
        particles: usize,
        look: impl FnOnce(u64, f32) -> Self,
    ) -> Self {
        let largest = all.pairs[pair].by_spectators[Spectators::count_among(particles).max(1).ilog2() as usize];
        // The multiplier, 2⁶⁴ over the golden ratio, mixes all bits of the seed into the highest.
        let key = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if uniform_of_key(key) < largest.into() { look(key, largest) } else { Self::default() }
    }

    /// Draws the spectators of the particles at two `places` among a cell's `blocks`. Their chances add up to at most `largest`.
    #[inline(never)]
    pub fn look<L: Layout>(
        all: &MixtureCollisions,
        (blocks, particles): (&[Block<L>], usize),
        places: [usize; 2],
        key: u64,
        largest: f32,
    ) -> Self {
        let body = |place: usize| Body::load(&all.mixture, blocks, place);
        let [first, second] = places.map(body);
        let mass = first.molecule.mass + second.molecule.mass;
        let centre = first.velocity.lerp(&second.velocity, second.molecule.mass / mass);
        let skip = |place: usize, taken: usize| place + usize::from(place >= taken);
        let drawn = sample(&mut Stream::seed_from_u64(key), particles - 2, Spectators::count_among(particles));
        let others =
            drawn.into_iter().map(|place| body(skip(skip(place, places[0].min(places[1])), places[0].max(places[1]))));
        let (spectators, gain) = (
            Spectators::new((mass, centre), others.map(|other| (other.molecule.mass, other.velocity))),
            largest.min(1.0).recip(),
        );
        let bound = |spectators: Spectators| {
            let of = |own: &Body, other: &Body| {
                all.mixture.kinetics().pair(own.species, other.species).bound_beside(spectators)
            };
            // The margin is for rounding to single precision.
            1.001 * gain * (of(&first, &second) + of(&second, &first)) as f32
        };
        Self { spectators, gain, bound: spectators.map_or(1.0, bound) }
    }

    /// The chance that a `mode` of the first molecule of a `pair` exchanges, for its pooled energy and its quantum.
    #[inline(always)]
    pub fn chance(&self, pair: &Pair, mode: usize, energies: [f64; 2]) -> f64 {
        pair.vibration(mode, energies, self.spectators) * if pair.needs_spectators() { self.gain.into() } else { 1.0 }
    }
}
