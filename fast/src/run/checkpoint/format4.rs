//! Format 4 of the checkpoint: format 3, with the boundaries' states and an unsteady run's replicas and frames in its
//! header. Its types are frozen. Its cells are those of format 2, for one ensemble after another.

use super::{error::CheckpointError, format1::StoredHistory, format3, header::RunHeader};
use crate::parallel::encode;
use rarefy_mesh::Vector;
use rarefy_model::{FaceState, FaceStates, Flux, Frame, Model, Readings, Totals, Transfer};
use rarefy_statistics::{Replica, SlowChamber, Timeline};
use serde::{Deserialize, Serialize};
use std::mem::take;

#[derive(Serialize, Deserialize)]
pub struct Header {
    earlier: format3::Header,
    settings: Settings,
    /// Each ensemble's faces: number, and velocity (3), warming, incidence and mean T⁴.
    face_states: Vec<Vec<(u32, [f64; 6])>>,
    replicas: Vec<StoredHistory>,
    timeline: Option<(Vec<StoredFrame>, Vec<StoredReplica>)>,
}

/// A checksum of each of the [`parts`] that a case has. The earlier formats stand for the default, which has none.
#[derive(Default, Serialize, Deserialize)]
pub struct Settings([Option<u32>; 3]);

/// The time; each cell's state and errors; and each replica's readings.
type StoredFrame = (f64, Vec<[[f32; 6]; 2]>, Vec<StoredReadings>);
/// Mass, mean pressure, T_t and T_r; and each boundary's totals, and its force (3), moment (3) and energy.
type StoredReadings = ([f64; 4], Vec<StoredTotals>, Vec<[f64; 7]>);
/// Mass, force (3), shear (3) and heat.
type StoredTotals = [f64; 8];
/// Each face's flux, each boundary's totals, and each chamber's mass and that of its particles.
type StoredReplica = (Vec<[f64; 6]>, Vec<StoredTotals>, Vec<[f64; 2]>);

impl Header {
    pub fn new(mut header: RunHeader, model: &Model) -> Self {
        let state = |(face, FaceState { velocity: u, warming, incidence, mean_fourth_power })| {
            (face, [u.x, u.y, u.z, warming, incidence, mean_fourth_power])
        };
        Self {
            settings: Settings(parts(model).map(|(_, checksum)| checksum)),
            face_states: each(take(&mut header.face_states), |states| each(states.0, state)),
            replicas: each(take(&mut header.replicas), Into::into),
            timeline: header
                .timeline
                .take()
                .map(|all| (each(all.frames, store_frame), each(all.replicas, store_replica))),
            earlier: format3::Header::new(header, model),
        }
    }

    /// Converts the header to the solver's types, if it is from a run of this model.
    pub fn checked(self, model: &Model) -> Result<RunHeader, CheckpointError> {
        self.settings.check(model)?;
        let state = |(face, [x, y, z, warming, incidence, mean_fourth_power]): (u32, [f64; 6])| {
            (face, FaceState { velocity: Vector::new(x, y, z), warming, incidence, mean_fourth_power })
        };
        let timeline = |(frames, replicas)| Timeline { frames: each(frames, frame), replicas: each(replicas, replica) };
        Ok(RunHeader {
            face_states: each(self.face_states, |states| FaceStates(each(states, state))),
            replicas: each(self.replicas, Into::into),
            timeline: self.timeline.map(timeline),
            ..self.earlier.checked(model)?
        })
    }
}

impl Settings {
    pub fn check(&self, model: &Model) -> Result<(), CheckpointError> {
        let changed = parts(model).into_iter().zip(self.0).find(|((_, new), old)| new != old);
        changed.map_or(Ok(()), |((name, _), _)| Err(CheckpointError::Differs(name)))
    }
}

/// Each further part that the stored state depends on, as a message names it, with its checksum.
fn parts(model: &Model) -> [(&'static str, Option<u32>); 3] {
    let checksum = |values: Vec<f64>| crc32fast::hash(&encode(&each(values, |value| value as f32)));
    let force = Some(model.acceleration).filter(|force| *force != Vector::zeros());
    // The units of the tallies follow the boundaries' extremes over the whole run, so then its length counts too.
    let length = model.varies_in_time().then_some(model.time.sampling_steps as f64);
    let pace = model.unsteady.map(|pace| [pace.frame_steps as f64, pace.replicas as f64, pace.speedup]);
    let pace = pace.map(|pace| pace.into_iter().chain(length).collect());
    [
        ("`forces.acceleration`", force.map(|force| checksum(force.as_slice().to_vec()))),
        ("initial state", model.start.as_ref().map(|start| checksum(start.fingerprint()))),
        ("`time.mode`, `time.end`, `time.output_interval`, `time.replicas` or `time.speedup`", pace.map(checksum)),
    ]
}

fn each<T, U>(items: Vec<T>, convert: impl Fn(T) -> U) -> Vec<U> {
    items.into_iter().map(convert).collect()
}

fn store_frame(Frame { time, cells, replicas, .. }: Frame) -> StoredFrame {
    let transfer = |Transfer { force: f, moment: m, energy }| [f.x, f.y, f.z, m.x, m.y, m.z, energy];
    let readings = |Readings { mass, mean_pressure, t_tra, t_rot, properties: _, totals, transfers }| {
        ([mass, mean_pressure, t_tra, t_rot], each(totals, store_totals), each(transfers, transfer))
    };
    (time, cells, each(replicas, readings))
}

fn frame((time, cells, replicas): StoredFrame) -> Frame {
    let transfer = |[x, y, z, u, v, w, energy]: [f64; 7]| Transfer {
        force: Vector::new(x, y, z),
        moment: Vector::new(u, v, w),
        energy,
    };
    let readings = |([mass, mean_pressure, t_tra, t_rot], of_boundaries, transfers): StoredReadings| Readings {
        mass,
        mean_pressure,
        t_tra,
        t_rot,
        properties: Vec::new(),
        totals: each(of_boundaries, totals),
        transfers: each(transfers, transfer),
    };
    let mut frame = Frame::default();
    (frame.time, frame.cells, frame.replicas) = (time, cells, each(replicas, readings));
    frame
}

fn store_replica(Replica { fluxes, totals, chambers }: Replica) -> StoredReplica {
    let flux = |Flux { mass, momentum: p, energy_tra, energy_rot, .. }| [mass, p.x, p.y, p.z, energy_tra, energy_rot];
    (each(fluxes, flux), each(totals, store_totals), each(chambers, |SlowChamber { mass, held }| [mass, held]))
}

fn replica((fluxes, of_boundaries, chambers): StoredReplica) -> Replica {
    Replica {
        fluxes: each(fluxes, |[mass, x, y, z, tra, rot]| Flux::new(mass, Vector::new(x, y, z), tra, rot)),
        totals: each(of_boundaries, totals),
        chambers: each(chambers, |[mass, held]| SlowChamber { mass, held }),
    }
}

fn store_totals(Totals { mass, force: f, shear: s, heat }: Totals) -> StoredTotals {
    [mass, f.x, f.y, f.z, s.x, s.y, s.z, heat]
}

fn totals([mass, x, y, z, u, v, w, heat]: StoredTotals) -> Totals {
    Totals { mass, force: Vector::new(x, y, z), shear: Vector::new(u, v, w), heat }
}
