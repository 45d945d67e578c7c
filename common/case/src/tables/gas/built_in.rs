//! The built-in species and reactions. docs/gases.md gives the source of each figure.

use rarefy_model::mixture::{SoftSphere, Species};

/// In kg.
const ATOMIC_MASS: f64 = 1.66053907e-27;

/// The name; the mass in atomic units; d in 10⁻¹⁰ m at 273.15 K, ω and α; the enthalpy of formation at 0 K over k.
const SPHERES: [(&str, f64, [f64; 3], f64); 16] = [
    ("He", 4.0026, [2.30, 0.66, 1.26], 0.0),
    ("Ne", 20.180, [2.72, 0.66, 1.31], 0.0),
    ("Ar", 39.948, [4.11, 0.81, 1.40], 0.0),
    ("Kr", 83.798, [4.70, 0.80, 1.32], 0.0),
    ("Xe", 131.29, [5.65, 0.85, 1.44], 0.0),
    ("H", 1.008, [3.369, 0.779, 1.255], 25_983.0),
    ("H2", 2.016, [2.905, 0.67, 1.35], 0.0),
    ("N", 14.007, [3.290, 0.728, 1.375], 56_597.0),
    ("N2", 28.014, [4.11, 0.74, 1.36], 0.0),
    ("O", 15.999, [3.482, 0.777, 1.470], 29_689.0),
    ("O2", 31.998, [4.01, 0.77, 1.40], 0.0),
    ("NO", 30.006, [3.948, 0.704, 1.405], 10_895.0),
    ("CO", 28.010, [4.035, 0.702, 1.364], -13_688.0),
    ("CO2", 44.009, [5.169, 0.80, 1.354], -47_280.0),
    ("H2O", 18.015, [5.551, 1.0, 1.35], -28_735.0),
    ("CH4", 16.043, [4.526, 0.74, 1.352], -8006.0),
];

/// The name; d_r, the collisions for each exchange of rotational energy, θ_r and the symmetry number; the modes.
type Rotor = (&'static str, [f64; 4], &'static [(f64, u32)]);

const ROTORS: [Rotor; 8] = [
    ("H2", [2.0, 280.0, 87.5, 2.0], &[(6159.0, 1)]),
    ("N2", [2.0, 4.0, 2.87, 2.0], &[(3371.0, 1)]),
    ("O2", [2.0, 3.8, 2.086, 2.0], &[(2256.0, 1)]),
    ("NO", [2.0, 4.0, 2.464, 1.0], &[(2719.0, 1)]),
    ("CO", [2.0, 1.8, 2.782, 1.0], &[(3083.0, 1)]),
    ("CO2", [2.0, 2.1, 0.563, 2.0], &[(959.2, 2), (1917.0, 1), (3378.1, 1)]),
    ("H2O", [3.0, 4.0, 22.39, 2.0], &[(2294.0, 1), (5261.0, 1), (5404.0, 1)]),
    ("CH4", [3.0, 13.0, 7.6, 12.0], &[(1878.1, 3), (2206.0, 2), (4194.9, 1), (4341.6, 3)]),
];

/// Any other species has one state.
const ELECTRONIC_LEVELS: [(&str, &[(f64, f64)]); 5] = [
    ("H", &[(2.0, 0.0)]),
    ("N", &[(4.0, 0.0), (10.0, 27_660.0), (6.0, 41_493.0)]),
    ("O", &[(5.0, 0.0), (3.0, 227.7), (1.0, 326.6), (5.0, 22_830.0), (1.0, 48_620.0)]),
    ("O2", &[(3.0, 0.0), (2.0, 11_392.0), (1.0, 18_985.0), (1.0, 47_560.0), (6.0, 49_912.0), (3.0, 50_923.0)]),
    ("NO", &[(2.0, 0.0), (2.0, 174.0), (8.0, 55_307.0)]),
];

pub(super) const AIR: [(&str, f64); 5] = [("N2", 0.79), ("O2", 0.21), ("NO", 0.0), ("N", 0.0), ("O", 0.0)];

/// Each equation with a in m³/s, b and the activation temperature.
pub(super) const AIR_REACTIONS: [(&str, [f64; 3]); 11] = [
    ("N2 + M -> N + N + M", [6.17e-9, -1.6, 113_200.0]),
    ("N2 + N -> N + N + N", [1.85e-8, -1.6, 113_200.0]),
    ("N2 + O -> N + N + O", [1.85e-8, -1.6, 113_200.0]),
    ("O2 + M -> O + O + M", [4.58e-11, -1.0, 59_500.0]),
    ("O2 + N -> O + O + N", [1.375e-10, -1.0, 59_500.0]),
    ("O2 + O -> O + O + O", [1.375e-10, -1.0, 59_500.0]),
    ("NO + M -> N + O + M", [3.83e-13, -0.5, 75_500.0]),
    ("NO + N -> N + O + N", [7.66e-13, -0.5, 75_500.0]),
    ("NO + O -> N + O + O", [7.66e-13, -0.5, 75_500.0]),
    ("N2 + O -> NO + N", [5.3e-17, 0.1, 37_700.0]),
    ("NO + O -> O2 + N", [3.6e-22, 1.29, 19_600.0]),
];

pub(super) fn names() -> [&'static str; 16] {
    SPHERES.map(|(name, ..)| name)
}

/// A species without rotation or any data for chemistry. Z_r then has no effect, and 1 keeps every formula finite.
pub(super) fn atom(name: &str, mass: f64, [diameter, omega, alpha]: [f64; 3]) -> Species {
    Species {
        name: name.to_owned(),
        mass,
        sphere: SoftSphere { diameter, diameter_temperature: 273.15, omega, alpha },
        rotational_dof: 0.0,
        rotational_collision_number: 1.0,
        parker_temperature: 0.0,
        modes: Vec::new(),
        vibrational_collision_number: None,
        formation_temperature: None,
        rotor: None,
        electronic_levels: vec![(1.0, 0.0)],
    }
}

pub(super) fn species(name: &str) -> Option<Species> {
    let &(_, mass, [diameter, omega, alpha], formation) = SPHERES.iter().find(|row| row.0 == name)?;
    let mut species = atom(name, mass * ATOMIC_MASS, [diameter * 1e-10, omega, alpha]);
    species.formation_temperature = Some(formation);
    if let Some(&(_, [dof, collisions, temperature, symmetry], modes)) = ROTORS.iter().find(|row| row.0 == name) {
        (species.rotational_dof, species.rotor, species.modes) = (dof, Some((temperature, symmetry)), modes.to_vec());
        species.rotational_collision_number = collisions * species.sphere.time_ratio();
    }
    if let Some((_, levels)) = ELECTRONIC_LEVELS.iter().find(|row| row.0 == name) {
        species.electronic_levels = levels.to_vec();
    }
    Some(species)
}

/// The paper's nitrogen, which is a variable hard sphere.
pub(super) fn nitrogen() -> Species {
    let hard = atom("N2", 4.65e-26, [4.17e-10, 0.74, 1.0]);
    Species { mass: hard.mass, sphere: hard.sphere, rotational_collision_number: 2.59, ..species("N2").unwrap_or(hard) }
}

pub(super) fn argon() -> Species {
    atom("Ar", 6.63e-26, [4.11e-10, 0.81, 1.4])
}
