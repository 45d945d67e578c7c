//! `fields.pvd` and the files in `frames`: the fields of an unsteady run in time.

use crate::{fields, properties::Properties, series::time_of, vtu::Volumes};
use rarefy_case::Case;
use rarefy_model::Frame;
use std::io::{self, Write};

pub(crate) fn file_name(number: usize) -> String {
    format!("frame-{number:04}.vtu")
}

pub(crate) fn is_file_name(name: &str) -> bool {
    let number = name.strip_prefix("frame-").and_then(|rest| rest.strip_suffix(".vtu")?.parse().ok());
    number.is_some_and(|number| file_name(number) == name)
}

/// ParaView's list of the frames, which lie in `folder`.
pub(crate) fn write_collection(case: &Case, frames: &[Frame], folder: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>")?;
    for (number, frame) in frames.iter().enumerate() {
        let (time, name) = (time_of(case, frame), file_name(number));
        writeln!(out, r#"<DataSet timestep="{time:?}" part="0" file="{folder}/{name}"/>"#)?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")
}

pub(crate) fn write(case: &Case, volumes: &Volumes, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    let of_cell = |&cell: &usize| fields::Cell {
        state: frame.state(cell),
        error: frame.error(cell),
        properties: Properties::in_frame(frame, cell),
    };
    let cells: Vec<fields::Cell> = volumes.order.iter().map(of_cell).collect();
    let mut vtu = volumes.begin(out, case.units.length)?;
    fields::write_states(case, &cells, &mut vtu)?;
    fields::write_errors(case, &cells, &mut vtu)?;
    vtu.end()
}
