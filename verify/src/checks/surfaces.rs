//! Bodies from a surface, by test particles and on cut cells: against free-molecular theory, and against each other.

use super::ratios;
use crate::bodies::{self, block, dirty, rectangle, turned};
use crate::theory::free_molecular::load;
use crate::{Check, Context, Estimate, Result};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, Solution, Space, State};
use rarefy_results::{summarise, surface_loads};

const REPLICAS: usize = 32;

pub fn test_particles(context: &Context) -> Result<Vec<Check>> {
    Ok([convex(context)?, shadow(context)?, radiating(context)?, at_rest(context, "test particles", &traced(context))?]
        .concat())
}

pub fn cut_cells(context: &Context) -> Result<Vec<Check>> {
    let cells = "reference.knudsen = inf
        mesh.wall_spacing = 0.3
        mesh.outer_radius = 0.8
        particles.per_cell = 10
        time = { cfl = 0.8, transient_steps = 200, sampling_steps = 200 }";
    let loads = |keys: &str| -> Result<[Estimate; 2]> {
        let case = bodies::case(
            &[("craft", dirty())],
            &format!("{keys}\nfreestream.mach = 3\nboundary.body = {{ type = 'wall', temperature = 9 }}"),
        )?;
        Ok(context.measure(REPLICAS, |stream| {
            let solution = context.solve(&case.model, stream);
            let totals = case.model.sum_over_walls(&case.model.totals(|face| solution.boundary_fluxes[face]));
            [totals.force.x, totals.heat]
        }))
    };
    let pairs = ["drag", "heat"].into_iter().zip(loads(cells)?.into_iter().zip(loads(&traced(context))?));
    let check = |(name, (cut, traced)): (&str, (Estimate, Estimate))| {
        Check::new(
            format!("a dirty body: {name} on cut cells, against test particles"),
            cut,
            traced,
            context.claim(0.0, 0.04 * traced.value.abs()),
        )
    };
    Ok(pairs.map(check).chain(at_rest(context, "cut cells", cells)?).collect())
}

fn traced(context: &Context) -> String {
    format!("reference.knudsen = inf\ntime.sampling_steps = {}", context.scaled(40.0))
}

/// The mean of a `value` of the flux through the walls that are `chosen` by their normals.
fn on_walls(
    case: &Case,
    solution: &Solution,
    chosen: impl Fn(&Vector) -> bool,
    value: impl Fn(&Flux, &Vector) -> f64,
) -> f64 {
    let faces =
        case.model.wall_faces().map(|(_, face)| (&case.model.mesh.faces[face], &solution.boundary_fluxes[face]));
    crate::observe::weighted_mean(
        faces.filter(|(face, _)| chosen(&face.normal)).map(|(face, flux)| (face.area, value(flux, &face.normal))),
    )
}

/// A box in oxygen and helium, away from the origin.
fn convex(context: &Context) -> Result<Vec<Check>> {
    const WALL: f64 = 0.4;
    let triangles = turned(block([0.3, 0.5, -0.2], [1.0, 0.6, 0.3]));
    let text = format!(
        "{}\ngas = {{ species = ['O', 'He'], mole_fractions = {{ O = 0.3, He = 0.7 }} }}
        freestream = {{ mach = 2, angle_of_attack = -20 }}\nboundary.body = {{ type = 'wall', temperature = {WALL} }}",
        traced(context)
    );
    let case = bodies::case(&[("box", triangles.clone())], &text)?;
    let (model, mut exact) = (&case.model, (Vector::zeros(), Vector::zeros(), 0.0));
    for (molecule, fraction) in model.mixture().iter().flat_map(|mixture| &mixture.molecules).zip([0.3, 0.7]) {
        let stream =
            State::new(fraction * molecule.mass, model.initial.velocity, molecule.mass.recip(), molecule.mass.recip());
        for [a, b, c] in &triangles {
            let inward = 0.5 * (c - a).cross(&(b - a));
            let flux = load(&stream, 0.0, &inward.normalize(), WALL / molecule.mass) * inward.norm();
            exact =
                (exact.0 + flux.momentum, exact.1 + (a + b + c).cross(&flux.momentum) / 3.0, exact.2 + flux.energy_tra);
        }
    }
    let found = context.measure(REPLICAS, |stream| {
        let body = summarise(&case, &context.solve(model, stream)).boundaries["body"];
        let along = |found: [f64; 3], exact: Vector| Vector::from(found).dot(&exact) / exact.norm_squared();
        [along(body.force, exact.0), along(body.moment, exact.1), body.heat / exact.2]
    });
    let mut checks = ratios("a box in a mixture", ["force", "moment", "heat"], found, context.claim(0.0, 0.02));
    checks.push(Check::none("cells for a flow without collisions", usize::from(model.space != Space::Open)));
    Ok(checks)
}

/// A plate that absorbs a cold stream shades half of another. The force on that acts at the middle of its lit half.
fn shadow(context: &Context) -> Result<Vec<Check>> {
    let solids = [
        ("shade", rectangle([-0.2, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0, 0.0, 1.0])),
        ("plate", rectangle([0.0; 3], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])),
    ];
    let walls = "shade = { type = 'wall', sticking = 1 }, plate = { type = 'wall', sticking = 1 }";
    let text =
        format!("{}\nfreestream = {{ speed = 2, temperature = 1e-6 }}\nboundary = {{ {walls} }}", traced(context));
    let case = bodies::case(&solids, &text)?;
    let found = context.measure(REPLICAS, |stream| {
        let plate = summarise(&case, &context.solve(&case.model, stream)).boundaries["plate"];
        [plate.force[0] / 2.0, plate.moment[2] / (-2.0 * 0.75), plate.mass_flow]
    });
    Ok(ratios("a plate half in a shadow", ["force", "moment", "mass flow"], found, context.claim(0.0, 0.02)))
}

/// A sheet across the stream radiates on its front what it takes up there.
fn radiating(context: &Context) -> Result<Vec<Check>> {
    const STEFAN_BOLTZMANN: f64 = 5.670374419e-8;
    let text = "units = 'si'
        reference = { number_density = 1e18, temperature = 300 }
        method.collisions = false
        freestream.speed = 7000
        boundary.body = { type = 'wall', temperature = 300, emissivity = 0.5 }
        time.sampling_steps = 200";
    let case = bodies::case(&[("sheet", rectangle([0.0; 3], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]))], text)?;
    let rows = surface_loads(&case, &context.solve(&case.model, &mut context.stream()));
    let misses = rows.iter().filter(|row| row.normal.x > 0.0).flat_map(|row| {
        let exact = load(&case.model.initial, case.model.gas.rotational_dof, &row.normal, row.temperature / 300.0);
        let radiated = 0.5 * STEFAN_BOLTZMANN * row.temperature.powi(4);
        [
            row.heat_flux() / radiated - 1.0,
            (exact.energy_tra + exact.energy_rot) * case.units.heat_flux() / radiated - 1.0,
        ]
    });
    Ok(vec![Check::largest("a radiating sheet: heat / radiation - 1", misses, 0.02)])
}

/// However often the walls reflect it, a gas at their temperature has one pressure on all that it wets, and leaves no heat.
fn at_rest(context: &Context, subject: &str, keys: &str) -> Result<Vec<Check>> {
    let cup = turned(
        [&block([-0.4; 3], [0.8; 3])[2..], &rectangle([-0.6, 0.0, -0.4], [1.0, 0.0, 0.0], [0.0, 0.0, 0.8])].concat(),
    );
    let wall = "type = 'wall', model = 'cll', normal_accommodation = 0.5, tangential_accommodation = 0.7";
    let case = bodies::case(&[("cup", cup)], &format!("{keys}\nfreestream.mach = 0\nboundary.body = {{ {wall} }}"))?;
    let found = context.measure(REPLICAS, |stream| {
        let solution = context.solve(&case.model, stream);
        let pressure = |sign: f64| {
            on_walls(&case, &solution, |normal| sign * normal.x > 0.0, |flux, normal| flux.momentum.dot(normal))
        };
        [
            pressure(1.0),
            pressure(-1.0),
            1.0 + on_walls(&case, &solution, |_| true, |flux, _| flux.energy_tra + flux.energy_rot),
        ]
    });
    Ok(ratios(
        &format!("a gas at rest in a cup, by {subject}"),
        ["pressure", "opposite pressure", "1 + heat"],
        found,
        context.claim(0.0, 0.03),
    ))
}
