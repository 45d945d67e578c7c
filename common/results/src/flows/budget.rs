//! The gas that enters, leaves and stays.

use super::Flows;
use crate::estimate::Estimate;
use rarefy_model::{Readings, Totals};
use serde::Serialize;

/// The mass balance of the domain, from the flows as they were measured, before any reconciliation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MassBudget {
    /// The sum over the boundaries whose net flow is inwards.
    pub inflow: f64,
    pub inflow_err: f64,
    pub outflow: f64,
    pub outflow_err: f64,
    /// In an unsteady run, the rate at which the domain's mass grew since the frame before.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accumulation: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accumulation_err: Option<f64>,
    /// The inflow less the outflow and the accumulation, which should be zero.
    pub difference: f64,
    pub difference_err: f64,
}

impl Flows<'_> {
    /// `None` if there is nothing to balance.
    pub fn budget(&self) -> Option<MassBudget> {
        let frames = self.solution.frames.last_chunk::<2>();
        if self.open.len() + usize::from(frames.is_some()) < 2 {
            return None;
        }
        let one_way = |all: &[Totals], sign: f64| {
            let chosen = self.open.iter().filter(|&&index| sign * self.loads.totals[index].mass > 0.0);
            chosen.map(|&index| sign * all[index].mass).sum::<f64>()
        };
        let net = |all: &[Totals]| -self.open.iter().map(|&index| all[index].mass).sum::<f64>();
        let (accumulation, difference) = match frames {
            None => (None, self.estimate(net)),
            Some([before, last]) => {
                let pairs: Vec<_> = before.replicas.iter().zip(&last.replicas).collect();
                let growth = |(old, new): &(&Readings, &Readings)| (new.mass - old.mass) / (last.time - before.time);
                let difference = Estimate::of_replicas(&pairs, |pair| net(&pair.1.totals) - growth(pair));
                (Some(Estimate::of_replicas(&pairs, growth).in_units(self.mass_rate())), difference)
            }
        };
        let [[inflow, inflow_err], [outflow, outflow_err]] =
            [-1.0, 1.0].map(|sign| self.estimate(|all| one_way(all, sign)).in_units(self.mass_rate()));
        let [difference, difference_err] = difference.in_units(self.mass_rate());
        let [accumulation, accumulation_err] = [0, 1].map(|part| accumulation.map(|both| both[part]));
        Some(MassBudget {
            inflow,
            inflow_err,
            outflow,
            outflow_err,
            accumulation,
            accumulation_err,
            difference,
            difference_err,
        })
    }
}
