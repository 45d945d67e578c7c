//! Why a checkpoint is refused.

use rarefy_case::InputError;
use std::{io, path::Path};

/// The newest format, which is the one that is written.
pub const VERSION: u32 = 5;

/// Why a checkpoint is refused.
#[derive(Debug, thiserror::Error)]
pub enum CheckpointError {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] io::Error),
    #[error("is not a Rarefy checkpoint; restore it from a copy, or start anew without --resume")]
    Foreign,
    #[error(
        "has format {0}, and this build reads formats 1 to {VERSION}; update Rarefy, or restore the file if it is damaged"
    )]
    Version(u32),
    #[error("is damaged at byte {byte}: {reason}; restore it from a copy, or start anew without --resume")]
    Damaged { byte: u64, reason: &'static str },
    #[error("is from a run with another {0}; use that run's, or start anew without --resume")]
    Differs(&'static str),
    #[error("is already at step {0}, past the end of this case; raise `time.sampling_steps`, or `time.end`")]
    TooFar(u64),
}

impl CheckpointError {
    pub fn in_file(&self, path: &Path) -> InputError {
        InputError::new(&path.display().to_string(), "", format!("the checkpoint {self}"))
    }
}
