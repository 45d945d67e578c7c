//! Names from other programs, and of models that Rarefy does not have, with what a case can say in their place.

/// Names in lower case with no underscores, between spaces, and the advice for any of them.
type Advice = (&'static str, &'static str);

/// Each list of advice, after a name that is known only where the list applies.
const PLACES: [(&str, &[Advice]); 11] = [
    ("particles", TOP_LEVEL),
    ("accommodation", WALL_KEYS),
    ("specular", BOUNDARY_TYPES),
    ("omega", GAS_KEYS),
    ("nitrogen", GAS_NAMES),
    ("knudsen", REFERENCE_KEYS),
    ("mach", FREESTREAM_KEYS),
    ("t_tra", INITIAL_KEYS),
    ("per_cell", PARTICLE_KEYS),
    ("cfl", TIME_KEYS),
    ("wall_spacing", MESH_KEYS),
];

const TOP_LEVEL: &[Advice] = &[
    ("boundaries", "did you mean `boundary`?"),
    ("species mixture reaction reactions chemistry", "this version has one gas without chemistry, which [gas] defines"),
    ("forces gravity acceleration", "this version has no body forces"),
];

const WALL_KEYS: &[Advice] = &[
    (
        "energyaccommodation thermalaccommodation normalaccommodation tangentialaccommodation momentumaccommodation \
         rotationalaccommodation tmac model",
        "that belongs to another wall model, which this version does not have. Walls follow Maxwell's model: \
         `accommodation` is the share of the molecules that leave diffusely at the wall's temperature, and the rest are \
         mirrored. The same number there gives other forces",
    ),
    ("accommodationcoefficient accommodationcoeff diffusefraction", "the share reflected diffusely is `accommodation`"),
    ("walltemperature twall tsurf", "a wall's temperature is `temperature`"),
    ("wallvelocity", "a wall's velocity is `velocity`"),
    ("angularvelocity rotate", "this version has no spinning walls; `velocity` slides a wall in a straight line"),
    (
        "sticking stickingfactor pumpingspeed outgassing desorption",
        "in this version a wall neither pumps nor gives off gas; a \"vacuum\" boundary removes every molecule that hits it",
    ),
    ("emissivity catalysis heatflux", "in this version a wall has a given `temperature`, and no chemistry"),
    (
        "pressure totalpressure totaltemperature density numberdensity massflow rate",
        "a boundary has no gas state of its own in this version; a \"freestream\" boundary takes that of [freestream]",
    ),
];

const BOUNDARY_TYPES: &[Advice] = &[
    (
        "diffuse diffusive maxwell maxwellian",
        "that is a \"wall\", whose `accommodation` is the share reflected diffusely",
    ),
    ("symmetry symmetryplane mirror", "a plane of symmetry is \"specular\""),
    (
        "cll sentman adiabatic",
        "that is another wall model, which this version does not have; a \"wall\" follows Maxwell's",
    ),
    (
        "inflow inlet outflow outlet open farfield pressure massflow",
        "this version has two open boundaries: \"freestream\" lets in the gas of [freestream], and \"vacuum\" lets in none. \
         Neither holds a pressure or a mass flow",
    ),
    ("periodic cyclic", "periodic boundaries have no table; name them in `mesh.periodic`"),
];

const GAS_KEYS: &[Advice] = &[
    (
        "vibration vibrationaltemperature vibrationalcollisionnumber vibrationaldof vibdof vibtemp thetav zvib chemistry",
        "this version has no vibration or chemistry, and the rotational keys do not stand in for them; remove it",
    ),
    ("species molefractions mixture", "this version has one gas and no mixtures; give its `name`"),
    ("temperature temp", "the gas's temperature goes in [reference], [freestream] or [initial]"),
    ("tref referencetemperature", "the temperature at which `diameter` holds is `diameter_temperature`"),
    ("molarmass molecularweight molwt", "give `mass`, that of one molecule in kg"),
    ("rotationaltemperature", "rotation is classical here; the gas starts at `initial.t_rot`"),
];

const GAS_NAMES: &[Advice] = &[("n2", "did you mean `nitrogen`?"), ("ar", "did you mean `argon`?")];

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
    (
        "numberdensity nrho pressure",
        "`density` here is a mass density, by default that of [reference]; give `number_density` or `pressure` there",
    ),
    ("totalpressure totaltemperature", "`density` and `temperature` are static values; convert it to those"),
    ("speed vstream angleofattack sideslip", "give the vector `velocity`, or `mach` with `direction`"),
    ("molefractions", "this version has one gas and no mixtures; remove it"),
];

const INITIAL_KEYS: &[Advice] = &[
    ("ttrans", "did you mean `t_tra`?"),
    ("temperature temp", "give `t_tra`, and for a gas that rotates `t_rot` too"),
    ("tvib", "this version has no vibration; remove it"),
    (
        "numberdensity nrho pressure",
        "`density` here is a mass density, by default that of the free stream or [reference]",
    ),
];

const PARTICLE_KEYS: &[Advice] =
    &[("fnum weight nequivalentparticles", "the weight follows from `per_cell`, the particles in a cell at the start")];

const TIME_KEYS: &[Advice] = &[
    ("dt deltat timestep", "the time step is `step`"),
    (
        "steps nsteps run end endtime",
        "a run takes `transient_steps` and then `sampling_steps`; `step` is the time step",
    ),
    ("mode outputinterval", "this version gives steady averages, and history.csv the way there; remove it"),
];

const MESH_KEYS: &[Advice] =
    &[("radius", "a generated body is sized by `reference.length`; `outer_radius` is that of the far field")];

/// The advice for a name, in lower case with no underscores, where the `known` names are allowed.
pub(super) fn advice(name: &str, known: &[&str]) -> Option<&'static str> {
    let mut here = PLACES.iter().filter(|(mark, _)| known.contains(mark)).flat_map(|(_, advice)| *advice);
    here.find(|(names, _)| names.split(' ').any(|each| each == name)).map(|&(_, advice)| advice)
}
