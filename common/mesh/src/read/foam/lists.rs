//! The lists of points, faces and cells in a polyMesh.

use super::case::COLLATED;
use super::syntax::{Dictionary, eat, expect, number, peek, token};
use crate::read::Fault;
use crate::read::cursor::{Cursor, Encoding};
use crate::read::faces::{NO_CELL, check_face_size};
use crate::{Ragged, Vector};

/// A file whose header has been read.
pub(super) struct Lists<'a> {
    pub cursor: Cursor<'a>,
    pub is_binary: bool,
    /// Faces are a list of offsets and one list of all their points.
    is_compact: bool,
    big_endian: bool,
    /// The sizes in bytes of binary numbers, where known.
    label_size: Option<usize>,
    scalar_size: Option<usize>,
}

impl<'a> Lists<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut cursor = Cursor::new(bytes);
        let mut header = Dictionary::default();
        if peek(&mut cursor)? == Some(b'F') {
            token(&mut cursor)?;
            header = Dictionary::read(&mut cursor)?;
        }
        let says =
            |key: &str, part: &str| header.get(key).is_some_and(|value| String::from_utf8_lossy(value).contains(part));
        if says("class", "decomposedBlockData") {
            return Err(cursor.fault(COLLATED));
        }
        let size = |of: &str| [4, 8].into_iter().find(|size| says("arch", &format!("{of}={}", 8 * size)));
        let (is_binary, is_compact, big_endian) =
            (says("format", "binary"), says("class", "Compact"), says("arch", "MSB"));
        Ok(Self { cursor, is_binary, is_compact, big_endian, label_size: size("label"), scalar_size: size("scalar") })
    }

    pub fn points(&mut self) -> Result<Vec<Vector>, Fault> {
        let count = self.count("points")?;
        let mut points = Vec::new();
        if let Some(count) = count.filter(|_| self.is_binary) {
            let Some(size) = self.open_binary(3 * count, self.scalar_size)? else { return Ok(points) };
            for _ in 0..count {
                points.push(self.cursor.node(3, if size == 4 { Cursor::single } else { Cursor::real })?);
            }
            return self.close_binary().map(|()| points);
        }
        self.each(count, |Self { cursor, .. }| {
            expect(cursor, b'(')?;
            points.push(cursor.node(3, number)?);
            expect(cursor, b')')
        })?;
        Ok(points)
    }

    pub fn faces(&mut self, points: usize) -> Result<Ragged<u32>, Fault> {
        let point = |label: i64| u32::try_from(label).ok().filter(|&point| (point as usize) < points);
        if self.is_compact {
            return self.compact_faces(point);
        }
        let (count, mut faces, mut nodes) = (self.count("faces")?, Ragged::default(), Vec::new());
        self.each(count, |lists| {
            nodes.clear();
            lists.labels(("point", 0), point, &mut nodes)?;
            check_face_size(&lists.cursor, nodes.len() as u64, 3)?;
            faces.push(nodes.iter().copied());
            Ok(())
        })?;
        Ok(faces)
    }

    fn compact_faces(&mut self, point: impl Fn(i64) -> Option<u32>) -> Result<Ragged<u32>, Fault> {
        let (mut offsets, mut nodes, mut faces) = (Vec::new(), Vec::new(), Ragged::default());
        self.labels(("offset", 0), |label| u32::try_from(label).ok(), &mut offsets)?;
        self.labels(("point", 0), point, &mut nodes)?;
        for (index, ends) in offsets.windows(2).enumerate() {
            let outside = || self.cursor.damage(format_args!("the offsets of face {index} are out of order or range"));
            let face = nodes.get(ends[0] as usize..ends[1] as usize).ok_or_else(outside)?;
            check_face_size(&self.cursor, face.len() as u64, 3)?;
            faces.push(face.iter().copied());
        }
        Ok(faces)
    }

    /// The owners or the neighbours of the first of `faces` faces. Old versions pad the neighbours with −1.
    pub fn cells(&mut self, faces: usize, may_pad: bool) -> Result<Vec<u32>, Fault> {
        let cell = |label: i64| match label {
            -1 if may_pad => Some(NO_CELL),
            _ => u32::try_from(label).ok().filter(|&cell| (cell as usize) < faces),
        };
        let mut cells = Vec::new();
        self.labels(("cell", faces as u64), cell, &mut cells)?;
        if cells.len() > faces {
            return Err(self.cursor.damage(format_args!("{} cells are listed for {faces} faces", cells.len())));
        }
        Ok(cells)
    }

    /// Appends a list of labels of a `noun`, each as `accept` turns it. `5{0}` may repeat one `most_repeats` times.
    pub fn labels(
        &mut self,
        (noun, most_repeats): (&str, u64),
        accept: impl Fn(i64) -> Option<u32>,
        labels: &mut Vec<u32>,
    ) -> Result<(), Fault> {
        let accept = |cursor: &Cursor, label: i64| {
            accept(label).ok_or_else(|| cursor.damage(format_args!("this mesh cannot have a {noun} {label}")))
        };
        let read_text = |cursor: &mut Cursor| number(cursor, "a label").and_then(|label| accept(cursor, label));
        match self.unchecked_count()? {
            Some(count) if count <= most_repeats && eat(&mut self.cursor, b'{')? => {
                labels.extend(std::iter::repeat_n(read_text(&mut self.cursor)?, count as usize));
                expect(&mut self.cursor, b'}')
            }
            // An empty list in a dictionary may have no parentheses.
            Some(0) if peek(&mut self.cursor)? == Some(b';') => Ok(()),
            Some(count) if self.is_binary => {
                let count = self.cursor.plausible(count, "labels")?;
                let Some(size) = self.open_binary(count, self.label_size)? else { return Ok(()) };
                self.label_size = Some(size);
                for _ in 0..count {
                    let cursor = &mut self.cursor;
                    let label = if size == 4 { cursor.int("a label")?.into() } else { cursor.size("a label")? as i64 };
                    labels.push(accept(cursor, label)?);
                }
                self.close_binary()
            }
            count => {
                count.map(|count| self.cursor.plausible(count, "labels")).transpose()?;
                self.each(count, |lists| read_text(&mut lists.cursor).map(|label| labels.push(label)))
            }
        }
    }

    /// Passes over a binary list of one byte an item.
    pub fn skip_bytes(&mut self) -> Result<(), Fault> {
        let count = self.count("flags")?.unwrap_or(0);
        if self.open_binary(count, Some(1))?.is_none() {
            return Ok(());
        }
        self.cursor.advance((count as usize).min(self.cursor.rest().len()));
        self.close_binary()
    }

    /// The length that comes before a list. Text may leave it out.
    pub fn count(&mut self, items: &str) -> Result<Option<u64>, Fault> {
        self.unchecked_count()?.map(|count| self.cursor.plausible(count, items)).transpose()
    }

    fn unchecked_count(&mut self) -> Result<Option<u64>, Fault> {
        let is_given = peek(&mut self.cursor)? != Some(b'(');
        is_given.then(|| number(&mut self.cursor, "the length of a list")).transpose()
    }

    /// Reads a list in parentheses, each item with `read_item`.
    pub fn each(
        &mut self,
        count: Option<u64>,
        mut read_item: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        expect(&mut self.cursor, b'(')?;
        let mut found = 0;
        while !eat(&mut self.cursor, b')')? {
            read_item(self)?;
            found += 1;
        }
        match count {
            Some(count) if count != found => {
                Err(self.cursor.damage(format_args!("a list announces {count} items but holds {found}")))
            }
            _ => Ok(()),
        }
    }

    /// Enters a block of `count` numbers and returns their size. An empty block may have no parentheses.
    fn open_binary(&mut self, count: u64, size: Option<usize>) -> Result<Option<usize>, Fault> {
        if count == 0 {
            return if eat(&mut self.cursor, b'(')? { expect(&mut self.cursor, b')').map(|()| None) } else { Ok(None) };
        }
        expect(&mut self.cursor, b'(')?;
        // A header need not give the size, but only the right one ends the block before more text.
        let fits = |size: &usize| match self.cursor.rest().get(count as usize * size..) {
            Some([b')', after @ ..]) => matches!(after.trim_ascii_start(), [] | [b'/' | b')' | b';' | b'0'..=b'9', ..]),
            _ => false,
        };
        let size = size.or_else(|| [4, 8].into_iter().find(fits));
        let size =
            size.ok_or_else(|| self.cursor.damage(format_args!("no \")\" follows {count} numbers of 4 or 8 bytes")))?;
        self.cursor.encoding = Encoding::Binary { big_endian: self.big_endian, wide_sizes: size == 8 };
        Ok(Some(size))
    }

    fn close_binary(&mut self) -> Result<(), Fault> {
        self.cursor.expect(b')')?;
        self.cursor.encoding = Encoding::Text;
        Ok(())
    }
}
