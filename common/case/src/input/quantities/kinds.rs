//! The kind of quantity that each key holds.

use super::unit::{self, Powers};

pub(super) struct Kind {
    pub name: &'static str,
    pub powers: Powers,
    pub usual_units: &'static str,
    /// Those of this kind, in any table.
    keys: &'static str,
}

const fn kind(name: &'static str, powers: Powers, usual_units: &'static str, keys: &'static str) -> Kind {
    Kind { name, powers, usual_units, keys }
}

const TEMPERATURES: &str = "temperature t_tra t_rot t_vib diameter_temperature vibrational_temperature \
    rotational_temperature formation_temperature activation_temperature";
const LENGTHS: &str = "length diameter scale wall_spacing outer_radius radius centre moment_centre from to point";
const MASS_FLOW: Powers = [0, 1, -1, 0, 0];

const KINDS: [Kind; 18] = [
    kind("a length", unit::LENGTH, "m, cm, mm, µm, Å or in", LENGTHS),
    kind("an area", [2, 0, 0, 0, 0], "m², cm² or mm²", "area"),
    kind("a volume", unit::VOLUME, "", ""),
    kind("a mass", unit::MASS, "kg, amu or g/mol", "mass"),
    kind("a time", unit::TIME, "s, ms, µs, min or h", "step end output_interval"),
    kind("a temperature", unit::TEMPERATURE, "K, °C or °F", TEMPERATURES),
    kind("an angle", unit::ANGLE, "deg or rad", "angle_of_attack sideslip sector_degrees"),
    kind("a pressure", unit::PRESSURE, "Pa, mbar, Torr, atm or psi", "pressure"),
    kind("a density", [-3, 1, 0, 0, 0], "kg/m³ or g/cm³", "density"),
    kind("a number density", [-3, 0, 0, 0, 0], "1/m³ or 1/cm³", "number_density"),
    kind("a speed", [1, 0, -1, 0, 0], "m/s, km/s or km/h", "speed velocity"),
    kind("an acceleration", [1, 0, -2, 0, 0], "m/s²", "acceleration"),
    kind("a rate of rotation", unit::ROTATION, "rpm, Hz or rad/s", "angular_velocity"),
    kind("a pumping speed", [3, 0, -1, 0, 0], "l/s, m³/s or m³/h", "pumping_speed"),
    kind("a mass flow", MASS_FLOW, "kg/s, g/s or mg/min", "rate"),
    kind("a throughput", unit::THROUGHPUT, "", ""),
    kind("a throughput for each area", [0, 1, -3, 0, 0], "Pa·m/s, mbar·l/(s·cm²) or Torr·l/(s·cm²)", "outgassing"),
    kind("a force", [1, 1, -2, 0, 0], "", ""),
];

impl Kind {
    pub fn with(powers: Powers) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.powers == powers)
    }

    /// How to turn the kind that was `found` into this one, where people take one for the other.
    pub fn conversion_from(&self, found: &Self) -> Option<&'static str> {
        (found.powers == unit::THROUGHPUT).then_some(match self.powers {
            MASS_FLOW => ". A throughput Q in Pa·m³/s is the mass flow Q/RT, for the gas's own R",
            _ if self.keys == "outgassing" => ". Divide a wall's throughput by its area",
            _ => "",
        })
    }

    /// The case file's unit, in those of [`Powers`]. Only a rate of rotation is in radians.
    pub fn unit(&self) -> f64 {
        if self.powers == unit::ROTATION { 1.0_f64.to_degrees() } else { 1.0 }
    }
}

/// The kind of the key with this `path`, and whether a dimensionless case too gives it with a unit.
pub(super) fn kind_of(path: &[&str]) -> Option<(&'static Kind, bool)> {
    // These two tables have a name of the user's choice before their keys.
    let (table, key) = match path {
        [table @ ("boundary" | "species"), _, key, ..] | [table, key, ..] => (*table, *key),
        _ => return None,
    };
    let kind = KINDS.iter().find(|kind| kind.keys.split_whitespace().any(|own| own == key))?;
    let is_of_gas = ["gas", "species", "pair", "reaction"].contains(&table);
    let is_of_reference = table == "reference" && !["area", "moment_centre"].contains(&key);
    Some((kind, is_of_gas || is_of_reference || kind.powers == unit::ANGLE))
}
