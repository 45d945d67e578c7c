//! The closure: what the particles' diffusion, heat fluxes, boundary fluxes and reactions add to the continuum laws.

use crate::{
    point::{MASS, PRESSURE, TEMPERATURES},
    solve::{Input, Solve},
    sources::Reactor,
};
use rarefy_mesh::Vector;
use rarefy_model::{
    ClosureWeight,
    mixture::{FIRST_FRACTION, T_ROT, T_TRA, T_VIB},
};

/// A species' closure has half its weight in an average that holds this many of its particle-steps.
const SAMPLES_AT_HALF: f64 = 100.0;
/// The ratio of a reaction's events to the law's counts as if this many more of both had been seen. It stays within a
/// factor of `GREATEST_RATIO`.
const PRIOR_EVENTS: f64 = 10.0;
const GREATEST_RATIO: f64 = 10.0;

impl Solve<'_> {
    /// Sets the closure, while the cells still hold their averages.
    pub(crate) fn close(&mut self, input: &Input) {
        let (mixture, model) = (self.mixture, &self.equations.model);
        let weight = |cell: usize, width: f64| {
            let own = &input.cells[cell];
            own.sampled
                .map_or(0.0, |_| own.trust * ClosureWeight::new(&model.gas, &own.state, own.time_step).across(width))
        };
        let certainty = |cell: usize, fraction: f64| {
            let samples = input.cells[cell].sampled.map_or(0.0, |moments| moments.samples) * fraction;
            samples / (samples + SAMPLES_AT_HALF)
        };
        let all = 0..self.points.len();
        let gradients: Vec<_> = all.clone().map(|cell| self.equations.gradient(&self.points, cell)).collect();
        let sampled: Vec<Vec<Vector>> = all.map(|cell| self.sampled_diffusion(input, cell)).collect();
        for link in &mut self.links {
            let [left, right] = link.cells;
            let weight = weight(left, link.distance).min(weight(right, link.distance));
            if weight == 0.0 {
                continue;
            }
            let sides = link.cells.map(|cell| &self.points[cell]);
            let (_, laws) = link.diffusion(mixture, &link.frozen(&self.points, &gradients, &self.transports), sides);
            for k in T_TRA..laws.len() {
                let particles = sampled[left][k].lerp(&(link.back * sampled[right][k]), link.weight).dot(&link.normal);
                link.closure[k] = weight * (particles - laws[k]);
                if k >= FIRST_FRACTION {
                    let upstream = link.cells[usize::from(link.closure[k] < 0.0)];
                    let fraction = self.points[upstream].values[k];
                    link.closure[k] *= certainty(upstream, fraction) / fraction.max(f64::MIN_POSITIVE);
                }
            }
        }
        for edge in self.edges.iter_mut().filter(|edge| !edge.admits_a_fast_stream()) {
            let (cell, weight) = (edge.cell, weight(edge.cell, 2.0 * edge.distance));
            let (gas, transport, contents) =
                (&self.points[cell], &self.transports[cell], &input.face_contents[edge.face]);
            (edge.flow, edge.velocity) = (input.fluxes[edge.face], self.velocities[cell]);
            let laws = edge.flux(mixture, transport, gas);
            for (species, &fraction) in gas.fractions().iter().enumerate() {
                let excess = weight * certainty(cell, fraction) * (contents[species] - laws[FIRST_FRACTION + species]);
                if edge.losses(mixture, species)[0] > 0.0 {
                    edge.closure[FIRST_FRACTION + species] = if excess > 0.0 { excess / fraction } else { excess };
                }
            }
            let (laws, [vibration, formation]) =
                (edge.flux(mixture, transport, gas), mixture.internal_fluxes(contents));
            let particles = [edge.flow.energy_tra, edge.flow.energy_rot - vibration - formation, vibration];
            TEMPERATURES.into_iter().zip(particles).for_each(|(k, found)| edge.closure[k] = weight * (found - laws[k]));
        }
        for (&cell, factors) in self.cells.iter().zip(&mut self.factors) {
            let (gas, own, weight) = (&self.points[cell], &input.cells[cell], weight(cell, model.thickness(cell)));
            let (reactor, events) = (Reactor::new(mixture, gas), mixture.events(&input.contents[cell][0]));
            let exposure = own.sampled.map_or(0.0, |moments| moments.samples) / gas.number_density();
            for (factor, step) in factors.iter_mut().zip(&self.equations.steps) {
                let [seen, expected] = [events[step.number], reactor.rate(step).0 * own.time_step]
                    .map(|in_a_step| in_a_step * exposure + PRIOR_EVENTS);
                *factor += weight * ((seen / expected).clamp(GREATEST_RATIO.recip(), GREATEST_RATIO) - 1.0);
            }
        }
    }

    /// A cell's sampled heat fluxes, less what its diffusing molecules carry, and the diffusion of each species. A time step
    /// inflates a flux that relaxes at the rate r by x coth x, with x = rΔt/2, and that is taken out.
    fn sampled_diffusion(&self, input: &Input, cell: usize) -> Vec<Vector> {
        let (mixture, gas, transport) = (self.mixture, &self.points[cell], &self.transports[cell]);
        let (contents, mut fluxes) = (&input.contents[cell][0], vec![Vector::zeros(); mixture.property_count()]);
        let Some(moments) = input.cells[cell].sampled else { return fluxes };
        let (velocity, diffusing) = mixture.diffusion(contents);
        let vibration = mixture.vibrational_heat_flux(&velocity, contents);
        [fluxes[T_TRA], fluxes[T_ROT], fluxes[T_VIB]] = [moments.heat_flux_tra, moments.heat_flux_rot, vibration];
        for (species, flux) in diffusing.into_iter().enumerate() {
            let mut carried = vec![0.0; fluxes.len()];
            gas.carry(mixture, species, 1.0, &mut carried);
            TEMPERATURES.into_iter().for_each(|k| fluxes[k] -= flux * carried[k]);
            fluxes[FIRST_FRACTION + species] = flux;
        }
        let internal: f64 = transport.species.iter().map(|own| own.internal).sum();
        for (k, flux) in fluxes.iter_mut().enumerate().skip(MASS + 1) {
            let viscosity = match k.checked_sub(FIRST_FRACTION) {
                Some(species) => mixture.molecules[species].mass * transport.species[species].ordinary,
                None => gas.mass * if k == T_TRA { 0.4 * transport.conductivity[0] } else { internal },
            };
            let x = 0.5 * input.cells[cell].time_step * gas.values[PRESSURE] / viscosity;
            *flux *= x.tanh() / x;
        }
        fluxes
    }
}
