//! A run or a sweep inside another program, which keeps its signals, its streams and its threads.

use super::{
    allocator,
    host::Host,
    launch::Launch,
    session::{Arguments, Process},
    signals::Signals,
};
use crate::run::runner::Canceller;
use rarefy_case::Loading;
use rarefy_command::{Failure, Origin, SweepArgs, listen};
use std::sync::Arc;

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

pub enum Task {
    Run(Arguments),
    Sweep(SweepArgs),
}

/// Does the task on `threads` of its own, or on all cores, and gives the command's exit status. `text` takes the place of the
/// case file's. Cancelling stops it as a signal stops the command.
pub fn embedded(
    task: &Task,
    text: Option<&str>,
    threads: Option<usize>,
    canceller: Canceller,
    host: Arc<dyn Host>,
) -> u8 {
    let work = || {
        let listener = Arc::clone(&host);
        listen(move |message| listener.hear(message));
        let loading = Loading { text: text.map(Arc::from), ..Loading::on(1) };
        let (signals, host) = (Signals::of_host(canceller), Some(Arc::clone(&host)));
        let process = Process { launch: Launch::alone(), signals, loading, host };
        match task {
            Task::Run(arguments) => process.run(arguments, &Origin::of(process.loading.clone())),
            Task::Sweep(arguments) => process.sweep(arguments),
        }
    };
    // The threads end with the task, and their working memory with them.
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES);
    let outcome = builder.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(work));
    allocator::return_free_memory();
    outcome.map(|outcome| outcome.err().unwrap_or(0)).unwrap_or_else(|error| {
        let failure = Failure::Other(format!("cannot start the threads: {error}; ask for fewer"));
        host.hear(&format!("error: {failure}"));
        failure.status()
    })
}
