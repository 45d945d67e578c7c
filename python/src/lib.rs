//! `rarefy._native`: the command, and its runs and sweeps with Python as their host. `rarefy/_native.pyi` has the types.

#![forbid(unsafe_code)]

mod host;

use host::PythonHost;
use pyo3::prelude::*;
use rarefy::internals::command::{self, Arguments, Task};
use rarefy_command::{RunArgs, SweepArgs};
use std::{ffi::OsString, path::PathBuf, process::ExitCode, sync::Arc};

#[global_allocator]
static ALLOCATOR: command::Allocator = command::Allocator;

/// A run, or a sweep if it varies a key.
#[derive(FromPyObject)]
struct Request {
    case: PathBuf,
    text: Option<String>,
    set: Vec<String>,
    vary: Vec<String>,
    out: PathBuf,
    threads: Option<usize>,
    resume: bool,
    overwrite: bool,
    /// The steps between the reports that must not be left out.
    every: Option<u64>,
}

impl Request {
    fn task(&self) -> Task {
        let (case, set, out) = (self.case.clone(), self.set.clone(), Some(self.out.clone()));
        let Self { threads, resume, overwrite, .. } = *self;
        if self.vary.is_empty() {
            return Task::Run(Arguments {
                run: RunArgs { case, out, set, threads },
                resume,
                overwrite,
                independent: true,
            });
        }
        Task::Sweep(SweepArgs { case, vary: self.vary.clone(), out, set, threads, resume, overwrite })
    }
}

#[pyclass(frozen)]
#[derive(Default)]
struct Canceller(rarefy::Canceller);

#[pymethods]
impl Canceller {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn cancel(&self) {
        self.0.cancel();
    }
}

#[pyfunction]
fn solve(python: Python<'_>, request: Request, canceller: &Canceller, listener: Py<PyAny>) -> u8 {
    let (canceller, host) = (canceller.0.clone(), PythonHost::new(listener, request.every, canceller.0.clone()));
    python.detach(|| {
        command::embedded(&request.task(), request.text.as_deref(), request.threads, canceller, Arc::new(host))
    })
}

#[pyfunction(name = "main")]
fn run_command(python: Python<'_>, words: Vec<OsString>) -> u8 {
    let code = python.detach(|| command::main(&words));
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(1)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_THREADS", rarefy_command::MAX_THREADS)?;
    module.add_class::<Canceller>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
