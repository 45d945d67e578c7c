//! `series.csv`: the totals of an unsteady run in each frame.

use crate::{
    estimate::Estimate,
    file::as_text,
    flows::{self, SectionState},
    properties,
};
use rarefy_case::Case;
use rarefy_model::{
    Frame, Readings, Solution,
    mixture::{NUMBER_DENSITY, T_ROT, T_TRA},
};

const AXES: [&str; 3] = ["x", "y", "z"];

/// One quantity in each frame, with its standard error, in the case's units.
pub(crate) struct Column {
    pub name: String,
    pub values: Vec<[f64; 2]>,
}

#[derive(Default)]
pub(crate) struct Series {
    pub times: Vec<f64>,
    pub columns: Vec<Column>,
}

impl Series {
    /// Empty for a steady run.
    pub fn of(case: &Case, solution: &Solution) -> Self {
        let (model, units, frames) = (&case.model, &case.units, &solution.frames);
        let mut series = Self { times: frames.iter().map(|frame| time_of(case, frame)).collect(), columns: Vec::new() };
        if frames.is_empty() {
            return series;
        }
        let means = |value: &dyn Fn(&Readings) -> f64| -> Vec<Estimate> {
            frames.iter().map(|frame| Estimate::of_replicas(&frame.replicas, value)).collect()
        };
        let by_mass = |value: &dyn Fn(&Readings) -> f64| -> Vec<Estimate> {
            frames.iter().map(|frame| Estimate::weighted(&frame.replicas, |each| each.mass, value)).collect()
        };
        let mut add = |name: String, unit: f64, values: Vec<Estimate>| {
            series.columns.push(Column { name, values: values.iter().map(|value| value.in_units(unit)).collect() });
        };
        let (mass_flow, force) = (units.mass_flux() * units.area(), units.pressure() * units.area());
        add("mass".into(), mass_flow * units.time(), means(&|each| each.mass));
        add("mean_pressure".into(), units.pressure(), means(&|each| each.mean_pressure));
        add("t_tra".into(), units.temperature, by_mass(&|each| *each.properties.get(T_TRA).unwrap_or(&each.t_tra)));
        add("t_rot".into(), units.temperature, by_mass(&|each| *each.properties.get(T_ROT).unwrap_or(&each.t_rot)));
        for properties::Column { place, name, unit } in properties::columns(case) {
            let value = |each: &Readings| each.properties[place];
            add(name, unit, if place == NUMBER_DENSITY { means(&value) } else { by_mass(&value) });
        }
        for (index, (boundary, condition)) in model.mesh.boundaries.iter().zip(&model.conditions).enumerate() {
            let totals = |each: &Readings| each.totals.get(index).copied().unwrap_or_default();
            let transfer = |each: &Readings| each.transfers.get(index).copied().unwrap_or_default();
            let (name, is_open) = (&boundary.name, f64::from(condition.exchanges_mass()));
            add(format!("{name}.mass_flow"), mass_flow, means(&|each| is_open * totals(each).mass));
            add(format!("{name}.heat"), force * units.speed, means(&|each| totals(each).heat));
            for (axis, letter) in AXES.iter().enumerate() {
                add(format!("{name}.force_{letter}"), force, means(&|each| totals(each).force[axis]));
            }
            for (axis, letter) in AXES.iter().enumerate() {
                let moments = means(&|each| transfer(each).moment_about(&model.moment_centre)[axis]);
                add(format!("{name}.moment_{letter}"), force * units.length, moments);
            }
        }
        for section in &case.sections {
            let states = flows::in_time(model, section, frames);
            let part = |part: fn(&SectionState) -> Estimate| states.iter().map(part).collect();
            add(format!("{}.mass_flow", section.name), mass_flow, part(|state| state.mass_flow));
            add(format!("{}.mean_pressure", section.name), units.pressure(), part(|state| state.mean_pressure));
        }
        series
    }

    pub fn column(&self, name: &str) -> &[[f64; 2]] {
        self.columns.iter().find(|column| column.name == name).map_or(&[], |column| &column.values)
    }

    pub fn header(&self) -> Vec<String> {
        let names = self.columns.iter().flat_map(|column| ["", "_err"].map(|end| as_text(&column.name) + end));
        ["time".to_owned()].into_iter().chain(names).collect()
    }

    pub fn records(&self) -> impl Iterator<Item = Vec<f64>> {
        self.times.iter().enumerate().map(|(row, &time)| {
            [time].into_iter().chain(self.columns.iter().flat_map(|column| column.values[row])).collect()
        })
    }
}

/// A frame's time in the case's units, without the round-off of its many steps.
pub(crate) fn time_of(case: &Case, frame: &Frame) -> f64 {
    let time = frame.time * case.units.time();
    format!("{time:.11e}").parse().unwrap_or(time)
}
