//! Real gases: species, pairs, compositions, reactions and what walls do by species.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_case::Case;
use rarefy_model::{
    Field, State,
    mixture::{BOLTZMANN, SoftSphere, Species, Substance},
};
use std::f64::consts::TAU;

const NOBLE: &str = "gas = { species = ['He', 'Ar'], mole_fractions = { He = 0.5, Ar = 0.5 } }\n";
const OXYGEN: &str = "gas = { species = ['O2', 'O', 'Ar'], mole_fractions = { O2 = 0.5, Ar = 0.5 } }\n";
const AIR: &str = "gas.name = 'air5'\n";
const DISSOCIATION: &str = "a = 1e-10, b = -1, activation_temperature = 59500";
const DRAIN: &str = "boundary.xmax.type=vacuum";
/// In kg.
const HELIUM: f64 = 6.6465e-27;
const ARGON: f64 = 6.6335e-26;
/// That of a side of the vessel, in m².
const AREA: f64 = 0.01;

fn vessel(lines: &str) -> Case {
    case(&format!("{VESSEL}{lines}"), &[])
}

fn substance(case: &Case) -> Substance {
    case.model.mixture().expect("a real gas").substance.clone()
}

fn gas(lines: &str) -> Substance {
    substance(&vessel(lines))
}

/// The built-in species of this name, from a mixture with a new one.
fn built_in(name: &str) -> Species {
    let other = "species.other = { mass = 1e-26, diameter = 3e-10, omega = 0.7 }";
    gas(&format!("gas = {{ species = ['{name}', 'other'], mole_fractions.other = 1 }}\n{other}")).species.remove(0)
}

/// Helium and argon, with these keys at `xmin` and a vacuum at `xmax`.
fn noble_with(keys: &str) -> Case {
    case(&format!("{VESSEL}{NOBLE}boundary.xmin = {{ {keys} }}"), &[DRAIN])
}

/// The line of the reactions that have these equations and keys.
fn reactions(rows: &[(&str, &str)]) -> String {
    let tables = rows.iter().map(|(equation, keys)| format!("{{ equation = '{equation}', {keys} }}"));
    format!("reaction = [{}]\n", Vec::from_iter(tables).join(", "))
}

fn equations(gas: &Substance) -> Vec<String> {
    gas.reactions.iter().map(|reaction| gas.equation(reaction)).collect()
}

fn warns(case: &Case, text: &str) -> bool {
    case.warnings.iter().any(|warning| warning.contains(text))
}

/// A state is a gas of this molecular `mass`, `pressure` and `temperature`, in SI units.
fn assert_state(case: &Case, state: State, [mass, pressure, temperature]: [f64; 3]) {
    assert_relative_eq!(state.density * state.t_tra * case.units.pressure(), pressure, max_relative = 1e-4);
    let density = pressure * mass / (BOLTZMANN * temperature);
    assert_relative_eq!(state.density * case.units.density, density, max_relative = 1e-4);
}

#[test]
fn the_built_in_species_have_the_measured_viscosities() {
    // In µPa s at 300 K, from Huber and Harvey in the CRC Handbook.
    let noble = [("He", 19.9), ("Ne", 31.9), ("Ar", 22.7), ("Kr", 25.5), ("Xe", 23.2)];
    let diatomic = [("H2", 8.9), ("N2", 17.9), ("O2", 20.7), ("NO", 19.2), ("CO", 17.8)];
    for (name, measured) in [&noble[..], &diatomic, &[("CO2", 15.0), ("CH4", 11.1)]].concat() {
        let found = built_in(name).viscosity(300.0) * 1e6;
        assert!((found / measured - 1.0).abs() < 0.02, "{name}: {found}");
    }
    // Steam's rises faster than any soft sphere's.
    for (kelvin, measured) in [(300.0, 9.8e-6), (400.0, 13.4e-6), (500.0, 17.3e-6), (600.0, 21.4e-6)] {
        assert_relative_eq!(built_in("H2O").viscosity(kelvin), measured, max_relative = 0.06);
    }
}

#[test]
fn each_built_in_species_has_the_mass_and_the_motions_of_its_atoms() {
    let atoms = ["He", "Ne", "Ar", "Kr", "Xe", "H", "N", "O"].map(|name| (name, 1, 0.0));
    let linear = [("H2", 2), ("N2", 2), ("O2", 2), ("NO", 2), ("CO", 2), ("CO2", 3)].map(|(name, n)| (name, n, 2.0));
    let all = [&atoms[..], &linear, &[("H2O", 3, 3.0), ("CH4", 5, 3.0)]].concat();
    let grams = [4.0, 20.2, 39.9, 83.8, 131.3, 1.0, 14.0, 16.0, 2.0, 28.0, 32.0, 30.0, 28.0, 44.0, 18.0, 16.0];
    for ((name, atoms, rotations), grams) in all.into_iter().zip(grams) {
        let species = built_in(name);
        let oscillators: u32 = species.modes.iter().map(|mode| mode.1).sum();
        assert_eq!(
            [species.rotational_dof, oscillators.into()],
            [rotations, f64::from(3 * atoms - 3) - rotations],
            "{name}"
        );
        assert!((species.mass * 6.02214e26 - grams).abs() < 0.06, "{name}: {}", species.mass);
        assert!(species.formation_temperature.is_some() && species.rotor.is_some() == (atoms > 1), "{name}");
    }
}

#[test]
fn the_enthalpies_of_formation_are_those_of_another_table() {
    // In kJ/mol at 0 K, from the NIST-JANAF tables.
    let molecules = [("NO", 89.775), ("CO", -113.805), ("CO2", -393.151), ("H2O", -238.921), ("CH4", -66.911)];
    for (name, expected) in [("H", 216.035), ("N", 470.82), ("O", 246.79)].into_iter().chain(molecules) {
        let found = built_in(name).formation_temperature.unwrap() * 8.31446e-3;
        assert!((found - expected).abs() < 1.0, "{name}: {found}");
    }
}

#[test]
fn one_species_without_vibration_is_a_simple_gas() {
    for lines in ["gas.name = 'CO2'", "gas.name = 'co2'", "gas.species = ['CO2']"] {
        let gas = vessel(lines).model.gas;
        assert!(gas.mixture.is_none() && (gas.omega, gas.rotational_dof) == (0.8, 2.0), "{lines}");
    }
    assert!(vessel("gas = { name = 'Ar', vibration = true }").model.mixture().is_none());
    assert_eq!(gas("gas.vibration = true").species[0].modes, [(3371.0, 1)]);
}

#[test]
fn air_has_five_species_that_vibrate_and_react() {
    let air = gas(AIR);
    assert_eq!(Vec::from_iter(air.species.iter().map(|each| each.name.as_str())), ["N2", "O2", "NO", "N", "O"]);
    assert!(air.vibrates && air.fractions == [0.79, 0.21, 0.0, 0.0, 0.0]);
    // Measured air has 18.5 µPa s.
    assert_relative_eq!(air.viscosity(300.0), 18.5e-6, max_relative = 0.02);
    assert_eq!(air.reactions.len(), 3 * 5 + 2);
    for reaction in &air.reactions {
        // Only an exchange has a barrier above its heat.
        let (barrier, is_exchange) =
            (reaction.activation_temperature / air.endothermicity(reaction), reaction.products.len() == 2);
        assert!(reaction.is_reversible && barrier > 0.995 && (is_exchange || barrier < 1.005), "{reaction:?}");
    }
    let cold = gas("gas = { name = 'air5', vibration = false, chemistry = false }");
    assert!(!cold.vibrates && cold.reactions.is_empty());
}

#[test]
fn the_reactions_of_air_go_to_the_species_that_a_gas_has() {
    assert!(gas(OXYGEN).reactions.is_empty());
    let gas = substance(&case(&format!("{VESSEL}{OXYGEN}"), &["gas.chemistry=true"]));
    assert_eq!(equations(&gas), ["O2 + O -> O + O + O", "O2 + O2 -> O + O + O2", "O2 + Ar -> O + O + Ar"]);
    assert_eq!(Vec::from_iter(gas.reactions.iter().map(|reaction| reaction.a)), [1.375e-10, 4.58e-11, 4.58e-11]);
}

#[test]
fn a_species_table_changes_only_its_own_keys() {
    let changed = gas(&format!("{AIR}species.O2 = {{ omega = 0.7, vibrational_temperature = [2000, 900, 900] }}"));
    let mut expected = gas(AIR).species;
    (expected[1].sphere.omega, expected[1].modes) = (0.7, vec![(900.0, 2), (2000.0, 1)]);
    assert_eq!(changed.species, expected);

    let laws = "vibrational_collision_number = 50, rotational_collision_number = { limit = 18, temperature = 90 }";
    let only =
        gas(&format!("gas = {{ name = 'N2', vibration = true, {laws} }}\nspecies.N2.omega = 0.7")).species.remove(0);
    assert_eq!(
        (only.vibrational_collision_number, only.parker_temperature, only.sphere.omega),
        (Some(50.0), 90.0, 0.7)
    );
}

#[test]
fn a_pair_has_the_means_of_its_species_unless_it_has_a_table() {
    let text = format!("{NOBLE}species.He.diameter_temperature = 300\n");
    let means = gas(&text).spheres;
    let SoftSphere { diameter, diameter_temperature, omega, alpha } = means[0][1];
    for (found, expected) in [(diameter * 1e10, 3.205), (diameter_temperature, 286.575), (omega, 0.735), (alpha, 1.33)]
    {
        assert_relative_eq!(found, expected, max_relative = 1e-12);
    }
    let mut expected = means.clone();
    (expected[0][1].alpha, expected[1][0].alpha) = (1.64, 1.64);
    assert_eq!(means[0][1], means[1][0]);
    assert_eq!(gas(&format!("{text}[[pair]]\nspecies = ['Ar', 'He']\nalpha = 1.64")).spheres, expected);
}

#[test]
fn the_reference_gas_has_the_first_composition_that_is_given() {
    let shares = |helium: f64| format!("mole_fractions = {{ He = {helium}, Ar = {} }}", 1.0 - helium);
    let places = ["freestream.", "gas.", "initial.", "boundary.xmin.type = 'inflow'\nboundary.xmin."];
    let helium = [0.125, 0.25, 0.5, 0.75];
    for first in 0..places.len() {
        let lines = Vec::from_iter((first..places.len()).map(|k| format!("{}{}\n", places[k], shares(helium[k]))));
        let case = vessel(&format!("gas.species = ['He', 'Ar']\n{}", lines.concat()));
        assert_eq!(substance(&case).fractions[0], helium[first]);
        assert_eq!(warns(&case, "gas.mole_fractions: has no effect"), first == 0);
    }
}

#[test]
fn rounded_fractions_are_scaled_to_one() {
    let air = gas(&format!("{AIR}gas.mole_fractions = {{ N2 = 0.78, O2 = 0.21 }}"));
    assert_relative_eq!(air.fractions[0], 0.78 / 0.99, max_relative = 1e-12);
}

#[test]
fn the_start_has_its_own_composition_and_vibration() {
    let case = vessel(&format!("{NOBLE}initial = {{ mole_fractions.He = 1, temperature = 600 }}"));
    assert_eq!(case.model.start_species.as_ref().unwrap().fractions, [1.0, 0.0]);
    assert_state(&case, case.model.initial_state(0), [HELIUM, 4.0, 600.0]);
    for (keys, expected) in [("t_tra = 900", 1.0), ("temperature = 600", 2.0), ("temperature = 600, t_vib = 900", 3.0)]
    {
        let start = vessel(&format!("{AIR}initial = {{ {keys} }}")).model.start_species.unwrap();
        assert_eq!(start.t_vib, Field::Constant(expected), "{keys}");
    }
}

#[test]
fn an_opening_has_its_own_composition_however_the_amount_is_given() {
    let molecules = 5.0 / (BOLTZMANN * 400.0);
    let amounts = [("pressure", 5.0), ("number_density", molecules), ("density", molecules * HELIUM)];
    for (kind, (key, amount)) in ["inflow", "pressure"].into_iter().flat_map(|kind| amounts.map(|each| (kind, each))) {
        let case =
            noble_with(&format!("type = '{kind}', {key} = {amount:e}, temperature = 400, mole_fractions.He = 1"));
        let opening = condition(&case, "xmin");
        assert_eq!(opening.species().fractions, [1.0, 0.0]);
        assert_state(&case, opening.inflow().unwrap(), [HELIUM, 5.0, 400.0]);
    }
    let case = noble_with("type = 'inflow', mole_fractions.Ar = 1");
    assert_state(&case, condition(&case, "xmin").inflow().unwrap(), [ARGON, 2.0, 300.0]);
}

#[test]
fn a_boundary_without_a_composition_has_the_reference_one() {
    for keys in [
        "type = 'inflow'",
        "type = 'pressure', pressure = 1",
        "type = 'mass_flow', rate = 1e-9",
        "type = 'wall', outgassing = 1e-3",
    ] {
        assert_eq!(condition(&noble_with(keys), "xmin").species().fractions, [0.5, 0.5], "{keys}");
    }
}

#[test]
fn a_free_stream_and_a_mass_flow_have_their_own_compositions() {
    let stream = "freestream = { speed = 100, mole_fractions.O = 1 }\nboundary.xmin.type = 'freestream'";
    let case = vessel(&format!("{AIR}{stream}"));
    assert_eq!(condition(&case, "xmin").species().fractions, [0.0, 0.0, 0.0, 0.0, 1.0]);
    assert_state(&case, condition(&case, "xmin").inflow().unwrap(), [2.6567e-26, 2.0, 300.0]);

    let case = noble_with("type = 'mass_flow', rate = 1e-9, mole_fractions.He = 1");
    let feed = condition(&case, "xmin");
    assert_eq!(feed.species().fractions, [1.0, 0.0]);
    assert_relative_eq!(feed.parts().source_flux() * case.units.mass_flux() * AREA, 1e-9, max_relative = 1e-9);
}

#[test]
fn a_wall_pumps_by_species() {
    let wall = |keys: &str| condition(&noble_with(&format!("type = 'wall', {keys}")), "xmin");
    assert_eq!(wall("sticking.Ar = 0.4").species().sticking, [0.0, 0.4]);
    let common = wall("sticking = 0.4");
    assert!(common.species().sticking.is_empty() && common.sticking() == 0.4);
    for (keys, speeds) in [("pumping_speed = 0.2", [0.2, 0.2]), ("pumping_speed = { He = 2, Ar = 0.1 }", [2.0, 0.1])] {
        let shares = wall(keys).species().sticking.clone();
        for (k, mass) in [HELIUM, ARGON].into_iter().enumerate() {
            let ideal = AREA * (BOLTZMANN * 300.0 / (TAU * mass)).sqrt();
            assert_relative_eq!(shares[k] * ideal, speeds[k], max_relative = 1e-4);
        }
    }
}

#[test]
fn a_wall_gives_off_gas_by_species() {
    let case = noble_with("type = 'wall', temperature = 400, outgassing = { He = 3e-3, Ar = 1e-3 }");
    let wall = condition(&case, "xmin");
    assert_relative_eq!(wall.species().fractions[0], 0.75, max_relative = 1e-12);
    let expected = (3e-3 * HELIUM + 1e-3 * ARGON) / (BOLTZMANN * 400.0);
    assert_relative_eq!(wall.parts().source_flux() * case.units.mass_flux(), expected, max_relative = 1e-4);
    assert_eq!(condition(&noble_with("type = 'wall', outgassing.He = 0"), "xmin").parts().source_flux(), 0.0);
}

#[test]
fn a_catalytic_wall_joins_like_atoms() {
    let case = vessel(&format!("{AIR}boundary.xmin = {{ type = 'wall', catalysis = 0.1 }}"));
    assert_eq!(substance(&case).dimers, [None, None, None, Some(0), Some(1)]);
    assert_eq!(["xmin", "xmax"].map(|name| condition(&case, name).species().catalysis), [0.1, 0.0]);
    assert!(setting(&case, "Boundary xmin").contains("catalysis 0.1"));
}

#[test]
fn an_equation_may_be_written_in_several_ways() {
    for equation in ["O2 + Ar -> O + O + Ar", "Ar+O2<=>Ar+2O", "1 O2 + Ar = O + Ar + O", "O2 + Ar => 2 O + Ar"] {
        let gas = gas(&format!("{OXYGEN}{}", reactions(&[(equation, DISSOCIATION)])));
        assert_eq!(equations(&gas), ["O2 + Ar -> O + O + Ar"], "{equation}");
    }
}

#[test]
fn given_reactions_replace_the_presets_and_a_named_partner_replaces_m() {
    let rows = [("O2 + M -> 2 O + M", DISSOCIATION), ("O2 + N -> 2 O + N", &DISSOCIATION.replace("1e-10", "3e-10"))];
    let air = gas(&format!("{AIR}{}", reactions(&rows)));
    assert_eq!(Vec::from_iter(air.reactions.iter().map(|reaction| reaction.a)), [3e-10, 1e-10, 1e-10, 1e-10, 1e-10]);
    assert_eq!(equations(&air)[0], "O2 + N -> O + O + N");
}

#[test]
fn a_reverse_reaction_is_derived_unless_it_is_given_or_off() {
    let reversible = |rows: &[(&str, &str)]| {
        Vec::from_iter(gas(&format!("{OXYGEN}{}", reactions(rows))).reactions.iter().map(|each| each.is_reversible))
    };
    let forward = ("O2 + Ar -> 2 O + Ar", DISSOCIATION);
    assert_eq!(reversible(&[forward]), [true]);
    assert_eq!(reversible(&[(forward.0, &format!("{DISSOCIATION}, reverse = false"))]), [false]);
    assert_eq!(reversible(&[forward, ("2 O + Ar -> O2 + Ar", "a = 1e-42, b = -1")]), [false, false]);
}

#[test]
fn a_vibrational_key_without_vibration_draws_a_warning() {
    for (keys, is_warned) in [("", true), (", vibration = false", false), (", vibration = true", false)] {
        let case = vessel(&format!("gas = {{ vibrational_collision_number = 50{keys} }}"));
        assert_eq!(warns(&case, "gas.vibrational_collision_number: has no effect"), is_warned, "{keys}");
    }
}

#[test]
fn a_bad_gas_is_refused() {
    let many = format!("gas.species = {:?}", Vec::from_iter((0..65).map(|k| format!("S{k}"))));
    assert_refused(
        VESSEL,
        &[
            ("gas.species = []", "gas.species", "from 1 to 64"),
            (&many, "gas.species", "from 1 to 64"),
            ("gas.species = 'He'", "gas.species", "a list of names"),
            ("gas.species = ['He', 'He']", "gas.species.1", "given twice; remove one"),
            ("gas.species = ['He', 'M']", "gas.species.1", "is not `M`"),
            ("gas.species = ['Ar+']", "gas.species.0", "letters, digits and `_`"),
            ("gas.species = ['SF6']", "gas.species.0", "`omega` in [species.SF6]"),
            ("gas.species = ['he']", "gas.species.0", "did you mean `He`?"),
            ("gas.species = ['argon']", "gas.species.0", "did you mean `Ar`?"),
            ("gas.species = ['He', 'Ar']", "gas", "give `mole_fractions = { He = 0.5, Ar = 0.5 }`"),
            ("gas = { name = 'argon', species = ['He'] }", "gas.species", "conflicts with `name`"),
            ("gas = { name = 'air5', omega = 0.7 }", "gas.omega", "[species.NAME]"),
            ("gas = { name = 'He', chemistry = true }", "gas.chemistry", "add a [[reaction]]"),
            (
                "gas.rotational_collision_number = { limit = 18, temperature = 90 }",
                "gas.rotational_collision_number",
                "give one number",
            ),
            (
                "species.N2.rotational_collision_number = { limit = 18, temperature = 90 }",
                "species.N2.rotational_collision_number",
                "give one number",
            ),
        ],
    );
    let misspelt = "species.X = { mass = 1e-26, diamter = 3e-10, omega = 0.7 }";
    assert_refused(&format!("{VESSEL}gas.species = ['X']\n"), &[(misspelt, "species.X.diamter", "`diameter`?")]);
    let atoms = format!("{VESSEL}gas = {{ name = 'Ar', vibration = true }}\n");
    assert_refused(&atoms, &[("initial.t_vib = 500", "initial.t_vib", "without a `vibrational_temperature`")]);
}

#[test]
fn a_bad_species_or_pair_is_refused() {
    let modes = |list: &str| format!("species.O2.vibrational_temperature = {list}");
    let modes_key = "species.O2.vibrational_temperature";
    assert_refused(
        &format!("{VESSEL}{OXYGEN}"),
        &[
            ("species.Ne.omega = 0.7", "species.Ne", "goes in `gas.species`"),
            (&modes("[500, 600, 700, 800, 900]"), modes_key, "give close ones the same"),
            (&modes(&format!("{:?}", [500; 13])), modes_key, "at most 12 oscillators"),
            (&modes("0.2"), modes_key, "from 100"),
            ("species.Ar.vibrational_collision_number = 50", "species.Ar.vibrational_collision_number", "remove it"),
            (
                "species.O2.rotational_collision_number.limit = 18",
                "species.O2.rotational_collision_number.temperature",
                "missing",
            ),
            ("species.O.electronic_levels = [[5, 100]]", "species.O.electronic_levels", "starts at the temperature 0"),
            ("species.O.electronic_levels = [[5]]", "species.O.electronic_levels", "[degeneracy, temperature]"),
            ("pair = [{ omega = 0.7 }]", "pair.0.species", "missing"),
            ("pair = [{ species = ['O', 'O'] }]", "pair.0.species", "two different species"),
            ("pair = [{ species = ['O', 'He'] }]", "pair.0.species.1", "use one of `O2`, `O`, `Ar`"),
            ("pair = [{ species = ['O', 'Ar'] }, { species = ['Ar', 'O'] }]", "pair.1.species", "given twice"),
            ("pair = [{ species = ['O', 'Ar'], mass = 1e-26 }]", "pair.0.mass", "unknown key"),
            ("pair.species = ['O', 'Ar']", "pair", "headed [[pair]]"),
        ],
    );
}

#[test]
fn a_bad_composition_or_wall_is_refused() {
    let wall = |keys: &str| format!("boundary.xmin = {{ type = 'wall', {keys} }}");
    assert_refused(
        &format!("{VESSEL}{NOBLE}"),
        &[
            ("initial.mole_fractions = { He = 0.5, Ar = 0.4 }", "initial.mole_fractions", "add up to 0.9000"),
            ("initial.mole_fractions = {}", "initial.mole_fractions", "that add up to 1"),
            ("initial.mole_fractions = { He = -0.1, Ar = 1 }", "initial.mole_fractions.He", "from 0.0 to 1.0"),
            ("initial.mole_fractions = { He = 80, Ar = 20 }", "initial.mole_fractions.He", "from 0.0 to 1.0"),
            ("initial.mole_fractions = [0.5, 0.5]", "initial.mole_fractions", "as in { He = 1 }"),
            ("initial.mole_fractions.He = 'x'", "initial.mole_fractions.He", "a finite number"),
            ("freestream.mole_fractions.Ne = 1", "freestream.mole_fractions.Ne", "use one of `He`, `Ar`"),
            (
                "boundary.xmin = { type = 'inflow', mole_fractions.He = 0.5 }",
                "boundary.xmin.mole_fractions",
                "add up to",
            ),
            (&wall("mole_fractions.He = 1"), "boundary.xmin.mole_fractions", "does not apply to a wall"),
            (&wall("sticking.Ne = 0.5"), "boundary.xmin.sticking.Ne", "no species `Ne`"),
            (&wall("sticking.He = 1.5"), "boundary.xmin.sticking.He", "from 0.0 to 1.0"),
            (&wall("pumping_speed = 2"), "boundary.xmin.pumping_speed", "of Ar, when every molecule sticks"),
            (&wall("outgassing.He = -1"), "boundary.xmin.outgassing.He", "from 0.0 to"),
            (&wall("catalysis = 0.1"), "boundary.xmin.catalysis", "no atom together with its molecule"),
            (&wall("catalysis = 2"), "boundary.xmin.catalysis", "from 0.0 to 1.0"),
        ],
    );
}

#[test]
fn a_bad_reaction_is_refused() {
    let text = format!("{VESSEL}{OXYGEN}");
    for (equation, message) in [
        ("O2 + Ar -> O + Ar", "does not conserve mass"),
        ("O2 + N2 -> O + O + N2", "no species `N2`"),
        ("O2 -> O + O", "two or three species on each side"),
        ("O2 + Ar", "two or three species on each side"),
        ("O2 + Ar -> O + + Ar", "two or three species on each side"),
        ("O2 + Ar -> 0 O + O + Ar", "two or three species on each side"),
        ("O2 + Ar -> 99999999999999999999 O + O + Ar", "two or three species on each side"),
        ("O2 + M -> O + O + Ar", "on each side once"),
        ("O2 + Ar -> Ar + O2", "changes nothing"),
    ] {
        assert_refused(&text, &[(&reactions(&[(equation, DISSOCIATION)]), "reaction.0.equation", message)]);
    }
    let equation = "O2 + Ar -> O + O + Ar";
    for (keys, key, message) in [
        ("activation_temperature = 59500", "a", "missing"),
        ("a = -1e-10", "a", "positive"),
        ("a = 2e21, b = -1.5, activation_temperature = 59500", "a", "divide cm³/(mol s) by 6.022e29"),
        ("a = 1e-10, activation_temperature = 5950", "activation_temperature", "takes, 59378 K"),
        ("a = 1e-10, b = -5, activation_temperature = 59500", "b", "at least -2.45"),
        ("a = 1e-10, activation_energy = 8e-19", "activation_energy", "in kelvin"),
    ] {
        assert_refused(&text, &[(&reactions(&[(equation, keys)]), &format!("reaction.0.{key}"), message)]);
    }
    let twice = reactions(&[(equation, DISSOCIATION), ("Ar + O2 -> Ar + 2 O", DISSOCIATION)]);
    assert_refused(&text, &[(&twice, "reaction.1.equation", "given twice; remove one")]);

    let same_mass = format!("{VESSEL}gas = {{ species = ['N2', 'CO', 'Ar'], mole_fractions.Ar = 1 }}\n");
    let alchemy = reactions(&[("N2 + Ar -> CO + Ar", "a = 1e-18")]);
    assert_refused(&same_mass, &[(&alchemy, "reaction.0.equation", "does not conserve the atoms")]);
    let heavy = format!("{VESSEL}species.O.mass = 3e-26\n");
    assert_refused(&heavy, &[(AIR, "gas.name", "a built-in reaction does not suit")]);
}

#[test]
fn a_new_species_that_reacts_needs_its_thermodynamics() {
    let molecule = "mass = 2e-26, diameter = 4e-10, omega = 0.7, rotational_dof = 2, rotational_collision_number = 3";
    let text = |keys: &str| {
        format!(
            "{VESSEL}gas = {{ species = ['A2', 'A'], mole_fractions.A2 = 1 }}\nspecies.A2 = {{ {molecule}{keys} }}\n\
             species.A = {{ mass = 1e-26, diameter = 3e-10, omega = 0.7, formation_temperature = 29000 }}\n"
        )
    };
    let line = reactions(&[("A2 + M -> 2 A + M", DISSOCIATION)]);
    assert_refused(&text(""), &[(&line, "reaction.0.equation", "`formation_temperature` in [species.A2]")]);
    let with_heat = ", formation_temperature = 0";
    assert_refused(&text(with_heat), &[(&line, "reaction.0.equation", "or set `reverse = false`")]);
    let complete = text(&format!("{with_heat}, rotational_temperature = 2, symmetry_number = 2"));
    let gas = substance(&case(&(complete + &line), &[]));
    assert_eq!((gas.species[0].rotor, gas.endothermicity(&gas.reactions[0])), (Some((2.0, 2.0)), 58_000.0));
}
