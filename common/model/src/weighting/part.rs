//! The cells that one process weights. The rules give the same bits however the mesh is split into such parts.

use crate::model::Model;
use serde::{Serialize, de::DeserializeOwned};

/// The first cells of a model's mesh are the part's own. Any others are copies of other parts' cells.
pub trait Part {
    fn model(&self) -> &Model;

    fn own_cells(&self) -> usize;

    /// The `value` of each own cell.
    fn map<T: Send>(&self, value: impl Fn(usize) -> T + Sync + Send) -> Vec<T>;

    /// Gives the copies that touch an own cell their owners' `values`, and lengthens the list for them.
    fn share<T: Copy + Default + Serialize + DeserializeOwned>(&self, values: &mut Vec<T>);

    /// The sum of a `term` over the own cells of all parts.
    fn sum(&self, term: impl Fn(usize) -> f64 + Sync + Send) -> f64;

    /// Whether any part raises the `flag`.
    fn any(&self, flag: bool) -> bool;

    /// The `value` of each own cell, and of the copies that touch one.
    fn field<T: Send + Copy + Default + Serialize + DeserializeOwned>(
        &self,
        value: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        let mut values = self.map(value);
        self.share(&mut values);
        values
    }
}

/// The whole mesh.
impl Part for Model {
    fn model(&self) -> &Model {
        self
    }

    fn own_cells(&self) -> usize {
        self.mesh.cells.len()
    }

    fn map<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.own_cells()).map(value).collect()
    }

    fn share<T>(&self, _: &mut Vec<T>) {}

    fn sum(&self, term: impl Fn(usize) -> f64) -> f64 {
        (0..self.own_cells()).map(term).sum()
    }

    fn any(&self, flag: bool) -> bool {
        flag
    }
}
