//! The fields that the report shows on its slice.

use super::{chart::label, contents::Results, picture::Map};
use crate::{
    correction::corrected_share,
    fields::temperatures_and_mach,
    properties::{self, as_one_species},
};
use rarefy_model::{CycleOutcome, mixture::T_VIB};

pub(super) fn of_flow<'a>(Results { case, solution, .. }: &'a Results) -> Vec<Map<'a>> {
    let units = &case.units;
    let state = |cell: usize| solution.cells[cell].state;
    let of_mixture = |cell: usize| solution.mixture.cells.get(cell).map_or(&[][..], |own| &own.properties);
    let derived = move |cell: usize| temperatures_and_mach(&case.model.gas, &state(cell), of_mixture(cell));
    let pressure = move |cell| state(cell).density * state(cell).t_tra * units.pressure();
    let mut maps = vec![
        Map::of_ratios(label(case, "Pressure", "Pa"), pressure),
        Map::of_ratios(label(case, "Density", "kg/m³"), move |cell| state(cell).density * units.density),
        Map::linear(label(case, "Speed", "m/s"), move |cell| state(cell).velocity.norm() * units.speed),
        Map::linear("Mach number".to_owned(), move |cell| derived(cell)[3]),
    ];
    let kinds =
        ["Translational", "Rotational"].into_iter().take(if case.model.gas.rotational_dof > 0.0 { 2 } else { 1 });
    maps.extend(kinds.enumerate().map(|(place, kind)| {
        Map::linear(label(case, &format!("{kind} temperature"), "K"), move |cell| {
            derived(cell)[place] * units.temperature
        })
    }));
    for column in properties::charted(case).filter(|_| !solution.mixture.cells.is_empty()) {
        let value = move |cell| of_mixture(cell)[column.place] * column.unit;
        maps.push(match column.place {
            T_VIB => Map::linear(label(case, "Vibrational temperature", "K"), value),
            _ => Map::of_ratios(format!("Mole fraction of {}", &column.name[2..]), value),
        });
    }
    maps
}

pub(super) fn of_resolution<'a>(Results { case, solution, .. }: &'a Results) -> Vec<Map<'a>> {
    let (model, as_one) = (&case.model, as_one_species(case, solution));
    let size =
        move |cell: usize| model.cell_knudsen(cell, &as_one.as_ref().unwrap_or(solution).cells[cell].state).recip();
    let has_dig = solution.cycles.iter().any(|cycle| cycle.outcome == CycleOutcome::Applied);
    let corrected = |cell| f64::from(u8::from(corrected_share(model, solution, cell).is_some()));
    let maps = [
        model.gas.knudsen.is_finite().then(|| Map::of_ratios("Cell size over mean free path".to_owned(), size)),
        Some(Map::of_ratios("Particles a cell".to_owned(), |cell| solution.cells[cell].particles)),
        has_dig.then(|| Map::of_shares("Cells that DIG corrected (1) or left (0)".to_owned(), corrected)),
        has_dig.then(|| {
            Map::of_shares("Share that its equations decided".to_owned(), |cell| 1.0 - solution.particle_share(cell))
        }),
    ];
    maps.into_iter().flatten().collect()
}
