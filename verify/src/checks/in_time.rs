//! Flows in time without collisions, against their exact solutions. All vary along x alone.

use super::{Size, case};
use crate::observe::{midpoints, weighted_mean};
use crate::theory::{free_molecular::effusion, streaming::Contact};
use crate::{Check, Claim, Context, Estimate, Result};
use rarefy_mesh::Vector;
use rarefy_model::{Frame, Model, Readings, State};

const CELLS: usize = 10;
/// The replicas of one run.
const REPLICAS: usize = 32;
/// In the units of the case. The particles are so many that this is over six standard errors everywhere.
const LIMITS: [f64; 2] = [0.03, 0.01];
/// Those of the totals.
const RESOLUTIONS: [f64; 2] = [0.045, 0.01];

pub fn run(context: &Context, size: Size) -> Result<Vec<Check>> {
    let flows = [plate(context, size)?, shock_tube(context, size)?, filling(context, size)?, warming(context, size)?];
    Ok(flows.concat())
}

/// Runs of one case: one if the check is small, and nine for a third of the noise.
struct Runs {
    subject: &'static str,
    model: Model,
    frames: Vec<Vec<Frame>>,
    limit: f64,
    resolution: f64,
}

impl Runs {
    fn of(
        context: &Context,
        size: Size,
        subject: &'static str,
        per_cell: f64,
        [time, rest]: [&str; 2],
    ) -> Result<Self> {
        let text = format!(
            "reference.knudsen = inf
            mesh = {{ generator = 'box', cells = [{CELLS}, 1, 1], periodic = ['y', 'z'] }}
            particles.per_cell = {}
            time = {{ mode = 'unsteady', replicas = {REPLICAS}, {time} }}
            {rest}",
            context.scaled(per_cell)
        );
        let (model, count) = (case(&text)?.model, if size == Size::Small { 1 } else { 9 });
        let frames = context.replicas(count, |stream| context.solve(&model, stream).frames);
        Ok(Self {
            subject,
            model,
            frames,
            limit: size.limit(context, LIMITS),
            resolution: size.limit(context, RESOLUTIONS),
        })
    }

    /// The number, and the times before and at the end, of each output interval.
    fn intervals(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        (1..).zip(self.frames[0].windows(2).map(|pair| [pair[0].time, pair[1].time]))
    }

    /// Holds the `fields` of every cell and frame against the `exact` mean between two values of x, and their stated errors
    /// against those differences.
    fn profiles(&self, fields: &[Field], exact: impl Fn([f64; 2], f64) -> State) -> Vec<Check> {
        let (mut checks, mut scores, count) = (Vec::new(), Vec::new(), self.frames.len() as f64);
        for (name, field) in fields {
            let mut gaps = Vec::new();
            for (frame, [_, time]) in self.intervals() {
                for (cell, x) in self.model.mesh.cells.iter().map(|cell| cell.centre.x).enumerate() {
                    let found: f64 = self.frames.iter().map(|run| field(&run[frame].state(cell)) / count).sum();
                    let variance: f64 =
                        self.frames.iter().map(|run| (field(&run[frame].error(cell)) / count).powi(2)).sum();
                    let gap = found - field(&exact([-0.5, 0.5].map(|side| x + side / CELLS as f64), time));
                    gaps.push(gap);
                    scores.push((1.0, gap * gap / variance));
                }
            }
            checks.push(Check::largest(format!("{}: {name} - exact", self.subject), gaps, self.limit));
        }
        let name = format!("{}: ln(differences / stated errors)", self.subject);
        checks.push(Check::new(name, 0.5 * weighted_mean(scores).ln(), 0.0, Claim::Within(2f64.ln())));
        checks
    }

    /// Holds the relative `error` of a replica's totals, in each interval, against zero.
    fn series(&self, name: &str, error: impl Fn(&Readings, [f64; 2]) -> f64) -> Vec<Check> {
        let check = |(frame, times): (usize, [f64; 2])| {
            let errors = self.frames.iter().flat_map(|run| &run[frame].replicas).map(|each| error(each, times));
            let name = format!("{}: error in {name} at t = {:.2}", self.subject, times[1]);
            Check::new(name, Estimate::of(errors), 0.0, Claim::Resolves { allowance: 0.0, resolution: self.resolution })
        };
        self.intervals().map(check).collect()
    }
}

type Field = (&'static str, fn(&State) -> f64);

const DENSITY: Field = ("density", |gas| gas.density);
const NORMAL: Field = ("ux", |gas| gas.velocity.x);
const SLIDING: Field = ("uy", |gas| gas.velocity.y);
const TEMPERATURE: Field = ("T_t", |gas| gas.t_tra);
/// The index of the boundary `xmin`.
const XMIN: usize = 0;

/// A wall at the gas's temperature starts to slide. It emits as many molecules as before, as if a gas behind it slid.
fn plate(context: &Context, size: Size) -> Result<Vec<Check>> {
    let boundaries = "boundary = { xmin = { type = 'wall', velocity = [0, 2, 0] }, xmax.type = 'inflow' }";
    let runs = Runs::of(context, size, "plate", 3000.0, ["end = 0.9, output_interval = 0.3, step = 0.1", boundaries])?;
    let contact = Contact { behind: State::AT_REST.with_velocity(2.0 * Vector::y()), ahead: State::AT_REST };
    let profiles =
        runs.profiles(&[DENSITY, SLIDING, TEMPERATURE], |ends, time| contact.mean(ends.map(|x| x + 0.5), time));
    Ok([profiles, runs.series("shear", |each, _| -each.totals[XMIN].force.y / (2.0 * effusion(1.0, 1.0)) - 1.0)]
        .concat())
}

/// Each end is open to its own gas, so the tube is as if endless.
fn shock_tube(context: &Context, size: Size) -> Result<Vec<Check>> {
    let gases = "initial = { density = 'if(x < 0, 1, 0.25)', temperature = 'if(x < 0, 1, 0.8)' }
        boundary = { xmin.type = 'inflow', xmax = { type = 'inflow', density = 0.25, temperature = 0.8 } }";
    let runs = Runs::of(context, size, "shock tube", 3500.0, ["end = 0.3, output_interval = 0.1, step = 0.05", gases])?;
    let contact = Contact { behind: State::AT_REST, ahead: State::new(0.25, Vector::zeros(), 0.8, 0.8) };
    Ok(runs.profiles(&[DENSITY, NORMAL, TEMPERATURE], |ends, time| contact.mean(ends, time)))
}

/// An empty slab with a mirror at its far end fills from a reservoir. Unfolded at the mirror, that is an expansion into a
/// vacuum, of which the molecules beyond twice the depth have left again. The particles' weight changes on the way.
fn filling(context: &Context, size: Size) -> Result<Vec<Check>> {
    let start = "initial.density = 0\nboundary = { xmin.type = 'inflow', xmax.type = 'specular' }";
    let runs = Runs::of(context, size, "filling", 1600.0, ["end = 3, output_interval = 0.5, step = 0.125", start])?;
    let contact = Contact { behind: State::AT_REST, ahead: State::AT_REST.with_density(0.0) };
    let density = |[low, high]: [f64; 2], time: f64| {
        [[0.5 + low, 0.5 + high], [1.5 - high, 1.5 - low]].map(|ends| contact.mean(ends, time).density).iter().sum()
    };
    let mass = |time: f64| if time > 0.0 { density([-0.5, 0.5], time) } else { 0.0 };
    let inflow = |[before, now]: [f64; 2]| (mass(now) - mass(before)) / (now - before);
    let profiles = runs.profiles(&[DENSITY], |ends, time| State::AT_REST.with_density(density(ends, time)));
    let masses = runs.series("mass", |each, [_, now]| each.mass / mass(now) - 1.0);
    let inflows = runs.series("inflow", |each, times| (-each.totals[XMIN].mass - inflow(times)) / effusion(1.0, 1.0));
    Ok([profiles, masses, inflows].concat())
}

/// A wall warms beside an endless gas, which sends it the flux J of equilibrium throughout. Nitrogen then takes the heat
/// 3J(T_w − 1), and the pressure is (1 + √T_w)/2.
fn warming(context: &Context, size: Size) -> Result<Vec<Check>> {
    const STEPS: usize = 3;
    let boundaries = "boundary = { xmin = { type = 'wall', temperature = '2 + 20 * t^2' }, xmax.type = 'inflow' }";
    let runs =
        Runs::of(context, size, "warming wall", 3000.0, ["end = 0.9, output_interval = 0.3, step = 0.1", boundaries])?;
    // A step has the temperature of its middle.
    let mean = |[before, now]: [f64; 2], of_temperature: fn(f64) -> f64| {
        let temperatures = midpoints(STEPS).map(|share| 2.0 + 20.0 * (before + share * (now - before)).powi(2));
        temperatures.map(of_temperature).sum::<f64>() / STEPS as f64
    };
    let heat = |times| mean(times, |wall| 3.0 * effusion(1.0, 1.0) * (wall - 1.0));
    let pressure = |times| mean(times, |wall| 0.5 * (1.0 + wall.sqrt()));
    let heats = runs.series("heat", |each, times| -each.totals[XMIN].heat / heat(times) - 1.0);
    let pressures = runs.series("pressure", |each, times| -each.totals[XMIN].force.x / pressure(times) - 1.0);
    Ok([heats, pressures].concat())
}
