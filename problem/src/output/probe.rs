//! `probe-NAME.csv`: the state at points, to second order.

use super::finite;
use crate::{Case, Condition, Moments, Probe, Solution, State};
use nalgebra::Vector6;
use rarefy_mesh::{Beyond, GradientStencils, Locator, Vector};

pub(super) const COLUMNS: [&str; 9] = ["x", "y", "z", "density", "ux", "uy", "uz", "t_tra", "t_rot"];

/// Extrapolation keeps at least this share of the cell's density and temperatures.
const FLOOR: f64 = 0.1;
/// A point this close to a face, relative to the distance from the cell's centre, lies on it.
const ON_FACE: f64 = 1e-6;

/// ρ, u, T_t and T_r.
type Values = Vector6<f64>;

/// The state at a point, both in the case's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProbeRow {
    pub position: Vector,
    pub state: State,
}

impl ProbeRow {
    pub(super) fn record(&self) -> [f64; 9] {
        let (x, State { density, velocity: u, t_tra, t_rot }) = (self.position, self.state);
        [x.x, x.y, x.z, density, u.x, u.y, u.z, t_tra, t_rot].map(finite)
    }
}

/// Gives a solution's state at any point: the cell's value plus its least-squares gradient.
pub struct Interpolator<'a> {
    case: &'a Case,
    cells: &'a [Moments],
    locator: Locator<'a>,
    stencils: GradientStencils,
}

impl Case {
    pub fn interpolator<'a>(&'a self, solution: &'a Solution) -> Interpolator<'a> {
        let mesh = &self.problem.mesh;
        let stencils = GradientStencils::new(mesh, |boundary| self.problem.conditions[boundary] == Condition::Specular);
        Interpolator { case: self, cells: &solution.cells, locator: Locator::new(mesh), stencils }
    }
}

impl Interpolator<'_> {
    /// The state at a point, both in the case's units. `None` outside the mesh, and zero where no particle ever was.
    pub fn at(&self, position: &Vector) -> Option<State> {
        let (mesh, units) = (&self.case.problem.mesh, &self.case.units);
        let point = mesh.folded(&(position / units.length));
        let touching = self.touching(self.locator.locate(&point)?, point);
        let estimates: Vec<Values> =
            touching.iter().filter_map(|(cell, point)| self.extrapolate(*cell, point)).collect();
        let mean = estimates.iter().sum::<Values>() / estimates.len().max(1) as f64;
        Some(State {
            density: mean[0] * units.density,
            velocity: mesh.unfolded(&(mean.fixed_rows::<3>(1) * units.speed), position),
            t_tra: mean[4] * units.temperature,
            t_rot: mean[5] * units.temperature,
        })
    }

    /// The points of a probe that are in the mesh.
    pub fn along(&self, probe: &Probe) -> Vec<ProbeRow> {
        probe.positions().filter_map(|position| Some(ProbeRow { position, state: self.at(&position)? })).collect()
    }

    /// The cells that share a point on a face, edge or vertex, each with the point on its side of periodic faces.
    fn touching(&self, first: usize, point: Vector) -> Vec<(usize, Vector)> {
        let mesh = &self.case.problem.mesh;
        let mut found = vec![(first, point)];
        let mut next = 0;
        while let Some(&(cell, point)) = found.get(next) {
            for side in mesh.sides(cell) {
                let Beyond::Cell { cell: neighbour, shift } = side.beyond else { continue };
                let distance = |from: Vector| (side.centre - from).dot(&side.normal).abs();
                let is_on_face = distance(point) <= ON_FACE * distance(mesh.cells[cell].centre);
                if is_on_face && found.iter().all(|&(known, _)| known != neighbour) {
                    found.push((neighbour, point + shift));
                }
            }
            next += 1;
        }
        found
    }

    fn extrapolate(&self, cell: usize, point: &Vector) -> Option<Values> {
        let own = self.values(cell, None)?;
        let offset = point - self.case.problem.mesh.cells[cell].centre;
        let changes =
            self.stencils.of(cell).iter().filter_map(|term| {
                Some((self.values(term.cell as usize, term.mirror)? - own) * term.weight.dot(&offset))
            });
        let mut values = own + changes.sum::<Values>();
        for positive in [0, 4, 5] {
            values[positive] = values[positive].max(FLOOR * own[positive]).max(0.0);
        }
        Some(values)
    }

    /// The values of a cell or of its image in a mirror face. `None` for an empty cell.
    fn values(&self, cell: usize, mirror: Option<u32>) -> Option<Values> {
        let State { density, velocity: mut u, t_tra, t_rot } = self.cells.get(cell)?.state;
        if let Some(face) = mirror {
            let normal = self.case.problem.mesh.faces[face as usize].normal;
            u -= normal * (2.0 * u.dot(&normal));
        }
        let values = Values::new(density, u.x, u.y, u.z, t_tra, t_rot);
        (density > 0.0 && values.iter().all(|value| value.is_finite())).then_some(values)
    }
}
