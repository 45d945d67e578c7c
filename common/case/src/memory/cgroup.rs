//! Linux's control groups, through which Slurm, systemd and containers limit memory.

use super::number_after;
use std::{
    fs,
    path::{Path, PathBuf},
};

/// The names of the memory controller's files in one version of control groups.
#[derive(Debug)]
struct Files {
    limits: &'static [&'static str],
    usage: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel drops before it kills.
    cache: [&'static str; 2],
}

const VERSION_1: Files = Files {
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file ", "total_inactive_file "],
};

/// Above `memory.high` a process is not killed, but is slowed almost to a halt.
const VERSION_2: Files = Files {
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    cache: ["active_file ", "inactive_file "],
};

#[derive(Clone, Debug)]
pub(super) struct Cgroup {
    pub folder: PathBuf,
    files: &'static Files,
}

impl Cgroup {
    /// The process's own groups and all above them, since each one's limit holds for all below it.
    pub fn of_process(root: &Path) -> Vec<Self> {
        let read = |name: &str| fs::read_to_string(root.join("proc/self").join(name)).unwrap_or_default();
        let (memberships, mounts) = (read("cgroup"), read("mountinfo"));
        mounts.lines().filter_map(|mount| Self::in_mount(root, mount, &memberships)).flatten().collect()
    }

    /// `mount` is a line of `mountinfo`. Each line of `memberships` is "number:controllers:path".
    fn in_mount(root: &Path, mount: &str, memberships: &str) -> Option<Vec<Self>> {
        let (places, system) = mount.split_once(" - ")?;
        let lists = |list: &str, item: &str| list.split(',').any(|each| each == item);
        let (files, controller) = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => (&VERSION_2, ""),
            ["cgroup", _, options] if lists(options, "memory") => (&VERSION_1, "memory"),
            _ => return None,
        };
        let mut memberships = memberships.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let (_, own) = memberships.find(|(controllers, _)| lists(controllers, controller))?;
        let mut places = places.split(' ').skip(3).map(|place| place.replace("\\040", " ").replace("\\134", "\\"));
        // A container mounts only its own part of the hierarchy.
        let (part, top) = (places.next()?, root.join(places.next()?.trim_start_matches('/')));
        let below = Path::new(own).strip_prefix(part).ok().filter(|below| !below.starts_with(".."))?;
        Some(below.ancestors().map(|level| Self { folder: top.join(level), files }).collect())
    }

    pub fn limit(&self) -> Option<f64> {
        self.files.limits.iter().filter_map(|name| number_after(&self.folder.join(name), "")).reduce(f64::min)
    }

    /// The bytes that the group's processes hold and the kernel cannot take back.
    pub fn used(&self) -> Option<f64> {
        let cache = self.files.cache.iter().filter_map(|label| number_after(&self.folder.join("memory.stat"), label));
        Some(number_after(&self.folder.join(self.files.usage), "")? - cache.sum::<f64>())
    }
}
