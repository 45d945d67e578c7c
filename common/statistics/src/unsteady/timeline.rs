//! Follows an unsteady run window by window, and keeps its frames.

use super::{
    frame::{Snapshot, pooled, pooled_mixture, readings},
    quasi_steady::{self, SlowChamber},
    weight::{Resampling, next_scale, round_together},
};
use crate::monitor::Monitor;
use rarefy_model::{
    CellVariance, Flux, Frame, Model, Moments, Readings, Scale, Solution, State, Timescales, Totals, WINDOW_STEPS,
    mixture::CellMixture,
};

/// At the end of each window a solver calls [`add_fluxes`](Self::add_fluxes) and [`end_window`](Self::end_window) for each
/// replica, and then
/// [`add_frame`](Self::add_frame) if one [is due](Self::is_due). The `model` must have the whole mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    pub frames: Vec<Frame>,
    pub replicas: Vec<Replica>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Replica {
    /// The means over the steps of the last output interval so far, for each boundary face and each boundary.
    pub fluxes: Vec<Flux>,
    pub totals: Vec<Totals>,
    pub chambers: Vec<SlowChamber>,
}

impl Timeline {
    /// Begins with the moments of each replica's cells.
    pub fn new(model: &Model, snapshots: Vec<Snapshot>) -> Self {
        let replica = |Snapshot { cells, .. }: &Snapshot| {
            let masses = cells.iter().zip(&model.mesh.cells).map(|(each, cell)| each.state.density * cell.volume);
            let masses = quasi_steady::chambers(model).map(|of| quasi_steady::totals(of, masses.enumerate()));
            Replica {
                fluxes: vec![Flux::default(); model.mesh.boundary_face_count()],
                totals: vec![Totals::default(); model.conditions.len()],
                chambers: masses.into_iter().flatten().map(|mass| SlowChamber { mass, held: mass }).collect(),
            }
        };
        let mut timeline = Self { frames: Vec::new(), replicas: snapshots.iter().map(replica).collect() };
        timeline.add_frame(model, 0, snapshots);
        timeline
    }

    /// Whether an output interval ends with this step.
    pub fn is_due(model: &Model, step: u64) -> bool {
        model.unsteady.is_some_and(|unsteady| step.is_multiple_of(unsteady.frame_steps))
    }

    /// Whether a run of the model could have made it in so many steps.
    pub fn is_consistent(&self, model: &Model, step: u64) -> bool {
        let (boundaries, chambers) =
            (model.conditions.len(), quasi_steady::chambers(model).map_or(0, |of| of.list.len()));
        let fits = |Replica { fluxes, totals, chambers: states }: &Replica| {
            [fluxes.len(), totals.len(), states.len()] == [model.mesh.boundary_face_count(), boundaries, chambers]
        };
        let (cells, count) =
            model.mixture().map_or((0, 0), |mixture| (model.mesh.cells.len(), mixture.property_count()));
        let has_properties = |frame: &Frame| {
            frame.properties.len() == cells
                && frame.properties.iter().all(|own| own.len() == count)
                && frame.replicas.iter().all(|each| each.properties.len() == count)
        };
        let is_whole = |frame: &Frame| {
            (frame.cells.len(), frame.replicas.len()) == (model.mesh.cells.len(), model.replicas())
                && frame.replicas.iter().all(|each| [each.totals.len(), each.transfers.len()] == [boundaries; 2])
        };
        model.unsteady.is_some_and(|unsteady| self.frames.len() as u64 == 1 + step / unsteady.frame_steps)
            && self.replicas.len() == model.replicas()
            && self.replicas.iter().all(fits)
            && self.frames.iter().all(|frame| is_whole(frame) && has_properties(frame))
    }

    /// Adds a replica's boundary `fluxes` in the window of `steps` that ends with `step`.
    pub fn add_fluxes(&mut self, model: &Model, replica: usize, [steps, step]: [u64; 2], fluxes: &[Flux]) {
        let Some(unsteady) = model.unsteady else { return };
        let since = |earlier: u64| unsteady.elapsed(step) - unsteady.elapsed(earlier);
        let weight = since(step - steps) / since((step - 1) / unsteady.frame_steps * unsteady.frame_steps);
        let (replica, totals) = (&mut self.replicas[replica], model.totals_in(step - steps / 2, |face| fluxes[face]));
        replica.fluxes.iter_mut().zip(fluxes).for_each(|(mean, &flux)| *mean = *mean * (1.0 - weight) + flux * weight);
        replica
            .totals
            .iter_mut()
            .zip(totals)
            .for_each(|(mean, totals)| *mean = *mean * (1.0 - weight) + totals * weight);
    }

    /// Ends a replica's window, after which its cells have these `counts` of particles of this `scale`. Returns how they
    /// must change, if at all.
    pub fn end_window(
        &mut self,
        model: &Model,
        replica: usize,
        [steps, step]: [u64; 2],
        fluxes: &[Flux],
        (scale, counts): (Scale, &[u32]),
    ) -> Option<Resampling> {
        let (chambers, states) = (quasi_steady::chambers(model), &mut self.replicas[replica].chambers);
        let masses_of = |scale: Scale, counts: &[u32]| {
            let masses = counts.iter().map(|&count| f64::from(count) * scale.mass).enumerate();
            chambers.map_or_else(Vec::new, |chambers| quasi_steady::totals(chambers, masses))
        };
        let factors = chambers
            .map(|of| quasi_steady::advance(model, of, states, &masses_of(scale, counts), ([steps, step], fluxes)));
        let factor = |cell: usize| Some(factors.as_ref()?[usize::from(chambers?.of_cells[cell]?)]);
        let masses =
            || (0..counts.len()).map(|cell| f64::from(counts[cell]) * scale.mass * factor(cell).unwrap_or(1.0));
        let new = next_scale(model, step, scale, masses().sum());
        if new == scale && chambers.is_none() {
            return None;
        }
        let counts = round_together(model.seed, [replica as u64, step], masses().map(|mass| mass / new.mass));
        states.iter_mut().zip(masses_of(new, &counts)).for_each(|(state, held)| state.held = held);
        Some(Resampling { scale: new, counts })
    }

    /// Adds the frame after `step`, from the moments of each replica's cells.
    pub fn add_frame(&mut self, model: &Model, step: u64, mut snapshots: Vec<Snapshot>) {
        self.rewind(model, &mut snapshots);
        self.frames.push(self.frame(model, step, &snapshots));
    }

    /// Takes back the half window by which the particles of slow chambers run ahead.
    fn rewind(&self, model: &Model, snapshots: &mut [Snapshot]) {
        let Some(chambers) = quasi_steady::chambers(model) else { return };
        for (replica, Snapshot { cells, .. }) in self.replicas.iter().zip(snapshots) {
            for (moments, chamber) in cells.iter_mut().zip(&chambers.of_cells) {
                let state =
                    chamber.map(|chamber| replica.chambers[usize::from(chamber)]).filter(|state| state.held > 0.0);
                let factor = state.map_or(1.0, |state| state.mass / state.held);
                moments.state.density *= factor;
                moments.stress *= factor;
                moments.heat_flux_tra *= factor;
                moments.heat_flux_rot *= factor;
            }
        }
    }

    fn frame(&self, model: &Model, step: u64, snapshots: &[Snapshot]) -> Frame {
        let of_replica = |(replica, cells): (&Replica, &Snapshot)| Readings {
            totals: replica.totals.clone(),
            transfers: model.transfers(|face| replica.fluxes[face]),
            ..readings(model, cells)
        };
        let of_cell = |cell: usize| {
            let (moments, error) = pooled(&model.gas, &of_cell(snapshots, cell));
            [moments.state.values(), error].map(|values| values.cast::<f32>().into())
        };
        let mut frame = Frame::default();
        (frame.time, frame.cells) = (model.time_after(step), (0..model.mesh.cells.len()).map(of_cell).collect());
        let with_errors = |CellMixture { properties, powers, .. }| {
            properties.into_iter().zip(powers).map(|(value, power)| [value as f32, power.sqrt()]).collect()
        };
        frame.properties = mixture_cells(model, snapshots).map(with_errors).collect();
        frame.replicas = self.replicas.iter().zip(snapshots).map(of_replica).collect();
        frame
    }

    /// Gives a `solution` the frames, and the flow after `step` as its result. Each replica stands for one batch of a
    /// steady run's record, with no correlation between them, so the errors follow in the usual way.
    pub fn finish(&self, model: &Model, step: u64, mut snapshots: Vec<Snapshot>, solution: &mut Solution) {
        self.rewind(model, &mut snapshots);
        solution.frames.clone_from(&self.frames);
        if !Self::is_due(model, step) {
            solution.frames.push(self.frame(model, step, &snapshots));
        }
        let (mut monitor, count) = (Monitor::new(model), self.replicas.len() as f64);
        monitor.record.timescales = Timescales { particles: Some(1.0), ..Timescales::default() };
        for ((replica, cells), end) in self.replicas.iter().zip(&snapshots).zip((1..).map(|k| k * WINDOW_STEPS)) {
            let states: Vec<State> = monitor.watched_cells().iter().map(|&cell| cells.cells[cell].state).collect();
            monitor.add_window(model, end, &states, &replica.fluxes);
            monitor.add_pressure(model, WINDOW_STEPS, readings(model, cells).mean_pressure * model.mesh.volume());
        }
        let with_variance = |cell: usize| {
            let (moments, error) = pooled(&model.gas, &of_cell(&snapshots, cell));
            let power = (error.component_mul(&error) * (count * WINDOW_STEPS as f64)).cast::<f32>().into();
            (moments, CellVariance { power, ..CellVariance::default() })
        };
        let variances;
        (solution.cells, variances) = (0..model.mesh.cells.len()).map(with_variance).unzip();
        solution.mixture.cells = mixture_cells(model, &snapshots).collect();
        let powers = solution.mixture.cells.iter_mut().flat_map(|cell| &mut cell.powers);
        powers.for_each(|power| *power *= (count * WINDOW_STEPS as f64) as f32);
        let mean = |face: usize| {
            self.replicas.iter().fold(Flux::default(), |sum, each| sum + each.fluxes[face] * count.recip())
        };
        solution.boundary_fluxes = (0..model.mesh.boundary_face_count()).map(mean).collect();
        solution.sampling = monitor.sampling(model, variances);
        solution.sampling.steps = step;
    }
}

fn of_cell(snapshots: &[Snapshot], cell: usize) -> Vec<Moments> {
    snapshots.iter().map(|each| each.cells[cell]).collect()
}

/// None in a simple gas.
fn mixture_cells(model: &Model, snapshots: &[Snapshot]) -> impl Iterator<Item = CellMixture> {
    model.mixture().into_iter().flat_map(move |mixture| {
        let state = |cell: usize| pooled(&model.gas, &of_cell(snapshots, cell)).0.state;
        (0..model.mesh.cells.len()).map(move |cell| pooled_mixture(&model.gas, mixture, &state(cell), snapshots, cell))
    })
}
