//! What boundaries do by species, against free-molecular theory.

use crate::checks::{Size, case, ratios};
use crate::theory::air::{BOLTZMANN, vibrational_energy};
use crate::{Check, Context, Result};
use rarefy_results::{summarise, surface_loads};
use std::f64::consts::TAU;

const REPLICAS: usize = 32;

/// A reservoir faces a wall without collisions, so each molecule hits it once. The wall recombines the atoms, pumps the
/// helium and gives off carbon dioxide. The reference gas has another composition and another temperature.
pub fn run(context: &Context, size: Size) -> Result<Vec<Check>> {
    const GAS: [f64; 2] = [1e19, 3000.0];
    const WALL: f64 = 800.0;
    const FRACTIONS: [f64; 3] = [0.2, 0.5, 0.3];
    let [catalysis, sticking, outgassing] = [0.4, 0.3, 5.0];
    let case = case(&format!(
        "units = 'si'
        gas = {{ species = ['He', 'O', 'O2', 'CO2'], vibration = true, mole_fractions = {{ O2 = 0.6, CO2 = 0.4 }} }}
        reference = {{ number_density = 1e19, temperature = 1000 }}
        method.collisions = false
        mesh = {{ generator = 'box', cells = [2, 1, 1], periodic = ['y', 'z'] }}
        particles.per_cell = {}
        time = {{ step = 5e-4, transient_steps = 200, sampling_steps = 200 }}
        [boundary.xmin]
        type = 'inflow'
        number_density = {:e}
        temperature = {}
        mole_fractions = {{ He = {}, O = {}, O2 = {} }}
        [boundary.xmax]
        type = 'wall'
        temperature = {WALL}
        catalysis = {catalysis}
        sticking.He = {sticking}
        outgassing.CO2 = {outgassing}",
        size.count(context, [200.0, 4000.0]),
        GAS[0],
        GAS[1],
        FRACTIONS[0],
        FRACTIONS[1],
        FRACTIONS[2]
    ))?;
    let species = case.model.mixture().map_or(&[][..], |mixture| &mixture.substance.species);
    let arriving: Vec<f64> = species
        .iter()
        .zip(FRACTIONS)
        .map(|(each, x)| x * GAS[0] * (BOLTZMANN * GAS[1] / (TAU * each.mass)).sqrt())
        .collect();
    let recombined = catalysis * arriving[1];
    let leaving = [
        (1.0 - sticking) * arriving[0],
        arriving[1] - recombined,
        arriving[2] + 0.5 * recombined,
        outgassing / (BOLTZMANN * WALL),
    ];
    let net = |of: &dyn Fn(usize, f64) -> f64| {
        let sum =
            |flows: &[f64], kelvin: f64| flows.iter().enumerate().map(|(k, flow)| flow * of(k, kelvin)).sum::<f64>();
        [sum(&arriving, GAS[1]), sum(&leaving, WALL)]
    };
    let heat = |of: &dyn Fn(usize, f64) -> f64| BOLTZMANN * (net(of)[0] - net(of)[1]);
    let expected = [
        net(&|k, kelvin| (0.25 * TAU * species[k].mass * BOLTZMANN * kelvin).sqrt()).iter().sum(),
        heat(&|_, kelvin| 2.0 * kelvin),
        heat(&|k, kelvin| 0.5 * species[k].rotational_dof * kelvin),
        heat(&|k, kelvin| vibrational_energy(&species[k], kelvin)),
        heat(&|k, _| species[k].formation_temperature.unwrap_or(0.0)),
        sticking * arriving[0] * species[0].mass,
        recombined * species[1].mass,
        leaving[3] * species[3].mass,
    ];
    let found = context.measure(REPLICAS, |stream| {
        let solution = context.solve(&case.model, stream);
        let (wall, flows) = (surface_loads(&case, &solution).remove(0), summarise(&case, &solution).species_flows);
        let flow = |boundary: &str, name: &str| flows[boundary].mass_flows[name];
        let loads = [wall.pressure, wall.heat_tra, wall.heat_rot, wall.heat_vib, wall.heat_chem];
        let found = [&loads[..], &[flow("xmax", "He"), flow("xmax", "O"), flow("xmin", "CO2")]].concat();
        std::array::from_fn(|k| found[k] / expected[k])
    });
    let names = [
        "pressure",
        "heat_tra",
        "heat_rot",
        "heat_vib",
        "heat_chem",
        "pumped helium",
        "recombined atoms",
        "outgassed CO2",
    ];
    Ok(ratios("a catalytic pump", names, found, size.claim(context, 0.0, [0.05, 0.01])))
}
