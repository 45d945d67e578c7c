//! What the steady equations leave open in a closed region: the amounts that no reaction changes.

use crate::{point::Point, solve::Solve};
use nalgebra::{DMatrix, DVector};
use rarefy_model::mixture::{FIRST_FRACTION, Mixture, T_TRA};

const PASSES: usize = 3;
/// The largest logarithm of a pass's factor: beside cells that are not solved, and without any.
const GREATEST_FACTOR: [f64; 2] = [0.02, 0.2];
/// Smaller singular values count as zero, relative to the largest.
const RANK_TOLERANCE: f64 = 1e-13;

impl Solve<'_> {
    /// Takes out of the `residuals` what no step could remove: a net source of atoms in a closed region that is solved
    /// whole. It is the error of the flow's solve, which the nearly singular system would magnify.
    pub(crate) fn balance_closed_regions(&self, residuals: &mut DMatrix<f64>) {
        let (regions, count) = (&self.equations.regions, self.mixture.molecules.len());
        for region in (0..regions.list.len()).filter(|&region| regions.list[region].is_closed) {
            let cells = (0..self.points.len()).filter(|&cell| regions.of(cell) == region);
            let Some(nodes) = cells.map(|cell| self.nodes[cell]).collect::<Option<Vec<usize>>>() else { continue };
            let mut of_species = residuals.rows_mut(FIRST_FRACTION - T_TRA, count);
            let total: DVector<f64> = nodes.iter().map(|&node| of_species.column(node).into_owned()).sum();
            let share = unchanged_by_reactions(self.mixture) * total / nodes.len() as f64;
            nodes.iter().for_each(|&node| of_species.column_mut(node).axpy(-1.0, &share, 1.0));
        }
    }

    /// Multiplies each species by one factor in all solved cells of a closed region, so that a unit of its mass holds the
    /// atoms that it began with. Cells that are not solved would undo that, so beside them it is done only once the solve `is_final`.
    pub(crate) fn restore_closed_regions(&mut self, is_final: bool) {
        let (equations, mixture, count) = (self.equations, self.mixture, self.mixture.molecules.len());
        let Some(start) = equations.model.start_species.as_ref().filter(|_| equations.regions.has_closed()) else {
            return;
        };
        // Amounts N have the start's atoms if `excess` × N = 0.
        let kept = unchanged_by_reactions(mixture);
        let masses = DVector::from_iterator(count, mixture.molecules.iter().map(|molecule| molecule.mass));
        let excess = &kept
            - &kept * DVector::from_column_slice(&start.fractions) * masses.transpose()
                / equations.model.initial_mass();
        for region in (0..equations.regions.list.len()).filter(|&region| equations.regions.list[region].is_closed) {
            let cells: Vec<usize> =
                (0..self.points.len()).filter(|&cell| equations.regions.of(cell) == region).collect();
            let is_whole = cells.iter().all(|&cell| self.nodes[cell].is_some());
            for _ in (0..PASSES).take_while(|_| is_whole != is_final) {
                // The amounts, and their derivatives by the logarithms of the factors.
                let (mut amounts, mut response) = (DVector::zeros(count), DMatrix::zeros(count, count));
                for &cell in &cells {
                    let (gas, volume) = (&self.points[cell], equations.model.mesh.cells[cell].volume);
                    let (x, molecules) = (DVector::from_column_slice(gas.fractions()), gas.number_density() * volume);
                    amounts += &x * molecules;
                    if self.nodes[cell].is_some() {
                        response += (DMatrix::from_diagonal(&x) - &x * x.transpose()) * molecules;
                    }
                }
                let system = &excess * response * excess.transpose();
                let Ok(inverse) = system.pseudo_inverse(RANK_TOLERANCE * amounts.sum()) else { return };
                let limit = GREATEST_FACTOR[usize::from(is_whole)];
                let factors =
                    (excess.transpose() * inverse * (&excess * amounts)).map(|fall| (-fall.clamp(-limit, limit)).exp());
                for &cell in cells.iter().filter(|&&cell| self.nodes[cell].is_some()) {
                    let mut values = self.points[cell].values.clone();
                    values[FIRST_FRACTION..]
                        .iter_mut()
                        .zip(&factors)
                        .for_each(|(fraction, factor)| *fraction *= factor);
                    self.points[cell] = Point::new(mixture, &values);
                }
            }
        }
    }
}

/// The projection on the combinations of amounts that no reaction changes, in the gas or on a wall.
fn unchanged_by_reactions(mixture: &Mixture) -> DMatrix<f64> {
    let count = mixture.molecules.len();
    let on_walls = (0..).zip(&mixture.molecules).filter_map(|(atom, own)| Some([vec![atom; 2], vec![own.dimer?]]));
    let in_gas =
        mixture.substance.reactions.iter().map(|reaction| [reaction.reactants.clone(), reaction.products.clone()]);
    let mut projection = DMatrix::<f64>::identity(count, count);
    for [from, to] in in_gas.chain(on_walls) {
        let number =
            |side: &[u8], species: usize| side.iter().filter(|&&own| usize::from(own) == species).count() as f64;
        let change = &projection * DVector::from_fn(count, |species, _| number(&to, species) - number(&from, species));
        if let Some(direction) = change.try_normalize(1e-6) {
            projection -= &direction * direction.transpose();
        }
    }
    projection
}
