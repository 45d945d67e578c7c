//! The reactions of air: their rates, their equilibrium, what they conserve, and a reservoir from 30,000 K.

use super::bath::{Bath, DENSITY, Reading, collision_time, fractions};
use crate::checks::{Size, for_each};
use crate::observe::weighted_mean;
use crate::theory::air::{self, atoms_of, collision_rate, energy, root};
use crate::{Check, Claim, Context, Result, goldens};
use rarefy_model::mixture::{Reaction, Species};

const AIR: &str = "gas.name = 'air5'";
const REPLICAS: usize = 32;

/// Each reaction of the preset alone, in a gas of its reactants at equilibrium, until a few in a thousand have reacted.
pub fn rates(context: &Context, size: Size) -> Result<Vec<Check>> {
    let gas = Bath::new(AIR, [DENSITY, 1000.0], 10.0, 1e-9, [1.0; 2])?.gas;
    let (stride, barriers) = if size == Size::Small { (6, &[5.0][..]) } else { (1, &[6.5, 5.5, 4.5][..]) };
    let rows = gas
        .reactions
        .iter()
        .step_by(stride)
        .flat_map(|reaction| barriers.iter().map(move |barrier| (reaction, barrier)));
    for_each(rows, |(reaction @ Reaction { reactants, a, b, activation_temperature, .. }, barrier)| {
        let (kelvin, equation) = ((activation_temperature / barrier).round(), gas.equation(reaction));
        let [first, second] = [0, 1].map(|k| usize::from(reactants[k]));
        let shares: Vec<f64> = (0..gas.species.len()).map(|k| f64::from(k == first) + f64::from(k == second)).collect();
        let (pairs, share) = (if first == second { 1.0 } else { 0.25 }, 0.002);
        let between = (DENSITY * collision_rate(&gas.species[first], &gas.species[second], kelvin)).recip();
        // The probability is proportional to a, so a slow reaction is sped up to last two collisions. It stops at a
        // steric factor of a half, beyond which the fastest pairs would need a probability above 1.
        let steric = DENSITY * between * a * kelvin.powf(*b);
        let wanted = share / (2.0 * pairs * (-activation_temperature / kelvin).exp());
        let speed_up = (wanted.min(0.5) / steric).max(1.0);
        // It would then empty the high vibrational levels, so they too are refilled as fast as the collisions allow.
        let refill = |species: &Species| format!("species.{}.vibrational_collision_number = 1\n", species.name);
        let is_emptied = speed_up > 1.0 && !gas.species[first].modes.is_empty();
        let (a, refill) = (a * speed_up, if is_emptied { refill(&gas.species[first]) } else { String::new() });
        let tables = format!(
            "{AIR}\n{refill}initial.mole_fractions = {}
            [[reaction]]\nequation = '{equation}'\na = {a:e}\nb = {b}\nactivation_temperature = {activation_temperature}\nreverse = false",
            fractions(&gas.species, &shares)
        );
        let rate = |kelvin: f64| a * kelvin.powf(*b) * (-activation_temperature / kelvin).exp();
        let end = share / (pairs * DENSITY * rate(kelvin));
        let particles = size.count(context, [1500.0, 36_000.0]) * size.share(context)
            / (REPLICAS as f64 * pairs * DENSITY * rate(kelvin) * end);
        let bath = Bath::new(&tables, [DENSITY, kelvin], particles.round(), end, [1.0, (0.2 * end / between).ceil()])?;
        let [ratio] = context.measure(REPLICAS, |stream| {
            let (readings, solution) = bath.run(context, stream);
            let events = solution.mixture.reactions[0][0] as f64 * DENSITY / solution.history[0].particles as f64;
            let expected = |Reading { temperatures: [tra, rot, vib], numbers, .. }: &Reading| {
                rate((3.0 * tra + 2.0 * rot + 2.0 * vib) / 7.0) * numbers[first] * numbers[second] * end
            };
            [2.0 * events / (expected(&readings[0]) + expected(&readings[1]))]
        });
        Ok(vec![Check::new(
            format!("{equation} at {kelvin} K: rate / Arrhenius's"),
            size.judged(context, ratio),
            1.0,
            size.claim(context, 0.02, [0.25, 0.05]),
        )])
    })
}

/// Air that starts with the composition of a colder gas. The equilibrium does not depend on the rates, so these are as
/// fast as the collisions allow: with the true ones it would take over 10⁵ collisions.
pub fn equilibrium(context: &Context) -> Result<Vec<Check>> {
    let species = Bath::species(AIR)?;
    let reactions = [
        ("N2 + M -> N + N + M", 1e-6, -1.6, 113_200),
        ("O2 + M -> O + O + M", 1e-6, -1.7, 59_500),
        ("NO + M -> N + O + M", 1e-7, -1.7, 75_500),
        ("N2 + O -> NO + N", 6e-12, -1.0, 37_810),
        ("NO + O -> O2 + N", 1e-13, -0.6, 19_600),
    ];
    let reactions: String = reactions
        .map(|(equation, a, b, kelvin)| {
            format!("[[reaction]]\nequation = '{equation}'\na = {a:e}\nb = {b}\nactivation_temperature = {kelvin}\n")
        })
        .concat();
    for_each([(4000.0, 2e24, 4e4, 3e4), (8000.0, 3e26, 4e3, 6e4)], |(kelvin, density, collisions, particles)| {
        let atoms = [1.58 * density, 0.42 * density];
        let [start, end] = [0.9, 1.0].map(|factor| air::equilibrium(&species, atoms, factor * kelvin));
        let hotter = root([kelvin, 2.0 * kelvin], |own| {
            whole_energy(&species, &start, [own; 3]) - whole_energy(&species, &end, [kelvin; 3])
        });
        let (tables, state) = (
            format!("{AIR}\ngas.mole_fractions = {}\n{reactions}", fractions(&species, &start)),
            [start.iter().sum(), hotter],
        );
        let bath = Bath::new(
            &tables,
            state,
            particles,
            collisions * collision_time(&species[0], state),
            [1000.0, collisions / 1000.0],
        )?;
        let readings = bath.run(context, &mut context.stream()).0;
        let mean = |value: &dyn Fn(&Reading) -> f64| {
            weighted_mean(readings[250..].iter().map(|reading| (1.0, value(reading))))
        };
        let expected =
            air::equilibrium(&species, atoms_of(&readings[0].numbers), mean(&|reading| reading.temperatures[0]));
        let check = |k: usize| {
            let name = format!("air at {kelvin} K: {} / that of the partition functions", species[k].name);
            Check::new(name, mean(&|reading| reading.numbers[k]) / expected[k], 1.0, Claim::Within(0.02))
        };
        Ok((0..species.len()).map(check).collect())
    })
}

fn whole_energy(species: &[Species], numbers: &[f64], temperatures: [f64; 3]) -> f64 {
    species.iter().zip(numbers).map(|(each, number)| number * energy(each, temperatures)).sum()
}

/// The reservoir of Haas and McDonald (1993), in which every collision exchanges energy. Its species have one
/// electronic state each, which sets the reverse rates and with them the curve's tail.
pub fn haas(context: &Context, size: Size) -> Result<Vec<Check>> {
    let species = |name: &str, [mass, diameter, formation]: [f64; 3], modes: &str| {
        format!(
            "species.{name} = {{ mass = {mass:e}, diameter = {diameter:e}, omega = 0.74, alpha = 1, \
             formation_temperature = {formation}, electronic_levels = [[1, 0]]{modes} }}\n"
        )
    };
    let modes = |rotation: f64, vibration: f64| {
        format!(
            ", rotational_temperature = {rotation}, vibrational_temperature = {vibration}, \
             rotational_collision_number = 0.648, vibrational_collision_number = 0.5"
        )
    };
    let species = [
        species("N2", [4.652e-26, 4.07e-10, 0.0], &modes(2.87, 3393.3)),
        species("O2", [5.314e-26, 3.96e-10, 0.0], &modes(2.1, 2272.8)),
        species("NO", [4.983e-26, 4.00e-10, 10_859.38], &modes(2.4, 2738.8)),
        species("N", [2.326e-26, 3e-10, 56_850.3], ""),
        species("O", [2.657e-26, 3e-10, 29_969.45], ""),
    ];
    let frames = if size == Size::Small { 100.0 } else { 2200.0 };
    let particles = size.count(context, [40_000.0, 150_000.0]);
    let bath = Bath::new(
        &format!("{AIR}\n{}", species.concat()),
        [2.45e23, 30_000.0],
        particles,
        frames * 2e-9,
        [frames, 2.0],
    )?;
    let readings = bath.run(context, &mut context.stream()).0;
    let table = goldens::published(context.settings, "air-reservoir")?;
    let mut differences = Vec::new();
    for row in table.rows() {
        let (time, expected) = (row.number("time")?, row.number("temperature")?);
        let around = readings.windows(2).find(|pair| pair[1].time >= time);
        differences.extend(around.map(|pair| {
            let [before, after] = [&pair[0], &pair[1]].map(|reading| reading.temperatures[0]);
            (before + (after - before) * (time - pair[0].time) / (pair[1].time - pair[0].time)) / expected - 1.0
        }));
    }
    let change = |value: &dyn Fn(&Reading) -> f64| {
        Vec::from_iter(readings.iter().map(|reading| value(reading) / value(&readings[0]) - 1.0))
    };
    let atoms = [0, 1].map(|element| change(&|reading| atoms_of(&reading.numbers)[element])).concat();
    let energies = change(&|reading| whole_energy(&bath.gas.species, &reading.numbers, reading.temperatures));
    Ok(vec![
        Check::largest(
            "air from 30,000 K: temperature / Haas and McDonald's - 1",
            differences,
            size.limit(context, [0.03; 2]),
        ),
        Check::largest("air from 30,000 K: change in the mass", change(&|reading| reading.density), 1e-6),
        Check::largest("air from 30,000 K: change in the atoms", atoms, 1e-9),
        // A temperature leaves out the mean motion, which holds the energy of about one particle.
        Check::largest("air from 30,000 K: change in the energy", energies, 2.0 / particles),
    ])
}
