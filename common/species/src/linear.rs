//! A sparse matrix of blocks, and its solution by the BiCGStab of van der Vorst (1992), preconditioned by incomplete LU.

use nalgebra::{DMatrix, DVector};

const MAX_ITERATIONS: usize = 500;

type Block = DMatrix<f64>;
/// A column for each node.
type Field = DMatrix<f64>;

pub struct BlockMatrix {
    pub diagonal: Vec<Block>,
    /// For each row: the column and the block of each entry before the diagonal, and of each after it.
    lower: Vec<Vec<(usize, Block)>>,
    upper: Vec<Vec<(usize, Block)>>,
}

/// A matrix with the inverse pivots of its factorisation.
pub struct Factored {
    matrix: BlockMatrix,
    pivots: Vec<Block>,
}

impl BlockMatrix {
    pub fn zeros(size: usize, nodes: usize) -> Self {
        Self {
            diagonal: vec![Block::zeros(size, size); nodes],
            lower: vec![Vec::new(); nodes],
            upper: vec![Vec::new(); nodes],
        }
    }

    /// Adds the blocks between a node and a later one.
    pub fn couple(&mut self, [first, second]: [usize; 2], upper: Block, lower: Block) {
        for (row, column, block) in [(&mut self.upper[first], second, upper), (&mut self.lower[second], first, lower)] {
            match row.iter_mut().find(|(own, _)| *own == column) {
                Some((_, own)) => *own += block,
                None => row.push((column, block)),
            }
        }
    }

    /// Replaces a node's equation number `row` by one of this `scale` that holds only its own unknown.
    pub fn hold(&mut self, node: usize, row: usize, scale: f64) {
        let others = self.lower[node].iter_mut().chain(&mut self.upper[node]).map(|(_, block)| block);
        others.chain([&mut self.diagonal[node]]).for_each(|block| block.fill_row(row, 0.0));
        self.diagonal[node][(row, row)] = scale;
    }

    /// `None` if a pivot is singular.
    pub fn factored(self) -> Option<Factored> {
        let mut pivots: Vec<Block> = Vec::with_capacity(self.diagonal.len());
        for (node, own) in self.diagonal.iter().enumerate() {
            let mut pivot = own.clone();
            for (earlier, block) in &self.lower[node] {
                let (_, back) = self.upper[*earlier].iter().find(|(column, _)| *column == node)?;
                pivot -= block * &pivots[*earlier] * back;
            }
            pivots.push(pivot.try_inverse()?);
        }
        Some(Factored { matrix: self, pivots })
    }
}

/// sum += factor × block × vector
#[inline]
fn add_product(sum: &mut [f64], factor: f64, block: &Block, vector: &[f64]) {
    for (column, value) in block.as_slice().chunks_exact(sum.len()).zip(vector) {
        sum.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * (factor * value));
    }
}

fn column(field: &Field, node: usize) -> &[f64] {
    &field.as_slice()[node * field.nrows()..][..field.nrows()]
}

impl Factored {
    fn multiplied(&self, x: &Field) -> Field {
        let (BlockMatrix { diagonal, lower, upper }, mut product) = (&self.matrix, Field::zeros(x.nrows(), x.ncols()));
        for (node, sum) in product.as_mut_slice().chunks_exact_mut(x.nrows()).enumerate() {
            add_product(sum, 1.0, &diagonal[node], column(x, node));
            lower[node]
                .iter()
                .chain(&upper[node])
                .for_each(|(other, block)| add_product(sum, 1.0, block, column(x, *other)));
        }
        product
    }

    /// (1 + D⁻¹U)⁻¹ (D + L)⁻¹ b
    fn preconditioned(&self, b: &Field) -> Field {
        let (size, mut x, mut rest) = (b.nrows(), Field::zeros(b.nrows(), b.ncols()), vec![0.0; b.nrows()]);
        for node in 0..b.ncols() {
            rest.copy_from_slice(column(b, node));
            self.matrix.lower[node]
                .iter()
                .for_each(|(other, block)| add_product(&mut rest, -1.0, block, column(&x, *other)));
            add_product(&mut x.as_mut_slice()[node * size..][..size], 1.0, &self.pivots[node], &rest);
        }
        for node in (0..b.ncols()).rev() {
            rest.fill(0.0);
            self.matrix.upper[node]
                .iter()
                .for_each(|(other, block)| add_product(&mut rest, 1.0, block, column(&x, *other)));
            add_product(&mut x.as_mut_slice()[node * size..][..size], -1.0, &self.pivots[node], &rest);
        }
        x
    }

    /// Solves A x = b until the preconditioned residual has fallen by `reduction`, with each unknown in units of its
    /// `scales`. Returns x, and whether it got there.
    pub fn solve(&self, b: &Field, scales: &DVector<f64>, reduction: f64) -> (Field, bool) {
        let weights: Vec<f64> = scales.iter().map(|scale| scale.powi(-2)).collect();
        let dot = |a: &Field, b: &Field| -> f64 {
            a.iter().zip(b.iter()).zip(weights.iter().cycle()).map(|((a, b), weight)| a * b * weight).sum()
        };
        let apply = |x: &Field| self.preconditioned(&self.multiplied(x));
        let first = self.preconditioned(b);
        let (mut x, mut rest, mut direction) = (&first * 0.0, first.clone(), first.clone());
        let (mut rho, mut best) = (dot(&first, &first), (f64::INFINITY, first.clone()));
        let goal = reduction * reduction * rho;
        for _ in (0..MAX_ITERATIONS).take_while(|_| goal > 0.0) {
            let turned = apply(&direction);
            let alpha = rho / dot(&first, &turned);
            rest -= &turned * alpha;
            let bent = apply(&rest);
            let omega = dot(&bent, &rest) / dot(&bent, &bent).max(f64::MIN_POSITIVE);
            x += &direction * alpha + &rest * omega;
            rest -= bent * omega;
            let (size, next) = (dot(&rest, &rest), dot(&first, &rest));
            if size < best.0 {
                best = (size, x.clone());
            }
            if size <= goal || !size.is_finite() {
                break;
            }
            direction = &rest + (direction - turned * omega) * (next / rho * alpha / omega);
            rho = next;
        }
        (best.1, goal == 0.0 || best.0 <= goal)
    }
}
