//! `time.target`: the result that the target error applies to.

use crate::input::{Entry, Result, hint};
use rarefy_mesh::Mesh;
use rarefy_model::{BoundaryQuantity, Model, Target};

const OF_THE_FLOW: [(&str, Target); 3] =
    [("drag", Target::Drag), ("lift", Target::Lift), ("mean_pressure", Target::MeanPressure)];

const OF_A_BOUNDARY: [(&str, BoundaryQuantity); 12] = [
    ("mass_flow", BoundaryQuantity::MassFlow),
    ("throughput", BoundaryQuantity::MassFlow),
    ("heat", BoundaryQuantity::Heat),
    ("peak_heat_flux", BoundaryQuantity::PeakHeatFlux),
    ("force", BoundaryQuantity::Force(None)),
    ("force_x", BoundaryQuantity::Force(Some(0))),
    ("force_y", BoundaryQuantity::Force(Some(1))),
    ("force_z", BoundaryQuantity::Force(Some(2))),
    ("moment", BoundaryQuantity::Moment(None)),
    ("moment_x", BoundaryQuantity::Moment(Some(0))),
    ("moment_y", BoundaryQuantity::Moment(Some(1))),
    ("moment_z", BoundaryQuantity::Moment(Some(2))),
];

/// A boundary's name may hold dots itself, so the quantity follows the last one.
pub(super) fn read(entry: &Entry, mesh: &Mesh) -> Result<Target> {
    let text = entry.text()?;
    let Some((name, quantity)) = text.rsplit_once('.') else {
        return meaning(text, &OF_THE_FLOW).map_err(|hint| {
            entry.error(format!("unknown result {text:?}; {hint} (or a boundary's, as in \"outlet.mass_flow\")"))
        });
    };
    let boundaries: Vec<(&str, usize)> = mesh.boundaries.iter().map(|each| each.name.as_str()).zip(0..).collect();
    let index = meaning(name, &boundaries).map_err(|hint| entry.error(format!("no boundary is {name:?}; {hint}")))?;
    let quantity = meaning(quantity, &OF_A_BOUNDARY)
        .map_err(|hint| entry.error(format!("unknown result {quantity:?}; {hint}")))?;
    Ok(Target::Boundary(index, quantity))
}

/// The error is a hint.
fn meaning<T: Copy>(word: &str, options: &[(&str, T)]) -> std::result::Result<T, String> {
    let found = options.iter().find(|(known, _)| *known == word).map(|&(_, meaning)| meaning);
    found.ok_or_else(|| hint(word, &options.iter().map(|&(known, _)| known).collect::<Vec<_>>()))
}

/// Refuses a target that the case does not have, or that is zero whatever the flow.
pub(super) fn check(entry: &Entry, model: &Model) -> Result<()> {
    use BoundaryQuantity::{Force, Heat, MassFlow, Moment, PeakHeatFlux};
    let has_body = model.walls().next().is_some();
    let fault = match read(entry, &model.mesh)? {
        Target::Drag | Target::Lift if !has_body || model.drag_direction().is_none() => {
            "needs a wall and a moving free stream"
        }
        Target::Lift if model.mesh.sector.is_some() => "is zero on a body of revolution",
        Target::Lift if model.wind_axes().is_some_and(|axes| axes[1].norm() == 0.0) => "is zero for a stream along z",
        Target::Boundary(index, quantity) => match (quantity, &model.conditions[index]) {
            (MassFlow, condition) if !condition.exchanges_mass() => "is zero, since no gas passes this boundary",
            (PeakHeatFlux, condition) if !condition.is_wall() => "belongs to walls, and this boundary is none",
            (Heat | PeakHeatFlux, condition) if !condition.exchanges_energy() => {
                "is zero, since this boundary reflects like a mirror"
            }
            (Force(Some(1..)) | Moment(Some(1..)), _) if model.copies(index).is_some() => {
                "is zero about the axis of a body of revolution"
            }
            _ => return Ok(()),
        },
        _ => return Ok(()),
    };
    Err(entry.error(format!("{:?} {fault}; name another result, such as \"mean_pressure\"", entry.text()?)))
}

/// The target as the case file names it.
pub(crate) fn name(target: Target, mesh: &Mesh) -> String {
    fn word<T: PartialEq>(meaning: T, options: &[(&'static str, T)]) -> &'static str {
        options.iter().find(|(_, known)| *known == meaning).map_or("", |&(word, _)| word)
    }
    match target {
        Target::Boundary(index, part) => format!("{}.{}", mesh.boundaries[index].name, word(part, &OF_A_BOUNDARY)),
        _ => word(target, &OF_THE_FLOW).to_owned(),
    }
}
