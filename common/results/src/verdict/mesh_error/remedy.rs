//! The warning `coarse-mesh`, with the remedy for the largest cause of the error.

use super::{
    LARGEST_ERROR, LOADS, MeshVerdict, SINGULAR_PEAK,
    faces::{Causes, Singularity},
};
use rarefy_case::printable;
use rarefy_model::{BoundaryQuantity, Method, Model, Target, Warning, WarningCode};

/// What halving the cells gains at least. It is 4 on fine cells, and less on those of many mean free paths.
const GAIN: f64 = 3.0;
const AT_A_RIDGE: &str = "only that peak is in doubt, since it lies on a sharp edge; if you need it, round the edge as it \
    is built, or grade the cells there down to the mean free path";

impl MeshVerdict {
    pub fn warnings(&self, model: &Model) -> impl Iterator<Item = Warning> {
        self.on_the_worst_load(model).into_iter().chain(self.on_a_singular_target(model))
    }

    /// Few meshes resolve the peak at a jump, and every cavity has one. So it warns only where it is the result that is asked for.
    fn on_a_singular_target(&self, model: &Model) -> Option<Warning> {
        let Some(Target::Boundary(wall, BoundaryQuantity::PeakHeatFlux)) = model.time.target else { return None };
        self.of(wall)?.peak_is_singular.then(|| {
            WarningCode::CoarseMesh.with(format!(
                "on `{0}` {SINGULAR_PEAK}; give the walls the gap or the gradual change that they have as built, or set \
                 `time.target = \"{0}.heat\"`",
                printable(&model.mesh.boundaries[wall].name),
            ))
        })
    }

    fn on_the_worst_load(&self, model: &Model) -> Option<Warning> {
        let all = self.walls.iter().flat_map(|&(wall, estimates)| {
            LOADS.into_iter().zip(estimates).filter_map(move |(load, estimate)| Some((wall, load, estimate?)))
        });
        let too_large = all.filter(|(.., estimate)| estimate.error.sum() > LARGEST_ERROR);
        let worst = |singularity: Option<Singularity>| {
            let found = too_large.clone().filter(|(.., estimate)| estimate.singularity == singularity);
            found.max_by(|(.., a), (.., b)| a.error.sum().total_cmp(&b.error.sum()))
        };
        let (wall, load, estimate) = worst(None).or_else(|| worst(Some(Singularity::Ridge)))?;
        let remedy =
            if estimate.singularity.is_some() { AT_A_RIDGE.to_owned() } else { remedy(model, &estimate.error) };
        let size = match estimate.relative_error() {
            error @ ..1.0 => format!("about {:.0}%", 100.0 * error),
            _ => "a factor 2 or more".to_owned(),
        };
        Some(WarningCode::CoarseMesh.with(format!(
            "the mesh is too coarse: the {load} on `{}` may be off by {size}, which its ± does not cover; {remedy}. `mesh_error` in \
             fields.vtu shows where the error arises",
            printable(&model.mesh.boundaries[wall].name),
        )))
    }
}

fn remedy(model: &Model, causes: &Causes) -> String {
    let Causes { particles, equations, shock, flatness, edge } = *causes;
    let times = (causes.sum() / LARGEST_ERROR).log(GAIN).ceil().max(1.0);
    let refine =
        format!("raise `mesh.refine` by {times}, or make the cells near that wall {} times thinner", times.exp2());
    match particles + equations + shock {
        cells if flatness > cells.max(edge) => format!(
            "its curve has too few faces, so mesh it with {} times as many along each direction (`mesh.refine` does that only for a generator)",
            (2.0 * flatness / LARGEST_ERROR).sqrt().ceil()
        ),
        cells if edge > cells => {
            "much of it acts at an edge where the speed or temperature of the walls jumps, so grade the cells down to the mean free path there".to_owned()
        }
        _ if shock > particles + equations => format!("raise `mesh.refine` by {times}, or make the cells in the shock {} times thinner", times.exp2()),
        // In a supersonic flow DIG leaves the shock to the particles, and with it most of a coarse shock layer.
        _ if particles > equations && model.method == Method::Dsmc && !model.is_supersonic() => {
            format!("set `method.name = \"dig\"`, or {refine}")
        }
        _ => refine,
    }
}
