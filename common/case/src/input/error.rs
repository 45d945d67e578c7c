//! The error for bad input.

use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, InputError>;

/// Input that cannot be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file, with the line or the `--set` argument.
    pub place: String,
    /// The dotted key. Empty if the fault is not in one key.
    pub key: String,
    /// What is wrong and what to do.
    pub message: String,
    /// The cells and particles of a case that is too large for the memory.
    size: Option<Box<[u128; 2]>>,
}

impl InputError {
    #[doc(hidden)]
    pub fn new(place: &str, key: &str, message: impl fmt::Display) -> Self {
        Self { place: place.to_owned(), key: key.to_owned(), message: message.to_string(), size: None }
    }

    pub(crate) fn with_size(self, cells: f64, particles: f64) -> Self {
        Self { size: Some(Box::new([cells, particles].map(|count| count.round() as u128))), ..self }
    }

    /// The cells and particles of the case, if its fault is that they do not fit in memory.
    #[doc(hidden)]
    pub fn size(&self) -> Option<[f64; 2]> {
        self.size.as_ref().map(|size| size.map(|count| count as f64))
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.key.as_str() {
            "" => write!(formatter, "{}: {}", self.place, self.message),
            key => write!(formatter, "{}: {key}: {}", self.place, self.message),
        }
    }
}
