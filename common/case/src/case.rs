//! A case, and the order in which the tables of its file are read.

use crate::{
    advice::advice_before_run,
    input::{self, Entry, InputError, Result, Table},
    loading::Loading,
    sources,
    tables::{
        adapt::{self, Adaptation},
        boundaries, choice, execution, flow, gas,
        geometry::{self, MeshSource},
        initial, method, particles,
        probes::{self, Probe},
        reference, sections, sector,
        surface::{self, Flight},
        time,
    },
    unit_slips,
    units::Units,
};
use rarefy_mesh::{Mesh, Section, Vector};
use rarefy_model::{Balance, Model, Space, Warning};
use rarefy_statistics::Network;
use rarefy_surface::Body;
use std::{path::Path, sync::Arc};

/// The newest version of the case file that this build reads.
const FORMAT_VERSION: u64 = 1;

/// What errors call a case that comes from no file.
const UNNAMED: &str = "case";

const KEYS: [&str; 21] = [
    "version",
    "units",
    "seed",
    "gas",
    "species",
    "pair",
    "reaction",
    "reference",
    "mesh",
    "adapt",
    "boundary",
    "freestream",
    "initial",
    "forces",
    "particles",
    "time",
    "method",
    "balance",
    "checkpoint",
    "probe",
    "section",
];

/// A validated case. `model` is dimensionless; the rest is in the case's units.
///
/// ```
/// let text = "
///     reference.knudsen = 0.1
///     mesh = { generator = 'box', cells = [4, 4, 4] }
///     boundary.'*'.type = 'wall'
/// ";
/// let case = rarefy_case::Case::from_text(text, ".".as_ref(), &["time.step=0.01".to_owned()])?;
/// assert_eq!(case.model.time.step, 0.01);
/// # Ok::<(), rarefy_case::InputError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The stem of the file's name.
    pub name: String,
    pub model: Model,
    pub units: Units,
    pub probes: Vec<Probe>,
    /// The inner surfaces whose flow is reported.
    #[doc(hidden)]
    pub sections: Vec<Section>,
    /// The surface that the mesh was made around.
    #[doc(hidden)]
    pub body: Option<Arc<Body>>,
    /// The table `[adapt]`, which the command acts on.
    #[doc(hidden)]
    pub adaptation: Option<Adaptation>,
    /// The area in the force and heat coefficients.
    pub reference_area: f64,
    pub balance: Balance,
    /// The steps between checkpoints. At zero only a signal writes one.
    pub checkpoint_interval: u64,
    /// The case does not give that interval, so a slow checkpoint may lengthen it.
    #[doc(hidden)]
    pub has_default_checkpoints: bool,
    /// The case gives `particles.weighting`.
    #[doc(hidden)]
    pub names_weighting: bool,
    /// The molecule, the reference state and the mesh's source, in words.
    #[doc(hidden)]
    pub sources: Vec<(String, String)>,
    /// Warnings about settings that can be run but may not be intended.
    pub warnings: Vec<Warning>,
}

impl Case {
    /// A dimensionless case with no probes.
    #[doc(hidden)]
    pub fn new(name: String, model: Model) -> Self {
        Self {
            name,
            model,
            units: Units::DIMENSIONLESS,
            probes: Vec::new(),
            sections: Vec::new(),
            body: None,
            adaptation: None,
            reference_area: std::f64::consts::FRAC_PI_4,
            balance: Balance::default(),
            checkpoint_interval: 0,
            has_default_checkpoints: false,
            names_weighting: false,
            sources: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Gives up the solver's choice of weights and steps for the fixed defaults, with the advice that those draw.
    #[doc(hidden)]
    pub fn fix_defaults(&mut self) {
        if self.model.allocation.is_some() {
            let of_choice = advice_before_run(&self.model);
            self.warnings.retain(|warning| !of_choice.contains(warning));
            self.model = self.model.clone().with_fixed_defaults();
            self.warnings.extend(advice_before_run(&self.model));
        }
    }

    /// Reads a case file. Each override is `KEY=VALUE`, as `--set` takes it.
    pub fn load(path: &Path, overrides: &[String]) -> std::result::Result<Self, InputError> {
        Self::load_for(path, overrides, 1)
    }

    /// Reads a case file for a run that has the memory of this many machines like this one.
    #[doc(hidden)]
    pub fn load_for(path: &Path, overrides: &[String], machines: usize) -> std::result::Result<Self, InputError> {
        Self::load_with(path, overrides, &Loading::on(machines))
    }

    /// Reads a case file as a point of a sweep, or as a level of an adaptation.
    #[doc(hidden)]
    pub fn load_with(path: &Path, overrides: &[String], loading: &Loading) -> std::result::Result<Self, InputError> {
        let (text, file) = (loading.text_of(path)?, path.display().to_string());
        let mut document = input::parse(&text, &file, overrides)?;
        if loading.splittings > 0 {
            let given = geometry::splittings(&Table::root(&document)?.open_table("mesh")?)?;
            let refine = format!("mesh.refine={}", given as u32 + loading.splittings);
            document = input::parse(&text, &file, &[overrides, &[refine]].concat())?;
        }
        let name = path.file_stem().map_or(UNNAMED.into(), |stem| stem.to_string_lossy());
        Self::read(&name, Table::root(&document)?, MeshSource::Table(path.parent().unwrap_or(Path::new(""))), loading)
    }

    /// The direction of a case's free stream, if that moves. It checks what can be checked without a mesh.
    #[doc(hidden)]
    pub fn stream_direction(
        path: &Path,
        overrides: &[String],
        loading: &Loading,
    ) -> std::result::Result<Option<Vector>, InputError> {
        let document = input::parse(&loading.text_of(path)?, &path.display().to_string(), overrides)?;
        let root = check_format(Table::root(&document)?)?;
        let substance = gas::read(&root, &mut Vec::new())?;
        let reference = reference::read(&root, &substance)?;
        let (_, gas) = method::read(&root, &substance, &reference)?;
        particles::read(&root, 1).and(time::read(&root, &reference.units))?;
        let stream = root.optional("freestream", |entry| flow::freestream(entry, &gas, &reference.units))?;
        Ok(stream.and_then(|stream| stream.velocity.try_normalize(0.0)))
    }

    /// Reads the text of a case whose mesh file, if it has one, is relative to `folder`.
    pub fn from_text(text: &str, folder: &Path, overrides: &[String]) -> std::result::Result<Self, InputError> {
        Self::read(
            UNNAMED,
            Table::root(&input::parse(text, UNNAMED, overrides)?)?,
            MeshSource::Table(folder),
            &Loading::default(),
        )
    }

    /// Reads the text of a case with no `[mesh]` table, on a mesh in the case's units.
    pub fn with_mesh(text: &str, mesh: Mesh, overrides: &[String]) -> std::result::Result<Self, InputError> {
        Self::read(
            UNNAMED,
            Table::root(&input::parse(text, UNNAMED, overrides)?)?,
            MeshSource::Given(Box::new(mesh)),
            &Loading::default(),
        )
    }

    fn read(name: &str, root: Table, source: MeshSource, loading: &Loading) -> Result<Self> {
        let root = check_format(root)?;
        let mut warnings = Vec::new();
        let seed = root.or("seed", 1, |entry| entry.whole(0..=u64::MAX))?;
        let substance = gas::read(&root, &mut warnings)?;
        let reference = reference::read(&root, &substance)?;
        let units = reference.units;
        let (method, gas) = method::read(&root, &substance, &reference)?;
        let freestream = root.optional("freestream", |entry| flow::freestream(entry, &gas, &units))?;
        let population = particles::read(&root, loading.machines.max(1))?;
        let schedule = time::read(&root, &units)?;
        let (balance, checkpoint_interval) = (execution::balance(&root)?, execution::checkpoint_interval(&root)?);

        let flight = Flight { gas: &gas, knudsen: reference.knudsen, freestream, is_steady: schedule.course.is_none() };
        let (mesh, roles) = geometry::read(&root, source, (&units, &flight), (&population, loading), &mut warnings)?;
        let schedule = schedule.in_space(roles.space());
        let conditions = boundaries::read(
            &root,
            (&mesh, &roles),
            (&reference, &substance),
            (freestream, schedule.end()),
            &mut warnings,
        )?;
        let time = schedule.on(&mesh, &conditions, roles.space());
        let mut model = Model::new(mesh, gas, conditions, time);
        (model.seed, model.method, model.freestream, model.space) = (seed, method, freestream, roles.space());
        (model.moment_centre, model.acceleration) = (reference.moment_centre, flow::acceleration(&root, &units)?);
        if population.weighted {
            model.weighting = schedule.cell_weighting();
        }
        if roles.is_of_file {
            model.layers = model.mesh.plane_layers(&model.mirrors());
        }
        match &schedule.course {
            Some(course) => course.begin(&root, &mut model, &mut warnings)?,
            None => boundaries::check_drained(&root, &model, &roles)?,
        }
        initial::read(&root, &mut model, (&units, &substance), schedule.end())?;
        if schedule.course.is_none() {
            method::fit_gas(&root, &mut model, &mut warnings)?;
        }
        model.particle_mass = population.particle_mass(&model);
        if model.space == Space::CutCells && !population.is_given() {
            surface::fill_cut_cells(&mut model);
        }
        population.check_weighting(&model)?;
        sector::fit(&root, &mut model, &roles, &mut warnings)?;
        schedule.adapt_default_step(&mut model);
        if let Some(course) = &schedule.course {
            course.fit(&mut model, population.is_given(), &mut warnings)?;
        }
        if !population.is_open {
            population.check_filled(&model)?;
        }
        schedule.check_step(&model.thickened(), &units)?;
        if model.space == Space::Open {
            schedule.check_target(&model)?;
            surface::fit_open_space(&root, &mut model)?;
        } else if model.unsteady.is_none() {
            schedule.check_target(&model)?;
            method::add_defaults(&root, &mut model)?;
            let network = Network::of(&model);
            schedule.add_defaults(&mut model);
            schedule.add_chambers(&mut model, network.as_ref());
            if model.space == Space::CutCells {
                surface::fit_cut_cells(&root, &mut model)?;
            }
            model.time.transient_steps = schedule.transient_steps(&model);
            if choice::apply(&root, &mut model, &population, &schedule)? {
                schedule.add_defaults(&mut model);
                schedule.add_chambers(&mut model, network.as_ref());
                model.time.transient_steps = schedule.transient_steps(&model);
            }
            population.check_filled(&model)?;
        }
        let probes = probes::read(&root, &model.mesh, &units, &mut warnings)?;
        model.probe_points = probes.iter().flat_map(Probe::positions).map(|point| point / units.length).collect();
        let sections = sections::read(&root, &mut model, &roles, &units)?;
        warnings.extend(sections::in_a_mixture(&root, &model));
        warnings.extend(unit_slips::warnings(&root, &model, &units)?);
        warnings.extend(advice_before_run(&model));
        Ok(Self {
            name: name.to_owned(),
            body: roles.body.as_ref().map(|(body, _)| Arc::clone(body)),
            adaptation: adapt::read(&root, &model, &roles)?,
            units,
            probes,
            sections,
            reference_area: reference.area,
            balance,
            checkpoint_interval,
            has_default_checkpoints: root.open_table("checkpoint")?.get("interval").is_none(),
            names_weighting: root.open_table("particles")?.get("weighting").is_some(),
            sources: sources::in_words(&root, &substance, &reference, &model)?,
            model,
            warnings,
        })
    }
}

/// The version comes first, since a newer file may have keys that this build does not know.
fn check_format(root: Table) -> Result<Table> {
    root.optional("version", check_version)?;
    root.limited_to(&KEYS)
}

fn check_version(entry: &Entry) -> Result<()> {
    match entry.whole(1..=u64::MAX)? {
        ..=FORMAT_VERSION => Ok(()),
        newer => Err(entry.error(format!("format {newer} is newer than this build's {FORMAT_VERSION}; update Rarefy"))),
    }
}
