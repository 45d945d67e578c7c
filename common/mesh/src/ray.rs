//! Where a ray leaves a cell of any shape.
//!
//! Each triangle of the cell's surface gets the watertight test in `line` (Woop, Benthin and Wald, 2013).

use crate::geometry::area_vector;
use crate::line::Line;
use crate::{Across, Mesh, Vector};

/// A position that is nearer to a wall than this share of its cell's size is on it.
const ON_A_SHEET: f64 = 1e-5;

/// Where a ray leaves a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exit {
    pub face: usize,
    /// The time of flight to the exit, which is never negative.
    pub time: f64,
    /// The outward unit normal of the triangle hit. Its product with the velocity is positive.
    pub normal: Vector,
}

/// Where a line meets a triangle of a cell.
struct Crossing {
    face: usize,
    time: f64,
    outwards: bool,
    triangle: [Vector; 3],
}

impl Mesh {
    /// Where a ray leaves a cell, which may be warped or concave, through the triangles of [`Mesh::triangles`].
    ///
    /// The line meets the cell in intervals. This is the end of the one that holds the position or, as round-off may
    /// leave the position outside, of the nearest one. It is `None` if the line misses the cell.
    pub fn ray_exit(&self, cell: usize, position: &Vector, velocity: &Vector) -> Option<Exit> {
        let line = Line::new(position, velocity);
        let (mut behind, mut ahead) = (None::<Exit>, None::<Exit>);
        self.for_each_crossing(cell, &line, |crossing| {
            if crossing.outwards && self.is_sheet_just_left(cell, &line, velocity, &crossing) {
                return;
            }
            let nearest = if crossing.time < 0.0 { &mut behind } else { &mut ahead };
            if crossing.outwards && nearest.is_none_or(|exit| crossing.time.abs() < exit.time.abs()) {
                let normal = area_vector(&crossing.triangle).normalize();
                if normal.dot(velocity) > 0.0 {
                    *nearest = Some(Exit { face: crossing.face, time: crossing.time, normal });
                }
            }
        });
        let exit = match (behind, ahead) {
            (Some(behind), Some(ahead)) => {
                let entry = self.entry_nearest(0.5 * (behind.time + ahead.time), cell, &line);
                if entry.is_some_and(|entry| -behind.time < entry) { behind } else { ahead }
            }
            _ => ahead.or(behind)?,
        };
        Some(Exit { time: exit.time.max(0.0), ..exit })
    }

    /// Whether an exit is the back of a wall without thickness that lies within the cell, and that the position is on.
    /// Round-off may have put a particle which has bounced off that wall just behind it.
    #[inline]
    fn is_sheet_just_left(&self, cell: usize, line: &Line, velocity: &Vector, exit: &Crossing) -> bool {
        let is_at_hand = |crossing: &Crossing| {
            let face = &self.faces[crossing.face];
            let height = crossing.time * velocity.dot(&face.normal);
            matches!(face.across, Across::Boundary(_))
                && height.abs().powi(3) < ON_A_SHEET.powi(3) * self.cells[cell].volume
        };
        let mut has_front = false;
        if is_at_hand(exit) {
            let slack =
                1e-4 * ON_A_SHEET * self.cells[cell].volume.cbrt() / velocity.dot(&self.faces[exit.face].normal).abs();
            self.for_each_crossing(cell, line, |entry| {
                let is_opposite = self.faces[entry.face].normal.dot(&self.faces[exit.face].normal) < -0.99;
                has_front |= !entry.outwards && is_opposite && is_at_hand(&entry) && entry.time >= exit.time - slack;
            });
        }
        has_front
    }

    /// The time of the entry nearest to `time`. Midway between two exits, that is the entry that lies between them,
    /// even where round-off has put it just beyond one.
    fn entry_nearest(&self, time: f64, cell: usize, line: &Line) -> Option<f64> {
        let mut nearest = None::<f64>;
        self.for_each_crossing(cell, line, |crossing| {
            if !crossing.outwards && nearest.is_none_or(|entry| (crossing.time - time).abs() < (entry - time).abs()) {
                nearest = Some(crossing.time);
            }
        });
        nearest
    }

    #[inline]
    fn for_each_crossing(&self, cell: usize, line: &Line, mut visit: impl FnMut(Crossing)) {
        for &face in &self.cell_faces[cell] {
            let face = face as usize;
            let owned = self.faces[face].owner as usize == cell;
            for [a, b, c] in self.triangles(face) {
                if let Some((time, along_normal)) = line.pierce(&[a, b, c]) {
                    let triangle = if owned { [a, b, c] } else { [b, a, c] };
                    visit(Crossing { face, time, outwards: along_normal == owned, triangle });
                }
            }
        }
    }
}
