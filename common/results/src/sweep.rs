//! `sweep.csv` and `sweep.html`: a row for each finished point of a sweep, from its `summary.json`.

use crate::{
    file::{OutputError, as_text, write_atomically, write_csv},
    report,
};
use serde_json::Value;
use std::path::Path;

const COEFFICIENTS: [&str; 4] = ["drag_coefficient", "lift_coefficient", "side_coefficient", "heat_coefficient"];
const AXES: [&str; 3] = ["x", "y", "z"];

pub struct SweepRow {
    /// The value of each varied key, as it was typed.
    pub values: Vec<String>,
    /// The name of the point's folder.
    pub folder: String,
    /// Each result with its error, by the name of its column.
    pub(crate) results: Vec<(String, [f64; 2])>,
    projected_area: Option<f64>,
    pub warning_codes: Vec<String>,
}

impl SweepRow {
    /// `None` unless the point in this `folder` of the sweep has finished.
    pub fn read(sweep: &Path, folder: &str, values: &[String]) -> Option<Self> {
        let summary: Value =
            serde_json::from_slice(&std::fs::read(sweep.join(folder).join("summary.json")).ok()?).ok()?;
        let mut results = Vec::new();
        let mut add = |owner: &Value, key: &str, column: &str| {
            let pair = [&owner[key], &owner[format!("{key}_err")]];
            let both = |[value, error]: [&Value; 2]| Some([value.as_f64()?, error.as_f64()?]);
            results.extend(both(pair).map(|both| (column.to_owned(), both)));
            results.extend(
                (0..3).filter_map(|k| Some((format!("{column}_{}", AXES[k]), both(pair.map(|vector| &vector[k]))?))),
            );
        };
        COEFFICIENTS.into_iter().for_each(|key| add(&summary, key, key));
        ["force_coefficient", "moment_coefficient"]
            .into_iter()
            .for_each(|column| add(&summary, &format!("{column}s"), column));
        for (name, totals) in summary["boundaries"].as_object()? {
            for key in ["force", "moment", "heat", "mass_flow", "peak_heat_flux"] {
                add(totals, key, &format!("{name}.{key}"));
            }
        }
        add(&summary, "mean_pressure", "mean_pressure");
        let warning_codes =
            summary["warning_codes"].as_array()?.iter().filter_map(Value::as_str).map(String::from).collect();
        let projected_area = summary["projected_area"].as_f64();
        Some(Self { values: values.to_vec(), folder: folder.to_owned(), results, projected_area, warning_codes })
    }

    pub fn get(&self, column: &str) -> Option<[f64; 2]> {
        self.results.iter().find(|(name, _)| name == column).map(|&(_, both)| both)
    }
}

/// A result that a point lacks, such as the drag in a gas at rest, is an empty field.
pub fn write_sweep(folder: &Path, (name, keys): (&str, &[String]), rows: &[&SweepRow]) -> Result<(), OutputError> {
    let mut results: Vec<&str> = Vec::new();
    for (column, _) in rows.iter().flat_map(|row| &row.results) {
        results.extend(Some(column.as_str()).filter(|column| !results.contains(column)));
    }
    let with_errors = results.iter().flat_map(|column| [as_text(column), as_text(&format!("{column}_err"))]);
    let last = ["projected_area", "warning_codes", "folder"].map(String::from);
    let columns: Vec<String> = keys.iter().map(|key| as_text(key)).chain(with_errors).chain(last).collect();
    let record = |row: &&SweepRow| {
        let value = |text: &String| if text.parse::<f64>().is_ok() { text.clone() } else { as_text(text) };
        let numbers = results.iter().flat_map(|column| [0, 1].map(|part| row.get(column).map(|both| both[part])));
        let values: Vec<String> = row.values.iter().map(value).collect();
        (values, numbers.collect::<Vec<_>>(), row.projected_area, row.warning_codes.join(" "), as_text(&row.folder))
    };
    write_csv(folder, "sweep.csv", &columns, rows.iter().map(record))?;
    write_atomically(folder, "sweep.html", |out| report::sweep::write(name, keys, rows, out))
}
