//! The monitor of a run, and the form in which programs may have stored it.

use crate::frozen::convert_all;
use crate::{Flux, Plan, Problem, Sampling, Scatter, State};
use rarefy_model::{RunRecord, Series, Timescales, Totals, Values};
use serde::{Deserialize, Serialize};

/// Takes each window's end in this order: [`add_window`](Self::add_window), [`end_cycle`](Self::end_cycle) if a DIG cycle
/// ends there too, and [`review`](Self::review). It holds nothing that depends on `sampling_steps`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredMonitor", into = "StoredMonitor")]
pub struct Monitor {
    inner: rarefy_statistics::Monitor,
}

impl Monitor {
    /// Needs the whole mesh, as do all its methods.
    pub fn new(problem: &Problem) -> Self {
        Self { inner: rarefy_statistics::Monitor::new(&problem.into()) }
    }

    /// The cells whose states [`add_window`](Self::add_window) takes, in ascending order.
    pub fn watched_cells(&self) -> &[usize] {
        self.inner.watched_cells()
    }

    /// Takes in the window that ends with `step`, in the transient too: the state of each watched cell, all zero if it
    /// was empty, and the particles' flux through each boundary face.
    pub fn add_window(&mut self, problem: &Problem, step: u64, states: &[State], fluxes: &[Flux]) {
        self.inner.add_window(&problem.into(), step, &convert_all(states), &convert_all(fluxes));
        self.keep_stored_series();
    }

    /// Takes in the DIG cycle that ends with the last window, with the synthetic flux of each face that has one.
    pub fn end_cycle(&mut self, problem: &Problem, synthetic: impl Fn(usize) -> Option<Flux>) {
        self.inner.end_cycle(&problem.into(), |face| synthetic(face).map(Into::into));
        self.keep_stored_series();
    }

    /// Drops the series that the stored form lacks, so that a monitor reads back equal.
    fn keep_stored_series(&mut self) {
        (self.inner.record.transfers, self.inner.record.walls) = Default::default();
    }

    /// Takes any decision that is due, and gives the plan for the next window.
    pub fn review(&mut self, problem: &Problem) -> Plan {
        self.inner.review(&problem.into()).into()
    }

    /// The plan from here on: at the start, after a review, or for a run that is resumed with other limits.
    pub fn plan(&self, problem: &Problem) -> Plan {
        self.inner.plan(&problem.without_mesh()).into()
    }

    /// What the run has shown so far, with the scatter of every cell.
    pub fn sampling(&self, problem: &Problem, scatters: Vec<Scatter>) -> Sampling {
        let variances = scatters.into_iter().map(|scatter| scatter.inner).collect();
        self.inner.sampling(&problem.without_mesh(), variances).into()
    }
}

/// The fields of the first release, in its order. The test below holds the inner types to theirs.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Monitor")]
struct StoredMonitor {
    timescales: Timescales,
    watched: Vec<usize>,
    cells: Series<Values>,
    tallies: Series<Totals>,
    cycles: Series<Totals>,
    cycle_sums: Vec<Flux>,
    cycle_start: u64,
    step: u64,
    last_review: u64,
    steady_step: Option<u64>,
    accuracy: Option<(u64, f64)>,
}

impl From<Monitor> for StoredMonitor {
    fn from(monitor: Monitor) -> Self {
        let rarefy_statistics::Monitor { record, cycle_sums, cycle_start, last_review, accuracy, .. } = monitor.inner;
        let RunRecord { timescales, watched, cells, tallies, cycles, step, steady_step, .. } = record;
        let cycle_sums = convert_all(&cycle_sums);
        Self {
            timescales,
            watched,
            cells,
            tallies,
            cycles,
            cycle_sums,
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
        let StoredMonitor { timescales, watched, cells, tallies, cycles, step, steady_step, .. } = stored;
        let StoredMonitor { cycle_start, last_review, accuracy, .. } = stored;
        let record =
            RunRecord { timescales, watched, cells, tallies, cycles, step, steady_step, ..RunRecord::default() };
        let cycle_sums = convert_all(&stored.cycle_sums);
        Self {
            inner: rarefy_statistics::Monitor {
                record,
                cycle_sums,
                cycle_start,
                last_review,
                accuracy,
                ..Default::default()
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_first_release_serialised_reads_back_and_is_written_alike() {
        let stored = include_str!("../tests/stored/monitor.json").trim_end();
        let (monitor, scatter): (Monitor, Scatter) = serde_json::from_str(stored).unwrap();
        assert_eq!(monitor.watched_cells(), [0]);
        assert_eq!(serde_json::to_string(&(monitor, scatter)).unwrap(), stored);
    }
}
