//! The spacecraft models that are kept beside the checkout.

use crate::seed;
use rarefy_verify::{Context, Settings, Solver, Suite, Verdict, checkout, report, satellites};

/// `RAREFY_ALL_RUNS` takes all 120 runs of each, and prints them.
#[test]
#[ignore = "needs ../shared/surfaces"]
fn cygnss_and_champ_have_their_published_drag() {
    let settings = Settings { suite: Suite::Quick, seed: seed(), root: checkout(), overrides: Vec::new() };
    let (context, stride) =
        (Context::new(&settings, Solver::Fast, "satellites"), std::env::var_os("RAREFY_ALL_RUNS").map_or(55, |_| 1));
    let of = |(name, limit)| {
        satellites::against_walker(&context, name, &checkout().join("../shared/surfaces"), (stride, limit)).unwrap()
    };
    let checks = [("CYGNSS", 0.01), ("CHAMP", 0.02)].map(of).concat();
    checks.iter().for_each(|check| println!("{}", report::line(check)));
    assert!(checks.iter().all(|check| check.verdict() == Verdict::Pass));
}
