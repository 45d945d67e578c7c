//! Units as people type them: "mbar·l/(s·cm²)", "Torr L/s/cm2", "m^-3".

use std::f64::consts::PI;

/// The powers of the metre, the kilogram, the second, the kelvin and the degree of angle.
pub(super) type Powers = [i32; 5];

pub(super) const LENGTH: Powers = [1, 0, 0, 0, 0];
pub(super) const MASS: Powers = [0, 1, 0, 0, 0];
pub(super) const TIME: Powers = [0, 0, 1, 0, 0];
pub(super) const TEMPERATURE: Powers = [0, 0, 0, 1, 0];
pub(super) const ANGLE: Powers = [0, 0, 0, 0, 1];
pub(super) const VOLUME: Powers = [3, 0, 0, 0, 0];
pub(super) const PRESSURE: Powers = [-1, 1, -2, 0, 0];
pub(super) const THROUGHPUT: Powers = [2, 1, -3, 0, 0];
pub(super) const ROTATION: Powers = [0, 0, -1, 0, 1];
const NUMBER: Powers = [0; 5];

const ATMOSPHERE: f64 = 101_325.0;
const AVOGADRO: f64 = 6.022_140_76e23;
const ZERO_CELSIUS: f64 = 273.15;

/// The symbols that take a prefix, with their size and powers. A hertz is a turn a second, as on a pump's data sheet.
const PREFIXED: [(&str, f64, Powers); 10] = [
    ("m", 1.0, LENGTH),
    ("g", 1e-3, MASS),
    ("s", 1.0, TIME),
    ("K", 1.0, TEMPERATURE),
    ("l L", 1e-3, VOLUME),
    ("Pa", 1.0, PRESSURE),
    ("bar", 1e5, PRESSURE),
    ("Torr torr", ATMOSPHERE / 760.0, PRESSURE),
    ("Hz", 360.0, ROTATION),
    ("mol", AVOGADRO, NUMBER),
];
const PREFIXES: [(&str, f64); 10] = [
    ("p", 1e-12),
    ("n", 1e-9),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("d", 1e-1),
    ("h", 1e2),
    ("k", 1e3),
];
const PLAIN: [(&str, f64, Powers); 21] = [
    ("Å Å angstrom", 1e-10, LENGTH),
    ("in inch", 0.0254, LENGTH),
    ("ft", 0.3048, LENGTH),
    ("u amu Da", 1e-3 / AVOGADRO, MASS),
    ("sec", 1.0, TIME),
    ("min", 60.0, TIME),
    ("h hr", 3600.0, TIME),
    ("kelvin Kelvin °K", 1.0, TEMPERATURE),
    ("° deg degree degrees", 1.0, ANGLE),
    ("rad", 180.0 / PI, ANGLE),
    ("rev", 360.0, ANGLE),
    ("rpm RPM", 6.0, ROTATION),
    ("cc", 1e-6, VOLUME),
    ("MPa", 1e6, PRESSURE),
    ("atm", ATMOSPHERE, PRESSURE),
    ("psi", 6_894.757_293_168, PRESSURE),
    ("mmHg", 133.322_387_415, PRESSURE),
    ("N", 1.0, [1, 1, -2, 0, 0]),
    ("W", 1.0, THROUGHPUT),
    ("sccm", ATMOSPHERE * 1e-6 / 60.0, THROUGHPUT),
    ("slm", ATMOSPHERE * 1e-3 / 60.0, THROUGHPUT),
];
/// The temperature scales that do not begin at absolute zero, with their size and their zero in kelvin.
const SCALES: [(&str, f64, f64); 2] =
    [("°C degC ℃ C", 1.0, ZERO_CELSIUS), ("°F degF ℉ F", 5.0 / 9.0, 459.67 * 5.0 / 9.0)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    pub size: f64,
    pub zero: f64,
    pub powers: Powers,
}

impl Unit {
    /// All that follows the first `/` divides, as in "mbar l/s cm²". The error is the symbol that is unknown.
    pub fn parse(text: &str) -> Result<Self, String> {
        if let Some(&(_, size, zero)) = SCALES.iter().find(|(symbols, ..)| is_among(text, symbols)) {
            return Ok(Self { size, zero, powers: TEMPERATURE });
        }
        let plain: String = text.replace("**", "^").chars().map(in_ascii).collect();
        let (above, below) = plain.split_once('/').unwrap_or((&plain, ""));
        let mut unit = Self { size: 1.0, zero: 0.0, powers: NUMBER };
        for (part, sign) in [(above, 1), (below, -1)] {
            for factor in part.split([' ', '*', '.', '/', '(', ')']).filter(|factor| !["", "1"].contains(factor)) {
                let (size, powers, exponent) = read_factor(factor).ok_or_else(|| factor.to_owned())?;
                unit.size *= size.powi(sign * exponent);
                unit.powers = std::array::from_fn(|base| unit.powers[base] + sign * exponent * powers[base]);
            }
        }
        if unit.powers == NUMBER { Err(text.to_owned()) } else { Ok(unit) }
    }
}

fn is_among(symbol: &str, symbols: &str) -> bool {
    symbols.split(' ').any(|known| known == symbol)
}

fn in_ascii(sign: char) -> char {
    match sign {
        '·' | '⋅' | '×' | '\u{a0}' => ' ',
        '⁻' | '−' => '-',
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        _ => sign,
    }
}

/// The size, the powers and the exponent of a symbol such as "cm^-3" or "m2".
fn read_factor(factor: &str) -> Option<(f64, Powers, i32)> {
    let (symbol, exponent) =
        factor.split_at(factor.find(|sign: char| sign.is_ascii_digit() || "^-".contains(sign)).unwrap_or(factor.len()));
    let exponent = if exponent.is_empty() { 1 } else { exponent.trim_start_matches('^').parse::<i8>().ok()?.into() };
    let find = |known: &[(&str, f64, Powers)], symbol: &str| {
        known.iter().find(|(symbols, ..)| is_among(symbol, symbols)).map(|&(_, size, powers)| (size, powers))
    };
    let prefixed = |&(prefix, scale): &(&str, f64)| {
        find(&PREFIXED, symbol.strip_prefix(prefix)?).map(|(size, powers)| (scale * size, powers))
    };
    let (size, powers) =
        find(&PLAIN, symbol).or(find(&PREFIXED, symbol)).or_else(|| PREFIXES.iter().find_map(prefixed))?;
    Some((size, powers, exponent))
}
