//! Names from other programs, and of models that Rarefy does not have, with what a case can say in their place.

/// Names in lower case with no underscores, between spaces, and the advice for any of them.
type Advice = (&'static str, &'static str);

/// Each list of advice, after a name that is known only where the list applies.
const PLACES: [(&str, &[Advice]); 13] = [
    ("particles", TOP_LEVEL),
    ("accommodation", WALL_KEYS),
    ("specular", BOUNDARY_TYPES),
    ("omega", GAS_KEYS),
    ("CH4", GAS_NAMES),
    ("mole_fractions", COMPOSITION_KEYS),
    ("equation", REACTION_KEYS),
    ("knudsen", REFERENCE_KEYS),
    ("mach", FREESTREAM_KEYS),
    ("t_tra", INITIAL_KEYS),
    ("per_cell", PARTICLE_KEYS),
    ("cfl", TIME_KEYS),
    ("wall_spacing", MESH_KEYS),
];

const TOP_LEVEL: &[Advice] = &[
    ("boundaries", "did you mean `boundary`?"),
    ("reactions chemistry", "each reaction is a [[reaction]], and `gas.chemistry` turns them on or off"),
    ("mixture", "`gas.species` lists the species, and each state has its `mole_fractions`"),
    ("gravity acceleration bodyforce", "a body force is `acceleration` in [forces]"),
];

const WALL_KEYS: &[Advice] = &[
    (
        "thermalaccommodation momentumaccommodation rotationalaccommodation tmac accn acct alphan sigmat",
        "the wall models differ in what they accommodate: \"maxwell\" has `accommodation`, the share reflected diffusely; \
         \"cll\" has `normal_accommodation` of energy and `tangential_accommodation` of momentum; and \"sentman\" has \
         `energy_accommodation`. Set `model`, and give its keys",
    ),
    ("accommodationcoefficient accommodationcoeff diffusefraction", "the share reflected diffusely is `accommodation`"),
    ("walltemperature twall tsurf", "a wall's temperature is `temperature`"),
    ("wallvelocity", "a wall's velocity is `velocity`"),
    ("rotate omega rpm", "a wall spins with `angular_velocity`, in rad/s, about `centre`"),
    ("stickingfactor stickingcoefficient", "the share of the hits that is removed is `sticking`"),
    ("desorption", "the gas that a wall gives off is `outgassing`, in Pa·m/s"),
    ("speed", "a pump has a `pumping_speed`, in m³/s, and a wall or an inflow a `velocity`"),
    ("mach direction", "give an inflow its `velocity`"),
    ("massflow massflowrate flowrate throughput", "a \"mass_flow\" boundary takes `rate`, in kg/s into the domain"),
    ("recombination catalycity catalytic", "the share of the atoms that recombine is `catalysis`"),
    ("heatflux", "a wall has a given `temperature`, or with `emissivity` that of radiative equilibrium"),
    (
        "totalpressure totaltemperature",
        "`pressure` and `temperature` are static values; an \"inflow\" at rest is a reservoir, where they are the total ones",
    ),
];

const BOUNDARY_TYPES: &[Advice] = &[
    (
        "diffuse diffusive maxwell maxwellian",
        "that is a \"wall\", whose `accommodation` is the share reflected diffusely",
    ),
    ("symmetry symmetryplane mirror", "a plane of symmetry is \"specular\""),
    ("cll sentman", "that is the `model` of a \"wall\""),
    ("adiabatic", "a \"wall\" with `model = \"sentman\"` and `energy_accommodation = 0` takes no heat on average"),
    ("pump", "a pump is a \"wall\" with `pumping_speed` or `sticking`"),
    (
        "inlet outflow outlet open farfield reservoir",
        "\"freestream\" lets in the gas of [freestream], \"inflow\" that of a reservoir or a nozzle, and \"vacuum\" none; \
         \"pressure\" holds a static pressure, and \"mass_flow\" a rate",
    ),
    ("periodic cyclic", "periodic boundaries have no table; name them in `mesh.periodic`"),
];

const GAS_KEYS: &[Advice] = &[
    (
        "vibrationaldof vibdof vibtemp thetav zvib",
        "with `vibration = true`, the modes are `vibrational_temperature`, and they relax by `vibrational_collision_number`",
    ),
    ("mixture", "`species` lists the species, and `mole_fractions` gives their shares"),
    ("temperature temp", "the gas's temperature goes in [reference], [freestream] or [initial]"),
    ("tref referencetemperature", "the temperature at which `diameter` holds is `diameter_temperature`"),
    ("molarmass molecularweight molwt", "give `mass`, that of one molecule in kg"),
    ("rotationaltemperature", "rotation is classical here; the gas starts at `initial.t_rot`"),
];

const GAS_NAMES: &[Advice] = &[
    ("air", "\"air5\" is air that vibrates and reacts; in cold air \"nitrogen\" is near enough, and far quicker"),
    ("helium", "did you mean `He`?"),
    ("neon", "did you mean `Ne`?"),
    ("argon", "did you mean `Ar`?"),
    ("nitrogen", "molecular nitrogen is `N2`, and atomic nitrogen `N`"),
    ("krypton", "did you mean `Kr`?"),
    ("xenon", "did you mean `Xe`?"),
    ("hydrogen", "did you mean `H2`?"),
    ("oxygen", "molecular oxygen is `O2`, and atomic oxygen `O`"),
    ("water steam", "did you mean `H2O`?"),
    ("methane", "did you mean `CH4`?"),
    ("carbondioxide", "did you mean `CO2`?"),
];

const COMPOSITION_KEYS: &[Advice] = &[("massfractions", "give `mole_fractions`, the shares by number")];

const REACTION_KEYS: &[Advice] = &[
    ("activationenergy ea", "give `activation_temperature`, the energy of one molecule over k, in kelvin"),
    ("n eta beta", "the rate is `a` T^`b` exp(−`activation_temperature`/T)"),
    (
        "efficiencies",
        "a third body with a rate of its own has a [[reaction]] of its own, which takes the place of `M`'s",
    ),
];

const REFERENCE_KEYS: &[Advice] = &[
    ("kn", "did you mean `knudsen`?"),
    ("nrho", "molecules in a cubic metre are `number_density`"),
    (
        "density massdensity",
        "give `pressure`, or `number_density` in molecules a cubic metre, which is no mass density",
    ),
    ("totalpressure totaltemperature", "`pressure` and `temperature` are static values; convert it to those"),
];

const FREESTREAM_KEYS: &[Advice] = &[
    ("nrho", "molecules in a cubic metre are `number_density`"),
    ("totalpressure totaltemperature", "`density` and `temperature` are static values; convert it to those"),
    ("vstream", "give the vector `velocity`, or `speed` with `direction`"),
];

const INITIAL_KEYS: &[Advice] = &[
    ("ttrans", "did you mean `t_tra`?"),
    ("temp", "did you mean `temperature`?"),
    ("nrho", "molecules in a cubic metre are `number_density`"),
];

const PARTICLE_KEYS: &[Advice] =
    &[("fnum weight nequivalentparticles", "the weight follows from `per_cell`, the particles in a cell at the start")];

const TIME_KEYS: &[Advice] = &[
    ("dt deltat timestep", "the time step is `step`"),
    ("steps nsteps run", "a run takes `transient_steps` and then `sampling_steps`; `step` is the time step"),
    ("endtime writeinterval", "a run with `mode = \"unsteady\"` has an `end` and an `output_interval`"),
];

const MESH_KEYS: &[Advice] =
    &[("radius", "a generated body is sized by `reference.length`; `outer_radius` is that of the far field")];

/// The advice for a name, in lower case with no underscores, where the `known` names are allowed.
pub(super) fn advice(name: &str, known: &[&str]) -> Option<&'static str> {
    let mut here = PLACES.iter().filter(|(mark, _)| known.contains(mark)).flat_map(|(_, advice)| *advice);
    here.find(|(names, _)| names.split(' ').any(|each| each == name)).map(|&(_, advice)| advice)
}
