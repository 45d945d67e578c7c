//! The paper's flows with default method settings, against goldens/independent. docs/validation.md shows the results.
//!
//! Each is one run of a file in cases/, whose noise counts against the limit.

use super::{
    Cycles,
    independent::{load, load_with},
    no_warnings,
};
use crate::goldens::{Flow, Limit, Table};
use crate::observe::{Bin, Section, midpoints};
use crate::{Check, Claim, Context, Result, bodies, gmsh};
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::Solution;
use rarefy_results::{Interpolator, summarise};
use std::f64::consts::SQRT_2;

const LID_SPEED: f64 = SQRT_2;
/// The edge length on the wall that gives station.geo over 300,000 cells.
const STATION_SIZE: f64 = 0.0147;
const CAVITY_SECTION: Section = Section::Square { side: 0.1 };

struct Run<'a> {
    context: &'a Context<'a>,
    case: Case,
    solution: Solution,
}

impl<'a> Run<'a> {
    fn new(context: &'a Context, name: &str, overrides: &str) -> Result<Self> {
        Ok(Self::of(context, load(context, name, overrides)?))
    }

    fn of(context: &'a Context, case: Case) -> Self {
        Self { solution: context.solve(&case.model, &mut context.stream()), context, case }
    }

    /// Three standard errors of the data are added to each limit.
    fn against<'b>(&'b self, data: &'b str) -> Flow<'b> {
        let runs = std::slice::from_ref(&self.solution);
        Flow { settings: self.context.settings, data, errors_allowed: 3.0, case: &self.case, runs }
    }

    /// These checks, that DIG did what is `expected`, and that the run is silent.
    fn with_cycles(&self, expected: Cycles, mut checks: Vec<Check>) -> Vec<Check> {
        checks.extend([expected.check("DIG", [&self.solution]), self.silence("run")]);
        checks
    }

    fn silence(&self, subject: &str) -> Check {
        no_warnings(subject, &summarise(&self.case, &self.solution))
    }

    fn drag_coefficient(&self) -> f64 {
        summarise(&self.case, &self.solution).drag_coefficient.unwrap_or(f64::NAN)
    }

    /// The particles' drag in the second half of the sampling steps against that in the first.
    fn steady_drag(&self, subject: &str) -> Check {
        let model = &self.case.model;
        let direction = model.freestream.map_or(Vector::x(), |stream| stream.velocity);
        let rows = self.solution.history.iter().filter(|row| row.step > model.time.transient_steps);
        let drags: Vec<f64> = rows.map(|row| row.wall_force.dot(&direction)).collect();
        let half = drags.len() / 2;
        let ratio = drags[drags.len() - half..].iter().sum::<f64>() / drags[..half].iter().sum::<f64>();
        Check::new(format!("{subject}: late drag / early drag"), ratio, 1.0, Claim::Within(0.02))
    }
}

pub fn fourier(context: &Context, knudsen: &str) -> Result<Vec<Check>> {
    let (run, data) =
        (Run::new(context, "fourier", &format!("reference.knudsen={knudsen}"))?, format!("fourier-kn{knudsen}"));
    let flow = run.against(&data);
    let heat = flow.walls(&["ymin", "ymax"], &["heat"], Limit::Relative(0.04))?;
    let temperatures = flow.lines(Section::Point, &["t_tra", "t_rot"], Limit::Absolute(0.02))?;
    Ok(run.with_cycles(Cycles::Applied, [heat, temperatures].concat()))
}

pub fn plane_cavity(context: &Context) -> Result<Vec<Check>> {
    let run = Run::new(context, "cavity-plane", "")?;
    let checks = cavity_checks(&run.against("cavity2d-kn0.01"), Section::Square { side: 0.05 }, 0.02, Some(0.04))?;
    Ok(run.with_cycles(Cycles::Applied, checks))
}

/// The least effort that gives the velocities and the lid's shear; docs/performance.md times it.
pub fn quick_plane_cavity(context: &Context) -> Result<Vec<Check>> {
    let run = Run::new(context, "cavity-plane-quick", "")?;
    let flow = Flow { errors_allowed: 0.0, ..run.against("cavity2d-kn0.01") };
    let velocities = flow.lines(Section::Square { side: 0.05 }, &["ux", "uy"], Limit::Absolute(0.02 * LID_SPEED))?;
    let shear = flow.walls(&["ymax"], &["shear_x"], Limit::Relative(0.04))?;
    Ok(run.with_cycles(Cycles::Applied, [velocities, shear].concat()))
}

pub fn cavity(context: &Context, knudsen: &str, cycles: Cycles) -> Result<Vec<Check>> {
    let run = Run::new(context, &format!("cavity-kn{knudsen}"), "")?;
    let checks = cavity_checks(&run.against(&format!("cavity3d-kn{knudsen}")), CAVITY_SECTION, 0.02, Some(0.03))?;
    Ok(run.with_cycles(cycles, checks))
}

/// These flows settle sooner than the case's own, and have so few particles that they warn.
pub fn cavity_on_tets(context: &Context, knudsen: &str, cycles: Cycles) -> Result<Vec<Check>> {
    let overrides = format!(
        "reference.knudsen={knudsen} particles.per_cell=10 time.step=0.01 time.transient_steps=700 time.sampling_steps=2000"
    );
    let run = Run::new(context, "cavity-tets", &overrides)?;
    let checks = cavity_checks(&run.against(&format!("cavity3d-kn{knudsen}")), CAVITY_SECTION, 0.03, None)?;
    Ok([checks, vec![cycles.check("DIG", [&run.solution])]].concat())
}

fn cavity_checks(flow: &Flow, section: Section, profiles: f64, lid: Option<f64>) -> Result<Vec<Check>> {
    let velocities = flow.lines(section, &["ux", "uy"], Limit::Absolute(profiles * LID_SPEED))?;
    let scalars = flow.lines(section, &["density", "t_tra", "t_rot"], Limit::Absolute(profiles))?;
    let lid = lid.map(|limit| flow.walls(&["ymax"], &["shear_x", "heat"], Limit::Relative(limit))).transpose()?;
    Ok([velocities, scalars, lid.unwrap_or_default()].concat())
}

/// At Kn = 0.01 there are no independent data in 3D, so the hexahedra stand in for them.
pub fn tets_against_hexes(context: &Context) -> Result<Vec<Check>> {
    let (tets, hexes) = (Run::new(context, "cavity-tets", "")?, Run::new(context, "cavity-kn0.01", "")?);
    let fields = [&tets, &hexes].map(|run| Interpolator::new(&run.case, &run.solution));
    let mut checks =
        vec![Cycles::Applied.check("tets", [&tets.solution]), Cycles::Applied.check("hexes", [&hexes.solution])];
    checks.extend([tets.silence("tets"), hexes.silence("hexes")]);
    for (component, axis) in [(0, 1), (0, 0), (1, 1), (1, 0)] {
        for centre in midpoints(20).map(|share| share - 0.5) {
            let bin = Bin { axis, centre, length: 0.05, section: CAVITY_SECTION };
            let [on_tets, on_hexes] = fields.each_ref().map(|fields| bin.mean(fields).velocity[component]);
            let (component, axis) = (["ux", "uy"][component], ["x", "y"][axis]);
            let check = Check::new(
                format!("{component} at {axis} = {centre:.3}"),
                on_tets,
                on_hexes,
                Claim::Within(0.03 * LID_SPEED),
            );
            checks.push(Check { point: Some((format!("{component} against {axis}"), centre)), ..check });
        }
    }
    Ok(checks)
}

/// The paper's cavity on 40³ cells, against the stored centre lines of its 60³.
pub fn against_paper_size(context: &Context) -> Result<Vec<Check>> {
    let stored = Table::read(&context.settings.root.join("goldens/fast/cavity60-kn0.01-lines.csv"))?;
    let run = Run::new(
        context,
        "paper/cavity-kn0.01",
        "mesh.cells=[40,40,40] particles.per_cell=50 time.sampling_steps=7000",
    )?;
    let (fields, mut checks) = (Interpolator::new(&run.case, &run.solution), Vec::new());
    for row in stored.rows() {
        let position = Vector::new(row.number("x")?, row.number("y")?, row.number("z")?);
        let axis = if row.text("line") == Some("vertical") { "y" } else { "x" };
        for (component, column) in ["ux", "uy"].into_iter().enumerate() {
            let value = fields.at(&position).map_or(f64::NAN, |state| state.velocity[component]);
            let (place, claim) = (row.number(axis)?, Claim::Within(0.02 * LID_SPEED));
            let check = Check::new(format!("{column} at {axis} = {place:.2}"), value, row.number(column)?, claim);
            checks.push(Check { point: Some((format!("{column} against {axis}"), place)), ..check });
        }
    }
    Ok(run.with_cycles(Cycles::Applied, checks))
}

/// DIG acts even at Kn = 1, where the outermost cells are coarse.
pub fn sphere(context: &Context, case: &str, knudsen: &str) -> Result<Vec<Check>> {
    let (run, data) = (Run::new(context, &format!("{case}-kn{knudsen}"), "")?, format!("sphere-kn{knudsen}"));
    let line_radius = match knudsen {
        "1" => 0.1,
        "0.1" => 0.05,
        _ => 0.03,
    };
    let flow = run.against(&data);
    let has_totals = knudsen != "0.01";
    let (surface, line) = if has_totals { (0.04, 0.06) } else { (0.06, 0.09) };
    let mut checks = flow.bands(&["pressure", "shear", "heat"], Limit::OfPeak(surface))?;
    checks.extend(flow.stagnation_line(line_radius, &["density", "ux", "t_tra", "t_rot"], Limit::OfPeak(line))?);
    if has_totals {
        checks.extend(flow.totals(&["drag_coefficient"], Limit::Relative(0.02))?);
        checks.extend(flow.totals(&["heat_coefficient"], Limit::Relative(0.04))?);
    }
    Ok(run.with_cycles(Cycles::Applied, checks))
}

/// The case gives only the surface and the stream.
pub fn sphere_from_stl(context: &Context, knudsen: &str) -> Result<Vec<Check>> {
    let text = format!("reference.knudsen = {knudsen}\nfreestream.mach = 5\nboundary.body.type = 'wall'");
    let (run, data) =
        (Run::of(context, bodies::case(&[("body", bodies::sphere(4))], &text)?), format!("sphere-kn{knudsen}"));
    let (flow, mut checks) = (
        run.against(&data),
        vec![run.silence(&format!("{:.0} s on {} cells", run.solution.seconds.total, run.solution.cells.len()))],
    );
    checks
        .extend(Flow { errors_allowed: 0.0, ..run.against(&data) }.bands(&["pressure", "heat"], Limit::OfPeak(0.06))?);
    if knudsen != "0.01" {
        checks.extend(flow.totals(&["drag_coefficient"], Limit::Relative(0.02))?);
        checks.extend(flow.totals(&["heat_coefficient"], Limit::Relative(0.04))?);
    }
    Ok(checks)
}

/// DIG acts in the outermost cells, which are coarse.
pub fn rarefied_apollo(context: &Context) -> Result<Vec<Check>> {
    let run = Run::new(context, "apollo-kn1", "")?;
    let flow = run.against("apollo-kn1");
    let drag = flow.totals(&["drag_coefficient"], Limit::Relative(0.02))?;
    let others = flow.totals(&["lift_coefficient", "heat_coefficient"], Limit::Relative(0.04))?;
    Ok(run.with_cycles(Cycles::Applied, [drag, others].concat()))
}

/// The case's mesh against one with twice the cells.
pub fn dense_apollo(context: &Context) -> Result<Vec<Check>> {
    let coarse = Run::new(context, "apollo-kn0.01", "")?;
    let fine = Run::new(context, "apollo-kn0.01", "mesh.cells=[40,45,26] mesh.wall_spacing=0.0016")?;
    let cells = [&fine, &coarse].map(|run| run.case.model.mesh.cells.len() as f64);
    Ok(vec![
        Check::new("ratio of the cells", cells[0] / cells[1], 2.0, Claim::Within(0.05)),
        coarse.silence("coarse"),
        coarse.steady_drag("coarse"),
        fine.steady_drag("fine"),
        Cycles::Applied.check("both", [&coarse.solution, &fine.solution]),
        Check::new(
            "drag coefficient, fine against coarse",
            fine.drag_coefficient(),
            coarse.drag_coefficient(),
            Claim::Within(0.02 * coarse.drag_coefficient()),
        ),
    ])
}

/// On the large mesh. With `is_forced`, DIG acts in cells of any Knudsen number.
pub fn station(context: &Context, knudsen: &str, is_forced: bool, expected: Cycles) -> Result<Vec<Check>> {
    let mesh = gmsh::mesh(&context.settings.root, "station", STATION_SIZE)?;
    let mut overrides = vec![format!("mesh.file={:?}", mesh.display().to_string()), "particles.per_cell=10".to_owned()];
    overrides.extend(is_forced.then(|| "method.max_cell_knudsen=1e9".to_owned()));
    let run = Run::of(context, load_with(context, &format!("station-kn{knudsen}"), overrides)?);
    let Solution { cells, boundary_fluxes, cycles, .. } = &run.solution;
    let broken = cells.iter().filter(|cell| !cell.is_finite()).count()
        + boundary_fluxes.iter().filter(|flux| !flux.is_finite()).count();
    let rejected = 100.0 * cycles.last().map_or(1.0, |cycle| cycle.rejected_share);
    let subject =
        format!("{} cells, {rejected:.0}% rejected, drag coefficient {:.3}", cells.len(), run.drag_coefficient());
    Ok(vec![
        Check::none("cells short of 300,000", 300_000_usize.saturating_sub(cells.len())),
        run.steady_drag(&subject),
        expected.check("DIG", [&run.solution]),
        Check::none("cells and faces that are not finite", broken),
    ])
}
