//! The gas along the normal of a wall face, cell by cell.

use crate::correction::corrected_share;
use rarefy_mesh::{Across, Beyond, Vector};
use rarefy_model::{Model, Solution, State, Values, WallState};
use rarefy_statistics::FieldNoise;

/// A cell whose centre is no further along than this share of its width adds nothing to the profile.
const LEAST_ADVANCE: f64 = 0.3;

/// A point of a profile, level with the centre of a cell.
#[derive(Clone, Copy)]
pub(super) struct Station {
    pub cell: usize,
    /// The distance from the wall.
    pub height: f64,
    /// The cell's mean chord along the normal.
    pub width: f64,
    pub state: State,
    /// The standard errors of the state.
    pub noise: Values,
    /// Whether the synthetic equations, rather than the particles, carry the fluxes through the cell.
    pub is_corrected: bool,
    /// The share of the cycles in which they do.
    pub corrected_share: f64,
    pub particle_share: f64,
    /// The wall at which the profile ends, if this is its last cell.
    pub ceiling: Option<Surface>,
}

/// A wall at one end of a profile.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    pub height: f64,
    pub wall: WallState,
    pub accommodation: f64,
}

impl Surface {
    /// `None` unless the face is on a wall that scatters diffusely.
    pub fn at(model: &Model, face: usize, height: f64) -> Option<Self> {
        let Across::Boundary(boundary) = model.mesh.faces[face].across else { return None };
        let condition = Some(&model.conditions[boundary as usize]).filter(|condition| condition.is_wall())?;
        let (wall, accommodation) = (
            model.condition_at(boundary as usize, face).wall_state(&model.mesh.faces[face].normal),
            condition.accommodation(),
        );
        (accommodation > 0.0).then_some(Self { height, wall, accommodation })
    }

    /// The gas meets the wall's state this many mean free paths behind the wall.
    pub fn slip(&self) -> f64 {
        (2.0 - self.accommodation) / self.accommodation
    }
}

pub(super) struct Profiles<'a> {
    model: &'a Model,
    solution: &'a Solution,
    noise: FieldNoise<'a>,
}

impl<'a> Profiles<'a> {
    pub fn new(model: &'a Model, solution: &'a Solution) -> Self {
        Self { model, solution, noise: FieldNoise::new(model, solution) }
    }

    /// The stations from a wall face up to the next boundary or empty cell.
    pub fn above(&self, face: usize) -> impl Iterator<Item = Station> + '_ {
        let face = self.model.mesh.faces[face];
        let (foot, up) = (face.centre, -face.normal);
        let cells = cells_along(self.model, face.owner as usize, foot, up);
        let mut reached = f64::NEG_INFINITY;
        cells.take_while(|&(cell, _)| self.solution.cells[cell].state.is_physical()).filter_map(move |(cell, exit)| {
            let (height, width) = ((self.model.mesh.cells[cell].centre - foot).dot(&up), self.chord(cell, &up));
            if height < reached + LEAST_ADVANCE * width {
                return None;
            }
            reached = height.max(0.0);
            let (state, noise) = (self.state_at(cell, &(foot + up * reached)), self.noise.of_cell(cell));
            let (corrected, ceiling) =
                (corrected_share(self.model, self.solution, cell), self.ceiling(exit, &foot, &up));
            let particle_share = self.solution.particle_share(cell);
            Some(Station {
                cell,
                height: reached,
                width,
                state,
                noise,
                is_corrected: corrected.is_some(),
                corrected_share: corrected.unwrap_or(0.0),
                particle_share,
                ceiling,
            })
        })
    }

    fn ceiling(&self, exit: usize, foot: &Vector, up: &Vector) -> Option<Surface> {
        let face = &self.model.mesh.faces[exit];
        Surface::at(self.model, exit, (face.centre - foot).dot(&face.normal) / up.dot(&face.normal))
    }

    /// The volume over the area of the cell's shadow.
    fn chord(&self, cell: usize, direction: &Vector) -> f64 {
        let shadows: f64 = self.model.mesh.sides(cell).map(|side| side.area * side.normal.dot(direction).abs()).sum();
        2.0 * self.model.mesh.cells[cell].volume / shadows
    }

    fn state_at(&self, cell: usize, point: &Vector) -> State {
        let state_of = |cell: usize| self.solution.cells[cell].state;
        let change = self.model.gradient(cell, state_of) * (point - self.model.mesh.cells[cell].centre);
        Some(State::of_values(&(state_of(cell).values() + change))).filter(State::is_physical).unwrap_or(state_of(cell))
    }
}

/// The cells on a ray from a point of the `first`, each with the face through which the ray leaves it. They end at a
/// boundary or a periodic face.
pub(in crate::verdict) fn cells_along(
    model: &Model,
    first: usize,
    start: Vector,
    direction: Vector,
) -> impl Iterator<Item = (usize, usize)> + '_ {
    let (mesh, mut next) = (&model.mesh, Some((first, start)));
    let crossings = std::iter::from_fn(move || {
        let (cell, point) = next.take()?;
        let exit = mesh.ray_exit(cell, &point, &direction)?;
        next = match mesh.side(cell, exit.face).beyond {
            Beyond::Cell { cell, shift } if shift == Vector::zeros() => Some((cell, point + direction * exit.time)),
            _ => None,
        };
        Some((cell, exit.face))
    });
    // Round-off can keep a ray circling an edge.
    crossings.take(mesh.cells.len().min(10_000))
}
