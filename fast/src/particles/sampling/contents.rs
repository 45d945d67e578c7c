//! Sampling a real gas: sums by mass, and the species' numbers and vibrational energy.

use super::snapshot::Snapshot;
use crate::{
    particles::{
        fixed_point::FixedPoint,
        layout::{Block, Layout, Tag, base_rows},
        open_sums::OpenSums,
    },
    simd::{LANES, Strip, difference, dot, shuffle::sum_each},
};
use fearless_simd::{f32x16, prelude::*, u32x16};
use rarefy_model::{
    Model,
    mixture::{Contents, MAX_SPECIES, Mixture},
};
use std::sync::Arc;

/// The number of each species in a cell, then Σ e_v and Σ e_v v in fixed point.
pub type CellCounts = [i64; MAX_SPECIES + 4];

pub struct MixtureSampler {
    mixture: Arc<Mixture>,
    energies: FixedPoint,
    /// The [`CellCounts`] of each own cell, over the open window.
    pub open: OpenSums,
}

impl MixtureSampler {
    pub fn new(model: &Model, cells: usize) -> Option<Self> {
        let mixture = model.gas.mixture.clone()?;
        Some(Self {
            energies: FixedPoint::for_energies(model),
            open: OpenSums::new(cells, mixture.cell_width()),
            mixture,
        })
    }

    pub fn width(&self) -> usize {
        self.mixture.cell_width()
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
        let (molecules, zero) = (&self.mixture.molecules, f32x16::splat(simd, 0.0));
        let (numbers, vibrational) = counts.split_at_mut(molecules.len());
        numbers.fill(0);
        let (mut sums, mut of_vibration, mut fastest_squared) = ([zero; LANES], [zero; LANES], zero);
        let about = [f32x16::splat(simd, shift[0]), f32x16::splat(simd, shift[1]), f32x16::splat(simd, shift[2])];
        for (block, first) in blocks.iter().zip((0..count).step_by(LANES)) {
            let (rows, present) = (block.load::<S, f32x16<S>>(simd, 0), f32x16::first_lanes(simd, count - first));
            let tags: u32x16<S> = rows.as_ref()[L::COMPONENTS - 1].bitcast();
            let (mut mass, mut vibration) = (zero, zero);
            for ((molecule, number), species) in molecules.iter().zip(&mut *numbers).zip(0_u32..) {
                let is_own = (tags & Tag::SPECIES_MASK).simd_eq(species) & present;
                *number += i64::from(is_own.to_bitmask().count_ones());
                mass = is_own.select(f32x16::splat(simd, molecule.mass as f32), mass);
                for mode in &molecule.modes {
                    let level = ((tags >> (Tag::SPECIES_BITS + mode.shift)) & mode.highest)
                        .cast_signed()
                        .to_float::<f32x16<S>>();
                    vibration = is_own.select(vibration + level * mode.energy as f32, vibration);
                }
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
        let [energy, flux @ ..] = sum_each(of_vibration).map(f64::from);
        vibrational[0] = self.energies.encode(energy);
        (0..3).for_each(|axis| {
            vibrational[1 + axis] = self.energies.encode(flux[axis] + energy * f64::from(shift[axis]))
        });
        let (mut mass, mut rotors) = (0.0, 0.0);
        for (molecule, &number) in molecules.iter().zip(&*numbers) {
            (mass, rotors) = (mass + molecule.mass * number as f64, rotors + molecule.rotational_dof * number as f64);
        }
        Snapshot {
            sums: sum_each(sums),
            fastest_squared: fastest_squared.reduce_max(),
            of_mixture: Some((mass as f32, rotors as u32)),
        }
    }

    /// The contents that these `counts` give, if one particle stands for this number `density`. Also their particles' mass.
    pub fn decode(&self, counts: &[i64], density: f64) -> (Contents, f64) {
        let (numbers, energies) = counts[..self.width()].split_at(self.mixture.molecules.len());
        let mut contents: Contents = numbers.iter().map(|&number| number as f64).collect();
        let mass = self.mixture.mass_of(&contents);
        contents.extend(energies.iter().map(|&sum| self.energies.decode(sum.into())));
        contents.iter_mut().for_each(|sum| *sum *= density);
        (contents, mass)
    }
}
