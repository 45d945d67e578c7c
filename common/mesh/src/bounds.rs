//! Axis-aligned bounding boxes.

use crate::Vector;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Vector,
    pub high: Vector,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        let empty = Self { low: Vector::repeat(f64::INFINITY), high: Vector::repeat(f64::NEG_INFINITY) };
        points
            .into_iter()
            .fold(empty, |Self { low, high }, point| Self { low: low.inf(&point), high: high.sup(&point) })
    }

    pub fn extent(&self) -> Vector {
        self.high - self.low
    }

    /// The largest absolute coordinate, which sets the size of round-off.
    pub fn magnitude(&self) -> f64 {
        self.low.amax().max(self.high.amax())
    }

    pub fn holds(&self, point: &Vector, margin: f64) -> bool {
        (0..3).all(|axis| self.low[axis] - margin <= point[axis] && point[axis] <= self.high[axis] + margin)
    }
}
