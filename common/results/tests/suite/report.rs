//! What the report says, and in which order.

use crate::{solutions::*, support::*};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{State, WarningCode};

fn report(case: &Case, state: impl Fn(&Vector) -> State) -> String {
    written(case, &solution(case, state, loaded)).remove("report.html").unwrap()
}

fn uniform(_: &Vector) -> State {
    linear(&Vector::zeros())
}

#[test]
fn it_opens_with_the_answer_and_the_verdict() {
    let mut case = case(SPHERE, &[]);
    case.warnings.push(WarningCode::Setting.with("look <here>".to_owned()));
    let report = report(&case, uniform);
    let words = [
        "<h2>Answer",
        "Drag coefficient",
        "% friction",
        "Peak heat flux",
        "Do not rely",
        "look &lt;here&gt;",
        "<h2>Forces",
    ];
    assert!(words.map(|word| report.find(word).expect(word)).is_sorted() && !report.contains("class=\"trusted\""));
    for part in ["Cp = ", "Cf = ", "Ch = ", "Mach number", "Particles a cell", "a generated sphere", "4.65e-26 kg"] {
        assert!(report.contains(part), "{part}");
    }
}

#[test]
fn a_scale_is_logarithmic_only_where_the_range_is_wide() {
    let case = case(CAVITY, &[]);
    for (growth, is_wide) in [(1.0, false), (10.0, true)] {
        let report = report(&case, |x| uniform(x).with_density((growth * x.x).exp()));
        assert_eq!(["Density, logarithmic", "Pressure, logarithmic"].map(|title| report.contains(title)), [is_wide; 2]);
    }
}
