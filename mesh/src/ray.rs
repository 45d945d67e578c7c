//! Where a ray leaves a cell of any shape.

use crate::geometry::area_vector;
use crate::{Mesh, Vector};

/// Where a ray leaves a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exit {
    pub face: usize,
    /// Never negative.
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
        let (mut behind, mut ahead) = (None::<Exit>, None::<Exit>);
        self.for_each_crossing(cell, position, velocity, |crossing| {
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
                let entry = self.entry_nearest(0.5 * (behind.time + ahead.time), cell, position, velocity);
                if entry.is_some_and(|entry| -behind.time < entry) { behind } else { ahead }
            }
            _ => ahead.or(behind)?,
        };
        Some(Exit { time: exit.time.max(0.0), ..exit })
    }

    /// The time of the entry nearest to `time`. Midway between two exits, that is the entry that lies between them,
    /// even where round-off has put it just beyond one.
    fn entry_nearest(&self, time: f64, cell: usize, position: &Vector, velocity: &Vector) -> Option<f64> {
        let mut nearest = None::<f64>;
        self.for_each_crossing(cell, position, velocity, |crossing| {
            if !crossing.outwards && nearest.is_none_or(|entry| (crossing.time - time).abs() < (entry - time).abs()) {
                nearest = Some(crossing.time);
            }
        });
        nearest
    }

    #[inline]
    fn for_each_crossing(&self, cell: usize, position: &Vector, velocity: &Vector, mut visit: impl FnMut(Crossing)) {
        for &face in &self.cell_faces[cell] {
            let face = face as usize;
            let owned = self.faces[face].owner as usize == cell;
            for [a, b, c] in self.triangles(face) {
                if let Some((time, along_normal)) = pierce(&[a, b, c], position, velocity) {
                    let triangle = if owned { [a, b, c] } else { [b, a, c] };
                    visit(Crossing { face, time, outwards: along_normal == owned, triangle });
                }
            }
        }
    }
}

/// The time at which a line meets a triangle, edges included, and whether it runs along the triangle's normal.
///
/// The products v·((a−x)×(b−x)) change sign exactly when a and b are exchanged, so no line slips between triangles.
/// They are also the barycentric weights of the hit, which keeps the time of a grazing line within the triangle.
#[inline(always)]
pub(crate) fn pierce(triangle: &[Vector; 3], position: &Vector, velocity: &Vector) -> Option<(f64, bool)> {
    let (a, b, c) = (triangle[0] - position, triangle[1] - position, triangle[2] - position);
    let (wa, wb, wc) = (velocity.dot(&b.cross(&c)), velocity.dot(&c.cross(&a)), velocity.dot(&a.cross(&b)));
    let along = (wa >= 0.0) & (wb >= 0.0) & (wc >= 0.0);
    let against = (wa <= 0.0) & (wb <= 0.0) & (wc <= 0.0);
    (along != against).then(|| {
        let hit = (wa * a + wb * b + wc * c) / (wa + wb + wc);
        (hit.dot(velocity) / velocity.norm_squared(), along)
    })
}
