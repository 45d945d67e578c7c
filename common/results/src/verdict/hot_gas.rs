//! The warning `missing-physics`: molecules so hot that they would vibrate, dissociate or ionise.

use crate::properties::with_temperatures;
use rarefy_case::{Case, UnitSystem};
use rarefy_model::{Moments, Solution, State, Warning, WarningCode, mixture::BOLTZMANN};

const LARGEST_SHARE: f64 = 0.05;
/// A cell's temperature counts if it rests on this many samples, or on none of the particles'.
const ENOUGH_SAMPLES: f64 = 1000.0;

/// Oxygen stands for all molecules, as the part of air that vibrates first: its characteristic temperature in K, and
/// C₁, C₂ and ω of its vibrational collision number Z_v = C₁ T^−ω exp(C₂ T^−⅓).
const VIBRATIONAL_TEMPERATURE: f64 = 2256.0;
const COLLISION_NUMBER: [f64; 3] = [56.5, 153.5, 0.77];

/// The same for dissociation: a, b and the activation temperature of its rate in m³/s.
const DISSOCIATION: [f64; 3] = [4.58e-11, -1.0, 59_500.0];
/// In m/s. Behind a faster shock, air ionises and radiates.
const IONISING_SPEED: f64 = 9000.0;

/// A dimensionless case is one of a model gas, and has no temperature in kelvin.
pub(super) fn warning(case: &Case, solution: &Solution) -> Option<Warning> {
    if case.units.system != UnitSystem::Si || case.model.gas.rotational_dof == 0.0 {
        return None;
    }
    let is_known = |&(cell, moments): &(usize, &Moments)| {
        moments.state.is_physical() && (moments.samples >= ENOUGH_SAMPLES || solution.particle_share(cell) < 1.0)
    };
    let true_state = |(cell, moments): (usize, &Moments)| {
        let state =
            with_temperatures(moments.state, solution.mixture.cells.get(cell).map_or(&[], |own| &own.properties), 1.0);
        state.with_density(moments.state.density * moments.state.t_tra / state.t_tra)
    };
    let hottest = |share: fn(&Case, &State) -> f64| {
        let states = solution.cells.iter().enumerate().filter(is_known).map(true_state);
        states
            .filter(|state| share(case, state) > LARGEST_SHARE)
            .map(|state| state.t_tra * case.units.temperature)
            .reduce(f64::max)
    };
    let gas = case.model.mixture().map(|mixture| &mixture.substance);
    let speed = case.model.freestream.map_or(0.0, |stream| stream.velocity.norm() * case.units.speed);
    let (finding, remedy) = if !gas.is_some_and(|gas| gas.vibrates) {
        let kelvin = hottest(vibrational_share)?;
        let (more, key) =
            if kelvin > 3000.0 { (" and dissociate", "name = \"air5\"") } else { ("", "vibration = true") };
        (
            format!("the gas reaches {kelvin:.0} K, where real molecules vibrate{more}; vibration is off"),
            format!("; set `gas.{key}`"),
        )
    } else if gas.is_some_and(|gas| gas.reactions.is_empty()) {
        let finding = format!(
            "the gas reaches {:.0} K, where real molecules dissociate; chemistry is off",
            hottest(dissociated_share)?
        );
        (finding, "; set `gas.name = \"air5\"`, or add a [[reaction]]".to_owned())
    } else {
        hottest(dissociated_share).filter(|_| speed > IONISING_SPEED)?;
        (format!("at {speed:.0} m/s the gas ionises and radiates; Rarefy has neither"), String::new())
    };
    Some(WarningCode::MissingPhysics.with(format!(
        "{finding}, so the temperatures and heat fluxes are not those of the real gas. Forces are affected far less{remedy}"
    )))
}

/// The enthalpy that dissociation would take in a passage of the reference length, over that of the gas.
fn dissociated_share(case: &Case, state: &State) -> f64 {
    let ([a, b, activation], units) = (DISSOCIATION, &case.units);
    let (kelvin, molecules) =
        (state.t_tra * units.temperature, state.density * units.pressure() / (BOLTZMANN * units.temperature));
    let time = units.time() / (state.t_tra.sqrt() + state.velocity.norm());
    let collides = f64::from(case.model.gas.knudsen.is_finite());
    collides * (a * kelvin.powf(b) * (-activation / kelvin).exp() * molecules * time).min(1.0) * activation
        / (4.5 * kelvin)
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
