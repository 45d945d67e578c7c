//! Which cells' averages can be trusted, and what stands in for the others.

mod sharp;

use crate::parallel::Patch;
use rarefy_problem::{Dig, Moments, Problem, State};
use rayon::prelude::*;

const UNREACHED: u32 = u32::MAX;

/// The input of a synthetic solve, for each cell. docs/method.md defines the classes.
#[derive(Clone, Debug)]
pub struct Reconstruction {
    pub moments: Vec<Moments>,
    /// The weight of the cell's closure.
    pub trust: Vec<f64>,
    pub reliable: Vec<bool>,
    pub solved: Vec<bool>,
    pub corrected: Vec<bool>,
    pub coarse: Vec<bool>,
}

impl Reconstruction {
    pub fn rejected_share(&self) -> f64 {
        self.reliable.iter().filter(|&&reliable| !reliable).count() as f64 / self.reliable.len() as f64
    }
}

pub fn reconstruct(problem: &Problem, dig: &Dig, averages: &[Moments]) -> Reconstruction {
    reconstruct_on(&Patch::whole(problem), dig, averages.to_vec())
}

/// From the averages of a patch's own cells, for those and for its ghosts.
pub(crate) fn reconstruct_on(patch: &Patch, dig: &Dig, averages: Vec<Moments>) -> Reconstruction {
    let mut moments = patch.with_ghosts(averages, Moments::default());
    let cells = 0..moments.len();
    let sampled: Vec<bool> =
        moments.iter().map(|average| average.state.is_physical() && average.samples >= dig.min_samples).collect();
    let trust = fill(patch, &mut moments, &sampled);
    let is_coarse = |(cell, moments): (usize, &Moments)| is_coarse(&patch.problem, dig, cell, &moments.state);
    let coarse: Vec<bool> = moments.par_iter().enumerate().with_min_len(1024).map(is_coarse).collect();
    let sharp = sharp::cells(patch, &moments);
    let reliable: Vec<bool> = cells.clone().map(|cell| sampled[cell] && coarse[cell] && !sharp[cell]).collect();
    let depths = depths(patch, &reliable, dig.reconstruction_passes);
    let solved: Vec<bool> = cells.clone().map(|cell| depths[cell] != UNREACHED && !sharp[cell]).collect();
    let corrected = cells.map(|cell| solved[cell] && coarse[cell]).collect();
    Reconstruction { moments, trust, reliable, solved, corrected, coarse }
}

/// The Knudsen test: the cell is large enough for DIG to be of use.
pub(crate) fn is_coarse(problem: &Problem, dig: &Dig, cell: usize, state: &State) -> bool {
    problem.cell_knudsen(cell, state) <= dig.max_cell_knudsen
}

/// Gives moments to the cells that are not sampled, layer by layer. Returns the trust in every cell.
fn fill(patch: &Patch, moments: &mut [Moments], sampled: &[bool]) -> Vec<f64> {
    let depths = depths(patch, sampled, UNREACHED - 1);
    let mut layers: Vec<Vec<usize>> = Vec::new();
    for (cell, &depth) in depths.iter().enumerate() {
        if depth == UNREACHED {
            moments[cell] = Moments { state: patch.problem.initial, ..Moments::default() };
        } else if depth > 0 && cell < patch.owned {
            layers.resize(layers.len().max(depth as usize), Vec::new());
            layers[depth as usize - 1].push(cell);
        }
    }
    layers.resize(patch.ranks().all_gather(layers.len()).into_iter().max().unwrap_or(0), Vec::new());
    for (layer, depth) in layers.into_iter().zip(1..) {
        for cell in layer {
            let known = patch.mesh().neighbours(cell).filter(|&other| depths[other] < depth);
            moments[cell] = mean(known.map(|other| &moments[other]));
        }
        patch.halo.renumbered(|cell| (depths[cell] == depth).then_some(cell)).update(moments);
    }
    depths.iter().map(|&depth| 0.5_f64.powi(depth.min(i32::MAX as u32) as i32)).collect()
}

/// The faces between each cell and the nearest seed, if they are at most `limit`.
fn depths(patch: &Patch, seeds: &[bool], limit: u32) -> Vec<u32> {
    let mut depths: Vec<u32> = seeds.iter().map(|&is_seed| if is_seed { 0 } else { UNREACHED }).collect();
    let (mesh, own) = (patch.mesh(), 0..patch.owned);
    let mut candidates: Vec<usize> = own.clone().filter(|&cell| !seeds[cell]).collect();
    for depth in 1..=limit {
        let mut front = Vec::new();
        for cell in candidates {
            if depths[cell] == UNREACHED && mesh.neighbours(cell).any(|other| depths[other] < depth) {
                depths[cell] = depth;
                front.push(cell);
            }
        }
        if !patch.ranks().any(!front.is_empty()) {
            break;
        }
        patch.halo.update(&mut depths);
        front.extend(patch.near_halo.copies().filter(|&cell| depths[cell] == depth));
        candidates = front.iter().flat_map(|&cell| mesh.neighbours(cell)).filter(|cell| own.contains(cell)).collect();
    }
    depths
}

/// Geometric in density and temperatures, arithmetic in the rest.
fn mean<'a>(neighbours: impl Iterator<Item = &'a Moments>) -> Moments {
    let (mut sum, mut count) = (Moments::default(), 0.0);
    for neighbour in neighbours {
        sum.state.density += neighbour.state.density.ln();
        sum.state.velocity += neighbour.state.velocity;
        sum.state.t_tra += neighbour.state.t_tra.ln();
        sum.state.t_rot += neighbour.state.t_rot.ln();
        sum.stress += neighbour.stress;
        sum.heat_flux_tra += neighbour.heat_flux_tra;
        sum.heat_flux_rot += neighbour.heat_flux_rot;
        count += 1.0;
    }
    let [density, t_tra, t_rot] = [sum.state.density, sum.state.t_tra, sum.state.t_rot].map(|sum| (sum / count).exp());
    Moments {
        state: State { density, velocity: sum.state.velocity / count, t_tra, t_rot },
        stress: sum.stress / count,
        heat_flux_tra: sum.heat_flux_tra / count,
        heat_flux_rot: sum.heat_flux_rot / count,
        ..sum
    }
}
