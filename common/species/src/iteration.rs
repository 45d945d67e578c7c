//! Newton's method with the first-order Jacobian, in a given flow.

use crate::{linear::Factored, solve::Solve};
use nalgebra::{DMatrix, DVector};
use rarefy_model::mixture::{FIRST_FRACTION, T_TRA};

const MAX_STEPS: usize = 20;
/// The steps end once they change the gas by this share of the first. The flow is about to change anyway.
const REDUCTION: f64 = 0.1;
const LINEAR_REDUCTION: f64 = 0.01;
/// The pseudo-time term. It must not vanish, since a closed region leaves the amounts of its elements open.
const DAMPING: [f64; 2] = [1e-10, 0.1];
/// No step changes a temperature by more than this share of it, or a mole fraction by more than this.
const GREATEST_CHANGE: f64 = 0.3;
/// The Jacobian is kept after a step that changed less than this.
const SMALL_CHANGE: f64 = 0.05;
/// A species is followed in units of its highest mole fraction, down to this one.
const RAREST: f64 = 1e-7;
/// A lower mole fraction is round-off.
const NONE: f64 = 1e-16;

impl Solve<'_> {
    /// Returns the root mean square of the relative change in the first step and in the last. They are infinite if the
    /// iteration has broken down.
    pub(crate) fn converge(&mut self, tolerance: f64) -> [f64; 2] {
        let (mut jacobian, mut damping): (Option<Factored>, f64) = (None, DAMPING[0]);
        let (mut first, mut last) = (None, f64::INFINITY);
        for _ in 0..MAX_STEPS {
            let (mut residuals, new) = self.evaluate(jacobian.is_none());
            self.balance_closed_regions(&mut residuals);
            jacobian = jacobian.or_else(|| new?.factored(damping));
            let (Some(factored), scales) = (&jacobian, self.scales()) else { return [f64::INFINITY; 2] };
            let (changes, is_solved) = factored.solve(&-residuals, &scales, LINEAR_REDUCTION);
            if !changes.iter().all(|change| change.is_finite()) {
                return [f64::INFINITY; 2];
            }
            let before: Vec<Vec<f64>> = self.cells.iter().map(|&cell| self.points[cell].values.clone()).collect();
            let largest = self.advance(&changes);
            self.restore_closed_regions();
            // A step that has not solved its system says nothing of how near the solution is.
            last = self.distance(&before, &scales).max(if is_solved { 0.0 } else { SMALL_CHANGE });
            if last <= tolerance.max(REDUCTION * *first.get_or_insert(last)) {
                break;
            }
            if largest > SMALL_CHANGE {
                jacobian = None;
            }
            damping = (damping * if largest > GREATEST_CHANGE { 100.0 } else { 0.01 }).clamp(DAMPING[0], DAMPING[1]);
        }
        [first.unwrap_or(last), last]
    }

    /// The highest value of each unknown.
    fn scales(&self) -> DVector<f64> {
        let highest = |k: usize| self.cells.iter().map(|&cell| self.points[cell].values[k]).fold(RAREST, f64::max);
        DVector::from_vec((T_TRA..self.mixture.property_count()).map(highest).collect())
    }

    /// Applies the `changes`, limited so that all values stay positive. Returns the largest before that.
    fn advance(&mut self, changes: &DMatrix<f64>) -> f64 {
        let mut largest: f64 = 0.0;
        for (cell, change) in self.cells.clone().into_iter().zip(changes.column_iter()) {
            let mut values = self.points[cell].values.clone();
            for (k, change) in (T_TRA..).zip(&change) {
                let unit = if k < FIRST_FRACTION { values[k] } else { 1.0 };
                largest = largest.max(change.abs() / unit);
                values[k] += change.clamp(-GREATEST_CHANGE * unit, GREATEST_CHANGE * unit).max(-0.9 * values[k]);
                values[k] = if values[k] < NONE { 0.0 } else { values[k] };
            }
            self.set(cell, &values);
        }
        largest
    }

    /// The root mean square over the cells of the largest relative change from these values.
    fn distance(&self, before: &[Vec<f64>], scales: &DVector<f64>) -> f64 {
        let of_cell = |(&cell, old): (&usize, &Vec<f64>)| {
            let relative = |(k, scale): (usize, &f64)| {
                (self.points[cell].values[k] - old[k]).abs() / if k < FIRST_FRACTION { old[T_TRA] } else { *scale }
            };
            (T_TRA..).zip(scales).map(relative).fold(0.0, f64::max).powi(2)
        };
        (self.cells.iter().zip(before).map(of_cell).sum::<f64>() / before.len().max(1) as f64).sqrt()
    }
}
