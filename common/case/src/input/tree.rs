//! A TOML document whose values know their origin.

use super::{
    error::{InputError, Result},
    syntax,
};
use std::fmt;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(super) origin: Origin,
    pub(super) value: Value,
}

#[derive(Clone, Debug)]
pub(super) struct Origin {
    /// The file, with the line or the `--set` argument.
    pub place: String,
    /// 0 for the file and n for the nth `--set`. Of two keys that conflict, the higher precedence wins.
    pub precedence: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    Integer(i128),
    Real(f64),
    Boolean(bool),
    List(Vec<Node>),
    /// The members are in the order of the file.
    Table(Vec<(String, Node)>),
}

/// Gives the origin of a byte offset.
type Locate<'a> = &'a dyn Fn(usize) -> Origin;

impl Node {
    pub(super) fn parse(text: &str, file: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset);
        let locate = |offset: usize| Origin { place: format!("{file}:{}", line_of(offset) + 1), precedence: 0 };
        let table = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = text.lines().nth(line_of(offset)).unwrap_or_default().trim();
            let excerpt: String = line.chars().filter(|c| !c.is_control()).take(100).collect();
            let message = match syntax::line_remedy(line, error.message()) {
                Some(remedy) => format!("not valid TOML: `{excerpt}`; {remedy}"),
                None => format!("not valid TOML: {}, in `{excerpt}`", error.message()),
            };
            InputError::new(&locate(offset).place, "", message)
        })?;
        let origin = Origin { place: file.to_owned(), precedence: 0 };
        Ok(Self { origin, value: Value::from_table(table.get_ref(), &locate) })
    }
}

impl Value {
    pub(super) fn from_toml(value: &DeValue, locate: Locate) -> Self {
        match value {
            DeValue::String(text) => Self::Text(text.to_string()),
            DeValue::Integer(digits) => {
                i128::from_str_radix(digits.as_str(), digits.radix()).map_or(Self::Real(f64::NAN), Self::Integer)
            }
            DeValue::Float(digits) => Self::Real(digits.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Self::Boolean(*flag),
            DeValue::Datetime(date) => Self::Text(date.to_string()),
            DeValue::Array(items) => {
                let node = |offset, item| Node { origin: locate(offset), value: Self::from_toml(item, locate) };
                Self::List(items.iter().map(|item| node(item.span().start, item.get_ref())).collect())
            }
            DeValue::Table(table) => Self::from_table(table, locate),
        }
    }

    fn from_table(table: &DeTable, locate: Locate) -> Self {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let members = pairs.into_iter().map(|(key, value)| {
            let node = Node { origin: locate(key.span().start), value: Self::from_toml(value.get_ref(), locate) };
            (key.get_ref().to_string(), node)
        });
        Self::Table(members.collect())
    }
}

/// The value as an error message quotes it.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) => write!(formatter, "the text {text:?}"),
            Self::Integer(number) => write!(formatter, "{number}"),
            Self::Real(number) => write!(formatter, "{number:?}"),
            Self::Boolean(flag) => write!(formatter, "{flag}"),
            Self::List(items) => write!(formatter, "a list of {}", items.len()),
            Self::Table(_) => write!(formatter, "a table"),
        }
    }
}
