//! Gmsh files, plain or gzipped.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { rarefy_fuzz::check_file(bytes, |first| matches!(first, b'$' | 0x1f)) });
