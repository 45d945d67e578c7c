//! The same averages in both solvers: reconstruction, higher-order terms and synthetic solution.

use super::{case_on, for_each};
use crate::meshes::{SHAPES, shaken, split_box};
use crate::particles::{self, normal_vector};
use crate::{Check, Context, Result, Solver};
use nalgebra::Matrix3;
use rand::RngExt;
use rarefy_mesh::{Mesh, Vector};
use rarefy_model::{Dig, Flux, Model, Moments, State, random::Stream};

/// Every kind of boundary, and a step long enough for its correction to the closure to count.
const OPEN: &str = "
    reference.knudsen = 0.1
    time.step = 0.03
    freestream.velocity = [0.4, 0.1, 0]
    boundary.xmin.type = 'freestream'
    boundary.xmax.type = 'freestream'
    boundary.ymin = { type = 'wall', temperature = 1.2, accommodation = 0.7, velocity = [0.2, 0, 0.1] }
    boundary.zmax.type = 'vacuum'
    boundary.'*'.type = 'specular'
";

const CLOSED: &str = "
    gas.name = 'argon'
    reference.knudsen = 0.1
    time.step = 0.03
    boundary.ymax = { type = 'wall', velocity = [0.5, 0, 0] }
    boundary.'*'.type = 'wall'
";

/// The boundaries with states of their own. The first is slow, so its openings take their continuum form.
const PORTS: [(&str, &str); 3] = [
    (
        "pressures",
        "boundary.xmin = { type = 'pressure', pressure = 1.02, temperature = 1.01 }
        boundary.xmax = { type = 'pressure', pressure = 1 }
        boundary.ymin = { type = 'wall', model = 'cll', normal_accommodation = 0.6, tangential_accommodation = 0.9 }
        boundary.ymax = { type = 'wall', temperature = '1 + 0.02 * x' }",
    ),
    (
        "sources",
        "forces.acceleration = [0.1, -0.05, 0]
        boundary.xmin = { type = 'mass_flow', rate = 0.1, temperature = 1.1 }
        boundary.xmax = { type = 'pressure', pressure = '1 + 0.1 * y' }
        boundary.ymin = { type = 'wall', model = 'sentman', energy_accommodation = 0.8, velocity = [0.3, 0, 0] }
        boundary.ymax = { type = 'inflow', density = 1.1, velocity = ['0.2 * z', -0.1, 0] }",
    ),
    (
        "a pump",
        "boundary.xmin = { type = 'wall', outgassing = 0.05, temperature = 1.2 }
        boundary.xmax = { type = 'wall', sticking = 0.2, accommodation = 0.8, velocity = [0, 0.2, 0] }
        boundary.ymin = { type = 'mass_flow', rate = 0.02 }",
    ),
];

/// Thin argon, whose heat a wall radiates.
const RADIATING: &str = "
    units = 'si'
    gas.name = 'argon'
    reference = { pressure = 0.06, temperature = 300, length = 1 }
    boundary.xmin = { type = 'wall', emissivity = 0.01 }
    boundary.'*' = { type = 'wall', temperature = 330 }
";

const RAMP: f64 = 0.8;
/// Some thousand roundings of numbers of order one.
const ROUND_OFF: f64 = 1e-12;
const SOLVER_TOLERANCE: f64 = 1e-9;
/// A residual r in each cell moves the solution by up to about r (A_c/V) c L²/ν, which is under 10³r here.
const SOLUTION_TOLERANCE: f64 = 1e3 * SOLVER_TOLERANCE;

pub fn run(context: &Context) -> Result<Vec<Check>> {
    let in_boxes = for_each(SHAPES, |(shape, split)| {
        let stream = &mut context.stream();
        let mut mesh = |periodic| shaken(&split_box([3; 3], periodic, split)?, 0.03, stream);
        let (open, closed) = (mesh([false; 3])?, mesh([false, false, true])?);
        let open = compare(context, &format!("open, {shape}"), open, OPEN, true)?;
        let closed = compare(context, &format!("closed, {shape}"), closed, CLOSED, false)?;
        let shock = shock(context, shape, split_box([24, 2, 2], [false; 3], split)?)?;
        Ok([open, closed, shock, kinetic_wall(shape, split_box([1, 8, 1], [false; 3], split)?)?].concat())
    })?;
    let rest = "reference.knudsen = 0.1\ntime.step = 0.03\nboundary.'*'.type = 'specular'";
    let ports = PORTS.map(|(name, boundaries)| (name, format!("{rest}\n{boundaries}")));
    let with_ports = for_each(ports.into_iter().chain([("radiation", RADIATING.to_owned())]), |(name, text)| {
        compare(
            context,
            name,
            shaken(&split_box([3; 3], [false; 3], None)?, 0.03, &mut context.stream())?,
            &text,
            false,
        )
    })?;
    Ok([in_boxes, in_sectors(context)?, with_ports].concat())
}

/// A box bent about an axis along x, whose ends in z are a rotated pair. With one cell around, each is joined to itself.
fn in_sectors(context: &Context) -> Result<Vec<Check>> {
    const RADIUS: f64 = 1.5;
    for_each([(SHAPES[0], 1), (SHAPES[0], 3), (SHAPES[1], 2)], |((shape, split), around)| {
        let bent = |node: &Vector| {
            let (radius, (sin, cos)) = (RADIUS + node.y, (node.z / RADIUS).sin_cos());
            Vector::new(node.x, radius * cos - RADIUS, radius * sin)
        };
        let mesh = split_box([3, 3, around], [false; 3], split)?.with_nodes_moved(bent)?.joined(&[["zmin", "zmax"]])?;
        let name = format!("sector of {shape}, {around} around");
        let open = compare(context, &format!("open {name}"), mesh.clone(), &OPEN.replace("zmax", "ymax"), true)?;
        Ok([open, compare(context, &format!("closed {name}"), mesh, CLOSED, false)?].concat())
    })
}

/// With `has_held_cells`, the half x > 0 fails the Knudsen test and only its first layer is solved.
fn compare(context: &Context, name: &str, mesh: Mesh, text: &str, has_held_cells: bool) -> Result<Vec<Check>> {
    let (model, stream) = (case_on(mesh, text)?.model, &mut context.stream());
    let mut dig = Dig::default();
    (dig.tolerance, dig.max_iterations) = (SOLVER_TOLERANCE, 5000);
    if has_held_cells {
        let mean_volume = model.mesh.volume() / model.mesh.cells.len() as f64;
        dig.max_cell_knudsen = model.gas.cell_knudsen(&model.initial, mean_volume);
        dig.reconstruction_passes = 1;
    }
    let averages: Vec<Moments> = model.mesh.cells.iter().map(|cell| average(&model, &cell.centre, stream)).collect();
    let fluxes: Vec<Flux> = (0..model.mesh.boundary_face_count()).map(|face| tally(&model, face, stream)).collect();
    let closures = Solver::BOTH.map(|solver| solver.closure(&model, &dig, &averages, &fluxes, RAMP));
    let mut checks = reconstructions(&model, &dig, &averages);
    checks.push(Check::largest("higher-order terms", differences(closures.each_ref(), flux_parts), ROUND_OFF));
    checks.extend(solutions(&model, &dig, &averages, &closures[1]));
    Ok(checks.into_iter().map(|check| Check { name: format!("{name}: {}", check.name), ..check }).collect())
}

/// A supersonic stream through a smooth shock, and then a jump in density: both solvers must hold the same cells.
fn shock(context: &Context, shape: &str, mesh: Mesh) -> Result<Vec<Check>> {
    let (model, stream) = (case_on(mesh, OPEN)?.model, &mut context.stream());
    let at = |centre: &Vector| {
        let behind = 0.5 + 0.5 * (20.0 * (centre.x + 0.2)).tanh();
        let density = (1.0 + 2.0 * behind) * if centre.x > 0.45 { 3.0 } else { 1.0 };
        let state = State::new(density, Vector::x() * 3.0 / density, 1.0 + behind, 1.0);
        let mut moments = particles::average(state, 1e5);
        moments.heat_flux_tra = 0.01 * normal_vector(stream);
        moments
    };
    let averages: Vec<Moments> = model.mesh.cells.iter().map(|cell| &cell.centre).map(at).collect();
    let mut dig = Dig::default();
    dig.max_cell_knudsen = 10.0;
    let [_, solved, _] = Solver::Fast.reconstruct(&model, &dig, &averages).classes;
    let cells = || model.mesh.cells.iter().zip(&solved);
    let is_beyond = |cell: usize| model.mesh.cells[cell].centre.x > 0.45;
    let is_at_jump = |cell: usize| model.mesh.neighbours(cell).any(|other| is_beyond(other) != is_beyond(cell));
    let is_sharp = |cell: usize| (model.mesh.cells[cell].centre.x + 0.2).abs() < 0.05 || is_at_jump(cell);
    let in_sharp = (0..solved.len()).filter(|&cell| solved[cell] && is_sharp(cell));
    let mut checks = reconstructions(&model, &dig, &averages);
    checks.push(Check::none("sharp cells that are solved", in_sharp.count()));
    checks.push(Check::none(
        "smooth cells that are held",
        cells().filter(|&(cell, &solved)| !solved && (cell.centre.x - 0.18).abs() < 0.05).count(),
    ));
    Ok(checks.into_iter().map(|check| Check { name: format!("shock, {shape}: {}", check.name), ..check }).collect())
}

/// With DIG forced on, a gas far from equilibrium is held at the wall if the cells resolve its mean free path.
fn kinetic_wall(shape: &str, mesh: Mesh) -> Result<Vec<Check>> {
    let mut dig = Dig::default();
    dig.max_cell_knudsen = 1e9;
    for_each(
        [(10.0, 2.0, true), (10.0, 0.5, false), (0.01, 2.0, false), (0.1, 20.0, true)],
        |(knudsen, heat_flux, is_held)| {
            let text =
                format!("reference.knudsen = {knudsen}\nboundary = {{ ymin.type = 'wall', '*'.type = 'specular' }}");
            let (model, mut average) = (case_on(mesh.clone(), &text)?.model, particles::average(State::AT_REST, 1e5));
            average.heat_flux_tra.y = heat_flux;
            let averages = vec![average; model.mesh.cells.len()];
            let [_, solved, _] = Solver::Fast.reconstruct(&model, &dig, &averages).classes;
            let at_wall = model.wall_faces().map(|(_, face)| model.mesh.faces[face].owner as usize);
            let mut checks = reconstructions(&model, &dig, &averages);
            checks.push(Check::none(
                "wall cells classed wrongly",
                at_wall.filter(|&cell| solved[cell] == is_held).count(),
            ));
            let subject = format!("{shape}, Kn = {knudsen}, heat flux {heat_flux}");
            Ok(checks.into_iter().map(|check| Check { name: format!("{subject}: {}", check.name), ..check }).collect())
        },
    )
}

fn reconstructions(model: &Model, dig: &Dig, averages: &[Moments]) -> Vec<Check> {
    let [fast, reference] = Solver::BOTH.map(|solver| solver.reconstruct(model, dig, averages));
    let moments = differences([&fast.moments, &reference.moments], moment_parts);
    let trust = differences([&fast.trust, &reference.trust], |&trust| vec![trust]);
    let classes = fast.classes.iter().flatten().zip(reference.classes.iter().flatten());
    vec![
        Check::largest("reconstruction", [moments, trust].concat(), ROUND_OFF),
        Check::none("cells classed differently", classes.filter(|(a, b)| a != b).count()),
    ]
}

fn solutions(model: &Model, dig: &Dig, averages: &[Moments], closure: &[Flux]) -> Vec<Check> {
    let [fast, reference] = Solver::BOTH.map(|solver| solver.synthetic(model, dig, averages, closure));
    let states = differences([&fast.states, &reference.states], state_parts);
    let fluxes = differences([&fast.boundary_fluxes, &reference.boundary_fluxes], flux_parts);
    vec![
        Check::largest("residual of fast", [fast.residual], SOLVER_TOLERANCE),
        Check::largest("residual of reference", [reference.residual], SOLVER_TOLERANCE),
        Check::largest("synthetic solution and wall fluxes", [states, fluxes].concat(), SOLUTION_TOLERANCE),
    ]
}

/// A smooth flow with noise. One cell in five has too few samples, and one in twenty is empty.
fn average(model: &Model, centre: &Vector, stream: &mut Stream) -> Moments {
    let mut noise = || 0.01 * normal_vector(stream);
    let (scalars, rotates) = (noise(), model.gas.rotational_dof > 0.0);
    let t_tra = 1.0 + 0.1 * centre.y + scalars.y;
    let state = State::new(
        1.0 - 0.6 * centre.x + scalars.x,
        model.initial.velocity + 0.2 * centre.yzx() + noise(),
        t_tra,
        if rotates { 1.0 + 0.1 * centre.z + scalars.z } else { t_tra },
    );
    let spread = Matrix3::from_columns(&[noise(), noise(), noise()]);
    let mut moments = particles::average(state, 1e5);
    moments.stress = spread + spread.transpose() - Matrix3::from_diagonal_element(2.0 / 3.0 * spread.trace());
    (moments.heat_flux_tra, moments.heat_flux_rot) = (noise(), noise() * f64::from(rotates));
    moments.particles = 50.0;
    match stream.random_range(0..20) {
        0 => moments = Moments::default(),
        1..5 => moments.samples = 10.0,
        _ => {}
    }
    moments
}

/// The pressure, with noise. No mass crosses, as a closed domain requires.
fn tally(model: &Model, face: usize, stream: &mut Stream) -> Flux {
    let (energies, normal) = (0.01 * normal_vector(stream), model.mesh.faces[face].normal);
    let energy_rot = energies.y * model.gas.rotational_dof;
    Flux::new(0.0, normal + 0.01 * normal_vector(stream), energies.x, energy_rot)
}

/// The difference in every part of every item. Lists of unequal length give NaN.
fn differences<T>([first, second]: [&Vec<T>; 2], parts: impl Fn(&T) -> Vec<f64>) -> Vec<f64> {
    let pairs = first.iter().flat_map(&parts).zip(second.iter().flat_map(&parts));
    pairs.map(|(a, b)| a - b).chain((first.len() != second.len()).then_some(f64::NAN)).collect()
}

pub fn state_parts(state: &State) -> Vec<f64> {
    [&[state.density, state.t_tra, state.t_rot], state.velocity.as_slice()].concat()
}

fn moment_parts(moments: &Moments) -> Vec<f64> {
    let (q_t, q_r) = (moments.heat_flux_tra.as_slice(), moments.heat_flux_rot.as_slice());
    [&state_parts(&moments.state), moments.stress.as_slice(), q_t, q_r].concat()
}

fn flux_parts(flux: &Flux) -> Vec<f64> {
    [&[flux.mass, flux.energy_tra, flux.energy_rot], flux.momentum.as_slice()].concat()
}
