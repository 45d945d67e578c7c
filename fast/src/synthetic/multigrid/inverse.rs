//! The inverse of a cell's diagonal block, in sixteen bits an entry.
//!
//! Its error is noise on the smoothed solution, which the Jacobian amplifies by the square of the cells across the flow.
//! So all the bits are mantissa, and the entries are brought to one size first.

use super::rounded;
use crate::synthetic::linearised::{Frozen, in_lanes, lengthened, shortened};
use fearless_simd::{f32x8, i32x8, prelude::*};
use nalgebra::{Matrix6, Vector3, Vector6};

/// Rounding a unit down must not take its column out of range.
const LARGEST_DIGITS: f64 = 32500.0;

/// From balances as the moving gas sees them, where kinetic energy does not swamp the rest, to shares of the magnitudes.
pub struct Inverse {
    columns: [[i16; 6]; 6],
    units: [u16; 6],
}

impl Inverse {
    pub fn new(diagonal: &Matrix6<f64>, state: &Frozen) -> Self {
        let (velocity, mut block) = (Vector3::from(state.velocity()).cast::<f64>(), *diagonal);
        for (mut column, magnitude) in block.column_iter_mut().zip(state.magnitudes()) {
            let (mass, momentum) = (column[0], column.fixed_rows::<3>(1).into_owned());
            column[4] += velocity.dot(&(velocity * (0.5 * mass) - momentum));
            column.fixed_rows_mut::<3>(1).copy_from(&(momentum - velocity * mass));
            column *= f64::from(magnitude);
        }
        let inverse = block.try_inverse().unwrap_or_else(Matrix6::zeros).data.0;
        let units = inverse.map(|column| shortened((Vector6::from(column).amax() / LARGEST_DIGITS) as f32));
        let digits = |k: usize| {
            let steps = lengthened(units[k]).max(f32::MIN_POSITIVE).recip();
            inverse[k].map(|entry| rounded(entry as f32 * steps) as i16)
        };
        Self { columns: std::array::from_fn(digits), units }
    }

    /// The δW that causes these `balances`.
    #[inline(always)]
    pub fn times<S: Simd>(&self, state: &Frozen, balances: f32x8<S>) -> f32x8<S> {
        let (simd, [mass, x, y, z, tra, rot, ..], [u, v, w]) = (balances.simd, balances.to_array(), state.velocity());
        let heat = tra + 0.5 * (u * u + v * v + w * w) * mass - (u * x + v * y + w * z);
        let factors = [mass, x - u * mass, y - v * mass, z - w * mass, heat, rot];
        let magnitudes = in_lanes(simd, state.magnitudes());
        let mut terms = [magnitudes; 6];
        for (k, term) in terms.iter_mut().enumerate() {
            let [a, b, c, d, e, f] = self.columns[k];
            let column: f32x8<S> = i32x8::load_array(simd, [a, b, c, d, e, f, 0, 0].map(i32::from)).to_float();
            *term = column * lengthened(self.units[k]) * factors[k];
        }
        ((terms[0] + terms[5] + terms[1]) + (terms[2] + terms[3]) + terms[4]) * magnitudes
    }
}
