//! Stated errors against the scatter over seeds, and automatic run lengths against long fixed ones.

use super::independent::load;
use super::{Cycles, REPLICAS, for_each};
use crate::{Check, Claim, Context, Estimate, Result};
use rarefy_case::Case;
use rarefy_model::{Method, Solution};
use rarefy_results::{Interpolator, cell_errors, summarise};
use std::f64::consts::SQRT_2;

/// With 256 seeds their scatter is known to 4.4%.
const SEEDS: usize = 256;
const FACTOR: f64 = 1.5;

const PLANE_CAVITY: &str = "mesh.cells=[10,10,1] mesh.wall_spacing=0.04 particles.per_cell=20";
const SECTOR: &str = "mesh.cells=[16,12,1] mesh.wall_spacing=0.02 particles.per_cell=25";

/// A value and its stated error.
type Stated = [f64; 2];
type Features = Vec<(&'static str, Stated)>;

/// A short Couette flow with each method.
pub fn quick(context: &Context) -> Result<Vec<Check>> {
    let shared = "mesh.cells=[1,8,1] mesh.wall_spacing=0.08 particles.per_cell=20 reference.knudsen=0.05";
    for_each(["dsmc", "dig"], |method| {
        let overrides = format!("{shared} method.name={method} time.transient_steps=2000 time.sampling_steps=1000");
        against_scatter(context, method, "couette", &overrides, SEEDS, Cycles::Applied)
    })
}

/// Couette flow from the continuum to the rarefied, and from under one correlation time to many.
pub fn couette(context: &Context, method: &str) -> Result<Vec<Check>> {
    let flows = [("0.01", Cycles::Applied), ("0.1", Cycles::Applied), ("1", Cycles::Idle)];
    let runs = flows.into_iter().flat_map(|flow| [100, 2000, 10_000].map(|steps| (flow, steps)));
    for_each(runs, |((knudsen, cycles), steps)| {
        // With so few particles, a young average can make a cell at Kn = 1 seem coarse by the default limit.
        let limit = if matches!(cycles, Cycles::Idle) { "method.max_cell_knudsen=1" } else { "" };
        let overrides = format!(
            "{limit} reference.knudsen={knudsen} method.name={method} particles.per_cell=20 time.transient_steps=auto time.sampling_steps={steps}"
        );
        against_scatter(context, &format!("Kn = {knudsen}, {steps} steps"), "couette", &overrides, SEEDS, cycles)
    })
}

/// Couette flow at a speed of 10⁻⁴, where the particles see the drive amplified.
pub fn slow(context: &Context) -> Result<Vec<Check>> {
    for_each([("0.1", Cycles::Applied), ("3", Cycles::Idle)], |(knudsen, cycles)| {
        let overrides = format!(
            "reference.knudsen={knudsen} mesh.cells=[1,10,1] mesh.wall_spacing=0.1 particles.per_cell=40 \
             boundary.ymin.velocity=[0,0,0] boundary.ymax.velocity=[1e-4,0,0] time.transient_steps=2000 time.sampling_steps=4000"
        );
        against_scatter(context, &format!("Kn = {knudsen}"), "couette", &overrides, SEEDS, cycles)
    })
}

pub fn sphere(context: &Context) -> Result<Vec<Check>> {
    let overrides = format!("{SECTOR} time.transient_steps=1000 time.sampling_steps=1000");
    against_scatter(context, "sphere", "sphere-kn0.1", &overrides, SEEDS / 2, Cycles::Applied)
}

/// A rarefied stream with short windows, which ends by itself at its target.
pub fn short_run(context: &Context) -> Result<Vec<Check>> {
    let overrides =
        "mesh.cells=[10,18,1] mesh.wall_spacing=0.08 mesh.outer_radius=3 particles={} time={target_error=0.007}";
    against_scatter(context, "sphere", "sphere-kn1", overrides, SEEDS, Cycles::Idle)
}

fn against_scatter(
    context: &Context,
    subject: &str,
    name: &str,
    overrides: &str,
    seeds: usize,
    cycles: Cycles,
) -> Result<Vec<Check>> {
    let case = load(context, name, &format!("{overrides} probe.0.points=5"))?;
    let (runs, cycles) = measure(context, subject, &case, seeds, cycles);
    let check = |(index, (feature, _)): (usize, &(&str, Stated))| {
        let scatter = Estimate::of(runs.iter().map(|run| run[index].1[0])).error * (seeds as f64).sqrt();
        let stated = Estimate::of(runs.iter().map(|run| run[index].1[1].powi(2))).value.sqrt();
        let name = format!("{subject}: ln(stated error / scatter) of {feature}");
        Check::new(name, (stated / scatter).ln(), 0.0, Claim::Within(FACTOR.ln()))
    };
    Ok(runs[0].iter().enumerate().map(check).chain(cycles).collect())
}

/// The features of each replica and, if the case runs with DIG, the check of their cycles.
fn measure(
    context: &Context,
    subject: &str,
    case: &Case,
    seeds: usize,
    cycles: Cycles,
) -> (Vec<Features>, Option<Check>) {
    let runs = context.replicas(seeds, |stream| {
        let solution = context.solve(&case.model, stream);
        (features(case, &solution), solution)
    });
    let (features, solutions): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
    (features, matches!(case.model.method, Method::Dig(_)).then(|| cycles.check(subject, &solutions)))
}

/// The force along x and the heat on the lid or body, and the state at the probe's fourth point and in its cell.
fn features(case: &Case, solution: &Solution) -> Features {
    let summary = summarise(case, solution);
    let wall = summary.boundaries.get("body").unwrap_or_else(|| &summary.boundaries["ymax"]);
    let row = Interpolator::new(case, solution).along(&case.probes[0])[3];
    let cell = rarefy_mesh::Locator::new(&case.model.mesh).locate(&row.position).unwrap_or(0);
    let (state, error) = (solution.cells[cell].state, cell_errors(case, solution)[cell]);
    vec![
        ("the wall's force", [wall.force[0], wall.force_err[0]]),
        ("the wall's heat", [wall.heat, wall.heat_err]),
        ("a probe's velocity", [row.state.velocity.x, row.error.velocity.x]),
        ("a probe's temperature", [row.state.t_tra, row.error.t_tra]),
        ("a cell's density", [state.density, error.density]),
        ("a cell's velocity", [state.velocity.x, error.velocity.x]),
    ]
}

/// The error of a transient that a check claims to see.
#[derive(Clone, Copy)]
enum Resolution {
    Absolute(f64),
    /// A share of the steady value.
    Relative(f64),
}

/// One for each of the [`features`].
type Resolutions = [Resolution; 6];

/// Of the order of the 4% to which loads are validated. Heat is the noisier, and has twice that.
const FORCE: Resolution = Resolution::Relative(0.05);
const HEAT: Resolution = Resolution::Relative(0.08);

/// A twentieth of the lid's speed U and of its stagnation temperature 1 + U²/7, and a tenth of the mean density.
const IN_CAVITY: Resolutions = resolutions(0.05 * SQRT_2, 0.05 * 9.0 / 7.0, 0.1);

/// The probe is in the shock. A shift by a tenth of its thickness changes the gas by a tenth of each jump, and at Mach 5
/// those are Δu = 4.73, ΔT = 4.8 and Δρ = 4.
const IN_SHOCK: Resolutions = resolutions(0.473, 0.48, 0.4);

const fn resolutions(speed: f64, temperature: f64, density: f64) -> Resolutions {
    use Resolution::Absolute;
    [FORCE, HEAT, Absolute(speed), Absolute(temperature), Absolute(density), Absolute(speed)]
}

/// The means of short samplings after automatic transients and after far longer ones.
pub fn transients(context: &Context) -> Result<Vec<Check>> {
    let slow_cavity = "mesh.cells=[24,24,1] mesh.wall_spacing=0.02 particles.per_cell=5 method.name=dsmc";
    let flows = [
        ("cavity with DIG", "cavity-plane", PLANE_CAVITY, 12_000, IN_CAVITY),
        ("cavity with DSMC", "cavity-plane", slow_cavity, 15_000, IN_CAVITY),
        ("sphere", "sphere-kn0.1", SECTOR, 8000, IN_SHOCK),
    ];
    for_each(flows, |(subject, name, size, long, resolutions)| {
        let means = |transient: &str| -> Result<_> {
            let overrides =
                format!("{size} probe.0.points=5 time.sampling_steps=1000 time.transient_steps={transient}");
            let case = load(context, name, &overrides)?;
            Ok(measure(context, &format!("{subject}, transient {transient}"), &case, REPLICAS, Cycles::Applied))
        };
        let ((automatic, automatic_cycles), (fixed, fixed_cycles)) = (means("auto")?, means(&long.to_string())?);
        let mut checks = same_means(subject, &automatic, &fixed, resolutions);
        checks.extend(automatic_cycles.into_iter().chain(fixed_cycles));
        Ok(checks)
    })
}

fn same_means(subject: &str, automatic: &[Features], fixed: &[Features], resolutions: Resolutions) -> Vec<Check> {
    let check = |(index, (feature, _)): (usize, &(&str, Stated))| {
        let [automatic, fixed] = [automatic, fixed].map(|runs| Estimate::of(runs.iter().map(|run| run[index].1[0])));
        let resolution = match resolutions[index] {
            Resolution::Absolute(size) => size,
            Resolution::Relative(share) => share * fixed.value.abs(),
        };
        Check::new(format!("{subject}: {feature}"), automatic, fixed, Claim::Resolves { allowance: 0.0, resolution })
    };
    fixed[0].iter().enumerate().map(check).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;

    /// Replicas whose every feature is `scatter` above and below `mean` in turn.
    fn replicas(mean: f64, scatter: f64) -> Vec<Features> {
        let value = |replica: usize| mean + [scatter, -scatter][replica % 2];
        (0..REPLICAS).map(|replica| vec![("", [value(replica), scatter]); 6]).collect()
    }

    #[test]
    fn noise_cannot_hide_a_short_transient() {
        let cases = [(1.0, 0.01, Verdict::Pass), (1.5, 0.01, Verdict::Fail), (1.5, 1.0, Verdict::TooNoisy)];
        for resolutions in [IN_CAVITY, IN_SHOCK] {
            for (mean, scatter, verdict) in cases {
                let checks = same_means("", &replicas(mean, scatter), &replicas(1.0, scatter), resolutions);
                assert_eq!(checks.iter().map(Check::verdict).collect::<Vec<_>>(), [verdict; 6]);
            }
        }
    }
}
