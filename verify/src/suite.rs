//! Which groups of checks run on which solver.

use crate::checks::Cycles::{Applied, Idle};
use crate::checks::{
    Size::{Real, Small},
    cubesat, in_time, in_time_sparta, radiation, spin, wall_models,
};
use crate::checks::{
    agreement, cases, chambers, cone, conservation, continuum, convergence, equilibrium, errors, feedback,
    free_molecular, independent, loads, matched, mesh_error, openings, paths, poiseuille, published, real_gas,
    relaxation, rotation, shear, slow, streams, surfaces, transpiration, transport, vacuum, validation, weighting,
};
use crate::statistics::Budget;
use crate::{Check, Context, Result, Settings, Solver};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Suite {
    /// A few minutes on one core.
    Quick,
    /// Adds the independent data, and gives the reference solver as many particles as the fast one.
    Full,
}

type Run = fn(&Context) -> Result<Vec<Check>>;

/// The first suite that runs a group on the fast solver, and on the reference solver.
#[derive(Clone, Copy)]
enum Plan {
    Each([Suite; 2]),
    /// Too long a run for the reference solver, in the full suite.
    FastOnly,
    /// The same, in every suite.
    FastInAll,
    /// The group sets one solver against the other, in every suite.
    Pair,
}

const QUICK: Plan = Plan::Each([Suite::Quick, Suite::Quick]);
const QUICK_FOR_FAST: Plan = Plan::Each([Suite::Quick, Suite::Full]);
const FULL: Plan = Plan::Each([Suite::Full, Suite::Full]);

const GROUPS: &[(&str, Plan, Run)] = &[
    ("paths", Plan::Pair, paths::run),
    ("matched", Plan::Pair, matched::run),
    ("convergence", QUICK, convergence::run),
    ("relaxation", QUICK, relaxation::run),
    ("collisions", QUICK, equilibrium::collisions),
    ("transport", QUICK, transport::run),
    ("walls", QUICK, equilibrium::walls),
    ("plates", QUICK, free_molecular::plates),
    ("drag", QUICK, free_molecular::drag),
    ("tube", QUICK, free_molecular::tube),
    ("satellite", QUICK_FOR_FAST, loads::satellite),
    ("scattering", QUICK, |context| wall_models::run(context, Small)),
    ("radiation", QUICK, |context| radiation::run(context, Small)),
    ("spin", QUICK, |context| spin::run(context, Small)),
    ("unsteady", QUICK, |context| {
        Ok([in_time::run(context, Small)?, in_time_sparta::shock_tube(context, Small)?].concat())
    }),
    ("inflow", QUICK, streams::inflow),
    ("shock", QUICK, streams::shock),
    ("stress", QUICK, shear::stress),
    ("closure", QUICK, shear::closure),
    ("feedback", QUICK, feedback::run),
    ("weighting", QUICK, weighting::run),
    ("conservation", QUICK, conservation::quick),
    ("chambers", QUICK, chambers::run),
    ("vacuum", QUICK, vacuum::quick),
    ("continuum", QUICK, continuum::channels),
    ("incompressible", Plan::Pair, continuum::low_mach),
    ("rotation", QUICK, rotation::quick),
    ("slow", QUICK, slow::quick),
    ("forcing", QUICK_FOR_FAST, poiseuille::quick),
    ("duct", QUICK, poiseuille::continuum),
    ("openings", QUICK, openings::quick),
    ("species", QUICK, real_gas::quick),
    ("dense", QUICK, real_gas::continuum),
    ("tpmc", QUICK, surfaces::test_particles),
    ("octree", QUICK_FOR_FAST, surfaces::cut_cells),
    ("verdict", Plan::FastInAll, mesh_error::quick),
    ("errors", QUICK_FOR_FAST, errors::quick),
    ("agreement", QUICK_FOR_FAST, agreement::run),
    ("cases", QUICK_FOR_FAST, cases::run),
    ("transpiration", FULL, transpiration::collisionless),
    ("relaxation-history", FULL, independent::relaxation),
    ("couette-kn1", FULL, |context| independent::couette(context, "1", 40, 12_000, Idle)),
    ("couette-kn0.1", FULL, |context| independent::couette(context, "0.1", 100, 7000, Applied)),
    ("couette-kn0.01", FULL, |context| independent::couette(context, "0.01", 200, 16_000, Applied)),
    ("sphere-collisionless", FULL, independent::collisionless_sphere),
    ("sphere-kn1", FULL, independent::sphere),
    ("wall-models", FULL, |context| wall_models::run(context, Real)),
    ("cubesat", FULL, cubesat::run),
    ("radiative-walls", FULL, |context| radiation::run(context, Real)),
    ("spinning-walls", FULL, |context| spin::run(context, Real)),
    ("time-collisionless", FULL, |context| in_time::run(context, Real)),
    ("time-shock-tube", FULL, |context| in_time_sparta::shock_tube(context, Real)),
    ("gas-equipartition", FULL, |context| real_gas::equipartition(context, Real)),
    ("gas-vibration", FULL, |context| real_gas::relaxation(context, Real)),
    ("gas-rates", FULL, |context| real_gas::rates(context, Real)),
    ("gas-equilibrium", FULL, real_gas::equilibrium),
    ("gas-reservoir", FULL, |context| real_gas::haas(context, Real)),
    ("gas-mixtures", FULL, |context| real_gas::mixtures(context, Real)),
    ("gas-plates-thin", FULL, |context| real_gas::plates(context, "thin", 2e22)),
    ("gas-plates-dense", FULL, |context| real_gas::plates(context, "dense", 2e23)),
    ("gas-cylinder", Plan::FastOnly, real_gas::cylinder),
    ("gas-trace", Plan::FastOnly, real_gas::trace),
    ("errors-couette-dsmc", Plan::FastOnly, |context| errors::couette(context, "dsmc")),
    ("errors-couette-dig", Plan::FastOnly, |context| errors::couette(context, "dig")),
    ("errors-sphere", Plan::FastOnly, errors::sphere),
    ("errors-short-run", Plan::FastOnly, errors::short_run),
    ("errors-slow", Plan::FastOnly, errors::slow),
    ("verdict-flows", Plan::FastOnly, mesh_error::full),
    ("transients", Plan::FastOnly, errors::transients),
    ("flow-fourier-kn0.1", Plan::FastOnly, |context| validation::fourier(context, "0.1")),
    ("flow-fourier-kn0.01", Plan::FastOnly, |context| validation::fourier(context, "0.01")),
    ("flow-cavity-plane", Plan::FastOnly, validation::plane_cavity),
    ("flow-cavity-plane-quick", Plan::FastOnly, validation::quick_plane_cavity),
    ("flow-cavity-hexes-kn1", Plan::FastOnly, |context| validation::cavity(context, "1", Idle)),
    ("flow-cavity-hexes-kn0.1", Plan::FastOnly, |context| validation::cavity(context, "0.1", Applied)),
    ("flow-cavity-hexes-kn0.01", Plan::FastOnly, validation::against_paper_size),
    ("flow-cavity-tets-kn1", Plan::FastOnly, |context| validation::cavity_on_tets(context, "1", Idle)),
    ("flow-cavity-tets-kn0.1", Plan::FastOnly, |context| validation::cavity_on_tets(context, "0.1", Applied)),
    ("flow-cavity-tets-kn0.01", Plan::FastOnly, validation::tets_against_hexes),
    ("flow-sphere-sector-kn1", Plan::FastOnly, |context| validation::sphere(context, "sphere", "1")),
    ("flow-sphere-sector-kn0.1", Plan::FastOnly, |context| validation::sphere(context, "sphere", "0.1")),
    ("flow-sphere-sector-kn0.01", Plan::FastOnly, |context| validation::sphere(context, "sphere", "0.01")),
    ("flow-sphere-3d-kn1", Plan::FastOnly, |context| validation::sphere(context, "sphere-3d", "1")),
    ("flow-sphere-3d-kn0.1", Plan::FastOnly, |context| validation::sphere(context, "sphere-3d", "0.1")),
    ("flow-sphere-stl-kn1", Plan::FastOnly, |context| validation::sphere_from_stl(context, "1")),
    ("flow-sphere-stl-kn0.1", Plan::FastOnly, |context| validation::sphere_from_stl(context, "0.1")),
    ("flow-sphere-stl-kn0.01", Plan::FastOnly, |context| validation::sphere_from_stl(context, "0.01")),
    ("flow-apollo-kn1", Plan::FastOnly, validation::rarefied_apollo),
    ("flow-apollo-kn0.01", Plan::FastOnly, validation::dense_apollo),
    ("flow-examples", Plan::FastOnly, cases::examples),
    ("flow-conservation", Plan::FastOnly, conservation::within_half_a_percent),
    ("flow-still-gas", Plan::FastOnly, weighting::within_one_percent),
    ("flow-cavity-ghia", Plan::FastOnly, |context| {
        continuum::cavity(context, &[[100.0, 0.1], [400.0, 0.1], [100.0, 1e-3], [400.0, 1e-3]])
    }),
    ("flow-slow-couette", Plan::FastOnly, slow::couette),
    ("flow-slow-heat", Plan::FastOnly, slow::heat),
    ("flow-slow-cavity", Plan::FastOnly, slow::cavity),
    ("flow-cylinder-mach10", Plan::FastOnly, |context| published::cylinder(context, 10.0)),
    ("flow-cylinder-mach25", Plan::FastOnly, |context| published::cylinder(context, 25.0)),
    ("flow-radiating-sphere", Plan::FastOnly, radiation::hypersonic),
    ("flow-spinning-cylinder", Plan::FastOnly, spin::slip),
    ("flow-impulsive-plate", Plan::FastOnly, in_time_sparta::plate),
    ("flow-cylinder-triangles", Plan::FastOnly, published::cylinder_on_triangles),
    ("flow-cone", Plan::FastOnly, cone::against_moss),
    ("flow-poiseuille-force", Plan::FastOnly, poiseuille::by_force),
    ("flow-poiseuille-pressures", Plan::FastOnly, poiseuille::by_pressures),
    ("flow-openings", Plan::FastOnly, openings::full),
    ("flow-transpiration", Plan::FastOnly, transpiration::against_the_s_model),
    ("flow-tube-short", Plan::FastOnly, |context| published::tube(context, 1.0)),
    ("flow-tube-long", Plan::FastOnly, |context| published::tube(context, 10.0)),
    ("flow-chamber", Plan::FastOnly, vacuum::chamber),
    ("flow-pumpdown", Plan::FastOnly, vacuum::pumpdown),
    ("flow-elbow", Plan::FastOnly, vacuum::elbows),
    ("flow-station-kn1", Plan::FastOnly, |context| validation::station(context, "1", false, Idle)),
    ("flow-station-forced-kn1", Plan::FastOnly, |context| validation::station(context, "1", true, Applied)),
    ("flow-station-kn0.01", Plan::FastOnly, |context| validation::station(context, "0.01", false, Applied)),
];

/// One group of checks on one solver, or on the pair.
pub struct Job {
    pub group: &'static str,
    solver: Option<Solver>,
    run: Run,
}

impl Suite {
    pub fn jobs(self) -> Vec<Job> {
        let solvers = |plan: Plan| match plan {
            Plan::Each(first_suites) => {
                let planned = Solver::BOTH.into_iter().zip(first_suites).filter(|&(_, first)| first <= self);
                planned.map(|(solver, _)| Some(solver)).collect()
            }
            Plan::FastOnly => (self == Suite::Full).then_some(Some(Solver::Fast)).into_iter().collect(),
            Plan::FastInAll => vec![Some(Solver::Fast)],
            Plan::Pair => vec![None],
        };
        let jobs = |&(group, plan, run)| solvers(plan).into_iter().map(move |solver| Job { group, solver, run });
        GROUPS.iter().flat_map(jobs).collect()
    }
}

impl Job {
    pub fn name(&self) -> String {
        format!("{}/{}", self.group, self.solver.map_or("both", Solver::name))
    }

    pub fn run(&self, settings: &Settings, budget: &Budget) -> Result<Vec<Check>> {
        let name = self.name();
        let context = Context::new(settings, self.solver.unwrap_or(Solver::Fast), &name);
        let mut checks = (self.run)(&context)?;
        checks.extend(context.losses());
        budget.spend(&checks)?;
        Ok(checks.into_iter().map(|check| Check { name: format!("{name}: {}", check.name), ..check }).collect())
    }
}
