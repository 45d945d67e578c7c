//! The flow through an inner surface, and the pressure on it.

use super::Flows;
use crate::estimate::Estimate;
use rarefy_mesh::{Crossing, Mesh, Section, Vector};
use rarefy_model::{Frame, Model, State, Totals, Values};
use rarefy_statistics::{Noise, Signal};
use serde::Serialize;
use std::collections::BTreeMap;

/// What passes an inner surface in unit time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SectionFlow {
    pub area: f64,
    /// The mean direction of a positive flow. It is zero for a closed surface, out of which the flow is positive.
    pub normal: [f64; 3],
    /// "boundaries" if the flow follows from theirs, and "cells" if it is the integral of ρu.
    pub method: &'static str,
    pub mass_flow: f64,
    pub mass_flow_err: f64,
    /// The mass flow as pressure times volume in unit time, at the reference temperature.
    pub throughput: f64,
    pub throughput_err: f64,
    /// The mean of ρRT_t over the area.
    pub mean_pressure: f64,
    pub mean_pressure_err: f64,
}

/// The dimensionless results of a section.
#[derive(Clone, Copy)]
pub(crate) struct SectionState {
    pub mass_flow: Estimate,
    pub mean_pressure: Estimate,
}

impl Flows<'_> {
    pub fn sections(&self) -> BTreeMap<String, SectionFlow> {
        let (mesh, units) = (&self.model.mesh, &self.case.units);
        let flow = |section: &Section| {
            let sides = Side::both(self.model, section);
            let state = over_frames(self.model, section, &sides, &self.solution.frames).pop();
            let SectionState { mass_flow, mean_pressure } = state.unwrap_or_else(|| self.steady(section, &sides));
            let [throughput, throughput_err] = mass_flow.in_units(self.volume_rate() * units.pressure());
            let [mass_flow, mass_flow_err] = mass_flow.in_units(self.mass_rate());
            let [mean_pressure, mean_pressure_err] = mean_pressure.in_units(units.pressure());
            SectionFlow {
                area: section.area(mesh) * units.area(),
                normal: section.direction(mesh).add_scalar(0.0).into(),
                method: if sides.is_empty() { "cells" } else { "boundaries" },
                mass_flow,
                mass_flow_err,
                throughput,
                throughput_err,
                mean_pressure,
                mean_pressure_err,
            }
        };
        self.case.sections.iter().map(|section| (section.name.clone(), flow(section))).collect()
    }

    fn steady(&self, section: &Section, sides: &[Side]) -> SectionState {
        let (mesh, record) = (&self.model.mesh, &self.solution.sampling.record);
        let state = |cell: usize| self.solution.cells.get(cell).map(|moments| moments.state).unwrap_or_default();
        let [mass_flow, mean_pressure] = Weights::of(mesh, section.crossings(mesh)).integrals(state);

        // The record has ρ, ρu and ρ(T + u²/3) of the cells at all faces, or on a large surface at a sample of them.
        let place = |cell: &usize| record.watched.binary_search(cell).ok();
        let sample =
            Weights::of(mesh, section.crossings(mesh).filter(|face| face.cells.iter().all(|c| place(c).is_some())));
        let over_sample = |value: &dyn Fn(usize, &Weight, &Values) -> f64| {
            let sum = |means: &[Values]| {
                sample
                    .cells
                    .iter()
                    .filter_map(|(cell, weight)| Some(value(*cell, weight, &means[place(cell)?])))
                    .sum::<f64>()
            };
            Noise::new(record, &record.cells).error(Signal::State, sum).filter(|_| sample.area > 0.0)
        };
        let flow_error = over_sample(&|_, weight, means| weight.flow.dot(&means.fixed_rows::<3>(1)));
        let pressure_error = over_sample(&|cell, weight, means| {
            let u = state(cell).velocity;
            weight.area * (means[4] - (2.0 * u.dot(&means.fixed_rows::<3>(1)) - u.norm_squared() * means[0]) / 3.0)
        });
        // In a run that is too short to tell, a value is its own error.
        let estimate = |value: f64, error: Option<f64>, factor: f64| Estimate {
            value,
            error: error.map_or(value.abs(), |error| error * factor / sample.area),
        };
        let of_side = |side: &Side| {
            let shares = side.shares(self.model, 0.0);
            self.estimate(|all| shares.iter().map(|&(index, share)| share * self.balance.flow(all, index)).sum())
        };
        let balanced = sides.iter().map(of_side).min_by(|a, b| a.error.total_cmp(&b.error));
        SectionState {
            mass_flow: balanced.unwrap_or(estimate(mass_flow, flow_error, section.area(mesh))),
            mean_pressure: estimate(mean_pressure, pressure_error, 1.0),
        }
    }
}

/// The results of a section in each frame.
pub(crate) fn in_time(model: &Model, section: &Section, frames: &[Frame]) -> Vec<SectionState> {
    over_frames(model, section, &Side::both(model, section), frames)
}

fn over_frames(model: &Model, section: &Section, sides: &[Side], frames: &[Frame]) -> Vec<SectionState> {
    let weights = Weights::of(&model.mesh, section.crossings(&model.mesh));
    let variance = |flows: &Vec<Estimate>| flows.iter().map(|flow| flow.error.powi(2)).sum::<f64>();
    let balanced =
        sides.iter().map(|side| side.flows(model, frames)).min_by(|a, b| variance(a).total_cmp(&variance(b)));
    let state = |(number, frame): (usize, &Frame)| {
        let ([mass_flow, mean_pressure], [flow_error, pressure_error]) =
            (weights.integrals(|cell| frame.state(cell)), weights.errors(frame));
        SectionState {
            mass_flow: balanced
                .as_ref()
                .map_or(Estimate { value: mass_flow, error: flow_error }, |flows| flows[number]),
            mean_pressure: Estimate { value: mean_pressure, error: pressure_error },
        }
    };
    frames.iter().enumerate().map(state).collect()
}

/// The gas on one side of a section that cuts it in two.
struct Side {
    holds: Vec<bool>,
    /// 1 for the side that a positive flow enters, and −1 for the other.
    sign: f64,
}

impl Side {
    /// The sides whose flows are known. A boundary that lies on both is known only if it emits at a given rate.
    fn both(model: &Model, section: &Section) -> Vec<Self> {
        let mesh = &model.mesh;
        let is_known = |side: &Self| {
            mesh.boundaries.iter().zip(&model.conditions).all(|(boundary, condition)| {
                let held = boundary.faces.clone().filter(|&face| side.has(mesh, face)).count();
                let is_split = held > 0 && held < boundary.faces.len();
                !is_split || !condition.exchanges_mass() || condition.prescribed_flux().is_some_and(|flux| flux >= 0.0)
            })
        };
        let halves = section.halves(mesh).into_iter().flatten();
        halves.zip([-1.0, 1.0]).map(|(holds, sign)| Self { holds, sign }).filter(is_known).collect()
    }

    fn has(&self, mesh: &Mesh, face: usize) -> bool {
        self.holds[mesh.faces[face].owner as usize]
    }

    /// What each boundary's outflow adds to the flow through the section, at some time.
    fn shares(&self, model: &Model, time: f64) -> Vec<(usize, f64)> {
        let mesh = &model.mesh;
        let share = |index: usize| {
            let (condition, faces) = (&model.conditions[index], mesh.boundaries[index].faces.clone());
            let emitted =
                |face: usize| mesh.faces[face].area * condition.at(&mesh.faces[face].centre, time).source_flux();
            let sums = |weight: &dyn Fn(usize) -> f64| {
                let held = faces.clone().filter(|&face| self.has(mesh, face)).map(weight).sum::<f64>();
                Some(held / faces.clone().map(weight).sum::<f64>()).filter(|share| share.is_finite())
            };
            (index, self.sign * sums(&emitted).or_else(|| sums(&|face| mesh.faces[face].area)).unwrap_or(0.0))
        };
        (0..mesh.boundaries.len()).filter(|&index| model.conditions[index].exchanges_mass()).map(share).collect()
    }

    /// The mean flow since the frame before: what left this side, plus what it gained. The cells' noise counts as
    /// independent, of each other and of the boundaries'.
    fn flows(&self, model: &Model, frames: &[Frame]) -> Vec<Estimate> {
        let mesh = &model.mesh;
        let mass = |frame: &Frame| {
            let cells = || (0..mesh.cells.len()).filter(|&cell| self.holds[cell]);
            let volume = |cell: usize| mesh.cells[cell].volume * mesh.sector.map_or(1.0, |sector| sector.copies());
            let variance: f64 = cells().map(|cell| (volume(cell) * frame.error(cell).density).powi(2)).sum();
            Estimate {
                value: cells().map(|cell| volume(cell) * frame.state(cell).density).sum(),
                error: variance.sqrt(),
            }
        };
        let masses: Vec<Estimate> = frames.iter().map(mass).collect();
        let flow = |number: usize| {
            let (before, frame) = (&frames[number - 1], &frames[number]);
            let shares = self.shares(model, 0.5 * (before.time + frame.time));
            let outflow = |all: &[Totals]| shares.iter().map(|&(index, share)| share * all[index].mass).sum();
            let inputs = [
                Estimate::of_replicas(&frame.replicas, |each| outflow(&each.totals)),
                masses[number - 1],
                masses[number],
            ];
            Estimate::propagated(inputs, |[out, old, new]| out + self.sign * (new - old) / (frame.time - before.time))
        };
        (0..frames.len()).map(|number| if number == 0 { Estimate::default() } else { flow(number) }).collect()
    }
}

/// What a cell's ρu and p count for in the integrals over a section, which interpolate between the cells at each face.
#[derive(Default)]
struct Weight {
    flow: Vector,
    area: f64,
}

struct Weights {
    cells: BTreeMap<usize, Weight>,
    area: f64,
}

impl Weights {
    fn of(mesh: &Mesh, crossings: impl Iterator<Item = Crossing>) -> Self {
        let (mut cells, copies) = (BTreeMap::<usize, Weight>::new(), mesh.sector.map_or(1.0, |sector| sector.copies()));
        for Crossing { cells: [behind, ahead], side, area, face_at, section_at } in crossings {
            let vector = side.normal * (side.area * copies);
            let turned = mesh.turn(side.face).map_or(vector, |turn| turn * vector);
            for (cell, flow, share) in
                [(behind, vector * (1.0 - face_at), 1.0 - section_at), (ahead, turned * face_at, section_at)]
            {
                let weight = cells.entry(cell).or_default();
                weight.flow += flow;
                weight.area += share * area * copies;
            }
        }
        Self { area: cells.values().map(|weight| weight.area).sum(), cells }
    }

    /// ∫ρu·n dA, and the mean of ρT_t.
    fn integrals(&self, state: impl Fn(usize) -> State) -> [f64; 2] {
        self.cells.iter().fold([0.0; 2], |[flow, pressure], (&cell, weight)| {
            let State { density, velocity, t_tra, .. } = state(cell);
            [flow + density * velocity.dot(&weight.flow), pressure + density * t_tra * weight.area / self.area]
        })
    }

    /// Their errors in a frame, whose cells have independent noise.
    fn errors(&self, frame: &Frame) -> [f64; 2] {
        self.cells.iter().fold([0.0; 2], |[flow, pressure], (&cell, weight)| {
            let (state, error) = (frame.state(cell), frame.error(cell));
            let of_speed = state.density * error.velocity.component_mul(&weight.flow).norm();
            let of_pressure =
                (state.density * error.t_tra).hypot(error.density * state.t_tra) * weight.area / self.area;
            [flow.hypot(of_speed).hypot(error.density * state.velocity.dot(&weight.flow)), pressure.hypot(of_pressure)]
        })
    }
}
