//! Checkpoints of the stored test case. The checksums are put right, or no input would get past the first.

#![no_main]

use libfuzzer_sys::fuzz_target;
use rarefy::checkpoint::Reader;
use rarefy_problem::Case;
use std::sync::LazyLock;

/// The signature and the version.
const START: usize = 12;

static CASE: LazyLock<Case> =
    LazyLock::new(|| Case::from_text(include_str!("../../fast/tests/stored/case.toml"), ".".as_ref(), &[]).unwrap());

/// Returns what follows the first frame, if that is whole.
fn mend_frame(bytes: &mut [u8]) -> Option<&mut [u8]> {
    let (length, rest) = bytes.split_first_chunk_mut()?;
    let (payload, rest) = rest.split_at_mut_checked(u64::from_le_bytes(*length) as usize)?;
    let (checksum, rest) = rest.split_first_chunk_mut()?;
    *checksum = crc32fast::hash(payload).to_le_bytes();
    Some(rest)
}

fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    let mut rest = bytes.get_mut(START..);
    while let Some(frames) = rest {
        rest = mend_frame(frames);
    }
    if let Err(fault) = Reader::open(&CASE.problem, &bytes[..], bytes.len() as u64).and_then(Reader::resume) {
        assert!(!fault.to_string().is_empty());
    }
});
