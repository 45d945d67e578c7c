//! The cavity as an OpenFOAM case.

use crate::cavity::{Cavity, LID};
use crate::meshes::poly_mesh::PolyMesh;
use crate::nitrogen::{DIAMETER, EXCHANGE_PROBABILITY, MASS, OMEGA, SiCavity, TEMPERATURE};
use crate::process;
use anyhow::Result;
use std::path::Path;

/// dsmcFoam discretises no equation, but its mesh asks for these tables.
const SCHEMES: &str = "ddtSchemes {}\ngradSchemes {}\ndivSchemes {}\nlaplacianSchemes {}\n\
                       interpolationSchemes {}\nsnGradSchemes {}\n";

/// The sums that dsmcFoam takes in every step, with their exponents of mass, length and time.
const SCALAR_SUMS: [(&str, &str); 7] = [
    ("dsmcRhoN", "0 -3 0"),
    ("rhoN", "0 -3 0"),
    ("iDof", "0 -3 0"),
    ("rhoM", "1 -3 0"),
    ("linearKE", "1 -1 -2"),
    ("internalE", "1 -1 -2"),
    ("q", "1 0 -3"),
];
const VECTOR_SUMS: [(&str, &str); 2] = [("momentum", "1 -2 -1"), ("fD", "1 -1 -2")];

pub fn write(cavity: &Cavity, folder: &Path) -> Result<()> {
    let si = SiCavity::of(cavity);
    for (name, class, body) in PolyMesh::new(&cavity.mesh()?).files() {
        write_file(&folder.join("constant/polyMesh"), name, class, &body)?;
    }
    write_file(&folder.join("constant"), "dsmcProperties", "dictionary", &properties(&si))?;
    let system = [
        ("controlDict", control(&si, cavity.steps)),
        ("dsmcInitialiseDict", initial_state(&si)),
        ("fvSchemes", SCHEMES.into()),
        ("fvSolution", String::new()),
    ];
    system.iter().try_for_each(|(name, body)| write_file(&folder.join("system"), name, "dictionary", body))?;
    write_fields(&si, &folder.join("0"))
}

fn write_file(folder: &Path, name: &str, class: &str, body: &str) -> Result<()> {
    let header = format!("FoamFile {{ version 2.0; format ascii; class {class}; object {name}; }}");
    process::write(&folder.join(name), &format!("{header}\n{body}"))
}

/// The first output would fall after the last step. No function object averages the sums over time.
fn control(si: &SiCavity, steps: u32) -> String {
    let (time_step, end, never) = (si.time_step, si.time_step * f64::from(steps), steps + 1);
    format!(
        "startFrom startTime;
startTime 0;
stopAt endTime;
endTime {end:e};
deltaT {time_step:e};
writeControl timeStep;
writeInterval {never};
writeFormat binary;
runTimeModifiable false;
"
    )
}

fn properties(si: &SiCavity) -> String {
    let (weight, collision_number) = (si.molecules_per_particle, EXCHANGE_PROBABILITY.recip());
    format!(
        "typeIdList (N2);
moleculeProperties {{ N2 {{ mass {MASS:e}; diameter {DIAMETER:e}; omega {OMEGA}; internalDegreesOfFreedom 2; }} }}
nEquivalentParticles {weight:e};
BinaryCollisionModel LarsenBorgnakkeVariableHardSphere;
LarsenBorgnakkeVariableHardSphereCoeffs {{ Tref {TEMPERATURE}; relaxationCollisionNumber {collision_number}; }}
WallInteractionModel MaxwellianThermal;
InflowBoundaryModel none;
"
    )
}

fn initial_state(si: &SiCavity) -> String {
    format!("numberDensities {{ N2 {:e}; }}\ntemperature {TEMPERATURE};\nvelocity (0 0 0);\n", si.number_density)
}

fn write_fields(si: &SiCavity, folder: &Path) -> Result<()> {
    let (scalar, vector) = ("volScalarField", "volVectorField");
    for (name, exponents) in SCALAR_SUMS {
        write_file(folder, name, scalar, &field(&format!("{exponents} 0"), "calculated", "0", "0"))?;
    }
    for (name, exponents) in VECTOR_SUMS {
        write_file(folder, name, vector, &field(&format!("{exponents} 0"), "calculated", "(0 0 0)", "(0 0 0)"))?;
    }
    let (temperature, lid_velocity) = (TEMPERATURE.to_string(), format!("({} 0 0)", si.lid_speed));
    write_file(folder, "boundaryT", scalar, &field("0 0 0 1", "fixedValue", &temperature, &temperature))?;
    write_file(folder, "boundaryU", vector, &field("0 1 -1 0", "fixedValue", "(0 0 0)", &lid_velocity))
}

/// A field that is `value` everywhere but on the lid. The exponents are of mass, length, time and temperature.
fn field(exponents: &str, condition: &str, value: &str, on_lid: &str) -> String {
    format!(
        "dimensions [{exponents} 0 0 0];
internalField uniform {value};
boundaryField
{{
    \".*\" {{ type {condition}; value uniform {value}; }}
    {LID} {{ type {condition}; value uniform {on_lid}; }}
}}
"
    )
}
