//! Values with units.

use crate::support::*;
use approx::assert_relative_eq;

const STREAM: &str = "units = 'si'
reference = { pressure = 2, temperature = 300, length = 0.1 }
mesh = { generator = 'sphere', cells = [4, 6, 8], outer_radius = 0.3 }
freestream.speed = 900
boundary.body.type = 'wall'
boundary.farfield.type = 'freestream'
";

#[test]
fn a_quantity_gives_the_case_of_its_number_in_si() {
    let pairs = [
        ("boundary.body.temperature", "350 K", "350"),
        ("boundary.body.temperature", "-196°C", "77.15"),
        ("boundary.body.temperature", "212 °F", "373.15"),
        ("reference.pressure", "1e-3 mbar", "0.1"),
        ("reference.pressure", "7.6 mTorr", "1.01325"),
        ("reference.number_density", "2e14 cm⁻³", "2e20"),
        ("reference.number_density", "2e20 1/m^3", "2e20"),
        ("reference.number_density", "2e20/m3", "2e20"),
        ("reference.area", "50 cm2", "0.005"),
        ("gas.mass", "28 g/mol", "4.649509388e-26"),
        ("gas.diameter", "4 Å", "4e-10"),
        ("mesh.wall_spacing", "0.5in", "0.0127"),
        ("freestream.speed", "7.5 km/s", "7500"),
        ("freestream.velocity", "['3600 km/h', 0, '2 m s^-1']", "[1000, 0, 2]"),
        ("freestream.density", "2e-8 g/cm³", "2e-5"),
        ("freestream.angle_of_attack", "0.5 rad", "28.64788976"),
        ("boundary.body.pumping_speed", "300 l/s", "0.3"),
        ("boundary.body.pumping_speed", "36 m3/h", "0.01"),
        ("boundary.body.outgassing", "1e-9 mbar·l/(s·cm²)", "1e-6"),
        ("boundary.body.outgassing", "1e-9 mbar L/s/cm^2", "1e-6"),
        ("boundary.body.angular_velocity", "['90000 rpm', 0, 0]", "[9424.777961, 0, 0]"),
        ("boundary.body.angular_velocity", "['1.5 kHz', 0, 0]", "[9424.777961, 0, 0]"),
        ("boundary.body.angular_velocity", "['200 rad/s', 0, 0]", "[200, 0, 0]"),
        ("time.step", "2 µs", "2e-6"),
    ];
    let plain = case(STREAM, &[]).settings();
    for (key, quantity, number) in pairs {
        let [typed, converted] = [quantity, number].map(|value| case(STREAM, &[&format!("{key}={value}")]).settings());
        assert!(typed == converted && typed != plain, "{key} = {quantity}: {typed:?}");
    }
}

#[test]
fn a_dimensionless_case_takes_units_only_where_it_is_in_si() {
    let [typed, converted] = ["reference.pressure=0.02 mbar", "reference.pressure=2"].map(|set| case(CAVITY, &[set]));
    assert_relative_eq!(typed.model.gas.knudsen, converted.model.gas.knudsen, max_relative = 1e-12);
    let error = try_case(CAVITY, &["boundary.ymax.velocity=['3 m/s', 0, 0]"]).unwrap_err();
    assert!(error.key == "boundary.ymax.velocity.0" && error.message.contains("units = \"si\""), "{error}");
}

#[test]
fn a_unit_of_the_wrong_kind_is_refused_by_name() {
    assert_refused(
        STREAM,
        &[
            (
                "boundary.body.temperature = '3 mbar'",
                "boundary.body.temperature",
                "is a pressure, but this is a temperature",
            ),
            (
                "boundary.body.pumping_speed = '300 l'",
                "boundary.body.pumping_speed",
                "is a volume, but this is a pumping speed",
            ),
            ("boundary.body.outgassing = '1 mbar l/s'", "boundary.body.outgassing", "by its area"),
            (
                "boundary.body.angular_velocity = ['9 1/s', 0, 0]",
                "boundary.body.angular_velocity.0",
                "rpm, Hz or rad/s",
            ),
            ("boundary.body.temperature = '300 k'", "boundary.body.temperature", "unknown unit `k`; give it in K"),
            ("boundary.body.temperature = '20,5 °C'", "boundary.body.temperature", "\"20.5 °C\""),
            ("boundary.body.accommodation = '0.8 K'", "boundary.body.accommodation", "takes no unit"),
        ],
    );
    let error = try_case(VESSEL, &["boundary.xmin={type='mass_flow', rate='10 sccm'}"]).unwrap_err();
    assert!(error.message.contains("is a throughput, but this is a mass flow"), "{error}");
}

#[test]
fn an_expression_and_a_name_stay_what_they_are() {
    let case = case(
        STREAM,
        &["boundary.body.temperature=300 / (1 + x)", "probe.0={name='5 mm', from=['-9 cm', 0, 0], to=['-6 cm', 0, 0]}"],
    );
    assert!(setting(&case, "Boundary body").contains("300 / (1 + x)"));
    assert_eq!((case.probes[0].name.as_str(), case.probes[0].to.x), ("5 mm", -0.06));
}
