//! The component that a real gas adds to a particle.

use rarefy_model::mixture::MAX_SPECIES;

/// A particle's species and its vibrational levels. They take 30 bits, so as an `f32` a tag is finite. It is only ever
/// moved as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag(pub u32);

impl Tag {
    pub const SPECIES_BITS: u32 = MAX_SPECIES.ilog2();
    pub const SPECIES_MASK: u32 = MAX_SPECIES as u32 - 1;

    #[inline(always)]
    pub fn new(species: u8, levels: u32) -> Self {
        Self(levels << Self::SPECIES_BITS | u32::from(species))
    }

    #[inline(always)]
    pub fn species(self) -> u8 {
        (self.0 & Self::SPECIES_MASK) as u8
    }

    #[inline(always)]
    pub fn levels(self) -> u32 {
        self.0 >> Self::SPECIES_BITS
    }
}
