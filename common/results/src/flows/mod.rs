//! What follows from the mass flows: those through sections, conductances, pumping speeds and the balance.

mod budget;
mod conductances;
mod pumps;
mod sections;

pub use budget::MassBudget;
pub use conductances::Conductance;
pub use pumps::Pump;
pub use sections::SectionFlow;
pub(crate) use sections::{SectionState, in_time};

use crate::{estimate::Estimate, mass_balance::MassBalance, totals::Loads};
use rarefy_case::Case;
use rarefy_model::{Model, Solution, Totals};
use rarefy_statistics::Signal;

/// The mass flows out through the boundaries, as the summary gives them. All values are dimensionless.
pub(crate) struct Flows<'a> {
    case: &'a Case,
    model: &'a Model,
    solution: &'a Solution,
    loads: &'a Loads<'a>,
    balance: &'a MassBalance,
    /// The boundaries where gas enters or leaves.
    open: Vec<usize>,
}

impl<'a> Flows<'a> {
    pub fn new(loads: &'a Loads<'a>, solution: &'a Solution, balance: &'a MassBalance) -> Self {
        let (case, model) = (loads.case, &loads.case.model);
        let open = (0..model.conditions.len()).filter(|&index| model.conditions[index].exchanges_mass()).collect();
        Self { case, model, solution, loads, balance, open }
    }

    /// A linear function of the boundaries' totals.
    fn estimate(&self, value: impl Fn(&[Totals]) -> f64) -> Estimate {
        Estimate { value: value(&self.loads.totals), error: self.loads.noise.error(Signal::Flux, value) }
    }

    fn outflow(&self, boundary: usize) -> Estimate {
        self.estimate(|all| self.balance.flow(all, boundary))
    }

    fn name(&self, boundary: usize) -> String {
        self.model.mesh.boundaries[boundary].name.clone()
    }

    /// The solvers' unit of a volume in unit time.
    fn volume_rate(&self) -> f64 {
        self.case.units.area() * self.case.units.speed
    }

    fn mass_rate(&self) -> f64 {
        self.volume_rate() * self.case.units.density
    }
}
