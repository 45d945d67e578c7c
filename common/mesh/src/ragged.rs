//! Rows of unequal length in one allocation.

use serde::{Deserialize, Serialize};
use std::ops::Index;

/// Rows of unequal length in one allocation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ragged<T> {
    rows: usize,
    /// The length of the first row.
    width: usize,
    /// Where each row starts, and the last one ends. Empty while all are of one length, as in most meshes.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Ragged<T> {
    fn default() -> Self {
        Self { rows: 0, width: 0, starts: Vec::new(), items: Vec::new() }
    }
}

impl<T> Ragged<T> {
    /// Appends a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.rows += 1;
        if self.rows == 1 {
            self.width = self.items.len();
        }
        if self.starts.is_empty() && self.items.len() != self.rows * self.width {
            self.starts.extend((0..self.rows).map(|row| row * self.width));
        }
        if !self.starts.is_empty() {
            self.starts.push(self.items.len());
        }
    }

    /// Removes all rows, and keeps their memory.
    pub(crate) fn clear(&mut self) {
        self.rows = 0;
        self.starts.clear();
        self.items.clear();
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The rows in order.
    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|row| &self[row])
    }
}

impl<T> Index<usize> for Ragged<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        if self.starts.is_empty() {
            return &self.items[row * self.width..][..self.width];
        }
        &self.items[self.starts[row]..self.starts[row + 1]]
    }
}

impl<T, Row: IntoIterator<Item = T>> FromIterator<Row> for Ragged<T> {
    fn from_iter<Rows: IntoIterator<Item = Row>>(rows: Rows) -> Self {
        let mut ragged = Self::default();
        rows.into_iter().for_each(|row| ragged.push(row));
        ragged.items.shrink_to_fit();
        ragged.starts.shrink_to_fit();
        ragged
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_back_equal_and_unequal_rows() {
        for lengths in [&[3, 3, 3][..], &[3, 3, 2, 4, 3], &[0, 0, 1], &[2, 0], &[0], &[]] {
            let rows: Vec<Vec<usize>> = lengths.iter().zip(0..).map(|(n, k)| (10 * k..10 * k + n).collect()).collect();
            let ragged: Ragged<usize> = rows.iter().cloned().collect();
            assert_eq!(ragged.iter().collect::<Vec<_>>(), rows);
        }
    }
}
