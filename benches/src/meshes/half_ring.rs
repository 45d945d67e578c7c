//! Quadrangles about the upper half of a cylinder, as an SU2 file.

use std::f64::consts::FRAC_PI_2;

/// Around the front quarter, around the rear one, and outwards.
const CELLS: [usize; 3] = [48, 24, 60];
/// Each layer is so much thicker than the one under it. At the nose the first has 1/3000 of the diameter.
const GROWTH: f64 = 1.08;
/// How far the mesh reaches ahead of the centre, and to the side and behind it, in diameters.
const REACH: [f64; 2] = [0.92, 1.48];

pub fn text(diameter: f64) -> String {
    let [front, rear, layers] = CELLS;
    let around = front + rear;
    let point = |i: usize, j: usize| {
        let quarters = if i < front { i as f64 / front as f64 } else { 1.0 + (i - front) as f64 / rear as f64 };
        let (sine, cosine) = (FRAC_PI_2 * quarters).sin_cos();
        let share = (GROWTH.powi(j as i32) - 1.0) / (GROWTH.powi(layers as i32) - 1.0);
        let [along, across] = [REACH[usize::from(i >= front)], REACH[1]].map(|reach| 0.5 + share * (reach - 0.5));
        format!("{} {}", -diameter * along * cosine, diameter * across * sine)
    };
    let node = |i: usize, j: usize| i * (layers + 1) + j;
    let quadrangle = |i, j| format!("9 {} {} {} {}", node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1));
    let arc = |j| Vec::from_iter((0..around).map(|i| format!("3 {} {}", node(i, j), node(i + 1, j))));
    let ray = |i| Vec::from_iter((0..layers).map(|j| format!("3 {} {}", node(i, j), node(i, j + 1))));
    let lists = [
        ("NELEM", Vec::from_iter((0..around).flat_map(|i| (0..layers).map(move |j| quadrangle(i, j))))),
        ("NPOIN", Vec::from_iter((0..=around).flat_map(|i| (0..=layers).map(move |j| point(i, j))))),
        ("NMARK= 3\nMARKER_TAG= body\nMARKER_ELEMS", arc(0)),
        ("MARKER_TAG= farfield\nMARKER_ELEMS", arc(layers)),
        ("MARKER_TAG= symmetry\nMARKER_ELEMS", [ray(0), ray(around)].concat()),
    ];
    format!(
        "NDIME= 2\n{}",
        lists.map(|(key, lines)| format!("{key}= {}\n{}\n", lines.len(), lines.join("\n"))).concat()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_reads_back_with_its_wall_on_the_circle() {
        let file = tempfile::Builder::new().suffix(".su2").tempfile().unwrap();
        std::fs::write(&file, text(2.0)).unwrap();
        let mesh = rarefy_mesh::read(file.path(), 1.0).unwrap();
        let body = mesh.boundaries.iter().find(|boundary| boundary.name == "body").unwrap();
        assert_eq!((mesh.cells.len(), body.faces.len()), (4320, 72));
        assert!(mesh.faces[body.faces.clone()].iter().all(|face| (face.centre.xy().norm() - 1.0).abs() < 1e-3));
    }
}
