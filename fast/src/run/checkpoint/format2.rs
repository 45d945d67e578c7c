//! Format 2 of the checkpoint: format 1, with a second ensemble and each cell's shares. Its types are frozen.
//!
//! The header is followed by all cells of the first ensemble, and then by all of the second. No frame has cells of both.

use super::{error::CheckpointError, format1, header::RunHeader};
use crate::run::subdomain::PackedCell;
use rarefy_model::Model;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Header {
    first: format1::Header,
    /// In a slow flow: the gain, and the history of the second ensemble.
    second: Option<(f64, format1::StoredHistory)>,
}

#[derive(Serialize, Deserialize)]
pub struct Cell {
    cell: format1::Cell,
    /// With DIG: the closure's significance, the particles' share, and its mean over the sampling steps.
    shares: Option<[f32; 3]>,
}

impl Header {
    pub fn new(mut header: RunHeader, model: &Model) -> Self {
        let second = header.second.take().map(|(gain, history)| (gain, history.into()));
        Self { first: format1::Header::new(header, model), second }
    }

    /// Converts the header to the solver's types, if it is from a run of this model.
    pub fn checked(self, model: &Model) -> Result<RunHeader, CheckpointError> {
        Ok(RunHeader {
            second: self.second.map(|(gain, history)| (gain, history.into())),
            ..self.first.checked(model)?
        })
    }
}

impl From<PackedCell> for Cell {
    fn from(packed: PackedCell) -> Self {
        let shares = packed.averages.moving.map(|moving| [moving.significance, moving.share, moving.steady_share]);
        Self { cell: packed.into(), shares }
    }
}

impl From<Cell> for PackedCell {
    fn from(Cell { cell, shares }: Cell) -> Self {
        let mut packed = Self::from(cell);
        if let Some((moving, shares)) = packed.averages.moving.as_mut().zip(shares) {
            [moving.significance, moving.share, moving.steady_share] = shares;
        }
        packed
    }
}
