//! No-time-counter collisions between any species: Bird (1994), doi:10.1093/oso/9780198561958.001.0001.

use super::{body::Body, exchange::scatter, reactions};
use crate::{
    particles::{
        layout::Layout, maxwellian::uniform_of_key, open_sums::OpenSums, sampling::Snapshot, storage::Buckets,
    },
    simd::LANES,
};
use rand::{Rng, RngExt, SeedableRng};
use rarefy_model::{
    Model,
    mixture::{Mixture, Pair, event},
    random::Stream,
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
    mixture: Arc<Mixture>,
    /// σg of each pair of species, and the largest of them.
    tables: Vec<Table>,
    bounds: Box<Table>,
    /// The `Events` of each channel.
    events: OpenSums,
    excesses: AtomicU64,
}

/// The cell that collides.
#[derive(Clone, Copy)]
struct Cell {
    /// Its place in the tile.
    index: usize,
    /// The number density that one particle stands for.
    density: f64,
    temperature: f64,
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
        let events = OpenSums::new(2 * mixture.substance.reactions.len(), 3);
        Some(Self { mixture, tables, bounds, events, excesses: AtomicU64::new(0) })
    }

    /// The collisions since the last call whose σg was above (σg)_max.
    pub fn take_excesses(&self) -> u64 {
        self.excesses.swap(0, Relaxed)
    }

    /// The events of each channel since the last call.
    pub fn take_events(&self) -> Vec<Vec<i64>> {
        (0..2 * self.mixture.substance.reactions.len()).map(|channel| self.events.take(channel)).collect()
    }

    /// Collides the `index`th cell of a tile for a time `step`, and returns the number of collisions. One of its particles
    /// stands for the number `density`.
    pub fn collide<L: Layout>(
        &self,
        (tile, index): (&mut Buckets<L>, usize),
        snapshot: &Snapshot,
        [density, step]: [f64; 2],
        key: u64,
    ) -> u64 {
        let count = tile.cells[index].count;
        if count < 2 {
            return 0;
        }
        // No relative speed exceeds 2 c_max until the first collision. The rest allows for energy released within the step.
        let bound = sigma_g(&self.bounds, 6.0 * snapshot.fastest_squared + 8.0 * snapshot.rotation() / count as f32);
        let expected = 0.5 * (count * (count - 1)) as f64 * density * step * f64::from(bound);
        let cell = Cell { index, density, temperature: snapshot.spread(count) / (3.0 * (count - 1) as f64) };
        let (mut stream, mut collisions) = (Stream::seed_from_u64(key), 0);
        for _ in 0..(expected + uniform_of_key(key)) as usize {
            let (bucket, bits) = (tile.cells[index], stream.next_u64());
            let first = below(bits as u32, bucket.count);
            let second = below((bits >> 32) as u32, bucket.count - 1);
            let places = [first, second + usize::from(second >= first)];
            let [(a, _, one), (b, _, other)] =
                places.map(|place| tile.blocks[bucket.first_block + place / LANES].motion(place % LANES));
            let table =
                &self.tables[usize::from(one.species()) * self.mixture.molecules.len() + usize::from(other.species())];
            let sigma_g = sigma_g(table, (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2));
            if stream.random::<f32>() * bound < sigma_g {
                if sigma_g > bound {
                    self.excesses.fetch_add(1, Relaxed);
                }
                self.collide_pair(tile, cell, places, &mut stream);
                collisions += 1;
            }
        }
        collisions
    }

    #[inline(always)]
    fn collide_pair<L: Layout>(&self, tile: &mut Buckets<L>, cell: Cell, places: [usize; 2], stream: &mut Stream) {
        let (mixture, kinetics, bucket) = (&*self.mixture, self.mixture.kinetics(), tile.cells[cell.index]);
        let blocks = &mut tile.blocks[bucket.blocks()];
        let mut bodies = [Body::load(mixture, blocks, places[0]), Body::load(mixture, blocks, places[1])];
        let pair = kinetics.pair(bodies[0].species, bodies[1].species);
        if !pair.channels.is_empty() {
            let third = (pair.has_third_body && bucket.count > 2).then(|| {
                let skip = |place: usize, taken: usize| place + usize::from(place >= taken);
                let place = skip(
                    skip(below(stream.next_u32(), bucket.count - 2), places[0].min(places[1])),
                    places[0].max(places[1]),
                );
                (place, Body::load(mixture, blocks, place))
            });
            let others = third.as_ref().map(|(_, body)| (body, (bucket.count - 2) as f64 * cell.density));
            if let Some((channel, total)) = reactions::choose(pair, &bodies, others, cell.temperature, stream) {
                let third = third.filter(|_| channel.third.is_some());
                let reactants = Vec::from_iter(bodies.into_iter().chain(third.map(|(_, body)| body)));
                if let Some(products) = reactions::products(mixture, channel, &reactants, stream) {
                    (0..)
                        .zip(event(total))
                        .for_each(|(column, count)| self.events.add(channel.number, column, count as i64));
                    return replace(tile, cell.index, places, third.map(|(place, _)| place), &products);
                }
            }
        }
        scatter(kinetics, &mut bodies, stream);
        bodies[0].store(blocks, places[0]);
        bodies[1].store(blocks, places[1]);
    }
}

/// Puts the `products` in the places of a pair and its `third` body. A further one starts where the first does.
#[cold]
fn replace<L: Layout>(
    tile: &mut Buckets<L>,
    index: usize,
    [first, second]: [usize; 2],
    third: Option<usize>,
    products: &[Body],
) {
    let third = third.or_else(|| (products.len() > 2).then(|| tile.duplicate(index, first)));
    let blocks = &mut tile.blocks[tile.cells[index].blocks()];
    products.iter().zip([first, second].into_iter().chain(third)).for_each(|(body, place)| body.store(blocks, place));
    if let Some(place) = third.filter(|_| products.len() == 2) {
        tile.remove(index, place);
    }
}

/// A uniform integer in `0..count`.
#[inline(always)]
fn below(bits: u32, count: usize) -> usize {
    ((u64::from(bits) * count as u64) >> 32) as usize
}

#[inline(always)]
fn sigma_g(table: &Table, speed_squared: f32) -> f32 {
    let bits = speed_squared.to_bits();
    let entry = ((bits >> TABLE_SHIFT).saturating_sub(FIRST_ENTRY) as usize).min(ENTRIES - 1);
    let rest = (bits & ((1 << TABLE_SHIFT) - 1)) as f32 / (1 << TABLE_SHIFT) as f32;
    table[entry] + (table[entry + 1] - table[entry]) * rest
}
