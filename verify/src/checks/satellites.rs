//! CYGNSS and CHAMP without collisions, against the published test-particle runs of Walker. Their surfaces are not in the project.

use crate::{Check, Claim, Context, Result, goldens};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_results::summarise;
use std::path::Path;

/// Every `stride`th run of the satellite of this `name`, whose surface is in the `folder`.
pub fn against_walker(
    context: &Context,
    name: &str,
    folder: &Path,
    (stride, limit): (usize, f64),
) -> Result<Vec<Check>> {
    let (table, mut checks) =
        (goldens::published(context.settings, &format!("satellite-{}", name.to_lowercase()))?, Vec::new());
    for (number, row) in table.rows().enumerate().step_by(stride) {
        let columns = [
            "speed",
            "wall_temperature",
            "gas_temperature",
            "normal_accommodation",
            "tangential_accommodation",
            "yaw",
            "pitch",
        ];
        let values = columns.iter().map(|column| row.number(column)).collect::<Result<Vec<f64>>>()?;
        let [speed, wall, gas, normal, tangential, yaw, pitch] = std::array::from_fn(|column| values[column]);
        let text = format!(
            "units = 'si'
            gas.name = '{}'
            reference = {{ number_density = 1e12, temperature = {gas}, area = 1 }}
            method.collisions = false
            mesh.surface = '{name}_final_ascii.stl'
            freestream = {{ speed = {speed}, angle_of_attack = {}, sideslip = {} }}
            boundary.body = {{ type = 'wall', temperature = {wall}, model = 'cll', normal_accommodation = {normal}, tangential_accommodation = {tangential} }}",
            row.text("species").unwrap_or_default(),
            yaw.to_degrees(),
            pitch.to_degrees(),
        );
        let case = Case::from_text(&text, folder, &[])?;
        let summary = summarise(&case, &context.solve(&case.model, &mut context.stream()));
        // The published drag adds up the magnitudes of the force's parts along the stream.
        let parts = Vector::from(summary.force_coefficients.unwrap_or_default())
            .component_mul(&case.model.drag_direction().unwrap_or_default());
        let ratio =
            parts.abs().sum() / (summary.projected_area.unwrap_or_default() * row.number("drag_coefficient")?);
        checks.push(Check::new(
            format!("{name}, run {}: drag / Walker's", number + 1),
            ratio,
            1.0,
            Claim::Within(limit),
        ));
    }
    Ok(checks)
}
