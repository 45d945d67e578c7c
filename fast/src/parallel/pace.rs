//! Spacing out the tasks for which all ranks wait, and which no number of ranks shortens. No result depends on them.

use std::time::{Duration, Instant};

/// A task that is quicker than this is done whenever it is due.
const QUICK: Duration = Duration::from_secs(1);

/// When a task last ended, and how long it took.
#[derive(Clone, Copy, Default)]
pub struct Pace(Option<(Instant, Duration)>);

impl Pace {
    /// After a task that `started` then.
    pub fn after(started: Instant) -> Self {
        Self(Some((Instant::now(), started.elapsed())))
    }

    /// Whether the task would take at most this `share` of the time since it was last done.
    pub fn allows(&self, share: f64) -> bool {
        self.0.is_none_or(|(ended, took)| took < QUICK || took.as_secs_f64() <= share * ended.elapsed().as_secs_f64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_task_has_to_wait() {
        let pace = |ago: u64, took: f64| {
            Pace(Some((Instant::now() - Duration::from_secs(ago), Duration::from_secs_f64(took))))
        };
        assert!(Pace::default().allows(0.0) && pace(0, 0.5).allows(0.0));
        assert!(pace(5, 2.0).allows(0.5) && !pace(5, 2.0).allows(1e-4));
    }
}
