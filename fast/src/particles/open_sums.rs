//! Integer sums over the open window, a row of them for each cell or face. Any thread may add to them.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

#[derive(Default)]
pub struct OpenSums {
    width: usize,
    values: Vec<AtomicI64>,
}

impl OpenSums {
    pub fn new(rows: usize, width: usize) -> Self {
        Self { width, values: (0..rows * width).map(|_| AtomicI64::new(0)).collect() }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[AtomicI64] {
        &self.values[row * self.width..][..self.width]
    }

    #[inline]
    pub fn add(&self, row: usize, column: usize, term: i64) {
        self.row(row)[column].fetch_add(term, Relaxed);
    }

    /// Adds to the sums of a row that no other thread touches meanwhile.
    #[inline(always)]
    pub fn add_row(&self, row: usize, terms: impl IntoIterator<Item = i64>) {
        self.row(row)
            .iter()
            .zip(terms)
            .for_each(|(sum, term)| sum.store(sum.load(Relaxed).wrapping_add(term), Relaxed));
    }

    pub fn get(&self, row: usize) -> Vec<i64> {
        self.row(row).iter().map(|sum| sum.load(Relaxed)).collect()
    }

    pub fn take(&self, row: usize) -> Vec<i64> {
        self.row(row).iter().map(|sum| sum.swap(0, Relaxed)).collect()
    }
}
