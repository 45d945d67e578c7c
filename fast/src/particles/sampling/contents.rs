//! Sampling a real gas: sums by mass, and the species' numbers and vibrational energy.

use super::snapshot::Snapshot;
use crate::{
    particles::{
        fixed_point::FixedPoint,
        layout::{Block, Layout, Tag, base_rows},
        open_sums::OpenSums,
    },
    simd::{LANES, Row, Strip, difference, dot, is_wide, load, shuffle::sum_each},
};
use fearless_simd::{SimdCvtFloat, f32x8, f32x16, prelude::*, u32x16};
use rarefy_model::{
    Model,
    mixture::{Contents, MAX_SPECIES, Mixture, Mode, Molecule},
};
use std::sync::Arc;

/// The number of each species in a cell, then Σ e_v and Σ e_v v in fixed point. With DIG also each species' Σ v.
pub type CellCounts = [i64; 4 * MAX_SPECIES + 4];

pub struct MixtureSampler {
    mixture: Arc<Mixture>,
    /// Each species' mass, and its quantum if it has just one mode. The modes of the others come with their species.
    constants: Vec<[f32; 2]>,
    further_modes: Vec<(i32, Mode)>,
    energies: FixedPoint,
    speeds: FixedPoint,
    /// How many of the [`CellCounts`] are sampled.
    width: usize,
    /// The [`CellCounts`] of each own cell over the open window. With DIG twice the events of each channel follow.
    pub open: OpenSums,
}

impl MixtureSampler {
    pub fn new(model: &Model, cells: usize) -> Option<Self> {
        let mixture = model.gas.mixture.clone()?;
        let quantum = |own: &Molecule| if let [only] = own.modes[..] { only.energy } else { 0.0 };
        let several = (0..).zip(&mixture.molecules).filter(|(_, own)| own.modes.len() > 1);
        Some(Self {
            constants: mixture.molecules.iter().map(|own| [own.mass as f32, quantum(own) as f32]).collect(),
            further_modes: several
                .flat_map(|(species, own)| own.modes.iter().map(move |mode| (species, *mode)))
                .collect(),
            energies: FixedPoint::for_energies(model),
            speeds: FixedPoint::for_speeds(model),
            width: model.sampled_width().min(mixture.first_event()),
            open: OpenSums::new(cells, model.sampled_width()),
            mixture,
        })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Counts a reaction in a cell, if DIG wants it. A step has two samples.
    pub fn count_event(&self, cell: usize, channel: usize) {
        if self.width == self.mixture.first_event() {
            self.open.add(cell, self.width + channel, 2);
        }
    }

    /// The snapshot of a cell's `count` particles about the velocity `shift`. It sets the first `counts` too.
    #[inline(always)]
    pub fn sample<S: Simd, L: Layout>(
        &self,
        simd: S,
        (blocks, count): (&[Block<L>], usize),
        shift: [f32; 3],
        counts: &mut CellCounts,
    ) -> Snapshot {
        let (molecules, particles) = (&self.mixture.molecules, (blocks, count));
        let (numbers, vibrational) = counts.split_at_mut(molecules.len());
        numbers.fill(0);
        let (sums, of_vibration, fastest_squared) = if is_wide::<S>() {
            self.sample_strips::<S, f32x16<S>, L>(simd, particles, shift, 0, numbers)
        } else {
            // Half of the lanes at a time give the same bits, and need half the registers.
            let low = self.sample_strips::<S, f32x8<S>, L>(simd, particles, shift, 0, numbers);
            let high = self.sample_strips::<S, f32x8<S>, L>(simd, particles, shift, LANES / 2, numbers);
            let of_vibration = std::array::from_fn(|k| low.1[k] + high.1[k]);
            ((load(simd, &low.0) + load(simd, &high.0)).to_array(), of_vibration, low.2.max(high.2))
        };
        let [energy, flux @ ..] = of_vibration.map(f64::from);
        vibrational[0] = self.energies.encode(energy);
        (0..3).for_each(|axis| {
            vibrational[1 + axis] = self.energies.encode(flux[axis] + energy * f64::from(shift[axis]))
        });
        let of_species = vibrational[4..self.width - molecules.len()].chunks_exact_mut(3).zip(&*numbers).zip(0_u32..);
        for ((motion, &number), species) in of_species {
            let sums = if number > 0 { velocity_sums(simd, (blocks, count), species) } else { [0.0; 3] };
            motion.iter_mut().zip(sums).for_each(|(count, sum)| *count = self.speeds.encode(sum.into()));
        }
        let (mut mass, mut rotors) = (0.0, 0.0);
        for (molecule, &number) in molecules.iter().zip(&*numbers) {
            (mass, rotors) = (mass + molecule.mass * number as f64, rotors + molecule.rotational_dof * number as f64);
        }
        Snapshot { sums, fastest_squared, of_mixture: Some((mass as f32, rotors as u32)) }
    }

    /// Of the strip of each block that starts at lane `first`: the sums of a snapshot, Σ e_v and Σ e_v c, and the largest
    /// c². It adds to the `numbers` of the species.
    #[inline(always)]
    fn sample_strips<S: Simd, V: Strip<S> + SimdCvtFloat<V::Integers>, L: Layout>(
        &self,
        simd: S,
        (blocks, count): (&[Block<L>], usize),
        shift: [f32; 3],
        first: usize,
        numbers: &mut [i64],
    ) -> (Row, [f32; 4], f32) {
        let zero = V::splat(simd, 0.0);
        let (mut sums, mut of_vibration, mut fastest_squared) = ([zero; LANES], [zero; 4], zero);
        let about = [V::splat(simd, shift[0]), V::splat(simd, shift[1]), V::splat(simd, shift[2])];
        for (block, start) in blocks.iter().zip((first..count).step_by(LANES)) {
            let (rows, present) = (block.load::<S, V>(simd, first), V::first_lanes(simd, count - start));
            let tags: V::Integers = rows.as_ref()[L::COMPONENTS - 1].bitcast();
            let (species, levels) = (tags & Tag::SPECIES_MASK as i32, tags >> Tag::SPECIES_BITS);
            let (mut mass, mut vibration) = (zero, zero);
            for ((&[own_mass, quantum], number), own) in self.constants.iter().zip(&mut *numbers).zip(0_i32..) {
                let is_own = species.simd_eq(own) & present;
                *number += i64::from(is_own.to_bitmask().count_ones());
                mass = is_own.select(V::splat(simd, own_mass), mass);
                vibration = is_own.select(V::splat(simd, quantum), vibration);
            }
            vibration *= V::float_from(levels);
            for (own, mode) in &self.further_modes {
                let level = V::float_from((levels >> mode.shift) & mode.highest as i32);
                vibration =
                    (species.simd_eq(*own) & present).select(level.mul_add(mode.energy as f32, vibration), vibration);
            }
            let [.., u, v, w, rotation] = *base_rows(&rows);
            let c = difference([u, v, w], about);
            let c = [present.select(c[0], zero), present.select(c[1], zero), present.select(c[2], zero)];
            let (speed_squared, rotation) = (dot(c, c), present.select(rotation, zero));
            for (axis, (i, j)) in [(0, 1), (0, 2), (1, 2)].into_iter().enumerate() {
                let momentum = mass * c[axis];
                sums[axis] += momentum;
                sums[3 + axis] = momentum.mul_add(c[axis], sums[3 + axis]);
                sums[6 + axis] = (mass * c[i]).mul_add(c[j], sums[6 + axis]);
                sums[9 + axis] = momentum.mul_add(speed_squared, sums[9 + axis]);
                sums[13 + axis] = momentum.mul_add(rotation, sums[13 + axis]);
                of_vibration[1 + axis] = vibration.mul_add(c[axis], of_vibration[1 + axis]);
            }
            sums[12] = mass.mul_add(rotation, sums[12]);
            of_vibration[0] += vibration;
            fastest_squared = fastest_squared.max(speed_squared);
        }
        let mut padded = [zero; LANES];
        padded[..4].copy_from_slice(&of_vibration);
        let [energy, x, y, z, ..] = sum_each(padded);
        (sum_each(sums), [energy, x, y, z], fastest_squared.reduce_max())
    }

    /// The contents that these `counts` give, if one particle stands for this number `density`. Also their particles' mass.
    pub fn decode(&self, counts: &[i64], density: f64) -> (Contents, f64) {
        let mixture = &self.mixture;
        let value = |(place, &sum): (usize, &i64)| match place {
            _ if place < mixture.molecules.len() || place >= mixture.first_event() => sum as f64,
            _ if place < mixture.cell_width() => self.energies.decode(sum.into()),
            _ => self.speeds.decode(sum.into()),
        };
        let mut contents: Contents = counts.iter().enumerate().map(value).collect();
        let mass = mixture.mass_of(&contents);
        contents.iter_mut().for_each(|sum| *sum *= density);
        (contents, mass)
    }
}

/// Σ v over one species of a cell's `count` particles.
#[inline(always)]
fn velocity_sums<S: Simd, L: Layout>(simd: S, (blocks, count): (&[Block<L>], usize), species: u32) -> [f32; 3] {
    let mut sums = [f32x16::splat(simd, 0.0); 3];
    for (block, first) in blocks.iter().zip((0..count).step_by(LANES)) {
        let rows = block.load::<S, f32x16<S>>(simd, 0);
        let tags: u32x16<S> = rows.as_ref()[L::COMPONENTS - 1].bitcast();
        let is_own = (tags & Tag::SPECIES_MASK).simd_eq(species) & f32x16::first_lanes(simd, count - first);
        let [.., u, v, w, _] = *base_rows(&rows);
        for (sum, component) in sums.iter_mut().zip([u, v, w]) {
            *sum = is_own.select(*sum + component, *sum);
        }
    }
    [sums[0].to_array().iter().sum(), sums[1].to_array().iter().sum(), sums[2].to_array().iter().sum()]
}
