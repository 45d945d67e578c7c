//! Which cells' averages can be trusted, and what stands in for the others.

mod sharp;

use rarefy_mesh::Mesh;
use rarefy_problem::{Dig, Moments, Problem, State};

/// The input of a synthetic solve, for each cell. docs/method.md defines the classes.
#[derive(Clone, Debug)]
pub struct Reconstruction {
    pub moments: Vec<Moments>,
    /// The weight of the cell's closure.
    pub trust: Vec<f64>,
    pub reliable: Vec<bool>,
    pub solved: Vec<bool>,
    pub corrected: Vec<bool>,
}

impl Reconstruction {
    pub fn rejected_share(&self) -> f64 {
        self.reliable.iter().filter(|&&reliable| !reliable).count() as f64 / self.reliable.len() as f64
    }
}

pub fn reconstruct(problem: &Problem, dig: &Dig, averages: &[Moments]) -> Reconstruction {
    let mesh = &problem.mesh;
    let cells = 0..mesh.cells.len();
    let sampled: Vec<bool> =
        averages.iter().map(|average| average.state.is_physical() && average.samples >= dig.min_samples).collect();
    let (moments, trust) = fill(problem, averages, &sampled);
    let coarse: Vec<bool> = cells.clone().map(|cell| is_coarse(problem, dig, cell, &moments[cell].state)).collect();
    let sharp = sharp::cells(mesh, &moments);
    let reliable: Vec<bool> = cells.clone().map(|cell| sampled[cell] && coarse[cell] && !sharp[cell]).collect();
    let mut solved = reliable.clone();
    for layer in layers(mesh, &reliable).take(dig.reconstruction_passes as usize) {
        layer.into_iter().for_each(|cell| solved[cell] = !sharp[cell]);
    }
    let corrected = cells.map(|cell| solved[cell] && coarse[cell]).collect();
    Reconstruction { moments, trust, reliable, solved, corrected }
}

/// The Knudsen test: the cell is too large for plain DSMC.
pub(crate) fn is_coarse(problem: &Problem, dig: &Dig, cell: usize, state: &State) -> bool {
    problem.cell_knudsen(cell, state) <= dig.max_cell_knudsen
}

/// The moments of every cell, and the trust in them.
fn fill(problem: &Problem, averages: &[Moments], sampled: &[bool]) -> (Vec<Moments>, Vec<f64>) {
    let unreached = Moments { state: problem.initial, ..Moments::default() };
    let mut moments: Vec<Moments> =
        averages.iter().zip(sampled).map(|(&average, &sampled)| if sampled { average } else { unreached }).collect();
    let mut trust: Vec<f64> = sampled.iter().map(|&sampled| f64::from(sampled)).collect();
    let mut known = sampled.to_vec();
    for (layer, depth) in layers(&problem.mesh, sampled).zip(1..) {
        for &cell in &layer {
            moments[cell] =
                mean(problem.mesh.neighbours(cell).filter(|&other| known[other]).map(|other| &moments[other]));
            trust[cell] = 0.5_f64.powi(depth);
        }
        layer.into_iter().for_each(|cell| known[cell] = true);
    }
    (moments, trust)
}

/// The cells one face from the seeds, then those two faces away, and so on.
fn layers(mesh: &Mesh, seeds: &[bool]) -> impl Iterator<Item = Vec<usize>> {
    let mut reached = seeds.to_vec();
    let mut front: Vec<usize> = (0..seeds.len()).filter(|&cell| seeds[cell]).collect();
    std::iter::from_fn(move || {
        let neighbours = front.iter().flat_map(|&cell| mesh.neighbours(cell));
        front = neighbours.filter(|&cell| !std::mem::replace(&mut reached[cell], true)).collect();
        (!front.is_empty()).then(|| front.clone())
    })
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
