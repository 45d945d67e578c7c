//! What a user of a real gas is told: the results by species, and the warnings.

use crate::warnings::{case, run, warning};
use rarefy_model::WarningCode::*;
use rarefy_results::surface_loads;
use rarefy_verify::Solver;

/// Helium joins nitrogen through a wall, and both leave by a `pressure` outlet.
const DOSED: &str = "
    units = 'si'
    gas = { species = ['N2', 'He'], mole_fractions = { N2 = 1 } }
    reference = { pressure = 1e5, temperature = 300, length = 1e-3 }
    mesh = { generator = 'box', cells = [12, 8, 1], periodic = ['z'] }
    particles.per_cell = 4
    [boundary]
    xmin = { type = 'mass_flow', rate = 2e-6 }
    ymin = { type = 'wall', outgassing = 2000 }
    ymax.type = 'wall'
    xmax = { type = 'pressure', pressure = 1e5 }
";

#[test]
fn an_outlet_that_sends_back_another_gas_warns_and_the_remedy_works() {
    let dose = "boundary.ymin.outgassing={He=2000}";
    let summary = run(DOSED, &[dose]);
    let (_, remedy) = warning(&summary, Setting).unwrap().split_once("set its `").unwrap();
    let mended = run(DOSED, &[dose, &format!("boundary.xmax.{}", remedy.trim_end_matches('`'))]);
    assert_eq!((warning(&mended, Setting), warning(&run(DOSED, &[]), Setting)), (None, None));
    // 2000 Pa m/s over a square millimetre, at 300 K.
    let helium = 2000.0 * 1e-6 * 6.6465e-27 / (1.380649e-23 * 300.0);
    approx::assert_relative_eq!(mended.species_flows["xmax"].mass_flows["He"], helium, max_relative = 2e-3);
}

/// Atoms diffuse from a vessel to a wall that recombines all of them, so the theory of diffusion limits its heat.
#[test]
fn a_catalytic_wall_in_a_dense_gas_gets_the_heat_that_diffusion_brings() {
    let text = "
        units = 'si'
        gas = { species = ['O2', 'O'], mole_fractions = { O2 = 0.99, O = 0.01 } }
        reference = { number_density = 1e25, temperature = 1000, length = 0.01 }
        mesh = { generator = 'box', cells = [1, 20, 1], periodic = ['x', 'z'] }
        boundary = { ymin = { type = 'wall', catalysis = 1 }, ymax.type = 'inflow' }
        particles.per_cell = 4";
    let case = case(text, &[]);
    let solution = Solver::Fast.solve(&case.model);
    let [molecule, atom] = &case.model.mixture().unwrap().substance.species[..] else { panic!("two species") };
    let (pair, reduced) = (molecule.sphere.mean(&atom.sphere), molecule.reduced_mass(atom));
    let energy = 1.380649e-23 * 1000.0;
    // nD = 3(α + 1) kT/(2 (5 − 2ω) m_r ⟨σg⟩). Half of what arrives as atoms returns as molecules.
    let diffusion =
        1.5 * (pair.alpha + 1.0) * energy / ((5.0 - 2.0 * pair.omega) * reduced * pair.collision_rate(reduced, 1000.0));
    let atoms = -2.0 * diffusion / 0.01 * (1.0_f64 - 0.5 * 0.01).ln();
    let wall = surface_loads(&case, &solution).into_iter().find(|row| row.centre.y < 0.0).unwrap();
    let expected = atoms * 1.380649e-23 * (atom.formation_temperature.unwrap() + (2.5 - 1.75) * 1000.0);
    approx::assert_relative_eq!(wall.heat_flux(), expected, max_relative = 0.01);
}

#[test]
fn a_rate_beyond_that_of_the_collisions_warns() {
    let text = "
        units = 'si'
        gas = { species = ['O2', 'O'], mole_fractions = { O2 = 1 } }
        reference = { number_density = 1e22, temperature = 15000, length = 1e-4 }
        mesh = { generator = 'box', cells = [1, 1, 1] }
        boundary.'*'.type = 'inflow'
        particles.per_cell = 2000
        time = { transient_steps = 10, sampling_steps = 100 }
        [[reaction]]
        equation = 'O2 + O2 -> O + O + O2'
        b = -1
        activation_temperature = 59500";
    let capped = |a: &str| warning(&run(&format!("{text}\na = {a}"), &[]), ReactionRate).is_some();
    assert!(capped("1e-8") && !capped("2e-11"));
}
