//! STL files. Their normals are ignored, since many writers leave them zero or wrong.

use super::text::{damage, keyword, lines, point, quoted};
use crate::surface::Surface;
use rarefy_mesh::Vector;

/// A binary file has a header of 80 bytes, its number of triangles, and a record for each.
const PREAMBLE: usize = 84;
const RECORD: usize = 50;

fn stated_count(bytes: &[u8]) -> Option<u64> {
    bytes.get(PREAMBLE - 4..)?.first_chunk().map(|&count| u32::from_le_bytes(count).into())
}

/// `head` is the start of a file of this `size`.
pub(super) fn has_binary_size(head: &[u8], size: u64) -> bool {
    stated_count(head).is_some_and(|count| size == PREAMBLE as u64 + RECORD as u64 * count)
}

/// Whether a file has the header and the count of a binary one, and then only zeros.
pub(super) fn is_padded(bytes: &[u8]) -> bool {
    bytes.get(PREAMBLE - 2..).is_some_and(|rest| rest.len() >= 2 && rest.iter().all(|&byte| byte == 0))
}

pub(super) fn binary(bytes: &[u8]) -> Result<Surface, String> {
    let (records, stated) = (bytes.get(PREAMBLE..).unwrap_or_default(), stated_count(bytes).unwrap_or(1) as usize);
    let present = records.len() / RECORD;
    // A writer that streams its triangles may never fill in their number.
    let count = if stated == 0 && records.len().is_multiple_of(RECORD) { present } else { stated };
    if count > present {
        return Err(format!(
            "byte {}: the file ends after {present} of its {count} triangles; it is cut short, or is no STL file, so export it again",
            bytes.len()
        ));
    }
    let (records, rest) = records.split_at(count * RECORD);
    if rest.len() >= RECORD && rest.iter().any(|&byte| byte != 0) {
        return Err(format!(
            "byte {}: the file goes on after its {count} triangles; export it again, and give several files as a list",
            PREAMBLE + records.len()
        ));
    }
    let triangle = |record: &[u8; RECORD]| {
        let numbers = record.as_chunks().0;
        [1, 2, 3].map(|corner| Vector::from_fn(|axis, _| f32::from_le_bytes(numbers[3 * corner + axis]).into()))
    };
    Ok(Surface {
        format: "binary STL".into(),
        ..Surface::of_triangles(records.as_chunks().0.iter().map(triangle).collect())
    })
}

pub(super) fn opens(text: &str) -> bool {
    lines(text)
        .next()
        .is_some_and(|(_, line)| ["solid", "facet"].iter().any(|word| keyword(line).0.eq_ignore_ascii_case(word)))
}

pub(super) fn ascii(text: &str) -> Result<Surface, String> {
    let mut surface = Surface { format: "ASCII STL".into(), ..Surface::of_triangles(Vec::new()) };
    let (mut corners, mut last_line, mut is_open) = (Vec::new(), 0, false);
    for (number, line) in lines(text) {
        let (word, name) = keyword(line);
        last_line = number;
        if word.eq_ignore_ascii_case("solid") {
            surface
                .groups
                .push(Vec::from_iter(Some(name.trim_matches('"').to_owned()).filter(|name| !name.is_empty())));
            is_open = true;
            continue;
        }
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |known: &str| word.eq_ignore_ascii_case(known);
            if is("vertex") {
                corners.push(point(number, &mut words)?);
            } else if is("normal") {
                words.nth(2);
            } else if is("endloop") {
                let triangle = corners[..].try_into();
                surface.triangles.push(
                    triangle.map_err(|_| {
                        damage(number, &format!("a facet has {} vertices in place of 3", corners.len()))
                    })?,
                );
                surface.group_of.push(surface.groups.len() as u32 - 1);
                corners.clear();
            } else if is("endsolid") || is("end") && keyword(name).0.eq_ignore_ascii_case("solid") {
                is_open = false;
                break;
            } else if is("color") {
                break;
            } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
                return Err(damage(number, &format!("{} is no word of an STL file", quoted(word))));
            }
        }
    }
    if is_open || !corners.is_empty() {
        return Err(format!(
            "line {last_line}: the file ends without `endsolid`; it may be cut short, so export it again, or add that line"
        ));
    }
    Ok(surface)
}
