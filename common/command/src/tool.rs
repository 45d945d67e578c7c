//! The commands that solve nothing. They print on standard output.

use crate::{
    check,
    failure::Failure,
    mesh, surface,
    template::{self, Template},
};
use rarefy_surface::is_surface;
use std::{
    io::{ErrorKind, Write},
    path::PathBuf,
    process::ExitCode,
};

#[derive(Clone, Debug, clap::Subcommand)]
pub enum Tool {
    /// Validate a case without running it, and print its size and resolution
    Check {
        /// The case file
        case: PathBuf,
        /// Override a key of the case, as in time.sampling_steps=500; may be repeated
        #[arg(long, value_name = "KEY=VALUE")]
        set: Vec<String>,
    },
    /// Describe a Gmsh, Fluent, SU2 or OpenFOAM mesh, or an STL or OBJ surface
    Mesh {
        /// The mesh or surface file, or an OpenFOAM folder
        path: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Also write the mesh for ParaView
        #[arg(long, value_name = "FILE")]
        vtu: Option<PathBuf>,
    },
    /// Print a commented case to start from
    New {
        /// The kind of flow
        #[arg(required_unless_present = "mesh", ignore_case = true)]
        template: Option<Template>,
        /// Make the case for this mesh or surface, with its boundaries filled in
        #[arg(long, value_name = "FILE")]
        mesh: Option<PathBuf>,
    },
}

impl Tool {
    /// The status is 0 when done, 2 for bad input and 1 for any other failure.
    pub fn run(&self) -> ExitCode {
        let printed = self.output().and_then(|text| match writeln!(std::io::stdout(), "{}", text.trim_end()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::Other(format!("cannot print: {error}")))
            }
            _ => Ok(()),
        });
        ExitCode::from(printed.map_or_else(|failure| failure.report(), |()| 0))
    }

    /// Does the work, and gives what [`run`](Self::run) prints.
    pub fn output(&self) -> Result<String, Failure> {
        match self {
            Self::Check { case, set } => Ok(check::check(case, set)?),
            Self::Mesh { path, json, vtu } if is_surface(path) => surface::describe(path, *json, vtu.is_some()),
            Self::New { template, mesh: Some(path) } if is_surface(path) => {
                Ok(template::for_surface(&surface::read(path)?, path, *template)?)
            }
            Self::Mesh { path, json, vtu } => {
                let (file, declared) = mesh::read(path)?;
                vtu.iter().try_for_each(|vtu| mesh::write_vtu(&file.mesh, vtu))?;
                Ok(if *json { mesh::json(&file, &declared) } else { mesh::describe(&file, &declared) })
            }
            Self::New { template, mesh: Some(path) } => {
                let (file, declared) = mesh::read(path)?;
                Ok(template::for_mesh(&file, &declared, path, *template))
            }
            Self::New { template, mesh: None } => Ok(template.unwrap_or(Template::Cavity).text().to_owned()),
        }
    }
}
