//! Closing the balance of the mass flows through the open boundaries.
//!
//! Where corrected cells meet others, the synthetic and the particles' fluxes differ by the mesh's error, so the raw
//! flows need not sum to zero. They are reconciled by least squares: each takes a share of the sum in proportion to its
//! variance. The flow through a reservoir that only supplies the pressure is the noisier, and so gives way. A flow
//! that the case prescribes never does.

use rarefy_mesh::Vector;
use rarefy_model::{CycleOutcome, Flux, Model, Solution, Totals};
use rarefy_statistics::{LoadNoise, Signal};

/// A larger imbalance, beyond its noise, is left as it is and reported.
const LARGEST_IMBALANCE: f64 = 0.05;
const STANDARD_ERRORS: f64 = 3.0;
/// A flow at a lower speed, in the solvers' units, is a rounding error.
const LEAST_FLOW: f64 = 1e-12;

#[derive(Default)]
pub(crate) struct MassBalance {
    /// Each boundary's share of the sum of the raw flows. Empty if they stay as they are.
    shares: Vec<f64>,
    /// The raw outflow less the inflow, over the larger of them, if gas flows through the domain with DIG.
    pub imbalance: Option<f64>,
}

impl MassBalance {
    pub fn new(model: &Model, solution: &Solution, totals: &[Totals], noise: &LoadNoise) -> Self {
        let is_free = |boundary: usize| {
            model.conditions[boundary].exchanges_mass() && model.conditions[boundary].prescribed_flux().is_none()
        };
        let mut sampled = solution.cycles.iter().filter(|cycle| cycle.step > solution.sampling.transient_steps);
        let flow = through_flow(model, solution, totals);
        let is_still = flow <= LEAST_FLOW * model.initial.density * model.mesh.volume() / model.domain_size();
        if !model.has_through_flow() || is_still || !sampled.any(|cycle| cycle.outcome == CycleOutcome::Applied) {
            return Self::default();
        }
        let variance = |boundary: usize| {
            if is_free(boundary) { noise.error(Signal::Flux, |all| all[boundary].mass).powi(2) } else { 0.0 }
        };
        let variances: Vec<f64> = (0..totals.len()).map(variance).collect();
        // Flows that have no noise give way by their size.
        let has_noise = variances.iter().any(|&variance| variance > 0.0);
        let size = |boundary: usize| if is_free(boundary) { totals[boundary].mass.abs() } else { 0.0 };
        let weights = if has_noise { variances } else { (0..totals.len()).map(size).collect() };
        let (sum, error) = (weights.iter().sum::<f64>(), noise.error(Signal::Flux, net_flow));
        let is_small = net_flow(totals).abs() <= LARGEST_IMBALANCE * flow + STANDARD_ERRORS * error;
        let shares =
            weights.iter().filter(|_| is_small).map(|weight| if sum > 0.0 { weight / sum } else { 0.0 }).collect();
        Self { shares, imbalance: Some(net_flow(totals) / flow) }
    }

    /// The reconciled flow through a boundary, which is linear in the `totals`.
    pub fn flow(&self, totals: &[Totals], boundary: usize) -> f64 {
        totals[boundary].mass - self.shares.get(boundary).map_or(0.0, |share| share * net_flow(totals))
    }

    pub fn warning(&self) -> Option<String> {
        let percent = 100.0 * self.imbalance.filter(|_| self.shares.is_empty())?.abs();
        Some(format!(
            "the inflow and the outflow differ by {percent:.0}%; lengthen `time.transient_steps`, or if the flow is steady, \
             refine the mesh where `particle_share` in fields.vtu reaches 1"
        ))
    }
}

/// The larger of the inflow and the outflow. Where a stream enters and leaves by one boundary, each face counts by itself.
fn through_flow(model: &Model, solution: &Solution, totals: &[Totals]) -> f64 {
    let one_way = |sign: f64| {
        let of_face = |face: usize| {
            let mass = solution.boundary_fluxes.get(face).map_or(0.0, |flux| flux.mass);
            Flux::new((sign * mass).max(0.0), Vector::zeros(), 0.0, 0.0)
        };
        match model.openings() {
            1 => net_flow(&model.totals(of_face)),
            _ => totals.iter().map(|totals| (sign * totals.mass).max(0.0)).sum(),
        }
    };
    one_way(-1.0).max(one_way(1.0))
}

fn net_flow(totals: &[Totals]) -> f64 {
    totals.iter().map(|totals| totals.mass).sum()
}
