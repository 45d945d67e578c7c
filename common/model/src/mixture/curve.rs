//! A function of an energy, constant in each of some hundred bins.

/// The narrowest bin, in kelvin. Bins grow with the energy, to 32 in each octave.
pub const GRAIN: f64 = 16.0;
const FINE_BINS: u32 = 32;
const DROPPED_BITS: u32 = 18;
const FIRST_BITS: u32 = (FINE_BINS as f32).to_bits() >> DROPPED_BITS;
/// The last bin ends at about 10⁶ K, and stands for all beyond it.
pub const BINS: usize = 12 * FINE_BINS as usize;

#[derive(Clone, Debug)]
pub struct Curve {
    /// The grains in the solvers' unit of energy.
    scale: f32,
    values: Box<[f32; BINS]>,
}

/// The lower edge of a bin, in grains.
pub fn edge(bin: usize) -> usize {
    match (bin as u32).checked_sub(FINE_BINS) {
        Some(later) => f32::from_bits((FIRST_BITS + later) << DROPPED_BITS) as usize,
        None => bin,
    }
}

/// The middle of a bin, in kelvin.
pub fn middle(bin: usize) -> f64 {
    0.5 * GRAIN * (edge(bin) + edge(bin + 1)) as f64
}

impl Curve {
    /// For energies in units of this reference `temperature`.
    pub fn new(temperature: f64, value: impl Fn(usize) -> f64) -> Self {
        Self { scale: (temperature / GRAIN) as f32, values: Box::new(std::array::from_fn(|bin| value(bin) as f32)) }
    }

    #[inline]
    pub fn at(&self, energy: f64) -> f64 {
        let grains = energy as f32 * self.scale;
        let bin = match grains < FINE_BINS as f32 {
            true => grains as u32,
            false => (grains.to_bits() >> DROPPED_BITS) - FIRST_BITS + FINE_BINS,
        };
        self.values[(bin as usize).min(BINS - 1)].into()
    }

    /// The largest value up to each energy.
    pub fn running_maximum(&self) -> Self {
        let mut values = self.values.clone();
        (1..BINS).for_each(|bin| values[bin] = values[bin].max(values[bin - 1]));
        Self { values, ..*self }
    }

    pub fn largest(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f32::max).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_energy_falls_in_its_bin() {
        let curve = Curve::new(300.0, |bin| bin as f64);
        assert!((0..BINS).all(|bin| edge(bin) < edge(bin + 1) && curve.at(middle(bin) / 300.0) == bin as f64));
        assert_eq!([curve.at(0.0), curve.at(1e30)], [0.0, (BINS - 1) as f64]);
    }
}
