//! The formulas against known values and limits.

use approx::assert_relative_eq;
use rarefy_mesh::Vector;
use rarefy_model::{Gas, State};
use rarefy_verify::observe::midpoints;
use rarefy_verify::theory::{clausing, free_molecular, gas, radiation, shock, streaming::Contact, wall_models::Plate};
use std::f64::consts::PI;

fn stream(speed: f64) -> State {
    State::new(1.0, Vector::x() * speed, 1.0, 1.0)
}

/// Without exchange κ_t = 15μ/4 and κ_r = ρD d_r/2, with ρD = μ for these molecules. Instant exchange shares the heat
/// flux as the heat capacities, 3 to d_r.
#[test]
fn conductivities_reach_both_limits_of_exchange() {
    let maxwell = |z| Gas::new(1.0, 1.0, 1.0, 2.0, z);
    let [frozen, instant] = [1e9, 1e-6].map(|z| gas::conductivities(&maxwell(z)));
    assert_relative_eq!(frozen.as_slice(), [3.75, 1.0].as_slice(), epsilon = 1e-6);
    assert_relative_eq!(instant.x / instant.y, 1.5, epsilon = 1e-4);
}

#[test]
fn tubes_transmit_the_classical_shares() {
    assert_relative_eq!(clausing::transmission(1e-3), 1.0 - 1e-3, epsilon = 1e-5);
    assert_relative_eq!(clausing::transmission(0.5), 0.6720, epsilon = 1e-4);
    assert_relative_eq!(clausing::transmission(1.0), 0.5142, epsilon = 1e-4);
}

/// At Mach 2 and γ = 1.4 the density rises by 8/3 and the pressure by 4.5.
#[test]
fn a_mach_2_shock_has_the_textbook_jumps() {
    let behind = shock::stopped(&stream(2.0 * 1.4_f64.sqrt() * (1.0 - 3.0 / 8.0)), 2.0);
    assert_relative_eq!(behind.density, 8.0 / 3.0, epsilon = 1e-12);
    assert_relative_eq!(behind.density * behind.t_tra, 4.5, epsilon = 1e-12);
}

#[test]
fn face_loads_sum_to_the_closed_form_of_a_sphere() {
    const BANDS: usize = 2000;
    let s: f64 = 1.5;
    let normal = |share: f64| Vector::new(2.0 * share - 1.0, 2.0 * (share - share * share).sqrt(), 0.0);
    let drag = |share| free_molecular::load(&stream(s * 2.0_f64.sqrt()), 2.0, &normal(share), 1.0).momentum.x;
    let coefficient = 4.0 * midpoints(BANDS).map(drag).sum::<f64>() / (BANDS as f64 * s * s);
    let exact = (2.0 * s * s + 1.0) * (-s * s).exp() / (PI.sqrt() * s.powi(3))
        + (4.0 * s.powi(4) + 4.0 * s * s - 1.0) * libm::erf(s) / (2.0 * s.powi(4))
        + 2.0 * PI.sqrt() / (3.0 * s);
    assert_relative_eq!(coefficient, exact, max_relative = 1e-6);
}

/// With full accommodation both models are the diffuse wall, and with next to none CLL is a mirror.
#[test]
fn wall_models_reach_their_limits() {
    let plate =
        Plate { stream: stream(3.0), rotational_dof: 2.0, normal: Vector::new(0.6, 0.8, 0.0), temperature: 0.5 };
    let at = |temperature| free_molecular::load(&plate.stream, 2.0, &plate.normal, temperature);
    for found in [plate.cll(1.0, 1.0), plate.sentman(1.0), plate.hyperthermal_sentman(1.0)] {
        assert_relative_eq!(found.momentum, at(0.5).momentum, max_relative = 1e-4);
        assert_relative_eq!(
            found.energy_tra + found.energy_rot,
            at(0.5).energy_tra + at(0.5).energy_rot,
            max_relative = 1e-4
        );
    }
    let mirrored = 2.0 * at(0.0).momentum.dot(&plate.normal) * plate.normal;
    assert_relative_eq!(plate.cll(1e-3, 0.0).momentum, mirrored, max_relative = 1e-3);
    assert_relative_eq!(plate.sentman(0.7).energy_tra, 0.7 * at(0.5).energy_tra, max_relative = 1e-4);
}

/// At the plane of the opening, half a Maxwellian has u = √(2T/π) and the temperature T(1 − 2/3π).
#[test]
fn an_expansion_into_a_vacuum_has_half_a_maxwellian_at_its_start() {
    let half = Contact { behind: stream(0.0), ahead: stream(0.0).with_density(0.0) }.mean([0.0; 2], 1.0);
    let expected = [0.5, (2.0 / PI).sqrt(), 1.0 - 2.0 / (3.0 * PI)];
    assert_relative_eq!([half.density, half.velocity.x, half.t_tra].as_slice(), expected.as_slice(), epsilon = 1e-12);
}

#[test]
fn a_black_plate_in_sunlight_takes_394_kelvin() {
    assert_relative_eq!(radiation::equilibrium_temperature(1.0, |_| 1361.0), 393.6, epsilon = 0.05);
}

/// The tables hold anharmonic molecules that stretch as they turn, which lowers log K by up to 0.04 at 6000 K.
#[test]
fn the_partition_functions_of_air_give_the_tabulated_equilibrium() {
    use rarefy_verify::theory::air::{BOLTZMANN, partition};
    let text = "gas.name = 'air5'\nreference.knudsen = 1\nmesh = { generator = 'box', cells = [1, 1, 1] }\nboundary.'*'.type = 'wall'";
    let model = rarefy_case::Case::from_text(text, ".".as_ref(), &[]).unwrap().model;
    let table =
        rarefy_verify::goldens::Table::read(&rarefy_verify::checkout().join("goldens/published/air-equilibrium.csv"))
            .unwrap();
    for row in table.rows() {
        let kelvin = row.number("temperature").unwrap();
        let species = &model.mixture().unwrap().substance.species;
        let [n2, o2, no, n, o] =
            [0, 1, 2, 3, 4].map(|k| (partition(&species[k], kelvin) * BOLTZMANN * kelvin / 1e5).log10());
        for (name, found) in [("O", o - 0.5 * o2), ("N", n - 0.5 * n2), ("NO", no - 0.5 * (n2 + o2))] {
            assert!((found - row.number(name).unwrap()).abs() < 0.04, "{name} at {kelvin} K: {found}");
        }
    }
}

/// For hard spheres of unlike mass the first approximation has α_T = 5/13 in the limit of Lorentz, and that of a pure gas
/// has none.
#[test]
fn a_light_trace_among_heavy_spheres_has_the_thermal_diffusion_of_lorentz() {
    use rarefy_verify::theory::binary::coefficients;
    let text = "gas = { species = ['A', 'B'], mole_fractions = { A = 0.5, B = 0.5 } }
        species.A = { mass = 1e-27, diameter = 3e-10, omega = 0.5 }
        species.B = { mass = 1e-22, diameter = 3e-10, omega = 0.5 }
        reference.knudsen = 1
        mesh = { generator = 'box', cells = [1, 1, 1] }
        boundary.'*'.type = 'wall'";
    let model = rarefy_case::Case::from_text(text, ".".as_ref(), &[]).unwrap().model;
    let [light, heavy] = &model.mixture().unwrap().substance.species[..] else { panic!("two species") };
    assert_relative_eq!(coefficients([light, heavy], 1e-9, 300.0)[1] / 1e-9, -5.0 / 13.0, max_relative = 1e-3);
    let ([mixed, ratio], [pure, _]) =
        (coefficients([light, light], 0.3, 300.0), coefficients([light, heavy], 1.0, 300.0));
    assert!((mixed / pure - 1.0).abs() < 1e-12 && ratio.abs() < 1e-12);
}
