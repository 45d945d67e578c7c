//! One test for each group of the quick suite.

use crate::{BUDGET, seed};
use rarefy_verify::{Settings, Suite, Verdict, checkout, report};

fn assert_passes(group: &str) {
    let settings = Settings { suite: Suite::Quick, seed: seed(), root: checkout(), overrides: Vec::new() };
    let jobs = Suite::Quick.jobs().into_iter().filter(|job| job.group == group);
    let checks: Vec<_> = jobs.flat_map(|job| job.run(&settings, &BUDGET).unwrap()).collect();
    let failures: Vec<_> = checks.iter().filter(|check| check.verdict() != Verdict::Pass).map(report::line).collect();
    assert!(!checks.is_empty());
    assert!(failures.is_empty(), "seed {}\n{}\n{}", settings.seed, report::heading(), failures.join("\n"));
}

macro_rules! groups {
    ($($group:ident)*) => {
        $(
            #[test]
            fn $group() {
                assert_passes(stringify!($group));
            }
        )*

        #[test]
        fn every_group_has_a_test() {
            let mut groups: Vec<_> = Suite::Quick.jobs().iter().map(|job| job.group).collect();
            groups.dedup();
            assert_eq!(groups, [$(stringify!($group)),*]);
        }
    };
}

groups! {
    paths matched convergence relaxation collisions transport walls plates drag tube satellite scattering radiation spin
    unsteady inflow shock stress closure feedback weighting conservation chambers vacuum continuum incompressible
    rotation slow forcing duct openings species dense tpmc octree verdict errors agreement cases
}
