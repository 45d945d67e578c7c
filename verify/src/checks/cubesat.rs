//! A 3U CubeSat with Sentman's wall and two fins at its tail, at 10° to atomic oxygen in a low orbit. The fins and the body
//! reflect molecules onto each other.

use super::{REPLICAS, case_on};
use crate::{Check, Claim, Context, Estimate, Result, meshes};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::Solution;
use rarefy_results::summarise;

pub fn run(context: &Context) -> Result<Vec<Check>> {
    let within = |x: &Vector, margin: f64| {
        let is_in =
            |middle: f64, half: [f64; 3]| (x - Vector::x() * middle).abs() <= Vector::from(half).add_scalar(margin);
        is_in(0.0, [0.17, 0.05, 0.05]) || is_in(0.12, [0.05, 0.0008, 0.35])
    };
    let lines: [&[f64]; 3] = [
        &[-0.18, -0.17, 0.07, 0.17, 0.18],
        &[-0.06, -0.05, -0.0008, 0.0008, 0.05, 0.06],
        &[-0.36, -0.35, -0.05, 0.05, 0.35, 0.36],
    ];
    let mesh = meshes::blocks(lines, |x| !within(x, 0.0), |x| if within(x, 1e-6) { "body" } else { "farfield" })?;
    let text = "units = 'si'
        gas = { name = 'O', mass = 2.657e-26, diameter = 3e-10, omega = 0.8 }
        reference = { number_density = 1.9e15, temperature = 950, length = 0.34, area = 0.01 }
        freestream = { speed = 7750, angle_of_attack = 10 }
        boundary.body = { type = 'wall', temperature = 300, model = 'sentman', energy_accommodation = 0.9 }
        boundary.farfield.type = 'freestream'
        particles.per_cell = 20
        time = { step = 2e-5, transient_steps = 50, sampling_steps = 400 }
        method.name = 'dsmc'";
    let case = case_on(mesh, text)?;
    let found = context.measure(REPLICAS / 2, |stream| coefficients(&case, &context.solve(&case.model, stream)));
    Ok(against_known(found))
}

/// Drag, lift and the moment about z.
pub fn coefficients(case: &Case, solution: &Solution) -> [f64; 3] {
    let summary = summarise(case, solution);
    let moment = summary.moment_coefficients.map(|[_, _, about_z]| about_z);
    [summary.drag_coefficient, summary.lift_coefficient, moment].map(|value| value.unwrap_or(f64::NAN))
}

/// Holds those against the figures that docs/validation.md gives.
pub fn against_known(found: [Estimate; 3]) -> Vec<Check> {
    let expected = [("drag", 6.47, 0.01), ("lift", 0.714, 0.03), ("moment", 0.315, 0.03)];
    let check = |((name, expected, share), found): ((&str, f64, f64), Estimate)| {
        Check::new(format!("CubeSat: {name} coefficient"), found, expected, Claim::Within(share * expected))
    };
    expected.into_iter().zip(found).map(check).collect()
}
