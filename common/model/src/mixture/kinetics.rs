//! The constants of the collisions between each two species, in the solvers' units.

use super::{
    Mixture,
    channels::{Channel, of_reaction},
    curve::{BINS, Curve, GRAIN, edge},
    exchange::{BASE_SHARE, Chance, Spectators},
    molecule::Mode,
};
use std::f64::consts::PI;

/// The collisions of a first species with a second.
#[derive(Clone, Debug)]
pub struct Pair {
    /// C in σg = C g^(2−2ω), per unit of the number density.
    pub cross_section: f64,
    /// ⟨σg⟩ at the reference temperature.
    pub mean_cross_section: f64,
    pub omega: f64,
    pub alpha: f64,
    pub reduced_mass: f64,
    /// The first species' chances of an exchange: of its rotation, and of each of its modes.
    pub rotation: Chance,
    vibration: Vec<Chance>,
    /// Where Z_v varies with temperature, the factor on those of the modes, by the energy of 1, 2, 4 or 8 spectators.
    spectator_factors: Vec<Chance>,
    pub channels: Vec<Channel>,
    /// Whether any of the channels needs a third body.
    pub has_third_body: bool,
}

/// Which of the modes whose Z_v varies may exchange in a collision. A second one would find less energy than it should, so each
/// gets a `share` of the collisions to itself, as large as its largest chance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Turn {
    #[default]
    Nobody,
    One {
        molecule: usize,
        mode: usize,
        share: f64,
    },
    /// The shares add up to more than 1.
    All,
}

impl Turn {
    /// The factor on the chance of a `mode` of the first or the second `molecule`.
    #[inline]
    pub fn gain(self, molecule: usize, mode: usize) -> f64 {
        match self {
            Self::One { molecule: own, mode: own_mode, share } if (own, own_mode) == (molecule, mode) => share.recip(),
            Self::All => 1.0,
            _ => 0.0,
        }
    }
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
        let before: Vec<Vec<Channel>> = pairs.iter().map(|pair| pair.channels.clone()).collect();
        for (pair, own) in pairs.iter_mut().zip(&before) {
            for channel in &mut pair.channels {
                let number = channel.number ^ 1;
                let in_pair = |all: &'_ Vec<Channel>| all.iter().position(|other| other.number == number);
                if let Some((all, place)) = before.iter().find_map(|all| Some((all, in_pair(all)?))) {
                    channel.keep_balance(own, (&all[place], all), mixture.temperature);
                }
            }
        }
        Self { species, pairs }
    }

    /// Bounds on the chance that a collision reacts or exchanges vibration at a constant Z_v: one by the pair's total energy, and one per unit
    /// of the number density of third bodies. `unit` is the reference temperature.
    pub fn inelastic_bounds(&self, first: u8, second: u8, unit: f64) -> (Curve, f64) {
        let (pair, opposite) = (self.pair(first, second), self.pair(second, first));
        let constant = [pair, opposite].into_iter().filter(|own| own.spectator_factors.is_empty());
        let modes: Vec<Chance> = constant.flat_map(|own| &own.vibration).map(Chance::running_maximum).collect();
        let (of_two, of_three): (Vec<&Channel>, Vec<_>) = pair.channels.iter().partition(|own| own.third.is_none());
        let channels: Vec<_> = of_two.into_iter().map(Channel::bound).collect();
        let of_bin = |bin: usize| {
            // The margin is for the rounding of an energy in single precision.
            let energy = 1.001 * GRAIN * edge(bin + 1) as f64 / unit;
            let sum = modes.iter().map(|mode| mode.at(energy)).chain(channels.iter().map(|bound| bound(energy))).sum();
            if bin + 1 < BINS { sum } else { 1.0 }
        };
        (Curve::new(unit, of_bin), of_three.into_iter().map(|channel| channel.bound()(f64::MAX)).sum())
    }

    /// The share of the collisions in which it is some mode's [`Turn`], beside this many spectators. It may exceed 1.
    #[inline]
    pub fn share_of_turns(&self, [first, second]: [u8; 2], count: usize) -> f64 {
        self.pair(first, second).largest_chances(count).chain(self.pair(second, first).largest_chances(count)).sum()
    }

    /// Whose turn it is in a collision, by a `uniform` variate.
    #[inline]
    pub fn turn(&self, [first, second]: [u8; 2], count: usize, mut uniform: f64) -> Turn {
        if self.share_of_turns([first, second], count) > 1.0 {
            return Turn::All;
        }
        for (molecule, pair) in [self.pair(first, second), self.pair(second, first)].into_iter().enumerate() {
            for (mode, share) in pair.largest_chances(count).enumerate() {
                if uniform < share {
                    return Turn::One { molecule, mode, share };
                }
                uniform -= share;
            }
        }
        Turn::Nobody
    }

    #[inline]
    pub fn pair(&self, first: u8, second: u8) -> &Pair {
        &self.pairs[usize::from(first) * self.species + usize::from(second)]
    }
}

impl Pair {
    /// The chance that a `mode` of the first molecule exchanges, at this `pooled` energy. `gain` is that of its [`Turn`]. In a
    /// cell of two, the energy beyond one `quantum` stands in for the `spectators`.
    #[inline]
    pub fn vibration(
        &self,
        mode: usize,
        [pooled, quantum]: [f64; 2],
        (spectators, gain): (Option<Spectators>, f64),
    ) -> f64 {
        let Spectators { count, energy } = spectators.unwrap_or(Spectators { count: 1, energy: pooled - quantum });
        self.vibration[mode].at(pooled)
            * self.spectator_factors.get(count.ilog2() as usize).map_or(1.0, |factor| gain * factor.at(energy))
    }

    /// The largest chance of each mode whose Z_v varies, beside this many spectators.
    #[inline]
    fn largest_chances(&self, count: usize) -> impl Iterator<Item = f64> {
        let factor = self.spectator_factors.get(count.max(1).ilog2() as usize);
        factor.into_iter().flat_map(|factor| self.vibration.iter().map(|mode| factor.bound * mode.bound))
    }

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
        let share = |kelvin: f64| gas.vibrational_share([first, second], kelvin);
        let modes = &mixture.molecules[first].modes;
        let varies = own.vibrational_collision_number.is_none() && !modes.is_empty();
        let of_mode =
            |mode: &Mode| Chance::of_vibration(mode, shape, unit, if varies { BASE_SHARE } else { share(unit) });
        let cross_section = area * (2.0 * sphere.diameter_temperature / (unit * reduced_mass)).powf(sphere.omega - 0.5)
            / libm::tgamma(shape);
        Self {
            cross_section,
            mean_cross_section: cross_section * (2.0 / reduced_mass).powf(1.0 - sphere.omega) * libm::tgamma(shape)
                / libm::tgamma(1.5),
            omega: sphere.omega,
            alpha: sphere.alpha,
            reduced_mass,
            rotation,
            vibration: modes.iter().map(of_mode).collect(),
            spectator_factors: (0..=Spectators::MOST.ilog2())
                .filter(|_| varies)
                .map(|power| Chance::of_spectators(1 << power, unit, share))
                .collect(),
            channels: Vec::new(),
            has_third_body: false,
        }
    }
}
