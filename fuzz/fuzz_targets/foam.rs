//! OpenFOAM meshes. An input is the five files of a polyMesh, each followed by `@@@@`.

#![no_main]

use libfuzzer_sys::fuzz_target;

const FILES: [&str; 5] = ["points", "faces", "owner", "neighbour", "boundary"];
const SEPARATOR: &[u8] = b"@@@@";

fuzz_target!(|bytes: &[u8]| {
    let (folder, mut rest) = (tempfile::tempdir().expect("a temporary folder"), bytes);
    for name in FILES {
        let end = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR).unwrap_or(rest.len());
        std::fs::write(folder.path().join(name), &rest[..end]).expect("room for a temporary file");
        rest = rest.get(end + SEPARATOR.len()..).unwrap_or_default();
    }
    rarefy_fuzz::check_path(folder.path());
});
