//! The warning `missing-physics`: molecules so hot that they would vibrate, and then dissociate.

use rarefy_case::{Case, UnitSystem};
use rarefy_model::{Moments, Solution, State, Warning, WarningCode};

const LARGEST_SHARE: f64 = 0.05;
/// A cell's temperature counts if it rests on this many samples, or on none of the particles'.
const ENOUGH_SAMPLES: f64 = 1000.0;

/// Oxygen stands for all molecules, as the part of air that vibrates first: its characteristic temperature in K, and
/// C₁, C₂ and ω of its vibrational collision number Z_v = C₁ T^−ω exp(C₂ T^−⅓).
const VIBRATIONAL_TEMPERATURE: f64 = 2256.0;
const COLLISION_NUMBER: [f64; 3] = [56.5, 153.5, 0.77];

/// A dimensionless case is one of a model gas, and has no temperature in kelvin.
pub(super) fn warning(case: &Case, solution: &Solution) -> Option<Warning> {
    if case.units.system != UnitSystem::Si || case.model.gas.rotational_dof == 0.0 {
        return None;
    }
    let is_known = |&(cell, moments): &(usize, &Moments)| {
        moments.state.is_physical() && (moments.samples >= ENOUGH_SAMPLES || solution.particle_share(cell) < 1.0)
    };
    let states = solution.cells.iter().enumerate().filter(is_known).map(|(_, moments)| &moments.state);
    let affected = states.filter(|state| vibrational_share(case, state) > LARGEST_SHARE);
    let hottest = affected.map(|state| state.t_tra * case.units.temperature).reduce(f64::max)?;
    Some(WarningCode::MissingPhysics.with(format!(
        "the gas reaches {hottest:.0} K, where real molecules vibrate{}; this model has neither vibration nor chemistry, so its \
         temperatures and heat fluxes are not those of the real gas. Forces are affected far less",
        if hottest > 3000.0 { " and dissociate" } else { "" }
    )))
}

/// The share of the enthalpy that vibration would take in the collisions of a passage of the reference length.
fn vibrational_share(case: &Case, state: &State) -> f64 {
    let (gas, [c1, c2, omega]) = (&case.model.gas, COLLISION_NUMBER);
    let kelvin = gas.temperature(state) * case.units.temperature;
    let energy = VIBRATIONAL_TEMPERATURE / kelvin / (VIBRATIONAL_TEMPERATURE / kelvin).exp_m1();
    let free_paths = gas.mean_free_path(state).recip();
    // Without a stream to carry it off, a molecule has to diffuse that far.
    let collisions = if case.model.is_supersonic() { free_paths } else { free_paths * (1.0 + free_paths) };
    let relaxed = -(-collisions / (c1 * kelvin.powf(-omega) * (c2 / kelvin.cbrt()).exp())).exp_m1();
    relaxed * energy / (energy + 0.5 * (5.0 + gas.rotational_dof))
}
