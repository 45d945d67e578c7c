//! What a run gives, and the median of several.

use anyhow::{Result, ensure};
use std::thread;

/// One run, without its set-up and output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measurement {
    pub steps: f64,
    pub particle_steps: f64,
    pub collisions: f64,
    pub seconds: f64,
    /// Of the whole process, set-up and output included.
    pub peak_bytes: f64,
}

impl Measurement {
    /// Particle-steps a second.
    pub fn rate(&self) -> f64 {
        self.particle_steps / self.seconds
    }

    pub fn particles(&self) -> f64 {
        self.particle_steps / self.steps
    }

    pub fn collisions_per_step(&self) -> f64 {
        self.collisions / self.steps
    }
}

/// A run whose inputs are written, so that it can be repeated.
pub trait Trial {
    fn measure(&self) -> Result<Measurement>;
}

/// Two trials at once, as one with the sum of their rates.
pub struct Together<T>(pub [T; 2]);

impl<T: Trial + Sync> Trial for Together<T> {
    fn measure(&self) -> Result<Measurement> {
        let [first, second] = thread::scope(|scope| {
            self.0
                .each_ref()
                .map(|trial| scope.spawn(|| trial.measure()))
                .map(|run| run.join().expect("a trial does not panic"))
        });
        let (first, second) = (first?, second?);
        Ok(Measurement { seconds: first.particle_steps / (first.rate() + second.rate()), ..first })
    }
}

/// The repeats of a trial.
pub struct Series {
    /// The run of median rate; of an even number, the slower of the middle two.
    pub median: Measurement,
    /// From the lowest rate to the highest, over the median.
    pub spread: f64,
}

impl Series {
    fn of(mut runs: Vec<Measurement>) -> Self {
        runs.sort_by(|a, b| a.rate().total_cmp(&b.rate()));
        let last = runs.len() - 1;
        let median = runs[last / 2];
        Self { median, spread: (runs[last].rate() - runs[0].rate()) / median.rate() }
    }
}

/// Runs the trials in turns, so that a drift in the machine's speed falls on all alike.
pub fn interleave(trials: &[&dyn Trial], repeats: u32) -> Result<Vec<Series>> {
    let mut runs = vec![Vec::new(); trials.len()];
    for _ in 0..repeats {
        for (trial, runs) in trials.iter().zip(&mut runs) {
            let run = trial.measure()?;
            ensure!(run.rate().is_normal(), "a run was too short to time; raise --cells or --steps");
            runs.push(run);
        }
    }
    Ok(runs.into_iter().map(Series::of).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    /// Takes the next of a shared list of durations.
    struct Replay<'a>(&'a RefCell<Vec<f64>>);

    impl Trial for Replay<'_> {
        fn measure(&self) -> Result<Measurement> {
            let seconds = self.0.borrow_mut().remove(0);
            Ok(Measurement { steps: 1.0, particle_steps: 8.0, collisions: 1.0, seconds, peak_bytes: 1.0 })
        }
    }

    #[test]
    fn trials_take_turns_and_give_their_medians() {
        let seconds = RefCell::new(vec![2.0, 16.0, 1.0, 64.0, 8.0, 32.0]);
        let series = interleave(&[&Replay(&seconds), &Replay(&seconds)], 3).unwrap();
        let figures: Vec<_> = series.iter().map(|series| (series.median.rate(), series.spread)).collect();
        assert_eq!(figures, [(4.0, 1.75), (0.25, 1.5)]);
    }

    #[test]
    fn a_run_of_no_time_is_refused() {
        let error = interleave(&[&Replay(&RefCell::new(vec![0.0]))], 1).err().unwrap();
        assert!(error.to_string().contains("--steps"));
    }
}
