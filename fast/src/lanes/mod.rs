//! Sixteen-lane arithmetic. The width is the same on every processor, so sums are taken in the same order.
//!
//! Functions that take vectors are `#[inline(always)]`: only so do they get the instruction set chosen at run time.

pub mod math;
pub mod random;
pub mod shuffle;
mod strip;

pub(crate) use strip::with_strip;
pub use strip::{Strip, is_wide};

use fearless_simd::{f32x16, prelude::*};

/// Gives the body of an `#[inline(never)]` function the instruction set of `simd`. Such a stage has the registers to itself.
macro_rules! apart {
    ($simd:expr, $body:block) => {
        $simd.vectorize(
            #[inline(always)]
            || {
                let line = $crate::lanes::Aligned(0);
                std::hint::black_box(&line);
                $body
            },
        )
    };
}
pub(crate) use apart;

/// One of these on the stack aligns the whole frame. A spilled vector that straddles cache lines is slow to read back.
#[repr(align(64))]
pub struct Aligned(#[expect(dead_code, reason = "only its address matters")] pub u8);

pub const LANES: usize = 16;

/// One vector's worth of values in memory.
pub type Row<T = f32> = [T; LANES];

pub const LANE_NUMBERS: Row<u32> = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Three components of sixteen vectors.
pub type Vectors<S> = [f32x16<S>; 3];

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> f32x16<S> {
    f32x16::splat(simd, value)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, row: &Row) -> f32x16<S> {
    f32x16::load_array_ref(simd, row)
}

#[inline(always)]
pub fn load3<S: Simd>(simd: S, rows: &[Row; 3]) -> Vectors<S> {
    [load(simd, &rows[0]), load(simd, &rows[1]), load(simd, &rows[2])]
}

#[inline(always)]
pub fn store3<S: Simd>([x, y, z]: Vectors<S>) -> [Row; 3] {
    [x.to_array(), y.to_array(), z.to_array()]
}

#[inline(always)]
pub fn dot<S: Simd, V: Strip<S>>(a: [V; 3], b: [V; 3]) -> V {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

/// a + factor × b
#[inline(always)]
pub fn add_scaled<S: Simd, V: Strip<S>>(a: [V; 3], factor: V, b: [V; 3]) -> [V; 3] {
    [b[0].mul_add(factor, a[0]), b[1].mul_add(factor, a[1]), b[2].mul_add(factor, a[2])]
}

#[inline(always)]
pub fn difference<S: Simd, V: Strip<S>>(a: [V; 3], b: [V; 3]) -> [V; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// Applies the reflection that takes the z axis onto the direction of `axis`.
#[inline(always)]
pub fn turn_z_onto<S: Simd>(vector: Vectors<S>, axis: Vectors<S>) -> Vectors<S> {
    // The mirror's normal is axis ± |axis| z, with the sign that avoids cancellation. It takes ∓z onto the axis.
    let length = dot(axis, axis).sqrt().max(1e-15).copysign(axis[2]);
    let mirror = [axis[0], axis[1], axis[2] + length];
    let vector = [vector[0], vector[1], vector[2] * splat(length.simd, 1.0).copysign(-length)];
    add_scaled(vector, dot(vector, mirror) * -2.0 / dot(mirror, mirror), mirror)
}
