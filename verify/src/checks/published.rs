//! Hypersonic cylinders and tubes into a vacuum, against goldens/published. Each is one run, whose noise counts against
//! the limit.

use super::{case_on, for_each, no_warnings};
use crate::{Check, Claim, Context, Result, gmsh, goldens, layers};
use crate::{
    goldens::Row,
    layers::{Cells, CylinderGrid},
};
use rarefy_case::Case;
use rarefy_mesh::Mesh;
use rarefy_results::summarise;
use std::f64::consts::{PI, TAU};

const BOLTZMANN: f64 = 1.380649e-23;
const ARGON_MASS: f64 = 6.63e-26;
const CYLINDER_DIAMETER: f64 = 0.3048;

/// The flow of one `row` of Lofthouse's table, with this many sampling steps.
pub(super) fn cylinder_case(row: &Row, grid: CylinderGrid, steps: u64) -> Result<Case> {
    let knudsen = row.number("Kn")?;
    // The shock, and the molecules that come back through it, reach further upstream in a thinner gas.
    let (ahead, around) = (0.9 + 7.0 * knudsen, 1.5 + 6.0 * knudsen);
    cylinder_on(layers::cylinder(grid, ahead, around)?.scaled(CYLINDER_DIAMETER), row, steps)
}

fn cylinder_on(mesh: Mesh, row: &Row, steps: u64) -> Result<Case> {
    let text = format!(
        "units = 'si'
            gas = {{ name = 'argon', diameter = 3.595e-10, diameter_temperature = 1000, omega = 0.734, alpha = 1 }}
            reference = {{ number_density = {:e}, temperature = 200, length = {CYLINDER_DIAMETER} }}
            freestream.velocity = [{}, 0, 0]
            boundary.body = {{ type = 'wall', temperature = {} }}
            boundary.farfield.type = 'freestream'
            boundary.'*'.type = 'specular'
            particles = {{ per_cell = 30, weighting = 'cell' }}
            time = {{ cfl = 0.4, sampling_steps = {steps} }}",
        row.number("n_per_m3")?,
        row.number("U_m_s")?,
        row.number("T_wall_K")?,
    );
    case_on(mesh, &text)
}

/// Lofthouse's cylinder at one Mach number, on about 3000 quadrangles.
pub fn cylinder(context: &Context, mach: f64) -> Result<Vec<Check>> {
    let data = goldens::published(context.settings, "cylinder")?;
    for_each(data.rows().filter(|row| row.number("mach").is_ok_and(|found| found == mach)), |row| {
        let knudsen = row.number("Kn")?;
        let grid = CylinderGrid {
            cells: [60, 50],
            wall_spacing: 2e-4 + 0.03 * knudsen,
            grading: layers::graded,
            kind: Cells::Quadrangles,
        };
        // In the densest gas viscosity no longer damps what the shock's cells add to the stagnation flow, noise and error alike.
        let finer_in_the_shock = CylinderGrid { cells: [56, 56], grading: layers::levelled, ..grid };
        let (grid, steps) = if knudsen < 0.005 { (finer_in_the_shock, 16_000) } else { (grid, 6000) };
        against_lofthouse(context, &cylinder_case(&row, grid, steps)?, &row)
    })
}

/// The same at Mach 10 and Kn = 0.01, on 5000 triangles of Gmsh that are not stretched along the wall.
pub fn cylinder_on_triangles(context: &Context) -> Result<Vec<Check>> {
    let data = goldens::published(context.settings, "cylinder")?;
    let (row, path) = (data.find("Kn", "0.01")?, gmsh::mesh(&context.settings.root, "cylinder", 0.003)?);
    // The layer is then one diameter deep, like the quadrangles'.
    let mesh = rarefy_mesh::read(&path, CYLINDER_DIAMETER.recip())?.scaled(CYLINDER_DIAMETER);
    against_lofthouse(context, &cylinder_on(mesh, &row, 6000)?, &row)
}

fn against_lofthouse(context: &Context, case: &Case, row: &Row) -> Result<Vec<Check>> {
    let solution = context.solve(&case.model, &mut context.stream());
    let summary = summarise(case, &solution);
    let drag = 2.0 * summary.boundaries["body"].force[0] / CYLINDER_DIAMETER;
    let peak = summary.boundaries["body"].peak_heat_flux.unwrap_or(f64::NAN);
    let subject = format!("Kn = {}, in {:.0} s", row.number("Kn")?, solution.seconds.total);
    let ratio = |name: &str, ratio: f64, limit| {
        Check::new(format!("{subject}: {name} / published"), ratio, 1.0, Claim::Within(limit))
    };
    Ok(vec![
        ratio("drag", drag / row.number("drag_N_per_m")?, 0.02),
        ratio("peak heat flux", peak / (1e3 * row.number("peak_heat_flux_kW_m2")?), 0.05),
        no_warnings(&subject, &summary),
    ])
}

/// Hard spheres through a tube of this length over its radius, from a reservoir into a vacuum.
pub fn tube(context: &Context, length: f64) -> Result<Vec<Check>> {
    const RADIUS: f64 = 1e-3;
    const TEMPERATURE: f64 = 300.0;
    const DIAMETER: f64 = 3.66e-10;
    let data = goldens::published(context.settings, "tube")?;
    let thermal_speed = (2.0 * BOLTZMANN * TEMPERATURE / ARGON_MASS).sqrt();
    // The first Chapman–Enskog approximation, and the factor of the higher ones.
    let viscosity = 1.016 * 5.0 * (ARGON_MASS * BOLTZMANN * TEMPERATURE / PI).sqrt() / (16.0 * DIAMETER * DIAMETER);
    for_each(data.rows().filter(|row| row.number("length").is_ok_and(|found| found == length)), |row| {
        let delta = row.number("delta")?;
        let pressure = delta * viscosity * thermal_speed / RADIUS;
        let text = format!(
            "units = 'si'
            gas = {{ name = 'hard spheres', mass = {ARGON_MASS:e}, diameter = {DIAMETER:e}, omega = 0.5 }}
            reference = {{ pressure = {pressure}, temperature = {TEMPERATURE}, length = {RADIUS} }}
            freestream = {{}}
            boundary = {{ inlet.type = 'freestream', outlet.type = 'vacuum', sides.type = 'specular', wall.type = 'wall' }}
            particles.weighting = 'cell'
            time.cfl = 0.5"
        );
        let case = case_on(layers::tube(length)?.scaled(RADIUS), &text)?;
        let solution = context.solve(&case.model, &mut context.stream());
        let mut summary = summarise(&case, &solution);
        // The heat at the tube's rim is no part of these data, and at δ = 100 the mesh does not resolve it.
        summary
            .warnings
            .retain(|warning| !(warning.starts_with("the mesh is too coarse") && warning.contains(" heat ")));
        let orifice = PI.sqrt() * RADIUS * RADIUS * pressure / thermal_speed * layers::WEDGE_ANGLE / TAU;
        // The reported flows are reconciled, so the outflow that they were made from is checked too.
        let (inlet, outlet) = (&summary.boundaries["inlet"], &summary.boundaries["outlet"]);
        let raw = case.model.totals(|face| solution.boundary_fluxes[face])[outlet.index].mass;
        let [inflow, outflow] =
            [-inlet.mass_flow, raw * case.units.area() * case.units.mass_flux()].map(|flow| flow / orifice);
        let [first, second] = [row.number("flow")?, row.number("other_flow")?];
        let nearer = |flow: f64| if (flow - first).abs() < (flow - second).abs() { first } else { second };
        let imbalance = summary.dig.and_then(|dig| dig.mass_imbalance).unwrap_or(0.0);
        let subject =
            format!("delta = {delta}, in {:.0} s, with an imbalance of {imbalance:.3}", solution.seconds.total);
        Ok(vec![
            Check::new(
                format!("{subject}: reported inflow / published"),
                inflow / nearer(inflow),
                1.0,
                Claim::Within(0.03),
            ),
            Check::new(
                format!("{subject}: raw outflow / published"),
                outflow / nearer(outflow),
                1.0,
                Claim::Within(0.03),
            ),
            no_warnings(&subject, &summary),
        ])
    })
}
