//! The layout of a checkpoint file: a signature, a version, and frames that each have a length and a checksum.

use super::error::{CheckpointError, VERSION};
use serde::de::DeserializeOwned;
use std::io::{self, Read, Write};

const SIGNATURE: &[u8; 8] = b"RAREFYCP";

pub fn write_start(out: &mut dyn Write, version: u32) -> io::Result<()> {
    out.write_all(SIGNATURE)?;
    out.write_all(&version.to_le_bytes())
}

pub fn write_frame(out: &mut dyn Write, payload: &[u8]) -> io::Result<()> {
    out.write_all(&(payload.len() as u64).to_le_bytes())?;
    out.write_all(payload)?;
    out.write_all(&crc32fast::hash(payload).to_le_bytes())
}

pub struct Frames<'a> {
    input: Box<dyn Read + 'a>,
    /// The bytes that are left.
    left: u64,
    length: u64,
    pub version: u32,
}

impl<'a> Frames<'a> {
    /// `input` has `length` bytes.
    pub fn open(input: impl Read + 'a, length: u64) -> Result<Self, CheckpointError> {
        let mut frames = Self { input: Box::new(input), left: length, length, version: 0 };
        if &frames.array()? != SIGNATURE {
            return Err(CheckpointError::Foreign);
        }
        match u32::from_le_bytes(frames.array()?) {
            version @ 1..=VERSION => Ok(Self { version, ..frames }),
            version => Err(CheckpointError::Version(version)),
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.left == 0
    }

    pub fn next<T: DeserializeOwned>(&mut self) -> Result<T, CheckpointError> {
        let wrong_checksum = self.damaged("a checksum is wrong");
        let length = u64::from_le_bytes(self.array()?);
        let payload = self.bytes(length)?;
        if u32::from_le_bytes(self.array()?) != crc32fast::hash(&payload) {
            return Err(wrong_checksum);
        }
        postcard::from_bytes(&payload).map_err(|_| self.damaged("a frame makes no sense"))
    }

    pub fn damaged(&self, reason: &'static str) -> CheckpointError {
        CheckpointError::Damaged { byte: self.length - self.left, reason }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], CheckpointError> {
        let bytes = self.bytes(N as u64)?;
        Ok(std::array::from_fn(|k| bytes[k]))
    }

    fn bytes(&mut self, count: u64) -> Result<Vec<u8>, CheckpointError> {
        self.left = self.left.checked_sub(count).ok_or_else(|| self.damaged("it is cut short"))?;
        let mut bytes = vec![0; count as usize];
        self.input.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}
