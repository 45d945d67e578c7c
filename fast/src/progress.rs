//! The progress of a run: a bar on a terminal, and a line for each tenth in a log.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rarefy_problem::{Plan, cli};

const TEMPLATE: &str = "{msg:9} {wide_bar} step {pos}/{len}, {elapsed} gone, {eta} left";

pub struct Progress {
    bar: ProgressBar,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        bar.set_message("starting");
        Self { bar }
    }

    /// The bar's length is the most that the run can take.
    pub fn show(&self, step: u64, plan: &Plan) {
        if step == 1 {
            self.bar.reset_eta();
        }
        if step == 1 || step == plan.transient_steps + 1 {
            self.bar.set_message(if plan.samples(step) { "sampling" } else { "transient" });
        }
        if self.bar.length() != Some(plan.last_step) {
            self.bar.set_length(plan.last_step);
        }
        self.bar.set_position(step);
        if self.bar.is_hidden()
            && let Some(line) = cli::progress_line(plan, step, self.bar.elapsed())
        {
            cli::say(line);
        }
    }
}
