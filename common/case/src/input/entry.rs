//! One value of a document, read as the type that its key needs.

use super::{
    error::{InputError, Result},
    spelling::hint,
    syntax,
    table::Table,
    tree::{Node, Value},
};
use rarefy_mesh::Vector;
use std::{fmt::Display, ops::RangeInclusive};

/// A value with its dotted key.
#[derive(Clone, Debug)]
pub(crate) struct Entry<'a> {
    pub(super) key: String,
    pub(super) node: &'a Node,
}

impl<'a> Entry<'a> {
    pub fn error(&self, message: impl Display) -> InputError {
        InputError::new(&self.node.origin.place, &self.key, message)
    }

    /// The error for a value that is not what it should be.
    pub fn must_be(&self, expected: impl Display) -> InputError {
        self.error(format!("must be {expected}, not {}", self.node.value))
    }

    /// 0 for a value from the file, n for one from the nth `--set`.
    pub fn precedence(&self) -> usize {
        self.node.origin.precedence
    }

    /// Whether the value is this word, in any letter case.
    pub fn is(&self, word: &str) -> bool {
        self.text().is_ok_and(|text| text.trim().eq_ignore_ascii_case(word))
    }

    pub fn is_text(&self) -> bool {
        matches!(self.node.value, Value::Text(_))
    }

    pub fn is_infinity(&self) -> bool {
        matches!(self.node.value, Value::Real(f64::INFINITY)) || self.is("inf")
    }

    pub fn text(&self) -> Result<&'a str> {
        match &self.node.value {
            // A Windows path such as "C:\temp\new.su2" is valid TOML, with a tab and a line break in it.
            Value::Text(text) if text.trim_end().contains(['\t', '\n', '\r', '\u{8}', '\u{c}', '\u{1b}']) => {
                Err(self.error(format!("{text:?} holds a control character; {}", syntax::BACKSLASHES)))
            }
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    /// The text of a value that may be an expression, unless it is a number that was mistyped as text.
    pub fn formula(&self) -> Option<&'a str> {
        let Value::Text(text) = &self.node.value else { return None };
        (syntax::number_remedy(text, "").is_none() || text.contains(['*', '/', '(', '^'])).then_some(text)
    }

    pub fn boolean(&self) -> Result<bool> {
        match self.node.value {
            Value::Boolean(flag) => Ok(flag),
            _ if self.is("true") || self.is("false") => Ok(self.is("true")),
            _ => Err(self.must_be("true or false")),
        }
    }

    /// The meaning of the word that the value is.
    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        options.iter().find(|(word, _)| self.is(word)).map(|&(_, meaning)| meaning).ok_or_else(|| {
            let words: Vec<&str> = options.iter().map(|&(word, _)| word).collect();
            self.error(format!("unknown value {text:?}; {}", hint(text, &words)))
        })
    }

    pub fn real(&self) -> Result<f64> {
        match self.node.value {
            Value::Integer(number) => Ok(number as f64),
            Value::Real(number) if number.is_finite() => Ok(number),
            _ => Err(self.must_be_number("a finite number")),
        }
    }

    /// Like [`Self::must_be`], with a remedy for a number that was taken for text.
    fn must_be_number(&self, expected: impl Display) -> InputError {
        let mut error = self.must_be(expected);
        if let Value::Text(text) = &self.node.value
            && let Some(remedy) = syntax::number_remedy(text, "")
        {
            error.message += &format!("; {remedy}");
        }
        error
    }

    pub fn positive(&self) -> Result<f64> {
        Some(self.real()?).filter(|&number| number > 0.0).ok_or_else(|| self.must_be("positive"))
    }

    pub fn real_in(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let expected = || self.must_be(format!("from {:?} to {:?}", range.start(), range.end()));
        Some(self.real()?).filter(|number| range.contains(number)).ok_or_else(expected)
    }

    /// A positive quantity in multiples of `unit`, at most a factor `spread` from it.
    pub fn multiple_of(&self, unit: f64, spread: f64) -> Result<f64> {
        let expected = || self.must_be(format!("from {:.3e} to {:.3e}", unit / spread, unit * spread));
        Some(self.positive()? / unit).filter(|ratio| (1.0 / spread..=spread).contains(ratio)).ok_or_else(expected)
    }

    /// An integer, or a real with no fraction.
    pub fn whole(&self, range: RangeInclusive<u64>) -> Result<u64> {
        let number = match self.node.value {
            Value::Integer(number) => u64::try_from(number).ok(),
            Value::Real(number) if number.fract() == 0.0 => u64::try_from(number as i128).ok(),
            _ => None,
        };
        let expected = || self.must_be_number(format!("a whole number from {} to {}", range.start(), range.end()));
        number.filter(|number| range.contains(number)).ok_or_else(expected)
    }

    /// The items of a list, which an error calls `expected`.
    pub fn items(&self, expected: &str) -> Result<Vec<Self>> {
        let Value::List(items) = &self.node.value else { return Err(self.must_be(expected)) };
        Ok(items.iter().enumerate().map(|(index, node)| Self { key: format!("{}.{index}", self.key), node }).collect())
    }

    pub fn triple<T>(&self, read: impl Fn(&Self) -> Result<T>) -> Result<[T; 3]> {
        let expected = "a list of three numbers";
        match self.items(expected)?.as_slice() {
            [x, y, z] => Ok([read(x)?, read(y)?, read(z)?]),
            [_, _, _, _, ..] => {
                let remedy = "if one has a decimal comma, write a point in its place";
                Err(self.error(format!("must be {expected}, not {}; {remedy}", self.node.value)))
            }
            _ => Err(self.must_be(expected)),
        }
    }

    pub fn vector(&self) -> Result<Vector> {
        self.triple(Self::real).map(Vector::from)
    }

    /// The value as a table with any keys.
    pub fn open_table(&self) -> Result<Table<'a>> {
        match &self.node.value {
            Value::Table(members) => Ok(Table::new(self.clone(), members)),
            _ => Err(self.must_be("a table")),
        }
    }

    /// The value as a table with no keys but these.
    pub fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        self.open_table()?.limited_to(keys)
    }
}
