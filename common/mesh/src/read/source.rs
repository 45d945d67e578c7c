//! The bytes of a file, unpacked if it is gzipped.

use super::{Fault, foreign};
use crate::MeshError;
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::Read;
use std::path::Path;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const GZIP_MARK: &[u8] = &[0x1f, 0x8b];
/// Meshes shrink by a factor of 2 to 10, and a run of one byte by 1000.
const LARGEST_GZIP_RATIO: u64 = 50;
/// Any gzipped file may unpack to this size.
const SMALL_FILE: u64 = 64 << 20;

/// Judges a file by its start and its size.
type Refusal = fn(&[u8], u64) -> Result<(), Fault>;

pub(super) struct Source {
    pub bytes: Vec<u8>,
    pub was_gzipped: bool,
}

impl Source {
    pub fn load(path: &Path) -> Result<Self, MeshError> {
        Self::load_unless(path, foreign::refuse)
    }

    pub fn load_unless(path: &Path, refuse: Refusal) -> Result<Self, MeshError> {
        let unreadable = |cause| MeshError::Unreadable { path: path.to_owned(), cause };
        let metadata = path.metadata().map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(Fault("this is not a file; give the path of a mesh".into()).of(path));
        }
        let (mut file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
        (&mut file).take(foreign::HEAD).read_to_end(&mut bytes).map_err(unreadable)?;
        refuse(&bytes, metadata.len()).map_err(|fault| fault.of(path))?;
        file.read_to_end(&mut bytes).map_err(unreadable)?;
        let was_gzipped = bytes.starts_with(GZIP_MARK);
        if was_gzipped {
            bytes = unpack(&bytes, refuse).map_err(|fault| fault.of(path))?;
        }
        Ok(Self { bytes, was_gzipped })
    }

    pub fn bytes(&self) -> &[u8] {
        self.bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.bytes)
    }
}

fn unpack(packed: &[u8], refuse: Refusal) -> Result<Vec<u8>, Fault> {
    let limit = SMALL_FILE.max(LARGEST_GZIP_RATIO * packed.len() as u64);
    let (mut unread, mut bytes) = (packed, Vec::new());
    let outcome = MultiGzDecoder::new(&mut unread).take(limit + 1).read_to_end(&mut bytes);
    let fault = |finding: String| Err(Fault(format!("byte {}: {finding}", packed.len() - unread.len())));
    match outcome {
        Err(cause) => {
            fault(format!("cannot unpack the gzip data ({cause}); copy the file again, or check it with gunzip"))
        }
        Ok(size) if size as u64 > limit => fault(format!(
            "{} bytes of gzip unpack to more than {limit}, which is too much for a mesh; if it is one, gunzip it first",
            packed.len()
        )),
        Ok(_) if bytes.starts_with(GZIP_MARK) => fault("the file is gzipped twice; gunzip it once".into()),
        Ok(size) => refuse(&bytes, size as u64).map(|()| bytes),
    }
}
