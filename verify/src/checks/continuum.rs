//! The continuum limit with default settings, against the Navier–Stokes–Fourier equations.

use super::{case, for_each};
use crate::observe::{couette_shear, wall_mean};
use crate::theory::channel;
use crate::{Check, Claim, Context, Result, Solver, goldens};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{Solution, WarningCode};
use rarefy_results::{Interpolator, summarise, surface_loads};
use std::f64::consts::FRAC_2_PI;

const FLUX_LIMIT: f64 = 0.02;
/// Of the lid's speed.
const VELOCITY_LIMIT: f64 = 0.03;

/// A step far below τ, which takes the run through cycles with particles.
const SHORT_STEPS: &str = "time = { cfl = 1e-4, transient_steps = 100, sampling_steps = 200 }";

/// Couette and Fourier flow on 30 cells, strongly and weakly driven.
pub fn channels(context: &Context) -> Result<Vec<Check>> {
    let flows = [("argon", 1.0, ""), ("nitrogen", 1e-3, ""), ("nitrogen", 1.0, SHORT_STEPS)];
    for_each([1e-3, 1e-4, 1e-5].into_iter().flat_map(|knudsen| flows.map(|flow| (knudsen, flow))), |(knudsen, flow)| {
        let (gas, drive, time) = flow;
        let between = |[low, high]: [String; 2]| {
            case(&format!(
                "gas.name = '{gas}'
                reference.knudsen = {knudsen}
                mesh = {{ generator = 'box', cells = [1, 30, 1], periodic = ['x', 'z'] }}
                boundary = {{ ymin = {{ type = 'wall', {low} }}, ymax = {{ type = 'wall', {high} }} }}
                {time}"
            ))
        };
        let subject =
            format!("Kn = {knudsen}, {gas}, drive {drive}{}", if time.is_empty() { "" } else { ", short steps" });
        let within = |name: &str, ratio: f64| {
            Check::new(format!("{subject}: {name} / theory"), ratio, 1.0, Claim::Within(FLUX_LIMIT))
        };

        let couette = between([-0.5, 0.5].map(|side| format!("velocity = [{}, 0, 0]", side * drive)))?;
        let (sheared, gas) = (context.solve(&couette.model, &mut context.stream()), &couette.model.gas);
        let shear = channel::couette_shear(gas, drive);
        let temperatures = [-0.5, 0.5].map(|side| 1.0 + side * drive);
        let fourier = between(temperatures.map(|temperature| format!("temperature = {temperature}")))?;
        let heated = context.solve(&fourier.model, &mut context.stream());
        let heat =
            wall_mean(&surface_loads(&fourier, &heated), |_| true, |row| -(row.heat_tra + row.heat_rot) * row.normal.y);
        let (expected_heat, middle) = (channel::heat_flux(gas, temperatures), heated.cells[15]);
        Ok(vec![
            within("wall shear", couette_shear(&couette, &sheared) / shear),
            within("stress in the middle", -sheared.cells[15].stress.m12 / shear),
            within("wall heat flux", heat / expected_heat),
            within("heat flux in the middle", -(middle.heat_flux_tra + middle.heat_flux_rot).y / expected_heat),
            Check::none(format!("{subject}: warnings"), warnings(&couette, &sheared) + warnings(&fourier, &heated)),
        ])
    })
}

fn warnings(case: &Case, solution: &Solution) -> usize {
    summarise(case, solution).warnings.len()
}

/// The plane cavity of argon on `cells`² graded cells, and the speed of its lid.
fn cavity_case(reynolds: f64, mach: f64, cells: usize, wall_spacing: f64) -> Result<(Case, f64)> {
    let speed = mach * (5.0_f64 / 3.0).sqrt();
    let text = format!(
        "gas.name = 'argon'
        reference.knudsen = {}
        mesh = {{ generator = 'box', cells = [{cells}, {cells}, 1], wall_spacing = {wall_spacing}, periodic = ['z'] }}
        boundary = {{ ymax = {{ type = 'wall', velocity = [{speed}, 0, 0] }}, '*'.type = 'wall' }}",
        speed / (reynolds * FRAC_2_PI.sqrt())
    );
    Ok((case(&text)?, speed))
}

/// The centre lines against Ghia et al. (1982), for each Reynolds and Mach number.
pub fn cavity(context: &Context, flows: &[[f64; 2]]) -> Result<Vec<Check>> {
    let data = goldens::published(context.settings, "cavity")?;
    for_each(flows, |&[reynolds, mach]| {
        let (case, speed) = cavity_case(reynolds, mach, 48, 0.008)?;
        let solution = context.solve(&case.model, &mut context.stream());
        let (fields, mut differences) = (Interpolator::new(&case, &solution), Vec::new());
        for row in data.rows().filter(|row| row.number("reynolds").is_ok_and(|found| found == reynolds)) {
            let along = usize::from(row.text("line") == Some("vertical"));
            let state = fields.at(&Vector::ith(along, row.number("position")? - 0.5));
            differences
                .push(state.map_or(f64::NAN, |state| state.velocity[1 - along]) / speed - row.number("velocity")?);
        }
        let subject = format!("Re = {reynolds}, Mach {mach}");
        // Corner cells of many mean free paths miss a part of the lid's force, which the velocities do not feel.
        let codes = summarise(&case, &solution).warning_codes;
        let others = codes.iter().filter(|&&code| code != WarningCode::CoarseMesh);
        Ok(vec![
            Check::largest(format!("{subject}: velocity / lid speed"), differences, VELOCITY_LIMIT),
            Check::none(format!("{subject}: warnings but that on the lid's force"), others.count()),
        ])
    })
}

/// Both solvers on a small cavity at low Mach numbers, where they have no noise and solve the same equations.
pub fn low_mach(_: &Context) -> Result<Vec<Check>> {
    /// The solves end at a residual of about 10⁻⁵ of the fluxes, which moves the solution by some tens of times that.
    const LIMIT: f64 = 1e-3;
    for_each([0.05, 1e-3], |mach| {
        let (case, speed) = cavity_case(100.0, mach, 12, 0.04)?;
        let [fast, reference] = Solver::BOTH.map(|solver| solver.solve(&case.model));
        let pairs = || fast.cells.iter().zip(&reference.cells);
        let velocities = pairs().map(|(a, b)| (a.state.velocity - b.state.velocity).norm() / speed);
        let [found, expected] =
            [&fast, &reference].map(|solution| summarise(&case, solution).boundaries["ymax"].force[0]);
        Ok(vec![
            Check::largest(format!("Mach {mach}: velocity / lid speed"), velocities, LIMIT),
            Check::new(format!("Mach {mach}: ratio of the lid's forces"), found / expected, 1.0, Claim::Within(LIMIT)),
        ])
    })
}
