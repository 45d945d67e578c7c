//! One collision that is taken alone, since it may react or exchange vibration.

use super::{body::Body, dice::Dice, exchange::scatter, reactions, spectators::Audience, tables::MixtureCollisions};
use crate::{
    particles::layout::{Block, Layout},
    simd::LANES,
};
use rand::RngExt;
use rarefy_model::mixture::event;

/// The cell of a collision.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub count: usize,
    /// The number density of the molecules beside a pair.
    pub third_bodies: f64,
    pub temperature: f64,
}

/// A reaction's channel, and what it does to the number of particles. That has to wait until the tile has collided.
pub struct Reacted<'a> {
    pub channel: usize,
    /// A third product, which starts where the first does.
    pub born: Option<Body<'a>>,
    /// The place of a third body that is gone. Until it is removed it has no velocity, and so collides no more.
    pub gone: Option<usize>,
}

impl MixtureCollisions {
    /// Collides the particles at two `places` among a cell's `blocks`.
    #[inline(never)]
    pub(super) fn collide_alone<L: Layout>(
        &self,
        blocks: &mut [Block<L>],
        cell: &Surroundings,
        (places, audience): ([usize; 2], &Audience),
        dice: &mut Dice,
    ) -> Option<Reacted<'_>> {
        let (mixture, kinetics) = (&*self.mixture, self.mixture.kinetics());
        let is_there = |body: &Body| !body.velocity.x.is_nan();
        let mut bodies = [Body::load(mixture, blocks, places[0]), Body::load(mixture, blocks, places[1])];
        if !bodies.iter().all(is_there) {
            return None;
        }
        let pair = kinetics.pair(bodies[0].species, bodies[1].species);
        let third = (pair.has_third_body && cell.count > 2).then(|| {
            let skip = |place: usize, taken: usize| place + usize::from(place >= taken);
            let drawn = dice.stream.random_range(0..cell.count - 2);
            let place = skip(skip(drawn, places[0].min(places[1])), places[0].max(places[1]));
            (place, Body::load(mixture, blocks, place))
        });
        let third = third.filter(|(_, body)| is_there(body));
        let others = third.as_ref().map(|(_, body)| body);
        if let Some((channel, total)) =
            reactions::choose(pair, &bodies, others, [cell.temperature, cell.third_bodies], dice)
        {
            let third = third.filter(|_| channel.third.is_some());
            let reactants = Vec::from_iter(bodies.into_iter().chain(third.map(|(_, body)| body)));
            if let Some(products) = reactions::products(mixture, channel, &reactants, &mut dice.stream) {
                (0..)
                    .zip(event(total))
                    .for_each(|(column, count)| self.events.add(channel.number, column, count as i64));
                let taken = places.into_iter().chain(third.map(|(place, _)| place));
                products.iter().zip(taken).for_each(|(body, place)| body.store(blocks, place));
                let gone = third.map(|(place, _)| place).filter(|_| products.len() == 2);
                if let Some(place) = gone {
                    let (_, rotation, tag) = blocks[place / LANES].motion(place % LANES);
                    blocks[place / LANES].set_motion(place % LANES, ([f32::NAN; 3], rotation, tag));
                }
                return Some(Reacted { channel: channel.number, born: products.get(reactants.len()).copied(), gone });
            }
        }
        scatter(kinetics, &mut bodies, audience, dice);
        bodies[0].store(blocks, places[0]);
        bodies[1].store(blocks, places[1]);
        None
    }
}
