//! Passing a run's messages and steps to a Python object.

use pyo3::{call::PyCallArgs, prelude::*};
use rarefy::{Canceller, Runner, internals::command::Host};
use rarefy_case::Case;
use rarefy_model::WarningCode;
use std::{
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

/// A progress bar needs a step no more often than this.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

pub struct PythonHost {
    listener: Py<PyAny>,
    every: Option<u64>,
    canceller: Canceller,
    last_report: Mutex<Instant>,
}

impl PythonHost {
    pub fn new(listener: Py<PyAny>, every: Option<u64>, canceller: Canceller) -> Self {
        Self { listener, every, canceller, last_report: Mutex::new(Instant::now()) }
    }

    /// The folder that the listener answers with, if any. A listener that fails stops the run.
    fn call(&self, method: &str, arguments: impl for<'py> PyCallArgs<'py>) -> Option<PathBuf> {
        Python::attach(|python| {
            let answer =
                self.listener.call_method1(python, method, arguments).and_then(|answer| answer.extract(python));
            answer.unwrap_or_else(|error| {
                error.write_unraisable(python, None);
                self.canceller.cancel();
                None
            })
        })
    }

    fn has_waited(&self) -> bool {
        let mut last = self.last_report.lock().unwrap_or_else(PoisonError::into_inner);
        (last.elapsed() >= REPORT_INTERVAL).then(|| *last = Instant::now()).is_some()
    }
}

impl Host for PythonHost {
    fn hear(&self, message: &str) {
        self.call("hear", (message.to_owned(),));
    }

    fn observe(&self, case: &Case, runner: &Runner) {
        let (step, plan) = (runner.steps(), runner.plan());
        let is_due = self.every.is_some_and(|every| step.is_multiple_of(every) || runner.is_finished());
        if !is_due && !self.has_waited() {
            return;
        }
        let last_step = Some(plan.last_step).filter(|_| !plan.seeks_steady_state && plan.possible_end.is_none());
        let particles = runner.history().last().map_or(0, |row| row.particles);
        if let Some(folder) = self.call("observe", (step, last_step, plan.samples(step), particles, is_due)) {
            self.call("has_written", (write_so_far(case, runner, &folder).err(),));
        }
    }
}

/// It writes nothing before the first window of the sampling has ended.
fn write_so_far(case: &Case, runner: &Runner, folder: &Path) -> Result<(), String> {
    let (mut case, solution) = (case.clone(), runner.solution_so_far());
    if !runner.is_finished() {
        case.warnings
            .insert(0, WarningCode::NotSteady.with(format!("this run is unfinished, at step {}", runner.steps())));
    }
    match solution.sampling.sampling_steps() {
        0 => Ok(()),
        _ => rarefy_results::write(&case, &solution, folder).map_err(|error| error.to_string()),
    }
}
