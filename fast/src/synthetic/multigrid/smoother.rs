//! Gauss–Seidel sweeps on one run of a coarse level.

use super::{Block, Values, rows::Rows};
use crate::synthetic::linearised::{lengthened, shortened};
use bytemuck::{Pod, Zeroable};
use fearless_simd::dispatch;
use rarefy_mesh::Ragged;

/// D⁻¹ times an off-diagonal block. Its entries are all of one size, so that a smoother needs only eight bits of them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Coupling {
    /// Column after column.
    entries: [i8; 36],
    unit: f32,
}

/// D⁻¹, column after column. Its entries differ in size, so each keeps its exponent, and eight bits of mantissa.
struct Inverse([u16; 36]);

pub struct Smoother {
    inverses: Vec<Inverse>,
    couplings: Vec<Coupling>,
    columns: Ragged<u32>,
}

impl Smoother {
    pub fn new(Rows { rows, .. }: &Rows) -> Self {
        let mut inverses = Vec::with_capacity(rows.len());
        let mut couplings = Vec::with_capacity(rows.iter().map(|(_, others)| others.len()).sum());
        dispatch!(fearless_simd::Level::new(), _simd => for (diagonal, others) in rows {
            let inverse = inverse(diagonal);
            for (_, block) in others {
                couplings.push(Coupling::new(&inverse, block));
            }
            inverses.push(Inverse::new(&inverse));
        });
        let columns = rows.iter().map(|(_, others)| others.iter().map(|&(column, _)| column)).collect();
        Self { inverses, couplings, columns }
    }

    /// Sweeps forwards and backwards over the nodes from `first` on, whose values are `inside`.
    pub fn relax(&self, first: usize, right_side: &[Values], outside: &[Values], inside: &mut [Values]) {
        dispatch!(fearless_simd::Level::new(), _simd => {
            let (mut rows, mut rest) = (Vec::with_capacity(inside.len()), &self.couplings[..]);
            for ((inverse, right_side), columns) in self.inverses.iter().zip(right_side).zip(self.columns.iter()) {
                let couplings;
                (couplings, rest) = rest.split_at(columns.len());
                rows.push((product(&inverse.widened(), right_side), columns, couplings));
            }
            for turn in 0..2 * rows.len() {
                let node = turn.min(2 * rows.len() - 1 - turn);
                let (mut value, columns, couplings) = rows[node];
                for (coupling, &column) in couplings.iter().zip(columns) {
                    let column = column as usize;
                    coupling.subtract_product(inside.get(column.wrapping_sub(first)).unwrap_or(&outside[column]), &mut value);
                }
                inside[node] = Values::from_column_slice(&value[..6]);
            }
        });
    }
}

/// Six values in a vector of eight lanes. The last two are not used.
type Lanes = [f32; 8];

impl Inverse {
    #[inline(always)]
    fn new(block: &Block) -> Self {
        let entries: &[f32; 36] = bytemuck::cast_ref(&block.data.0);
        Self(entries.map(shortened))
    }

    #[inline(always)]
    fn widened(&self) -> Block {
        let mut block = Block::zeros();
        for (entry, bits) in block.as_mut_slice().iter_mut().zip(self.0) {
            *entry = lengthened(bits);
        }
        block
    }
}

impl Coupling {
    #[inline(always)]
    fn new(inverse: &Block, block: &Block) -> Self {
        let mut exact = [0.0; 36];
        for (column, exact) in block.data.0.iter().zip(exact.as_chunks_mut::<6>().0) {
            exact.copy_from_slice(&product(inverse, &Values::from(*column))[..6]);
        }
        // Magnitudes are ordered like their bits, which the compiler compares in vectors.
        let largest = f32::from_bits(exact.iter().map(|entry| entry.abs().to_bits()).fold(0, u32::max));
        let (factor, mut entries) = (127.0 / largest.max(f32::MIN_POSITIVE * 128.0), [0; 36]);
        for (entry, exact) in entries.iter_mut().zip(exact) {
            *entry = rounded(exact * factor) as i8;
        }
        Self { entries, unit: factor.recip() }
    }

    #[inline(always)]
    fn subtract_product(&self, values: &Values, from: &mut Lanes) {
        let (bytes, mut sum): (&[i8; 40], Lanes) = (bytemuck::cast_ref(self), [0.0; 8]);
        for column in 0..6 {
            let entries: &[i8; 8] = bytes[6 * column..].first_chunk().expect("the unit pads the last column");
            for row in 0..8 {
                sum[row] += f32::from(entries[row]) * values[column];
            }
        }
        for row in 0..8 {
            from[row] -= sum[row] * self.unit;
        }
    }
}

/// The nearest integer to a small number: adding 1.5 × 2²³ leaves it in the low bits.
#[inline(always)]
pub fn rounded(value: f32) -> i32 {
    const SHIFT: f32 = (3 << 22) as f32;
    ((value + SHIFT).to_bits() as i32).wrapping_sub(SHIFT.to_bits() as i32)
}

#[inline(always)]
fn product(block: &Block, values: &Values) -> Lanes {
    let mut sum = [0.0; 8];
    for (column, factor) in block.data.0.iter().zip(values.data.0[0]) {
        for row in 0..6 {
            sum[row] += column[row] * factor;
        }
    }
    sum
}

fn inverse(block: &Block) -> Block {
    block.cast::<f64>().try_inverse().map_or(Block::zeros(), |inverse| inverse.cast())
}
