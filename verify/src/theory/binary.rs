//! Heat conduction in a mixture of two kinds of atom, in SI units. The formulas are the first approximation of Chapman and
//! Enskog, in the closed form of Hirschfelder, Curtiss and Bird (1954).

use super::air::{BOLTZMANN, root};
use rarefy_model::mixture::{SoftSphere, Species};
use std::f64::consts::PI;

/// κ = 15kμ/4m of a pure gas of these spheres.
fn pure_conductivity(
    &SoftSphere { diameter, diameter_temperature, omega, alpha }: &SoftSphere,
    mass: f64,
    kelvin: f64,
) -> f64 {
    let viscosity = 5.0 * (alpha + 1.0) * (alpha + 2.0) * (mass * BOLTZMANN * diameter_temperature / PI).sqrt()
        / (4.0 * alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) * diameter * diameter);
    3.75 * BOLTZMANN / mass * viscosity * (kelvin / diameter_temperature).powf(omega)
}

/// The conductivity, and the first species' thermal diffusion ratio, at its mole fraction `x`.
pub fn coefficients([first, second]: [&Species; 2], x: f64, kelvin: f64) -> [f64; 2] {
    let (pair, m1, m2, y) = (first.sphere.mean(&second.sphere), first.mass, second.mass, 1.0 - x);
    let [k1, k2] = [first, second].map(|own| pure_conductivity(&own.sphere, own.mass, kelvin));
    let k12 = pure_conductivity(&pair, 2.0 * m1 * m2 / (m1 + m2), kelvin);
    let c = (3.5 - pair.omega) / 3.0;
    let (a, b) = (3.0 * c * pair.alpha / (pair.alpha + 2.0), c * (pair.omega + 0.5));
    let (unlike, apart, of_b) =
        ((m1 + m2).powi(2) / (4.0 * m1 * m2), (m1 - m2).powi(2) / (m1 * m2), (2.4 * b + 1.0) / 12.0);
    let [u1, u2] = [m1 / m2, m2 / m1].map(|ratio| 4.0 / 15.0 * a - of_b * ratio + 0.5 * apart);
    let uy = 4.0 / 15.0 * a * unlike * k12 * k12 / (k1 * k2) - of_b - 5.0 / (32.0 * a) * (2.4 * b - 5.0) * apart;
    let uz = 4.0 / 15.0 * a * (unlike * (k12 / k1 + k12 / k2) - 1.0) - of_b;
    let resistance = x * x / k1 * (1.0 + u1) + 2.0 * x * y / k12 * (1.0 + uy) + y * y / k2 * (1.0 + u2);
    let s = |own: f64, other: f64, k: f64| {
        (own + other) / (2.0 * other) * k12 / k - 15.0 / (8.0 * a) * (other - own) / own - 1.0
    };
    let ratio = x * y / (6.0 * k12) * (s(m1, m2, k1) * x - s(m2, m1, k2) * y) / resistance * (6.0 * c - 5.0);
    [(1.0 + x * x * u1 + 2.0 * x * y * uz + y * y * u2) / resistance, ratio]
}

/// The gas between two plates without a temperature jump, in which the first species has the mole fraction `mean`.
/// Returns the heat flux times the gap, and that fraction at places from 0 on the cold plate to 1.
pub fn between_plates(species: [&Species; 2], mean: f64, [cold, hot]: [f64; 2]) -> (f64, Vec<[f64; 2]>) {
    const STEPS: usize = 2000;
    let rise = (hot - cold) / STEPS as f64;
    // q dy = κ dT and dx = −k_T dT/T. Also the amounts of the first species and of both, since n ∝ 1/T.
    let shoot = |mut x: f64| {
        let (mut conducted, mut amounts, mut profile) = (0.0, [0.0; 2], Vec::new());
        for kelvin in (0..STEPS).map(|step| cold + (step as f64 + 0.5) * rise) {
            let [conductivity, ratio] = coefficients(species, x, kelvin);
            amounts = [amounts[0] + x * conductivity / kelvin, amounts[1] + conductivity / kelvin];
            profile.push([conducted, x]);
            (conducted, x) = (conducted + conductivity * rise, x - ratio * rise / kelvin);
        }
        (conducted, profile, amounts[0] / amounts[1])
    };
    let (conducted, profile, _) = shoot(root([0.1 * mean, 0.5 + 0.5 * mean], |x| shoot(x).2 - mean));
    (conducted, profile.into_iter().map(|[so_far, x]| [so_far / conducted, x]).collect())
}
