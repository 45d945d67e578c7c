//! `rarefy sweep`: its points run one after another, each on all ranks and threads.

use super::session::{Arguments, Process, Status, agree, in_process};
use rarefy_command::{Sweep, SweepArgs};
use std::process::ExitCode;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SweepArguments {
    #[command(flatten)]
    sweep: SweepArgs,
    /// Under srun or mpirun, run this sweep in this process alone, and not as one rank of a joint run
    #[arg(long)]
    independent: bool,
}

/// It sets up rayon's global pool, so a process can call it once.
pub fn sweep(SweepArguments { sweep, independent }: &SweepArguments) -> ExitCode {
    let words = format!("{:?} {:?} {:?}", sweep.out, sweep.set, sweep.vary);
    in_process(("rarefy sweep", *independent, sweep.threads), (&sweep.case, &words), |process| process.sweep(sweep))
}

impl Process {
    pub fn sweep(&self, arguments: &SweepArgs) -> Result<(), Status> {
        let ranks = &self.launch.ranks;
        let mut sweep = agree(ranks, ranks.is_root().then(|| Sweep::new(arguments, self.loading.clone())).transpose())?;
        loop {
            let point = agree(ranks, sweep.as_mut().map_or(Ok(None), Sweep::next_point))?;
            if !ranks.any(point.is_some()) {
                return Ok(());
            }
            let (run, origin) = point.unwrap_or_default();
            self.run(&Arguments { run, resume: true, ..Arguments::default() }, &origin)?;
        }
    }
}
