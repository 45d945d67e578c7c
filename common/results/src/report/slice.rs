//! A plane through the mesh, as a grid of pixels that each know their cell.

use super::outline::crossings;
use rarefy_case::bounds;
use rarefy_mesh::{Across, Mesh, Vector};
use rarefy_model::Model;

/// The picture's longer side in pixels.
const PIXELS: f64 = 440.0;
/// A more slender view is stretched.
const MAX_ASPECT: f64 = 4.0;
/// The view reaches this many body sizes beyond a body in a stream.
const SURROUNDINGS: f64 = 1.5;
/// The plane is shifted by this fraction of the mesh's size, to keep it off the faces of a regular mesh.
const NUDGE: f64 = 1.234e-6;

pub(super) struct Slice {
    /// The coordinates that run across and up the picture, and the one that is constant.
    pub axes: [usize; 3],
    /// Opposite corners of the view. Both lie in the plane.
    pub low: Vector,
    pub high: Vector,
    pub width: usize,
    pub height: usize,
    /// The cell of each pixel, by rows from the top. `None` outside the gas.
    pub cells: Vec<Option<u32>>,
}

impl Slice {
    pub fn of(model: &Model) -> Self {
        let normal = normal_axis(model);
        let axes @ [across, up, _] = [[1, 2, 0], [0, 2, 1], [0, 1, 2]][normal];
        let (low, high) = view(model, normal);
        let aspect = ((high[across] - low[across]) / (high[up] - low[up])).clamp(MAX_ASPECT.recip(), MAX_ASPECT);
        let [width, height] = [aspect, aspect.recip()].map(|ratio| (PIXELS * ratio.min(1.0)).round() as usize);
        let mut slice = Self { axes, low, high, width, height, cells: vec![None; width * height] };
        slice.fill(&model.mesh);
        slice
    }

    /// Along a row of pixels, a cell lies between alternate crossings of its faces.
    fn fill(&mut self, mesh: &Mesh) {
        let mut rows: Vec<Vec<(u32, f64)>> = vec![Vec::new(); self.height];
        let is_above: Vec<bool> = mesh.nodes.iter().map(|node| node[self.axes[2]] >= self.low[self.axes[2]]).collect();
        let is_cut = |nodes: &[u32]| nodes.iter().any(|&node| is_above[node as usize] != is_above[nodes[0] as usize]);
        for (index, face) in mesh.faces.iter().enumerate().filter(|&(index, _)| is_cut(&mesh.face_nodes[index])) {
            let neighbour = if let Across::Cell(cell) = face.across { Some(cell) } else { None };
            for [[x0, y0], [x1, y1]] in mesh.triangles(index).filter_map(|triangle| self.cut(&triangle)) {
                let [first, end] = [y0.min(y1), y0.max(y1)].map(|y| (y.ceil() as usize).min(self.height));
                for (row, crossings) in rows.iter_mut().enumerate().take(end).skip(first) {
                    let x = x0 + (x1 - x0) * (row as f64 - y0) / (y1 - y0);
                    crossings.extend([face.owner].into_iter().chain(neighbour).map(|cell| (cell, x)));
                }
            }
        }
        for (pixels, mut crossings) in self.cells.chunks_mut(self.width).zip(rows) {
            crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            for pair in crossings.chunk_by(|a, b| a.0 == b.0).flat_map(|of_cell| of_cell.chunks_exact(2)) {
                let [first, end] = [pair[0].1, pair[1].1].map(|x| (x.ceil() as usize).min(pixels.len()));
                pixels.iter_mut().take(end).skip(first).for_each(|pixel| *pixel = Some(pair[0].0));
            }
        }
    }

    /// Where the plane cuts a triangle, in coordinates whose whole numbers are the centres of pixels.
    fn cut(&self, triangle: &[Vector; 3]) -> Option<[[f64; 2]; 2]> {
        let [across, up, normal] = self.axes;
        let in_pixels = |point: Vector| {
            let share = |axis: usize| (point[axis] - self.low[axis]) / (self.high[axis] - self.low[axis]);
            [share(across) * self.width as f64 - 0.5, (1.0 - share(up)) * self.height as f64 - 0.5]
        };
        Some(crossings(triangle, |point| point[normal] - self.low[normal])?.map(in_pixels))
    }
}

/// A direction in which the mesh is one layer or thin, or else one across the stream. z if there is a choice.
fn normal_axis(model: &Model) -> usize {
    let (low, high) = bounds(model.mesh.cells.iter().map(|cell| &cell.centre));
    let extent = high - low;
    let is_flat = |axis: &usize| extent[*axis] <= 1e-6 * extent.max();
    let is_thin = |axis: &usize| (0..3).all(|other| other == *axis || extent[*axis] < 0.2 * extent[other]);
    let across_stream = if model.drag_direction().is_some_and(|along| along.iamax() == 2) { 1 } else { 2 };
    (0..3).rev().find(is_flat).or((0..3).rev().find(is_thin)).unwrap_or(across_stream)
}

/// The corners of the view: the whole mesh, cut through its centroid, or the surroundings of a body in a stream, cut
/// through its middle.
fn view(model: &Model, normal: usize) -> (Vector, Vector) {
    let mesh = &model.mesh;
    let (mut low, mut high) = bounds(&mesh.nodes);
    let nudge = NUDGE * (high - low)[normal];
    let mut level = mesh.cells.iter().map(|cell| cell.centre[normal] * cell.volume).sum::<f64>() / mesh.volume();
    let faces = model.walls().flat_map(|wall| mesh.boundaries[wall].faces.clone());
    if model.drag_direction().is_some() && faces.clone().next().is_some() {
        let corners = faces.flat_map(|face| &mesh.face_nodes[face]).map(|&node| &mesh.nodes[node as usize]);
        let (body_low, body_high) = bounds(corners);
        let mut size = body_high - body_low;
        size[normal] = 0.0;
        let margin = Vector::repeat(SURROUNDINGS * size.max());
        level = (0.5 * (body_low + body_high)[normal]).clamp(low[normal], high[normal] - 2.0 * nudge);
        (low, high) = (low.sup(&(body_low - margin)), high.inf(&(body_high + margin)));
    }
    (low[normal], high[normal]) = (level + nudge, level + nudge);
    (low, high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rarefy_case::Case;
    use rarefy_mesh::Locator;

    #[test]
    fn each_pixel_shows_the_cell_at_its_centre() {
        let text = "
            reference.knudsen = 1
            mesh = { generator = 'capsule', cells = [5, 12, 7], outer_radius = 2 }
            freestream.mach = 2
            boundary = { body.type = 'wall', farfield.type = 'freestream' }
        ";
        let model = Case::from_text(text, ".".as_ref(), &[]).unwrap().model;
        let (slice, locator) = (Slice::of(&model), Locator::new(&model.mesh));
        assert!(slice.axes == [0, 1, 2] && slice.cells.contains(&None));
        for (pixel, &cell) in slice.cells.iter().enumerate().step_by(97) {
            let across = ((pixel % slice.width) as f64 + 0.5) / slice.width as f64;
            let down = ((pixel / slice.width) as f64 + 0.5) / slice.height as f64;
            let point = slice.low + (slice.high - slice.low).component_mul(&Vector::new(across, 1.0 - down, 0.0));
            assert_eq!(cell.map(|cell| cell as usize), locator.locate(&point), "{point}");
        }
    }
}
