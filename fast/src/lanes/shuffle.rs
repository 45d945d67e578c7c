//! Moving values from lane to lane.

use super::{LANE_NUMBERS, LANES, load};
use fearless_simd::{f32x16, prelude::*, u32x16};

/// Lane k of the result is lane `lanes[k]` modulo sixteen of `values`.
#[inline(always)]
pub fn permute<S: Simd>(values: f32x16<S>, lanes: u32x16<S>) -> f32x16<S> {
    let simd = values.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return load(simd, &x86::permute_whole(avx512, values.to_array(), lanes.to_array()));
    } else if let Some(avx2) = simd.level().as_avx2() {
        return load(simd, &x86::permute_halves(avx2, values.to_array(), lanes.to_array()));
    }
    let bytes = (lanes & (LANES as u32 - 1)) * 0x0404_0404 + 0x0302_0100;
    values.swizzle_dyn(bytes.to_bytes())
}

/// 0, 1, 2, ...
#[inline(always)]
pub fn lane_numbers<S: Simd>(simd: S) -> u32x16<S> {
    u32x16::load_array(simd, LANE_NUMBERS)
}

/// Three perfect shuffles turn eight rows of sixteen into sixteen groups of eight.
#[inline(always)]
pub fn rows_to_groups<S: Simd>(mut vectors: [f32x16<S>; 8]) -> [f32x16<S>; 8] {
    for _ in 0..3 {
        let old = vectors;
        for k in 0..4 {
            (vectors[2 * k], vectors[2 * k + 1]) = old[k].interleave(old[k + 4]);
        }
    }
    vectors
}

/// The inverse of [`rows_to_groups`].
#[inline(always)]
pub fn groups_to_rows<S: Simd>(mut vectors: [f32x16<S>; 8]) -> [f32x16<S>; 8] {
    for _ in 0..3 {
        let old = vectors;
        for k in 0..4 {
            (vectors[k], vectors[k + 4]) = old[2 * k].deinterleave(old[2 * k + 1]);
        }
    }
    vectors
}

/// The portable shuffle moves bytes, which takes AVX2 five times as many instructions.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use crate::lanes::Row;
    use bytemuck::cast;
    use fearless_simd::{f32x16, prelude::*, u32x16};
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn permute_whole(avx512: Avx512, values: Row, lanes: Row<u32>) -> Row {
            let (values, lanes) = (f32x16::load_array(avx512, values), u32x16::load_array(avx512, lanes));
            f32x16::simd_from(avx512, _mm512_permutexvar_ps(lanes.into(), values.into())).to_array()
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn permute_halves(_avx2: Avx2, values: Row, lanes: Row<u32>) -> Row {
            let ([low, high], [first, second]): ([__m256; 2], [__m256i; 2]) = (cast(values), cast(lanes));
            let half = |lanes: __m256i| {
                let is_high = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(lanes));
                _mm256_blendv_ps(_mm256_permutevar8x32_ps(low, lanes), _mm256_permutevar8x32_ps(high, lanes), is_high)
            };
            cast([half(first), half(second)])
        }
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::Level;

    fn permuted<S: Simd>(simd: S, lanes: [u32; LANES]) -> [f32; LANES] {
        permute(f32x16::from_fn(simd, |lane| 0.5 + lane as f32), u32x16::load_array(simd, lanes)).to_array()
    }

    #[test]
    fn every_instruction_set_permutes_alike() {
        let lanes = LANE_NUMBERS.map(|lane| (7 * lane).wrapping_sub(20));
        let expected = lanes.map(|lane| 0.5 + (lane % 16) as f32);
        for level in [Level::new(), Level::baseline()] {
            assert_eq!(fearless_simd::dispatch!(level, simd => permuted(simd, lanes)), expected);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Level::new().as_avx2() {
            assert_eq!(permuted(avx2, lanes), expected);
        }
    }
}
