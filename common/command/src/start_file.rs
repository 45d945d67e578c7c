//! A `.start` file: how far an adaptation has come, and the flow from which a run begins. A checkpoint has neither.

use crate::{carried::CarriedFlow, failure::Failure};
use rarefy_case::InputError;
use rarefy_mesh::Vector;
use rarefy_model::State;
use rarefy_results::{Level, write_atomically};
use serde::{Deserialize, Serialize};
use std::{io::ErrorKind, path::Path};

/// It ends with the version of the format. The CRC-32 of the rest follows it.
const MAGIC: &[u8] = b"Rarefy start 1\n";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Start {
    /// The refinements so far, as a `Loading` takes them.
    pub spots: Vec<(Vector, f64)>,
    pub splittings: u32,
    pub levels: Vec<Level>,
    pub flow: CarriedFlow,
}

/// Format 1, which never changes.
#[derive(Serialize, Deserialize)]
struct Stored {
    spots: Vec<([f64; 3], f64)>,
    splittings: u32,
    levels: Vec<StoredLevel>,
    cells: Vec<([f64; 3], [f64; 6])>,
    freestream: Option<[f64; 6]>,
}

#[derive(Serialize, Deserialize)]
struct StoredLevel {
    cells: u64,
    seconds: f64,
    walls: Vec<[[f64; 5]; 2]>,
}

impl Start {
    pub fn write(&self, path: &Path) -> Result<(), Failure> {
        let (folder, name) =
            (path.parent().unwrap_or(Path::new("")), path.file_name().unwrap_or_default().to_string_lossy());
        Ok(write_atomically(folder, &name, |out| out.write_all(&self.encoded()))?)
    }

    /// `None` if there is no such file.
    pub fn read(path: &Path) -> Result<Option<Self>, InputError> {
        let error = |fault: String| {
            InputError::new(
                &path.display().to_string(),
                "",
                format!("{fault}; remove it and its checkpoint to start anew"),
            )
        };
        match std::fs::read(path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(error(format!("cannot read it: {cause}"))),
            Ok(bytes) => {
                Self::decoded(&bytes).map(Some).ok_or_else(|| error("it is damaged, or from a newer Rarefy".to_owned()))
            }
        }
    }

    fn encoded(&self) -> Vec<u8> {
        let level = |level: &Level| StoredLevel {
            cells: level.cells as u64,
            seconds: level.seconds,
            walls: level.walls.clone(),
        };
        let stored = Stored {
            spots: self.spots.iter().map(|&(point, size)| (point.into(), size)).collect(),
            splittings: self.splittings,
            levels: self.levels.iter().map(level).collect(),
            cells: self.flow.cells.iter().map(|&(centre, state)| (centre.into(), state.values().into())).collect(),
            freestream: self.flow.freestream.map(|state| state.values().into()),
        };
        let body = postcard::to_stdvec(&stored).expect("lists of numbers can be encoded");
        [MAGIC, &crc32fast::hash(&body).to_le_bytes(), &body].concat()
    }

    fn decoded(bytes: &[u8]) -> Option<Self> {
        let (sum, body) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
        let stored: Stored =
            postcard::from_bytes(Some(body).filter(|body| crc32fast::hash(body) == u32::from_le_bytes(*sum))?).ok()?;
        let (state, mut levels) = (|values: [f64; 6]| State::of_values(&values.into()), Vec::new());
        for StoredLevel { cells, seconds, walls } in stored.levels {
            levels.push(Level::new(cells as usize, seconds, walls, levels.last()));
        }
        let cells = stored.cells.into_iter().map(|(centre, values)| (centre.into(), state(values))).collect();
        let spots = stored.spots.into_iter().map(|(point, size)| (point.into(), size)).collect();
        Some(Self {
            spots,
            splittings: stored.splittings,
            levels,
            flow: CarriedFlow { cells, freestream: stored.freestream.map(state) },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORMAT_1: &[u8] = include_bytes!("../tests/stored/format-1.start");

    #[test]
    fn format_1_decodes_to_its_values_and_no_damaged_copy_does() {
        let first = Level::new(10, 1.5, vec![[[1.0, 0.0, 0.0, 2.0, 4.0], [0.0; 5]]], None);
        let second = Level::new(40, 6.5, vec![[[1.0, 0.0, 0.0, 2.0, 5.0], [0.0, 0.0, 0.0, 0.0, 0.25]]], Some(&first));
        assert_eq!(second.change, Some(0.1));
        let state = State::new(2.0, Vector::new(3.0, 0.5, -1.0), 1.25, 0.75);
        let flow = CarriedFlow { cells: vec![(Vector::y(), state)], freestream: Some(State::AT_REST) };
        let start = Start { spots: vec![(Vector::z(), 0.125)], splittings: 2, levels: vec![first, second], flow };
        assert_eq!((Start::decoded(FORMAT_1).as_ref(), &start.encoded()[..]), (Some(&start), FORMAT_1));
        for place in 0..FORMAT_1.len() {
            let mut changed = FORMAT_1.to_vec();
            changed[place] ^= 1;
            assert_eq!([Start::decoded(&FORMAT_1[..place]), Start::decoded(&changed)], [None, None]);
        }
    }
}
