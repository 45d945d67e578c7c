//! SU2 files, text or binary.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    rarefy_fuzz::check_file(bytes, |first| matches!(first, b'N' | b'%' | 0 | 4 | 8))
});
