//! The slow modes of a network of chambers, and how far jumps may shorten them.

use super::network::{End, LEAST_WALL_HITS, Link, Network};
use crate::{inflow::mean_speed, timescales::estimate};
use nalgebra::DMatrix;
use rarefy_model::{Chamber, Chambers, Model, Scale, SlowMode, Stage, State, WINDOW_STEPS};
use std::sync::Arc;

/// A mode is slow if it takes longer than this, and than twice the flow's other modes. No jump makes it shorter.
const LEAST_STEPS: f64 = 5.0 * WINDOW_STEPS as f64;
/// Nor does a jump make it shorter than this many times what must follow it: the gas in an opening, and DIG's average.
const FOLLOWING_TIMES: f64 = 3.0;
/// The relative variance that jumps may give a density. A flow that goes as its square is then biased by 0.25%.
const LARGEST_VARIANCE: f64 = 0.005;
/// A smaller gain is not worth its noise.
const LEAST_GAIN: f64 = 2.0;
/// The relative error of a chamber's density that the default sampling aims at.
const DEFAULT_ERROR: f64 = 0.01;
/// For that it may take this many particle-steps, or else this many relaxation times.
const DEFAULT_WORK: f64 = 2e9;
const DEFAULT_RELAXATIONS: f64 = 10.0;

/// The chambers of a model that has none yet, if they have a slow mode. They jump only in an automatic transient.
pub fn find_chambers(model: &Model, network: &Network) -> Option<Chambers> {
    let states: Vec<State> = (0..network.of_cells.len()).map(|cell| network.state(model, cell)).collect();
    let mut chambers = Chambers {
        of_cells: network.of_cells.clone(),
        list: (0..network.nodes.len()).map(|node| chamber(network, node)).collect(),
        modes: Vec::new(),
        // Each species has slow modes of its own, and a jump scales all alike.
        jumps: model.time.automatic_transient && model.mixture().is_none(),
        empties: network.nodes.iter().any(|node| network.empties(node.group)),
    };
    let mut jumping = model.clone();
    jumping.chambers = Some(Arc::new(chambers.clone()));
    let scales = jumping.levelled_scales(Stage::Final, &states);
    for ((cell, scale), node) in model.mesh.cells.iter().zip(&scales).zip(&network.of_cells) {
        if let Some(node) = node {
            chambers.list[usize::from(*node)].capacity += cell.volume / scale.step;
        }
    }
    chambers.modes = slow_modes(model, network, &chambers.list, &scales);
    chambers.jumps &=
        !chambers.empties && chambers.modes.iter().any(|mode| mode.natural_steps >= LEAST_GAIN * mode.shortened_steps);
    (!chambers.modes.is_empty()).then_some(chambers)
}

fn chamber(network: &Network, number: usize) -> Chamber {
    let touches = |link: &Link| link.node == number || matches!(link.far, End::Node(far) if far == number);
    let node = &network.nodes[number];
    Chamber {
        volume: node.volume,
        capacity: 0.0,
        has_neck: network.links.iter().any(|link| link.is_neck && touches(link)),
        closed_group: network.supply(node.group).is_none().then_some(node.group),
    }
}

/// The slow solutions of Lφ = Cφ/τ, with the conductances L and the capacities C.
fn slow_modes(model: &Model, network: &Network, chambers: &[Chamber], scales: &[Scale]) -> Vec<SlowMode> {
    // Where DIG corrects the narrowest cells of a passage, its steady solve carries the pressure through at once.
    // It balances a pump only if it corrects all cells.
    let is_coarse = |cell: usize, state: &State| {
        model.dig().is_some_and(|dig| model.cell_knudsen(cell, state) <= dig.max_cell_knudsen)
    };
    let is_all_coarse = (0..scales.len()).all(|cell| is_coarse(cell, &network.state(model, cell)));
    let conductance = |link: &Link| {
        let is_solved =
            if link.sticking < 1.0 { is_all_coarse } else { is_coarse(link.passage.cell, &network.state_in(link)) };
        network.conductance(model, link) + if is_solved { chambers[link.node].capacity } else { 0.0 }
    };
    let (count, laplacian) = (chambers.len(), network.laplacian(conductance));
    let root = |node: usize| chambers[node].capacity.sqrt();
    let symmetric = DMatrix::from_fn(count, count, |i, j| laplacian[(i, j)] / (root(i) * root(j)));
    let Some(eigen) = symmetric.try_symmetric_eigen(f64::EPSILON, 10_000) else { return Vec::new() };
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    // The mass of each closed group is a mode that never relaxes. In an unsteady run its sources change it.
    let closed =
        (0..count).filter(|&node| chambers[node].closed_group == Some(node) && model.unsteady.is_none()).count();
    let others = estimate(model);
    let hits = 0.25 * mean_speed(&model.drive().base);
    let mode = |index: usize| {
        let shape: Vec<f64> = (0..count).map(|node| eigen.eigenvectors[(node, index)] / root(node)).collect();
        let natural_steps = eigen.eigenvalues[index].max(f64::MIN_POSITIVE).recip().min(1e15);
        let wall_rate: f64 = network.nodes.iter().zip(&shape).map(|(node, part)| hits * node.walls * part * part).sum();
        let is_slow = natural_steps > LEAST_STEPS.max(2.0 * others.particles.unwrap_or(0.0));
        if !is_slow || natural_steps * wall_rate < LEAST_WALL_HITS {
            return None;
        }
        // Each link counts by its share in the relaxation.
        let lag = |link: &Link| {
            let share = fall(&shape, link).powi(2) * network.conductance(model, link) * natural_steps;
            share * link.passage.lagging_share * natural_steps
        };
        // A jump needs only the rough lag, which does not bias a steady result.
        let lag_steps = network.links.iter().map(|link| lag(link) * link.passage.hidden_friction()).sum();
        let lag = network.links.iter().map(lag).sum::<f64>() + others.average.unwrap_or(0.0);
        let least_steps = LEAST_STEPS.max(FOLLOWING_TIMES * lag).min(natural_steps);
        Some(SlowMode { shape, natural_steps, shortened_steps: natural_steps, least_steps, lag_steps, noise: 0.0 })
    };
    let mut modes: Vec<SlowMode> = order.into_iter().skip(closed).filter_map(mode).collect();
    let noise = (0..count).map(|node| noise(model, network, chambers, &modes, scales, node)).fold(0.0, f64::max);
    for mode in &mut modes {
        mode.noise = noise;
        mode.shortened_steps = (noise / LARGEST_VARIANCE).max(mode.least_steps).min(mode.natural_steps);
    }
    modes
}

/// The fall of a mode's density along a link.
fn fall(shape: &[f64], link: &Link) -> f64 {
    shape[link.node] - if let End::Node(far) = link.far { shape[far] } else { 0.0 }
}

/// The relative variance of a node's density times the relaxation time, if all modes have the same. Particles cross
/// each link at random, in both directions. Without a neck, a pump counts by all the particles that hit it.
fn noise(
    model: &Model,
    network: &Network,
    chambers: &[Chamber],
    modes: &[SlowMode],
    scales: &[Scale],
    node: usize,
) -> f64 {
    let of_link = |link: &Link| {
        let response: f64 =
            modes.iter().map(|mode| mode.shape[node] * mode.natural_steps * fall(&mode.shape, link)).sum();
        // The gas that a pump takes, or that leaves an emptying chamber, has the chamber's density.
        let density = if link.sticking < 1.0 || model.unsteady.is_some() {
            network.nodes[link.node].density
        } else {
            network.state_in(link).density
        };
        let one_way = network.conductance(model, link) * density;
        let share = if chambers[link.node].has_neck { 1.0 } else { link.sticking };
        one_way * share * scales[link.passage.cell].flow() * (response / network.nodes[node].density).powi(2)
    };
    network.links.iter().map(of_link).sum()
}

/// The sampling steps that the slow modes need by default.
pub fn sampling_for_slow_modes(model: &Model) -> u64 {
    let Some(chambers) = &model.chambers else { return 0 };
    let needed = |mode: &SlowMode| {
        let (steps, excess) = (mode.steps(chambers.jumps), (mode.fluctuation(chambers.jumps) / DEFAULT_ERROR).powi(2));
        let limit = (DEFAULT_WORK / model.initial_particles()).max(DEFAULT_RELAXATIONS * steps);
        if excess > 1.0 { (excess * steps).min(limit) } else { 0.0 }
    };
    (chambers.modes.iter().map(needed).fold(0.0, f64::max) as u64).next_multiple_of(1000)
}
