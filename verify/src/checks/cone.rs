//! Allègre's 70° blunted cone from its 2D meridian, against the DSMC of Moss, Dogra and Wilmoth (1993). Each case is one
//! run, whose noise counts against the limit.

use super::{case, for_each, no_warnings};
use crate::{Check, Claim, Context, Result, gmsh, goldens};
use rarefy_model::collision_time_ratio;
use rarefy_results::{summarise, surface_loads};

const NITROGEN_MASS: f64 = 4.65e-26;
const DIAMETER: f64 = 0.05;
/// The edge length on the front of the body, in millimetres.
const CELL_SIZE: f64 = 0.3;
/// The faces within this distance of the nose give its heat flux.
const NOSE: f64 = 1.5e-3;

pub fn against_moss(context: &Context) -> Result<Vec<Check>> {
    // Rotation takes part in one collision in five.
    let rotation = 5.0 * collision_time_ratio(0.75, 1.0);
    for_each(goldens::published(context.settings, "cone")?.rows(), |row| {
        let (geometry, density, speed) =
            (row.text("geometry").unwrap_or_default(), row.number("density_kg_m3")?, row.number("U_m_s")?);
        let case = case(&format!(
            "units = 'si'
            gas = {{ diameter = 4.07e-10, diameter_temperature = 300, omega = 0.75, rotational_collision_number = {rotation} }}
            reference = {{ number_density = {:e}, temperature = {}, length = {DIAMETER} }}
            mesh = {{ file = {:?}, scale = 0.001, axisymmetric = true }}
            freestream.velocity = [{speed}, 0, 0]
            boundary = {{ body = {{ type = 'wall', temperature = 300 }}, farfield.type = 'freestream' }}
            particles = {{ per_cell = 30, weighting = 'cell' }}
            time = {{ cfl = 0.4, sampling_steps = 6000 }}",
            density / NITROGEN_MASS,
            row.number("T_K")?,
            gmsh::mesh(&context.settings.root, geometry, CELL_SIZE)?,
        ))?;
        let solution = context.solve(&case.model, &mut context.stream());
        let summary = summarise(&case, &solution);
        let mut nose = surface_loads(&case, &solution);
        nose.retain(|face| face.centre.norm() < NOSE);
        let heat: f64 = nose.iter().map(|face| face.area * (face.heat_tra + face.heat_rot)).sum();
        let heat_coefficient = 2.0 * heat / (nose.iter().map(|face| face.area).sum::<f64>() * density * speed.powi(3));
        let subject = format!("{geometry}, case {}, in {:.0} s", row.number("case")?, solution.seconds.total);
        let ratio = |name: &str, ratio: f64, limit| {
            Check::new(format!("{subject}: {name} / published"), ratio, 1.0, Claim::Within(limit))
        };
        Ok(vec![
            ratio("drag", summary.drag_coefficient.unwrap_or(f64::NAN) / row.number("drag_coefficient")?, 0.02),
            ratio("heat flux at the nose", heat_coefficient / row.number("stagnation_heat_coefficient")?, 0.05),
            no_warnings(&subject, &summary),
        ])
    })
}
