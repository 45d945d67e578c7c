//! A cylinder in reacting air at 7.5 km/s and Kn = 0.02, against a resolved run of SPARTA.

use crate::checks::case_on;
use crate::layers::{self, Cells, CylinderGrid};
use crate::observe::weighted_mean;
use crate::{Check, Claim, Context, Result, goldens};
use rarefy_case::Case;
use rarefy_model::mixture::{FIRST_FRACTION, NUMBER_DENSITY};
use rarefy_results::summarise;

const GRID: CylinderGrid =
    CylinderGrid { cells: [30, 30], wall_spacing: 0.0015, grading: layers::graded, kind: Cells::Quadrangles };
/// SPARTA's stagnation line is the gas within this angle of it.
const NEAR_THE_LINE: f64 = 5.0 * std::f64::consts::PI / 180.0;

/// The models of goldens/README.md, in which both codes give a collision the same chance to react.
fn air(method: &str) -> Result<Case> {
    let molecules = [("N2", 3.3325, 20.90), ("O2", 3.2412, 20.39), ("NO", 3.4463, 21.54)].map(|(name, rot, vib)| {
        let numbers = format!("rotational_collision_number = {rot}, vibrational_collision_number = {vib}");
        format!("species.{name} = {{ vibrational_temperature = 100, {numbers} }}\n")
    });
    let reaction = |equation: &str, a: f64, b: f64, kelvin: u32| {
        format!(
            "[[reaction]]\nequation = '{equation}'\na = {a:e}\nb = {b}\nactivation_temperature = {kelvin}\nreverse = false\n"
        )
    };
    let dissociations = [
        ("N2", "N + N", [6.17e-9, 1.85e-8], -1.6, 113_200),
        ("O2", "O + O", [4.58e-11, 1.375e-10], -1.0, 59_500),
        ("NO", "N + O", [3.83e-13, 7.66e-13], -0.5, 75_500),
    ]
    .map(|(whole, parts, [usual, by_atoms], b, kelvin)| {
        let with = |(partner, a)| reaction(&format!("{whole} + {partner} -> {parts} + {partner}"), a, b, kelvin);
        [("M", usual), ("N", by_atoms), ("O", by_atoms)].map(with).concat()
    });
    let exchanges = [
        reaction("N2 + O -> NO + N", 5.3e-17, 0.1, 37_803),
        reaction("NO + N -> N2 + O", 2.02e-17, 0.1, 0),
        reaction("NO + O -> O2 + N", 3.6e-22, 1.29, 19_600),
        reaction("O2 + N -> NO + O", 5.2e-22, 1.29, 3587),
    ];
    let text = format!(
        "units = 'si'
        gas.name = 'air5'
        method.name = '{method}'
        reference = {{ number_density = 7e19, temperature = 200, length = 1 }}
        freestream.velocity = [7500, 0, 0]
        boundary = {{ body = {{ type = 'wall', temperature = 1000 }}, farfield.type = 'freestream', '*'.type = 'specular' }}
        particles = {{ per_cell = 30, weighting = 'cell' }}
        time = {{ cfl = 0.6, transient_steps = 4000, sampling_steps = 6000 }}
        {}",
        [&molecules[..], &dissociations, &exchanges].concat().concat()
    );
    case_on(layers::cylinder(GRID, 1.04, 1.62)?, &text)
}

/// DIG must meet each limit, and plain DSMC on the same mesh must miss one.
pub fn run(context: &Context) -> Result<Vec<Check>> {
    const LIMITS: [(&str, f64); 5] =
        [("drag", 0.02), ("peak_heat_flux", 0.06), ("peak_x_NO", 0.1), ("peak_x_N", 0.1), ("peak_x_O", 0.1)];
    let totals = goldens::independent(context.settings, "air-cylinder-totals")?;
    let ratios = |method: &str| -> Result<(Vec<f64>, f64)> {
        let (found, seconds) = figures(context, &air(method)?);
        let ratios = totals
            .rows()
            .flat_map(|row| found.iter().zip(LIMITS).map(move |(own, (name, _))| Ok(own / row.number(name)?)));
        Ok((ratios.collect::<Result<_>>()?, seconds))
    };
    let ((with_dig, seconds), (plain, _)) = (ratios("dig")?, ratios("dsmc")?);
    let check = |(ratio, (name, limit)): (&f64, (&str, f64))| {
        Check::new(format!("reacting air, in {seconds:.0} s: {name} / SPARTA's"), *ratio, 1.0, Claim::Within(limit))
    };
    let mut checks: Vec<Check> = with_dig.iter().zip(LIMITS).map(check).collect();
    let misses = plain.iter().zip(LIMITS).any(|(ratio, (_, limit))| (ratio - 1.0).abs() > limit);
    checks.push(Check::new(
        format!("plain DSMC, with {plain:.3?}, misses a limit"),
        f64::from(misses),
        1.0,
        Claim::Within(0.0),
    ));
    Ok(checks)
}

/// The whole cylinder's drag, its peak heat flux, and the peaks of NO, N and O on the stagnation line. Also the seconds.
fn figures(context: &Context, case: &Case) -> ([f64; 5], f64) {
    let solution = context.solve(&case.model, &mut context.stream());
    let (summary, cells) = (summarise(case, &solution), &case.model.mesh.cells);
    let radius = |cell: usize| cells[cell].centre.xy().norm();
    let mut near: Vec<usize> =
        (0..cells.len()).filter(|&k| cells[k].centre.y.atan2(-cells[k].centre.x) < NEAR_THE_LINE).collect();
    near.sort_by(|&a, &b| radius(a).total_cmp(&radius(b)));
    let peak = |species: usize| {
        let layer = |cells: &[usize]| {
            let properties = cells.iter().map(|&cell| &solution.mixture.cells[cell].properties);
            weighted_mean(properties.map(|own| (own[NUMBER_DENSITY], own[FIRST_FRACTION + species])))
        };
        near.chunk_by(|&a, &b| radius(b) - radius(a) < 0.5 * GRID.wall_spacing).map(layer).fold(0.0, f64::max)
    };
    let body = &summary.boundaries["body"];
    ([2.0 * body.force[0], body.peak_heat_flux.unwrap_or(f64::NAN), peak(2), peak(3), peak(4)], solution.seconds.total)
}
