//! The time to an answer of a given accuracy, on one core.

use super::Bench;
use crate::bodies::{Answer, Body, Space};
use crate::codes::Launch;
use crate::report::{self, change, percent};
use anyhow::Result;

pub fn run(bench: &Bench) -> Result<()> {
    let rate = bench.time_rarefy(&[(bench.cavity, Launch::Threads(1))])?[0].median.rate();
    for body in Body::all()? {
        let [drag, heat] = body.tolerances.map(percent);
        report::line(format_args!("\nanswers: {}, with drag within {drag} and heat flux within {heat}", body.name));
        let rarefy = bench.rarefy.answer(&body, &bench.scratch)?;
        show("Rarefy", &body, &rarefy);
        report::finding(format_args!(
            "That is the time of {:.2e} particle-steps of the benchmark.",
            rarefy.seconds * rate
        ));
        let Some(sparta) = &bench.sparta else { continue };
        for deck in &body.sparta {
            let peer = sparta.answer(&body, deck, &bench.scratch)?;
            show(if deck.space == Space::Axisymmetric { "SPARTA, axisymmetric" } else { "SPARTA" }, &body, &peer);
            report::finding(format_args!("It takes {:.1} times as long as Rarefy.", peer.seconds / rarefy.seconds));
        }
    }
    Ok(())
}

fn show(code: &str, body: &Body, answer: &Answer) {
    let [drag, heat] =
        [0, 1].map(|k| format!("{} ± {}", change(answer.loads[k], body.known[k]), percent(answer.noise[k])));
    report::finding(format_args!("{code}: {:.1} s, drag {drag}, heat flux {heat}", answer.seconds));
    if !body.accepts(answer) {
        report::finding(format_args!("Warning: {code} missed that accuracy, so its time is too short."));
    }
}
