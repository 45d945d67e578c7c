//! One table of a document: its keys, their defaults and their conflicts.

use super::{
    entry::Entry,
    error::{InputError, Result},
    spelling::hint,
    tree::Node,
};
use std::fmt::Display;

/// A table of the document. One that the document leaves out is empty.
#[derive(Clone, Debug)]
pub(crate) struct Table<'a> {
    header: Entry<'a>,
    members: &'a [(String, Node)],
}

impl<'a> Table<'a> {
    pub(super) fn new(header: Entry<'a>, members: &'a [(String, Node)]) -> Self {
        Self { header, members }
    }

    pub fn root(document: &'a Node) -> Result<Self> {
        Entry { key: String::new(), node: document }.open_table()
    }

    /// Refuses every key but these.
    pub fn limited_to(self, keys: &[&str]) -> Result<Self> {
        let unknown = self.entries().find(|(name, _)| !keys.contains(name));
        unknown.map_or(Ok(self), |(name, entry)| Err(entry.error(format!("unknown key; {}", hint(name, keys)))))
    }

    pub fn entries(&self) -> impl Iterator<Item = (&'a str, Entry<'a>)> + '_ {
        self.members.iter().map(|(name, node)| (name.as_str(), Entry { key: self.key_of(name), node }))
    }

    pub fn get(&self, name: &str) -> Option<Entry<'a>> {
        let (_, node) = self.members.iter().find(|(key, _)| key == name)?;
        Some(Entry { key: self.key_of(name), node })
    }

    /// The entry of a key with no default. `example` is a value for the error to suggest.
    pub fn require(&self, name: &str, example: &str) -> Result<Entry<'a>> {
        self.get(name).ok_or_else(|| self.error_at(name, format!("missing; add it, as in `{name} = {example}`")))
    }

    pub fn optional<T>(&self, name: &str, read: impl FnOnce(&Entry<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(name).as_ref().map(read).transpose()
    }

    pub fn or<T>(&self, name: &str, default: T, read: impl FnOnce(&Entry<'a>) -> Result<T>) -> Result<T> {
        Ok(self.optional(name, read)?.unwrap_or(default))
    }

    /// An inner table with any keys.
    pub fn open_table(&self, name: &str) -> Result<Self> {
        let absent = Self::new(Entry { key: self.key_of(name), node: self.header.node }, &[]);
        self.or(name, absent, Entry::open_table)
    }

    /// An inner table with no keys but these.
    pub fn table(&self, name: &str, keys: &[&str]) -> Result<Self> {
        self.open_table(name)?.limited_to(keys)
    }

    /// Whichever of these rival keys is given. One from `--set` replaces those before it.
    pub fn one_of<'k>(&self, names: &[&'k str]) -> Result<Option<(&'k str, Entry<'a>)>> {
        let precedence = self.precedence_of(names);
        let mut given =
            names.iter().filter_map(|&name| Some((name, self.get(name).filter(|e| e.precedence() == precedence)?)));
        match (given.next(), given.next()) {
            (Some((first, _)), Some((_, second))) => Err(second.error(format!("conflicts with `{first}`; keep one"))),
            (first, _) => Ok(first),
        }
    }

    /// The highest precedence among these keys.
    pub fn precedence_of(&self, names: &[&str]) -> usize {
        names.iter().filter_map(|name| self.get(name)).map(|entry| entry.precedence()).max().unwrap_or(0)
    }

    /// Refuses keys that do not apply to `subject`, unless a later `--set`, of this `precedence`, is what made them
    /// idle.
    pub fn refuse(&self, names: &[&str], subject: &str, precedence: usize) -> Result<()> {
        let idle = names.iter().filter_map(|name| self.get(name)).find(|entry| entry.precedence() >= precedence);
        idle.map_or(Ok(()), |entry| Err(entry.error(format!("does not apply to {subject}; remove it"))))
    }

    pub fn error(&self, message: impl Display) -> InputError {
        self.header.error(message)
    }

    /// An error in a key, placed at the table if the key is left out.
    pub fn error_at(&self, name: &str, message: impl Display) -> InputError {
        self.get(name).unwrap_or_else(|| Entry { key: self.key_of(name), node: self.header.node }).error(message)
    }

    fn key_of(&self, name: &str) -> String {
        joined(&self.header.key, name)
    }
}

/// The dotted key of a member of the table with this `key`.
pub(super) fn joined(key: &str, name: &str) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    let name = if is_bare { name.to_owned() } else { format!("{name:?}") };
    if key.is_empty() { name } else { format!("{key}.{name}") }
}
