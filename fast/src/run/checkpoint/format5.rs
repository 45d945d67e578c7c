//! Format 5 of the checkpoint: format 4, with what a real gas adds to its header and its cells. Its types are frozen.

use super::{error::CheckpointError, format1::COMPONENTS, format2, format4, header::RunHeader};
use crate::{
    parallel::encode,
    run::subdomain::{PackedCell, PackedMixture},
};
use rarefy_model::{
    Frame, Model,
    mixture::{CellContents, FaceContents},
};
use serde::{Deserialize, Serialize};
use std::mem::take;

#[derive(Serialize, Deserialize)]
pub struct Header {
    /// In a real gas: a checksum of its species, its reactions and the case's compositions.
    gas: Option<u32>,
    earlier: format4::Header,
    /// For each ensemble: Σ d_r of the last step's particles, and the three counts of each reaction and its reverse.
    histories: Vec<(u64, Vec<[u64; 3]>)>,
    frames: Vec<StoredFrame>,
}

/// Each cell's properties with their errors, and each replica's properties.
type StoredFrame = (Vec<Vec<[f32; 2]>>, Vec<Vec<f64>>);

#[derive(Serialize, Deserialize)]
pub struct Cell {
    cell: format2::Cell,
    mixture: Option<StoredMixture>,
}

#[derive(Serialize, Deserialize)]
struct StoredMixture {
    /// Each particle's species in the low six bits, and its vibrational levels above them.
    tags: Vec<u32>,
    /// The contents: their sums over the open window, and their mean.
    contents: (Vec<i64>, Vec<f64>),
    /// The mean, the recent residual and the power of each property.
    noise: Vec<[f32; 3]>,
    /// With DIG: the contents' moving average, and the properties of the last solution.
    of_dig: [Vec<f64>; 2],
    /// For each boundary face: the open sums, and the mean, the moving average and the sum over the open cycle.
    faces: Vec<(Vec<i64>, [Vec<f64>; 3])>,
}

/// Refuses a model whose real gas, or lack of one, is not that of the stored `checksum`.
pub fn check_gas(checksum: Option<u32>, model: &Model) -> Result<(), CheckpointError> {
    let part = "set of species, reactions or compositions";
    if checksum == gas_checksum(model) { Ok(()) } else { Err(CheckpointError::Differs(part)) }
}

/// Some of the numbers follow from powers, whose last bits may differ on another platform.
fn gas_checksum(model: &Model) -> Option<u32> {
    let rounded = |number: f64| number.to_bits().wrapping_add(1 << 28) >> 29;
    Some(crc32fast::hash(&encode(&Vec::from_iter(model.mixture_fingerprint()?.into_iter().map(rounded)))))
}

impl Header {
    pub fn new(mut header: RunHeader, model: &Model) -> Self {
        let histories = [&header.history].into_iter().chain(&header.replicas);
        let frame = |frame: &mut Frame| {
            (take(&mut frame.properties), frame.replicas.iter_mut().map(|each| take(&mut each.properties)).collect())
        };
        Self {
            gas: gas_checksum(model),
            histories: histories.map(|history| (history.tallies.rotors, history.reactions.clone())).collect(),
            frames: header.timeline.iter_mut().flat_map(|timeline| &mut timeline.frames).map(frame).collect(),
            earlier: format4::Header::new(header, model),
        }
    }

    /// Converts the header to the solver's types, if it is from a run of this model.
    pub fn checked(self, model: &Model) -> Result<RunHeader, CheckpointError> {
        check_gas(self.gas, model)?;
        let mut header = self.earlier.checked(model)?;
        for (history, stored) in [&mut header.history].into_iter().chain(&mut header.replicas).zip(self.histories) {
            (history.tallies.rotors, history.reactions) = stored;
        }
        let frames = header.timeline.iter_mut().flat_map(|timeline| &mut timeline.frames);
        for (frame, (cells, replicas)) in frames.zip(self.frames) {
            frame.properties = cells;
            frame.replicas.iter_mut().zip(replicas).for_each(|(each, properties)| each.properties = properties);
        }
        Ok(header)
    }
}

impl From<PackedCell> for Cell {
    fn from(mut packed: PackedCell) -> Self {
        let mixture = packed.mixture.take().map(
            |PackedMixture { open, average: CellContents { mean, noise, moving, solved }, faces }| {
                let particles = take(&mut packed.particles);
                let particles = particles.as_chunks::<{ COMPONENTS + 1 }>().0;
                packed.particles = particles.iter().flat_map(|[base @ .., _]| *base).collect();
                StoredMixture {
                    tags: particles.iter().map(|[.., tag]| tag.to_bits()).collect(),
                    contents: (open, mean),
                    noise,
                    of_dig: [moving, solved],
                    faces: faces.into_iter().map(|(open, own)| (open, [own.mean, own.moving, own.pending])).collect(),
                }
            },
        );
        Self { cell: packed.into(), mixture }
    }
}

impl From<Cell> for PackedCell {
    fn from(Cell { cell, mixture }: Cell) -> Self {
        let mut packed = Self::from(cell);
        if let Some(StoredMixture { tags, contents: (open, mean), noise, of_dig: [moving, solved], faces }) = mixture {
            // A particle without a tag is not finite, and is refused for that.
            let tags = tags.into_iter().map(f32::from_bits).chain(std::iter::repeat(f32::NAN));
            let particles = packed.particles.as_chunks::<COMPONENTS>().0.iter().zip(tags);
            packed.particles = particles.flat_map(|(base, tag)| base.iter().copied().chain([tag])).collect();
            let faces =
                faces.into_iter().map(|(open, [mean, moving, pending])| (open, FaceContents { mean, moving, pending }));
            let average = CellContents { mean, noise, moving, solved };
            packed.mixture = Some(PackedMixture { open, average, faces: faces.collect() });
        }
        packed
    }
}
