//! Random streams keyed by what they are for, never by the thread or rank that draws from them.

use rand::SeedableRng;

/// The `xoshiro256++` generator of Blackman and Vigna (2021), doi:10.1145/3460772.
pub type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// Every use of random numbers. The values are part of the keys, so they never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    Populate = 1,
    Collide = 2,
    Inflow = 3,
    Wall = 4,
    Feedback = 5,
    Clone = 6,
    Resample = 7,
    Jump = 8,
    Rounding = 9,
}

/// The streams of one purpose in one step.
#[derive(Clone, Copy, Debug)]
pub struct Streams {
    key: u64,
    pub step: u64,
}

impl Streams {
    pub fn new(seed: u64, purpose: Purpose, step: u64) -> Self {
        Self { key: absorb(absorb(absorb(0, seed), purpose as u64), step), step }
    }

    /// Sixty-four random bits of one cell: the seed of its stream, or the key of a counter-based generator.
    #[inline]
    pub fn key_of_cell(self, cell: usize) -> u64 {
        absorb(self.key, cell as u64)
    }

    /// The stream of one cell.
    #[inline]
    pub fn of_cell(self, cell: usize) -> Stream {
        Stream::seed_from_u64(self.key_of_cell(cell))
    }

    /// The stream of the `index`th particle of a cell.
    #[inline]
    pub fn of_particle(self, cell: usize, index: usize) -> Stream {
        Self { key: self.key_of_cell(cell), ..self }.of_cell(index)
    }
}

/// Mixes a word into a key with the SplitMix64 finaliser, a bijection in either argument. See
/// Steele et al. (2014), doi:10.1145/2660193.2660195.
#[inline]
fn absorb(key: u64, word: u64) -> u64 {
    let mut z = key.wrapping_add(word.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
