//! Fluent files.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { rarefy_fuzz::check_file(bytes, |first| first == b'(') });
