//! The choice of a reaction in a collision, and the states of its products.

use super::{body::Body, dice::Dice};
use crate::particles::maxwellian::{gamma, standard_normal_vector};
use rand::RngExt;
use rarefy_mesh::Vector;
use rarefy_model::{
    mixture::{Channel, Mixture, Pair},
    random::Stream,
};

/// The channel that a collision takes, if any, and the sum of the probabilities. `density` is the
/// number density of the molecules beside the pair, of which `third` is one.
#[inline(always)]
pub fn choose<'a>(
    pair: &'a Pair,
    [first, second]: &[Body; 2],
    third: Option<&Body>,
    [temperature, density]: [f64; 2],
    dice: &mut Dice,
) -> Option<(&'a Channel, f64)> {
    let relative = first.velocity - second.velocity;
    let of_pair =
        0.5 * pair.reduced_mass * relative.norm_squared() + first.internal_energy() + second.internal_energy();
    let third = third.map(|body| {
        let (mass, centre) = (
            first.molecule.mass + second.molecule.mass,
            first.velocity - relative * (pair.reduced_mass / first.molecule.mass),
        );
        let approach =
            0.5 * mass * body.molecule.mass / (mass + body.molecule.mass) * (body.velocity - centre).norm_squared();
        (body.species, of_pair + approach + body.internal_energy())
    });
    let probability = |channel: &Channel| match (channel.third, third) {
        (None, _) => channel.probability(of_pair, temperature, density),
        (Some(wanted), Some((species, energy))) if wanted == species => {
            density * channel.probability(energy, temperature, density)
        }
        _ => 0.0,
    };
    let total: f64 = pair.channels.iter().map(probability).sum();
    if !dice.hits(total) {
        return None;
    }
    let mut rest = dice.stream.random::<f64>() * total;
    let is_chosen = |channel: &&Channel| {
        rest -= probability(channel);
        rest < 0.0
    };
    Some((pair.channels.iter().find(is_chosen)?, total))
}

/// The products, drawn evenly from the states with which they would start the reverse reaction. They keep the momentum and
/// the energy even if their masses are rounded, and there are none if that leaves no energy.
#[inline(never)]
pub fn products<'a>(
    mixture: &'a Mixture,
    channel: &Channel,
    reactants: &[Body],
    stream: &mut Stream,
) -> Option<Vec<Body<'a>>> {
    let at_rest = |&species: &u8| {
        let molecule = &mixture.molecules[usize::from(species)];
        Body { molecule, species, levels: 0, velocity: Vector::zeros(), rotation: 0.0 }
    };
    let mut products: Vec<Body> = channel.products.iter().map(at_rest).collect();
    let mass: f64 = products.iter().map(|body| body.molecule.mass).sum();
    let centre = reactants.iter().map(|body| body.velocity * body.molecule.mass).sum::<Vector>() / mass;
    let whole = |body: &Body| 0.5 * body.molecule.mass * body.velocity.norm_squared() + body.internal_energy();
    let energy = reactants.iter().map(whole).sum::<f64>() + channel.heat - 0.5 * mass * centre.norm_squared();
    if energy <= 0.0 {
        return None;
    }
    let rest = excite(&mut products, energy, mixture.substance.continuous_shape(&channel.products), stream);

    // A thermal state at unit temperature, with the pair's speed weighted by σg, is scaled to that energy.
    let (pair, pair_mass) = (
        mixture.kinetics().pair(products[0].species, products[1].species),
        products[0].molecule.mass + products[1].molecule.mass,
    );
    let within =
        standard_normal_vector(stream).normalize() * (2.0 * pair.reduced_mass * gamma(2.5 - pair.omega, stream)).sqrt();
    let recoil = standard_normal_vector(stream)
        * products.get(2).map_or(0.0, |third| third.molecule.mass * pair_mass / mass).sqrt();
    for (body, momentum) in products.iter_mut().zip([within, -within, recoil * (mass / pair_mass)]) {
        body.velocity = momentum / body.molecule.mass - recoil / pair_mass;
        body.rotation = gamma(0.5 * body.molecule.rotational_dof, stream);
    }
    let scale = rest
        / products
            .iter()
            .map(|body| 0.5 * body.molecule.mass * body.velocity.norm_squared() + body.rotation)
            .sum::<f64>();
    for body in &mut products {
        (body.velocity, body.rotation) = (centre + body.velocity * scale.sqrt(), body.rotation * scale);
    }
    Some(products)
}

/// Draws the levels of all modes with the weight x^(shape − 1), and returns x, the `energy` that they leave. A Boltzmann
/// distribution at T proposes them, and x^(shape − 1) exp(−x/T) accepts them.
fn excite(products: &mut [Body], energy: f64, shape: f64, stream: &mut Stream) -> f64 {
    let oscillators: u32 = products.iter().flat_map(|body| &body.molecule.modes).map(|mode| mode.degeneracy).sum();
    let temperature = energy / (shape - 1.0 + 0.7 * f64::from(oscillators));
    loop {
        products.iter_mut().for_each(|body| body.levels = body.molecule.thermal_levels(temperature, stream));
        let rest = energy - products.iter().map(Body::internal_energy).sum::<f64>();
        let ratio = rest / ((shape - 1.0) * temperature);
        if rest > 0.0 && stream.random::<f64>() < (ratio * (1.0 - ratio).exp()).powf(shape - 1.0) {
            return rest;
        }
    }
}
