//! `surface.csv` and `surface.vtu`: the loads on each wall face.

use crate::{
    file::as_text,
    finite::finite,
    vtu::{CellType, Cells, Vtu},
};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, Solution};
use rarefy_statistics::{FaceLoad, FaceNoise};
use serde::Serialize;
use std::io::{self, Write};

const COLUMNS: [&str; 23] = [
    "boundary",
    "x",
    "y",
    "z",
    "area",
    "pressure",
    "shear_x",
    "shear_y",
    "shear_z",
    "heat_tra",
    "heat_rot",
    "normal_x",
    "normal_y",
    "normal_z",
    "temperature",
    "pressure_err",
    "shear_x_err",
    "shear_y_err",
    "shear_z_err",
    "heat_tra_err",
    "heat_rot_err",
    "heat_flux",
    "heat_flux_err",
];

/// The further columns of a real gas.
const REAL_GAS: [Column<f64>; 2] = [("heat_vib", |row| row.heat_vib), ("heat_chem", |row| row.heat_chem)];

fn added(case: &Case) -> &'static [Column<f64>] {
    if case.model.mixture().is_some() { &REAL_GAS } else { &[] }
}

pub(crate) fn columns(case: &Case) -> Vec<&'static str> {
    COLUMNS.into_iter().chain(added(case).iter().map(|(name, _)| *name)).collect()
}

/// What the gas gives to one boundary face, per unit area and in the case's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceRow {
    pub boundary: String,
    /// An index into the mesh's boundaries.
    pub boundary_index: usize,
    /// An index into the mesh's faces.
    pub face: usize,
    pub centre: Vector,
    /// The unit normal, which points out of the gas.
    pub normal: Vector,
    pub area: f64,
    pub pressure: f64,
    pub shear: Vector,
    /// The translational heat flux into the wall, in the wall's frame.
    pub heat_tra: f64,
    pub heat_rot: f64,
    /// In a real gas, the heat flux of vibration and that of the atoms which recombine.
    pub heat_vib: f64,
    pub heat_chem: f64,
    /// The wall's temperature.
    pub temperature: f64,
    pub pressure_err: f64,
    pub shear_err: Vector,
    pub heat_tra_err: f64,
    /// In a real gas, the error of `heat_rot + heat_vib + heat_chem`.
    pub heat_rot_err: f64,
    /// The error of [`heat_flux`](Self::heat_flux).
    pub heat_flux_err: f64,
}

impl SurfaceRow {
    /// The whole heat flux into the wall.
    pub fn heat_flux(&self) -> f64 {
        self.heat_tra + self.heat_rot + self.heat_vib + self.heat_chem
    }

    pub(crate) fn record(&self, case: &Case) -> impl Serialize + use<> {
        let Self { centre, area, pressure, shear, heat_tra, heat_rot, .. } = *self;
        let numbers = [centre.x, centre.y, centre.z, area, pressure, shear.x, shear.y, shear.z, heat_tra, heat_rot];
        let Self { normal, temperature, pressure_err, shear_err, heat_tra_err, heat_rot_err, .. } = *self;
        let wall = [normal.x, normal.y, normal.z, temperature];
        let errors = [pressure_err, shear_err.x, shear_err.y, shear_err.z, heat_tra_err, heat_rot_err];
        let heat = [self.heat_flux(), self.heat_flux_err];
        let added: Vec<f64> = added(case).iter().map(|(_, value)| finite(value(self))).collect();
        (as_text(&self.boundary), numbers.map(finite), wall.map(finite), errors.map(finite), heat.map(finite), added)
    }
}

/// One row for each face of a `wall` boundary.
pub fn surface_loads(case: &Case, solution: &Solution) -> Vec<SurfaceRow> {
    let noise = FaceNoise::new(&case.model, &solution.sampling.record);
    let row = |(wall, face): (usize, usize)| {
        let flux = case.model.in_boundary_frame(wall, face, *solution.boundary_fluxes.get(face)?);
        let mut row = surface_row(case, wall, face, &flux, &noise, solution.wall_temperature(&case.model, face));
        if let Some((mixture, contents)) = case.model.mixture().zip(solution.mixture.faces.get(face)) {
            [row.heat_vib, row.heat_chem] = mixture.internal_fluxes(contents).map(|part| part * case.units.heat_flux());
            row.heat_rot -= row.heat_vib + row.heat_chem;
        }
        Some(row)
    };
    case.model.wall_faces().filter_map(row).collect()
}

fn surface_row(
    case: &Case,
    boundary_index: usize,
    face: usize,
    flux: &Flux,
    noise: &FaceNoise,
    temperature: f64,
) -> SurfaceRow {
    let (mesh, units) = (&case.model.mesh, &case.units);
    let geometry = &mesh.faces[face];
    let pressure = |flux: &Flux| (flux.momentum * units.pressure()).dot(&geometry.normal);
    let shear = |flux: &Flux| flux.momentum * units.pressure() - geometry.normal * pressure(flux);
    let heat_tra = |flux: &Flux| flux.energy_tra * units.heat_flux();
    let heat_rot = |flux: &Flux| flux.energy_rot * units.heat_flux();
    // In a run that is too short to tell, a load is its own error.
    let error = |load: FaceLoad, value: &dyn Fn(&Flux) -> f64| {
        noise.error(load, &noise.series(boundary_index, face, value)).unwrap_or(value(flux).abs())
    };
    SurfaceRow {
        boundary: mesh.boundaries[boundary_index].name.clone(),
        boundary_index,
        face,
        centre: geometry.centre * units.length,
        normal: geometry.normal,
        area: geometry.area * units.area(),
        pressure: pressure(flux),
        shear: shear(flux),
        heat_tra: heat_tra(flux),
        heat_rot: heat_rot(flux),
        heat_vib: 0.0,
        heat_chem: 0.0,
        temperature: temperature * units.temperature,
        pressure_err: error(FaceLoad::Pressure, &pressure),
        shear_err: Vector::from_fn(|axis, _| error(FaceLoad::Shear, &|flux| shear(flux)[axis])),
        heat_tra_err: error(FaceLoad::Heat, &heat_tra),
        heat_rot_err: error(FaceLoad::Heat, &heat_rot),
        heat_flux_err: error(FaceLoad::Heat, &|flux| heat_tra(flux) + heat_rot(flux)),
    }
}

type Column<T> = (&'static str, fn(&SurfaceRow) -> T);

/// The cell data of `surface.vtu`, after `boundary`.
const SCALARS: [Column<f64>; 10] = [
    ("area", |row| row.area),
    ("pressure", |row| row.pressure),
    ("heat_tra", |row| row.heat_tra),
    ("heat_rot", |row| row.heat_rot),
    ("heat_flux", SurfaceRow::heat_flux),
    ("temperature", |row| row.temperature),
    ("pressure_err", |row| row.pressure_err),
    ("heat_tra_err", |row| row.heat_tra_err),
    ("heat_rot_err", |row| row.heat_rot_err),
    ("heat_flux_err", |row| row.heat_flux_err),
];
const VECTORS: [Column<Vector>; 3] =
    [("shear", |row| row.shear), ("shear_err", |row| row.shear_err), ("normal", |row| row.normal)];

pub(crate) fn write_vtu(case: &Case, rows: &[SurfaceRow], out: &mut dyn Write) -> io::Result<()> {
    if rows.is_empty() {
        return write_empty_vtu(out);
    }
    let mesh = &case.model.mesh;
    let mut used: Vec<u32> = rows.iter().flat_map(|row| &mesh.face_nodes[row.face]).copied().collect();
    used.sort_unstable();
    used.dedup();
    let mut cells = Cells::default();
    for row in rows {
        let renumbered = |node: &u32| used.partition_point(|other| other < node) as u32;
        let nodes: Vec<u32> = mesh.face_nodes[row.face].iter().map(renumbered).collect();
        cells.push(polygon_type(nodes.len()), &nodes);
    }
    let points: Vec<Vector> = used.iter().map(|&node| mesh.nodes[node as usize]).collect();

    let mut vtu = Vtu::begin(out, &points, case.units.length, cells)?;
    vtu.integers("boundary", rows.iter().map(|row| row.boundary_index as i64))?;
    SCALARS.iter().chain(added(case)).try_for_each(|(name, value)| vtu.scalars(name, rows.iter().map(value)))?;
    VECTORS.into_iter().try_for_each(|(name, value)| vtu.vectors(name, rows.iter().map(value)))?;
    vtu.end()
}

/// meshio opens no grid without cells, so this has one point of no area.
fn write_empty_vtu(out: &mut dyn Write) -> io::Result<()> {
    let mut cells = Cells::default();
    cells.push(CellType::Vertex, &[0]);
    let mut vtu = Vtu::begin(out, &[Vector::zeros()], 1.0, cells)?;
    vtu.integers("boundary", [-1])?;
    SCALARS.into_iter().try_for_each(|(name, _)| vtu.scalars(name, [0.0].into_iter()))?;
    VECTORS.into_iter().try_for_each(|(name, _)| vtu.vectors(name, [Vector::zeros()].into_iter()))?;
    vtu.end()
}

fn polygon_type(corners: usize) -> CellType {
    match corners {
        3 => CellType::Triangle,
        4 => CellType::Quad,
        _ => CellType::Polygon,
    }
}
