//! Reactions, and the probability of each in a collision.
//!
//! As in Bird's total-collision-energy model, it depends on the sum E of the translational and all internal energies.
//! Here it is found for discrete levels: with the density of states W, P(E) W(E) is the inverse Laplace transform of the
//! rate times the partition function. So a gas at equilibrium reacts at the Arrhenius rate, and with products drawn
//! evenly from their states, the reverse reaction balances it in detail. This form is Rarefy's own.

use super::{
    Mixture, Substance,
    curve::{BINS, Curve, GRAIN, edge, middle},
    species::Species,
};
use serde::{Deserialize, Serialize};

/// What the particles do not carry is taken at the cell's temperature, but at no less than this, in kelvin.
pub const COLDEST: f64 = 1000.0;
/// Reacting molecules have about this many times kT beyond the threshold.
const USUAL_SURPLUS: f64 = 3.0;

/// Its rate is k Π n, with k = a T^b exp(−`activation_temperature`/T) in SI units. A third body comes last.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reaction {
    pub reactants: Vec<u8>,
    pub products: Vec<u8>,
    pub a: f64,
    pub b: f64,
    pub activation_temperature: f64,
    /// Whether the reverse reaction runs too, at the rate that gives the equilibrium.
    pub is_reversible: bool,
}

/// One direction of a reaction, as the pair that starts it sees it.
#[derive(Clone, Debug)]
pub struct Channel {
    /// Twice the reaction's number, plus 1 for its reverse.
    pub number: usize,
    /// The species that a third molecule of the cell must have.
    pub third: Option<u8>,
    pub products: Vec<u8>,
    /// The energy that it sets free.
    pub heat: f64,
    pub threshold: f64,
    chance: Curve,
    /// A factor that follows the cell's temperature.
    factor: Curve,
    balance: Option<Box<Balance>>,
}

/// What keeps the equilibrium where probabilities add up to more than 1. All curves are over the energy beyond the threshold.
#[derive(Clone, Debug)]
struct Balance {
    /// The chance and the factor of the opposite direction, and whether it has a third body.
    opposite: ([Curve; 2], bool),
    /// The sum of the other probabilities of this direction's pair, and of the opposite's.
    rivals: [Curve; 2],
}

/// A channel's events; those of them whose probabilities added up to more than 1; and the events that this cost, in
/// units of [`LOST_EVENT`].
pub type Events = [u64; 3];
pub const LOST_EVENT: f64 = 1.0 / 1024.0;

/// One event, in a collision whose probabilities had this `total`.
pub fn event(total: f64) -> Events {
    [1, (total > 1.0).into(), ((total - 1.0).min(1e3) / LOST_EVENT).round() as u64]
}

impl Channel {
    /// The probability at the total `energy`, in a cell of this `temperature`. With a third body it is per unit of the
    /// number `density`.
    ///
    /// A sum of probabilities above 1 slows a reaction by that sum. If the opposite direction's is the larger, this one is
    /// slowed by it too.
    #[inline]
    pub fn probability(&self, energy: f64, temperature: f64, density: f64) -> f64 {
        if energy <= self.threshold {
            return 0.0;
        }
        let surplus = energy - self.threshold;
        let own = self.chance.at(surplus) * self.factor.at(temperature);
        let Some(Balance { opposite: ([chance, factor], has_third), rivals }) = self.balance.as_deref() else {
            return own;
        };
        let sum = |probability: f64, has_third: bool, rivals: &Curve| {
            probability * if has_third { density } else { 1.0 } + rivals.at(surplus)
        };
        let opposite = sum(chance.at(surplus) * factor.at(temperature), *has_third, &rivals[1]);
        if opposite > 1.0 && opposite > sum(own, self.third.is_some(), &rivals[0]) { own / opposite } else { own }
    }

    /// A bound on the probability at any temperature, up to each total energy.
    pub(super) fn bound(&self) -> impl Fn(f64) -> f64 + use<> {
        let (chance, factor, threshold) = (self.chance.running_maximum(), self.factor.largest(), self.threshold);
        move |energy| if energy > threshold { factor * chance.at(energy - threshold) } else { 0.0 }
    }

    /// Tells a channel of its opposite direction. Each comes with all channels of its pair, and `unit` is the reference
    /// temperature.
    pub(super) fn keep_balance(&mut self, own: &[Self], (opposite, others): (&Self, &[Self]), unit: f64) {
        let rivals = |channel: &Self, all: &[Self]| {
            Curve::new(unit, |bin| {
                let (energy, temperature) =
                    (channel.threshold + middle(bin) / unit, middle(bin) / (USUAL_SURPLUS * unit));
                let counts = |rival: &&Self| rival.number != channel.number && rival.third.or(channel.third).is_none();
                all.iter().filter(counts).map(|rival| rival.probability(energy, temperature, 0.0)).sum()
            })
        };
        let rivals = [rivals(self, own), rivals(opposite, others)];
        let opposite = ([opposite.chance.clone(), opposite.factor.clone()], opposite.third.is_some());
        self.balance = Some(Box::new(Balance { opposite, rivals }));
    }
}

impl Substance {
    fn members<'a>(&'a self, side: &'a [u8]) -> impl Iterator<Item = &'a Species> {
        side.iter().map(|&number| &self.species[usize::from(number)])
    }

    pub fn equation(&self, reaction: &Reaction) -> String {
        let side =
            |side: &[u8]| self.members(side).map(|species| species.name.as_str()).collect::<Vec<_>>().join(" + ");
        format!("{} -> {}", side(&reaction.reactants), side(&reaction.products))
    }

    /// The energy that a reaction takes at 0 K, over k.
    pub fn endothermicity(&self, reaction: &Reaction) -> f64 {
        let sum = |side: &[u8]| self.members(side).filter_map(|species| species.formation_temperature).sum::<f64>();
        sum(&reaction.products) - sum(&reaction.reactants)
    }

    /// c in P W ∝ (E − threshold)^(c−1), for both directions. It must be positive.
    pub fn exponent(&self, reaction: &Reaction) -> f64 {
        let powers = self.members(&reaction.reactants).map(|species| species.classical_partition()[1]);
        reaction.b + powers.sum::<f64>() - 1.5
    }

    /// The colliding molecules' continuous energy has the gamma distribution of this shape.
    pub fn continuous_shape(&self, side: &[u8]) -> f64 {
        let pair = 2.5 - self.spheres[usize::from(side[0])][usize::from(side[1])].omega;
        pair + 1.5 * (side.len() - 2) as f64
            + self.members(side).map(|species| 0.5 * species.rotational_dof).sum::<f64>()
    }

    /// The number of states of some molecules up to each multiple of the grain, for a continuous part of this `shape`.
    /// Each oscillator adds its levels by the recursion N(E) += N(E − θ).
    fn states_up_to(&self, side: &[u8], shape: f64, grains: usize) -> Vec<f64> {
        let divisor = libm::tgamma(shape + 1.0);
        let mut states: Vec<f64> = (0..=grains).map(|k| (GRAIN * k as f64).powf(shape) / divisor).collect();
        for &(theta, degeneracy) in self.members(side).flat_map(|species| &species.modes).filter(|_| self.vibrates) {
            for k in (0..degeneracy).flat_map(|_| 0..=grains) {
                states[k] += interpolated(&states, k as f64 - theta / GRAIN);
            }
        }
        states
    }
}

fn interpolated(values: &[f64], place: f64) -> f64 {
    let (below, rest) = (place as usize, place.fract());
    if place > 0.0 { values[below] * (1.0 - rest) + values[below + 1] * rest } else { 0.0 }
}

/// The channels of a reaction, each after the pair that starts it.
pub(super) fn of_reaction(mixture: &Mixture, number: usize) -> Vec<([u8; 2], Channel)> {
    let (gas, unit) = (&mixture.substance, mixture.temperature);
    let reaction @ Reaction { reactants, products, a, activation_temperature, .. } = &gas.reactions[number];
    let cost = gas.endothermicity(reaction);
    let barrier = activation_temperature.max(cost).max(0.0);
    let passing = gas.states_up_to(reactants, gas.exponent(reaction), edge(BINS));
    let ratio = |value: &dyn Fn(&Species) -> f64| {
        gas.members(reactants).map(value).product::<f64>() / gas.members(products).map(value).product::<f64>()
    };
    let channel = |is_reverse: bool| {
        let (from, to, cost) = if is_reverse { (products, reactants, -cost) } else { (reactants, products, cost) };
        let threshold = if is_reverse { barrier + cost } else { barrier };
        let [first, second] = [0, 1].map(|k| usize::from(from[k]));
        let collision_rate =
            gas.spheres[first][second].collision_rate(gas.species[first].reduced_mass(&gas.species[second]), 1.0);
        let coefficient = a / collision_rate
            * if first == second { 2.0 } else { 1.0 }
            * if from.len() == 3 { mixture.number_density } else { 1.0 }
            * if is_reverse { ratio(&|species| species.classical_partition()[0]) } else { 1.0 };
        let all = gas.states_up_to(from, gas.continuous_shape(from), edge(BINS) + (threshold / GRAIN) as usize + 2);
        let chance = |bin: usize| {
            let [low, high] = [bin, bin + 1].map(edge);
            let states = |grains: usize| interpolated(&all, grains as f64 + threshold / GRAIN);
            coefficient * (passing[high] - passing[low]) / (states(high) - states(low))
        };
        let factor = |bin: usize| {
            let kelvin = middle(bin).max(COLDEST);
            let not_carried = |species: &Species| {
                species.electronic_partition(kelvin)
                    * if gas.vibrates { 1.0 } else { species.vibrational_partition(kelvin) }
            };
            ((barrier - activation_temperature) / kelvin).exp() * if is_reverse { ratio(&not_carried) } else { 1.0 }
        };
        let channel = Channel {
            number: 2 * number + usize::from(is_reverse),
            third: from.get(2).copied(),
            products: to.clone(),
            heat: -cost / unit,
            threshold: threshold / unit,
            chance: Curve::new(unit, chance),
            factor: Curve::new(unit, factor),
            balance: None,
        };
        ([from[0], from[1]], channel)
    };
    [false, true].into_iter().filter(|&is_reverse| !is_reverse || reaction.is_reversible).map(channel).collect()
}
