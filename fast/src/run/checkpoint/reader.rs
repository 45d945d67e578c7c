//! Reading a checkpoint, and handing its cells to the ranks.

use super::{error::CheckpointError, format1, format2, format3, format4, format5, frames::Frames, header::RunHeader};
use crate::{
    parallel::{Balancer, ROOT, Ranks},
    particles::layout::Layout,
    run::{history::RunHistory, simulation::Simulation, subdomain::PackedCell},
};
use rarefy_model::{Amplification, Balance, FaceStates, Model, Target};
use std::{
    fs::File,
    io::{BufReader, Read},
    path::Path,
};

/// A checkpoint whose header fits a model.
pub struct CheckpointReader<'a> {
    model: Model,
    frames: Frames<'a>,
    header: RunHeader,
}

impl<'a> CheckpointReader<'a> {
    /// `input` has `length` bytes.
    pub fn open(model: &Model, input: impl Read + 'a, length: u64) -> Result<Self, CheckpointError> {
        let mut frames = Frames::open(input, length)?;
        if frames.version < 4 {
            format4::Settings::default().check(model)?;
        }
        if frames.version < 5 {
            format5::check_gas(None, model)?;
        }
        let mut header = match frames.version {
            1 => frames.next::<format1::Header>()?.checked(model)?,
            2 => frames.next::<format2::Header>()?.checked(model)?,
            3 => frames.next::<format3::Header>()?.checked(model)?,
            4 => frames.next::<format4::Header>()?.checked(model)?,
            _ => frames.next::<format5::Header>()?.checked(model)?,
        };
        header.monitor.adopt(model);
        if header.target != model.time.target.map(Target::fingerprint) {
            header.monitor.accuracy = None;
        }
        let (cells, step, watched) = (model.mesh.cells.len(), header.history.step, header.monitor.watched_cells());
        if header.counts.len() != cells || !header.is_consistent(model) || watched.iter().any(|&cell| cell >= cells) {
            return Err(frames.damaged("its header makes no sense"));
        }
        let plan = header.monitor.plan(model);
        if plan.transient_steps != header.transient_steps && step > plan.transient_steps.min(header.transient_steps) {
            return Err(CheckpointError::Differs("`time.transient_steps`"));
        }
        if step > plan.last_step {
            Err(CheckpointError::TooFar(step))
        } else {
            Ok(Self { model: model.clone(), frames, header })
        }
    }

    /// A run that began with the fixed defaults goes on with them, where the `model` has the solver's choice.
    pub fn of_file(model: &Model, path: &Path) -> Result<Self, CheckpointError> {
        let open = |model: &Model| {
            let file = File::open(path)?;
            let length = file.metadata()?.len();
            Self::open(model, BufReader::new(file), length)
        };
        match open(model) {
            Err(error @ CheckpointError::Differs(_)) if model.allocation.is_some() => {
                open(&model.clone().with_fixed_defaults()).map_err(|other| match other {
                    CheckpointError::Differs(_) => error,
                    _ => other,
                })
            }
            opened => opened,
        }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The steps that the run has done.
    pub fn step(&self) -> u64 {
        self.header.history.step
    }

    fn amplification(&self) -> Amplification {
        self.header
            .second
            .as_ref()
            .map_or(Amplification::without_gain(&self.model), |&(gain, _)| Amplification::with_gain(&self.model, gain))
    }

    fn ensembles(&self) -> Vec<(RunHistory, FaceStates)> {
        let second = self.header.second.iter().map(|(_, history)| history);
        let histories = [&self.header.history].into_iter().chain(second).chain(&self.header.replicas).cloned();
        histories.zip(self.header.face_states.iter().cloned().chain(std::iter::repeat(FaceStates::default()))).collect()
    }

    /// Passes every packed cell of each ensemble to `take` once, a frame at a time.
    fn read_cells(&mut self, mut take: impl FnMut(usize, Vec<PackedCell>)) -> Result<(), CheckpointError> {
        for ensemble in 0..self.amplification().ensembles() {
            let mut is_read = vec![false; self.header.counts.len()];
            let mut left = is_read.len();
            while left > 0 {
                let frame = self.next_cells()?;
                let mut is_new = |packed: &PackedCell| !std::mem::replace(&mut is_read[packed.number as usize], true);
                if !frame.iter().all(|packed| packed.suits(&self.model) && is_new(packed)) {
                    return Err(self.frames.damaged("a cell makes no sense"));
                }
                left -= frame.len();
                take(ensemble, frame);
            }
        }
        while !self.frames.is_at_end() {
            if !self.next_cells()?.is_empty() {
                return Err(self.frames.damaged("it has too many cells"));
            }
        }
        Ok(())
    }

    fn next_cells(&mut self) -> Result<Vec<PackedCell>, CheckpointError> {
        Ok(match self.frames.version {
            1 => self.frames.next::<Vec<format1::Cell>>()?.into_iter().map(Into::into).collect(),
            2..=4 => self.frames.next::<Vec<format2::Cell>>()?.into_iter().map(Into::into).collect(),
            _ => self.frames.next::<Vec<format5::Cell>>()?.into_iter().map(Into::into).collect(),
        })
    }
}

/// Restores the run from rank 0's `reader`. If the file is faulty, every rank fails and rank 0 gets the error.
pub fn resume<'a, L: Layout>(
    ranks: &Ranks,
    mut reader: Option<CheckpointReader<'a>>,
    balance: Balance,
) -> Result<Simulation<L>, Option<CheckpointError>> {
    let monitor = reader.as_ref().map(|reader| (reader.header.monitor.clone(), reader.model.clone()));
    let timeline = reader.as_mut().and_then(|reader| reader.header.timeline.take());
    let on_several = reader.as_ref().filter(|_| !ranks.is_alone());
    let counts = on_several
        .map(|reader| (&*reader.model.mesh, reader.header.counts.iter().map(|&count| count.into()).collect()));
    let balancer = Balancer::new(ranks, balance, counts);
    let (amplification, ensembles): (_, Vec<(RunHistory, FaceStates)>) =
        ranks.broadcast(reader.as_ref().map(|reader| (reader.amplification(), reader.ensembles())));
    let (mut own, mut error) = (Vec::from_iter(ensembles.iter().map(|_| Vec::new())), None);
    if let Some(mut reader) = reader {
        let owner =
            |packed: &PackedCell| balancer.owners.get(packed.number as usize).map_or(ROOT, |&rank| rank as usize);
        let distribute = |ensemble: usize, mut frame: Vec<PackedCell>| {
            frame.sort_by_key(owner);
            while let Some(rank) = frame.last().map(owner) {
                let cells = frame.split_off(frame.partition_point(|packed| owner(packed) < rank));
                if rank == ROOT { own[ensemble].extend(cells) } else { ranks.send(rank, Some((ensemble, cells))) }
            }
        };
        error = reader.read_cells(distribute).err();
        (1..ranks.size()).for_each(|rank| ranks.send(rank, None::<(usize, Vec<PackedCell>)>));
    } else {
        while let Some((ensemble, cells)) = ranks.receive::<Option<(usize, Vec<PackedCell>)>>(ROOT) {
            own[ensemble].extend(cells);
        }
    }
    if ranks.any(error.is_some()) {
        return Err(error);
    }
    let mut simulation = Simulation::restore(ranks, monitor, balancer, amplification, ensembles.into_iter().zip(own));
    simulation.monitoring.timeline = timeline;
    Ok(simulation)
}
