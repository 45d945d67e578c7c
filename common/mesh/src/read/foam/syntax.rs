//! The words, comments and dictionaries of OpenFOAM's files.

use crate::read::Fault;
use crate::read::cursor::Cursor;
use std::str::FromStr;

/// Moves to the next byte that is neither white space nor in a comment.
pub(super) fn peek(cursor: &mut Cursor) -> Result<Option<u8>, Fault> {
    while cursor.peek() == Some(b'/') {
        match cursor.rest().get(1) {
            Some(b'/') => cursor.finish_line(),
            Some(b'*') => {
                cursor.advance(2);
                cursor.skip_past(b"*/", "the end of this comment")?;
            }
            _ => break,
        }
    }
    Ok(cursor.peek())
}

pub(super) fn eat(cursor: &mut Cursor, sign: u8) -> Result<bool, Fault> {
    Ok(peek(cursor)? == Some(sign) && cursor.eat(sign))
}

pub(super) fn expect(cursor: &mut Cursor, sign: u8) -> Result<(), Fault> {
    peek(cursor)?;
    cursor.expect(sign)
}

/// A word, a sign or a string with its quotes. It is empty at the end of the file.
pub(super) fn token<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8], Fault> {
    if peek(cursor)? != Some(b'"') {
        return Ok(cursor.token(|byte| matches!(byte, b'(' | b')' | b'{' | b'}' | b';' | b'/' | b'"')));
    }
    let text = cursor.rest();
    let end = (1..text.len()).find(|&end| text[end] == b'"' && text[end - 1] != b'\\');
    let string = &text[..=end.ok_or_else(|| cursor.unexpected("the end of this string", &[]))?];
    cursor.advance(string.len());
    Ok(string)
}

pub(super) fn number<T: FromStr>(cursor: &mut Cursor, what: &str) -> Result<T, Fault> {
    let word = token(cursor)?;
    cursor.parse(word, what)
}

/// The name of a dictionary, which may hold parentheses.
pub(super) fn name(cursor: &mut Cursor) -> Result<String, Fault> {
    let word = match peek(cursor)? {
        Some(b'"') => token(cursor)?,
        _ => cursor.token(|byte| byte == b'{'),
    };
    Ok(String::from_utf8_lossy(word).trim_matches('"').to_owned())
}

/// Each keyword of a dictionary, with the first token of its value.
#[derive(Default)]
pub(super) struct Dictionary<'a>(Vec<(&'a [u8], &'a [u8])>);

impl<'a> Dictionary<'a> {
    pub fn read(cursor: &mut Cursor<'a>) -> Result<Self, Fault> {
        expect(cursor, b'{')?;
        let mut entries = Vec::new();
        loop {
            match token(cursor)? {
                b"}" => return Ok(Self(entries)),
                b";" => {}
                key => entries.push((key, read_value(cursor)?)),
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<&'a [u8]> {
        self.0.iter().rfind(|(found, _)| *found == key.as_bytes()).map(|&(_, value)| value)
    }
}

/// A value ends with a semicolon, unless it is a dictionary.
pub(super) fn read_value<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8], Fault> {
    let first = token(cursor)?;
    let (mut word, mut depth) = (first, 0usize);
    loop {
        match (word, depth) {
            (b";", 0) => return Ok(first),
            (b"}", 1) if first == b"{" => return Ok(first),
            (b"", _) | (b"}" | b")", 0) => return Err(cursor.unexpected("the \";\" that ends an entry", word)),
            (b"{" | b"(", _) => depth += 1,
            (b"}" | b")", _) => depth -= 1,
            _ => {}
        }
        word = token(cursor)?;
    }
}
