//! Wavefront OBJ files: their vertices, their polygons, and the names of their groups, objects and materials.

use super::text::{damage, keyword, lines, point, quoted};
use crate::surface::{Surface, Triangle, area_vector};
use rarefy_mesh::Vector;
use rustc_hash::FxHashMap;

/// The work on a polygon grows as the cube of its corners.
const MOST_CORNERS: usize = 2000;
/// The statements that add no area.
const IGNORED: [&str; 29] = [
    "vt",
    "vn",
    "vp",
    "vc",
    "s",
    "l",
    "p",
    "mg",
    "mtllib",
    "maplib",
    "usemap",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv",
    "curv2",
    "parm",
    "trim",
    "hole",
    "end",
];

pub(super) fn opens(text: &str) -> bool {
    let first = lines(text).map(|(_, line)| keyword(line).0).find(|word| !word.starts_with('#'));
    first.is_some_and(|word| ["v", "vn", "vt", "o", "g", "s", "f", "mtllib", "usemtl"].contains(&word))
}

pub(super) fn parse(text: &str) -> Result<Surface, String> {
    let mut surface = Surface { format: "OBJ".into(), ..Surface::default() };
    let (mut vertices, mut polygons, mut numbers) = (Vec::new(), Vec::new(), FxHashMap::<Vec<String>, u32>::default());
    // The present material, groups and object.
    let (mut names, mut group) = ([const { Vec::<String>::new() }; 3], None);
    for (number, statement) in statements(text) {
        let (word, rest) = keyword(&statement);
        match word {
            "v" => vertices.push(point(number, &mut rest.split_whitespace())?),
            "f" | "fo" => {
                let group = *group.get_or_insert_with(|| {
                    *numbers.entry(names.concat()).or_insert_with(|| {
                        surface.groups.push(names.concat());
                        surface.groups.len() as u32 - 1
                    })
                });
                polygons.push((number, group, corners(number, rest, vertices.len())?));
            }
            "usemtl" => (names[0], group) = (Vec::from_iter((!rest.is_empty()).then(|| rest.to_owned())), None),
            "g" => (names[1], group) = (rest.split_whitespace().map(String::from).collect(), None),
            "o" => {
                (names[1], names[2], group) =
                    (Vec::new(), Vec::from_iter((!rest.is_empty()).then(|| rest.to_owned())), None)
            }
            "surf" => {
                return Err(format!("line {number}: this is a free-form surface; export the body as a polygon mesh"));
            }
            _ if word.is_empty() || IGNORED.contains(&word) => {}
            _ => return Err(damage(number, &format!("{} is no statement of an OBJ file", quoted(word)))),
        }
    }
    for (number, group, corners) in polygons {
        let missing = |corner: usize| {
            damage(number, &format!("a face has vertex {}, and the file has {}", corner + 1, vertices.len()))
        };
        let points = corners.into_iter().map(|corner| vertices.get(corner).copied().ok_or_else(|| missing(corner)));
        surface.triangles.extend(triangulated(points.collect::<Result<_, _>>()?));
        surface.group_of.resize(surface.triangles.len(), group);
    }
    Ok(surface)
}

/// The lines without their comments, joined where one ends with a backslash.
fn statements(text: &str) -> impl Iterator<Item = (usize, String)> {
    let mut lines = lines(text).map(|(number, line)| (number, line.split('#').next().unwrap_or_default().trim_end()));
    std::iter::from_fn(move || {
        let (number, mut statement) = lines.next().map(|(number, line)| (number, line.to_owned()))?;
        while statement.ends_with('\\') {
            statement.pop();
            statement.extend([" ", lines.next().map_or("", |(_, line)| line)]);
        }
        Some((number, statement))
    })
}

/// The vertices of a face, from 0. A negative number counts back from the last of the vertices `so_far`.
fn corners(line: usize, words: &str, so_far: usize) -> Result<Vec<usize>, String> {
    let corner = |word: &str| {
        let number = word.split('/').next().and_then(|number| number.parse::<isize>().ok());
        let corner = number.and_then(|number| {
            if number < 0 { so_far.checked_add_signed(number) } else { (number as usize).checked_sub(1) }
        });
        corner.ok_or_else(|| damage(line, &format!("{} is not the number of a vertex", quoted(word))))
    };
    let corners: Vec<usize> = words.split_whitespace().map(corner).collect::<Result<_, _>>()?;
    match corners.len() {
        3..=MOST_CORNERS => Ok(corners),
        count => Err(damage(line, &format!("a face has {count} vertices, and needs 3 to {MOST_CORNERS}"))),
    }
}

/// Cuts off ears, so that a concave polygon keeps its shape. A convex one becomes a fan about its first corner.
fn triangulated(mut corners: Vec<Vector>) -> Vec<Triangle> {
    let normal: Vector = corners[1..].windows(2).map(|edge| area_vector(&[corners[0], edge[0], edge[1]])).sum();
    let mut triangles = Vec::new();
    while corners.len() >= 3 {
        let ear_at = |k: usize| [k - 1, k, k + 1].map(|corner| corners[corner % corners.len()]);
        let is_ear = |&k: &usize| {
            let ear = ear_at(k);
            let holds = |point: &Vector| {
                (0..3).all(|side| area_vector(&[ear[side], ear[(side + 1) % 3], *point]).dot(&normal) >= 0.0)
            };
            area_vector(&ear).dot(&normal) > 0.0 && !corners.iter().any(|point| !ear.contains(point) && holds(point))
        };
        let tip = (1..=corners.len()).find(is_ear).unwrap_or(1);
        triangles.push(ear_at(tip));
        corners.remove(tip % corners.len());
    }
    triangles
}
