//! The constants of the collisions between each two species, in the solvers' units.

use super::{
    Mixture,
    channels::{Channel, of_reaction},
    exchange::Chance,
    molecule::Mode,
};
use std::f64::consts::PI;

/// The collisions of a first species with a second.
#[derive(Clone, Debug)]
pub struct Pair {
    /// C in σg = C g^(2−2ω), per unit of the number density.
    pub cross_section: f64,
    pub omega: f64,
    pub alpha: f64,
    pub reduced_mass: f64,
    /// The first species' chances of an exchange: of its rotation, and of each of its modes.
    pub rotation: Chance,
    pub vibration: Vec<Chance>,
    pub channels: Vec<Channel>,
    /// Whether any of the channels needs a third body.
    pub has_third_body: bool,
}

#[derive(Clone, Debug)]
pub struct Kinetics {
    species: usize,
    pub pairs: Vec<Pair>,
}

impl Kinetics {
    pub(super) fn new(mixture: &Mixture) -> Self {
        let species = mixture.molecules.len();
        let mut pairs: Vec<Pair> =
            (0..species * species).map(|k| Pair::new(mixture, k / species, k % species)).collect();
        for (pair, channel) in (0..mixture.substance.reactions.len()).flat_map(|number| of_reaction(mixture, number)) {
            let [first, second] = pair.map(usize::from);
            let mut places = vec![first * species + second, second * species + first];
            places.dedup();
            for place in places {
                pairs[place].has_third_body |= channel.third.is_some();
                pairs[place].channels.push(channel.clone());
            }
        }
        Self { species, pairs }
    }

    #[inline]
    pub fn pair(&self, first: u8, second: u8) -> &Pair {
        &self.pairs[usize::from(first) * self.species + usize::from(second)]
    }
}

impl Pair {
    /// σg = πd² (2kT_ref/m_r)^(ω−½) g^(2−2ω)/Γ(5/2 − ω).
    fn new(mixture: &Mixture, first: usize, second: usize) -> Self {
        let (gas, unit) = (&mixture.substance, mixture.temperature);
        let (own, partner, sphere) = (&gas.species[first], &gas.species[second], gas.spheres[first][second]);
        let (reduced_mass, shape, s) =
            (own.reduced_mass(partner) / gas.mass(), 2.5 - sphere.omega, own.sphere.time_ratio());
        let area = PI * sphere.diameter.powi(2) * mixture.number_density * mixture.length;
        let rotation = match (own.rotational_dof, own.parker_temperature) {
            (0.0, _) => Chance::constant(0.0),
            (_, 0.0) => Chance::constant(s / own.rotational_collision_number),
            _ => Chance::of_rotation(shape, unit, |kelvin| s / own.rotational_number_at(kelvin)),
        };
        let share = |kelvin: f64| match own.vibrational_collision_number {
            Some(number) => s / number,
            None => {
                (sphere.collision_rate(own.reduced_mass(partner), kelvin) * own.millikan_white(partner, kelvin)).recip()
            }
        };
        let of_mode = |mode: &Mode| Chance::of_vibration(mode, shape, unit, share);
        Self {
            cross_section: area * (2.0 * sphere.diameter_temperature / (unit * reduced_mass)).powf(sphere.omega - 0.5)
                / libm::tgamma(shape),
            omega: sphere.omega,
            alpha: sphere.alpha,
            reduced_mass,
            rotation,
            vibration: mixture.molecules[first].modes.iter().map(of_mode).collect(),
            channels: Vec::new(),
            has_third_body: false,
        }
    }
}
