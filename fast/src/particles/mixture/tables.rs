//! The constants of a real gas's collisions, and their counts.

use crate::particles::{layout::Tag, open_sums::OpenSums};
use rarefy_model::{
    Model,
    mixture::{Curve, Mixture, Pair},
};
use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

/// σg is tabulated at the values of g² that have four bits of mantissa. Between them a line is within 10⁻⁴ of it.
const TABLE_SHIFT: u32 = 19;
/// The table spans g² from 2⁻³² to 2³².
const FIRST_ENTRY: u32 = (127 - 32) << 4;
const ENTRIES: usize = 64 << 4;

type Table = [f32; ENTRIES + 1];

pub struct MixtureCollisions {
    pub(super) mixture: Arc<Mixture>,
    /// σg of each pair of species, and the largest of them.
    tables: Vec<Table>,
    bounds: Box<Table>,
    pub(super) pairs: Vec<PairConstants>,
    /// The `Events` of each channel.
    pub(super) events: OpenSums,
    pub(super) excesses: AtomicU64,
}

/// What a collision in lanes needs to know of its species.
pub struct PairConstants {
    /// For the first and then the second molecule: its mass, its quantum of vibration, and its chance to exchange
    /// rotation. Then 1/α and 1/(5/2 − ω).
    pub lanes: [f32; 8],
    /// Bounds on the chance that it must be taken alone: by its total energy, and per unit of the number density.
    pub inelastic: Curve,
    pub third_body: f32,
    /// The share of its collisions in which it is some mode's turn, for 1, 2, 4 and 8 spectators. Those are all taken alone.
    pub shares_of_turns: [f64; 4],
}

impl PairConstants {
    /// Molecules with several modes, with three axes of rotation or with a Z_r that varies are always taken alone.
    fn new(mixture: &Mixture, [first, second]: [u8; 2]) -> Self {
        let kinetics = mixture.kinetics();
        let of_molecule = |own: u8, other: u8| {
            let molecule = &mixture.molecules[usize::from(own)];
            let chance = kinetics.pair(own, other).rotation.as_constant();
            let chance = chance.filter(|_| molecule.modes.len() <= 1 && molecule.rotational_dof <= 2.0);
            (
                [molecule.mass, molecule.modes.first().map_or(0.0, |mode| mode.energy), chance.unwrap_or(0.0).min(1.0)],
                chance.is_some(),
            )
        };
        let (([a, b, c], is_plain), ([d, e, f], is_plain_too)) =
            (of_molecule(first, second), of_molecule(second, first));
        let (pair, (inelastic, third_body)) =
            (kinetics.pair(first, second), kinetics.inelastic_bounds(first, second, mixture.temperature));
        Self {
            lanes: [a, b, c, d, e, f, pair.alpha.recip(), (2.5 - pair.omega).recip()].map(|value| value as f32),
            inelastic: if is_plain && is_plain_too { inelastic } else { Curve::new(mixture.temperature, |_| 1.0) },
            third_body: third_body as f32,
            shares_of_turns: [1, 2, 4, 8].map(|count| kinetics.share_of_turns([first, second], count)),
        }
    }
}

impl MixtureCollisions {
    pub fn new(model: &Model) -> Option<Self> {
        let mixture = model.gas.mixture.clone()?;
        let table = |pair: &Pair| {
            let speed_squared = |entry: usize| f64::from(f32::from_bits((FIRST_ENTRY + entry as u32) << TABLE_SHIFT));
            std::array::from_fn(|entry| (pair.cross_section * speed_squared(entry).powf(1.0 - pair.omega)) as f32)
        };
        let tables: Vec<Table> = mixture.kinetics().pairs.iter().map(table).collect();
        let bounds = Box::new(std::array::from_fn(|entry| tables.iter().map(|table| table[entry]).fold(0.0, f32::max)));
        let species = 0..mixture.molecules.len() as u8;
        let all = species.clone().flat_map(|first| species.clone().map(move |second| [first, second]));
        let pairs = all.map(|pair| PairConstants::new(&mixture, pair)).collect();
        let events = OpenSums::new(2 * mixture.substance.reactions.len(), 3);
        Some(Self { mixture, tables, bounds, pairs, events, excesses: AtomicU64::new(0) })
    }

    /// The collisions since the last call whose σg was above (σg)_max.
    pub fn take_excesses(&self) -> u64 {
        self.excesses.swap(0, Relaxed)
    }

    /// The events of each channel since the last call.
    pub fn take_events(&self) -> Vec<Vec<i64>> {
        (0..2 * self.mixture.substance.reactions.len()).map(|channel| self.events.take(channel)).collect()
    }

    /// The number of the pair of species that these tags make.
    #[inline(always)]
    pub(super) fn pair_of(&self, first: Tag, second: Tag) -> usize {
        usize::from(first.species()) * self.mixture.molecules.len() + usize::from(second.species())
    }

    /// It is not a number if the speed is not.
    #[inline(always)]
    pub(super) fn sigma_g(&self, pair: usize, speed_squared: f32) -> f32 {
        looked_up(&self.tables[pair], speed_squared) + 0.0 * speed_squared
    }

    #[inline(always)]
    pub(super) fn largest_sigma_g(&self, speed_squared: f32) -> f32 {
        looked_up(&self.bounds, speed_squared)
    }
}

#[inline(always)]
fn looked_up(table: &Table, speed_squared: f32) -> f32 {
    let bits = speed_squared.to_bits();
    let entry = ((bits >> TABLE_SHIFT).saturating_sub(FIRST_ENTRY) as usize).min(ENTRIES - 1);
    let rest = (bits & ((1 << TABLE_SHIFT) - 1)) as f32 / (1 << TABLE_SHIFT) as f32;
    table[entry] + (table[entry + 1] - table[entry]) * rest
}
