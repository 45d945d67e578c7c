//! Filling cells with particles, and changing their number.

use super::{
    layout::{Layout, Record},
    maxwellian::{round_at_random, standard_normal_vector},
    species::{Part, present},
    storage::Store,
};
use crate::{parallel::LocalMesh, simd::precision::to_single};
use rand::RngExt;
use rarefy_mesh::{CellSampler, Mesh};
use rarefy_model::{
    Gas, Model, Scale, State,
    random::{Purpose, Stream, Streams},
};

/// Fills each own cell from the Maxwellian of its state.
pub fn populate<L: Layout>(local_mesh: &LocalMesh, states: &[State], scales: &[Scale]) -> Store<L> {
    let model = &local_mesh.model;
    let expected = expected_counts(model, states, scales);
    let mut store = Store::new(&expected, local_mesh.numbers.len());
    let streams = Streams::new(model.seed, Purpose::Populate, 0);
    store.edit(|cell, records| {
        let stream = &mut streams.of_cell(local_mesh.number(cell));
        let (geometry, start) = (&model.mesh.cells[cell], model.start_species.as_deref());
        let fractions = start.map_or(&[][..], |start| &start.fractions);
        for species in present(fractions) {
            let t_vib = start.map_or(0.0, |start| start.t_vib.at(&geometry.centre, 0.0));
            let part = Part { t_vib, ..Part::of(&model.gas, &states[cell], fractions, species) };
            let count = round_at_random(part.state.density * geometry.volume / scales[cell].mass, stream);
            fill_with(&model.mesh, &model.gas, cell, &part, count, stream, records);
        }
    });
    store.map_windows(|cell, window| window.shift = to_single(&states[cell].velocity));
    store
}

/// ρV/N_eff of each cell.
pub fn expected_counts(model: &Model, states: &[State], scales: &[Scale]) -> Vec<f64> {
    let cells = model.mesh.cells.iter().zip(states).zip(scales);
    cells.map(|((cell, state), scale)| state.density * cell.volume / (scale.mass * model.initial_mass())).collect()
}

/// Appends `count` particles from the Maxwellian of `state`, at uniform positions in a cell.
pub fn fill<L: Layout>(
    mesh: &Mesh,
    gas: &Gas,
    cell: usize,
    state: &State,
    count: usize,
    stream: &mut Stream,
    into: &mut Vec<Record<L>>,
) {
    fill_with(mesh, gas, cell, &Part { species: 0, state: *state, t_vib: 0.0 }, count, stream, into);
}

fn fill_with<L: Layout>(
    mesh: &Mesh,
    gas: &Gas,
    cell: usize,
    part: &Part,
    count: usize,
    stream: &mut Stream,
    into: &mut Vec<Record<L>>,
) {
    let (sampler, state) = (CellSampler::new(mesh, cell), &part.state);
    into.extend((0..count).map(|_| {
        let position = sampler.sample(|| stream.random()) - mesh.cells[cell].centre;
        let velocity = state.velocity + standard_normal_vector(stream) * state.t_tra.sqrt();
        let rotation = part.draw_rotation(gas, stream);
        part.record(gas, (cell, &position), (&velocity, rotation), stream)
    }));
}

/// Deletes random particles, or copies random ones to uniform positions, until there are `count`.
pub fn resize<L: Layout>(mesh: &Mesh, cell: usize, records: &mut Vec<Record<L>>, count: usize, stream: &mut Stream) {
    while records.len() > count {
        records.swap_remove(stream.random_range(0..records.len()));
    }
    let originals = records.len();
    if originals < count {
        let sampler = CellSampler::new(mesh, cell);
        for _ in originals..count {
            let position = to_single(&(sampler.sample(|| stream.random()) - mesh.cells[cell].centre));
            let mut copy = records[stream.random_range(0..originals)];
            copy.position = position;
            records.push(copy);
        }
    }
}

/// Deletes random particles, or copies them in turn from a random one on, until there are `count`. A copy keeps its
/// position, so that a flow in time is not smeared over the cell.
pub fn repeat_or_drop<L: Layout>(records: &mut Vec<Record<L>>, count: usize, stream: &mut Stream) {
    while records.len() > count {
        records.swap_remove(stream.random_range(0..records.len()));
    }
    let originals = records.len();
    if (1..count).contains(&originals) {
        let first = stream.random_range(0..originals);
        (originals..count).for_each(|copy| records.push(records[(first + copy) % originals]));
    }
}
