//! GMRES without restarts, on single-precision vectors.

use super::RUN;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

const PIECE: usize = 6 * RUN;

pub struct Outcome {
    pub solution: Vec<f32>,
    pub iterations: usize,
    /// The final residual over the first.
    pub reduction: f64,
}

/// Solves `operator`(x) = `right_side` until the residual has fallen by `reduction`, in at most `limit` iterations.
pub fn gmres(
    right_side: Vec<f32>,
    reduction: f64,
    limit: usize,
    mut operator: impl FnMut(&[f32]) -> Vec<f32>,
) -> Outcome {
    let mut solution = vec![0.0; right_side.len()];
    let (first, first_norm) = normalised(right_side);
    let mut basis = vec![first];
    let mut triangle = DMatrix::zeros(limit, limit);
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    let mut projected = vec![first_norm];
    while rotations.len() < limit && projected[rotations.len()].abs() > reduction * first_norm {
        let k = rotations.len();
        let mut next = operator(&basis[k]);
        let mut column = project(&basis, &next);
        add_combination(&mut next, &basis, &column, -1.0);
        let (next, length) = normalised(next);
        for (row, &(cos, sin)) in rotations.iter().enumerate() {
            (column[row], column[row + 1]) =
                (cos * column[row] + sin * column[row + 1], cos * column[row + 1] - sin * column[row]);
        }
        let pivot = column[k].hypot(length);
        if !pivot.is_normal() {
            break;
        }
        let (cos, sin) = (column[k] / pivot, length / pivot);
        column[k] = pivot;
        triangle.view_mut((0, k), (k + 1, 1)).copy_from_slice(&column);
        rotations.push((cos, sin));
        projected.push(-sin * projected[k]);
        projected[k] *= cos;
        basis.push(next);
    }
    let iterations = rotations.len();
    let mut weights = DVector::from_column_slice(&projected[..iterations]);
    triangle.view((0, 0), (iterations, iterations)).solve_upper_triangular_mut(&mut weights);
    add_combination(&mut solution, &basis, weights.as_slice(), 1.0);
    Outcome { solution, iterations, reduction: projected[iterations].abs() / first_norm }
}

fn normalised(mut vector: Vec<f32>) -> (Vec<f32>, f64) {
    let norm = project(std::slice::from_ref(&vector), &vector)[0].sqrt();
    let factor = if norm > 0.0 { norm.recip() as f32 } else { 0.0 };
    vector.iter_mut().for_each(|value| *value *= factor);
    (vector, norm)
}

/// The dot product of `vector` with each of `basis`, summed piece by piece in a fixed order.
fn project(basis: &[Vec<f32>], vector: &[f32]) -> Vec<f64> {
    let of_piece =
        |(number, piece): (usize, &[f32])| basis.iter().map(|other| dot(piece, &other[number * PIECE..])).collect();
    let pieces: Vec<Vec<f64>> = vector.par_chunks(PIECE).enumerate().map(of_piece).collect();
    (0..basis.len()).map(|k| pieces.iter().map(|piece| piece[k]).sum()).collect()
}

/// In 24 separate sums, which the compiler can keep in vector registers.
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<24>(), b[..a.len()].as_chunks::<24>());
    let mut sums = [0.0; 24];
    for (a, b) in a.iter().zip(b) {
        (0..24).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).map(f64::from).sum()
}

/// vector += sign Σ weights[k] basis[k]
fn add_combination(vector: &mut [f32], basis: &[Vec<f32>], weights: &[f64], sign: f64) {
    vector.par_chunks_mut(PIECE).enumerate().for_each(|(number, piece)| {
        for (other, &weight) in basis.iter().zip(weights) {
            piece
                .iter_mut()
                .zip(&other[number * PIECE..])
                .for_each(|(value, other)| *value += (sign * weight) as f32 * other);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_an_unsymmetric_system() {
        let apply = |x: &[f32]| -> Vec<f32> {
            let at = |k: usize| x.get(k).copied().unwrap_or(0.0);
            (0..x.len()).map(|k| 3.0 * x[k] - 1.5 * at(k.wrapping_sub(1)) - 0.5 * at(k + 1)).collect()
        };
        let exact: Vec<f32> = (0..PIECE + 50).map(|k| (k as f32 * 0.37).sin() + (k % 7) as f32).collect();
        let outcome = gmres(apply(&exact), 1e-5, 40, apply);
        assert!(outcome.iterations < 40 && outcome.reduction <= 1e-5);
        assert!(outcome.solution.iter().zip(&exact).all(|(found, exact)| (found - exact).abs() < 1e-2));
    }
}
