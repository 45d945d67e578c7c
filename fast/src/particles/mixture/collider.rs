//! The order of the stages in which a tile of a real gas collides.

use super::{
    collisions::{Reacted, Surroundings},
    dice::Dice,
    pairs::{Pairs, SPAN},
    spectators::Audience,
    tables::MixtureCollisions,
};
use crate::{
    particles::{
        collisions::{Candidate, Candidates, CellDraw, Rounds},
        layout::{Layout, Tag},
        maxwellian::uniform_of_key,
        sampling::Snapshot,
        storage::{Bucket, Buckets},
    },
    simd::LANES,
};
use fearless_simd::Simd;
use std::sync::atomic::Ordering::Relaxed;

/// What a cell's collisions depend on, beside its particles.
pub struct CellCollisions {
    /// The number density that one particle stands for.
    pub density: f64,
    pub time: f64,
    pub key: u64,
}

#[derive(Default)]
pub struct MixtureCollider {
    candidates: Candidates,
    rounds: Rounds,
    cells: Vec<Surroundings>,
    /// The place among the `cells` of the one that each block belongs to.
    cell_of_block: Vec<u32>,
    /// The numbers of a round's accepted candidates.
    accepted: Vec<u32>,
    /// Those that have spectators. They are read before the round changes any molecule, so its order leaves no trace.
    audiences: Vec<(u32, Audience)>,
    pairs: Pairs,
    /// The collisions of a round that are taken alone: each one's number, deciding variate and audience.
    alone: Vec<(u32, f32, Audience)>,
}

/// A reaction, with the place of its cell in the tile and that of its first particle in the cell.
type Event<'a> = (usize, usize, Reacted<'a>);

impl MixtureCollider {
    /// Adds the candidates of a tile's next cell. All species share one list.
    #[inline(always)]
    pub fn add_candidates(
        &mut self,
        all: &MixtureCollisions,
        bucket: &Bucket,
        snapshot: &Snapshot,
        cell: CellCollisions,
    ) {
        let (count, CellCollisions { density, time, key }) = (bucket.count, cell);
        self.cell_of_block.resize(bucket.blocks().end, self.cells.len() as u32);
        let temperature = snapshot.spread(count) / (3.0 * (count.max(2) - 1) as f64);
        self.cells.push(Surroundings { count, third_bodies: count.saturating_sub(2) as f64 * density, temperature });
        if count < 2 {
            return;
        }
        // No relative speed exceeds 2 c_max until the first collision. The rest allows for energy released within the step.
        let bound = all.largest_sigma_g(6.0 * snapshot.fastest_squared + 8.0 * snapshot.rotation() / count as f32);
        let expected = 0.5 * (count * (count - 1)) as f64 * density * time * f64::from(bound);
        let draw =
            CellDraw { key, first_particle: (bucket.first_block * LANES) as u32, particles: count as u32, bound };
        self.candidates.push(&draw, (expected + uniform_of_key(key)) as usize);
    }

    /// Tests all candidates that were added, and returns the number of collisions. `on_event` gets the cell and the channel
    /// of each reaction.
    #[inline(always)]
    pub fn collide<S: Simd, L: Layout>(
        &mut self,
        simd: S,
        all: &MixtureCollisions,
        tile: &mut Buckets<L>,
        on_event: impl Fn(usize, usize),
    ) -> u64 {
        let Self { candidates, rounds, cells, cell_of_block, accepted, audiences, pairs, alone } = self;
        let (count, used) = (candidates.draw::<S, L>(simd, 1.0), tile.used_blocks());
        let [firsts, seconds] = &candidates.particles;
        rounds.arrange(&firsts[..count], &seconds[..count], used * LANES);
        let (mut collisions, mut events) = (0, Vec::new());
        let cell_of = |number: u32| cell_of_block[firsts[number as usize] as usize / LANES] as usize;
        while let Some(numbers) = rounds.next(simd) {
            let values = bytemuck::cast_slice_mut(&mut tile.blocks[..used]);
            select(all, candidates, numbers, values, accepted);
            collisions += accepted.len() as u64;
            audiences.clear();
            for &number in &*accepted {
                let (Candidate { slots, stream: [low, high], .. }, bucket) =
                    (candidates.drawn[number as usize], &tile.cells[cell_of(number)]);
                let [first, second] = slots.map(|slot| Tag(values[slot as usize + SPAN - 1].to_bits()));
                if let Some(key) = Audience::key(
                    all,
                    (all.pair_of(first, second), u64::from(high) << 32 | u64::from(low)),
                    bucket.count,
                ) {
                    let places = [firsts, seconds].map(|of| of[number as usize] as usize - bucket.first_block * LANES);
                    audiences.push((
                        number,
                        Audience::new::<L>(
                            all,
                            (&bytemuck::cast_slice(values)[bucket.blocks()], bucket.count),
                            places,
                            key,
                        ),
                    ));
                }
            }
            let mut watched = audiences.iter().peekable();
            for group in accepted.chunks(LANES) {
                for (lane, &number) in (0..LANES).zip(group) {
                    pairs.gather(all, lane, candidates.drawn[number as usize], values);
                }
                let energies = pairs.collide(simd);
                for (lane, &number) in (0..LANES).zip(group) {
                    let audience = watched.next_if(|(own, _)| *own == number).map(|&(_, audience)| audience);
                    match audience.is_some()
                        || pairs.may_be_inelastic(all, lane, energies[lane], cells[cell_of(number)].third_bodies as f32)
                    {
                        true => alone.push((number, pairs.uniforms[lane], audience.unwrap_or_default())),
                        false => pairs.store(lane, values),
                    }
                }
            }
            for (number, uniform, audience) in alone.drain(..) {
                let (index, [low, high]) = (cell_of(number), candidates.drawn[number as usize].stream);
                let (bucket, dice) =
                    (tile.cells[index], &mut Dice::new(uniform, u64::from(high) << 32 | u64::from(low)));
                let places = [firsts, seconds].map(|of| of[number as usize] as usize - bucket.first_block * LANES);
                let reacted =
                    all.collide_alone(&mut tile.blocks[bucket.blocks()], &cells[index], (places, &audience), dice);
                events.extend(reacted.map(|reacted| (index, places[0], reacted)));
            }
        }
        events.iter().for_each(|(index, _, reacted)| on_event(tile.cells[*index].cell, reacted.channel));
        change_numbers(tile, &events);
        cells.clear();
        cell_of_block.clear();
        collisions
    }
}

/// Lists the candidates among `numbers` that pass the acceptance test, without branching on it.
#[inline(always)]
fn select(all: &MixtureCollisions, candidates: &Candidates, numbers: &[u32], values: &[f32], accepted: &mut Vec<u32>) {
    let (mut count, mut excesses) = (0, 0);
    accepted.resize(numbers.len(), 0);
    for &number in numbers {
        let [a, b] = candidates.drawn[number as usize].slots;
        let (a, b) = (&values[a as usize..][..SPAN], &values[b as usize..][..SPAN]);
        let g = [a[0] - b[0], a[LANES] - b[LANES], a[2 * LANES] - b[2 * LANES]];
        let pair = all.pair_of(Tag(a[SPAN - 1].to_bits()), Tag(b[SPAN - 1].to_bits()));
        let sigma_g = all.sigma_g(pair, g[0] * g[0] + g[1] * g[1] + g[2] * g[2]);
        accepted[count] = number;
        count += usize::from(sigma_g > candidates.thresholds[number as usize]);
        excesses += u64::from(sigma_g > candidates.bounds[number as usize]);
    }
    accepted.truncate(count);
    if excesses > 0 {
        all.excesses.fetch_add(excesses, Relaxed);
    }
}

/// Adds the particles that reactions have made, and then removes those that are gone, from the last place down.
#[inline(never)]
fn change_numbers<L: Layout>(tile: &mut Buckets<L>, events: &[Event]) {
    for &(index, first, Reacted { born, .. }) in events {
        if let Some(body) = born {
            let place = tile.duplicate(index, first);
            body.store(&mut tile.blocks[tile.cells[index].blocks()], place);
        }
    }
    let mut gone: Vec<(usize, usize)> = events.iter().filter_map(|(index, _, own)| Some((*index, own.gone?))).collect();
    gone.sort_unstable();
    gone.into_iter().rev().for_each(|(index, place)| tile.remove(index, place));
}
