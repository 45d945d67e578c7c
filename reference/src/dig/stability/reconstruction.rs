//! The reliability test, and the reconstruction of cells whose samples cannot be used. The Knudsen test and the filling
//! by layers are those of Huang et al. (2026).

use super::{layers::layers_around, sharp};
use rarefy_mesh::{Beyond, Side, Vector};
use rarefy_model::{Dig, Model, Moments, State};

/// The averages as the synthetic equations may use them. Each list has one entry a cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Reconstruction {
    /// The cell's own average if it is sampled, else one filled in from its neighbours.
    pub moments: Vec<Moments>,
    /// The factor on the cell's closure: 1 if it is sampled, halved with each layer of filling.
    pub trust: Vec<f64>,
    /// The cell is sampled, passes the Knudsen test and is not sharp.
    pub reliable: Vec<bool>,
    /// The cell is near a reliable one and not sharp, so its state is an unknown of the synthetic equations.
    pub solved: Vec<bool>,
    /// The cell is solved and passes the Knudsen test, so its particles follow the solution.
    pub corrected: Vec<bool>,
}

impl Reconstruction {
    /// The input of a solve from these `states` with D = 0, of all cells or of none.
    pub fn without_closure(states: &[State], is_solved: bool) -> Self {
        let [reliable, solved, corrected] = [true, is_solved, is_solved].map(|flag| vec![flag; states.len()]);
        let moments = states.iter().copied().map(Moments::at_equilibrium).collect();
        Self { moments, trust: vec![0.0; states.len()], reliable, solved, corrected }
    }
}

/// Tests each cell's average and fills in those that hold too few samples.
pub fn reconstruct(model: &Model, dig: &Dig, averages: &[Moments]) -> Reconstruction {
    let cells = 0..averages.len();
    let sampled: Vec<bool> = averages.iter().map(|average| is_sampled(dig, average)).collect();
    let (moments, trust) = fill(model, averages, &sampled);
    let passes = |cell: usize| passes_knudsen_test(model, dig, cell, &moments[cell].state);

    let sharp = sharp::cells(model, &moments);
    let reliable: Vec<bool> = cells.clone().map(|cell| sampled[cell] && passes(cell) && !sharp[cell]).collect();
    let mut solved = reliable.clone();
    for layer in layers_around(&model.mesh, &reliable).iter().take(dig.reconstruction_passes as usize) {
        layer.iter().for_each(|&cell| solved[cell] = !sharp[cell]);
    }
    let corrected = cells.map(|cell| solved[cell] && passes(cell)).collect();
    Reconstruction { moments, trust, reliable, solved, corrected }
}

/// Kn_Δ ≤ Kn_Δ,max. A finer cell resolves the mean free path, and DSMC needs no help there.
pub fn passes_knudsen_test(model: &Model, dig: &Dig, cell: usize, state: &State) -> bool {
    let knudsen = model.cell_knudsen(cell, state);
    knudsen.is_finite() && knudsen <= dig.max_cell_knudsen
}

fn is_sampled(dig: &Dig, average: &Moments) -> bool {
    let higher_moments = average.stress.sum() + average.heat_flux_tra.sum() + average.heat_flux_rot.sum();
    average.state.is_physical() && higher_moments.is_finite() && average.samples >= dig.min_samples
}

/// The moments and the trust of every cell, spread layer by layer from the sampled ones.
fn fill(model: &Model, averages: &[Moments], sampled: &[bool]) -> (Vec<Moments>, Vec<f64>) {
    let mut known: Vec<Option<(Moments, f64)>> =
        averages.iter().zip(sampled).map(|(&average, sampled)| sampled.then_some((average, 1.0))).collect();
    let mut trust = 1.0;
    for layer in layers_around(&model.mesh, sampled) {
        trust /= 2.0;
        let donor = |side: Side| match side.beyond {
            Beyond::Cell { cell, .. } => Some(known[cell]?.0.seen_through(&model.mesh, side.face)),
            Beyond::Boundary(_) => None,
        };
        let donors = |cell| model.mesh.sides(cell).filter_map(donor).collect::<Vec<_>>();
        let means: Vec<Moments> = layer.iter().map(|&cell| mean(&donors(cell))).collect();
        for (cell, mean) in layer.into_iter().zip(means) {
            known[cell] = Some((mean, trust));
        }
    }
    let unreached = (Moments::at_equilibrium(model.initial), 0.0);
    let with_own_counts = |(known, own): (Option<(Moments, f64)>, &Moments)| {
        let (mut moments, trust) = known.unwrap_or(unreached);
        (moments.particles, moments.samples) = (own.particles, own.samples);
        (moments, trust)
    };
    known.into_iter().zip(averages).map(with_own_counts).unzip()
}

/// The mean with equal weights: geometric for density and temperatures, arithmetic for the rest.
fn mean(donors: &[Moments]) -> Moments {
    let weight = (donors.len() as f64).recip();
    let state = State::new(1.0, Vector::zeros(), 1.0, 1.0);
    let mut mean = Moments::at_equilibrium(state);
    for donor in donors {
        mean.state.density *= donor.state.density.powf(weight);
        mean.state.t_tra *= donor.state.t_tra.powf(weight);
        mean.state.t_rot *= donor.state.t_rot.powf(weight);
        mean.state.velocity += donor.state.velocity * weight;
        mean.stress += donor.stress * weight;
        mean.heat_flux_tra += donor.heat_flux_tra * weight;
        mean.heat_flux_rot += donor.heat_flux_rot * weight;
    }
    mean
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{AT_REST, closed_box, sampled};
    use approx::assert_relative_eq;

    #[test]
    fn a_gap_is_filled_layer_by_layer_from_both_ends() {
        let model = closed_box([5, 1, 1]);
        let row = model.mesh.cells.iter().map(|cell| cell.source_index as usize).collect::<Vec<_>>();
        let sampled = |density| sampled(AT_REST.with_density(density), 1e4);
        let in_row = [sampled(1.0), Moments::default(), Moments::default(), Moments::default(), sampled(0.49)];
        let averages: Vec<_> = row.iter().map(|&place| in_row[place]).collect();
        // Kn_Δ is 0.138/ρ.
        let mut dig = Dig::default();
        (dig.reconstruction_passes, dig.max_cell_knudsen) = (3, 0.25);
        let result = reconstruct(&model, &dig, &averages);
        for (cell, &place) in row.iter().enumerate() {
            assert_relative_eq!(
                result.moments[cell].state.density,
                [1.0, 1.0, 0.7, 0.49, 0.49][place],
                epsilon = 1e-15
            );
            assert_eq!(result.trust[cell], [1.0, 0.5, 0.25, 0.5, 1.0][place]);
            assert_eq!(result.reliable[cell], place == 0);
            assert_eq!(result.solved[cell], place <= 3);
            assert_eq!(result.corrected[cell], place <= 2);
        }
    }

    #[test]
    fn a_jump_is_held_with_two_cells_on_each_side() {
        let model = closed_box([12, 1, 1]);
        let in_half = |x: f64| AT_REST.with_density(if x < 0.0 { 1.0 } else { 3.0 });
        let cells = &model.mesh.cells;
        let averages: Vec<_> = cells.iter().map(|cell| sampled(in_half(cell.centre.x), 1e4)).collect();
        let solved = reconstruct(&model, &Dig::default(), &averages).solved;
        assert!(cells.iter().zip(solved).all(|(cell, solved)| solved == (cell.centre.x.abs() > 2.0 / 12.0)));
    }

    #[test]
    fn without_samples_nothing_is_trusted_or_solved() {
        let model = closed_box([2, 1, 1]);
        let result = reconstruct(&model, &Dig::default(), &[Moments::default(); 2]);
        assert!(result.moments.iter().all(|moments| moments.state == model.initial));
        assert_eq!((result.trust, result.solved), (vec![0.0; 2], vec![false; 2]));
    }
}
