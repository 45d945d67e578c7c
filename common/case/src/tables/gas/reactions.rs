//! `[[reaction]]`: equations with their Arrhenius rates.

use super::{built_in::AIR_REACTIONS, composition::number_of};
use crate::{
    input::{Entry, Result, Table},
    text::number,
};
use rarefy_model::mixture::{Reaction, Species, Substance};
use std::collections::BTreeMap;

const KEYS: [&str; 5] = ["equation", "a", "b", "activation_temperature", "reverse"];
/// Any species, as a third body.
pub(super) const ANY: &str = "M";
const ARROWS: [&str; 5] = ["<=>", "<->", "->", "=>", "="];
/// Tables round their masses, so that 2 × 2.65·10⁻²⁶ kg passes for 5.31·10⁻²⁶ kg.
const MASS_TOLERANCE: f64 = 0.005;
/// An activation temperature may lack this share of the reaction's heat, as sources differ.
const BARRIER_TOLERANCE: f64 = 0.1;
const LEAST_EXPONENT: f64 = 0.05;
/// A temperature, and the most that a T^b may be there in m³/s: 10⁹ times the rate of collisions, and far below any
/// rate for a mole.
const FASTEST: [f64; 2] = [1e4, 1e-6];

/// The reactions with one equation, which are several if it has `M`.
struct Family<'a> {
    members: Vec<Reaction>,
    /// Where it is given, unless it is built in.
    table: Option<Table<'a>>,
    is_general: bool,
}

/// The case's reactions, or else those of air between the species that the `gas` has.
pub(super) fn read(root: &Table, gas: &Substance, blamed: &Entry) -> Result<Vec<Reaction>> {
    let listed = root.optional("reaction", |entry| entry.items("a list of tables, each headed [[reaction]]"))?;
    let built_in = |(equation, rate): &(&str, [f64; 3])| family(equation, *rate, true, gas, blamed).ok();
    let families: Vec<Family> = match &listed {
        Some(items) => items.iter().map(|item| given(item, gas)).collect::<Result<_>>()?,
        None => AIR_REACTIONS.iter().filter_map(built_in).collect(),
    };
    let mut reactions: Vec<Reaction> = Vec::new();
    let (general, specific): (Vec<&Family>, Vec<&Family>) = families.iter().partition(|family| family.is_general);
    let mut owners: BTreeMap<[Vec<u8>; 2], bool> = BTreeMap::new();
    for family in specific.into_iter().chain(general) {
        let error = |key: &str, fault: String| match &family.table {
            Some(table) => table.error_at(key, fault),
            None => blamed.error(format!("a built-in reaction does not suit these species, for its `{key}`: {fault}")),
        };
        for reaction in &family.members {
            match owners.get(&sides(reaction)) {
                Some(false) if family.is_general => continue,
                Some(_) => {
                    return Err(error("equation", format!("{} is given twice; remove one", gas.equation(reaction))));
                }
                None => owners.insert(sides(reaction), family.is_general),
            };
            check(reaction, gas).map_err(|(key, fault)| error(key, fault))?;
            reactions.push(reaction.clone());
        }
    }
    // A reverse reaction that is given keeps its own rate.
    for reaction in &mut reactions {
        let [reactants, products] = sides(reaction);
        reaction.is_reversible &= !owners.contains_key(&[products, reactants]);
    }
    match reactions.is_empty() && listed.is_none() {
        true => Err(blamed
            .error("these species have no built-in reactions; add a [[reaction]], or their products to `species`")),
        false => Ok(reactions),
    }
}

fn sides(reaction: &Reaction) -> [Vec<u8>; 2] {
    [&reaction.reactants, &reaction.products].map(|side| {
        let mut sorted = side.clone();
        sorted.sort_unstable();
        sorted
    })
}

fn given<'a>(item: &Entry<'a>, gas: &Substance) -> Result<Family<'a>> {
    let table = item.table(&KEYS)?;
    let equation = table.require("equation", "\"O2 + M -> O + O + M\"")?;
    let rate = [
        table.require("a", "1e-10")?.positive()?,
        table.or("b", 0.0, |entry| entry.real_in(-10.0..=10.0))?,
        table.or("activation_temperature", 0.0, |entry| entry.real_in(0.0..=5e5))?,
    ];
    let family = family(equation.text()?, rate, table.or("reverse", true, Entry::boolean)?, gas, &equation)?;
    Ok(Family { table: Some(table), ..family })
}

fn family<'a>(
    equation: &str,
    [a, b, activation]: [f64; 3],
    is_reversible: bool,
    gas: &Substance,
    entry: &Entry,
) -> Result<Family<'a>> {
    let malformed =
        || entry.must_be("two or three species on each side and two on at least one, as in \"O2 + M -> O + O + M\"");
    let (left, right) = ARROWS.iter().find_map(|arrow| equation.split_once(arrow)).ok_or_else(malformed)?;
    let [left, right] = [left, right].map(terms);
    let bodies = [&left, &right].map(|side| side.iter().filter(|name| **name == ANY).count());
    if ![[2, 2], [2, 3], [3, 2]].contains(&[left.len(), right.len()])
        || left.iter().chain(&right).any(|name| name.is_empty())
    {
        return Err(malformed());
    }
    if bodies != [0, 0] && bodies != [1, 1] {
        return Err(entry.error(format!("`{ANY}` stands for any species, and must be on each side once")));
    }
    let member = |body: usize| {
        let number = |name: &&str| Ok(if *name == ANY { body } else { number_of(name, &gas.species, entry)? } as u8);
        let [mut reactants, mut products]: [Vec<u8>; 2] =
            [left.iter().map(number).collect::<Result<_>>()?, right.iter().map(number).collect::<Result<_>>()?];
        let spectator = reactants.iter().copied().rfind(|species| products.contains(species));
        for side in [&mut reactants, &mut products] {
            if let Some(place) = side.iter().rposition(|&species| Some(species) == spectator) {
                side[place..].rotate_left(1);
            }
        }
        Ok(Reaction { reactants, products, a, b, activation_temperature: activation, is_reversible })
    };
    let members = (0..if bodies[0] == 1 { gas.species.len() } else { 1 }).map(member).collect::<Result<_>>()?;
    Ok(Family { members, table: None, is_general: bodies[0] == 1 })
}

/// The names on one side of an equation, where `2 O` counts twice. A count that no side can have gives an empty name.
fn terms(side: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for term in side.split('+').map(str::trim) {
        let name = term.trim_start_matches(|letter: char| letter.is_ascii_digit());
        match &term[..term.len() - name.len()] {
            "" | "1" => names.push(name.trim()),
            "2" => names.extend([name.trim(); 2]),
            "3" => names.extend([name.trim(); 3]),
            _ => names.push(""),
        }
    }
    names
}

/// The atoms of each element, if the name is a chemical formula.
pub(super) fn formula(name: &str) -> Option<BTreeMap<&str, usize>> {
    let (mut atoms, mut rest) = (BTreeMap::new(), name);
    while !rest.is_empty() {
        let tail = rest.strip_prefix(|letter: char| letter.is_ascii_uppercase())?;
        let tail = tail.strip_prefix(|letter: char| letter.is_ascii_lowercase()).unwrap_or(tail);
        let next = tail.trim_start_matches(|letter: char| letter.is_ascii_digit());
        *atoms.entry(&rest[..rest.len() - tail.len()]).or_default() +=
            tail[..tail.len() - next.len()].parse::<u8>().map_or(1, usize::from);
        rest = next;
    }
    Some(atoms)
}

/// The key at fault and the message, if a reaction cannot be run.
fn check(reaction: &Reaction, gas: &Substance) -> std::result::Result<(), (&'static str, String)> {
    let (equation, [reactants, products]) = (gas.equation(reaction), sides(reaction));
    let members = |side: &[u8]| Vec::from_iter(side.iter().map(|&number| &gas.species[usize::from(number)]));
    let [before, after] =
        [&reactants, &products].map(|side| members(side).iter().map(|species| species.mass).sum::<f64>());
    if (after / before - 1.0).abs() > MASS_TOLERANCE {
        let fault = format!("{equation} does not conserve mass: {} kg become {} kg", number(before), number(after));
        return Err(("equation", fault + "; balance the equation, or correct the species' `mass`"));
    }
    // A name of the user's own is no formula, however it looks.
    let atoms = |side: &[u8]| {
        let mut atoms: BTreeMap<&str, usize> = BTreeMap::new();
        for species in members(side) {
            let formula =
                formula(&species.name).filter(|_| super::built_in::names().contains(&species.name.as_str()))?;
            formula.into_iter().for_each(|(element, count)| *atoms.entry(element).or_default() += count);
        }
        Some(atoms)
    };
    if reactants == products || atoms(&reactants).zip(atoms(&products)).is_some_and(|(before, after)| before != after) {
        let fault = if reactants == products {
            "changes nothing; remove it"
        } else {
            "does not conserve the atoms; balance it"
        };
        return Err(("equation", format!("{equation} {fault}")));
    }
    let count = |side: &[u8], number: u8| side.iter().filter(|&&each| each == number).count();
    let changing =
        reactants.iter().chain(&products).copied().filter(|&each| count(&reactants, each) != count(&products, each));
    for species in members(&Vec::from_iter(changing)) {
        let needs = |key: &str, reason: &str| {
            Err(("equation", format!("needs `{key}` in [species.{}], {reason}", species.name)))
        };
        if species.formation_temperature.is_none() {
            return needs(
                "formation_temperature",
                "its enthalpy of formation at 0 K over k, which gives the reaction's heat",
            );
        }
        if reaction.is_reversible && species.rotational_dof > 0.0 && species.rotor.is_none() {
            return needs("rotational_temperature", "which gives the reverse rate; or set `reverse = false`");
        }
    }
    let cost = gas.endothermicity(reaction);
    if reaction.activation_temperature < (1.0 - BARRIER_TOLERANCE) * cost {
        return Err((
            "activation_temperature",
            format!("must be at least the heat that {equation} takes, {cost:.0} K"),
        ));
    }
    if reaction.a * FASTEST[0].powf(reaction.b) > FASTEST[1] {
        let remedy = "give it for one molecule in m³/s: divide cm³/(mol s) by 6.022e29, and cm⁶/(mol² s) by its square";
        return Err(("a", format!("makes {equation} far faster than molecules collide; {remedy}")));
    }
    let least = reaction.b - gas.exponent(reaction) + LEAST_EXPONENT;
    if reaction.b < least {
        return Err((
            "b",
            format!("must be at least {least:.2} in {equation}, since no collisions give a rate that falls faster"),
        ));
    }
    Ok(())
}

/// The species that two atoms of each would form.
pub(super) fn dimers(species: &[Species]) -> Vec<Option<u8>> {
    let dimer = |atom: &Species| {
        let is_dimer = |other: &Species| {
            other.name == atom.name.clone() + "2"
                && (other.mass / (2.0 * atom.mass) - 1.0).abs() <= MASS_TOLERANCE
                && other.formation_temperature.and(atom.formation_temperature).is_some()
        };
        species.iter().position(is_dimer).map(|number| number as u8)
    };
    species.iter().map(dimer).collect()
}
