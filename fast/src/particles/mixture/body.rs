//! A particle while it collides.

use crate::{
    particles::layout::{Block, Layout, Tag},
    simd::{
        LANES,
        precision::{to_double, to_single},
    },
};
use rarefy_mesh::Vector;
use rarefy_model::mixture::{Mixture, Molecule};

#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub molecule: &'a Molecule,
    pub species: u8,
    pub levels: u32,
    pub velocity: Vector,
    /// That of the whole molecule, not of a unit of mass.
    pub rotation: f64,
}

impl<'a> Body<'a> {
    /// The particle at a `place` among a cell's blocks.
    #[inline(always)]
    pub fn load<L: Layout>(mixture: &'a Mixture, blocks: &[Block<L>], place: usize) -> Self {
        let (velocity, rotation, tag) = blocks[place / LANES].motion(place % LANES);
        let molecule = &mixture.molecules[usize::from(tag.species())];
        let rotation = molecule.mass * f64::from(rotation);
        Self { molecule, species: tag.species(), levels: tag.levels(), velocity: to_double(velocity), rotation }
    }

    #[inline(always)]
    pub fn store<L: Layout>(&self, blocks: &mut [Block<L>], place: usize) {
        let (rotation, tag) = ((self.rotation / self.molecule.mass) as f32, Tag::new(self.species, self.levels));
        blocks[place / LANES].set_motion(place % LANES, (to_single(&self.velocity), rotation, tag));
    }

    #[inline(always)]
    pub fn internal_energy(&self) -> f64 {
        self.rotation + self.molecule.vibrational_energy(self.levels)
    }
}
