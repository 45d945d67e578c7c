//! The progress of a run: a bar on a terminal, and a line for each tenth in a log.

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use rarefy_problem::Time;
use std::io::Write;

const TEMPLATE: &str = "{msg:9} {wide_bar} step {pos}/{len}, {elapsed} gone, {eta} left";

pub struct Progress {
    bar: ProgressBar,
    time: Time,
}

impl Progress {
    pub fn new(time: &Time) -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(time.total_steps()).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.set_message("starting");
        Self { bar, time: *time }
    }

    pub fn show(&self, step: u64) {
        let phase = if step > self.time.transient_steps { "sampling" } else { "transient" };
        if step == 1 {
            self.bar.reset_eta();
        }
        if step == 1 || step == self.time.transient_steps + 1 {
            self.bar.set_message(phase);
        }
        self.bar.set_position(step);
        let total = self.time.total_steps();
        if self.bar.is_hidden() && step.is_multiple_of(total.div_ceil(10)) {
            let left = HumanDuration(self.bar.elapsed().mul_f64((total - step) as f64 / step as f64));
            let _ = writeln!(std::io::stderr(), "{phase:9} step {step}/{total}, {left} left");
        }
    }
}
