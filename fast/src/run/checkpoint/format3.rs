//! Format 3 of the checkpoint: format 2, with more series and the state of the slow modes in its header. Its types are
//! frozen, and its cells are those of format 2.

use super::{error::CheckpointError, format2, header::RunHeader};
use rarefy_mesh::Vector;
use rarefy_model::{Batch, CompactFlux, Flux, Model, Series, Transfer, WallRecord};
use rarefy_statistics::ChamberState;
use serde::{Deserialize, Serialize};
use std::mem::take;

#[derive(Serialize, Deserialize)]
pub struct Header {
    earlier: format2::Header,
    /// Force (3), moment (3) and energy of each boundary.
    transfers: StoredSeries<[f64; 7]>,
    pressure: StoredSeries<f64>,
    /// Mass, momentum (3), translational and rotational energy of each wall face: its first flux, and the departures.
    wall_origins: Vec<[f64; 6]>,
    wall_departures: StoredSeries<[f32; 6]>,
    /// The fingerprint of the target whose error was last found.
    target: Option<[u64; 3]>,
    last_failure: Option<u64>,
    /// In a run that jumps: the content, the mass and the recent mass of each ensemble's chambers.
    chambers: Option<[Vec<[f64; 3]>; 2]>,
}

/// The batches of the transient and of the sampling: each one's start, end, and a mean for each channel.
type StoredSeries<T> = [Vec<(u64, u64, Vec<T>)>; 2];

impl Header {
    pub fn new(mut header: RunHeader, model: &Model) -> Self {
        let record = &mut header.monitor.record;
        let WallRecord { origins, departures } = take(&mut record.walls);
        let transfer = |Transfer { force: f, moment: m, energy }| [f.x, f.y, f.z, m.x, m.y, m.z, energy];
        let flux =
            |Flux { mass, momentum: p, energy_tra, energy_rot, .. }| [mass, p.x, p.y, p.z, energy_tra, energy_rot];
        let chamber = |ChamberState { content, mass, recent_mass }| [content, mass, recent_mass];
        Self {
            transfers: store(take(&mut record.transfers), transfer),
            pressure: store(take(&mut record.pressure), |pressure| pressure),
            wall_origins: origins.into_iter().map(flux).collect(),
            wall_departures: store(departures, |departure| departure.0),
            target: header.target,
            last_failure: header.monitor.last_failure,
            chambers: record
                .jumps
                .then(|| take(&mut header.monitor.chambers).map(|of| of.into_iter().map(chamber).collect())),
            earlier: format2::Header::new(header, model),
        }
    }

    /// Converts the header to the solver's types, if it is from a run of this model.
    pub fn checked(self, model: &Model) -> Result<RunHeader, CheckpointError> {
        let mut header = RunHeader { target: self.target, ..self.earlier.checked(model)? };
        let record = &mut header.monitor.record;
        let transfer = |[x, y, z, u, v, w, energy]: [f64; 7]| Transfer {
            force: Vector::new(x, y, z),
            moment: Vector::new(u, v, w),
            energy,
        };
        let flux = |[mass, x, y, z, tra, rot]: [f64; 6]| Flux::new(mass, Vector::new(x, y, z), tra, rot);
        record.transfers = restore(self.transfers, transfer);
        record.pressure = restore(self.pressure, |pressure| pressure);
        record.walls = WallRecord {
            origins: self.wall_origins.into_iter().map(flux).collect(),
            departures: restore(self.wall_departures, CompactFlux),
        };
        record.jumps = self.chambers.is_some();
        let chamber = |[content, mass, recent_mass]: [f64; 3]| ChamberState { content, mass, recent_mass };
        header.monitor.chambers = self.chambers.unwrap_or_default().map(|of| of.into_iter().map(chamber).collect());
        header.monitor.last_failure = self.last_failure;
        Ok(header)
    }
}

fn store<T, U, const N: usize>(Series { transient, sampled }: Series<T, N>, store: impl Fn(T) -> U) -> StoredSeries<U> {
    let batch = |Batch { start, end, means }| (start, end, means.into_iter().map(&store).collect());
    [transient, sampled].map(|batches| batches.into_iter().map(batch).collect())
}

fn restore<T, U, const N: usize>(stored: StoredSeries<U>, restore: impl Fn(U) -> T) -> Series<T, N> {
    let batch =
        |(start, end, means): (_, _, Vec<_>)| Batch { start, end, means: means.into_iter().map(&restore).collect() };
    let [transient, sampled] = stored.map(|batches| batches.into_iter().map(batch).collect());
    Series { transient, sampled }
}
