//! A collision without a reaction: the exchange of Borgnakke and Larsen (1975), doi:10.1016/0021-9991(75)90094-7, for
//! rotation and for discrete levels, and then the deflection of a soft sphere.

use super::{body::Body, dice::Dice, spectators::Audience};
use crate::particles::maxwellian::gamma;
use rand::RngExt;
use rand_distr::UnitCircle;
use rarefy_mesh::Vector;
use rarefy_model::{
    mixture::{Kinetics, Mode, Pair},
    random::Stream,
};

#[inline(always)]
pub fn scatter(kinetics: &Kinetics, [first, second]: &mut [Body; 2], audience: &Audience, dice: &mut Dice) {
    let (pair, relative) = (kinetics.pair(first.species, second.species), first.velocity - second.velocity);
    let share = pair.reduced_mass / first.molecule.mass;
    let centre = first.velocity - relative * share;
    let mut energy = 0.5 * pair.reduced_mass * relative.norm_squared();
    let opposite = kinetics.pair(second.species, first.species);
    exchange_vibration(pair, (0, first), &mut energy, audience, dice);
    exchange_vibration(opposite, (1, second), &mut energy, audience, dice);
    let stream = &mut dice.stream;
    exchange_rotation(pair, first, &mut energy, stream);
    exchange_rotation(opposite, second, &mut energy, stream);
    let relative = deflected(&relative, pair.alpha, stream) * (2.0 * energy / pair.reduced_mass).sqrt();
    (first.velocity, second.velocity) = (centre + relative * share, centre - relative * (1.0 - share));
}

/// Each mode of a molecule in turn may pool its energy with the `translation`.
#[inline(always)]
fn exchange_vibration(
    pair: &Pair,
    (place, body): (usize, &mut Body),
    translation: &mut f64,
    audience: &Audience,
    dice: &mut Dice,
) {
    for (index, mode) in body.molecule.modes.iter().enumerate() {
        let pooled = *translation + mode.energy * f64::from(mode.level(body.levels));
        if dice.hits(pair.vibration(
            index,
            [pooled, mode.energy],
            (audience.spectators, audience.turn.gain(place, index)),
        )) {
            let level = draw_level(mode, pooled, 2.5 - pair.omega, &mut dice.stream);
            body.levels = mode.with_level(body.levels, level);
            *translation = (pooled - mode.energy * f64::from(level)).max(0.0);
        }
    }
}

#[inline(always)]
fn exchange_rotation(pair: &Pair, body: &mut Body, translation: &mut f64, stream: &mut Stream) {
    let shape = 2.5 - pair.omega;
    let pooled = *translation + body.rotation;
    if stream.random::<f64>() < pair.rotation.at(pooled) {
        // Translation keeps a share from Beta(shape, d_r/2), which for d_r = 2 is a power of a uniform variate.
        let kept = if body.molecule.rotational_dof == 2.0 {
            f64::from(stream.random::<f32>().powf(shape.recip() as f32))
        } else {
            let own = gamma(shape, stream);
            own / (own + gamma(0.5 * body.molecule.rotational_dof, stream))
        };
        (*translation, body.rotation) = (pooled * kept, pooled * (1.0 - kept));
    }
}

/// Draws a level i with the weight g_i (E − iθ)^(shape − 1), by rejection.
fn draw_level(mode: &Mode, pooled: f64, shape: f64, stream: &mut Stream) -> u32 {
    let highest = mode.highest.min((pooled / mode.energy) as u32);
    let most_states = mode.states(highest);
    loop {
        let level = stream.random_range(0..=highest);
        let left = (1.0 - mode.energy * f64::from(level) / pooled).max(0.0) as f32;
        if stream.random::<f64>() * most_states <= mode.states(level) * f64::from(left.powf(shape as f32 - 1.0)) {
            return level;
        }
    }
}

/// A unit vector at cos χ = 2R^(1/α) − 1 from the `relative` velocity.
#[inline(always)]
fn deflected(relative: &Vector, alpha: f64, stream: &mut Stream) -> Vector {
    let uniform: f32 = stream.random();
    let cos = 2.0 * f64::from(if alpha == 1.0 { uniform } else { uniform.powf(alpha.recip() as f32) }) - 1.0;
    let (sin, [along, across]) = ((1.0 - cos * cos).sqrt(), stream.sample::<[f64; 2], _>(UnitCircle));
    let axis = relative.try_normalize(0.0).unwrap_or_else(Vector::z);
    // The reflection that takes ±z to the axis.
    let (about_z, mirror) =
        (Vector::new(sin * along, sin * across, -cos * axis.z.signum()), axis + Vector::z() * axis.z.signum());
    about_z - mirror * (mirror.dot(&about_z) / (1.0 + axis.z.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;

    #[test]
    fn soft_spheres_scatter_forwards_along_any_axis() {
        let mut stream = Stream::seed_from_u64(1);
        for axis in [Vector::z(), -Vector::z(), Vector::x(), Vector::new(0.48, -0.6, -0.64)] {
            let draws: Vec<Vector> = (0..100_000).map(|_| deflected(&(axis * 3.0), 1.5, &mut stream)).collect();
            assert!(draws.iter().all(|draw| (draw.norm() - 1.0).abs() < 1e-12));
            assert!((draws.iter().sum::<Vector>() / 1e5 - axis * 0.2).amax() < 0.01);
        }
    }
}
