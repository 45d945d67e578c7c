//! Writing a checkpoint in the newest format.

use super::{
    error::VERSION,
    format1, format5,
    frames::{write_frame, write_start},
    header::RunHeader,
};
use crate::{
    parallel::{ROOT, encode},
    particles::layout::Layout,
    run::{ensemble::Ensemble, simulation::Simulation, subdomain::PackedCell},
};
use rarefy_model::Target;
use rarefy_results::{OutputError, write_atomically};
use std::{
    fs::File,
    io::{self, Write},
    path::Path,
};

/// Writes a checkpoint to `path`, which only rank 0 has. Only rank 0 can fail.
pub fn save<L: Layout>(simulation: &mut Simulation<L>, path: Option<&Path>) -> Result<(), OutputError> {
    let counts = simulation.local_mesh().collect_cells(simulation.ensembles[0].subdomain.store.counts());
    let Some((path, (monitor, model))) = path.zip(simulation.monitoring.monitor.clone()) else {
        send_frames(simulation, |_| ());
        return Ok(());
    };
    simulation.update_clock();
    let (history, transient_steps) = (simulation.history().clone(), simulation.plan().transient_steps);
    let second = simulation.amplification.gain().map(|gain| (gain, simulation.ensembles[1].history.clone()));
    let target = model.time.target.map(Target::fingerprint);
    let replicas =
        simulation.ensembles.iter().take(model.replicas()).skip(1).map(|each| each.history.clone()).collect();
    let face_states = simulation.ensembles.iter().map(Ensemble::face_states).filter(|states| !states.0.is_empty());
    let (face_states, timeline) = (face_states.cloned().collect(), simulation.monitoring.timeline.clone());
    let header =
        RunHeader { history, second, replicas, timeline, face_states, monitor, transient_steps, counts, target };
    let header = encode(&format5::Header::new(header, &model));
    let mut unsent = Some(simulation);
    let written = write_durably(path, |out| {
        let mut written = write_start(out, VERSION).and_then(|()| write_frame(out, &header));
        let write =
            |frame: &[u8]| written = std::mem::replace(&mut written, Ok(())).and_then(|()| write_frame(out, frame));
        if let Some(simulation) = unsent.take() {
            send_frames(simulation, write);
        }
        written
    });
    // The other ranks send their cells even if the file cannot be written, so rank 0 must still receive them.
    if let Some(simulation) = unsent {
        send_frames(simulation, |_| ());
    }
    written
}

fn write_durably(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), OutputError> {
    let Some((folder, name)) = path.parent().zip(path.file_name().and_then(|name| name.to_str())) else {
        let source = io::Error::new(io::ErrorKind::InvalidInput, "the path must end in a file name of plain text");
        return Err(OutputError::Io { path: path.to_owned(), source });
    };
    write_atomically(folder, name, fill)?;
    // The rename is durable once the folder is synced, which not every file system supports.
    let _ = File::open(folder.join(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Sends the frames of all ranks' cells to `take` on rank 0.
fn send_frames<L: Layout>(simulation: &mut Simulation<L>, mut take: impl FnMut(&[u8])) {
    const {
        assert!(
            L::COMPONENTS == format1::COMPONENTS + L::HAS_SPECIES as usize,
            "a new particle layout needs a new checkpoint format"
        )
    };
    let ranks = simulation.ranks().clone();
    let frame = |cells: Vec<PackedCell>| encode(&cells.into_iter().map(format5::Cell::from).collect::<Vec<_>>());
    for Ensemble { subdomain, .. } in &mut simulation.ensembles {
        if ranks.is_root() {
            subdomain.pack(|cells| take(&frame(cells)));
            for rank in 1..ranks.size() {
                let frames = std::iter::repeat_with(|| ranks.exchange_bytes(&[], &[rank]).remove(0));
                frames.take_while(|frame| !frame.is_empty()).for_each(|frame| take(&frame));
            }
        } else {
            subdomain.pack(|cells| drop(ranks.exchange_bytes(&[(ROOT, frame(cells))], &[])));
            ranks.exchange_bytes(&[(ROOT, Vec::new())], &[]);
        }
    }
}
