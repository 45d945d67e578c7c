//! The chance that a molecule exchanges the energy of one internal mode with a collision's translation.
//!
//! It depends only on energies that the exchange keeps, so detailed balance is exact. It is
//! fitted so that the mode heats at the rate that its collision number gives at each temperature. This is Rarefy's own.

use super::{
    curve::{BINS, Curve, GRAIN, edge, middle},
    molecule::Mode,
};

/// The temperatures of the fit, in kelvin.
const TEMPERATURES: usize = 40;
const RANGE: [f64; 2] = [100.0, 60_000.0];
const ITERATIONS: usize = 60;

/// The share of a mode whose rate a spectator scales. It is so small that the chance of no mode is capped.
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
        Self::fit(shape, [0.0, unit, 1.0], |energy| energy, |kelvin| (share(kelvin), shape * kelvin))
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
        Self::fit(shape, [theta, unit, 1.0], mean_level, |kelvin| (share, mode.mean_level(kelvin / unit)))
    }

    /// The factor whose mean over a spectator's energy is `share(T)` over `BASE_SHARE`. That energy is independent of the
    /// pair's, so an excited mode relaxes at the same rate as a cold one.
    pub(super) fn of_spectator(unit: f64, share: impl Fn(f64) -> f64) -> Self {
        Self::fit(1.5, [0.0, unit, BASE_SHARE.recip()], |_| 1.0, |kelvin| (share(kelvin) / BASE_SHARE, 1.0))
    }

    /// Solves ⟨P(E) gain(E)⟩ = share × full gain for P ≤ `cap` at each temperature, by multiplicative corrections.
    fn fit(
        shape: f64,
        [threshold, unit, cap]: [f64; 3],
        gain: impl Fn(f64) -> f64,
        wanted: impl Fn(f64) -> (f64, f64),
    ) -> Self {
        let gains: Vec<f64> = (0..BINS).map(|bin| gain(threshold + middle(bin))).collect();
        let kernel = |index: usize| {
            let kelvin = RANGE[0] * (RANGE[1] / RANGE[0]).powf(index as f64 / (TEMPERATURES - 1) as f64);
            let (share, full) = wanted(kelvin);
            let of_bin = |bin: usize| {
                let (x, width) =
                    ((threshold + middle(bin)) / kelvin, GRAIN * (edge(bin + 1) - edge(bin)) as f64 / kelvin);
                gains[bin] * x.powf(shape - 1.0) * (-x).exp() * width / (libm::tgamma(shape) * share * full)
            };
            (0..BINS).map(of_bin).collect::<Vec<f64>>()
        };
        let kernels: Vec<Vec<f64>> = (0..TEMPERATURES).map(kernel).collect();
        let guess = |bin: usize| wanted((middle(bin) / shape).clamp(RANGE[0], RANGE[1])).0.min(cap);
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

/// The energy of a third molecule's motion relative to a pair's centre of mass, from their masses.
#[inline]
pub fn spectator_energy(third: f64, pair: f64, relative_speed_squared: f64) -> f64 {
    0.5 * third * pair / (third + pair) * relative_speed_squared
}
