//! What a real gas adds to the sums of a cell or a face, and the properties that follow from it.

use super::Mixture;
use crate::{gas::Gas, state::State};
use rarefy_mesh::Vector;

/// In a unit of a cell's volume: each species' molecules, then Σ e_v and Σ e_v v of their vibrational energy. Through a
/// face the same without the last three.
pub type Contents = Vec<f64>;

// The places in a list of properties. The mole fraction of each species comes last.
pub const NUMBER_DENSITY: usize = 0;
pub const T_TRA: usize = 1;
pub const T_ROT: usize = 2;
pub const T_VIB: usize = 3;
pub const FIRST_FRACTION: usize = 4;

impl Mixture {
    pub fn cell_width(&self) -> usize {
        self.molecules.len() + 4
    }

    pub fn face_width(&self) -> usize {
        self.molecules.len() + 1
    }

    pub fn property_count(&self) -> usize {
        FIRST_FRACTION + self.molecules.len()
    }

    /// The result's name of each property.
    pub fn property_names(&self) -> impl Iterator<Item = String> {
        let fractions = self.names().map(|name| format!("x_{name}"));
        ["number_density", "t_tra", "t_rot", "t_vib"].map(String::from).into_iter().chain(fractions)
    }

    /// The properties of a cell of a `gas` with this sampled `state` and these `contents`. They are zero in an empty cell.
    /// A temperature that no molecule has is T_t.
    pub fn properties(&self, gas: &Gas, state: &State, contents: &[f64]) -> Vec<f64> {
        let numbers = &contents[..self.molecules.len()];
        let all: f64 = numbers.iter().sum();
        if all <= 0.0 {
            return vec![0.0; self.property_count()];
        }
        let (t_tra, dof) = (state.density * state.t_tra / all, self.rotational_dof(numbers));
        let t_rot = if dof > 0.0 { state.density * state.t_rot * gas.rotational_dof / dof } else { t_tra };
        let t_vib = self.vibrational_temperature(numbers, contents[numbers.len()]).unwrap_or(t_tra);
        [all, t_tra, t_rot, t_vib].into_iter().chain(numbers.iter().map(|number| number / all)).collect()
    }

    /// Σ d_s a_s.
    pub fn rotational_dof(&self, amounts: &[f64]) -> f64 {
        self.molecules.iter().zip(amounts).map(|(molecule, amount)| molecule.rotational_dof * amount).sum()
    }

    /// Σ e_v (v − u).
    pub fn vibrational_heat_flux(&self, velocity: &Vector, contents: &[f64]) -> Vector {
        let count = self.molecules.len();
        Vector::from_column_slice(&contents[count + 1..][..3]) - velocity * contents[count]
    }

    /// The vibrational and the chemical part of the energy that these `contents` carry through a face.
    pub fn internal_fluxes(&self, contents: &[f64]) -> [f64; 2] {
        let chemical = self.molecules.iter().zip(contents).map(|(molecule, flux)| molecule.formation * flux);
        [contents[self.molecules.len()], chemical.sum()]
    }

    /// The temperature at which these `numbers` of molecules hold this vibrational `energy`, if any of them vibrate.
    /// The logarithm of the energy is convex in 1/T, so Newton's method comes down to it from a bound.
    fn vibrational_temperature(&self, numbers: &[f64], energy: f64) -> Option<f64> {
        const ITERATIONS: usize = 40;
        let present = || self.molecules.iter().zip(numbers).filter(|&(_, &number)| number > 0.0);
        let modes = || present().flat_map(|(molecule, &number)| molecule.modes.iter().map(move |mode| (mode, number)));
        let alone = modes()
            .map(|(mode, number)| (number * f64::from(mode.degeneracy) * mode.energy / energy).ln_1p() / mode.energy);
        let mut coldness = alone.reduce(f64::max)?;
        for _ in (0..ITERATIONS).take_while(|_| energy > 0.0) {
            let [held, slope] = modes().fold([0.0; 2], |[held, slope], (mode, number)| {
                let level = mode.mean_level(coldness.recip());
                let own = number * mode.energy * level;
                [held + own, slope + own * mode.energy * (1.0 + level / f64::from(mode.degeneracy))]
            });
            let change = (held / energy).ln() * held / slope;
            coldness += change;
            if change.abs() < 1e-10 * coldness {
                break;
            }
        }
        Some(coldness.recip())
    }
}
