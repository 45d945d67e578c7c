//! What to type in place of text that is not TOML. A line is suggested only if it parses.

use super::quantities;
use rarefy_model::Expression;
use toml::de::{DeTable, DeValue};

pub(super) const BACKSLASHES: &str =
    "a backslash in double quotes begins an escape, so put a path in single quotes or write / for each \\";

/// A longer line is no slip of the hand.
const MAX_LINE_BYTES: usize = 500;

/// The remedy for the line at which the parser gave its `complaint`.
pub(super) fn line_remedy(line: &str, complaint: &str) -> Option<String> {
    let code = without_comment(line).trim();
    if let Some(odd) = code.chars().find(|c| !c.is_ascii() && (c.is_whitespace() || "\u{200b}‘’“”−–".contains(*c)))
    {
        // A word processor or a web page has put it in the place of a plain one.
        return Some(format!("retype U+{:04X} as a plain space, quote or minus", u32::from(odd)));
    }
    if complaint.starts_with("duplicate key") {
        let remedy = if code == "[probe]" { "begin each probe with `[[probe]]`" } else { "keep one, or join the two" };
        return Some(format!("it is given twice; {remedy}"));
    }
    // A line that parses alone is the victim of an earlier one.
    if code.len() > MAX_LINE_BYTES || code.contains(|c: char| c.is_control() && c != '\t') || parses(code) {
        return None;
    }
    if ["//", "/*", "%", ";", "!"].iter().any(|sign| code.starts_with(sign)) {
        return Some("begin a comment with #".to_owned());
    }
    if let Some(inner) = code.strip_prefix('[').filter(|_| !code.contains(['=', ','])) {
        let key = quoted_key(inner.trim_matches(['[', ']']));
        return suggest(if inner.starts_with('[') { format!("[[{key}]]") } else { format!("[{key}]") });
    }
    let (key, value) = code.split_once('=').or_else(|| code.split_once([':', ' ', '\t']))?;
    let (start, value) = (format!("{} = ", quoted_key(key)), value.trim());
    // Without an equals sign this may be one line of a long list.
    if !code.contains('=') && !key.starts_with(char::is_alphabetic) {
        return None;
    }
    suggest(format!("{start}{value}")).or_else(|| value_remedy(value, &start))
}

/// The remedy for a value, which follows `start` on its line.
pub(super) fn value_remedy(value: &str, start: &str) -> Option<String> {
    let value = value.split(" //").next()?.trim_end_matches([';', ',', ' ']);
    let write = |value: &str| DeValue::parse(value).is_ok().then(|| format!("write `{start}{value}`"));
    if value.is_empty() {
        return Some("give it a value on the same line".to_owned());
    }
    if value.contains('\\') {
        let path = value.trim_matches(['"', '\'']);
        let literal = write(&format!("'{path}'")).filter(|_| !path.contains('"'));
        return literal.or_else(|| Some(BACKSLASHES.to_owned()));
    }
    let quoted = || {
        quantities::split(value).filter(|_| plain_number(value).is_none()).and_then(|_| write(&format!("\"{value}\"")))
    };
    if let Some(remedy) = write(value).or_else(quoted).or_else(|| number_remedy(value, start)) {
        return Some(remedy);
    }
    if ["true", "false"].contains(&value.to_lowercase().as_str()) {
        return write(&value.to_lowercase());
    }
    let items = value.trim_matches(['(', ')', '[', ']', '{', '}']);
    // Where spaces or semicolons part the items, a comma is a decimal one.
    let is_spaced = items.contains(';') || items.trim().contains(' ') && !items.contains(", ");
    let items: Vec<&str> =
        items.split([' ', ';', if is_spaced { ' ' } else { ',' }]).filter(|item| !item.is_empty()).collect();
    let numbers: Option<Vec<String>> = items.iter().map(|item| plain_number(&item.replace(',', "."))).collect();
    if let Some(numbers) = numbers.filter(|numbers| numbers.len() > 1) {
        return write(&format!("[{}]", numbers.join(", ")));
    }
    if value.starts_with('[') && value.ends_with(']') && items.iter().all(|item| item.chars().all(char::is_alphabetic))
    {
        return write(&format!("{items:?}"));
    }
    if value.starts_with('{') {
        return None;
    }
    let is_formula = value.contains(['*', '^']) || value.contains('/') && !value.contains(char::is_alphabetic);
    let varies = Expression::parse(value).is_ok_and(|expression| !expression.is_constant());
    if is_formula && !varies && !value.starts_with(['"', '\'']) {
        return Some("work the formula out, and write its value, as in 1.5e-3".to_owned());
    }
    write(&format!("\"{}\"", value.trim_matches(['"', '\'']))).filter(|_| varies || !value.starts_with(['[', '(']))
}

/// The remedy for a number in another notation, or with a unit.
pub(super) fn number_remedy(text: &str, start: &str) -> Option<String> {
    let is_digit_like = |c: char| c.is_ascii_digit() || "+-.,eEdD".contains(c);
    let length = text.find(|c| !is_digit_like(c)).unwrap_or(text.len());
    let digits = text[..length].trim_end_matches(char::is_alphabetic);
    let unit = text[digits.len()..].trim();
    let is_unit = unit.starts_with(|c: char| c.is_alphabetic() || "%°".contains(c)) && !unit.contains(['.', '*', '_']);
    if !unit.is_empty() && !is_unit || unit.starts_with(['x', '×']) {
        return None;
    }
    let groups: Vec<&str> = digits.split('.').next()?.trim_start_matches(['+', '-']).split(',').collect();
    let has_thousands = groups.len() > 1
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let whole = plain_number(&digits.replace(',', "")).filter(|_| has_thousands);
    let readings: Vec<String> = plain_number(&digits.replace(',', ".")).into_iter().chain(whole).collect();
    let lines: Vec<String> = readings.iter().map(|number| format!("`{start}{number}`")).collect();
    match unit {
        _ if lines.is_empty() => None,
        "" => Some(format!("write {}", lines.join(" or "))),
        "%" => Some("write a fraction, as in 0.01 for 1%".to_owned()),
        _ if digits.contains([',', 'd', 'D']) => {
            let quantities = readings.iter().map(|number| format!("`{start}\"{number} {unit}\"`"));
            Some(format!("write {}", Vec::from_iter(quantities).join(" or ")))
        }
        _ => Some("this key takes no unit, so write the number alone".to_owned()),
    }
}

/// A number as TOML spells it, from one such as `.5`, `1.e5`, `007` or Fortran's `1d-3`.
fn plain_number(text: &str) -> Option<String> {
    let text = text.replace(['d', 'D'], "e");
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite())?;
    Some(if DeValue::parse(&text).is_ok() { text } else { format!("{number:?}") })
}

/// A dotted key with quotes around each part that needs them.
fn quoted_key(key: &str) -> String {
    if key.contains(['"', '\'']) {
        return key.trim().to_owned();
    }
    let is_bare = |part: &str| part.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    let parts: Vec<&str> = key.split('.').map(str::trim).collect();
    let spelt = |(place, &part): (usize, &&str)| match part {
        _ if is_bare(part) => part.to_owned(),
        // Only the names of boundaries are free. Rarefy's own keys have underscores.
        _ if place > 0 && parts[0] == "boundary" => format!("\"{part}\""),
        _ => part.replace(' ', "_"),
    };
    parts.iter().enumerate().map(spelt).collect::<Vec<_>>().join(".")
}

fn without_comment(line: &str) -> &str {
    let mut quote = None;
    for (offset, character) in line.char_indices() {
        match (quote, character) {
            (None, '#') => return &line[..offset],
            (None, '"' | '\'') => quote = Some(character),
            (Some(opening), _) if opening == character => quote = None,
            _ => {}
        }
    }
    line
}

fn parses(line: &str) -> bool {
    DeTable::parse(line).is_ok()
}

fn suggest(line: String) -> Option<String> {
    parses(&line).then(|| format!("write `{line}`"))
}
