//! Values that may be expressions of position and time.

use crate::{
    input::{Entry, Result},
    text::{number, vector},
    units::Units,
};
use rarefy_mesh::Vector;
use rarefy_model::{Expression, Field};
use std::ops::RangeInclusive;

/// An expression is checked at this many times, or at fewer if that would take more evaluations than this.
const TIMES: usize = 512;
const EVALUATIONS: usize = 2_000_000;

/// Where and when some values hold, in the solvers' units.
pub(crate) struct Domain<'a> {
    pub units: &'a Units,
    pub points: Vec<Vector>,
    pub times: Vec<f64>,
    /// What to say of an expression in t, if there is no time.
    timeless: Option<&'static str>,
}

impl<'a> Domain<'a> {
    /// Faces, up to the `end` of an unsteady run.
    pub fn of_boundary(units: &'a Units, points: Vec<Vector>, end: Option<f64>) -> Self {
        let intervals = (EVALUATIONS / points.len().max(1)).clamp(16, TIMES);
        let times = end.map_or(vec![0.0], |end| (0..=intervals).map(|k| end * k as f64 / intervals as f64).collect());
        let timeless =
            end.is_none().then_some("a steady flow has no time; set `time.mode = \"unsteady\"`, or remove `t`");
        Self { units, points, times, timeless }
    }

    /// Cells.
    pub fn at_start(units: &'a Units, points: Vec<Vector>) -> Self {
        Self { units, points, times: vec![0.0], timeless: Some("this is the state at t = 0; remove `t`") }
    }

    /// A value in multiples of `unit`. A number is read by `constant`, and an expression must stay in the `range`.
    pub fn field(
        &self,
        entry: &Entry,
        (unit, range): (f64, RangeInclusive<f64>),
        constant: impl Fn(&Entry) -> Result<f64>,
    ) -> Result<Field> {
        let Some(text) = entry.formula() else { return constant(entry).map(Field::Constant) };
        let expression = Expression::parse(text)
            .map_err(|error| entry.error(format!("at character {} of {text:?}: {}", error.column, error.message)))?;
        if let Some(fault) = self.timeless.filter(|_| expression.has_time()) {
            return Err(entry.error(format!("{text:?} has `t`, but {fault}")));
        }
        if expression.is_constant() {
            let value = self.checked(entry, &expression, (unit, &range), &Vector::zeros(), 0.0)?;
            return Ok(Field::Constant(value));
        }
        for &time in if expression.has_time() { &self.times[..] } else { &[0.0] } {
            self.points
                .iter()
                .try_for_each(|point| self.checked(entry, &expression, (unit, &range), point, time).map(drop))?;
        }
        Ok(Field::Varying { expression, length: self.units.length, time: self.units.time(), unit })
    }

    fn checked(
        &self,
        entry: &Entry,
        expression: &Expression,
        (unit, range): (f64, &RangeInclusive<f64>),
        point: &Vector,
        time: f64,
    ) -> Result<f64> {
        let (point, time) = (point * self.units.length, time * self.units.time());
        let value = expression.value([point.x, point.y, point.z, time]);
        if range.contains(&(value / unit)) {
            return Ok(value / unit);
        }
        let place = if expression.is_constant() { String::new() } else { format!(" at {}", vector(&point)) };
        let moment = if expression.has_time() { format!(" and t = {}", number(time)) } else { String::new() };
        let found = if value.is_finite() { format!("is {}", number(value)) } else { "has no finite value".to_owned() };
        let [low, high] = [range.start(), range.end()].map(|limit| number(limit * unit));
        Err(entry.error(format!(
            "{:?} {found}{place}{moment}; it must be from {low} to {high} there, as `min` and `max` can make it",
            expression.text()
        )))
    }
}
