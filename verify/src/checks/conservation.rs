//! What each connected region keeps, with DIG and with cell weighting.

use super::{case, case_on, for_each};
use crate::observe::pooled;
use crate::{Check, Claim, Context, Result, layers};

const LIMIT: f64 = 0.005;
/// Between two restorations, cloning moves the totals at random. With the few particles of the quick suite that leaves
/// under 1% in a mean. Without the restorations they would wander by tens of percent.
const QUICK_CLONING_LIMIT: f64 = 0.05;
const METHODS: [(&str, &str); 3] = [("dig", "uniform"), ("dig", "cell"), ("dsmc", "cell")];

/// The particles in a cell, and the limit where they are cloned.
#[derive(Clone, Copy)]
struct Effort(usize, f64);

pub fn quick(context: &Context) -> Result<Vec<Check>> {
    run(context, Effort(20, QUICK_CLONING_LIMIT))
}

pub fn within_half_a_percent(context: &Context) -> Result<Vec<Check>> {
    run(context, Effort(1500, LIMIT))
}

fn run(context: &Context, effort: Effort) -> Result<Vec<Check>> {
    for_each(METHODS, |(method, weighting)| {
        let settings = format!(
            "particles = {{ per_cell = {}, weighting = '{weighting}' }}
            time = {{ transient_steps = 1000, sampling_steps = 4000 }}
            method.name = '{method}'",
            effort.0
        );
        let claim = Claim::Within(if weighting == "cell" { effort.1 } else { LIMIT });
        let check = |(name, ratio): (String, f64)| {
            Check::new(format!("{method}, {weighting}: {name} / initial"), ratio, 1.0, claim)
        };
        let ratios =
            [isolated(context, 0.002, &settings)?, isolated(context, 0.05, &settings)?, sealed(context, &settings)?];
        Ok(ratios.concat().into_iter().map(check).collect())
    })
}

/// A box of mirrors that is periodic along z keeps its energy, and its momentum along z. The rest of its motion becomes
/// heat, and translation and rotation share it.
fn isolated(context: &Context, knudsen: f64, settings: &str) -> Result<Vec<(String, f64)>> {
    const VELOCITY: [f64; 3] = [0.6, 0.0, 1.5];
    let temperature = (3.0 * 2.0 + 2.0 * 0.5 + VELOCITY[0].powi(2)) / 5.0;
    let model = case(&format!(
        "reference.knudsen = {knudsen}
        mesh = {{ generator = 'box', cells = [6, 6, 1], wall_spacing = 0.1, periodic = ['z'] }}
        boundary.'*'.type = 'specular'
        initial = {{ t_tra = 2, t_rot = 0.5, velocity = {VELOCITY:?} }}
        {settings}"
    ))?
    .model;
    let gas = pooled(&model, &context.solve(&model, &mut context.stream()), |_| true);
    let ratios = [
        ("mass", gas.density),
        ("momentum", gas.velocity.z / VELOCITY[2]),
        ("energy", (3.0 * gas.t_tra + 2.0 * gas.t_rot) / (5.0 * temperature)),
    ];
    Ok(ratios.map(|(name, ratio)| (format!("{name} of a box at Kn = {knudsen}"), ratio)).to_vec())
}

/// A sealed square with a hot lid keeps its mass, beside one that a stream flows through.
fn sealed(context: &Context, settings: &str) -> Result<Vec<(String, f64)>> {
    let text = format!(
        "gas.name = 'argon'
        reference.knudsen = 0.1
        freestream.mach = 0.3
        boundary = {{ left.type = 'freestream', right.type = 'wall', lid = {{ type = 'wall', temperature = 2 }} }}
        {settings}"
    );
    let model = case_on(layers::two_squares(6)?, &text)?.model;
    let gas = pooled(&model, &context.solve(&model, &mut context.stream()), |centre| centre.x > 1.0);
    Ok(vec![("mass of a sealed square".to_owned(), gas.density)])
}
