//! Applies `--set KEY=VALUE` to a document.

use super::{
    error::{InputError, Result},
    syntax,
    tree::{Node, Origin, Value},
};
use toml::de::DeValue;

/// `boundary.NAME.velocity.0` is the longest key.
const MAX_DEPTH: usize = 4;
/// Top-level keys that hold a list of tables, and so are created as lists.
const LISTS: [&str; 2] = ["probe", "section"];

pub(super) fn apply(root: &mut Node, argument: &str, origin: &Origin) -> Result<()> {
    let fail = |key: &str, message: String| InputError::new(&origin.place, key, message);
    let (path, text) = split(argument).ok_or_else(|| fail("", "write KEY=VALUE, as in time.cfl=0.1".to_owned()))?;
    let key = path.join(".");
    let value = parse_value(text.trim(), origin).map_err(|message| fail(&key, message))?;
    let mut node = root;
    for (depth, name) in path.iter().enumerate() {
        let is_list = depth == 0 && LISTS.contains(&name.as_str());
        let empty = if is_list { Value::List(Vec::new()) } else { Value::Table(Vec::new()) };
        node = child(node, name, Node { origin: origin.clone(), value: empty })
            .map_err(|message| fail(&key, format!("`{}` {message}", path[..depth].join("."))))?;
    }
    *node = Node { origin: origin.clone(), value };
    Ok(())
}

/// The parts of the key, and the value's text. Dots and equals signs in quotes belong to a part.
fn split(argument: &str) -> Option<(Vec<String>, &str)> {
    let (mut path, mut part, mut quote) = (Vec::new(), String::new(), None);
    for (offset, character) in argument.char_indices() {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(opening), _) if opening == character => quote = None,
            (None, '.' | '=') => {
                path.push(std::mem::take(&mut part).trim().to_owned());
                if character == '=' {
                    let is_valid = path.len() <= MAX_DEPTH && path.iter().all(|part| !part.is_empty());
                    return is_valid.then(|| (path, &argument[offset + 1..]));
                }
            }
            _ => part.push(character),
        }
    }
    None
}

/// A TOML value, or else bare text, since shells take quotes away.
fn parse_value(text: &str, origin: &Origin) -> std::result::Result<Value, String> {
    match DeValue::parse(text) {
        Ok(value) => Ok(Value::from_toml(value.get_ref(), &|_| origin.clone())),
        Err(error) if text.starts_with(['[', '{', '"', '\'']) => Err(match syntax::value_remedy(text, "") {
            _ if text.starts_with('"') && text.contains('\\') => {
                "not a TOML value: a backslash in double quotes begins an escape; leave the quotes out".to_owned()
            }
            Some(remedy) => format!("not a TOML value; {remedy}, and put the whole argument in single quotes"),
            None => format!("not a TOML value: {}; put the whole argument in single quotes", error.message()),
        }),
        Err(_) => Ok(text.parse().map_or_else(|_| Value::Text(text.to_owned()), Value::Real)),
    }
}

/// The member or item `name` of `parent`, which becomes `empty` if it is new.
fn child<'a>(parent: &'a mut Node, name: &str, empty: Node) -> std::result::Result<&'a mut Node, String> {
    match &mut parent.value {
        Value::Table(members) => {
            let index = members.iter().position(|(key, _)| key == name).unwrap_or(members.len());
            if index == members.len() {
                members.push((name.to_owned(), empty));
            }
            Ok(&mut members[index].1)
        }
        Value::List(items) => {
            let count = items.len();
            let index = name.parse().ok().filter(|&index: &usize| index <= count);
            let index = index.ok_or(format!("is a list of {count}; follow it with an index from 0 to {count}"))?;
            parent.origin = empty.origin.clone();
            if index == count {
                items.push(empty);
            }
            Ok(&mut items[index])
        }
        value => Err(format!("is {value} and has no keys; set it as a whole")),
    }
}
