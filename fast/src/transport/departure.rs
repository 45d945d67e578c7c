//! Taking sixteen of a cell's leavers through their faces.

use super::{
    Flights,
    geometry::{LANE_BITS, Link, Plane, SIDES},
};
use crate::{
    lanes::{
        LANES, add_scaled, load,
        shuffle::{permute, rows_to_groups},
        splat,
    },
    store::{Record, Rows},
};
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x16};

/// The records of sixteen leavers of a cell. Where both that cell and the next are regular, they are taken across.
/// The mask has those that surely end in the next cell.
#[inline(always)]
pub fn cross<S: Simd>(simd: S, flights: &Flights, cell: usize, leavers: Rows<S>) -> ([Record; LANES], mask32x16<S>) {
    let (sides, count) = (&flights.geometry.sides[cell], flights.geometry.regular_sides(cell).unwrap_or(0).min(SIDES));
    let [x, y, z, u, v, w, rotation] = leavers;
    let (end, velocity) = ([x, y, z], [u, v, w]);
    // As in `Sides::exit`, the face is the one whose plane was crossed outwards the longest time ago.
    let (mut longest, mut heights) = (i32x16::splat(simd, -1), [splat(simd, f32::MIN); 2]);
    for lane in 0..count {
        let plane = sides.plane(lane);
        let (height, rate) = (plane.height(end), Plane { offset: 0.0, ..plane }.height(velocity));
        let time = ((height / rate).bitcast::<i32x16<S>>() & !LANE_BITS) | lane as i32;
        longest = height.min(rate).simd_gt(0.0).select(longest.max(time), longest);
        heights = [heights[0].max(height), heights[1].max(heights[0].min(height))];
    }
    let (exits, [first, second]): (u32x16<S>, _) = ((longest & LANE_BITS).bitcast(), sides.links());
    let (first, second, others) = (load(simd, first), load(simd, second), exits + SIDES as u32);
    let mut shift = [permute(first, exits), permute(first, others), permute(second, exits)];
    let target: u32x16<S> = permute(second, others).bitcast();
    let crosses = longest.simd_ge(0) & target.simd_lt(Link::IRREGULAR);
    let mut lands = crosses & flights.geometry.porch(cell).holds(heights);
    if flights.weighted {
        let old_step = flights.time_step(cell);
        let mut new_step = splat(simd, old_step);
        for lane in 0..count {
            let step = sides.link(lane).regular_cell().map_or(old_step, |next| flights.time_step(next as usize));
            new_step = exits.simd_eq(lane as u32).select(splat(simd, step), new_step);
        }
        let remaining: f32x16<S> = (longest & !LANE_BITS).bitcast();
        shift = add_scaled(shift, remaining.min(old_step) * (new_step / old_step - 1.0), velocity);
        lands &= new_step.simd_eq(old_step);
    }
    let cells = crosses.select(target, u32x16::splat(simd, cell as u32)).bitcast();
    let [x, y, z] = [crosses.select(x + shift[0], x), crosses.select(y + shift[1], y), crosses.select(z + shift[2], z)];
    let mut pairs = [[0.0; LANES]; 8];
    for (pair, group) in pairs.iter_mut().zip(rows_to_groups([x, y, z, u, v, w, rotation, cells])) {
        *pair = group.to_array();
    }
    (bytemuck::cast(pairs), lands)
}
