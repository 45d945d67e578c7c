//! The keys of walls and open boundaries, and their expressions.

use crate::support::*;
use approx::assert_relative_eq;
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, Removal, Scattering};
use std::f64::consts::TAU;

const DRAIN: &str = "boundary.xmax.type=vacuum";
/// That of a side of the vessel, in m².
const AREA: f64 = 0.01;

/// The vessel with these keys at `xmin`, and a vacuum at `xmax`.
fn with(keys: &str) -> (Case, FaceCondition) {
    let case = case(&format!("{VESSEL}boundary.xmin = {{ {keys} }}"), &[DRAIN]);
    let parts = *condition(&case, "xmin").parts();
    (case, parts)
}

/// In kg/s.
fn source_rate(case: &Case, parts: &FaceCondition) -> f64 {
    parts.source_flux() * case.units.mass_flux() * AREA
}

#[test]
fn each_wall_model_takes_its_own_keys() {
    for (keys, expected) in [
        ("accommodation = 0.7", Scattering::Maxwell { accommodation: 0.7 }),
        ("model = 'Maxwell'", Scattering::Maxwell { accommodation: 1.0 }),
        (
            "model = 'cll', normal_accommodation = 0.6, tangential_accommodation = 0.8",
            Scattering::Cll { normal: 0.6, tangential: 0.8 },
        ),
        ("model = 'sentman', energy_accommodation = 0.9", Scattering::Sentman { energy: 0.9 }),
    ] {
        assert_eq!(with(&format!("type = 'wall', {keys}")).1.scattering, expected);
    }
}

#[test]
fn an_override_of_the_model_drops_the_old_models_keys() {
    let text = format!("{VESSEL}boundary.xmin = {{ type = 'wall', accommodation = 0.7 }}");
    let case = case(&text, &["boundary.xmin.model=sentman", "boundary.xmin.energy_accommodation=0.9"]);
    assert_eq!(condition(&case, "xmin").parts().scattering, Scattering::Sentman { energy: 0.9 });
}

#[test]
fn a_pumping_speed_is_a_share_of_the_arriving_volume() {
    assert_eq!(with("type = 'wall', sticking = 0.25").1.removal, Removal::Share(0.25));
    assert_eq!(with("type = 'wall', sticking = 0").1.removal, Removal::Nothing);
    let (case, pump) = with("type = 'wall', pumping_speed = 0.3, temperature = 400");
    assert_relative_eq!(pump.sticking(), 0.3 / (AREA * (NITROGEN_R * 400.0 / TAU).sqrt()), max_relative = 1e-12);
    assert!(setting(&case, "Boundary xmin").contains("pumping speed 0.3 m³/s"));
}

#[test]
fn a_pumping_speed_of_the_wildcard_is_that_of_all_its_boundaries() {
    let case = case(VESSEL, &["boundary.*.pumping_speed=0.6", "boundary.xmin.type=wall"]);
    let arriving = 5.0 * AREA * (NITROGEN_R * 300.0 / TAU).sqrt();
    assert_relative_eq!(condition(&case, "ymax").sticking(), 0.6 / arriving, max_relative = 1e-12);
}

#[test]
fn outgassing_is_a_throughput_at_the_walls_temperature() {
    let (case, wall) = with("type = 'wall', outgassing = 5, temperature = 450");
    assert_relative_eq!(source_rate(&case, &wall), 5.0 * AREA / (NITROGEN_R * 450.0), max_relative = 1e-12);
}

#[test]
fn emissivity_is_a_share_of_a_black_bodys_radiation() {
    let (case, wall) = with("type = 'wall', emissivity = 0.8");
    let at_reference = 0.8 * 5.670374419e-8 * 300f64.powi(4);
    assert_relative_eq!(wall.radiation * case.units.heat_flux(), at_reference, max_relative = 1e-12);
}

#[test]
fn a_wall_spins_about_its_centre() {
    let (case, _) = with("type = 'wall', angular_velocity = [1000, 0, 0], centre = [0, 0.01, 0]");
    let at = condition(&case, "xmin").at(&Vector::new(-0.5, 0.3, 0.1), 0.0);
    assert_relative_eq!(at.velocity * case.units.speed, Vector::new(0.0, -10.0, 20.0), max_relative = 1e-12);
}

#[test]
fn an_inflow_takes_any_measure_of_its_gas() {
    let density = 6.0 / (NITROGEN_R * 450.0);
    let amounts = [("pressure", 6.0), ("density", density), ("number_density", density / 4.65e-26)];
    for (key, amount) in amounts {
        let (case, parts) = with(&format!("type = 'inflow', {key} = {amount:e}, temperature = 450"));
        let gas = case.units.state(&parts.reservoir().unwrap().values());
        assert_relative_eq!(gas.density, density, max_relative = 1e-12);
        assert_eq!((gas.velocity, gas.t_tra, gas.t_rot), (Vector::zeros(), 450.0, 450.0));
    }
    let (case, nozzle) = with("type = 'inflow', velocity = [900, 0, 0]");
    assert_relative_eq!(nozzle.reservoir().unwrap().velocity.x * case.units.speed, 900.0, max_relative = 1e-12);
}

#[test]
fn a_pressure_boundary_has_its_pressure_at_any_temperature() {
    let (case, parts) = with("type = 'pressure', pressure = 3, temperature = 600");
    let gas = parts.reservoir().unwrap();
    assert_relative_eq!(gas.density * gas.t_tra * case.units.pressure(), 3.0, max_relative = 1e-12);
    assert!(condition(&case, "xmin").holds_pressure() && gas.t_tra == 2.0);
}

#[test]
fn a_mass_flow_has_its_rate_in_either_direction() {
    let (case, inlet) = with("type = 'mass_flow', rate = 2e-6, temperature = 600");
    assert_relative_eq!(source_rate(&case, &inlet), 2e-6, max_relative = 1e-12);
    let drawn = ["boundary.xmin={type='mass_flow', rate=-2e-6}", "boundary.xmax={type='pressure', pressure=2}"];
    let case = crate::support::case(VESSEL, &drawn);
    assert_relative_eq!(source_rate(&case, condition(&case, "xmin").parts()), -2e-6, max_relative = 1e-12);
}

#[test]
fn an_expression_is_in_the_units_of_the_case() {
    let text = format!(
        "{VESSEL}time = {{ mode = 'unsteady', end = 1e-3 }}
        boundary.ymin = {{ type = 'wall', temperature = '300 + 2e3 * x + 1e5 * t' }}
        boundary.xmin = {{ type = 'inflow', pressure = '2 + 10 * z', velocity = ['1e3 * y', 0, '2 * 3'] }}"
    );
    let (case, point) = (case(&text, &[]), Vector::new(0.1, 0.2, 0.3));
    let at = |name: &str| condition(&case, name).at(&point, 5e-4 / case.units.time());
    assert_relative_eq!(at("ymin").temperature * 300.0, 370.0, max_relative = 1e-12);
    let gas = at("xmin").reservoir().unwrap();
    assert_relative_eq!(gas.density * gas.t_tra * case.units.pressure(), 2.3, max_relative = 1e-12);
    assert_relative_eq!(gas.velocity * case.units.speed, Vector::new(20.0, 0.0, 6.0), max_relative = 1e-12);
    assert!(condition(&case, "ymin").varies_in_time() && !condition(&case, "xmin").varies_in_time());
}

#[test]
fn an_expression_need_only_hold_on_its_own_boundary() {
    let (_, wall) = with("type = 'wall', temperature = '-6000 * x'");
    assert_relative_eq!(wall.temperature, 1.0, max_relative = 1e-12);
}

/// Keys of a boundary of some type, the key that is refused, and part of the message.
fn assert_keys_refused(kind: &str, faults: &[(&str, &str, &str)]) {
    for (keys, key, message) in faults {
        let line = format!("boundary.ymin = {{ type = '{kind}', {keys} }}");
        assert_refused(VESSEL, &[(&line, format!("boundary.ymin.{key}").trim_end_matches('.'), message)]);
    }
}

#[test]
fn a_bad_wall_is_refused() {
    let faults = [
        ("model = 'cl'", "model", "did you mean `cll`?"),
        ("energy_accommodation = 0.9", "energy_accommodation", "set `model = \"sentman\"`"),
        ("model = 'sentman', accommodation = 0.9", "accommodation", "another wall model"),
        ("model = 'sentman'", "energy_accommodation", "missing"),
        ("model = 'sentman', energy_accommodation = 90", "energy_accommodation", "from 0.0 to 1.0"),
        ("model = 'cll', normal_accommodation = 0.9", "tangential_accommodation", "missing"),
        ("sticking = -0.1", "sticking", "from 0.0 to 1.0"),
        ("sticking = 0.1, pumping_speed = 0.1", "pumping_speed", "conflicts with `sticking`"),
        ("pumping_speed = 300", "pumping_speed", "pumps at most 1.1907"),
        ("outgassing = -1e-6", "outgassing", "from 0"),
        ("outgassing = 1e-6", "", "no steady pressure follows"),
        ("emissivity = 0", "emissivity", "above 0 and at most 1"),
        ("centre = [0, 0, 0]", "centre", "without `angular_velocity`"),
        ("angular_velocity = [100, 0, 0], centre = [0, -0.05, 0]", "angular_velocity", "surface of revolution"),
        ("angular_velocity = [0, 1e9, 0]", "angular_velocity", "too fast"),
        ("pressure = 1", "pressure", "does not apply to a wall boundary"),
    ];
    assert_keys_refused("wall", &faults);
    let without_density = try_case(CAVITY, &["reference.knudsen=inf", "boundary.ymax.emissivity=1"]).unwrap_err();
    assert!(without_density.message.contains("needs the gas's density"), "{without_density}");
}

#[test]
fn a_bad_opening_is_refused() {
    let inflows = [
        ("pressure = 1, density = 1e-5", "pressure", "conflicts with `density`"),
        ("pressure = 0", "type", "use \"vacuum\""),
        ("pressure = -1", "pressure", "positive"),
        ("sticking = 1", "sticking", "does not apply to an inflow boundary"),
    ];
    assert_keys_refused("inflow", &inflows);
    let pressures =
        [("temperature = 300", "pressure", "missing"), ("pressure = 1, velocity = [0, 1, 0]", "velocity", "not apply")];
    assert_keys_refused("pressure", &pressures);
    let rates = [
        ("temperature = 300", "rate", "missing"),
        ("rate = 1e-6, pressure = 1", "pressure", "does not apply to a mass_flow boundary"),
        ("rate = 1e-6", "", "no steady pressure follows"),
    ];
    assert_keys_refused("mass_flow", &rates);
}

#[test]
fn a_bad_expression_is_refused_by_name_and_place() {
    let faults = [
        ("temperature = '300 + 5 * w'", "temperature", "at character 11 of \"300 + 5 * w\": `w` is unknown"),
        ("temperature = '300 * (1 + x'", "temperature", "at character 13"),
        ("temperature = '300 Pa'", "temperature", "is a pressure"),
        ("temperature = '300 + t'", "temperature", "a steady flow has no time"),
        ("temperature = '300 + 1e4 * x'", "temperature", "is -75 at [-0.0375, -0.05, "),
        ("temperature = '300 + sqrt(x)'", "temperature", "has no finite value at [-0.0375, -0.05, "),
        ("temperature = '1 - 2'", "temperature", "is -1; it must be from"),
        ("velocity = [0, 0, 'sin x']", "velocity.2", "a `(` is missing"),
        ("velocity = [0, '1e3 * x', 0]", "velocity", "not tangential"),
        ("sticking = '0.5 + x'", "sticking", "must be a finite number"),
    ];
    assert_keys_refused("wall", &faults);
    assert_keys_refused("pressure", &[("pressure = '1 + 100 * z'", "pressure", "is -2.75 at")]);
}

#[test]
fn an_expression_is_checked_up_to_the_end_of_the_run() {
    let text = format!("{VESSEL}boundary.ymin = {{ type = 'wall', temperature = '300 - 1e5 * t' }}");
    let until = |end: &str| try_case(&text, &["time.mode=unsteady", &format!("time.end={end}")]);
    assert!(until("2.9e-3").is_ok());
    let error = until("4e-3").unwrap_err();
    assert!(error.key == "boundary.ymin.temperature" && error.message.contains("and t = 0.003"), "{error}");
}
