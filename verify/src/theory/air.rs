//! Chemical equilibrium and vibrational relaxation, in SI units. A species is only its data here.

use rarefy_model::mixture::Species;
use std::f64::consts::TAU;

pub const BOLTZMANN: f64 = 1.380649e-23;
const PLANCK: f64 = 6.62607015e-34;

/// The atoms of nitrogen and of oxygen in N₂, O₂, NO, N and O.
pub const ATOMS: [[f64; 2]; 5] = [[2.0, 0.0], [0.0, 2.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]];

/// The partition function in unit volume of an atom or a linear molecule, with energies from the elements at 0 K.
pub fn partition(species: &Species, kelvin: f64) -> f64 {
    let translation = (TAU * species.mass * BOLTZMANN * kelvin).powf(1.5) / PLANCK.powi(3);
    let rotation = species.rotor.map_or(1.0, |(theta, symmetry)| kelvin / (symmetry * theta));
    let vibration: f64 =
        species.modes.iter().map(|&(theta, count)| (1.0 - (-theta / kelvin).exp()).powf(-f64::from(count))).product();
    let electronic: f64 = species.electronic_levels.iter().map(|(count, theta)| count * (-theta / kelvin).exp()).sum();
    translation * rotation * vibration * electronic * (-species.formation_temperature.unwrap_or(0.0) / kelvin).exp()
}

/// The mean vibrational energy of a molecule, over k.
pub fn vibrational_energy(species: &Species, kelvin: f64) -> f64 {
    species.modes.iter().map(|&(theta, count)| f64::from(count) * theta / ((theta / kelvin).exp() - 1.0)).sum()
}

/// A molecule's whole mean energy over k, at these T_t, T_r and T_v.
pub fn energy(species: &Species, [tra, rot, vib]: [f64; 3]) -> f64 {
    1.5 * tra
        + 0.5 * species.rotational_dof * rot
        + vibrational_energy(species, vib)
        + species.formation_temperature.unwrap_or(0.0)
}

/// The root of a rising function between two bounds.
pub fn root([mut low, mut high]: [f64; 2], excess: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..80 {
        let middle = (low * high).sqrt();
        *if excess(middle) > 0.0 { &mut high } else { &mut low } = middle;
    }
    high
}

/// The number densities of the five species of air at equilibrium, from those of the two kinds of `atoms`.
pub fn equilibrium(air: &[Species], atoms: [f64; 2], kelvin: f64) -> [f64; 5] {
    let partitions: [f64; 5] = std::array::from_fn(|k| partition(&air[k], kelvin));
    let numbers = |n: f64, o: f64| -> [f64; 5] {
        std::array::from_fn(|k| {
            partitions[k] * (n / partitions[3]).powf(ATOMS[k][0]) * (o / partitions[4]).powf(ATOMS[k][1])
        })
    };
    let with_oxygen = |n: f64| numbers(n, root([1.0, atoms[1]], |o| atoms_of(&numbers(n, o))[1] - atoms[1]));
    with_oxygen(root([1.0, atoms[0]], |n| atoms_of(&with_oxygen(n))[0] - atoms[0]))
}

pub fn atoms_of(numbers: &[f64]) -> [f64; 2] {
    [0, 1].map(|element| numbers.iter().zip(ATOMS).map(|(number, atoms)| number * atoms[element]).sum())
}

/// ⟨σg⟩ of variable soft spheres at equilibrium, with the means of the two species' parameters.
pub fn collision_rate(first: &Species, second: &Species, kelvin: f64) -> f64 {
    let (a, b, reduced) = (first.sphere, second.sphere, (first.mass.recip() + second.mass.recip()).recip());
    let (reference, omega) = (0.5 * (a.diameter_temperature + b.diameter_temperature), 0.5 * (a.omega + b.omega));
    0.5 * (a.diameter + b.diameter).powi(2)
        * (TAU * BOLTZMANN * kelvin / reduced).sqrt()
        * (reference / kelvin).powf(omega - 0.5)
}
