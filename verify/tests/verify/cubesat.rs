//! The CubeSat on a mesh of tetrahedra, with the case file of a user, which are kept beside the checkout.

use crate::seed;
use rarefy_case::Case;
use rarefy_verify::{Solver, Verdict, checkout, cubesat, report};

#[test]
#[ignore = "needs ../shared/faults"]
fn the_shared_cubesat_has_its_known_coefficients() {
    let overrides =
        ["boundary.body.model=sentman", "boundary.body.energy_accommodation=0.9", &format!("seed={}", seed())];
    let path = checkout().join("../shared/faults/cubesat/case.toml");
    let case = Case::load(&path, &overrides.map(str::to_owned)).unwrap();
    let found = cubesat::coefficients(&case, &Solver::Fast.solve(&case.model));
    for check in cubesat::against_known(found.map(Into::into)) {
        assert!(check.verdict() == Verdict::Pass, "{}", report::line(&check));
    }
}
