//! A cell's particles against its own planes, sixteen at a time: which of them leave, and through which face.

use super::{
    Flights,
    geometry::{Link, Plane, SIDES},
};
use crate::{
    lanes::{LANES, Vectors, add_scaled, first_lanes, load, load3, splat, splat3, store3},
    store::{Block, Bucket, Record, Residents},
};
use fearless_simd::{f32x16, prelude::*, u32x16};

/// Moves a cell's particles to their end points. Those that surely stay go to `residents`, and the rest to `leavers`.
#[inline(always)]
pub fn sift<S: Simd>(
    simd: S,
    flights: &Flights,
    bucket: &Bucket,
    blocks: &[Block],
    residents: &mut Residents,
    leavers: &mut Residents,
) {
    let sides = &flights.geometry.sides[bucket.cell];
    let regular_sides = flights.geometry.regular_sides(bucket.cell);
    residents.reserve(bucket.count);
    leavers.reserve(bucket.count);
    let time_step = splat(simd, flights.time_step(bucket.cell));
    for (k, block) in blocks.iter().enumerate() {
        let start = load3(simd, &block.position);
        let end = add_scaled(start, time_step, load3(simd, &block.velocity));
        let mut highest = splat(simd, -1.0);
        match regular_sides {
            Some(count) => {
                for lane in 0..count.min(SIDES) {
                    highest = highest.max(height(sides.plane(lane), end));
                }
            }
            None => {
                for &plane in flights.geometry.inner_planes(bucket.cell) {
                    highest = highest.max(height(plane, start).max(height(plane, end)));
                }
            }
        }
        let (present, moved) = (first_lanes(simd, bucket.count - k * LANES), Block { position: store3(end), ..*block });
        let leaves = highest.simd_gt(0.0) & present;
        residents.push_lanes(simd, &moved, present & !leaves);
        leavers.push_lanes(simd, &moved, leaves);
    }
    residents.close_cell();
    leavers.close_cell();
}

/// The records of sixteen leavers of a cell. Where both that cell and the next are regular, they are taken across.
#[inline(always)]
pub fn cross<S: Simd>(simd: S, flights: &Flights, cell: usize, leavers: &Block) -> [Record; LANES] {
    let sides = &flights.geometry.sides[cell];
    let (end, velocity) = (load3(simd, &leavers.position), load3(simd, &leavers.velocity));
    let old_step = flights.time_step(cell);
    // As in `Sides::exit`, the face is the one whose plane was crossed outwards the longest time ago.
    let (mut remaining, mut shift, mut new_step) = (splat(simd, 0.0), splat3(simd, [0.0; 3]), splat(simd, old_step));
    let mut target = u32x16::splat(simd, Link::IRREGULAR);
    for lane in 0..flights.geometry.regular_sides(cell).unwrap_or(0).min(SIDES) {
        let (plane, link) = (sides.plane(lane), &sides.links[lane]);
        let rate = height(Plane { offset: 0.0, ..plane }, velocity);
        let time = height(plane, end) / rate;
        let is_earlier = rate.simd_gt(0.0) & time.simd_gt(remaining);
        remaining = is_earlier.select(time, remaining);
        target = is_earlier.select(u32x16::splat(simd, link.target), target);
        for (shift, &own) in shift.iter_mut().zip(&link.shift) {
            *shift = is_earlier.select(splat(simd, own), *shift);
        }
        if flights.weighted {
            new_step = is_earlier.select(
                splat(simd, link.regular_cell().map_or(old_step, |next| flights.time_step(next as usize))),
                new_step,
            );
        }
    }
    if flights.weighted {
        shift = add_scaled(shift, remaining.min(old_step) * (new_step / old_step - 1.0), velocity);
    }
    let crosses = target.simd_lt(Link::IRREGULAR);
    let [u, v, w] = velocity;
    transposed([
        crosses.select(end[0] + shift[0], end[0]),
        crosses.select(end[1] + shift[1], end[1]),
        crosses.select(end[2] + shift[2], end[2]),
        u,
        v,
        w,
        load(simd, &leavers.rotation),
        crosses.select(target, u32x16::splat(simd, cell as u32)).bitcast(),
    ])
}

/// Three perfect shuffles turn eight rows of sixteen into sixteen records of eight.
#[inline(always)]
fn transposed<S: Simd>(mut rows: [f32x16<S>; 8]) -> [Record; LANES] {
    for _ in 0..3 {
        let old = rows;
        for k in 0..4 {
            (rows[2 * k], rows[2 * k + 1]) = old[k].interleave(old[k + 4]);
        }
    }
    let mut values = [[0.0; LANES]; 8];
    for (values, row) in values.iter_mut().zip(rows) {
        *values = row.to_array();
    }
    bytemuck::cast(values)
}

/// How far points are outside a plane.
#[inline(always)]
fn height<S: Simd>(plane: Plane, [x, y, z]: Vectors<S>) -> f32x16<S> {
    x.mul_add(plane.normal[0], y.mul_add(plane.normal[1], z.mul_add(plane.normal[2], -plane.offset)))
}
