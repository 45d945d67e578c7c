//! The reliability test, and the reconstruction of cells whose samples cannot be used. The Knudsen test and the filling
//! by layers are those of Huang et al. (2026).

use super::{
    layers::{UNREACHED, depths},
    sharp,
};
use crate::parallel::LocalMesh;
use rarefy_mesh::{Beyond, Side};
use rarefy_model::{Dig, Model, Moments, State};
use rayon::prelude::*;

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
    /// The input of a solve with D = 0, of all cells or of none.
    pub fn without_closure(moments: Vec<Moments>, is_solved: bool) -> Self {
        let [reliable, solved, corrected, coarse] =
            [true, is_solved, is_solved, true].map(|flag| vec![flag; moments.len()]);
        Self { trust: vec![0.0; moments.len()], moments, reliable, solved, corrected, coarse }
    }
}

/// Classifies and reconstructs the owned and ghost cells, from the `averages` of the owned cells.
pub fn reconstruct(local_mesh: &LocalMesh, dig: &Dig, averages: Vec<Moments>) -> Reconstruction {
    let mut moments = local_mesh.with_ghosts(averages, Moments::default());
    let cells = 0..moments.len();
    let sampled: Vec<bool> =
        moments.iter().map(|average| average.state.is_physical() && average.samples >= dig.min_samples).collect();
    let trust = fill(local_mesh, &mut moments, &sampled);
    let is_coarse =
        |(cell, moments): (usize, &Moments)| passes_knudsen_test(&local_mesh.model, dig, cell, &moments.state);
    let coarse: Vec<bool> = moments.par_iter().enumerate().with_min_len(1024).map(is_coarse).collect();
    let sharp = sharp::cells(local_mesh, &moments);
    let reliable: Vec<bool> = cells.clone().map(|cell| sampled[cell] && coarse[cell] && !sharp[cell]).collect();
    let depths = depths(local_mesh, &reliable, dig.reconstruction_passes);
    let solved: Vec<bool> = cells.clone().map(|cell| depths[cell] != UNREACHED && !sharp[cell]).collect();
    let corrected = cells.map(|cell| solved[cell] && coarse[cell]).collect();
    Reconstruction { moments, trust, reliable, solved, corrected, coarse }
}

/// Kn_Δ ≤ Kn_Δ,max. A finer cell resolves the mean free path, and DSMC needs no help there.
pub fn passes_knudsen_test(model: &Model, dig: &Dig, cell: usize, state: &State) -> bool {
    model.cell_knudsen(cell, state) <= dig.max_cell_knudsen
}

/// Gives moments to the cells that are not sampled, layer by layer. Returns the trust in every cell.
fn fill(local_mesh: &LocalMesh, moments: &mut [Moments], sampled: &[bool]) -> Vec<f64> {
    let depths = depths(local_mesh, sampled, UNREACHED - 1);
    let mut layers: Vec<Vec<usize>> = Vec::new();
    for (cell, &depth) in depths.iter().enumerate() {
        if depth == UNREACHED {
            moments[cell] = Moments::at_equilibrium(local_mesh.model.initial);
        } else if depth > 0 && cell < local_mesh.owned {
            layers.resize(layers.len().max(depth as usize), Vec::new());
            layers[depth as usize - 1].push(cell);
        }
    }
    layers.resize(local_mesh.ranks().all_gather(layers.len()).into_iter().max().unwrap_or(0), Vec::new());
    for (layer, depth) in layers.into_iter().zip(1..) {
        for cell in layer {
            let known = |side: Side| match side.beyond {
                Beyond::Cell { cell: other, .. } if depths[other] < depth => {
                    Some(moments[other].seen_through(local_mesh.mesh(), side.face))
                }
                _ => None,
            };
            moments[cell] = mean(local_mesh.mesh().sides(cell).filter_map(known));
        }
        local_mesh.halo.renumbered(|cell| (depths[cell] == depth).then_some(cell)).update(moments);
    }
    depths.iter().map(|&depth| 0.5_f64.powi(depth.min(i32::MAX as u32) as i32)).collect()
}

/// The mean with equal weights: geometric for density and temperatures, arithmetic for the rest.
fn mean(neighbours: impl Iterator<Item = Moments>) -> Moments {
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
    sum.state = State::new(density, sum.state.velocity / count, t_tra, t_rot);
    sum.stress /= count;
    sum.heat_flux_tra /= count;
    sum.heat_flux_rot /= count;
    sum
}
