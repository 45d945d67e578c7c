//! What a run prints before and after solving.

mod flows;
mod loads;

use rarefy_case::{Case, UnitSystem, number};
use rarefy_model::{Method, Parallel, Seconds, Space, Time};
use rarefy_results::{DigSummary, Summary};

/// One line on what is about to run.
pub(super) fn plan(case: &Case) -> String {
    let model = &case.model;
    let particles = model.initial_particles();
    if let Some(body) = case.body.as_ref().filter(|_| model.space == Space::Open) {
        let triangles = body.surface.triangles.len();
        return format!(
            "{}: test particles on {triangles} triangles, {} steps of {particles:.0}",
            case.name,
            steps(&model.time)
        );
    }
    format!(
        "{}: {} at Kn = {:.3e}, {} cells, {particles:.0} particles, {} steps of {:.3e}{}{}",
        case.name,
        if model.method == Method::Dsmc { "DSMC" } else { "DIG" },
        model.gas.knudsen,
        model.mesh.cells.len(),
        if model.unsteady.is_some() { model.time.total_steps().to_string() } else { steps(&model.time) },
        model.time.step * case.units.time(),
        if case.units.system == UnitSystem::Si { " s" } else { "" },
        span_of_time(case).unwrap_or_default(),
    )
}

fn span_of_time(case: &Case) -> Option<String> {
    let (model, unsteady) = (&case.model, case.model.unsteady?);
    let end = number(model.time_after(model.time.total_steps()) * case.units.time()) + &case.unit("s");
    let speedup =
        if unsteady.speedup > 1.0 { format!(", sped up {} times", number(unsteady.speedup)) } else { String::new() };
    Some(format!("{speedup}, up to t = {end} in {}", replicas(unsteady.replicas)))
}

fn replicas(count: usize) -> String {
    if count == 1 { "1 replica, which gives no errors".to_owned() } else { format!("{count} replicas") }
}

/// The transient plus the sampling.
fn steps(time: &Time) -> String {
    let transient = if time.automatic_transient { "auto".to_owned() } else { time.transient_steps.to_string() };
    format!("{transient} + {}{}", if time.target_error.is_some() { "up to " } else { "" }, time.sampling_steps)
}

/// The time breakdown and the main results.
pub(super) fn results(case: &Case, summary: &Summary) -> String {
    let Summary { steps, transient_steps, .. } = summary;
    let mut lines = vec![match summary.unsteady {
        None => format!("Steps: {transient_steps} of transient and {} of sampling", steps - transient_steps),
        Some(unsteady) => {
            format!("Steps: {steps} in {}; series.csv has {} frames", replicas(unsteady.replicas), unsteady.frames)
        }
    }];
    lines.extend(time_breakdown(summary));
    lines.extend(summary.dig.as_ref().map(cycles));
    lines.extend(summary.dig.as_ref().and_then(continuum));
    lines.extend(summary.dig.as_ref().and_then(slow_flow));
    lines.extend(summary.parallel.as_ref().map(ranks));
    lines.extend(summary.unsteady.map(|unsteady| {
        let [from, to] = [unsteady.averaged_from, unsteady.time].map(|time| number(time) + &case.unit("s"));
        format!("The last frame, at t = {to}, with loads and flows as means since t = {from}:")
    }));
    lines.extend(loads::lines(case, summary));
    lines.extend(flows::lines(case, summary));
    lines.join("\n")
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
