//! Powers, logarithms and sines of sixteen values at once, good to a few parts in 10⁷.

use super::lanes::splat;
use fearless_simd::{f32x16, i32x16, prelude::*};
use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

const MANTISSA_BITS: u32 = 23;

/// x^exponent for a normal (not subnormal) x > 0. Results below 2⁻¹²⁵ are clamped to about that.
#[inline(always)]
pub fn pow<S: Simd>(x: f32x16<S>, exponent: f32) -> f32x16<S> {
    exp2(log2(x) * exponent)
}

/// The same with an exponent for each lane.
#[inline(always)]
pub fn pow_each<S: Simd>(x: f32x16<S>, exponents: f32x16<S>) -> f32x16<S> {
    exp2(log2(x) * exponents)
}

/// ln x for a normal (not subnormal) x > 0.
#[inline(always)]
pub fn ln<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    log2(x) * LN_2
}

/// With x = 2^e m and m in [1/√2, √2): ln m = 2 atanh z, z = (m − 1)/(m + 1).
#[inline(always)]
fn log2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let bits: i32x16<S> = x.bitcast();
    let e = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
    let m: f32x16<S> = (bits - (e << MANTISSA_BITS)).bitcast();
    let z = (m - 1.0) / (m + 1.0);
    polynomial(z * z, [1.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0]).mul_add(z * (2.0 * LOG2_E), e.to_float::<f32x16<S>>())
}

/// 2^x = 2^n exp((x − n) ln 2), with n the integer nearest to x.
#[inline(always)]
fn exp2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let x = x.max(-125.0);
    let n = x.round_ties_even();
    let series = polynomial((x - n) * LN_2, [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0]);
    (series.bitcast::<i32x16<S>>() + (n.to_int::<i32x16<S>>() << MANTISSA_BITS)).bitcast()
}

/// The sine and cosine of 2π(turn − ½) for `turn` in [0, 1], from the series of the half angle.
#[inline(always)]
pub fn sin_cos<S: Simd>(turn: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
    let half = (turn - 0.5) * PI;
    let square = half * half;
    let sin =
        half * polynomial(square, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362880.0, -1.0 / 39916800.0]);
    let cos = polynomial(square, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40320.0, -1.0 / 3628800.0]);
    (sin * cos * 2.0, (cos - sin) * (cos + sin))
}

/// Σ coefficients[k] x^k
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = splat(x.simd, coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[k]);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::{assert_abs_diff_eq, assert_relative_eq};
    use fearless_simd::{Level, dispatch};

    #[test]
    fn pow_matches_the_standard_library() {
        for exponent in [0.26, 0.568, 1.0, 3.846] {
            for x in (0..2000).map(|k| 1e-7 * 1.011_f32.powi(k)) {
                let found = dispatch!(Level::new(), simd => pow(splat(simd, x), exponent)[0]);
                assert_relative_eq!(found, x.powf(exponent), epsilon = 0.0, max_relative = 1e-5);
            }
        }
    }

    #[test]
    fn sin_cos_matches_the_standard_library() {
        for turn in (0..=1000).map(|k| k as f32 / 1000.0) {
            let (sin, cos) = dispatch!(Level::new(), simd => {
                let (sin, cos) = sin_cos(splat(simd, turn));
                (sin[0], cos[0])
            });
            assert_abs_diff_eq!(sin, (2.0 * PI * (turn - 0.5)).sin(), epsilon = 2e-6);
            assert_abs_diff_eq!(cos, (2.0 * PI * (turn - 0.5)).cos(), epsilon = 2e-6);
        }
    }
}
