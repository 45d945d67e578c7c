//! The progress of a run: a bar on a terminal, and a line for each tenth in a log.

use super::host::Host;
use crate::run::runner::Runner;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rarefy_case::Case;
use rarefy_command::{progress_line, say};
use rarefy_model::Plan;
use std::sync::Arc;

const TEMPLATE: &str = "{msg:9} {wide_bar} step {pos}/{len}, {elapsed} gone, {eta} left";

pub enum Progress {
    Own(Bar),
    OfHost(Arc<dyn Host>),
}

impl Progress {
    /// Of a run that has done `start` steps.
    pub fn new(start: u64, host: &Option<Arc<dyn Host>>) -> Self {
        host.clone().map_or_else(|| Self::Own(Bar::new(start)), Self::OfHost)
    }

    pub fn show(&self, case: &Case, runner: &Runner) {
        match self {
            Self::Own(bar) => bar.show(runner.steps(), &runner.plan()),
            Self::OfHost(host) => host.observe(case, runner),
        }
    }
}

pub struct Bar {
    bar: ProgressBar,
    /// The steps done before this process started.
    start: u64,
}

impl Bar {
    fn new(start: u64) -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        bar.set_message("starting");
        Self { bar, start }
    }

    /// The bar's length is the most that the run can take.
    fn show(&self, step: u64, plan: &Plan) {
        if step == self.start + 1 || step == plan.transient_steps + 1 {
            self.bar.set_message(if plan.samples(step) { "sampling" } else { "transient" });
        }
        if self.bar.length() != Some(plan.last_step) {
            self.bar.set_length(plan.last_step);
        }
        self.bar.set_position(step);
        if step == self.start + 1 {
            self.bar.reset_eta();
        }
        // The time left is estimated as if the steps before a resume had run at the present speed.
        let elapsed = || self.bar.elapsed().mul_f64(step as f64 / (step - self.start) as f64);
        if self.bar.is_hidden()
            && let Some(line) = progress_line(plan, step, elapsed())
        {
            say(line);
        }
    }
}
