//! Tests that converting format 1 to the solver's types and back loses nothing.

use super::{Cell, Header, fingerprint::encode_conditions};
use crate::{
    parallel::encode,
    run::{
        checkpoint::frames::{Frames, write_frame, write_start},
        subdomain::PackedCell,
    },
};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_problem::{Condition, State, Wall, convert_all};

#[test]
fn the_stored_checkpoint_is_written_again_byte_for_byte() {
    let stored = include_bytes!("../../../../tests/stored/checkpoint-format-1.bin");
    let model = Case::from_text(include_str!("../../../../tests/stored/case.toml"), ".".as_ref(), &[]).unwrap().model;
    let (mut frames, mut written) = (Frames::open(&stored[..], stored.len() as u64).unwrap(), Vec::new());
    write_start(&mut written, 1).unwrap();
    let header = frames.next::<Header>().unwrap().checked(&model).unwrap();
    write_frame(&mut written, &encode(&Header::new(header, &model))).unwrap();
    while !frames.is_at_end() {
        let cells = frames.next::<Vec<Cell>>().unwrap().into_iter().map(PackedCell::from);
        write_frame(&mut written, &encode(&cells.map(Cell::from).collect::<Vec<_>>())).unwrap();
    }
    assert!(written == stored);
}

/// The first release took the checksum of its own `Condition`s, which are frozen too.
#[test]
fn each_released_boundary_condition_keeps_its_fingerprint() {
    let velocity = Vector::new(0.1, 0.2, 0.3);
    let released = vec![
        Condition::Wall(Wall { velocity, temperature: 1.5, accommodation: 0.7 }),
        Condition::Wall(Wall { velocity, temperature: 1.5, accommodation: 0.0 }),
        Condition::Specular,
        Condition::Freestream(State { density: 2.0, velocity, t_tra: 3.0, t_rot: 4.0 }),
        Condition::Vacuum,
    ];
    assert_eq!(encode_conditions(&convert_all(&released)), encode(&released));
}
