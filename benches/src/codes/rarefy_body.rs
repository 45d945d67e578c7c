//! Rarefy on a flow past a body, given only the mesh, the flow and a target error.

use super::Rarefy;
use crate::bodies::{Answer, Body, Molecule, Patch};
use crate::meshes::half_ring;
use crate::process::{self, Scratch};
use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;
use std::{fs, process::Command, time::Instant};

/// A row of `surface.csv`.
#[derive(Deserialize)]
struct Face {
    area: f64,
    pressure: f64,
    shear_x: f64,
    normal_x: f64,
    heat_flux: f64,
}

impl Rarefy {
    pub fn answer(&self, body: &Body, scratch: &Scratch) -> Result<Answer> {
        let folder = scratch.folder("rarefy")?;
        process::write(&folder.path().join("body.toml"), &case(body))?;
        process::write(&folder.path().join("half-ring.su2"), &half_ring::text(body.diameter))?;
        let started = Instant::now();
        process::run(
            Command::new(&self.program).args("run body.toml --out out --threads 1".split(' ')),
            folder.path(),
        )?;
        let seconds = started.elapsed().as_secs_f64();

        let patch = |Face { area, pressure, shear_x, normal_x, heat_flux }| Patch {
            cosine: normal_x,
            area,
            force: pressure * normal_x + shear_x,
            heat_flux,
        };
        let mut faces = csv::Reader::from_path(folder.path().join("out/surface.csv"))?;
        let patches = faces.deserialize().map(|face| face.map(patch)).collect::<Result<Vec<_>, _>>()?;
        let summary: Value = serde_json::from_slice(&fs::read(folder.path().join("out/summary.json"))?)?;
        let number = |key: &str| {
            let value = summary.pointer(&format!("/boundaries/body/{key}")).and_then(Value::as_f64);
            value.with_context(|| format!("summary.json has no `{key}` of the body"))
        };
        let mut loads = body.loads(&patches);
        let mut noise = [number("force_err/0")? / number("force/0")?, number("heat_err")? / number("heat")?];
        if body.heat_degrees < 180.0 {
            let peak = number("peak_heat_flux")?;
            (loads[1], noise[1]) =
                (peak / (body.dynamic_pressure() * body.speed), number("peak_heat_flux_err")? / peak);
        }
        Ok(Answer { loads, noise, seconds })
    }
}

fn case(body: &Body) -> String {
    let Body { number_density, temperature, speed, wall_temperature, diameter: length, mesh, target, .. } = body;
    let Molecule { name, mass, diameter, diameter_temperature, omega, .. } = body.gas;
    let symmetry = if mesh.starts_with("file") { "boundary.symmetry.type = 'specular'" } else { "" };
    format!(
        "units = 'si'
gas = {{ name = '{name}', mass = {mass:e}, diameter = {diameter:e}, diameter_temperature = {diameter_temperature}, omega = {omega}, alpha = 1 }}
reference = {{ number_density = {number_density:e}, temperature = {temperature}, length = {length} }}
mesh = {{ {mesh} }}
freestream.velocity = [{speed}, 0, 0]
boundary.body = {{ type = 'wall', temperature = {wall_temperature} }}
boundary.farfield.type = 'freestream'
{symmetry}
time = {{ {target} }}
"
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn each_case_leaves_its_weights_to_the_solver_and_has_its_knudsen_number() {
        let folder = tempfile::tempdir().unwrap();
        for (body, knudsen) in Body::all().unwrap().iter().zip([None, Some(0.01), Some(1.0)]) {
            fs::write(folder.path().join("half-ring.su2"), half_ring::text(body.diameter)).unwrap();
            fs::write(folder.path().join("body.toml"), case(body)).unwrap();
            let model = rarefy_case::Case::load(&folder.path().join("body.toml"), &[]).unwrap().model;
            assert!(model.allocation.is_some(), "{}", body.name);
            knudsen.inspect(|&knudsen| assert_relative_eq!(model.gas.knudsen, knudsen, max_relative = 1e-6));
        }
    }
}
