//! Radiative equilibrium, in SI units.

/// In W/(m² K⁴).
const STEFAN_BOLTZMANN: f64 = 5.670374419e-8;

/// εσT⁴.
pub fn radiated(emissivity: f64, temperature: f64) -> f64 {
    emissivity * STEFAN_BOLTZMANN * temperature.powi(4)
}

/// The temperature at which a wall radiates the `heat` that it gets, by bisection. That heat falls as the wall warms.
pub fn equilibrium_temperature(emissivity: f64, heat: impl Fn(f64) -> f64) -> f64 {
    let halve = |[cold, hot]: [f64; 2], _| {
        let middle = 0.5 * (cold + hot);
        if heat(middle) > radiated(emissivity, middle) { [middle, hot] } else { [cold, middle] }
    };
    (0..50).fold([0.0, 1e5], halve)[0]
}
