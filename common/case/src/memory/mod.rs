//! The memory that this process may use. A limit that the system does not tell of is left out.

mod cgroup;
#[cfg(test)]
mod tests;

use cgroup::Cgroup;
use std::{
    fmt, fs,
    path::{Path, PathBuf},
};
use sysinfo::System;

/// One of the limits on this process.
#[derive(Clone, Debug)]
pub struct MemoryLimit {
    pub bytes: f64,
    source: Source,
    /// The folder that holds `proc` and `sys`.
    root: PathBuf,
}

#[derive(Clone, Debug)]
enum Source {
    AddressSpace,
    DataSegment,
    Slurm,
    Cgroup(Cgroup),
    Machine,
}

impl MemoryLimit {
    pub fn all() -> Vec<Self> {
        Self::under(Path::new("/"), |name| std::env::var(name).ok(), machine().total_memory() as f64)
    }

    /// The limit that leaves a new run the least.
    pub fn tightest() -> Option<Self> {
        Self::all().into_iter().min_by(|a, b| a.capacity().total_cmp(&b.capacity()))
    }

    /// How many times the tightest limit all the ranks of a run have together.
    pub fn shares(ranks: usize, machines: usize) -> usize {
        shares(&Self::all(), ranks, machines)
    }

    fn under(root: &Path, variable: impl Fn(&str) -> Option<String>, physical: f64) -> Vec<Self> {
        let soft_limit = |name| number_after(&root.join("proc/self/limits"), name);
        // Slurm gives mebibytes, and 0 for the whole node.
        let slurm = |name| variable(name)?.trim().parse::<f64>().ok();
        let of_cpus = || Some(slurm("SLURM_MEM_PER_CPU")? * slurm("SLURM_CPUS_ON_NODE")?);
        let limits = [
            (Source::AddressSpace, soft_limit("Max address space")),
            (Source::DataSegment, soft_limit("Max data size")),
            (Source::Slurm, slurm("SLURM_MEM_PER_NODE").or_else(of_cpus).map(|size| size * f64::from(1 << 20))),
            (Source::Machine, Some(physical)),
        ];
        let cgroups = Cgroup::of_process(root).into_iter().map(|cgroup| (cgroup.limit(), cgroup));
        // Version 1 writes "no limit" as a huge number.
        let cgroups = cgroups.map(|(bytes, cgroup)| (Source::Cgroup(cgroup), bytes.filter(|&bytes| bytes < physical)));
        let limit = |(source, bytes): (Source, Option<f64>)| {
            Some(Self { bytes: bytes.filter(|&bytes| bytes > 0.0)?, source, root: root.to_owned() })
        };
        limits.into_iter().chain(cgroups).filter_map(limit).collect()
    }

    /// Whether all the ranks on a machine draw on this limit together.
    pub fn is_shared(&self) -> bool {
        !matches!(self.source, Source::AddressSpace | Source::DataSegment)
    }

    /// The bytes that a new run may plan on. Other programs may give back what they hold of a shared limit.
    pub fn capacity(&self) -> f64 {
        if self.is_shared() { self.bytes } else { self.room(0.0).max(0.0) }
    }

    /// The bytes that are free now. `peers` is an estimate of what the machine's other ranks hold, for a limit that
    /// has no count of its own.
    pub fn room(&self, peers: f64) -> f64 {
        let own = |name| 1024.0 * number_after(&self.root.join("proc/self/status"), name).unwrap_or(0.0);
        match &self.source {
            Source::AddressSpace => self.bytes - own("VmSize:"),
            Source::DataSegment => self.bytes - own("VmData:"),
            Source::Slurm => self.bytes - own("VmRSS:") - peers,
            Source::Cgroup(cgroup) => self.bytes - cgroup.used().unwrap_or_else(|| own("VmRSS:") + peers),
            Source::Machine => {
                let machine = machine();
                (machine.available_memory() + machine.free_swap()) as f64
            }
        }
    }
}

/// The size and who sets it, as in "0.61 GB under `ulimit -v`".
impl fmt::Display for MemoryLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let size = gigabytes(self.bytes);
        match &self.source {
            Source::AddressSpace => write!(formatter, "{size} under `ulimit -v`"),
            Source::DataSegment => write!(formatter, "{size} under `ulimit -d`"),
            Source::Slurm => write!(formatter, "{size} in this Slurm job"),
            Source::Cgroup(cgroup) => write!(formatter, "{size} in the control group {}", cgroup.folder.display()),
            Source::Machine => write!(formatter, "{size} on this machine"),
        }
    }
}

pub fn gigabytes(bytes: f64) -> String {
    match bytes / 1e9 {
        size @ ..0.1 => format!("{size:.3} GB"),
        size @ ..10.0 => format!("{size:.2} GB"),
        size @ ..1e6 => format!("{size:.1} GB"),
        size => format!("{size:.1e} GB"),
    }
}

fn shares(limits: &[MemoryLimit], ranks: usize, machines: usize) -> usize {
    let least = |copies: &dyn Fn(&MemoryLimit) -> usize| {
        limits.iter().map(|limit| limit.capacity() * copies(limit) as f64).fold(f64::INFINITY, f64::min)
    };
    let together = least(&|limit| if limit.is_shared() { machines } else { ranks });
    ((together / least(&|_| 1)).round() as usize).max(1)
}

fn machine() -> System {
    let mut system = System::new();
    system.refresh_memory();
    system
}

/// The number that follows `label` at the start of a line. "unlimited" and "max" are none.
fn number_after(file: &Path, label: &str) -> Option<f64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
