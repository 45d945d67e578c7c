//! Flows with known loads, each on meshes from far too coarse to good.

use crate::checks::{case, case_on, published::cylinder_case};
use crate::layers::{self, Cells, CylinderGrid};
use crate::observe::wall_mean;
use crate::theory::channel;
use crate::{Result, Settings, goldens};
use rarefy_case::Case;
use rarefy_model::Solution;
use rarefy_results::{MeshError, Summary, surface_loads};
use std::f64::consts::{PI, TAU};

/// One run, with the right values of some loads of a wall.
pub struct Flow {
    pub name: String,
    pub case: Case,
    pub wall: &'static str,
    pub answers: Vec<(Answer, f64)>,
}

#[derive(Clone, Copy)]
pub enum Answer {
    /// Along x.
    Force,
    Heat,
    PeakHeatFlux,
    MeanShear,
    MeanHeatFlux,
}

impl Answer {
    pub fn estimate(self, errors: MeshError) -> Option<f64> {
        match self {
            Self::Force | Self::MeanShear => errors.force,
            Self::Heat | Self::MeanHeatFlux => errors.heat,
            Self::PeakHeatFlux => errors.peak_heat_flux,
        }
    }

    pub fn found(self, case: &Case, solution: &Solution, summary: &Summary, wall: &str) -> f64 {
        let rows = surface_loads(case, solution);
        match self {
            Self::Force => summary.boundaries[wall].force[0],
            Self::Heat => summary.boundaries[wall].heat,
            Self::PeakHeatFlux => summary.boundaries[wall].peak_heat_flux.unwrap_or(f64::NAN),
            Self::MeanShear => wall_mean(&rows, |row| row.boundary == wall, |row| row.shear.x),
            Self::MeanHeatFlux => wall_mean(&rows, |row| row.boundary == wall, |row| row.heat_tra + row.heat_rot),
        }
    }
}

/// A continuum between a cold `body` of radius ½ and a warm `farfield` of radius 2.
const CONDUCTION: &str = "gas.name = 'argon'
    reference.knudsen = 1e-5
    boundary.body = { type = 'wall', temperature = 0.8 }
    boundary.farfield = { type = 'wall', temperature = 1.2 }
    boundary.'*'.type = 'specular'";

/// The heat is that between plates a unit apart, times the shape factor.
fn conduction(name: String, case: Case, shape_factor: f64) -> Flow {
    let heat = shape_factor * channel::heat_flux(&case.model.gas, [0.8, 1.2]);
    Flow { name, case, wall: "body", answers: vec![(Answer::Heat, heat)] }
}

pub fn cylinders() -> Result<Vec<Flow>> {
    let flow = |(kind, [around, radial]): (Cells, [usize; 2])| {
        let case = case_on(layers::half_ring([around, radial], kind)?, CONDUCTION)?;
        Ok(conduction(format!("cylinders, {around} × {radial} {kind}"), case, PI / 4.0_f64.ln()))
    };
    let kinds = [Cells::Quadrangles, Cells::Triangles].into_iter();
    kinds.flat_map(|kind| [[4, 2], [8, 4], [24, 12]].map(|cells| (kind, cells))).map(flow).collect()
}

pub fn spheres() -> Result<Vec<Flow>> {
    let flow = |([radial, polar, around], wall_spacing): ([usize; 3], f64)| {
        let case = case(&format!(
            "{CONDUCTION}
            mesh = {{ generator = 'sphere', cells = [{radial}, {polar}, {around}], outer_radius = 2, wall_spacing = {wall_spacing} }}"
        ))?;
        Ok(conduction(format!("spheres, {radial} × {polar} × {around}"), case, 2.0 * TAU / 1.5))
    };
    [([1, 3, 4], 1.5), ([2, 4, 6], 0.5), ([4, 8, 12], 0.25), ([12, 14, 20], 1.0 / 12.0)].into_iter().map(flow).collect()
}

/// Conduction from the warm lid of a square in the continuum. Much of the heat passes close to the lid's two edges.
pub fn warm_lid() -> Result<Vec<Flow>> {
    let flow = |(cells, wall_spacing): (usize, f64)| {
        let case = case(&format!(
            "gas.name = 'argon'
            reference.knudsen = 1e-4
            mesh = {{ generator = 'box', cells = [{cells}, {cells}, 1], wall_spacing = {wall_spacing}, periodic = ['z'] }}
            boundary = {{ ymax = {{ type = 'wall', temperature = 1.01 }}, '*'.type = 'wall' }}"
        ))?;
        let answers = vec![(Answer::Heat, -channel::lid_heat(&case.model.gas, 0.01))];
        Ok(Flow { name: format!("warm lid, {cells}² from {wall_spacing}"), case, wall: "ymax", answers })
    };
    [(10, 0.1), (24, 0.01), (36, 0.0012)].into_iter().map(flow).collect()
}

/// Couette and Fourier flow at Kn = 0.01 on even cells, against SPARTA.
pub fn channels(settings: &Settings) -> Result<Vec<Flow>> {
    let kinds = [
        (
            "couette",
            ["velocity = [-0.70710678, 0, 0]", "velocity = [0.70710678, 0, 0]"],
            Answer::MeanShear,
            &["shear_x"][..],
        ),
        ("fourier", ["temperature = 0.5", "temperature = 1.5"], Answer::MeanHeatFlux, &["heat_tra", "heat_rot"]),
    ];
    let mut flows = Vec::new();
    for (name, [low, high], answer, columns) in kinds {
        let data = goldens::independent(settings, &format!("{name}-kn0.01-walls"))?;
        let right = columns.iter().map(|column| data.find("boundary", "ymin")?.number(column)).sum::<Result<f64>>()?;
        for (method, cells) in [("dsmc", 20), ("dsmc", 50), ("dsmc", 100), ("dsmc", 250), ("dig", 3), ("dig", 12)] {
            let case = case(&format!(
                "reference.knudsen = 0.01
                mesh = {{ generator = 'box', cells = [1, {cells}, 1], periodic = ['x', 'z'] }}
                boundary = {{ ymin = {{ type = 'wall', {low} }}, ymax = {{ type = 'wall', {high} }} }}
                particles.per_cell = {}
                method.name = '{method}'
                time = {{ step = 0.002, transient_steps = {}, sampling_steps = 40000 }}",
                10_000 / cells,
                if method == "dig" { 4000 } else { 25_000 },
            ))?;
            flows.push(Flow {
                name: format!("{name}, {method} on {cells} cells"),
                case,
                wall: "ymin",
                answers: vec![(answer, right)],
            });
        }
    }
    Ok(flows)
}

/// The plane cavity at Kn = 0.01, against SPARTA.
pub fn cavity(settings: &Settings) -> Result<Vec<Flow>> {
    let data = goldens::independent(settings, "cavity2d-kn0.01-walls")?;
    let lid = data.find("boundary", "ymax")?;
    let answers = vec![
        (Answer::MeanShear, lid.number("shear_x")?),
        (Answer::MeanHeatFlux, lid.number("heat_tra")? + lid.number("heat_rot")?),
    ];
    let flow = |(method, cells, wall_spacing): (&str, usize, f64)| {
        let case = case(&format!(
            "reference.knudsen = 0.01
            mesh = {{ generator = 'box', cells = [{cells}, {cells}, 1], wall_spacing = {wall_spacing}, periodic = ['z'] }}
            boundary = {{ ymax = {{ type = 'wall', velocity = [1.41421356, 0, 0] }}, '*'.type = 'wall' }}
            particles.per_cell = {}
            method.name = '{method}'
            time = {{ step = 0.002, transient_steps = {}, sampling_steps = 4000 }}",
            (60_000 / (cells * cells)).max(60), if method == "dig" { 3000 } else { 8000 },
        ))?;
        Ok(Flow {
            name: format!("cavity at Kn = 0.01, {method} on {cells}²"),
            case,
            wall: "ymax",
            answers: answers.clone(),
        })
    };
    [("dsmc", 16, 0.05), ("dig", 8, 0.1), ("dig", 16, 0.04), ("dig", 24, 0.02), ("dig", 40, 0.01)]
        .into_iter()
        .map(flow)
        .collect()
}

/// The sphere at Mach 5 and Kn = 0.1, against SPARTA.
pub fn sphere(settings: &Settings) -> Result<Vec<Flow>> {
    let data = goldens::independent(settings, "sphere-kn0.1-totals")?;
    let speed = 5.0 * 1.4_f64.sqrt();
    let force = 0.5 * speed * speed * PI / 4.0;
    let answers = vec![
        (Answer::Force, force * data.first().number("drag_coefficient")?),
        (Answer::Heat, force * speed * data.first().number("heat_coefficient")?),
    ];
    let flow = |(cells, wall_spacing): ([usize; 3], f64)| {
        let sector = if cells[2] == 1 { ", sector_degrees = 10" } else { "" };
        let case = case(&format!(
            "reference.knudsen = 0.1
            mesh = {{ generator = 'sphere', cells = {cells:?}, wall_spacing = {wall_spacing}, outer_radius = 2.5{sector} }}
            freestream.mach = 5
            boundary = {{ body.type = 'wall', farfield.type = 'freestream' }}
            particles = {{ per_cell = {}, weighting = 'cell' }}
            time = {{ cfl = 0.4, transient_steps = 1200, sampling_steps = 2000 }}",
            (30_000 / cells.iter().product::<usize>()).max(30),
        ))?;
        let name = format!("sphere, {} × {} × {}", cells[0], cells[1], cells[2]);
        Ok(Flow { name, case, wall: "body", answers: answers.clone() })
    };
    let meshes = [
        ([5, 6, 8], 0.2),
        ([10, 10, 12], 0.05),
        ([8, 10, 1], 0.1),
        ([16, 16, 1], 0.025),
        ([24, 24, 1], 0.012),
        ([40, 32, 1], 0.005),
    ];
    meshes.into_iter().map(flow).collect()
}

/// The same at Kn = 0.01 on even cells. On the coarser ones the shock's margin reaches into the boundary layer.
pub fn dense_sphere(settings: &Settings) -> Result<Vec<Flow>> {
    let data = goldens::independent(settings, "sphere-kn0.01-surface")?;
    let peak = data.first().number("heat_tra")? + data.first().number("heat_rot")?;
    let flow = |(radial, wall_spacing): (usize, f64)| {
        let case = case(&format!(
            "reference.knudsen = 0.01
            mesh = {{ generator = 'sphere', cells = [{radial}, 120, 1], wall_spacing = {wall_spacing}, outer_radius = 1.2, axisymmetric = true }}
            freestream.mach = 5
            boundary = {{ body.type = 'wall', farfield.type = 'freestream' }}
            particles = {{ per_cell = 20, weighting = 'cell' }}
            time = {{ cfl = 0.5, transient_steps = 1000, sampling_steps = 2000 }}"
        ))?;
        let name = format!("sphere at Kn = 0.01, cells of {wall_spacing}");
        Ok(Flow { name, case, wall: "body", answers: vec![(Answer::PeakHeatFlux, peak)] })
    };
    [(50, 0.01), (64, 0.007)].into_iter().map(flow).collect()
}

/// Lofthouse's cylinder at Mach 10.
pub fn cylinder(settings: &Settings) -> Result<Vec<Flow>> {
    let data = goldens::published(settings, "cylinder")?;
    let flow = |(knudsen, cells, wall_spacing, kind): (&str, [usize; 2], f64, Cells)| {
        let (row, grid) =
            (data.find("Kn", knudsen)?, CylinderGrid { cells, wall_spacing, grading: layers::graded, kind });
        let case = cylinder_case(&row, grid, if knudsen == "0.01" { 3000 } else { 12_000 })?;
        let answers = vec![
            (Answer::Force, 0.5 * row.number("drag_N_per_m")? * case.units.length),
            (Answer::PeakHeatFlux, 1e3 * row.number("peak_heat_flux_kW_m2")?),
        ];
        Ok(Flow {
            name: format!("cylinder at Kn = {knudsen}, {} × {} {kind}", cells[0], cells[1]),
            case,
            wall: "body",
            answers,
        })
    };
    let (quadrangles, triangles) = (Cells::Quadrangles, Cells::Triangles);
    let meshes = [
        ("0.01", [15, 8], 0.02, quadrangles),
        ("0.01", [20, 14], 0.008, quadrangles),
        ("0.01", [30, 25], 0.002, quadrangles),
        ("0.01", [45, 40], 0.0007, quadrangles),
        ("0.01", [20, 10], 0.03, triangles),
        ("0.002", [32, 64], 0.00026, quadrangles),
    ];
    meshes.into_iter().map(flow).collect()
}
