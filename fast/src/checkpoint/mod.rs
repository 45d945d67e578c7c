//! Checkpoints: all that a run knows, by cell number, so that any number of ranks can go on from it.
//!
//! The root streams the file a chunk of cells at a time. docs/checkpoints.md gives its format.

mod frames;
mod identity;
mod shelf;

pub(crate) use identity::Identity;
pub(crate) use shelf::Shelf;

use crate::{
    Simulation,
    journal::Journal,
    parallel::{Balancer, ROOT, Ranks, encode},
    share::Cargo,
};
use frames::{Frames, VERSION, write_frame, write_start};
use rarefy_problem::{Balance, Monitor, OutputError, Problem};
use serde::{Deserialize, Serialize};
use std::io::{self, Read};

/// Why a checkpoint is refused.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] io::Error),
    #[error("is not a Rarefy checkpoint; restore it from a copy, or start anew without --resume")]
    Foreign,
    #[error(
        "has format {0}, and this build reads format {VERSION}; update Rarefy, or restore the file if it is damaged"
    )]
    Version(u32),
    #[error("is damaged at byte {byte}: {reason}; restore it from a copy, or start anew without --resume")]
    Damaged { byte: u64, reason: &'static str },
    #[error("is from a run with another {0}; use that run's, or start anew without --resume")]
    Differs(&'static str),
    #[error("is already at step {0}, past the end of this case; raise `time.sampling_steps`")]
    TooFar(u64),
}

/// The first frame. Each later one is a list of [`Cargo`].
#[derive(Serialize, Deserialize)]
struct Header {
    identity: Identity,
    journal: Journal,
    monitor: Monitor,
    /// As they were planned.
    transient_steps: u64,
    /// The particles in each cell, by which the cells are shared out before they are read.
    counts: Vec<u32>,
}

/// A checkpoint whose header fits a problem.
pub struct Reader<'a> {
    problem: &'a Problem,
    frames: Frames<'a>,
    header: Header,
}

impl<'a> Reader<'a> {
    /// `input` has `length` bytes.
    pub fn open(problem: &'a Problem, input: impl Read + 'a, length: u64) -> Result<Self, Fault> {
        let mut frames = Frames::open(input, length)?;
        let header: Header = frames.next()?;
        header.identity.check(problem)?;
        let (cells, step, watched) = (problem.mesh.cells.len(), header.journal.step, header.monitor.watched_cells());
        if header.counts.len() != cells || !header.journal.is_consistent() || watched.iter().any(|&cell| cell >= cells)
        {
            return Err(frames.damaged("its header makes no sense"));
        }
        let plan = header.monitor.plan(problem);
        if plan.transient_steps != header.transient_steps && step > plan.transient_steps.min(header.transient_steps) {
            return Err(Fault::Differs("`time.transient_steps`"));
        }
        if step > plan.last_step { Err(Fault::TooFar(step)) } else { Ok(Self { problem, frames, header }) }
    }

    /// The steps that the run has done.
    pub fn step(&self) -> u64 {
        self.header.journal.step
    }

    /// The run as it stood, on one rank.
    pub fn resume(self) -> Result<Simulation<'a>, Fault> {
        resume(&Ranks::default(), Some(self), Balance::default())
            .map_err(|fault| fault.expect("a rank alone is the root"))
    }

    /// Hands `take` the cargo of every cell once, a frame at a time.
    fn read_cells(&mut self, mut take: impl FnMut(Vec<Cargo>)) -> Result<(), Fault> {
        let mut is_read = vec![false; self.header.counts.len()];
        while !self.frames.is_at_end() {
            let frame: Vec<Cargo> = self.frames.next()?;
            let mut is_new = |cargo: &Cargo| !std::mem::replace(&mut is_read[cargo.number as usize], true);
            if !frame.iter().all(|cargo| cargo.suits(self.problem) && is_new(cargo)) {
                return Err(self.frames.damaged("a cell makes no sense"));
            }
            take(frame);
        }
        if is_read.contains(&false) { Err(self.frames.damaged("it is cut short")) } else { Ok(()) }
    }
}

/// The run as it stood, from the root's `reader`. If that finds a fault, every rank fails and the root has it.
pub(crate) fn resume<'a>(
    ranks: &Ranks,
    reader: Option<Reader<'a>>,
    balance: Balance,
) -> Result<Simulation<'a>, Option<Fault>> {
    let monitor = reader.as_ref().map(|reader| (reader.header.monitor.clone(), reader.problem));
    let counts =
        |reader: &Reader<'a>| (&reader.problem.mesh, reader.header.counts.iter().map(|&count| count.into()).collect());
    let balancer = Balancer::new(ranks, balance, reader.as_ref().filter(|_| !ranks.is_alone()).map(counts));
    let journal = ranks.broadcast(reader.as_ref().map(|reader| reader.header.journal.clone()));
    let (mut own, mut fault) = (Vec::new(), None);
    if let Some(mut reader) = reader {
        let owner = |cargo: &Cargo| balancer.owners.get(cargo.number as usize).map_or(ROOT, |&rank| rank as usize);
        let deal = |mut frame: Vec<Cargo>| {
            frame.sort_by_key(owner);
            while let Some(rank) = frame.last().map(owner) {
                let load = frame.split_off(frame.partition_point(|cargo| owner(cargo) < rank));
                if rank == ROOT { own.extend(load) } else { ranks.send(rank, Some(load)) }
            }
        };
        fault = reader.read_cells(deal).err();
        (1..ranks.size()).for_each(|rank| ranks.send(rank, None::<Vec<Cargo>>));
    } else {
        own.extend(std::iter::from_fn(|| ranks.receive::<Option<Vec<Cargo>>>(ROOT)).flatten());
    }
    if ranks.any(fault.is_some()) {
        Err(fault)
    } else {
        Ok(Simulation::restore(ranks, monitor, balancer, journal, own))
    }
}

/// Writes a checkpoint to the root's shelf. Only the root can fail.
pub(crate) fn save(simulation: &mut Simulation, shelf: Option<(&Shelf, Identity)>) -> Result<(), OutputError> {
    let counts = simulation.share.patch().collect_cells(simulation.share.store.counts());
    let Some(((shelf, identity), monitor)) = shelf.zip(simulation.monitor().cloned()) else {
        send_frames(simulation, |_| ());
        return Ok(());
    };
    let (journal, transient_steps) = (simulation.timed_journal().clone(), simulation.plan().transient_steps);
    let header = encode(&Header { identity, journal, monitor, transient_steps, counts });
    let mut unsent = Some(simulation);
    let written = shelf.write(|out| {
        let mut written = write_start(out).and_then(|()| write_frame(out, &header));
        let write =
            |frame: &[u8]| written = std::mem::replace(&mut written, Ok(())).and_then(|()| write_frame(out, frame));
        if let Some(simulation) = unsent.take() {
            send_frames(simulation, write);
        }
        written
    });
    // The other ranks send their cells whatever becomes of the file.
    if let Some(simulation) = unsent {
        send_frames(simulation, |_| ());
    }
    written
}

/// Hands the root's `take` the frames of all ranks' cells.
fn send_frames(simulation: &mut Simulation, mut take: impl FnMut(&[u8])) {
    let ranks = simulation.ranks().clone();
    if ranks.is_root() {
        simulation.share.pack(|cargo| take(&encode(&cargo)));
        for rank in 1..ranks.size() {
            let frames = std::iter::repeat_with(|| ranks.exchange_bytes(&[], &[rank]).remove(0));
            frames.take_while(|frame| !frame.is_empty()).for_each(|frame| take(&frame));
        }
    } else {
        simulation.share.pack(|cargo| drop(ranks.exchange_bytes(&[(ROOT, encode(&cargo))], &[])));
        ranks.exchange_bytes(&[(ROOT, Vec::new())], &[]);
    }
}
