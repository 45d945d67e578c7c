//! The cases of cases/ at the accuracy that Rarefy promises, against goldens/independent.

use super::free_molecular::{exact_loads, load_ratios};
use super::{Cycles, REPLICAS, UNIFORM_GAS, case};
use crate::goldens::{self, Flow, Limit};
use crate::observe::Section;
use crate::theory::gas::viscosity;
use crate::{Check, Claim, Context, Estimate, Result, Solver, meshes};
use rarefy_case::Case;
use rarefy_model::{Model, Solution};
use rarefy_results::summarise;
use std::f64::consts::{SQRT_2, TAU};

/// The sphere with one weight and one step.
const UNIFORM: &str = "particles.weighting=uniform particles.per_cell=100 time.step=0.01 time.transient_steps=1000";

/// A file of cases/, with overrides as `--set` takes them, between spaces.
pub(super) fn load(context: &Context, name: &str, overrides: &str) -> Result<Case> {
    load_with(context, name, overrides.split_whitespace().map(String::from).collect())
}

pub(super) fn load_with(context: &Context, name: &str, mut overrides: Vec<String>) -> Result<Case> {
    overrides.extend(context.settings.overrides.clone());
    Ok(Case::load(&context.settings.root.join(format!("cases/{name}.toml")), &overrides)?)
}

/// The case's one long run is shared out among replicas with fewer particles.
pub fn couette(context: &Context, knudsen: &str, per_cell: u32, steps: u32, cycles: Cycles) -> Result<Vec<Check>> {
    let overrides = format!("reference.knudsen={knudsen} particles.per_cell={per_cell} time.sampling_steps={steps}");
    let case = &load(context, "couette", &overrides)?;
    let runs = &context.replicas(REPLICAS, |stream| context.solve(&case.model, stream));
    let flow =
        Flow { settings: context.settings, data: &format!("couette-kn{knudsen}"), errors_allowed: 0.0, case, runs };
    let shear = flow.walls(&["ymin", "ymax"], &["shear_x"], Limit::Relative(0.04))?;
    let velocities = flow.lines(Section::Point, &["ux"], Limit::Absolute(0.015 * SQRT_2))?;
    Ok([shear, velocities, vec![cycles.check("DIG", runs)]].concat())
}

/// Without collisions the far field does not matter, so the mesh is cut down to the cells near the body.
pub fn collisionless_sphere(context: &Context) -> Result<Vec<Check>> {
    let overrides = format!("{UNIFORM} method.collisions=false time.transient_steps=0 time.sampling_steps=200");
    let model = cropped(load(context, "sphere", &overrides)?.model, 0.65)?;
    let [drag, _] = context.measure(REPLICAS, |stream| load_ratios(&model, &context.solve(&model, stream)));
    Ok(vec![Check::new("drag / theory", drag, 1.0, Claim::Within(0.01))])
}

/// One run, since fewer particles would change the collisions in the small cells at the body.
/// The reference solver gets the mesh within four mean free paths of the centre, an eighth of the particles.
pub fn sphere(context: &Context) -> Result<Vec<Check>> {
    let mut case = load(context, "sphere", &format!("{UNIFORM} time.sampling_steps=2500"))?;
    if context.solver == Solver::Reference {
        case.model = cropped(case.model, 4.0)?;
    }
    let solution = context.solve(&case.model, &mut context.stream());
    let value = summarise(&case, &solution).drag_coefficient.unwrap_or(f64::NAN);
    let sectors = drag_by_sector(&case.model, &solution);
    let drag = Estimate { value, error: value * sectors.error / sectors.value, dof: sectors.dof };
    let datum = goldens::independent(context.settings, "sphere-kn1-totals")?.first().number("drag_coefficient")?;
    Ok(vec![
        Check::new("drag coefficient", drag, datum, Claim::Within(0.03 * datum)),
        Cycles::Applied.check("DIG", [&solution]),
    ])
}

fn cropped(mut model: Model, radius: f64) -> Result<Model> {
    model.mesh = meshes::cropped(&model.mesh, radius, "farfield")?.into();
    Ok(model)
}

/// Sectors about the x axis serve as replicas: the noise is that of the impacts, and each falls in one sector.
/// Each sector's drag is taken over its free-molecular value, since the sectors' faces differ.
fn drag_by_sector(model: &Model, solution: &Solution) -> Estimate {
    const SECTORS: usize = 40;
    let mut drags = [(0.0, 0.0); SECTORS];
    for (number, exact) in exact_loads(model) {
        let face = &model.mesh.faces[number];
        let turn = face.centre.z.atan2(face.centre.y) / TAU + 0.5;
        let sector = &mut drags[(turn * SECTORS as f64) as usize % SECTORS];
        sector.0 += solution.boundary_fluxes[number].momentum.x * face.area;
        sector.1 += exact.momentum.x;
    }
    Estimate::of(drags.map(|(measured, exact)| measured / exact))
}

/// T_r of nitrogen over ten relaxation times, from the data's own first row.
pub fn relaxation(context: &Context) -> Result<Vec<Check>> {
    const STEPS_PER_TAU: f64 = 2.0;
    /// The data come from one run, and have no column of errors.
    const DATA_ERROR: f64 = 0.002;
    let data = goldens::independent(context.settings, "relaxation")?;
    let mut model = case(&format!(
        "{UNIFORM_GAS}
        reference.knudsen = 0.001
        initial = {{ t_tra = {}, t_rot = {} }}
        particles.per_cell = 20000
        time = {{ step = 1e-4, transient_steps = 0, sampling_steps = 20 }}",
        data.first().number("t_tra")?,
        data.first().number("t_rot")?,
    ))?
    .model;
    model.time.step = viscosity(&model.gas, 1.0) / STEPS_PER_TAU;
    let histories = context.replicas(REPLICAS, |stream| context.solve(&model, stream).history);
    let check = |row: goldens::Row| {
        let time = row.number("time_over_tau0")?;
        let step = (time * STEPS_PER_TAU).round() as usize;
        let t_rot = Estimate::of(histories.iter().map(|rows| rows.get(step).map_or(f64::NAN, |row| row.t_rot)));
        let datum = Estimate { error: DATA_ERROR, ..row.number("t_rot")?.into() };
        let claim = Claim::Resolves { allowance: 0.0, resolution: 0.015 };
        Ok(Check::new(format!("T_r at {time} tau"), t_rot, datum, claim))
    };
    data.rows().skip(1).map(check).collect()
}
