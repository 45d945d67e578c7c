//! A boundary condition in words, for `check` and the report.

use crate::{
    case::Case,
    tables::gas::composition_in_words,
    text::{number, vector},
};
use rarefy_mesh::Vector;
use rarefy_model::{Scattering, State};
use std::f64::consts::TAU;

/// A value that varies is given by its mean, and its expression follows.
pub(crate) fn condition_in_words(case: &Case, boundary: usize) -> String {
    let (model, units) = (&case.model, &case.units);
    let (condition, parts) = (&model.conditions[boundary], model.conditions[boundary].parts());
    let area =
        model.faces_of(boundary).iter().map(|face| face.area).sum::<f64>() * model.copies(boundary).unwrap_or(1.0);
    let with_unit = |name: &str, value: f64, unit: &str| format!("{name} {}{}", number(value), case.unit(unit));
    let temperature = |value: f64| with_unit("temperature", value * units.temperature, "K");
    let velocity = |value: Vector| format!("velocity {}{}", vector(&(value * units.speed)), case.unit("m/s"));
    let spin = condition.profile().map(|(_, spin)| spin).filter(|spin| spin.angular_velocity != Vector::zeros());
    let (mut words, species) = (Vec::new(), condition.species());
    if let Some(State { density, velocity: drift, t_tra, .. }) = condition.inflow().filter(|_| condition.is_port()) {
        words.extend([
            with_unit("pressure", density * t_tra * units.pressure(), "Pa"),
            temperature(t_tra * model.gas.mean_mass(&species.fractions)),
        ]);
        words.extend((!condition.holds_pressure()).then(|| velocity(drift)));
    } else if parts.is_surface() {
        words.push(
            temperature(parts.temperature) + if parts.radiation > 0.0 { " at first, then radiative" } else { "" },
        );
    }
    if let Some(spin) = spin {
        let [rate, centre] =
            [spin.angular_velocity / units.time(), spin.centre * units.length].map(|part| vector(&part));
        words.push(format!("angular velocity {rate}{} about {centre}", case.unit("rad/s")));
    } else if condition.is_wall() {
        words.push(velocity(parts.velocity));
    }
    words.extend(scattering_in_words(parts.scattering).filter(|_| condition.is_wall()));
    words.extend((species.catalysis > 0.0).then(|| format!("catalysis {}", species.catalysis)));
    if let Some(mixture) = model.mixture().filter(|_| !species.sticking.is_empty()) {
        let shares = mixture.names().zip(&species.sticking).map(|(name, &share)| format!("{name} {}", number(share)));
        words.push(format!("sticking {}", Vec::from_iter(shares).join(" and ")));
    } else if condition.is_wall() && condition.sticking() > 0.0 {
        let speed = condition.sticking() * area * (parts.temperature / TAU).sqrt() * units.area() * units.speed;
        words.extend([
            with_unit("sticking", condition.sticking(), "").trim_end().to_owned(),
            with_unit("pumping speed", speed, "m³/s"),
        ]);
    }
    if parts.source_flux() != 0.0 {
        words.push(with_unit("mass flow in", parts.source_flux() * area * units.mass_flux() * units.area(), "kg/s"));
    }
    let mut texts: Vec<&str> =
        condition.profile().iter().flat_map(|(given, _)| given.expressions()).map(|each| each.text()).collect();
    texts.dedup();
    words.extend((!texts.is_empty()).then(|| format!("as means of {}", texts.join(" and "))));
    let emits = condition.inflow().is_some() || parts.source_flux() > 0.0;
    let composition = composition_in_words(&model.gas, if emits { &species.fractions } else { &[] });
    if words.is_empty() {
        condition.name().to_owned()
    } else {
        format!("{}: {}{composition}", condition.name(), words.join(", "))
    }
}

fn scattering_in_words(scattering: Scattering) -> Option<String> {
    Some(match scattering {
        Scattering::Specular => "specular".to_owned(),
        Scattering::Maxwell { accommodation } => format!("accommodation {accommodation}"),
        Scattering::Cll { normal, tangential } => {
            format!("CLL with normal accommodation {normal} and tangential {tangential}")
        }
        Scattering::Sentman { energy } => format!("Sentman with energy accommodation {energy}"),
        Scattering::Drifting => return None,
    })
}
