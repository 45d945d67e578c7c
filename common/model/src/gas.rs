//! The gas, and the lengths and times that follow from its state.

use crate::{mixture::Mixture, state::State};
use rarefy_mesh::{Cell, Mesh};
use serde::{Deserialize, Serialize};
use std::{f64::consts::FRAC_2_PI, sync::Arc};

/// A single species of the variable soft spheres of Koura and Matsumoto (1991), doi:10.1063/1.858184. They exchange
/// rotational energy by the model of Borgnakke and Larsen (1975), doi:10.1016/0021-9991(75)90094-7.
///
/// A case file can also give a real gas, with several species, vibration or chemistry. The single species then stands for
/// its reference composition, wherever a rough length or time will do. Neither is valid for a dense or an ionised gas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gas {
    /// The reference mean free path over the reference length. Infinite for a gas without collisions.
    pub knudsen: f64,
    /// The viscosity index ω.
    #[doc(hidden)]
    pub omega: f64,
    /// The scattering parameter α.
    #[doc(hidden)]
    pub alpha: f64,
    /// The rotational degrees of freedom d_r: 0, 2 or 3.
    #[doc(hidden)]
    pub rotational_dof: f64,
    /// Z_r, the time in which rotation relaxes, in units of τ = μ/p. It does not vary with temperature.
    #[doc(hidden)]
    pub rotational_collision_number: f64,
    /// The species of a real gas.
    #[doc(hidden)]
    pub mixture: Option<Arc<Mixture>>,
}

impl Gas {
    /// One species, from its viscosity index ω, its scattering parameter α, and its rotation's d_r and Z_r.
    pub fn new(knudsen: f64, omega: f64, alpha: f64, rotational_dof: f64, rotational_collision_number: f64) -> Self {
        Self { knudsen, omega, alpha, rotational_dof, rotational_collision_number, mixture: None }
    }

    /// The mean molecular mass at these mole `fractions`, over that of the reference gas.
    #[doc(hidden)]
    pub fn mean_mass(&self, fractions: &[f64]) -> f64 {
        self.mixture.as_ref().map_or(1.0, |mixture| mixture.mass_of(fractions))
    }

    /// The cell Knudsen number Kn_Δ = λ/d of Huang et al. (2026), with d the diameter of a sphere of the cell's volume.
    pub fn cell_knudsen(&self, state: &State, volume: f64) -> f64 {
        self.mean_free_path(state) / (6.0 * volume / std::f64::consts::PI).cbrt()
    }

    /// Kn_Δ of a mesh's cell. A sector's cell counts as if it were as thick as it is wide, since the angle is
    /// arbitrary.
    #[doc(hidden)]
    pub fn knudsen_in(&self, mesh: &Mesh, cell: usize, state: &State) -> f64 {
        let Cell { centre, volume, .. } = mesh.cells[cell];
        let as_cube = |angle: f64| (volume / (centre.yz().norm() * angle)).powf(1.5);
        self.cell_knudsen(state, mesh.sector.map_or(volume, |sector| as_cube(sector.angle())))
    }

    /// λ = Kn T_t^(ω−½)/ρ.
    #[doc(hidden)]
    pub fn mean_free_path(&self, state: &State) -> f64 {
        self.knudsen * state.t_tra.powf(self.omega - 0.5) / state.density
    }

    /// μ = Kn √(2/π) T_t^ω.
    #[doc(hidden)]
    pub fn viscosity(&self, t_tra: f64) -> f64 {
        self.knudsen * FRAC_2_PI.sqrt() * t_tra.powf(self.omega)
    }

    /// τ = μ/p.
    #[doc(hidden)]
    pub fn relaxation_time(&self, state: &State) -> f64 {
        self.knudsen * FRAC_2_PI.sqrt() * state.t_tra.powf(self.omega - 1.0) / state.density
    }

    /// 1/(sτ)
    #[doc(hidden)]
    pub fn collision_frequency(&self, state: &State) -> f64 {
        (collision_time_ratio(self.omega, self.alpha) * self.relaxation_time(state)).recip()
    }

    /// The overall temperature, (3T_t + d_r T_r)/(3 + d_r).
    #[doc(hidden)]
    pub fn temperature(&self, state: &State) -> f64 {
        (3.0 * state.t_tra + self.rotational_dof * state.t_rot) / (3.0 + self.rotational_dof)
    }

    /// √(γT) at equilibrium, with γ = (5 + d_r)/(3 + d_r).
    #[doc(hidden)]
    pub fn sound_speed(&self, temperature: f64) -> f64 {
        ((5.0 + self.rotational_dof) / (3.0 + self.rotational_dof) * temperature).sqrt()
    }
}

/// The mean collision time over μ/p: s = α(5−2ω)(7−2ω)/(5(α+1)(α+2)).
pub fn collision_time_ratio(omega: f64, alpha: f64) -> f64 {
    alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) / (5.0 * (alpha + 1.0) * (alpha + 2.0))
}
