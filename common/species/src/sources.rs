//! What collisions do to a cell's species and internal energies: relaxation, and reactions at their mean rates.

use crate::{
    point::{Fluxes, Point},
    transport::collision_rate,
};
use rarefy_model::mixture::{BOLTZMANN, COLDEST, FIRST_FRACTION, Mixture, Species, T_ROT, T_TRA, T_VIB};

/// For each species, the rates at which its rotational and its vibrational energy approach equilibrium.
pub fn relaxation_rates(mixture: &Mixture, gas: &Point) -> Vec<[f64; 2]> {
    let (all, kelvin) = (&mixture.substance, gas.values[T_TRA] * mixture.temperature);
    let chance = |species: &Species| match species.rotational_dof {
        0.0 => 0.0,
        _ => (species.sphere.time_ratio() / species.rotational_number_at(kelvin)).min(1.0),
    };
    let of_species = |(first, own): (usize, &Species)| {
        let mut rates = [0.0; 2];
        for (second, fraction) in gas.fractions().iter().enumerate() {
            let pair = mixture.kinetics().pair(first as u8, second as u8);
            let frequency = gas.number_density() * fraction * collision_rate(pair, gas.values[T_TRA]);
            let kept = (5.0 - 2.0 * pair.omega) / (5.0 - 2.0 * pair.omega + own.rotational_dof);
            rates[0] += frequency * chance(own) * kept * (1.0 - 0.5 * chance(&all.species[second]) * (1.0 - kept));
            if !mixture.molecules[first].modes.is_empty() {
                rates[1] += frequency * all.vibrational_share([first, second], kelvin).min(1.0);
            }
        }
        rates
    };
    all.species.iter().enumerate().map(of_species).collect()
}

/// One direction of a reaction.
pub struct Step {
    /// That of its channel.
    pub number: usize,
    from: Vec<usize>,
    to: Vec<usize>,
    /// k = exp(`ln_factor`) T^`power` exp(−`threshold`/T), but for the terms that follow T_t alone.
    ln_factor: f64,
    power: f64,
    threshold: f64,
    /// By how much the reaction's activation energy falls short of its barrier.
    shortfall: f64,
    heat: f64,
    /// The reacting molecules have `surplus` × T beyond the threshold, on average.
    surplus: f64,
    /// The translational and the rotational heat capacity of each side's collision.
    capacities: [[f64; 2]; 2],
}

pub fn steps(mixture: &Mixture) -> Vec<Step> {
    let (gas, unit) = (&mixture.substance, mixture.temperature);
    let time = mixture.length / (BOLTZMANN * unit / gas.mass()).sqrt();
    let step = |number: usize| {
        let (reaction, is_reverse) = (&gas.reactions[number / 2], number % 2 == 1);
        let cost = gas.endothermicity(reaction);
        let barrier = reaction.activation_temperature.max(cost).max(0.0);
        let sides = if is_reverse {
            [&reaction.products, &reaction.reactants]
        } else {
            [&reaction.reactants, &reaction.products]
        };
        let [from, to] = sides.map(|side| Vec::from_iter(side.iter().map(|&species| usize::from(species))));
        let sum =
            |side: &[usize], value: &dyn Fn(&Species) -> f64| side.iter().map(|&k| value(&gas.species[k])).sum::<f64>();
        let gained =
            |value: &dyn Fn(&Species) -> f64| if is_reverse { sum(&to, value) - sum(&from, value) } else { 0.0 };
        let power = reaction.b + gained(&|species| species.classical_partition()[1]);
        let ln_unit = time.ln() + (from.len() - 1) as f64 * mixture.number_density.ln() + power * unit.ln();
        let rotors = [&from, &to].map(|side| sum(side, &|species| 0.5 * species.rotational_dof));
        let step = Step {
            number,
            ln_factor: reaction.a.ln() + gained(&|species| species.classical_partition()[0].ln()) + ln_unit,
            power,
            threshold: if is_reverse { barrier - cost } else { barrier } / unit,
            shortfall: (barrier - reaction.activation_temperature) / unit,
            heat: if is_reverse { cost } else { -cost } / unit,
            surplus: gas.exponent(reaction),
            capacities: [0, 1].map(|k| [gas.continuous_shape(sides[k]) - rotors[k], rotors[k]]),
            from,
            to,
        };
        (!is_reverse || reaction.is_reversible).then_some(step)
    };
    (0..2 * gas.reactions.len()).filter_map(step).collect()
}

/// A gas with what its sources need of each species at T_t.
pub struct Reactor<'a> {
    gas: &'a Point,
    mixture: &'a Mixture,
    /// The vibrational energy at equilibrium, and the logarithm of the vibrational and electronic partition function.
    species: Vec<[f64; 2]>,
}

impl<'a> Reactor<'a> {
    pub fn new(mixture: &'a Mixture, gas: &'a Point) -> Self {
        let (all, kelvin) = (&mixture.substance, gas.values[T_TRA] * mixture.temperature);
        let of_species = |k: usize| {
            let partition = || {
                let (own, bounded) = (&all.species[k], kelvin.max(COLDEST));
                own.vibrational_partition(if all.vibrates { kelvin } else { bounded })
                    * own.electronic_partition(bounded)
            };
            let vibration = mixture.molecules[k].mean_vibrational_energy(gas.values[T_TRA]);
            [vibration, if all.reactions.is_empty() { 0.0 } else { partition().ln() }]
        };
        Self { gas, mixture, species: (0..gas.species()).map(of_species).collect() }
    }

    /// A step's events in unit volume and time, and the rotational and vibrational energy that each adds.
    ///
    /// The particles react by their total energy. So the rate is that of the temperature at which the reactants would hold
    /// theirs, and each kind of energy gives its share of the reacting molecules'.
    pub fn rate(&self, step: &Step) -> (f64, [f64; 2]) {
        let (values, t_tra) = (&self.gas.values, self.gas.values[T_TRA]);
        let sum = |side: &[usize], column: usize| side.iter().map(|&k| self.species[k][column]).sum::<f64>();
        let [[tra, rot], [tra_after, rot_after]] = step.capacities;
        let held = [rot * values[T_ROT], step.from.iter().map(|&k| self.gas.vibration()[k]).sum()];
        let energy = tra * t_tra + held[0] + held[1];
        let temperature = energy / (tra + rot + sum(&step.from, 0) / t_tra);
        let partitions = if step.number % 2 == 1 { sum(&step.to, 1) - sum(&step.from, 1) } else { 0.0 };
        let of_cell = partitions + step.shortfall / t_tra.max(COLDEST / self.mixture.temperature);
        let constant = (step.ln_factor + step.power * temperature.ln() - step.threshold / temperature + of_cell).exp();
        let densities: f64 = step.from.iter().map(|&k| self.gas.number_density() * self.gas.fractions()[k]).product();

        let (before, after) = (step.threshold + step.surplus * temperature, [rot_after, sum(&step.to, 0) / t_tra]);
        let left = (before + step.heat) / (tra_after + after[0] + after[1]);
        (constant * densities, [0, 1].map(|k| left * after[k] - before * held[k] / energy))
    }

    /// What the gas gains in unit volume and time. Translation has what keeps the total energy, and is left out.
    pub fn sources(&self, rates: &[[f64; 2]], steps: &[Step], factors: &[f64]) -> Fluxes {
        let (gas, mut gain) = (self.gas, vec![0.0; self.mixture.property_count()]);
        for (k, [rot, vib]) in rates.iter().enumerate() {
            let (density, dof) = (gas.number_density() * gas.fractions()[k], self.mixture.molecules[k].rotational_dof);
            gain[T_ROT] += density * rot * 0.5 * dof * (gas.values[T_TRA] - gas.values[T_ROT]);
            gain[T_VIB] += density * vib * (self.species[k][0] - gas.vibration()[k]);
        }
        for (step, factor) in steps.iter().zip(factors) {
            let (rate, [rot, vib]) = self.rate(step);
            let rate = rate * factor;
            step.from.iter().for_each(|k| gain[FIRST_FRACTION + k] -= rate);
            step.to.iter().for_each(|k| gain[FIRST_FRACTION + k] += rate);
            (gain[T_ROT], gain[T_VIB]) = (gain[T_ROT] + rate * rot, gain[T_VIB] + rate * vib);
        }
        gain
    }
}
