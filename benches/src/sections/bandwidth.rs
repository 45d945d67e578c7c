//! The rate at which the particles could be read from main memory and written back, with no work done on them.

use super::Bench;
use crate::codes::Launch;
use crate::report::{self, percent};
use anyhow::Result;
use std::{hint::black_box, thread, time::Instant};

/// Position, velocity and rotational energy in single precision.
const PARTICLE_BYTES: f64 = 28.0;
const PASSES: usize = 10;

pub fn run(bench: &Bench) -> Result<()> {
    report::title("bandwidth", &bench.cavity);
    let mut thread_counts = vec![1, thread::available_parallelism()?.get()];
    thread_counts.dedup();
    thread_counts.into_iter().try_for_each(|threads| run_on(bench, threads))
}

fn run_on(bench: &Bench, threads: usize) -> Result<()> {
    let bandwidth = bytes_per_second(bench.array_bytes, threads);
    let limit = bandwidth / PARTICLE_BYTES;
    report::finding(format_args!(
        "On {threads} {}, {:.1} GB/s are read and rewritten: {:.0} M particle-steps/s at {PARTICLE_BYTES} bytes.",
        if threads == 1 { "core" } else { "cores" },
        bandwidth / 1e9,
        limit / 1e6,
    ));
    let runs = bench.cavity.regimes().map(|cavity| (cavity, Launch::Threads(threads)));
    for ((cavity, _), series) in runs.iter().zip(bench.time_rarefy(&runs)?) {
        let (knudsen, rate) = (cavity.knudsen, series.median.rate());
        let share = percent(rate / limit);
        report::finding(format_args!("  At Kn = {knudsen:.3} Rarefy runs {:.2} M, or {share} of that.", rate / 1e6));
    }
    Ok(())
}

/// From the fastest pass, because a limit is wanted. The first pass maps each part near the core that rewrites it.
fn bytes_per_second(bytes: usize, threads: usize) -> f64 {
    let mut array = vec![0; bytes / size_of::<u64>()];
    let pass = |_| {
        let started = Instant::now();
        rewrite(&mut array, threads);
        started.elapsed().as_secs_f64()
    };
    bytes as f64 / (0..PASSES).map(pass).fold(f64::INFINITY, f64::min)
}

fn rewrite(array: &mut [u64], threads: usize) {
    let share = array.len().div_ceil(threads);
    thread::scope(|scope| {
        for part in array.chunks_mut(share) {
            scope.spawn(|| black_box(part).iter_mut().for_each(|word| *word = word.wrapping_add(1)));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_rewrites_every_word_once() {
        let mut array: Vec<u64> = (0..100).collect();
        rewrite(&mut array, 3);
        assert!(array.into_iter().eq(1..=100));
    }
}
