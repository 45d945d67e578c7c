//! Whether as much mass and energy leaves the domain as enters it.

use crate::{drift::Phase, fit::Fit, inflow::gross_inflow, timescales::Signal};
use rarefy_model::{Batch, Linear, Model, RunRecord, Totals, Transfer, mean_of};

/// An imbalance counts beyond this many standard errors, which are themselves estimated from a few batches.
const STANDARD_ERRORS: f64 = 5.0;
const LEAST_BATCHES: usize = 8;
/// Energy flows below this fraction of the shear times the thermal speed are of second order in a slow flow.
const SECOND_ORDER: f64 = 1e-3;
/// Flows below this fraction of the thermal ones, times the drive, are within the tolerance of a synthetic solve.
const NEGLIGIBLE: f64 = 1e-6;

/// The imbalance that is allowed, as fractions of what passes through the domain and of all that enters it.
struct Allowance {
    through: f64,
    gross: f64,
}

/// Particles conserve both exactly.
const OF_PARTICLES: Allowance = Allowance { through: 0.01, gross: 0.001 };
/// Where DIG's cells meet others, their fluxes differ by the mesh's error.
const OF_DIG: Allowance = Allowance { through: 0.1, gross: 0.05 };

/// A net flow out of the domain that neither noise nor the method explains.
pub(crate) struct Imbalance {
    /// "mass" or "energy".
    pub quantity: &'static str,
    /// The net outflow over what passes through the domain or, if that is more, all that enters it.
    pub share: f64,
}

pub(crate) fn imbalance(record: &RunRecord, model: &Model, phase: Phase) -> Option<Imbalance> {
    let totals = phase.of(if model.dig().is_some() { &record.cycles } else { &record.tallies });
    let allowance = if record.timescales.average.is_some() { OF_DIG } else { OF_PARTICLES };
    let means: Vec<Totals> = (0..model.conditions.len()).map(|k| mean_of(&totals, |batch| batch.means[k])).collect();
    let through = |flow: fn(&Totals) -> f64| {
        [-1.0, 1.0]
            .map(|sign| means.iter().map(|each| (sign * flow(each)).max(0.0)).sum::<f64>())
            .into_iter()
            .fold(0.0, f64::max)
    };
    let (drive, [gross_mass, gross_energy], area) = (model.drive(), gross_flows(model), exchanging_area(model));
    let speed = drive.base.t_tra.sqrt();
    let floor = NEGLIGIBLE * drive.amplitude().max(NEGLIGIBLE) * drive.base.density * speed * area;
    let shear: f64 = means.iter().map(|each| each.shear.norm()).sum();
    let judge = |quantity, [net, error]: [f64; 2], through: f64, gross: f64, floor: f64| {
        let allowed = STANDARD_ERRORS * error + allowance.through * through + allowance.gross * gross + floor;
        (net.abs() > allowed).then(|| Imbalance { quantity, share: (net / through.max(gross)).clamp(-1.0, 1.0) })
    };
    let mass = net_flow(record, &totals, |each: &Totals| each.mass).filter(|_| !model.is_closed());
    mass.and_then(|net| judge("mass", net, through(|each| each.mass), gross_mass, floor)).or_else(|| {
        // The work of a body force is not recorded.
        let net = net_flow(record, &phase.of(&record.transfers), |each: &Transfer| each.energy);
        let net = net.filter(|_| model.acceleration.norm() == 0.0)?;
        judge(
            "energy",
            net,
            through(|each| each.heat),
            gross_energy,
            floor * speed * speed + SECOND_ORDER * shear * speed,
        )
    })
}

/// The mean sum of a `flow` over the boundaries, and its standard error.
fn net_flow<T: Linear>(record: &RunRecord, batches: &[&Batch<T>], flow: impl Fn(&T) -> f64) -> Option<[f64; 2]> {
    let fit = Fit::new(batches, record.timescales).filter(|_| batches.len() >= LEAST_BATCHES)?;
    let net = |batch: &Batch<T>| batch.means.iter().map(&flow).sum::<f64>();
    let evidence = fit.error(batches.iter().map(|batch| net(batch)), batches.iter().map(|batch| batch.steps()).sum());
    Some([mean_of(batches, net), evidence.map_or(0.0, |evidence| evidence.estimate(&fit.prior(Signal::Flux)))])
}

/// The faces of the boundaries that the gas exchanges anything with: each one's boundary, normal and whole area.
fn exchanging_faces(model: &Model) -> impl Iterator<Item = (usize, &rarefy_mesh::Vector, f64)> {
    (0..model.conditions.len()).filter(|&k| model.conditions[k].exchanges_energy()).flat_map(move |k| {
        let copies = model.copies(k).unwrap_or(1.0);
        model.mesh.faces[model.mesh.boundaries[k].faces.clone()]
            .iter()
            .map(move |face| (k, &face.normal, copies * face.area))
    })
}

fn exchanging_area(model: &Model) -> f64 {
    exchanging_faces(model).map(|(.., area)| area).sum()
}

/// The mass and the energy that the reservoirs send in, whatever comes back.
fn gross_flows(model: &Model) -> [f64; 2] {
    exchanging_faces(model).fold([0.0; 2], |[mass, energy], (boundary, normal, area)| {
        let Some(gas) = model.conditions[boundary].inflow() else { return [mass, energy] };
        let flow = area * gross_inflow(&gas, normal);
        let carried = 0.5 * gas.velocity.norm_squared() + 2.0 * gas.t_tra + 0.5 * model.gas.rotational_dof * gas.t_rot;
        [mass + flow, energy + flow * carried]
    })
}
