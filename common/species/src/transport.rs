//! The transport coefficients of a mixture of variable soft spheres, in the first approximation of Chapman and Enskog.
//! See Ferziger and Kaper (1972).

use crate::point::{PRESSURE, Point};
use nalgebra::{DMatrix, DVector, Matrix2, Vector2};
use rarefy_model::{
    Gas, collision_time_ratio,
    mixture::{FIRST_FRACTION, Mixture, Pair, T_ROT, T_TRA, T_VIB},
};

/// No species is taken to be rarer than this, so that a pure gas has coefficients for the species that it lacks.
const LEAST_FRACTION: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Transport {
    pub viscosity: f64,
    /// κ_t and κ_r.
    pub conductivity: [f64; 2],
    pub species: Vec<Diffusivity>,
}

/// One species' coefficients.
#[derive(Clone, Copy, Debug)]
pub struct Diffusivity {
    /// nD through the other species, by the rule of Hirschfelder and Curtiss (1949). It is exact for two, and for a trace.
    pub ordinary: f64,
    /// The thermal diffusion ratio over the mole fraction.
    pub thermal: f64,
    /// x nD through all species, with which its internal energy diffuses.
    pub internal: f64,
}

/// ⟨σg⟩ at this temperature.
pub fn collision_rate(pair: &Pair, temperature: f64) -> f64 {
    pair.mean_cross_section * temperature.powf(1.0 - pair.omega)
}

/// 1/(nD), and the ratios A*, B* and C* of a pair's collision integrals.
fn integrals(pair: &Pair, temperature: f64) -> [f64; 4] {
    let (alpha, omega) = (pair.alpha, pair.omega);
    let of_momentum = collision_rate(pair, temperature) * (2.5 - omega) / (alpha + 1.0);
    let c = (3.5 - omega) / 3.0;
    [4.0 * pair.reduced_mass * of_momentum / (3.0 * temperature), 3.0 * c * alpha / (alpha + 2.0), c * (0.5 + omega), c]
}

impl Transport {
    /// Each row of the two linear systems is divided by its species' mole fraction.
    pub fn new(mixture: &Mixture, gas: &Point) -> Self {
        let (count, temperature) = (gas.species(), gas.values[T_TRA]);
        let x: Vec<f64> = gas.fractions().iter().map(|fraction| fraction.max(LEAST_FRACTION)).collect();
        let mass = |species: usize| mixture.molecules[species].mass;
        let pairs: Vec<[f64; 4]> = mixture.kinetics().pairs.iter().map(|pair| integrals(pair, temperature)).collect();
        let [mut of_stress, mut of_heat] = [0; 2].map(|_| DMatrix::zeros(count, count));
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            let ([friction, a, b, _], own, other) = (pairs[i * count + j], mass(i), mass(j));
            let (weight, sum) = (x[j] * friction, own + other);
            of_stress[(i, i)] += 2.0 * weight / sum * (1.0 + 0.6 * a * other / own);
            of_stress[(i, j)] -= 2.0 * weight / sum * (1.0 - 0.6 * a);
            let weight = weight / (25.0 * sum * sum);
            of_heat[(i, i)] += weight * (30.0 * own * own + (25.0 - 12.0 * b) * other * other + 16.0 * a * own * other);
            of_heat[(i, j)] -= weight * own * other * (55.0 - 12.0 * b - 16.0 * a);
        }
        let solved = |matrix: DMatrix<f64>| {
            matrix.lu().solve(&DVector::repeat(count, 1.0)).unwrap_or_else(|| DVector::repeat(count, f64::NAN))
        };
        let (viscous, conducting) = (solved(of_stress), solved(of_heat));
        let of_species = |i: usize| {
            let others = || (0..count).filter(move |&j| j != i);
            let friction: f64 = others().map(|j| x[j] * pairs[i * count + j][0]).sum();
            let thermal = |j: usize| {
                let [friction, .., c] = pairs[i * count + j];
                x[j] * friction * (1.2 * c - 1.0) * (mass(i) * conducting[j] - mass(j) * conducting[i])
                    / (mass(i) + mass(j))
            };
            Diffusivity {
                ordinary: others().map(|j| x[j] * mass(j) / (gas.mass * friction)).sum(),
                thermal: others().map(thermal).sum(),
                internal: gas.fractions()[i] / (friction + x[i] * pairs[i * count + i][0]),
            }
        };
        let species: Vec<Diffusivity> = (0..count).map(of_species).collect();
        let mut conductivity = [0.0; 2];
        for (i, own) in species.iter().enumerate() {
            let [tra, rot] = inelastic_factors(mixture, i, temperature);
            conductivity[0] += tra * x[i] * conducting[i];
            conductivity[1] += rot * 0.5 * mixture.molecules[i].rotational_dof * own.internal;
        }
        Self { viscosity: (0..count).map(|i| x[i] * viscous[i]).sum(), conductivity, species }
    }

    /// The linear interpolation with `weight` on the `other`.
    pub fn interpolated(&self, other: &Self, weight: f64) -> Self {
        let mix = |a: f64, b: f64| a + (b - a) * weight;
        let of_species = |(a, b): (&Diffusivity, &Diffusivity)| Diffusivity {
            ordinary: mix(a.ordinary, b.ordinary),
            thermal: mix(a.thermal, b.thermal),
            internal: mix(a.internal, b.internal),
        };
        Self {
            viscosity: mix(self.viscosity, other.viscosity),
            conductivity: [0, 1].map(|k| mix(self.conductivity[k], other.conductivity[k])),
            species: self.species.iter().zip(&other.species).map(of_species).collect(),
        }
    }

    /// What diffuses through a `gas` whose values have these `slopes` along the flux. The energies leave out what the
    /// diffusing molecules carry. `drift` gives any further flux of a species, before the net mass flux is taken out.
    pub fn diffusion(&self, mixture: &Mixture, gas: &Point, slopes: &[f64], drift: impl Fn(usize) -> f64) -> Vec<f64> {
        let (count, temperature) = (gas.species(), gas.values[T_TRA]);
        let (of_pressure, of_temperature) = (slopes[PRESSURE] / gas.values[PRESSURE], slopes[T_TRA] / temperature);
        let mut flux = vec![0.0; FIRST_FRACTION + count];
        for (k, (own, fraction)) in self.species.iter().zip(gas.fractions()).enumerate() {
            let sorting = (1.0 - mixture.molecules[k].mass / gas.mass) * of_pressure + own.thermal * of_temperature;
            flux[FIRST_FRACTION + k] = drift(k) - own.ordinary * (slopes[FIRST_FRACTION + k] + fraction * sorting);
        }
        let net = mixture.mass_of(&flux[FIRST_FRACTION..]) / gas.mass;
        (flux[T_TRA], flux[T_ROT]) = (-self.conductivity[0] * slopes[T_TRA], -self.conductivity[1] * slopes[T_ROT]);
        for (k, (own, fraction)) in self.species.iter().zip(gas.fractions()).enumerate() {
            flux[FIRST_FRACTION + k] -= net * fraction;
            flux[T_TRA] += temperature * own.thermal * flux[FIRST_FRACTION + k];
            flux[T_VIB] -= own.internal * slopes[FIRST_FRACTION + count + k];
        }
        flux
    }
}

/// What the exchange with rotation does to a pure species' κ_t and κ_r, by Mason and Monchick (1962).
fn inelastic_factors(mixture: &Mixture, species: usize, temperature: f64) -> [f64; 2] {
    let own = &mixture.substance.species[species];
    let (dof, sphere) = (own.rotational_dof, own.sphere);
    if dof == 0.0 {
        return [1.0; 2];
    }
    let schmidt = 5.0 * (2.0 + sphere.alpha) / (3.0 * sphere.alpha * (7.0 - 2.0 * sphere.omega));
    // No molecule exchanges in more than all of its collisions.
    let number = own
        .rotational_number_at(temperature * mixture.temperature)
        .max(collision_time_ratio(sphere.omega, sphere.alpha));
    let inelastic = Matrix2::new(5.0 * dof / 3.0, -5.0, -dof, 3.0) / (2.0 * (3.0 + dof) * number);
    let inverse = (Matrix2::new(2.0 / 3.0, 0.0, 0.0, schmidt) + inelastic).try_inverse().unwrap_or_default();
    let conductivity = inverse * Vector2::new(5.0, dof);
    [conductivity.x / 7.5, conductivity.y * schmidt / dof]
}

/// κ_t m/μ of a real gas at its reference state, over that of a pure gas of atoms.
pub fn conductivity_ratio(gas: &Gas) -> f64 {
    gas.mixture.as_deref().filter(|_| gas.knudsen.is_finite()).map_or(1.0, |mixture| {
        let point = Point::new(mixture, &[&[1.0; FIRST_FRACTION], &mixture.substance.fractions[..]].concat());
        let transport = Transport::new(mixture, &point);
        transport.conductivity[0] / (3.75 * transport.viscosity)
    })
}
