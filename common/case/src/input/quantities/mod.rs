//! Values with a unit, such as "7.5 km/s", which become numbers before the tables are read.

mod kinds;
mod unit;

use super::{
    entry::Entry,
    error::Result,
    table::{Table, joined},
    tree::{Node, Value},
};
use kinds::{Kind, kind_of};
use rarefy_model::Expression;
use unit::Unit;

/// Replaces each value that has a unit by its number in SI units, or in degrees if it is an angle.
pub(super) fn convert(root: &mut Node) -> Result<()> {
    let is_si = Table::root(root)?.get("units").is_some_and(|units| units.is("si"));
    convert_within(root, "", &[], is_si)
}

/// `path` has the names in the `key`, without the places in lists.
fn convert_within(node: &mut Node, key: &str, path: &[&str], is_si: bool) -> Result<()> {
    match &mut node.value {
        Value::Table(members) => members.iter_mut().try_for_each(|(name, member)| {
            convert_within(member, &joined(key, name), &[path, &[name.as_str()]].concat(), is_si)
        }),
        Value::List(items) => (0..)
            .zip(items)
            .try_for_each(|(place, item): (usize, _)| convert_within(item, &format!("{key}.{place}"), path, is_si)),
        Value::Text(text) => {
            let Some(((kind, is_always_si), (number, symbols))) = kind_of(path).zip(split(text)) else { return Ok(()) };
            let number = if is_si || is_always_si {
                in_si(number, symbols, kind).map_err(|fault| format!("{text:?} {fault}"))
            } else {
                Err(format!(
                    "{text:?} has a unit, but the case is dimensionless; add `units = \"si\"` as its first line"
                ))
            };
            node.value = Value::Real(number.map_err(|message| Entry { key: key.to_owned(), node }.error(message))?);
            Ok(())
        }
        _ => Ok(()),
    }
}

/// The number and the unit's symbols, if the text is meant as such and not as an expression.
pub(super) fn split(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let end = text.find(|sign: char| !sign.is_ascii_digit() && !"+-.eE".contains(sign))?;
    let digits = text[..end].trim_end_matches(char::is_alphabetic);
    let symbols = text[digits.len()..].trim_start();
    let first = symbols.split(|sign: char| !sign.is_alphabetic()).next()?;
    let is_word = !["", "x", "y", "z", "t", "pi"].contains(&first) && !symbols.contains(['+', ',']);
    let is_unit = (is_word || Unit::parse(symbols).is_ok()) && Expression::parse(text).is_err();
    Some((digits.parse().ok().filter(|_| is_unit)?, symbols))
}

/// Or else the rest of a sentence about the value.
fn in_si(number: f64, symbols: &str, kind: &Kind) -> std::result::Result<f64, String> {
    let remedy = format!("give it in {}", kind.usual_units);
    let unit = Unit::parse(symbols).map_err(|symbol| format!("has the unknown unit `{symbol}`; {remedy}"))?;
    if unit.powers == kind.powers {
        return Ok((unit.size * number + unit.zero) / kind.unit());
    }
    let found = Kind::with(unit.powers).map_or("of another kind", |found| found.name);
    let conversion = Kind::with(unit.powers).and_then(|found| kind.conversion_from(found)).unwrap_or_default();
    Err(format!("is {found}, but this is {}; {remedy}{conversion}", kind.name))
}
