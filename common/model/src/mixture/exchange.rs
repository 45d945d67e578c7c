//! The chance that a molecule exchanges the energy of one internal mode with a collision's translation.
//!
//! It depends only on energies that the exchange keeps, so detailed balance is exact. It is
//! fitted so that the mode heats at the rate that its collision number gives at each temperature. This is Rarefy's own.

use super::{
    curve::{BINS, Curve, GRAIN, edge, middle},
    molecule::Mode,
};
use rarefy_mesh::Vector;

/// The temperatures of the fit, in kelvin.
const TEMPERATURES: usize = 40;
const RANGE: [f64; 2] = [100.0, 60_000.0];
const ITERATIONS: usize = 60;

/// The share of a mode whose rate its spectators scale. It is so small that the chance of no mode is capped.
pub(super) const BASE_SHARE: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Chance {
    /// The largest chance at any energy.
    pub bound: f64,
    /// The least pooled energy that can change anything, and the chance beyond it.
    fitted: Option<(f64, Curve)>,
}

impl Chance {
    pub(super) fn constant(bound: f64) -> Self {
        Self { bound, fitted: None }
    }

    #[inline]
    pub fn at(&self, pooled: f64) -> f64 {
        match &self.fitted {
            Some((threshold, _)) if pooled < *threshold => 0.0,
            Some((threshold, curve)) => curve.at(pooled - threshold),
            None => self.bound,
        }
    }

    /// The chance, if it is the same at any energy.
    pub fn as_constant(&self) -> Option<f64> {
        self.fitted.is_none().then_some(self.bound)
    }

    /// The largest chance up to each pooled energy.
    pub(super) fn running_maximum(&self) -> Self {
        Self { fitted: self.fitted.as_ref().map(|(threshold, curve)| (*threshold, curve.running_maximum())), ..*self }
    }

    /// The chance that acts as the constant `share(T)` would. The translation has the gamma distribution of this `shape`,
    /// and `unit` is the reference temperature.
    pub(super) fn of_rotation(shape: f64, unit: f64, share: impl Fn(f64) -> f64) -> Self {
        Self::fit([shape, 1.0], [0.0, unit, 1.0], |energy| energy, |kelvin| (share(kelvin), shape * kelvin))
    }

    /// The chance with which a mode gains this `share` of its lack of energy in a collision. That is the law of
    /// Landau and Teller with τ_v = 1/(ν share).
    pub(super) fn of_vibration(mode: &Mode, shape: f64, unit: f64, share: f64) -> Self {
        let theta = mode.energy * unit;
        let mean_level = |energy: f64| {
            let weight = |level: u32| mode.states(level) * (energy - f64::from(level) * theta).powf(shape - 1.0);
            let add =
                |[sum, all]: [f64; 2], (level, weight): (u32, f64)| [sum + f64::from(level) * weight, all + weight];
            let levels = 0..=mode.highest.min((energy / theta - 1e-9) as u32);
            let [sum, all] = levels.map(|level| (level, weight(level))).fold([0.0; 2], add);
            sum / all
        };
        Self::fit([shape, 1.0], [theta, unit, 1.0], mean_level, |kelvin| (share, mode.mean_level(kelvin / unit)))
    }

    /// The factor whose mean over the energy of this many spectators is `share(T)` over `BASE_SHARE`. That energy is
    /// independent of the pair's, so an excited mode relaxes at the same rate as a cold one.
    pub(super) fn of_spectators(count: usize, unit: f64, share: impl Fn(f64) -> f64) -> Self {
        let parts = count as f64;
        Self::fit(
            [1.5 * parts, parts],
            [0.0, unit, BASE_SHARE.recip()],
            |_| 1.0,
            |kelvin| (share(kelvin) / BASE_SHARE, 1.0),
        )
    }

    /// Solves ⟨P(E) gain(E)⟩ = share × full gain for P ≤ `cap` at each temperature, by multiplicative corrections. The
    /// table is over E/`parts`.
    fn fit(
        [shape, parts]: [f64; 2],
        [threshold, unit, cap]: [f64; 3],
        gain: impl Fn(f64) -> f64,
        wanted: impl Fn(f64) -> (f64, f64),
    ) -> Self {
        let gains: Vec<f64> = (0..BINS).map(|bin| gain(threshold + middle(bin))).collect();
        let kernel = |index: usize| {
            let kelvin = RANGE[0] * (RANGE[1] / RANGE[0]).powf(index as f64 / (TEMPERATURES - 1) as f64);
            let (share, full) = wanted(kelvin);
            let of_bin = |bin: usize| {
                let (x, width) = (
                    parts * (threshold + middle(bin)) / kelvin,
                    parts * GRAIN * (edge(bin + 1) - edge(bin)) as f64 / kelvin,
                );
                gains[bin] * x.powf(shape - 1.0) * (-x).exp() * width / (libm::tgamma(shape) * share * full)
            };
            (0..BINS).map(of_bin).collect::<Vec<f64>>()
        };
        let kernels: Vec<Vec<f64>> = (0..TEMPERATURES).map(kernel).collect();
        let guess = |bin: usize| wanted((parts * middle(bin) / shape).clamp(RANGE[0], RANGE[1])).0.min(cap);
        let mut chances: Vec<f64> = (0..BINS).map(guess).collect();
        for _ in 0..ITERATIONS {
            let mut corrections = vec![[0.0; 2]; BINS];
            for kernel in &kernels {
                let ratio: f64 = kernel.iter().zip(&chances).map(|(weight, chance)| weight * chance).sum();
                let logarithm = ratio.ln();
                for ([sum, all], weight) in corrections.iter_mut().zip(kernel).filter(|_| ratio.is_normal()) {
                    (*sum, *all) = (*sum - logarithm * weight / ratio, *all + weight / ratio);
                }
            }
            for (chance, [sum, all]) in chances.iter_mut().zip(corrections).filter(|(_, [_, all])| all.is_normal()) {
                *chance = (*chance * (sum / all).exp()).min(cap);
            }
        }
        let curve = Curve::new(unit, |bin| chances[bin]);
        Self { bound: curve.largest(), fitted: Some((threshold / unit, curve)) }
    }
}

/// Other molecules of a cell, which tell a colliding pair its temperature.
#[derive(Clone, Copy, Debug)]
pub struct Spectators {
    /// A power of 2.
    pub count: usize,
    /// The energy of their motion and of the pair's, about their common centre of mass, over their number.
    pub energy: f64,
}

impl Spectators {
    /// Fewer would blur the bend of τ_v at Park's limit.
    pub const MOST: usize = 8;

    /// How many a cell of this many `particles` has.
    #[inline]
    pub fn count_among(particles: usize) -> usize {
        particles.saturating_sub(2).min(Self::MOST).checked_ilog2().map_or(0, |power| 1 << power)
    }

    /// From the mass of the pair and the velocity of its centre, and those of the `others`. `None` if there are none.
    #[inline]
    pub fn new((mut mass, centre): (f64, Vector), others: impl Iterator<Item = (f64, Vector)>) -> Option<Self> {
        let (mut count, mut momentum, mut doubled) = (0, Vector::zeros(), 0.0);
        for (own, velocity) in others {
            (count, mass, momentum) = (count + 1, mass + own, momentum + (velocity - centre) * own);
            doubled += own * (velocity - centre).norm_squared();
        }
        Some(Self { count, energy: 0.5 * (doubled - momentum.norm_squared() / mass) / count as f64 })
            .filter(|all| all.energy.is_finite())
    }
}
