//! Flows in time at Kn = 0.01, against SPARTA. Each is one run, whose noise counts against the limit with that of the data.

use super::{Size, case};
use crate::goldens::{Row, independent};
use crate::observe::weighted_mean;
use crate::{Check, Context, Result};
use rarefy_model::{Frame, Model, State};

const LIMIT: f64 = 0.03;
const BIN: f64 = 0.04;
const REPLICAS: f64 = 8.0;

/// The frames of a run with these many particles in a cell, over all replicas. Its step is τ/4.
fn solve(context: &Context, per_cell: f64, [end, interval]: [f64; 2], rest: &str) -> Result<(Model, Vec<Frame>)> {
    let text = format!(
        "gas = {{ name = 'argon', alpha = 1 }}
        reference.knudsen = 0.01
        particles.per_cell = {}
        time = {{ mode = 'unsteady', end = {end}, output_interval = {interval}, step = 0.002, replicas = {REPLICAS} }}
        {rest}",
        per_cell / REPLICAS
    );
    let model = case(&text)?.model;
    let frames = context.solve(&model, &mut context.stream()).frames;
    Ok((model, frames))
}

/// The cells are the data's, since those of 0.4 λ add 0.8% to the first shear.
pub fn plate(context: &Context) -> Result<Vec<Check>> {
    let rest = "mesh = { generator = 'box', cells = [1, 1000, 1], periodic = ['x', 'z'] }
        boundary = { ymin = { type = 'wall', velocity = [1, 0, 0] }, ymax.type = 'wall' }";
    let (model, frames) = solve(context, 3000.0, [2.0, 0.2], rest)?;
    let differences = differences(context, "impulsive-plate-kn0.01-lines", 1, (&model, &frames), 1.0)?;
    let mut checks: Vec<Check> =
        differences.into_iter().map(|(name, gaps)| Check::largest(name, gaps, LIMIT)).collect();

    let (walls, mut impulse) = (independent(context.settings, "impulsive-plate-kn0.01-walls")?, 0.0);
    let (first, mut shears, mut impulses) = (walls.first().number("shear_x")?, Vec::new(), Vec::new());
    for row in walls.rows() {
        let shear = weighted_mean(frame_of(&frames, &row)?.replicas.iter().map(|each| (1.0, each.totals[0].force.x)));
        impulse += shear * frames[1].time;
        shears.push((shear - row.number("shear_x")?) / first);
        impulses.push(impulse / row.number("impulse_x")? - 1.0);
    }
    checks.push(Check::largest("(shear - SPARTA's) / the first", shears, LIMIT));
    checks.push(Check::largest("impulse / SPARTA's - 1", impulses, LIMIT));
    Ok(checks)
}

/// The small check has too few particles for single bins, and takes the root mean square.
pub fn shock_tube(context: &Context, size: Size) -> Result<Vec<Check>> {
    /// The highest in the data.
    const SPEED: f64 = 0.885;
    let rest = "mesh = { generator = 'box', cells = [250, 1, 1], periodic = ['y', 'z'] }
        boundary.'*'.type = 'specular'
        initial.density = 'if(x < 0, 1, 1/8)'";
    let (model, frames) = solve(context, size.count(context, [1600.0, 32_000.0]), [0.2, 0.1], rest)?;
    let check = |(name, gaps): (String, Vec<f64>)| match size {
        Size::Small => {
            let mean_square = weighted_mean(gaps.iter().map(|gap| (1.0, gap * gap)));
            Check::largest(
                format!("shock tube at Kn = 0.01: rms of {name}"),
                [mean_square.sqrt()],
                context.widened(LIMIT),
            )
        }
        Size::Real => Check::largest(name, gaps, LIMIT),
    };
    Ok(differences(context, "shock-tube-kn0.01-lines", 0, (&model, &frames), SPEED)?.into_iter().map(check).collect())
}

fn frame_of<'a>(frames: &'a [Frame], row: &Row) -> Result<&'a Frame> {
    let time = row.number("time")?;
    let frame = frames.iter().find(|frame| (frame.time - time).abs() < 1e-9);
    frame.ok_or_else(|| row.error(&format!("the run has no frame at t = {time}")))
}

/// The differences from the `data` in each bin along an `axis`: relative in density and temperature, and over `speed` in
/// velocity.
fn differences(
    context: &Context,
    data: &str,
    axis: usize,
    (model, frames): (&Model, &[Frame]),
    speed: f64,
) -> Result<Vec<(String, Vec<f64>)>> {
    let names = ["density / SPARTA's - 1", "(ux - SPARTA's) / speed", "(uy - SPARTA's) / speed", "T_t / SPARTA's - 1"];
    let mut columns = names.map(|name| (name.to_owned(), Vec::new()));
    for row in independent(context.settings, data)?.rows() {
        let (frame, centre) = (frame_of(frames, &row)?, row.number("position")?);
        let cells =
            (0..frame.cells.len()).filter(|&cell| (model.mesh.cells[cell].centre[axis] - centre).abs() < 0.5 * BIN);
        let states: Vec<State> = cells.map(|cell| frame.state(cell)).collect();
        let by_mass = |value: fn(&State) -> f64| weighted_mean(states.iter().map(|gas| (gas.density, value(gas))));
        let gaps = [
            weighted_mean(states.iter().map(|gas| (1.0, gas.density))) / row.number("density")? - 1.0,
            (by_mass(|gas| gas.velocity.x) - row.number("ux")?) / speed,
            (by_mass(|gas| gas.velocity.y) - row.number("uy")?) / speed,
            by_mass(|gas| gas.t_tra) / row.number("t_tra")? - 1.0,
        ];
        columns.iter_mut().zip(gaps).for_each(|((_, column), gap)| column.push(gap));
    }
    Ok(columns.into())
}
