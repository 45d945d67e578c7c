//! The lines and numbers of a text file.

use rarefy_mesh::Vector;
use std::borrow::Cow;

/// The longest piece of a line that an error quotes.
const QUOTED: usize = 30;

/// UTF-8, or what a byte order mark says.
pub(super) fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

/// Each line that is not blank, after its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_blank = |sign: char| sign.is_whitespace() || sign == '\0' || sign == '\u{1a}' || sign == '\u{feff}';
    let all = text.split(if text.contains('\n') { '\n' } else { '\r' });
    (1..).zip(all.map(move |line| line.trim_matches(is_blank))).filter(|(_, line)| !line.is_empty())
}

/// The first word of a line, and the rest.
pub(super) fn keyword(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", text.chars().take(QUOTED).collect::<String>().escape_debug())
}

/// The next three numbers. Numbers that blanks separate may have a decimal comma, or the exponent of Fortran.
pub(super) fn point<'a>(line: usize, words: &mut impl Iterator<Item = &'a str>) -> Result<Vector, String> {
    let mut number = || {
        let word = words.next().ok_or_else(|| damage(line, "a vertex has fewer than three coordinates"))?;
        let value = word.parse().or_else(|_| word.replace(',', ".").replace(['d', 'D'], "e").parse());
        value
            .ok()
            .filter(|value: &f64| value.is_finite())
            .ok_or_else(|| damage(line, &format!("{} is not a finite number", quoted(word))))
    };
    Ok(Vector::new(number()?, number()?, number()?))
}

pub(super) fn damage(line: usize, fault: &str) -> String {
    format!("line {line}: {fault}; correct it, or export the surface again")
}
