//! The coefficients, the moments and the peak heat flux of a body, and their errors.

use super::{REPLICAS, case_on, free_molecular::exact_loads, ratios};
use crate::{Check, Claim, Context, Estimate, Result, meshes};
use rarefy_mesh::Vector;
use rarefy_results::{summarise, surface_loads};

/// A satellite of three cubes in a row, whose faces are cut into many, without collisions and at an angle in the x–z
/// plane. All of its front has the peak heat flux, so the hottest of the front's faces has far more.
pub fn satellite(context: &Context) -> Result<Vec<Check>> {
    let across = [-0.6, -0.5, -0.25, 0.0, 0.25, 0.5, 0.6];
    let is_outside = |x: &Vector, margin: f64| x.yz().amax() > 0.5 + margin || (x.x - 1.5).abs() > 1.5 + margin;
    let name = |x: &Vector| if is_outside(x, 0.01) { "farfield" } else { "body" };
    let mesh = meshes::blocks([&[-0.1, 0.0, 1.0, 2.0, 3.0, 3.1], &across, &across], |x| is_outside(x, 0.0), name)?;
    let text = "reference = { knudsen = inf, area = 1 }
        freestream = { mach = 5, direction = [3, 0, 1] }
        boundary = { body = { type = 'wall', temperature = 0.3 }, farfield.type = 'freestream' }
        particles.per_cell = 2
        time = { step = 0.004, transient_steps = 0, sampling_steps = 800 }";
    let mut case = case_on(mesh, text)?;
    case.model.moment_centre = Vector::new(0.5, 0.0, 0.0);
    let (model, stream) = (&case.model, case.model.initial.velocity);
    let (faces, loads, scale) = (&model.mesh.faces, exact_loads(model), 0.5 * stream.norm_squared());
    let force: Vector = loads.iter().map(|(_, load)| load.momentum / scale).sum();
    let arm = |face: usize| faces[face].centre - model.moment_centre;
    let moment: Vector = loads.iter().map(|(face, load)| arm(*face).cross(&load.momentum) / scale).sum();
    let lift = force.dot(&Vector::new(-1.0, 0.0, 3.0).normalize());
    let heats = loads.iter().map(|(face, load)| (load.energy_tra + load.energy_rot) / faces[*face].area);
    let peak = heats.fold(0.0, f64::max);

    let runs = context.replicas(REPLICAS, |stream| {
        let solution = context.solve(model, stream);
        let (summary, rows) = (summarise(&case, &solution), surface_loads(&case, &solution));
        let body = summary.boundaries["body"];
        let front = rows.iter().filter(|row| row.normal.x > 0.5).min_by_key(|row| row.face);
        let pair =
            |value: Option<f64>, error: Option<f64>, exact: f64| [value, error].map(|x| x.unwrap_or(0.0) / exact);
        let on_axis = |vector: Option<[f64; 3]>, axis: usize| vector.map(|vector| vector[axis]);
        [
            pair(on_axis(summary.force_coefficients, 2), on_axis(summary.force_coefficients_err, 2), force.z),
            pair(summary.side_coefficient, summary.side_coefficient_err, lift),
            pair(on_axis(summary.moment_coefficients, 1), on_axis(summary.moment_coefficients_err, 1), moment.y),
            pair(body.peak_heat_flux, body.peak_heat_flux_err, peak),
            pair(front.map(|row| row.heat_flux()), front.map(|row| row.heat_flux_err), peak),
        ]
    });
    let names = ["force along z", "lift", "pitching moment", "peak heat flux", "heat flux of a face"];
    let means: [Estimate; 5] = std::array::from_fn(|k| Estimate::of(runs.iter().map(|run| run[k][0])));
    let mut checks = ratios("satellite", names, means, Claim::Resolves { allowance: 0.0, resolution: 0.06 });
    for (k, name) in names.into_iter().enumerate() {
        let stated = (runs.iter().map(|run| run[k][1].powi(2)).sum::<f64>() / REPLICAS as f64).sqrt();
        let ratio = stated / (means[k].error * (REPLICAS as f64).sqrt());
        checks.push(Check::new(
            format!("{name}: ln(stated error / scatter)"),
            ratio.ln(),
            0.0,
            Claim::Within(2f64.ln()),
        ));
    }
    Ok(checks)
}
