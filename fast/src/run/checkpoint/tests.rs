//! Tests of the stored checkpoint in format 2, which has two ensembles.

use super::{
    format2::{Cell, Header},
    frames::{Frames, write_frame, write_start},
    reader::{CheckpointReader, resume},
};
use crate::{
    parallel::{Ranks, encode},
    particles::layout::SimpleGas,
    run::{simulation::Simulation, subdomain::PackedCell},
};
use rarefy_case::Case;
use rarefy_model::{Balance, Model};

const STORED: &[u8] = include_bytes!("../../../tests/stored/checkpoint-format-2.bin");

fn model() -> Model {
    let longer = ["time.sampling_steps=100".to_owned()];
    Case::from_text(include_str!("../../../tests/stored/slow-case.toml"), ".".as_ref(), &longer).unwrap().model
}

fn resumed(model: &Model, bytes: &[u8]) -> Option<Simulation<SimpleGas>> {
    let reader = CheckpointReader::open(model, bytes, bytes.len() as u64).ok()?;
    resume(&Ranks::default(), Some(reader), Balance::default()).ok()
}

#[test]
fn it_is_written_again_byte_for_byte() {
    let (model, mut frames, mut written) = (model(), Frames::open(STORED, STORED.len() as u64).unwrap(), Vec::new());
    write_start(&mut written, 2).unwrap();
    let header = frames.next::<Header>().unwrap().checked(&model).unwrap();
    write_frame(&mut written, &encode(&Header::new(header, &model))).unwrap();
    while !frames.is_at_end() {
        let cells = frames.next::<Vec<Cell>>().unwrap().into_iter().map(PackedCell::from);
        write_frame(&mut written, &encode(&cells.map(Cell::from).collect::<Vec<_>>())).unwrap();
    }
    assert!(written == STORED);
}

/// Each cell's x velocity and the particles' share, as the run that wrote the file reported them.
#[test]
fn it_decodes_to_the_stored_values() {
    let solution = resumed(&model(), STORED).unwrap().finish();
    let line =
        |cell: usize| format!("{:.5e} {:.5e}", solution.cells[cell].state.velocity.x, solution.particle_share(cell));
    let mut lines: Vec<String> = (0..solution.cells.len()).map(line).collect();
    lines.sort();
    assert_eq!(lines, Vec::from_iter(include_str!("../../../tests/stored/checkpoint-format-2.txt").lines()));
    assert_eq!(solution.amplification, Some(500.0));
}

#[test]
fn it_runs_on() {
    let mut simulation = resumed(&model(), STORED).unwrap();
    (190..230).for_each(|_| _ = simulation.advance(false));
    let solution = simulation.finish();
    assert_eq!((solution.sampling.steps, solution.lost_particles, solution.history.len()), (230, 0, 24));
    assert!(solution.cells.iter().all(|cell| cell.state.is_physical() && cell.state.velocity.norm() < 3e-3));
}

#[test]
fn every_cut_is_refused() {
    let model = model();
    assert!((0..STORED.len()).all(|length| resumed(&model, &STORED[..length]).is_none()));
}
