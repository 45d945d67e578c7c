//! The flow at one instant, from the particles of all replicas.

use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_model::{
    Gas, Model, Moments, Readings, State, Values,
    mixture::{CellMixture, Contents, Mixture, NUMBER_DENSITY},
};

/// One replica's cells at an instant. Only a real gas has `contents`.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub cells: Vec<Moments>,
    pub contents: Vec<Contents>,
}

/// A cell of a real gas with the pooled `state` of all `replicas`. Its powers are its squared standard errors.
pub(super) fn pooled_mixture(
    gas: &Gas,
    mixture: &Mixture,
    state: &State,
    replicas: &[Snapshot],
    cell: usize,
) -> CellMixture {
    let count = replicas.len() as f64;
    let mean = |k: usize| replicas.iter().map(|each| each.contents[cell][k]).sum::<f64>() / count;
    let contents: Contents = (0..mixture.cell_width()).map(mean).collect();
    let properties = mixture.properties(gas, state, &contents);
    let mut powers = vec![0.0; properties.len()];
    for each in replicas.iter().filter(|_| properties[NUMBER_DENSITY] > 0.0) {
        let mut own = each.cells[cell].state;
        own.t_tra += (own.velocity - state.velocity).norm_squared() / 3.0;
        let own = mixture.properties(gas, &own, &each.contents[cell]);
        for (place, power) in powers.iter_mut().enumerate() {
            let weight = if place == NUMBER_DENSITY { 1.0 } else { own[NUMBER_DENSITY] / properties[NUMBER_DENSITY] };
            *power += ((weight * (own[place] - properties[place])).powi(2) / (count * (count - 1.0)).max(1.0)) as f32;
        }
    }
    CellMixture { properties, powers, heat_flux_vib: mixture.vibrational_heat_flux(&state.velocity, &contents) }
}

/// The moments of the particles of all `replicas` of a cell together, and the standard errors of their state.
pub(super) fn pooled(gas: &Gas, replicas: &[Moments]) -> (Moments, Values) {
    let count = replicas.len() as f64;
    let mean = |value: &dyn Fn(&Moments) -> f64| replicas.iter().map(value).sum::<f64>() / count;
    let (density, particles) = (mean(&|each| each.state.density), count * mean(&|each| each.particles));
    if density == 0.0 {
        return Default::default();
    }
    let velocity = Vector::from_fn(|axis, _| mean(&|each| each.state.density * each.state.velocity[axis]) / density);
    // A replica's own mean velocity is thermal motion for the others, and that of all takes one particle's.
    let unbiased = if particles > 1.0 { particles / (particles - 1.0) } else { 1.0 };
    let values = |Moments { state, .. }: &Moments| {
        let t_tra = unbiased * (state.t_tra + (state.velocity - velocity).norm_squared() / 3.0);
        State::new(state.density, state.velocity, t_tra, if gas.rotational_dof > 0.0 { state.t_rot } else { t_tra })
            .values()
    };
    let mut state = replicas.iter().map(|each| values(each) * each.state.density).sum::<Values>() / (count * density);
    state[0] = density;

    let (mut all, mut squares) = (Moments::at_equilibrium(State::of_values(&state)), Values::zeros());
    for each in replicas {
        let (State { density: own, t_tra, t_rot, .. }, slip) = (each.state, each.state.velocity - velocity);
        let spread = slip * slip.transpose() - Matrix3::identity() * (slip.norm_squared() / 3.0);
        all.stress += (each.stress + spread * own) / count;
        let enthalpy = own * (2.5 * t_tra + 0.5 * slip.norm_squared());
        all.heat_flux_tra += (each.heat_flux_tra + each.stress * slip + slip * enthalpy) / count;
        all.heat_flux_rot += (each.heat_flux_rot + slip * (0.5 * gas.rotational_dof * own * t_rot)) / count;
        let mut departure = (values(each) - state) * (own / density);
        departure[0] = own - density;
        squares += departure.component_mul(&departure);
    }
    (all.particles, all.samples) = (particles / count, particles);
    (all, (squares / (count * (count - 1.0)).max(1.0)).map(f64::sqrt))
}

/// One replica's mass, mean pressure and temperatures. A cell spends one particle on its mean velocity, so a cell of one
/// takes the temperature of the others.
pub(super) fn readings(model: &Model, Snapshot { cells, contents }: &Snapshot) -> Readings {
    let [mut mass, mut rotation, mut known_mass, mut translation] = [0.0; 4];
    for (Moments { state, particles, .. }, cell) in cells.iter().zip(&model.mesh.cells) {
        let own = state.density * cell.volume;
        (mass, rotation) = (mass + own, rotation + own * state.t_rot);
        if *particles > 1.0 {
            (known_mass, translation) =
                (known_mass + own, translation + own * state.t_tra * particles / (particles - 1.0));
        }
    }
    let t_tra = if known_mass > 0.0 { translation / known_mass } else { 0.0 };
    let t_rot = if model.gas.rotational_dof > 0.0 && mass > 0.0 { rotation / mass } else { t_tra };
    let of_mixture = |mixture: &Mixture| {
        let total =
            |k: usize| contents.iter().zip(&model.mesh.cells).map(|(own, cell)| own[k] * cell.volume).sum::<f64>();
        let (volume, state) =
            (model.mesh.volume(), State::new(mass / model.mesh.volume(), Vector::zeros(), t_tra, t_rot));
        mixture.properties(&model.gas, &state, &Vec::from_iter((0..mixture.cell_width()).map(|k| total(k) / volume)))
    };
    Readings {
        properties: model.mixture().map_or_else(Vec::new, of_mixture),
        mass: mass * model.mesh.sector.map_or(1.0, |sector| sector.copies()),
        mean_pressure: mass * t_tra / model.mesh.volume(),
        t_tra,
        t_rot,
        ..Readings::default()
    }
}
