//! The third molecule whose energy sets a pair's chance to exchange vibration, where Z_v varies with temperature.

use super::{pairs::SPAN, tables::MixtureCollisions};
use crate::{
    particles::{
        collisions::Candidate,
        layout::{Block, Layout, Tag},
        storage::Bucket,
    },
    simd::LANES,
};
use rarefy_model::mixture::spectator_energy;

#[derive(Clone, Copy)]
pub struct Spectator {
    /// Not a number if there is none.
    energy: f32,
    /// A bound on the chances that depend on it.
    pub bound: f32,
}

impl Spectator {
    /// Draws one from the cell of a `candidate`, whose particles have these `places` in the tile. `values` are the tile's
    /// blocks as one flat array.
    #[inline(always)]
    pub fn draw<L: Layout>(
        all: &MixtureCollisions,
        (candidate, places): (&Candidate, [u32; 2]),
        cell: &Bucket,
        values: &[f32],
    ) -> Self {
        let molecule = |slot: usize| {
            let own = &values[slot..][..SPAN];
            ([own[0], own[LANES], own[2 * LANES]], Tag(own[SPAN - 1].to_bits()))
        };
        let [(first, first_tag), (second, second_tag)] = candidate.slots.map(|slot| molecule(slot as usize));
        let pair = &all.pairs[all.pair_of(first_tag, second_tag)];
        let Some((bounds, largest)) = &pair.by_spectator else { return Self { energy: f32::NAN, bound: 0.0 } };
        if cell.count < 3 {
            return Self { energy: f32::NAN, bound: *largest };
        }
        // The multiplier, 2⁶⁴ over the golden ratio, mixes all bits of the seed into the highest.
        let seed =
            (u64::from(candidate.stream[1]) << 32 | u64::from(candidate.stream[0])).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let drawn = cell.first_block * LANES + (((seed >> 32) * (cell.count as u64 - 2)) >> 32) as usize;
        let skip = |place: usize, taken: u32| place + usize::from(place >= taken as usize);
        let place = skip(skip(drawn, places[0].min(places[1])), places[0].max(places[1]));
        let slot = |place: usize| place / LANES * (size_of::<Block<L>>() / size_of::<f32>()) + place % LANES;
        let (third, tag) = molecule(candidate.slots[0] as usize + slot(place) - slot(places[0] as usize));
        let pair_mass = pair.lanes[0] + pair.lanes[3];
        let share = pair.lanes[3] / pair_mass;
        let relative = [0, 1, 2].map(|axis| third[axis] - first[axis] - share * (second[axis] - first[axis]));
        let speed_squared = relative[0] * relative[0] + relative[1] * relative[1] + relative[2] * relative[2];
        let mass = all.mixture.molecules[usize::from(tag.species())].mass;
        let energy = spectator_energy(mass, pair_mass.into(), speed_squared.into()) as f32;
        Self { energy, bound: if energy.is_nan() { *largest } else { bounds.at(energy.into()) as f32 } }
    }

    pub fn energy(&self) -> Option<f64> {
        (!self.energy.is_nan()).then_some(self.energy.into())
    }
}
