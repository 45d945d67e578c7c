//! The limits, read from made-up `proc` and `sys` folders.

use super::{MemoryLimit, Source, shares};
use std::fs;
use tempfile::TempDir;

const PHYSICAL: f64 = 64e9;
const STATUS: (&str, &str) = ("proc/self/status", "VmSize:\t 3000 kB\nVmRSS:\t 1000 kB\nVmData:\t 2000 kB\n");
const LIMITS: &str = "Limit  Soft Limit  Hard Limit  Units\n\
                      Max data size  unlimited  unlimited  bytes\n\
                      Max address space  2003072000  unlimited  bytes\n";

fn system(files: &[(&str, &str)], variables: &[(&str, &str)]) -> (TempDir, Vec<MemoryLimit>) {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain([&STATUS]) {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let variable = |name: &str| variables.iter().find(|(key, _)| *key == name).map(|(_, value)| value.to_string());
    let limits = MemoryLimit::under(root.path(), variable, PHYSICAL);
    (root, limits)
}

/// The size and the room of each limit but the machine's.
fn sizes(files: &[(&str, &str)], variables: &[(&str, &str)]) -> Vec<[f64; 2]> {
    let (_root, limits) = system(files, variables);
    let others = limits.iter().filter(|limit| !matches!(limit.source, Source::Machine));
    others.map(|limit| [limit.bytes, limit.room(0.0)]).collect()
}

#[test]
fn a_limit_is_found_at_any_level_of_version_2() {
    let files = [
        ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
        (
            "proc/self/mountinfo",
            "25 1 8:1 / / rw - ext4 /dev/a rw\n30 25 0:26 / /sys/g rw shared:4 - cgroup2 none rw\n",
        ),
        ("sys/g/slurm/job_7/step_0/memory.max", "max\n"),
        ("sys/g/slurm/job_7/memory.max", "4000000000\n"),
        ("sys/g/slurm/job_7/memory.high", "3000000000\n"),
        ("sys/g/slurm/job_7/memory.current", "2500000000\n"),
        ("sys/g/slurm/job_7/memory.stat", "anon 1000000000\ninactive_file 1200000000\nactive_file 300000000\n"),
        ("sys/g/slurm/job_8/memory.max", "1000\n"),
        ("sys/g/slurm/memory.max", "9001024000\n"),
    ];
    assert_eq!(sizes(&files, &[]), [[3e9, 2e9], [9_001_024_000.0, 9e9]]);
}

#[test]
fn version_1_is_found_in_its_own_controller_and_inside_a_container() {
    let mounts = "33 32 0:30 / /sys/cpu rw - cgroup cgroup rw,cpu\n\
                  36 32 0:33 /docker/f00 /sys/memory rw - cgroup cgroup rw,memory\n";
    let files = [
        ("proc/self/cgroup", "4:memory:/docker/f00/inner\n1:cpu:/\n0::/\n"),
        ("proc/self/mountinfo", mounts),
        ("sys/cpu/memory.limit_in_bytes", "1000\n"),
        ("sys/memory/inner/memory.limit_in_bytes", "9223372036854771712\n"),
        ("sys/memory/memory.limit_in_bytes", "2000000000\n"),
        ("sys/memory/memory.usage_in_bytes", "900000000\n"),
        ("sys/memory/memory.stat", "active_file 1\ntotal_inactive_file 300000000\ntotal_active_file 100000000\n"),
    ];
    assert_eq!(sizes(&files, &[]), [[2e9, 1.5e9]]);
}

#[test]
fn the_soft_limits_of_the_process_count_what_it_has_mapped() {
    assert_eq!(sizes(&[("proc/self/limits", LIMITS)], &[]), [[2_003_072_000.0, 2e9]]);
    let data = LIMITS.replacen("unlimited", "5048000", 1);
    assert_eq!(sizes(&[("proc/self/limits", &data)], &[])[1], [5_048_000.0, 3e6]);
}

#[test]
fn slurm_gives_memory_by_the_node_or_by_the_core() {
    let size = |variables: &[(&str, &str)]| sizes(&[], variables).first().map(|[bytes, _]| bytes / 1_048_576.0);
    assert_eq!(size(&[("SLURM_MEM_PER_NODE", "4096")]), Some(4096.0));
    assert_eq!(size(&[("SLURM_MEM_PER_CPU", "500"), ("SLURM_CPUS_ON_NODE", "8")]), Some(4000.0));
    assert_eq!([size(&[("SLURM_MEM_PER_NODE", "0")]), size(&[("SLURM_MEM_PER_CPU", "500")])], [None; 2]);
}

#[test]
fn ranks_multiply_a_limit_of_the_process_and_machines_a_shared_one() {
    let (_root, limits) = system(&[("proc/self/limits", LIMITS)], &[]);
    assert_eq!(
        [(1, 1), (8, 1), (64, 1), (128, 2)].map(|(ranks, machines)| shares(&limits, ranks, machines)),
        [1, 8, 32, 64]
    );
    assert_eq!([shares(&system(&[], &[]).1, 64, 4), shares(&[], 64, 4)], [4, 1]);
}
