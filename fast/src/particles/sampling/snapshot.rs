//! Sums over a cell's particles.

use crate::{
    particles::layout::{BASE_COMPONENTS, Block, Layout, base_rows},
    simd::{LANES, Row, Strip, difference, dot, is_wide, load, shuffle::sum_each},
};
use fearless_simd::{f32x8, f32x16, prelude::*};

/// One sample of a cell: sums over its particles, with c = v − shift and the rotational energy I.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Snapshot {
    /// Σ of c (3), c_x², c_y², c_z², c_x c_y, c_x c_z, c_y c_z, c c² (3), I and c I (3).
    pub sums: Row,
    /// The largest c².
    pub fastest_squared: f32,
    /// In a real gas, whose sums are by mass: Σ m and Σ d_r.
    pub of_mixture: Option<(f32, u32)>,
}

/// Accumulates the sums of a snapshot, lane by lane.
pub struct Sampler<V> {
    shift: [V; 3],
    sums: [V; LANES],
    fastest_squared: V,
}

impl<S: Simd, V: Strip<S, S = S>> Sampler<V> {
    #[inline(always)]
    pub fn new(simd: S, [x, y, z]: [f32; 3]) -> Self {
        let (shift, zero) = ([V::splat(simd, x), V::splat(simd, y), V::splat(simd, z)], V::splat(simd, 0.0));
        Self { shift, sums: [zero; LANES], fastest_squared: zero }
    }

    /// Adds the lanes of a strip that are `present`.
    #[inline(always)]
    pub fn add(&mut self, &[.., u, v, w, rotation]: &[V; BASE_COMPONENTS], present: V::Mask) {
        let (zero, sums) = (V::splat(u.token(), 0.0), &mut self.sums);
        let c = difference([u, v, w], self.shift);
        let c = [present.select(c[0], zero), present.select(c[1], zero), present.select(c[2], zero)];
        let rotation = present.select(rotation, zero);
        let speed_squared = dot(c, c);
        for (axis, (i, j)) in [(0, 1), (0, 2), (1, 2)].into_iter().enumerate() {
            sums[axis] += c[axis];
            sums[3 + axis] = c[axis].mul_add(c[axis], sums[3 + axis]);
            sums[6 + axis] = c[i].mul_add(c[j], sums[6 + axis]);
            sums[9 + axis] = c[axis].mul_add(speed_squared, sums[9 + axis]);
            sums[13 + axis] = c[axis].mul_add(rotation, sums[13 + axis]);
        }
        sums[12] += rotation;
        self.fastest_squared = self.fastest_squared.max(speed_squared);
    }

    #[inline(always)]
    pub fn finish(self) -> Snapshot {
        Snapshot { sums: sum_each(self.sums), fastest_squared: self.fastest_squared.reduce_max(), of_mixture: None }
    }
}

impl Snapshot {
    #[inline(always)]
    pub fn of<S: Simd, L: Layout>(simd: S, blocks: &[Block<L>], count: usize, shift: [f32; 3]) -> Self {
        if is_wide::<S>() {
            Self::of_strips::<S, f32x16<S>, L>(simd, blocks, count, shift, 0)
        } else {
            Self::in_halves(simd, blocks, count, shift)
        }
    }

    /// The snapshot of one strip of each block, the one that starts at lane `first`.
    #[inline(always)]
    fn of_strips<S: Simd, V: Strip<S>, L: Layout>(
        simd: S,
        blocks: &[Block<L>],
        count: usize,
        shift: [f32; 3],
        first: usize,
    ) -> Self {
        let mut sampler = Sampler::<V>::new(simd, shift);
        let mut places = V::lane_numbers(simd).bitcast::<V::Integers>() + first as i32;
        for block in blocks {
            sampler.add(base_rows(&block.load::<S, V>(simd, first)), places.simd_lt(count as i32));
            places += LANES as i32;
        }
        sampler.finish()
    }

    /// Takes half of the lanes at a time, which gives the same bits and needs half the registers.
    #[inline(always)]
    fn in_halves<S: Simd, L: Layout>(simd: S, blocks: &[Block<L>], count: usize, shift: [f32; 3]) -> Self {
        let mut halves = [Self::default(); 2];
        for (half, first) in halves.iter_mut().zip([0, LANES / 2]) {
            *half = Self::of_strips::<S, f32x8<S>, L>(simd, blocks, count, shift, first);
        }
        let [low, high] = &halves;
        let sums = (load(simd, &low.sums) + load(simd, &high.sums)).to_array();
        Self { sums, fastest_squared: low.fastest_squared.max(high.fastest_squared), of_mixture: None }
    }

    /// ΣI
    #[inline(always)]
    pub fn rotation(&self) -> f32 {
        self.sums[12]
    }

    /// Σ|v − ⟨v⟩|²
    #[inline(always)]
    pub fn spread(&self, count: usize) -> f64 {
        let [x, y, z, xx, yy, zz, ..] = self.sums;
        let mass = self.of_mixture.filter(|_| count > 0).map_or(count.max(1) as f64, |(mass, _)| mass.into());
        f64::from(xx + yy + zz) - f64::from(x * x + y * y + z * z) / mass
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::particles::layout::SimpleGas;
    use bytemuck::Zeroable;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn both_widths_give_the_same_bits_and_leave_out_stale_lanes() {
        let mut blocks = [Block::<SimpleGas>::zeroed(); 3];
        bytemuck::cast_slice_mut(&mut blocks).iter_mut().zip(0..).for_each(|(value, k)| *value = (k as f32).sin());
        for count in 1..=3 * LANES {
            let (blocks, shift) = (&blocks[..count.div_ceil(LANES)], [0.1, -0.2, 0.3]);
            let [wide, narrow] = dispatch!(Level::new(), simd => {
                let wide = Snapshot::of_strips::<_, f32x16<_>, _>(simd, blocks, count, shift, 0);
                [wide, Snapshot::in_halves(simd, blocks, count, shift)]
            });
            assert_eq!((wide.sums, wide.fastest_squared), (narrow.sums, narrow.fastest_squared));
            let rotation: f32 = (0..count).map(|k| blocks[k / LANES].get(k % LANES, 0).rotation).sum();
            approx::assert_abs_diff_eq!(wide.rotation(), rotation, epsilon = 1e-5);
        }
    }
}
