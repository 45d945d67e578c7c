//! Sixteen collisions of any species that only exchange rotation and deflect.

use super::{dice::LANE_RESOLUTION, tables::MixtureCollisions};
use crate::{
    particles::{collisions::Candidate, layout::Tag},
    simd::{
        LANES, Row, add_scaled, difference, dot, load,
        math::{pow_each, sin_cos},
        random::LaneStreams,
        turn_z_onto,
    },
};
use fearless_simd::{f32x16, prelude::*, u32x16};

/// The number of `f32` from a particle's x velocity to its tag, both included.
pub const SPAN: usize = 4 * LANES + 1;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Pairs {
    /// The velocity, the rotational energy and the tag of both molecules.
    molecules: [[Row; 5]; 2],
    /// The rows of `PairConstants::lanes`.
    constants: [Row; 8],
    candidates: [Candidate; LANES],
    /// The variate that decides whether a collision is taken alone.
    pub uniforms: Row,
}

impl Pairs {
    /// Takes a `candidate` into a lane. `values` are the tile's blocks as one flat array.
    #[inline(always)]
    pub fn gather(&mut self, all: &MixtureCollisions, lane: usize, candidate: Candidate, values: &[f32]) {
        self.candidates[lane] = candidate;
        for (molecule, slot) in self.molecules.iter_mut().zip(candidate.slots) {
            let from = &values[slot as usize..][..SPAN];
            (0..5).for_each(|row| molecule[row][lane] = from[row * LANES]);
        }
        let constants = &all.pairs[self.pair(all, lane)].lanes;
        (0..8).for_each(|row| self.constants[row][lane] = constants[row]);
    }

    #[inline(always)]
    fn pair(&self, all: &MixtureCollisions, lane: usize) -> usize {
        all.pair_of(Tag(self.molecules[0][4][lane].to_bits()), Tag(self.molecules[1][4][lane].to_bits()))
    }

    /// Collides all lanes, and returns each pair's total energy.
    #[inline(always)]
    pub fn collide<S: Simd>(&mut self, simd: S) -> Row {
        let mut streams = Candidate::streams(simd, &self.candidates);
        self.uniforms = streams.uniform().to_array();
        let ([first, second], constants) = (&mut self.molecules, &self.constants);
        let a = [load(simd, &first[0]), load(simd, &first[1]), load(simd, &first[2])];
        let b = [load(simd, &second[0]), load(simd, &second[1]), load(simd, &second[2])];
        let (relative, own_mass, other_mass) = (difference(a, b), load(simd, &constants[0]), load(simd, &constants[3]));
        // The first molecule has this share of the relative velocity about the centre of mass.
        let share = other_mass / (own_mass + other_mass);
        let (centre, half_reduced) = (add_scaled(a, -share, relative), own_mass * share * 0.5);
        let mut energy = dot(relative, relative) * half_reduced;
        let total = energy + internal(simd, first, &constants[..3]) + internal(simd, second, &constants[3..]);
        let exponent = load(simd, &constants[7]);
        exchange(&mut energy, &mut first[3], [own_mass, load(simd, &constants[2]), exponent], &mut streams);
        exchange(&mut energy, &mut second[3], [other_mass, load(simd, &constants[5]), exponent], &mut streams);

        // cos χ = 2R^(1/α) − 1
        let (sin_azimuth, cos_azimuth) = sin_cos(streams.uniform());
        let cos = pow_each(streams.uniform(), load(simd, &constants[6])).mul_add(2.0, -1.0);
        let sin = cos.mul_add(-cos, 1.0).max(0.0).sqrt();
        let direction = turn_z_onto([sin * cos_azimuth, sin * sin_azimuth, cos], relative);
        let speed = (energy / (half_reduced * dot(direction, direction))).sqrt();
        let own_speed = speed * share;
        for axis in 0..3 {
            first[axis] = direction[axis].mul_add(own_speed, centre[axis]).to_array();
            second[axis] = direction[axis].mul_add(own_speed - speed, centre[axis]).to_array();
        }
        total.to_array()
    }

    /// Whether a lane's collision, which has this total `energy`, may do more than [`Self::collide`] did.
    #[inline(always)]
    pub fn may_be_inelastic(&self, all: &MixtureCollisions, lane: usize, energy: f32, third_bodies: f32) -> bool {
        let pair = &all.pairs[self.pair(all, lane)];
        self.uniforms[lane] - LANE_RESOLUTION < pair.inelastic.at(energy.into()) as f32 + pair.third_body * third_bodies
    }

    #[inline(always)]
    pub fn store(&self, lane: usize, values: &mut [f32]) {
        for (molecule, slot) in self.molecules.iter().zip(self.candidates[lane].slots) {
            let to = &mut values[slot as usize..][..SPAN];
            (0..4).for_each(|row| to[row * LANES] = molecule[row][lane]);
        }
    }
}

/// The rotational and vibrational energy of molecules with one mode. The `constants` begin with its mass and its quantum.
#[inline(always)]
fn internal<S: Simd>(simd: S, molecule: &[Row; 5], constants: &[Row]) -> f32x16<S> {
    let levels = (load(simd, &molecule[4]).bitcast::<u32x16<S>>() >> Tag::SPECIES_BITS).cast_signed();
    levels
        .to_float::<f32x16<S>>()
        .mul_add(load(simd, &constants[1]), load(simd, &molecule[3]) * load(simd, &constants[0]))
}

/// With its `chance`, a molecule pools its `rotation`, which is per unit of its `mass`, with the `translation`. That keeps
/// the share R^`exponent`.
#[inline(always)]
fn exchange<S: Simd>(
    translation: &mut f32x16<S>,
    rotation: &mut Row,
    [mass, chance, exponent]: [f32x16<S>; 3],
    streams: &mut LaneStreams<S>,
) {
    let (uniform, old) = (streams.uniform(), load(translation.simd, rotation));
    let (exchanges, pool) = (uniform.simd_lt(chance), old.mul_add(mass, *translation));
    // Given that it is below the chance, the uniform variate over the chance is uniform again.
    let kept = pool * pow_each(uniform / chance.max(uniform), exponent).min(1.0);
    *rotation = exchanges.select((pool - kept) / mass, old).to_array();
    *translation = exchanges.select(kept, *translation);
}
