//! `surface.csv` and `surface.vtu`: the loads on each wall face, or on each side of a surface's triangles.

use crate::{
    file::as_text,
    finite::finite,
    vtu::{CellType, Cells, Vtu},
};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, Solution};
use rarefy_statistics::{FaceLoad, FaceNoise};
use rarefy_surface::{Triangle, area_vector};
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
    COLUMNS
        .into_iter()
        .chain(added(case).iter().map(|(name, _)| *name))
        .chain(case.body.as_ref().map(|_| "triangle"))
        .collect()
}

/// What the gas gives to one boundary face, per unit area and in the case's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceRow {
    pub boundary: String,
    /// An index into the mesh's boundaries.
    pub boundary_index: usize,
    /// An index into the mesh's faces. For a triangle of a surface it is that of the first face on it.
    pub face: usize,
    /// The place of that triangle in the surface's files, from 0.
    pub triangle: Option<usize>,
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

    /// The corners of its triangle, anticlockwise about its normal, in units of the reference length.
    pub(crate) fn corners(&self, case: &Case) -> Option<Triangle> {
        case.body.as_ref().and_then(|body| Some(body.facings.get(self.face)?.corners(&body.surface)))
    }

    pub(crate) fn record(&self, case: &Case) -> impl Serialize + use<> {
        let Self { centre, area, pressure, shear, heat_tra, heat_rot, .. } = *self;
        let numbers = [centre.x, centre.y, centre.z, area, pressure, shear.x, shear.y, shear.z, heat_tra, heat_rot];
        let Self { normal, temperature, pressure_err, shear_err, heat_tra_err, heat_rot_err, .. } = *self;
        let wall = [normal.x, normal.y, normal.z, temperature];
        let errors = [pressure_err, shear_err.x, shear_err.y, shear_err.z, heat_tra_err, heat_rot_err];
        let heat = [self.heat_flux(), self.heat_flux_err];
        let added: Vec<f64> = added(case).iter().map(|(_, value)| finite(value(self))).collect();
        (
            as_text(&self.boundary),
            numbers.map(finite),
            wall.map(finite),
            errors.map(finite),
            heat.map(finite),
            added,
            Vec::from_iter(self.triangle),
        )
    }
}

/// One row for each face of a `wall` boundary. Around a surface there is one for each side of a triangle that the gas may reach.
pub fn surface_loads(case: &Case, solution: &Solution) -> Vec<SurfaceRow> {
    let noise = FaceNoise::new(&case.model, &solution.sampling.record);
    let mut faces: Vec<(usize, usize)> =
        case.model.wall_faces().filter(|&(_, face)| face < solution.boundary_fluxes.len()).collect();
    let facing =
        |&(wall, face): &(usize, usize)| case.body.as_ref().and_then(|body| Some((wall, *body.facings.get(face)?)));
    faces.sort_by_key(facing);
    let rows = faces.chunk_by(|a, b| facing(a).is_some() && facing(a) == facing(b));
    rows.map(|faces| surface_row(case, solution, &noise, faces)).collect()
}

/// The means over some `faces` of one wall, each after that wall's index.
fn surface_row(case: &Case, solution: &Solution, noise: &FaceNoise, faces: &[(usize, usize)]) -> SurfaceRow {
    let (model, mesh, units, (wall, first)) = (&case.model, &case.model.mesh, &case.units, faces[0]);
    let facing = case.body.as_ref().and_then(|body| Some((*body.facings.get(first)?, &body.surface)));
    let of_triangle = facing.and_then(|(facing, surface)| area_vector(&facing.corners(surface)).try_normalize(0.0));
    let (normal, area) = (
        of_triangle.unwrap_or(mesh.faces[first].normal),
        faces.iter().map(|&(_, face)| mesh.faces[face].area).sum::<f64>(),
    );
    let shares = || faces.iter().map(|&(_, face)| (face, mesh.faces[face].area / area));
    let of_face = |face: usize| model.in_boundary_frame(wall, face, solution.boundary_fluxes[face]);
    let flux = &shares().fold(Flux::default(), |sum, (face, share)| sum + of_face(face) * share);
    let pressure = |flux: &Flux| (flux.momentum * units.pressure()).dot(&normal);
    let shear = |flux: &Flux| flux.momentum * units.pressure() - normal * pressure(flux);
    let heat_tra = |flux: &Flux| flux.energy_tra * units.heat_flux();
    let heat_rot = |flux: &Flux| flux.energy_rot * units.heat_flux();
    let batches = noise.mean_series(wall, shares());
    // In a run that is too short to tell, a load is its own error.
    let error = |load: FaceLoad, value: &dyn Fn(&Flux) -> f64| {
        noise.error(load, &batches.iter().map(value).collect::<Vec<_>>()).unwrap_or(value(flux).abs())
    };
    let internal = |face: usize| Some(model.mixture()?.internal_fluxes(solution.mixture.faces.get(face)?));
    let [heat_vib, heat_chem] = [0, 1].map(|part| {
        shares()
            .filter_map(|(face, share)| Some(internal(face)?[part] * share * units.heat_flux()))
            .fold(0.0, |sum, part| sum + part)
    });
    SurfaceRow {
        boundary: mesh.boundaries[wall].name.clone(),
        boundary_index: wall,
        face: first,
        triangle: facing.map(|(facing, _)| facing.triangle as usize),
        centre: shares().map(|(face, share)| mesh.faces[face].centre * share).sum::<Vector>() * units.length,
        normal,
        area: area * units.area(),
        pressure: pressure(flux),
        shear: shear(flux),
        heat_tra: heat_tra(flux),
        heat_rot: heat_rot(flux) - (heat_vib + heat_chem),
        heat_vib,
        heat_chem,
        temperature: shares().map(|(face, share)| solution.wall_temperature(model, face) * share).sum::<f64>()
            * units.temperature,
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
    let (points, cells) =
        rows.iter().map(|row| row.corners(case)).collect::<Option<_>>().map_or_else(|| faces_of(case, rows), triangles);
    let mut vtu = Vtu::begin(out, &points, case.units.length, cells)?;
    vtu.integers("boundary", rows.iter().map(|row| row.boundary_index as i64))?;
    SCALARS.iter().chain(added(case)).try_for_each(|(name, value)| vtu.scalars(name, rows.iter().map(value)))?;
    VECTORS.into_iter().try_for_each(|(name, value)| vtu.vectors(name, rows.iter().map(value)))?;
    if case.body.is_some() {
        vtu.integers("triangle", rows.iter().map(|row| row.triangle.map_or(-1, |triangle| triangle as i64)))?;
    }
    vtu.end()
}

fn triangles(all: Vec<Triangle>) -> (Vec<Vector>, Cells) {
    let mut cells = Cells::default();
    (0..all.len() as u32).for_each(|row| cells.push(CellType::Triangle, &[0, 1, 2].map(|corner| 3 * row + corner)));
    (all.into_flattened(), cells)
}

fn faces_of(case: &Case, rows: &[SurfaceRow]) -> (Vec<Vector>, Cells) {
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
    (used.iter().map(|&node| mesh.nodes[node as usize]).collect(), cells)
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
