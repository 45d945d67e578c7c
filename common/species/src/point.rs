//! The gas at one place.

use rarefy_mesh::Vector;
use rarefy_model::mixture::{FIRST_FRACTION, Mixture, T_ROT, T_TRA, T_VIB};

/// A list of values has a property's place, with the pressure in that of the number density. After the mole fractions it
/// has each species' mean vibrational energy.
pub const PRESSURE: usize = 0;
/// The temperatures, which are also the places of their energies in a flux.
pub const TEMPERATURES: [usize; 3] = [T_TRA, T_ROT, T_VIB];

/// What crosses a face: mass, the three energies, and the molecules of each species. Also a cell's balance of each.
pub type Fluxes = Vec<f64>;
pub const MASS: usize = 0;

#[derive(Clone, Debug)]
pub struct Point {
    pub values: Vec<f64>,
    /// The mean molecular mass.
    pub mass: f64,
}

impl Point {
    /// From the pressure, the temperatures and the amounts of the species, which need not add up to 1.
    pub fn new(mixture: &Mixture, given: &[f64]) -> Self {
        let count = mixture.property_count();
        let mut values = Vec::with_capacity(count + mixture.molecules.len());
        let total: f64 = given[FIRST_FRACTION..count].iter().sum();
        values.extend(&given[..FIRST_FRACTION]);
        values.extend(given[FIRST_FRACTION..count].iter().map(|amount| amount / total));
        values.extend(mixture.molecules.iter().map(|molecule| molecule.mean_vibrational_energy(given[T_VIB])));
        Self::of_values(mixture, values)
    }

    pub fn of_values(mixture: &Mixture, values: Vec<f64>) -> Self {
        Self { mass: mixture.mass_of(&values[FIRST_FRACTION..]), values }
    }

    pub fn species(&self) -> usize {
        (self.values.len() - FIRST_FRACTION) / 2
    }

    pub fn fractions(&self) -> &[f64] {
        &self.values[FIRST_FRACTION..][..self.species()]
    }

    pub fn vibration(&self) -> &[f64] {
        &self.values[FIRST_FRACTION + self.species()..]
    }

    /// A molecule's mean vibrational energy over kT_t.
    pub fn excitation(&self) -> f64 {
        self.fractions().iter().zip(self.vibration()).map(|(x, energy)| x * energy).sum::<f64>() / self.values[T_TRA]
    }

    pub fn number_density(&self) -> f64 {
        self.values[PRESSURE] / self.values[T_TRA]
    }

    /// The linear interpolation with `weight` on the `other`.
    pub fn interpolated(&self, other: &Self, weight: f64) -> Self {
        let values = self.values.iter().zip(&other.values).map(|(a, b)| a + (b - a) * weight).collect();
        Self { values, mass: self.mass + (other.mass - self.mass) * weight }
    }

    /// Adds a `flux` of molecules of one species, with their enthalpy and internal energies here.
    #[inline]
    pub fn carry(&self, mixture: &Mixture, species: usize, flux: f64, into: &mut [f64]) {
        into[FIRST_FRACTION + species] += flux;
        into[T_TRA] += flux * 2.5 * self.values[T_TRA];
        into[T_ROT] += flux * 0.5 * mixture.molecules[species].rotational_dof * self.values[T_ROT];
        into[T_VIB] += flux * self.vibration()[species];
    }

    /// Adds a `mass` flux of this gas.
    pub fn convect(&self, mixture: &Mixture, mass: f64, into: &mut [f64]) {
        into[MASS] += mass;
        for (species, fraction) in self.fractions().iter().enumerate() {
            self.carry(mixture, species, mass * fraction / self.mass, into);
        }
    }
}

/// The gradient of each value.
pub type Gradient = Vec<Vector>;
