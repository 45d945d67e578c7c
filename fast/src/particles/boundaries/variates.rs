//! The random variates of sixteen diffuse reflections.
//!
//! The two velocity components along the wall come from Box and Muller (1958), doi:10.1214/aoms/1177706645.

use crate::{
    particles::maxwellian::gamma,
    simd::{
        LANES, Row, load3,
        math::{ln, sin_cos},
        outlined,
        precision::to_double,
        random::LaneStreams,
        store3, turn_z_onto,
    },
};
use fearless_simd::{prelude::*, u32x16};
use rand::SeedableRng;
use rarefy_mesh::Vector;
use rarefy_model::random::Stream;

/// Each lane's outcome depends on its own key, counter and normal alone.
#[derive(Default)]
#[repr(align(64))]
pub struct WallVariates {
    /// The random keys. After [`Self::draw`] they are seeds for the variates that cannot be drawn in lanes.
    keys: [Row<u32>; 2],
    counters: Row<u32>,
    /// The walls' inward normals. After [`Self::draw`] they are flux-weighted velocities at unit temperature.
    vectors: [Row; 3],
    uniforms: Row,
    exponentials: Row,
}

/// One lane of [`WallVariates`]: the variates of one reflection.
#[derive(Clone, Copy)]
pub struct Variates<'a>(&'a WallVariates, usize);

impl WallVariates {
    #[inline(always)]
    pub fn set(&mut self, lane: usize, key: u64, counter: u32, outward: &Vector) {
        (self.keys[0][lane], self.keys[1][lane], self.counters[lane]) = (key as u32, (key >> 32) as u32, counter);
        (0..3).for_each(|axis| self.vectors[axis][lane] = -outward[axis] as f32);
    }

    #[inline(never)]
    pub fn draw<S: Simd>(&mut self, simd: S) {
        outlined!(simd, {
            let key = [u32x16::load_array(simd, self.keys[0]), u32x16::load_array(simd, self.keys[1])];
            let mut streams = LaneStreams::new(key, u32x16::load_array(simd, self.counters));
            // The speeds along the wall and away from it are both Rayleigh variates.
            let [along, away] = [(ln(streams.uniform()) * -2.0).sqrt(), (ln(streams.uniform()) * -2.0).sqrt()];
            let (sin, cos) = sin_cos(streams.uniform());
            self.vectors = store3(turn_z_onto([along * cos, along * sin, away], load3(simd, &self.vectors)));
            self.uniforms = streams.uniform().to_array();
            self.exponentials = (-ln(streams.uniform())).to_array();
            self.keys = [streams.bits().to_array(), streams.bits().to_array()];
        })
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Variates<'_> {
        Variates(self, lane % LANES)
    }
}

impl Variates<'_> {
    #[inline(always)]
    pub fn is_below(self, probability: f64) -> bool {
        f64::from(self.0.uniforms[self.1]) < probability
    }

    #[inline(always)]
    pub fn velocity(self) -> Vector {
        let [x, y, z] = &self.0.vectors;
        to_double([x[self.1], y[self.1], z[self.1]])
    }

    /// The rotational energy at unit temperature, a gamma variate of shape d_r/2.
    #[inline(always)]
    pub fn rotation(self, dof: f64) -> f64 {
        if dof == 2.0 {
            return self.0.exponentials[self.1].into();
        }
        gamma(0.5 * dof, &mut self.stream(0))
    }

    /// One of this hit's own streams, for whatever else a wall draws. Each call starts it anew.
    #[inline(always)]
    pub fn stream(self, number: u64) -> Stream {
        let [low, high] = &self.0.keys;
        Stream::seed_from_u64((u64::from(high[self.1]) << 32 | u64::from(low[self.1])) ^ number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};
    use std::f64::consts::FRAC_PI_2;

    #[test]
    fn emissions_have_the_moments_of_a_flux_weighted_maxwellian() {
        const DRAWS: usize = 1 << 18;
        for outward in [Vector::z(), -Vector::z(), Vector::x(), Vector::new(2.0, -6.0, 3.0) / 7.0] {
            let along = outward.cross(&Vector::y()).normalize();
            let (mut variates, mut draws) = (WallVariates::default(), Vec::new());
            for first in (0..DRAWS).step_by(LANES) {
                (0..LANES).for_each(|lane| variates.set(lane, 7, (first + lane) as u32, &outward));
                dispatch!(Level::new(), simd => variates.draw(simd));
                draws.extend((0..LANES).map(|lane| variates.get(lane)).map(|variates| {
                    let [away, first, second] =
                        [-outward, along, along.cross(&outward)].map(|axis| axis.dot(&variates.velocity()));
                    [
                        away,
                        first,
                        second,
                        variates.rotation(2.0),
                        variates.rotation(3.0),
                        f64::from(variates.is_below(0.3)),
                    ]
                }));
            }
            let (normal, root) = ([0.0, 1.0, 0.0, 3.0], FRAC_PI_2.sqrt());
            let moments = [
                [root, 2.0, 3.0 * root, 8.0],
                normal,
                normal,
                [1.0, 2.0, 6.0, 24.0],
                [1.5, 3.75, 13.125, 59.0625],
                [0.3; 4],
            ];
            for (k, moments) in moments.into_iter().enumerate() {
                let mean = |power: i32| draws.iter().map(|draw| draw[k].powi(power)).sum::<f64>() / DRAWS as f64;
                for (expected, power) in moments.into_iter().zip(1..) {
                    let error = ((mean(2 * power) - expected * expected) / DRAWS as f64).sqrt();
                    assert!((mean(power) - expected).abs() < 5.0 * error, "variate {k}, moment {power}");
                }
            }
            assert!(draws.iter().all(|draw| draw[0] > 0.0));
        }
    }
}
