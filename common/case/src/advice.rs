//! Warnings about the resolution of a case, each with what to change.
//!
//! DSMC's transport coefficients have errors of second order in the cell size, by
//! Alexander et al. (1998), doi:10.1063/1.869674, and in the time step, by
//! Hadjiconstantinou (2000), doi:10.1063/1.1289393.

use crate::tables::initial::filling_state;
use rarefy_model::{Method, Model, Solution, State, Warning, WarningCode, Weighting};
use rarefy_statistics::sample_cells;

/// A fault is reported once it affects this fraction of the cells.
const SHARE_TO_WARN: f64 = 0.2;
const FEW_PARTICLES: f64 = 5.0;
/// In a cell thinner than this many mean free paths, too few molecules collide for their number to matter.
const COLLISIONLESS: f64 = 0.05;
/// The gas of a supersonic stream is undisturbed while its temperature is this near to the stream's.
const UNDISTURBED: f64 = 0.1;
/// With a smaller share in the result, the error of the particles' step matters little. That is so in a corrected cell
/// of over about two mean free paths.
const DECISIVE_SHARE: f64 = 0.75;

/// The Knudsen number of a whole domain below which the equations are likely to decide alone.
const CONTINUUM_KNUDSEN: f64 = 0.006;
const MANY_CROSSINGS: f64 = 3.0;

/// A cell with its gas.
struct Occupied {
    cell: usize,
    state: State,
    particles: f64,
    /// The particles' share in the cell's result.
    share: f64,
    /// It lies ahead of a shock, in gas that stays at equilibrium however it collides.
    is_undisturbed: bool,
}

#[derive(Clone, Copy)]
enum Fault {
    CoarseCells,
    FewParticles,
    StepPastRelaxation,
    StepAcrossCells,
}

const FAULTS: [Fault; 4] = [Fault::CoarseCells, Fault::FewParticles, Fault::StepPastRelaxation, Fault::StepAcrossCells];

/// The warnings for the state that will fill the domain.
pub(crate) fn advice_before_run(model: &Model) -> Vec<Warning> {
    let (state, mesh) = (filling_state(model), &model.mesh);
    let mean_volume = mesh.volume() / mesh.cells.len() as f64;
    let occupied = |cell: usize| {
        let volume = if model.weighting == Weighting::Uniform { mesh.cells[cell].volume } else { mean_volume };
        // A long step takes the closure's weight too, which is no reason to keep quiet about it.
        let share = model.dig().map_or(1.0, |_| model.particle_share(cell, &state, 0.0, 1.0));
        Occupied {
            cell,
            state,
            particles: state.density * volume / (model.particle_mass * model.initial_mass()),
            share,
            is_undisturbed: false,
        }
    };
    let cells: Vec<Occupied> = sample_cells(model).into_iter().map(occupied).collect();
    // The equations may need no particles at all. Where they do, the run will tell.
    let is_continuum = model.dig().is_some()
        && !model.is_supersonic()
        && model.gas.mean_free_path(&state) < CONTINUUM_KNUDSEN * model.hydraulic_diameter().min(model.domain_size());
    let applies = |fault: &Fault| !(is_continuum && matches!(fault, Fault::FewParticles));
    FAULTS.into_iter().filter(applies).filter_map(|fault| fault.warning(model, &cells)).collect()
}

/// The warnings for the computed flow, leaving out those that the `earlier` warnings already give.
pub fn advice_after_run(model: &Model, solution: &Solution, earlier: &[Warning]) -> Vec<Warning> {
    let stream = model.freestream.filter(State::is_supersonic);
    let occupied = |cell: usize| {
        let moments =
            solution.cells.get(cell).filter(|moments| moments.particles > 0.0 && moments.state.is_physical())?;
        Some(Occupied {
            cell,
            state: moments.state,
            particles: moments.particles,
            share: solution.particle_share(cell),
            is_undisturbed: stream.is_some_and(|stream| (moments.state.t_tra / stream.t_tra - 1.0).abs() < UNDISTURBED),
        })
    };
    let cells: Vec<Occupied> = sample_cells(model).into_iter().filter_map(occupied).collect();
    let is_new = |fault: &Fault| !earlier.iter().any(|warning| warning.starts_with(fault.headline()));
    FAULTS.into_iter().filter(is_new).filter_map(|fault| fault.warning(model, &cells)).collect()
}

impl Fault {
    fn code(self) -> WarningCode {
        match self {
            Self::CoarseCells => WarningCode::CoarseMesh,
            Self::FewParticles => WarningCode::FewParticles,
            Self::StepPastRelaxation | Self::StepAcrossCells => WarningCode::LongStep,
        }
    }

    fn headline(self) -> &'static str {
        match self {
            Self::CoarseCells => "the cells are too coarse for plain DSMC",
            Self::FewParticles => "there are too few particles",
            Self::StepPastRelaxation => "the time step is too long for the collisions",
            Self::StepAcrossCells => "the time step is too long for the cells",
        }
    }

    /// The factor by which a cell is past the limit, or zero where the limit does not apply.
    fn excess(self, model: &Model, &Occupied { cell, ref state, particles, share, is_undisturbed }: &Occupied) -> f64 {
        let free_paths = model.thickness(cell) / model.gas.mean_free_path(state);

        match (self, model.weighting) {
            (Self::StepPastRelaxation, _) if share < DECISIVE_SHARE => 0.0,
            (Self::FewParticles, _) if is_undisturbed || share == 0.0 && !model.is_supersonic() => 0.0,
            (Self::CoarseCells, _) if model.method == Method::Dsmc => free_paths,
            (Self::FewParticles, _) if free_paths > COLLISIONLESS => FEW_PARTICLES / particles,
            // A cell's own step is kept under τ.
            (Self::StepPastRelaxation, Weighting::Uniform) => 2.0 * model.time.step / model.gas.relaxation_time(state),
            (Self::StepAcrossCells, _) if model.thickness(cell) > 0.0 => {
                model.step_in(cell, state) / (MANY_CROSSINGS * model.crossing_time(cell, state))
            }
            _ => 0.0,
        }
    }

    /// Without collisions there is no warning, since cell sizes, time steps and particle numbers then bias nothing.
    fn warning(self, model: &Model, cells: &[Occupied]) -> Option<Warning> {
        let mut excesses: Vec<f64> =
            cells.iter().map(|cell| self.excess(model, cell)).filter(|&excess| excess > 1.0).collect();
        let share = excesses.len() as f64 / cells.len().max(1) as f64;
        if share < SHARE_TO_WARN || model.gas.knudsen.is_infinite() {
            return None;
        }
        excesses.sort_by(f64::total_cmp);
        // The factor leaves only half of `SHARE_TO_WARN` of the cells past the limit.
        let left = (0.5 * SHARE_TO_WARN * cells.len() as f64) as usize;
        let factor = (10.0 * excesses[excesses.len() - 1 - left]).ceil() / 10.0;
        let shorten = format!("divide `time.cfl` or `time.step` by {factor}");
        let (finding, remedy) = match self {
            Self::CoarseCells => (
                "are thicker than the mean free path, which inflates viscosity and heat conduction".to_owned(),
                // In a supersonic flow DIG leaves the shock to the particles, and with it most of a coarse shock layer.
                format!(
                    "{}make them {factor} times thinner",
                    if model.is_supersonic() || model.unsteady.is_some() {
                        ""
                    } else {
                        "set `method.name = \"dig\"`, or "
                    }
                ),
            ),
            Self::FewParticles => {
                (format!("hold fewer than {FEW_PARTICLES}, which biases the collisions"), more_particles(model, factor))
            }
            Self::StepPastRelaxation => ("have a step above half the relaxation time μ/p".to_owned(), shorten),
            Self::StepAcrossCells => (format!("are crossed in under 1/{MANY_CROSSINGS} of a step"), shorten),
        };
        Some(self.code().with(format!("{}: {:.0}% of the cells {finding}; {remedy}", self.headline(), 100.0 * share)))
    }
}

fn more_particles(model: &Model, factor: f64) -> String {
    let per_cell = model.initial_particles() / model.mesh.cells.len() as f64;
    let more = format!("raise `particles.per_cell` to {:.0}", (factor * per_cell).ceil());
    match model.weighting {
        Weighting::Uniform if per_cell > FEW_PARTICLES && model.unsteady.is_none() => {
            format!("set `particles.weighting = \"cell\"` if the flow is steady, or {more}")
        }
        _ if model.allocation.is_some() => format!("{more}, with `particles.weighting = \"auto\"`"),
        _ => more,
    }
}
