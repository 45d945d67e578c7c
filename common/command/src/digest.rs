//! What a run prints before and after solving.

use rarefy_case::{Case, UnitSystem};
use rarefy_model::{Method, Parallel, Seconds, Time};
use rarefy_results::{BoundaryTotals, DigSummary, Summary};

/// One line on what is about to run.
pub(super) fn plan(case: &Case) -> String {
    let model = &case.model;
    let particles = model.initial_particles();
    format!(
        "{}: {} at Kn = {:.3e}, {} cells, {particles:.0} particles, {} steps of {:.3e}{}",
        case.name,
        if model.method == Method::Dsmc { "DSMC" } else { "DIG" },
        model.gas.knudsen,
        model.mesh.cells.len(),
        steps(&model.time),
        model.time.step * case.units.time(),
        if case.units.system == UnitSystem::Si { " s" } else { "" },
    )
}

/// The transient plus the sampling.
fn steps(time: &Time) -> String {
    let transient = if time.automatic_transient { "auto".to_owned() } else { time.transient_steps.to_string() };
    format!("{transient} + {}{}", if time.target_error.is_some() { "up to " } else { "" }, time.sampling_steps)
}

/// The time breakdown and the main results.
pub(super) fn results(summary: &Summary) -> String {
    let Summary { steps, transient_steps, .. } = summary;
    let mut lines = vec![format!("Steps: {transient_steps} of transient and {} of sampling", steps - transient_steps)];
    lines.extend(time_breakdown(summary));
    lines.extend(summary.dig.as_ref().map(cycles));
    lines.extend(summary.dig.as_ref().and_then(continuum));
    lines.extend(summary.dig.as_ref().and_then(slow_flow));
    lines.extend(summary.parallel.as_ref().map(ranks));
    lines.extend(wall_table(summary));
    lines.extend(coefficients(summary));
    lines.join("\n")
}

fn coefficients(summary: &Summary) -> Option<String> {
    let show = |value: Option<f64>, error: Option<f64>| Some(format!("{:.4} ± {:.4}", value?, error?));
    Some(format!(
        "Coefficients: drag {}, lift {}, heat {}",
        show(summary.drag_coefficient, summary.drag_coefficient_err)?,
        show(summary.lift_coefficient, summary.lift_coefficient_err)?,
        show(summary.heat_coefficient, summary.heat_coefficient_err)?,
    ))
}

fn time_breakdown(summary: &Summary) -> Vec<String> {
    let Seconds { total, particles, synthetic, feedback, .. } = summary.seconds;
    let over = |amount: f64, seconds: f64| if seconds > 0.0 { amount / seconds } else { 0.0 };
    let millions = summary.particle_steps as f64 / 1e6;
    let (overall, alone) = (over(millions, total), over(millions, particles));
    let heading =
        format!("Time: {total:.2} s, {overall:.1} million particle-steps a second ({alone:.1} in the particle step)");
    let other = (total - particles - synthetic - feedback).max(0.0);
    let parts = [("particles", particles), ("synthetic", synthetic), ("feedback", feedback), ("other", other)];
    let rows = parts.into_iter().filter(|&(_, seconds)| seconds > 0.0);
    let rows =
        rows.map(|(name, seconds)| format!("  {name:<9} {seconds:>9.2} s {:>4.0}%", 100.0 * over(seconds, total)));
    std::iter::once(heading).chain(rows).collect()
}

fn cycles(dig: &DigSummary) -> String {
    format!(
        "DIG cycles: {} applied, {} idle, {} failed; {:.0} iterations each, {:.0}% of the cells rejected at the end",
        dig.cycles_applied,
        dig.cycles_idle,
        dig.cycles_failed,
        dig.mean_iterations,
        100.0 * dig.last_rejected_share,
    )
}

fn continuum(dig: &DigSummary) -> Option<String> {
    let share = 1.0 - dig.particle_share?;
    let extent =
        if share == 1.0 { "everywhere".to_owned() } else { format!("{:.0}% of the result", (100.0 * share).min(99.0)) };
    (share >= 0.005).then(|| format!("Continuum: the Navier–Stokes–Fourier equations decided {extent}"))
}

fn slow_flow(dig: &DigSummary) -> Option<String> {
    let gain = dig.amplification.filter(|_| dig.particle_share != Some(0.0))?;
    Some(format!("Slow flow: the particles saw its drive amplified {gain:.1} times, with both signs"))
}

fn ranks(parallel: &Parallel) -> String {
    let Parallel { ranks, repartitions, migrated_particles, bytes_sent, .. } = parallel;
    let imbalance = parallel.imbalance_history.last().map_or(1.0, |last| last.particles);
    format!(
        "Ranks: {ranks}, with a last imbalance of {imbalance:.2} after {repartitions} repartitions; \
         {migrated_particles} particles migrated, {:.1} MB sent",
        *bytes_sent as f64 / 1e6,
    )
}

fn wall_table(summary: &Summary) -> Vec<String> {
    let walls: Vec<_> = summary.boundaries.iter().filter(|(_, totals)| totals.kind == "wall").collect();
    let Some(width) = walls.iter().map(|(name, _)| name.chars().count().clamp(4, 40)).max() else { return Vec::new() };
    let (force, heat) = if summary.units == UnitSystem::Si { (" (N)", " (W)") } else { ("", "") };
    let row =
        |name: &str, [x, y, z, heat]: [String; 4]| format!("{name:<0$} {x:>12} {y:>12} {z:>12} {heat:>12}", width + 2);
    let titles =
        [format!("force x{force}"), format!("force y{force}"), format!("force z{force}"), format!("heat{heat}")];
    let rows = walls.iter().flat_map(|&(name, totals)| {
        let BoundaryTotals { force: [x, y, z], heat, force_err: [dx, dy, dz], heat_err, .. } = *totals;
        let values = row(&format!("  {name}"), [x, y, z, heat].map(|value| format!("{value:.4e}")));
        [values, row("", [dx, dy, dz, heat_err].map(|error| format!("± {error:.1e}")))]
    });
    std::iter::once(row("Walls", titles)).chain(rows).collect()
}
