//! Newton's method with the first-order Jacobian, in a given flow.

use crate::{linear::Factored, residual::TIE, solve::Solve};
use nalgebra::{DMatrix, DVector};
use rarefy_model::mixture::{FIRST_FRACTION, T_TRA, T_VIB};

const MAX_STEPS: usize = 20;
/// The steps end once they change the gas by this share of the first. The flow is about to change anyway.
const REDUCTION: f64 = 0.1;
const LINEAR_REDUCTION: f64 = 0.01;
/// A cell's pseudo-time term, over the rate of its fastest process. It must not vanish, since a closed region leaves the
/// amounts of its elements open. A cell in trouble has at least the second value.
pub const DAMPING: [f64; 3] = [1e-14, 1e-6, 1.0];
/// No step changes a temperature by more than this share of it, or a mole fraction by more than this.
const GREATEST_CHANGE: f64 = 0.3;
/// The Jacobian is kept after a step that changed less than this.
const SMALL_CHANGE: f64 = 0.05;
/// A species is followed in units of its highest mole fraction, down to this one.
const RAREST: f64 = 1e-7;
/// A step may ask for a mole fraction that is negative by this share of that unit. Reconstruction can.
const UNDERSHOOT: f64 = 1e-3;
/// A lower mole fraction is round-off.
const NONE: f64 = 1e-16;
/// Vibration is unexcited while a molecule's mean is below this share of kT_t. A trace of energy then moves T_v far.
const UNEXCITED: f64 = 1e-3;

impl Solve<'_> {
    /// Returns the size of the first step and of the last: the root mean square of the relative change that it asked for.
    /// They are infinite if the iteration has broken down.
    pub(crate) fn converge(&mut self, tolerance: f64) -> [f64; 2] {
        let (mut jacobian, mut first, mut last): (Option<Factored>, _, _) = (None, None, f64::INFINITY);
        self.is_drained.fill(false);
        for _ in 0..MAX_STEPS {
            let (mut residuals, new) = self.evaluate(jacobian.is_none());
            self.balance_closed_regions(&mut residuals);
            jacobian = jacobian.or_else(|| new?.factored());
            let (Some(factored), scales) = (&jacobian, self.scales()) else { return [f64::INFINITY; 2] };
            let (changes, is_solved) = factored.solve(&-residuals, &scales, LINEAR_REDUCTION);
            if !changes.iter().all(|change| change.is_finite()) {
                return [f64::INFINITY; 2];
            }
            if self.hold_drained(&changes) {
                jacobian = None;
                continue;
            }
            let sizes: Vec<[f64; 2]> = (0..self.cells.len())
                .map(|node| self.advance(node, changes.column(node).as_slice(), &scales))
                .collect();
            self.restore_closed_regions(false);
            // A step that has not solved its system says nothing of how near the solution is.
            last = (sizes.iter().map(|[size, _]| size * size).sum::<f64>() / sizes.len().max(1) as f64).sqrt();
            last = last.max(if is_solved { 0.0 } else { SMALL_CHANGE });
            if last <= tolerance.max(REDUCTION * *first.get_or_insert(last)) {
                break;
            }
            if sizes.iter().any(|[_, change]| *change > SMALL_CHANGE) {
                jacobian = None;
            }
        }
        [first.unwrap_or(last), last]
    }

    /// The closure's noise and the slopes of skewed faces can draw more vibrational energy from an unexcited cell than it
    /// has, and no T_v balances that. Such a cell keeps its T_v. Returns whether the `changes` show a new one.
    fn hold_drained(&mut self, changes: &DMatrix<f64>) -> bool {
        let is_drained = |&node: &usize| {
            let gas = &self.points[self.cells[node]];
            gas.excitation() < UNEXCITED && changes[(T_VIB - T_TRA, node)] < -gas.values[T_VIB]
        };
        let found: Vec<usize> = (0..self.cells.len()).filter(is_drained).collect();
        found.iter().for_each(|&node| self.is_drained[node] = true);
        !found.is_empty()
    }

    /// The highest value of each unknown.
    fn scales(&self) -> DVector<f64> {
        let highest = |k: usize| self.cells.iter().map(|&cell| self.points[cell].values[k]).fold(RAREST, f64::max);
        DVector::from_vec((T_TRA..self.mixture.property_count()).map(highest).collect())
    }

    /// Applies a node's `changes`, as far as all its values stay positive. Returns their size, and how far they outdate the
    /// Jacobian.
    ///
    /// Newton's method can lead fast reactions to a root with negative amounts. So a cell that is asked for one keeps its
    /// composition, and takes shorter steps in pseudo-time. Until they are long again its size counts as large.
    fn advance(&mut self, node: usize, changes: &[f64], scales: &DVector<f64>) -> [f64; 2] {
        let (cell, first) = (self.cells[node], FIRST_FRACTION - T_TRA);
        let mut values = self.points[cell].values.clone();
        let (temperatures, fractions) = values[T_TRA..self.mixture.property_count()].split_at_mut(first);
        let (t_tra, mut size, mut largest) = (temperatures[0], 0.0_f64, 0.0_f64);
        let weights = [1.0, 1.0, self.points[cell].excitation().clamp(TIE, UNEXCITED) / UNEXCITED];
        for ((value, change), weight) in temperatures.iter_mut().zip(changes).zip(weights) {
            (size, largest) = (size.max(weight * change.abs() / t_tra), largest.max(change.abs() / *value));
            *value += change.clamp(-GREATEST_CHANGE * *value, GREATEST_CHANGE * *value);
        }
        let of_species = || changes.iter().zip(scales).skip(first);
        let is_negative =
            of_species().zip(&*fractions).any(|((change, scale), x)| x + change < -UNDERSHOOT * scale.max(1e-3));
        let widest = of_species().fold(0.0_f64, |widest, (change, _)| widest.max(change.abs()));
        for ((change, scale), fraction) in of_species().zip(fractions) {
            let taken =
                if is_negative { 0.0 } else { (change * (GREATEST_CHANGE / widest).min(1.0)).max(-0.9 * *fraction) };
            size = size.max(change.max(-*fraction).abs() / scale.max(change.abs()));
            *fraction = Some(*fraction + taken).filter(|&fraction| fraction >= NONE).unwrap_or(0.0);
        }
        self.set(cell, &values);
        let (damping, [least, troubled, most]) = (self.dampings[node], DAMPING);
        self.dampings[node] =
            if is_negative { (30.0 * damping).clamp(troubled, most) } else { (0.2 * damping).max(least) };
        if damping < 1e-4 * troubled && !is_negative {
            self.dampings[node] = least;
            return [size, largest.max(widest)];
        }
        [size.max(SMALL_CHANGE), 1.0]
    }
}
