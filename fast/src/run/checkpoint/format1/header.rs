//! The first frame: the case's fingerprint, the history and the state of the error estimates.

use super::{
    fingerprint::Fingerprint,
    values::{StoredFlux, converted},
};
use crate::{
    particles::global_tallies::GlobalTallies,
    run::{
        checkpoint::{error::CheckpointError, header::RunHeader},
        history::RunHistory,
    },
};
use rarefy_mesh::Vector;
use rarefy_model::{Batch, Cycle, CycleOutcome, HistoryRow, Model, RunRecord, Seconds, Series, Timescales, Totals};
use rarefy_statistics::Monitor;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Header {
    fingerprint: Fingerprint,
    history: StoredHistory,
    monitor: StoredMonitor,
    transient_steps: u64,
    counts: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredHistory {
    step: u64,
    window_start: u64,
    sampled_steps: u64,
    cycle_steps: u64,
    /// Step, particles, T_t, T_r and the force on the walls.
    rows: Vec<(u64, u64, f64, f64, [f64; 3])>,
    /// Step, outcome, iterations, residual and rejected share.
    cycles: Vec<(u64, StoredOutcome, u64, f64, f64)>,
    particle_steps: u64,
    collisions: u64,
    lost_particles: u64,
    /// Wall times: the total, and those of the particles, the synthetic equations and the feedback.
    seconds: [f64; 4],
    /// The last step's global tallies: particles, collisions, lost particles and occupied cells; Σc², ΣI and the walls'
    /// impulse.
    tallies: ([u64; 4], i128, i128, [i128; 3]),
    unreported_impulse: [i128; 3],
}

#[derive(Serialize, Deserialize)]
enum StoredOutcome {
    Applied,
    Idle,
    Failed,
}

#[derive(Serialize, Deserialize)]
struct StoredMonitor {
    /// The correlation times of the particles and of DIG's moving average.
    timescales: [Option<f64>; 2],
    watched: Vec<u64>,
    cells: StoredSeries<6>,
    /// Mass, force (3), shear (3) and heat.
    tallies: StoredSeries<8>,
    cycles: StoredSeries<8>,
    cycle_sums: Vec<StoredFlux>,
    cycle_start: u64,
    step: u64,
    last_review: u64,
    steady_step: Option<u64>,
    accuracy: Option<(u64, f64)>,
}

/// The batches of the transient and of the sampling: each one's start, end, and `N` means for each channel.
type StoredSeries<const N: usize> = [Vec<(u64, u64, Vec<[f64; N]>)>; 2];

impl Header {
    pub fn new(RunHeader { history, monitor, transient_steps, counts, .. }: RunHeader, model: &Model) -> Self {
        Self {
            fingerprint: Fingerprint::of(model),
            history: history.into(),
            monitor: monitor.into(),
            transient_steps,
            counts,
        }
    }

    /// Converts the header to the solver's types, if it is from a run of this model.
    pub fn checked(self, model: &Model) -> Result<RunHeader, CheckpointError> {
        let Self { fingerprint, history, monitor, transient_steps, counts } = self;
        fingerprint.check(model)?;
        Ok(RunHeader {
            history: history.into(),
            second: None,
            replicas: Vec::new(),
            timeline: None,
            face_states: Vec::new(),
            monitor: monitor.into(),
            transient_steps,
            counts,
            target: None,
        })
    }
}

impl From<RunHistory> for StoredHistory {
    fn from(history: RunHistory) -> Self {
        let RunHistory {
            step,
            window_start,
            sampled_steps,
            cycle_steps,
            rows,
            cycles,
            particle_steps,
            collisions,
            lost_particles,
            reactions: _,
            seconds,
            tallies,
            unreported_impulse,
        } = history;
        let GlobalTallies {
            particles,
            collisions: collided,
            lost,
            occupied_cells,
            spread,
            rotation,
            rotors: _,
            impulse,
        } = tallies;
        let row = |row: &HistoryRow| (row.step, row.particles, row.t_tra, row.t_rot, row.wall_force.into());
        let cycle = |cycle: &Cycle| {
            let outcome = match cycle.outcome {
                CycleOutcome::Applied => StoredOutcome::Applied,
                CycleOutcome::Idle => StoredOutcome::Idle,
                _ => StoredOutcome::Failed,
            };
            (cycle.step, outcome, cycle.iterations, cycle.residual, cycle.rejected_share)
        };
        Self {
            step,
            window_start,
            sampled_steps,
            cycle_steps,
            rows: rows.iter().map(row).collect(),
            cycles: cycles.iter().map(cycle).collect(),
            particle_steps,
            collisions,
            lost_particles,
            seconds: [seconds.total, seconds.particles, seconds.synthetic, seconds.feedback],
            tallies: ([particles, collided, lost, occupied_cells], spread, rotation, impulse),
            unreported_impulse,
        }
    }
}

impl From<StoredHistory> for RunHistory {
    fn from(stored: StoredHistory) -> Self {
        let ([particles, collisions, lost, occupied_cells], spread, rotation, impulse) = stored.tallies;
        let row = |(step, particles, t_tra, t_rot, force)| {
            HistoryRow::new(step, particles, t_tra, t_rot, Vector::from(force))
        };
        let cycle = |(step, outcome, iterations, residual, rejected_share)| {
            let outcome = match outcome {
                StoredOutcome::Applied => CycleOutcome::Applied,
                StoredOutcome::Idle => CycleOutcome::Idle,
                StoredOutcome::Failed => CycleOutcome::Failed,
            };
            Cycle::new(step, outcome, iterations, residual, rejected_share)
        };
        let mut seconds = Seconds::default();
        [seconds.total, seconds.particles, seconds.synthetic, seconds.feedback] = stored.seconds;
        Self {
            step: stored.step,
            window_start: stored.window_start,
            sampled_steps: stored.sampled_steps,
            cycle_steps: stored.cycle_steps,
            rows: stored.rows.into_iter().map(row).collect(),
            cycles: stored.cycles.into_iter().map(cycle).collect(),
            particle_steps: stored.particle_steps,
            collisions: stored.collisions,
            lost_particles: stored.lost_particles,
            reactions: Vec::new(),
            seconds,
            tallies: GlobalTallies {
                particles,
                collisions,
                lost,
                occupied_cells,
                spread,
                rotation,
                rotors: 0,
                impulse,
            },
            unreported_impulse: stored.unreported_impulse,
        }
    }
}

impl From<Monitor> for StoredMonitor {
    fn from(Monitor { record, cycle_sums, cycle_start, last_review, accuracy, .. }: Monitor) -> Self {
        let RunRecord {
            timescales: Timescales { particles, average, .. },
            watched,
            cells,
            tallies,
            cycles,
            step,
            steady_step,
            ..
        } = record;
        let totals = |Totals { mass, force: f, shear: s, heat }| [mass, f.x, f.y, f.z, s.x, s.y, s.z, heat];
        Self {
            timescales: [particles, average],
            watched: watched.into_iter().map(|cell| cell as u64).collect(),
            cells: store_series(cells, Into::into),
            tallies: store_series(tallies, totals),
            cycles: store_series(cycles, totals),
            cycle_sums: converted(cycle_sums),
            cycle_start,
            step,
            last_review,
            steady_step,
            accuracy,
        }
    }
}

impl From<StoredMonitor> for Monitor {
    fn from(stored: StoredMonitor) -> Self {
        let StoredMonitor {
            timescales: [particles, average],
            cycle_start,
            step,
            last_review,
            steady_step,
            accuracy,
            ..
        } = stored;
        let totals = |[mass, x, y, z, u, v, w, heat]: [f64; 8]| Totals {
            mass,
            force: Vector::new(x, y, z),
            shear: Vector::new(u, v, w),
            heat,
        };
        let record = RunRecord {
            timescales: Timescales { particles, average, chambers: None },
            watched: stored.watched.into_iter().map(|cell| cell as usize).collect(),
            cells: restore_series(stored.cells, Into::into),
            tallies: restore_series(stored.tallies, totals),
            cycles: restore_series(stored.cycles, totals),
            step,
            steady_step,
            ..RunRecord::default()
        };
        Self { record, cycle_sums: converted(stored.cycle_sums), cycle_start, last_review, accuracy, ..Self::default() }
    }
}

fn store_series<T, const N: usize>(
    Series { transient, sampled }: Series<T>,
    store: impl Fn(T) -> [f64; N],
) -> StoredSeries<N> {
    let batch = |Batch { start, end, means }| (start, end, means.into_iter().map(&store).collect());
    [transient, sampled].map(|batches| batches.into_iter().map(batch).collect())
}

fn restore_series<T, const N: usize>(stored: StoredSeries<N>, restore: impl Fn([f64; N]) -> T) -> Series<T> {
    let batch =
        |(start, end, means): (_, _, Vec<_>)| Batch { start, end, means: means.into_iter().map(&restore).collect() };
    let [transient, sampled] = stored.map(|batches| batches.into_iter().map(batch).collect());
    Series { transient, sampled }
}
