//! Taking a strip of a cell's leavers across the first face on their paths.

use super::{
    flight::Transport,
    sides::{LANE_BITS, Link, Plane, SIDES},
};
use crate::{
    particles::layout::{Layout, Rows, base_rows},
    simd::{LANES, Strip, add_scaled},
};
use fearless_simd::prelude::*;

/// With cell weighting: the time step beyond each side of a cell, or its own where no regular cell lies there.
#[inline(always)]
pub fn steps_beyond<S: Simd, V: Strip<S>, L: Layout>(simd: S, transport: &Transport<L>, cell: usize) -> Option<V> {
    if !transport.weighted {
        return None;
    }
    let (mut steps, sides) = ([transport.time_step(cell); LANES], &transport.geometry.sides[cell]);
    for (lane, step) in steps[..SIDES].iter_mut().enumerate().take(transport.geometry.regular_sides(cell).unwrap_or(0))
    {
        *step = transport.time_step(sides.link(lane).regular_cell().map_or(cell, |next| next as usize));
    }
    Some(V::from_slice(simd, &steps[..V::LEN]))
}

/// Takes leavers across their exit faces, where both their cell and the next are regular. Returns their components, the
/// bits of their cell indices, and the mask of those that surely end in the next cell.
#[inline(always)]
pub fn cross_first_face<S: Simd, V: Strip<S>, L: Layout>(
    simd: S,
    transport: &Transport<L>,
    cell: usize,
    next_steps: Option<V>,
    mut leavers: Rows<L, V>,
) -> (Rows<L, V>, V, V::Mask) {
    let (sides, count) =
        (&transport.geometry.sides[cell], transport.geometry.regular_sides(cell).unwrap_or(0).min(SIDES));
    let [x, y, z, u, v, w, _] = *base_rows(&leavers);
    let (end, velocity) = ([x, y, z], [u, v, w]);
    // As in `Sides::exit`, the face is the one whose plane was crossed outwards the longest time ago.
    let (mut longest, mut heights) = (V::Integers::splat(simd, -1), [V::splat(simd, f32::MIN); 2]);
    for lane in 0..count {
        let plane = sides.plane(lane);
        let (height, rate) = (plane.height(end), Plane { offset: 0.0, ..plane }.height(velocity));
        let time = ((height / rate).bitcast::<V::Integers>() & !LANE_BITS) | lane as i32;
        let longer: V = longest.max(time).bitcast();
        longest = height.min(rate).simd_gt(0.0).select(longer, longest.bitcast()).bitcast();
        heights = with_height(heights, height);
    }
    let exits: V::Bits = (longest & LANE_BITS).bitcast();
    let [mut shift @ .., target]: [V; 4] = sides.links(simd, exits);
    let crosses = longest.simd_ge(0) & target.to_bits().simd_lt(Link::IRREGULAR);
    if let Some(next_steps) = next_steps {
        let (old_step, remaining) = (V::splat(simd, transport.time_step(cell)), (longest & !LANE_BITS).bitcast::<V>());
        let gained = remaining.min(old_step) * (next_steps.permute(exits) / old_step - 1.0);
        let end = add_scaled(end, gained, velocity);
        (shift, heights) = (add_scaled(shift, gained, velocity), [V::splat(simd, f32::MIN); 2]);
        for lane in 0..count {
            heights = with_height(heights, sides.plane(lane).height(end));
        }
    }
    let lands = crosses & transport.geometry.single_crossing(cell).holds(heights);
    let cells = crosses.select(target, V::splat(simd, f32::from_bits(cell as u32)));
    let position = [crosses.select(x + shift[0], x), crosses.select(y + shift[1], y), crosses.select(z + shift[2], z)];
    leavers.as_mut()[..3].copy_from_slice(&position);
    (leavers, cells, lands)
}

/// The two greatest of two heights and one more `height`.
#[inline(always)]
fn with_height<S: Simd, V: Strip<S>>([first, second]: [V; 2], height: V) -> [V; 2] {
    [first.max(height), second.max(first.min(height))]
}
