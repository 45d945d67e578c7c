//! `new --mesh` for an STL or OBJ file: the body in orbit, or in the stream of a template.

use super::{
    Template,
    for_mesh::{key, quoted},
};
use crate::surface::Description;
use rarefy_case::{InputError, number};
use rarefy_surface::Surface;
use std::path::Path;

/// No spacecraft but a station is larger than this many metres, so its file is likely in millimetres.
const LARGEST_BODY: f64 = 120.0;
/// The most groups that get a table to fill in.
const SHOWN_GROUPS: usize = 4;

/// The parts of a case that depend on its flow.
struct Flight {
    title: &'static str,
    gas: &'static str,
    state: &'static str,
    speed: &'static str,
    wall: &'static str,
}

const ORBIT: Flight = Flight {
    title: "in an orbit at about 400 km",
    gas: "species = [\"O\", \"N2\", \"He\"]\nmole_fractions = { O = 0.88, N2 = 0.07, He = 0.05 }\n\n[method]\n\
        collisions = false           # test particles, with no volume mesh; remove it where the mean free path is under 30 lengths",
    state: "number_density = 1e14        # 1/m^3; a guess, as are the temperature and the gas: take them from an atmosphere model\n\
        temperature = 1000.0",
    speed: "speed = 7660.0",
    wall: "temperature = 300.0\nmodel = \"maxwell\"            # fully diffuse; or \"sentman\" or \"cll\", with their accommodations",
};

const TUNNEL: Flight = Flight {
    title: "in nitrogen at Mach 5",
    gas: "name = \"nitrogen\"",
    state: "knudsen = 1.0                # the mean free path over the length; or give pressure (Pa) or number_density (1/m^3)\n\
        temperature = 150.0",
    speed: "mach = 5.0",
    wall: "temperature = 300.0",
};

const REENTRY: Flight = Flight {
    title: "at 7.5 km/s in air that vibrates and reacts",
    gas: "name = \"air5\"",
    state: "knudsen = 0.3                # the mean free path over the length; or give pressure (Pa) or number_density (1/m^3)\n\
        temperature = 200.0",
    speed: "speed = 7500.0",
    wall: "temperature = 1000.0",
};

pub(crate) fn for_surface(surface: &Surface, path: &Path, template: Option<Template>) -> Result<String, InputError> {
    let Flight { title, gas, state, speed, wall } = match template {
        None => ORBIT,
        Some(Template::Sphere | Template::Capsule) => TUNNEL,
        Some(Template::Reentry) => REENTRY,
        Some(_) => {
            let fault = "a surface is a body in a stream; name no template, or sphere, capsule or reentry, or give a volume mesh";
            return Err(InputError::new(&path.display().to_string(), "", fault));
        }
    };
    let (scale, guess) = if surface.extent() > LARGEST_BODY { (0.001, "millimetres") } else { (1.0, "metres") };
    let (areas, length) = (Description::of(surface).projected_areas, surface.extent() * scale);
    // A sheet that lies along x has no shadow that way.
    let axis = (0..3).find(|&axis| areas[axis] > 1e-6 * surface.extent().powi(2)).unwrap_or(0);
    let area = format!(
        "{:<21} # for the coefficients: the body's shadow along {}",
        number(areas[axis].max(f64::MIN_POSITIVE) * scale * scale),
        ["x", "y", "z"][axis]
    );
    let names = surface.names();
    let tables = names
        .iter()
        .take(if names.len() > 1 { SHOWN_GROUPS } else { 0 })
        .map(|(name, _)| format!("\n# [boundary.{}]\n# type = \"wall\"\n", key(name)));
    let groups = match tables.collect::<String>() {
        none if none.is_empty() => none,
        tables => format!(
            "\n# A solid or group with a table of its own gets its own loads. `rarefy mesh` lists them all.{tables}"
        ),
    };
    Ok(format!(
        "# A body {title}.\nversion = 1\nunits = \"si\"                 # m, s, K and kg/m^3, here and in the results\n\n\
         [gas]\n{gas}\n\n\
         [reference]\n{state}\nlength = {:<19} # the body's longest side\narea = {area}\n\
         moment_centre = [0.0, 0.0, 0.0]  # a guess: give the centre of mass\n\n\
         [mesh]\nsurface = {}  # relative to this case file\nscale = {scale:<20?} # a guess: the file is in {guess}\n\n\
         [freestream]                 # along x at zero angles, at the reference density and temperature\n{speed}\n\
         angle_of_attack = 0.0        # degrees, towards y\nsideslip = 0.0               # degrees, towards z\n\n\
         [boundary.body]\ntype = \"wall\"\n{wall}\n{groups}",
        number(length),
        quoted(&path.to_string_lossy()),
    ))
}
