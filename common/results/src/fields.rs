//! `fields.vtu`: the averaged moments of every cell.

use crate::{
    finite::capped,
    vtu::{CellType, Cells, Vtu},
};
use rarefy_case::Case;
use rarefy_mesh::{Beyond, Mesh, Shape, Side};
use rarefy_model::{Gas, Moments, Solution, State};
use rarefy_statistics::FieldNoise;
use std::io::{self, Write};

/// The standard errors of each cell's state, in the case's units.
pub fn cell_errors(case: &Case, solution: &Solution) -> Vec<State> {
    let noise = FieldNoise::new(&case.model, solution);
    (0..solution.cells.len()).map(|cell| case.units.state(&noise.of_cell(cell))).collect()
}

pub(crate) fn write(case: &Case, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let (mesh, gas, units) = (&case.model.mesh, &case.model.gas, &case.units);
    let order = source_order(mesh);
    let moments = || order.iter().map(|&cell| &solution.cells[cell]);
    let states = || moments().map(|moments| &moments.state);
    let stress =
        |moments: &Moments| std::array::from_fn::<_, 9, _>(|k| moments.stress[(k / 3, k % 3)] * units.pressure());
    let cell_knudsen = |&cell: &usize| capped(case.model.cell_knudsen(cell, &solution.cells[cell].state));

    let mut vtu = Vtu::begin(out, &mesh.nodes, units.length, cells(mesh, &order))?;
    vtu.scalars("density", states().map(|state| state.density * units.density))?;
    vtu.vectors("velocity", states().map(|state| state.velocity * units.speed))?;
    vtu.scalars("t_tra", states().map(|state| state.t_tra * units.temperature))?;
    vtu.scalars("t_rot", states().map(|state| state.t_rot * units.temperature))?;
    vtu.scalars("temperature", states().map(|state| gas.temperature(state) * units.temperature))?;
    vtu.scalars("pressure", states().map(|state| state.density * state.t_tra * units.pressure()))?;
    vtu.scalars("mach", states().map(|state| mach(gas, state)))?;
    vtu.tuples("stress", moments().map(stress))?;
    vtu.vectors("heat_flux_tra", moments().map(|moments| moments.heat_flux_tra * units.heat_flux()))?;
    vtu.vectors("heat_flux_rot", moments().map(|moments| moments.heat_flux_rot * units.heat_flux()))?;
    vtu.scalars("cell_knudsen", order.iter().map(cell_knudsen))?;
    vtu.scalars("particles", moments().map(|moments| moments.particles))?;
    if !solution.particle_shares.is_empty() {
        vtu.scalars("particle_share", order.iter().map(|&cell| solution.particle_share(cell)))?;
    }
    let errors = cell_errors(case, solution);
    let errors = || order.iter().map(|&cell| &errors[cell]);
    vtu.scalars("density_err", errors().map(|error| error.density))?;
    vtu.vectors("velocity_err", errors().map(|error| error.velocity))?;
    vtu.scalars("t_tra_err", errors().map(|error| error.t_tra))?;
    vtu.scalars("t_rot_err", errors().map(|error| error.t_rot))?;
    vtu.end()
}

/// The mesh alone, with each cell's volume and a boundary that it touches, or −1.
pub fn write_mesh(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let order = source_order(mesh);
    let boundary = |side: Side| if let Beyond::Boundary(index) = side.beyond { Some(index as i64) } else { None };
    let mut vtu = Vtu::begin(out, &mesh.nodes, 1.0, cells(mesh, &order))?;
    vtu.scalars("volume", order.iter().map(|&cell| mesh.cells[cell].volume))?;
    vtu.integers("boundary", order.iter().map(|&cell| mesh.sides(cell).filter_map(boundary).min().unwrap_or(-1)))?;
    vtu.end()
}

fn source_order(mesh: &Mesh) -> Vec<usize> {
    let mut order: Vec<usize> = (0..mesh.cells.len()).collect();
    order.sort_by_key(|&cell| mesh.cells[cell].source_index);
    order
}

fn cells(mesh: &Mesh, order: &[usize]) -> Cells {
    standard_cells(mesh, order).unwrap_or_else(|| polyhedra(mesh, order))
}

fn mach(gas: &Gas, state: &State) -> f64 {
    let temperature = gas.temperature(state);
    if temperature > 0.0 { state.velocity.norm() / gas.sound_speed(temperature) } else { 0.0 }
}

/// The cells by their corners, unless one is a general polyhedron.
fn standard_cells(mesh: &Mesh, order: &[usize]) -> Option<Cells> {
    let mut cells = Cells::default();
    for &cell in order {
        match mesh.shape(cell) {
            Shape::Tetrahedron(nodes) => cells.push(CellType::Tetrahedron, &nodes),
            Shape::Hexahedron(nodes) => cells.push(CellType::Hexahedron, &nodes),
            Shape::Prism(nodes) => cells.push(CellType::Wedge, &nodes),
            Shape::Pyramid(nodes) => cells.push(CellType::Pyramid, &nodes),
            Shape::Polyhedron => return None,
        }
    }
    Some(cells)
}

fn polyhedra(mesh: &Mesh, order: &[usize]) -> Cells {
    let mut cells = Cells::default();
    for &cell in order {
        let outward_faces = mesh.cell_faces[cell].iter().map(|&face| {
            let mut nodes = mesh.face_nodes[face as usize].to_vec();
            if mesh.faces[face as usize].owner as usize != cell {
                nodes.reverse();
            }
            nodes
        });
        cells.push_polyhedron(&outward_faces.collect::<Vec<_>>());
    }
    cells
}
