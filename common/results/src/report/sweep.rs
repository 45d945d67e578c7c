//! `sweep.html`: the results of a sweep against a varied key, and the polar.

use super::{
    chart::{Chart, MAX_CURVES, Point},
    curves::{MAX_GALLERIES, charts},
    html::{escaped, page, section, table},
    loads::with_error,
};
use crate::sweep::SweepRow;
use std::io::{self, Write};

const OF_A_STREAM: [&str; 7] = [
    "drag_coefficient",
    "lift_coefficient",
    "side_coefficient",
    "moment_coefficient_x",
    "moment_coefficient_y",
    "moment_coefficient_z",
    "heat_coefficient",
];
/// A key whose values span a larger ratio than this has a logarithmic axis.
const WIDE_RANGE: f64 = 50.0;

pub(crate) fn write(name: &str, keys: &[String], rows: &[&SweepRow], out: &mut dyn Write) -> io::Result<()> {
    let shown = shown_results(rows);
    let heads: Vec<String> =
        keys.iter().cloned().chain(shown.iter().map(|&name| name.to_owned())).chain(["Warnings".to_owned()]).collect();
    let line = |row: &&SweepRow| {
        let results =
            shown.iter().map(|name| row.get(name).map_or_else(String::new, |[value, error]| with_error(value, error)));
        row.values.iter().cloned().chain(results).chain([row.warning_codes.join(", ")]).collect()
    };
    let warned = rows.iter().filter(|row| !row.warning_codes.is_empty()).count();
    let warning = format!(
        "<p class=\"warning\">{}</p>",
        escaped(&format!("{warned} of the points have warnings. Their reports say why."))
    );
    let sections = [
        section("Warnings", if warned > 0 { &warning } else { "" }),
        section("Curves", &curves(keys, rows, &shown)?),
        section("Points", &table("numbers", &heads, rows.iter().map(line))),
    ];
    let lead = format!("A sweep with {} finished points. Errors and bands are one standard error.", rows.len());
    out.write_all(page(name, &lead, &sections.concat()).as_bytes())
}

/// The coefficients in a stream, and otherwise the first results that stand out from their noise.
fn shown_results<'a>(rows: &[&'a SweepRow]) -> Vec<&'a str> {
    if rows.iter().any(|row| row.get(OF_A_STREAM[0]).is_some()) {
        return OF_A_STREAM.to_vec();
    }
    let is_clear = |name: &&str| {
        !name.contains(".moment")
            && rows.iter().filter_map(|row| row.get(name)).any(|[value, error]| value.abs() > 5.0 * error)
    };
    rows.iter()
        .take(1)
        .flat_map(|row| &row.results)
        .map(|(name, _)| name.as_str())
        .filter(is_clear)
        .take(MAX_GALLERIES)
        .collect()
}

/// Against the key of numbers that has the most values, with a curve for each combination of the others.
fn curves(keys: &[String], rows: &[&SweepRow], shown: &[&str]) -> io::Result<String> {
    let numbers = |key: usize| {
        rows.iter().map(|row| row.values[key].parse().ok().filter(|x: &f64| x.is_finite())).collect::<Vec<_>>()
    };
    let distinct = |&key: &usize| {
        numbers(key).into_iter().flatten().map(f64::to_bits).collect::<std::collections::BTreeSet<_>>().len()
    };
    let Some(key) = (0..keys.len()).rev().filter(|key| distinct(key) > 1).max_by_key(distinct) else {
        return Ok(String::new());
    };
    let [low, high] = [f64::min, f64::max].map(|pick| numbers(key).into_iter().flatten().reduce(pick).unwrap_or(0.0));
    let is_wide = low > 0.0 && high > WIDE_RANGE * low;
    let mut families: Vec<(String, Vec<(f64, &SweepRow)>)> = Vec::new();
    for (x, row) in numbers(key).into_iter().zip(rows).filter_map(|(x, &row)| Some((x?, row))) {
        let others = (0..keys.len())
            .filter(|&other| other != key)
            .map(|other| format!("{} = {}", short(&keys[other]), row.values[other]));
        let name = others.collect::<Vec<_>>().join(", ");
        let place = families.iter().position(|(own, _)| *own == name).unwrap_or_else(|| {
            families.push((name, Vec::new()));
            families.len() - 1
        });
        families[place].1.push((if is_wide { x.log10() } else { x }, row));
    }
    families.iter_mut().for_each(|(_, points)| points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let x_label = if is_wide { format!("log₁₀ of {}", short(&keys[key])) } else { short(&keys[key]).to_owned() };
    let gallery = |some: &'_ [(String, Vec<(f64, &SweepRow)>)]| {
        let chart = |title: String, result: &str, against: Option<&str>| {
            let point = |&(x, row): &(f64, &SweepRow)| {
                let ([y, error], x) = (row.get(result)?, against.map_or(Some(x), |other| Some(row.get(other)?[0]))?);
                Some(Point { x, y, band: [y - error, y + error] })
            };
            let curves = some.iter().map(|(name, points)| (name.as_str(), points.iter().filter_map(point).collect()));
            Chart::new(title, against.map_or(x_label.clone(), String::from), curves.collect())
        };
        let polar = (shown == OF_A_STREAM)
            .then(|| chart("Polar: lift_coefficient".to_owned(), OF_A_STREAM[1], Some(OF_A_STREAM[0])));
        charts(
            &format!("Along {}.", keys[key]),
            polar.into_iter().chain(shown.iter().map(|&result| chart(result.to_owned(), result, None))),
        )
    };
    families.chunks(MAX_CURVES).take(MAX_GALLERIES).map(gallery).collect()
}

/// A key without its table.
fn short(key: &str) -> &str {
    key.split_once('.').map_or(key, |(_, rest)| rest)
}
