//! Student's t distribution.

use std::f64::consts::FRAC_PI_2;

/// More degrees of freedom count as this many, which widens no quantile in use by over 1%.
const MAX_DOF: f64 = 1000.0;

/// The t with P(|T| > t) = `level`. The degrees of freedom are rounded down, which errs on the wide side.
pub fn student_quantile(level: f64, dof: f64) -> f64 {
    let dof = dof.clamp(1.0, MAX_DOF) as u32;
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let angle = 0.5 * (low + high);
        if 1.0 - central_probability(angle, dof) > level { low = angle } else { high = angle }
    }
    f64::from(dof).sqrt() * high.tan()
}

/// P(|T| < √ν tan θ), as the finite series in cos²θ for whole ν.
fn central_probability(angle: f64, dof: u32) -> f64 {
    let (sin, cos) = angle.sin_cos();
    let odd = dof % 2;
    let (mut term, mut sum) = (1.0, 0.0);
    for k in 1..=dof / 2 {
        sum += term;
        term *= cos * cos * f64::from(2 * k - 1 + odd) / f64::from(2 * k + odd);
    }
    if odd == 1 { (angle + sin * cos * sum) / FRAC_PI_2 } else { sin * sum }
}
