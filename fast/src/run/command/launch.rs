//! The processes of a run: starting MPI, and the threads of each rank.

use crate::parallel::{Ranks, sigterm};
use rarefy_command::{Failure, say};

/// Where launchers tell a process its rank and the number of ranks: Open MPI's, MPICH's and Slurm's.
const VARIABLES: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
    ["SLURM_PROCID", "SLURM_STEP_NUM_TASKS"],
];

pub const INDEPENDENT: &str = "If each process is to run a case of its own, add --independent";

/// This process's rank and the number of ranks, as a launcher gave them.
pub fn launched_as() -> [usize; 2] {
    let number = |name: &str| std::env::var(name).ok()?.parse().ok();
    VARIABLES.iter().find_map(|[rank, size]| Some([number(rank)?, number(size)?])).unwrap_or([0, 1])
}

pub struct Launch {
    pub ranks: Ranks,
    pub ranks_on_machine: usize,
    /// Whether the MPI library lets a rank have threads beside the one that calls it.
    allows_threads: bool,
    /// Ends MPI when it is dropped.
    #[cfg(feature = "mpi")]
    _universe: Option<mpi::environment::Universe>,
}

impl Launch {
    #[cfg(feature = "mpi")]
    pub fn new() -> Self {
        use crate::parallel::mpi::World;
        // One process needs no MPI, which cannot even start on some login nodes.
        const LAUNCHERS: [&str; 6] = ["OMPI_COMM_WORLD_", "PMI", "SLURM_STEP_", "MV2_COMM_WORLD_", "PALS_", "ALPS_"];
        let is_a_launchers = |name: &str| LAUNCHERS.iter().any(|start| name.starts_with(start));
        if !std::env::vars_os().any(|(name, _)| name.to_str().is_some_and(is_a_launchers)) {
            return Self::alone();
        }
        // MPI starts threads of its own.
        let (universe, granted) = sigterm::blocked(|| mpi::initialize_with_threading(mpi::Threading::Funneled)).unzip();
        let allows_threads = granted.unwrap_or_else(mpi::environment::threading_support) != mpi::Threading::Single;
        let world = World::join();
        let (ranks_on_machine, ranks) = (world.ranks_on_machine(), Ranks::on(world));
        if !ranks.is_alone() {
            // A panic aborts all ranks, since the others would wait for this one for ever.
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                report(panic);
                World::abort()
            }));
        }
        Self { ranks, ranks_on_machine, allows_threads, _universe: universe }
    }

    #[cfg(not(feature = "mpi"))]
    pub fn new() -> Self {
        Self::alone()
    }

    pub fn alone() -> Self {
        Self {
            ranks: Ranks::default(),
            ranks_on_machine: 1,
            allows_threads: true,
            #[cfg(feature = "mpi")]
            _universe: None,
        }
    }

    /// Why the launcher's processes are not the ranks of one run, if they are not.
    pub fn mismatch(&self) -> Option<String> {
        let [_, copies] = launched_as();
        let remedy = if cfg!(feature = "mpi") {
            "they did not find each other; use the launcher of the MPI library that Rarefy was built with"
        } else {
            "this build has no MPI; build it with `--features mpi`, or start one process and use --threads"
        };
        (copies > 1 && self.ranks.is_alone())
            .then(|| format!("{copies} processes were started, but {remedy}. {INDEPENDENT}"))
    }

    pub fn machines(&self) -> usize {
        self.ranks.size().div_ceil(self.ranks_on_machine)
    }

    /// Starts `count` threads, this one included. The default is the cores that this rank may use, up to an even part
    /// of the machine's.
    pub fn start_threads(&self, count: Option<usize>) -> Result<(), Failure> {
        let cores_per_rank = || {
            let cores = sysinfo::RefreshKind::nothing().with_cpu(sysinfo::CpuRefreshKind::nothing());
            let cores_per_rank = sysinfo::System::new_with_specifics(cores).cpus().len() / self.ranks_on_machine;
            std::thread::available_parallelism().map_or(1, usize::from).min(cores_per_rank).max(1)
        };
        let count = self.allowed_threads(count)?;
        let count = count.unwrap_or_else(|| if self.ranks_on_machine > 1 { cores_per_rank() } else { 0 });
        let pool =
            sigterm::blocked(|| rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().build_global());
        pool.map_err(|error| Failure::Other(format!("cannot start the threads: {error}; ask for fewer with --threads")))
    }

    fn allowed_threads(&self, asked: Option<usize>) -> Result<Option<usize>, Failure> {
        const FAULT: &str = "the MPI library grants only MPI_THREAD_SINGLE, which allows one thread a rank";
        const REMEDY: &str = "start a rank for each core with --threads 1, or use an MPI with MPI_THREAD_FUNNELED";
        match asked {
            _ if self.allows_threads => Ok(asked),
            Some(2..) => Err(Failure::Other(format!("{FAULT}; {REMEDY}"))),
            _ => {
                if asked.is_none() && self.ranks.is_root() {
                    say(format_args!("warning: {FAULT}; {REMEDY}"));
                }
                Ok(Some(1))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Launch;

    #[test]
    fn an_mpi_without_threads_gets_one_or_refuses_more() {
        let mut launch = Launch::alone();
        assert_eq!(launch.allowed_threads(Some(4)).unwrap(), Some(4));
        launch.allows_threads = false;
        assert_eq!([None, Some(1)].map(|asked| launch.allowed_threads(asked).unwrap()), [Some(1); 2]);
        assert!(launch.allowed_threads(Some(4)).unwrap_err().to_string().contains("--threads 1"));
    }
}
