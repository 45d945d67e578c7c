//! The connected regions of a mesh, and what each of them conserves.

use crate::{gas::Gas, model::Model, state::State};
use nalgebra::{Matrix3, Vector5};
use rarefy_mesh::{Beyond, Vector};
use serde::{Deserialize, Serialize};

/// A direction is free if the boundaries' area that faces it is below this fraction of their whole area.
const FACING_SHARE: f64 = 1e-10;

/// The mass, momentum and energy of some gas.
pub type Content = Vector5<f64>;

impl Gas {
    /// The content of the gas in this state that fills a volume.
    #[doc(hidden)]
    pub fn content(&self, state: &State, volume: f64) -> Content {
        let internal = 1.5 * state.t_tra + 0.5 * self.rotational_dof * state.t_rot;
        content(state.density * volume, &state.velocity, internal)
    }
}

/// The content of a mass with this velocity, and this `internal` energy per unit mass.
#[inline]
pub fn content(mass: f64, velocity: &Vector, internal: f64) -> Content {
    Content::new(1.0, velocity.x, velocity.y, velocity.z, 0.5 * velocity.norm_squared() + internal) * mass
}

/// Cells that are joined by faces.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Region {
    /// No gas enters or leaves.
    pub is_closed: bool,
    /// No boundary exchanges energy either.
    pub is_isolated: bool,
    /// Gas leaves it only by sticking to walls, so its pressure is the one at which they remove what its sources bring.
    pub is_pumped: bool,
    /// The content at the start.
    pub initial: Content,
    /// In an isolated region, the projection on the directions that no boundary faces and no rotated pair turns.
    free: Matrix3<f64>,
}

/// A change that gives a region back what it conserves: ρ is scaled, and so is the motion about the mean velocity.
#[derive(Clone, Copy, Debug)]
pub struct Restoration {
    pub density_factor: f64,
    /// The factor on temperatures and internal energies.
    pub heat_factor: f64,
    /// The mean velocity before and after.
    means: [Vector; 2],
}

impl Restoration {
    pub const NONE: Self = Self { density_factor: 1.0, heat_factor: 1.0, means: [Vector::new(0.0, 0.0, 0.0); 2] };

    #[inline]
    pub fn velocity(&self, velocity: &Vector) -> Vector {
        self.means[1] + (velocity - self.means[0]) * self.heat_factor.sqrt()
    }

    /// What balances the flows of a pumped region: the walls remove `pumped`, and the `net` flow is out of the region.
    pub fn balancing(net: f64, pumped: f64) -> Self {
        Self { density_factor: if pumped > 0.0 { (1.0 - net / pumped).clamp(0.5, 2.0) } else { 1.0 }, ..Self::NONE }
    }

    pub fn state(&self, state: &State) -> State {
        let [t_tra, t_rot] = [state.t_tra, state.t_rot].map(|temperature| temperature * self.heat_factor);
        State::new(state.density * self.density_factor, self.velocity(&state.velocity), t_tra, t_rot)
    }
}

impl Region {
    /// What takes the `found` content to the `wanted` one, in all that this region conserves.
    pub fn restoration(&self, found: &Content, wanted: &Content) -> Restoration {
        if !self.is_closed || found[0] <= 0.0 {
            return Restoration::NONE;
        }
        let of_mass = Restoration { density_factor: wanted[0] / found[0], ..Restoration::NONE };
        let [before, target] = [found, wanted].map(|content| content.fixed_rows::<3>(1) / content[0]);
        let after = before + self.free * (target - before);
        let thermal = |content: &Content, mean: &Vector| content[4] / content[0] - 0.5 * mean.norm_squared();
        let heat_factor = thermal(wanted, &after) / thermal(found, &before);
        let can_be_scaled = heat_factor.is_finite() && heat_factor > 0.0;
        if self.is_isolated && can_be_scaled {
            Restoration { heat_factor, means: [before, after], ..of_mass }
        } else {
            of_mass
        }
    }
}

/// All regions of a mesh, and the region of each of some cells.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Regions {
    pub list: Vec<Region>,
    /// Empty if there is only one region.
    of_cells: Vec<u32>,
}

impl Regions {
    /// An index into the `list`.
    #[inline]
    pub fn of(&self, cell: usize) -> usize {
        self.of_cells.get(cell).map_or(0, |&region| region as usize)
    }

    /// The same regions for a part of the mesh, which has these `cells`.
    pub fn for_cells(&self, cells: &[u32]) -> Self {
        let of_cells = cells.iter().filter_map(|&cell| self.of_cells.get(cell as usize).copied()).collect();
        Self { list: self.list.clone(), of_cells }
    }

    pub fn has_closed(&self) -> bool {
        self.list.iter().any(|region| region.is_closed)
    }

    pub fn has_pumped(&self) -> bool {
        self.list.iter().any(|region| region.is_pumped)
    }

    pub fn has_isolated(&self) -> bool {
        self.list.iter().any(|region| region.is_isolated)
    }

    /// The sum over each region of the `content` of the cells.
    pub fn totals(&self, cells: impl IntoIterator<Item = usize>, content: impl Fn(usize) -> Content) -> Vec<Content> {
        let mut totals = vec![Content::zeros(); self.list.len()];
        cells.into_iter().for_each(|cell| totals[self.of(cell)] += content(cell));
        totals
    }

    /// What gives each region its initial content back, from the one that is `found`.
    pub fn restorations(&self, found: &[Content]) -> Vec<Restoration> {
        self.list.iter().zip(found).map(|(region, found)| region.restoration(found, &region.initial)).collect()
    }
}

#[doc(hidden)]
impl Model {
    /// The regions of the whole mesh, in the order of their first cells.
    pub fn regions(&self) -> Regions {
        const UNREACHED: u32 = u32::MAX;
        let (mut list, mut of_cells) = (Vec::new(), vec![UNREACHED; self.mesh.cells.len()]);
        for first in 0..of_cells.len() {
            if of_cells[first] != UNREACHED {
                continue;
            }
            let (mut cells, mut visited) = (vec![first], 0);
            of_cells[first] = list.len() as u32;
            while let Some(&cell) = cells.get(visited) {
                let is_new = |&other: &usize| std::mem::replace(&mut of_cells[other], list.len() as u32) == UNREACHED;
                cells.extend(self.mesh.neighbours(cell).filter(is_new));
                visited += 1;
            }
            list.push(self.region_of(&cells));
        }
        if list.len() == 1 {
            of_cells = Vec::new();
        }
        Regions { list, of_cells }
    }

    fn region_of(&self, cells: &[usize]) -> Region {
        let (mut is_closed, mut is_isolated) = (true, self.acceleration == Vector::zeros());
        let (mut facing, mut sticking) = (Matrix3::zeros(), 0.0f64);
        let faces =
            cells.iter().flat_map(|&cell| self.mesh.cell_faces[cell].iter().map(move |&face| (cell, face as usize)));
        let bounds = |face: usize| face < self.mesh.boundary_face_count() || self.mesh.is_rotated(face);
        for (cell, face) in faces.filter(|&(_, face)| bounds(face)) {
            let side = self.mesh.side(cell, face);
            if let Some(turn) = self.mesh.turn(face) {
                let change = turn.matrix() - Matrix3::identity();
                facing += side.area * change.transpose() * change;
            }
            if let Beyond::Boundary(boundary) = side.beyond {
                is_closed &= !self.conditions[boundary].exchanges_mass();
                is_isolated &= !self.conditions[boundary].exchanges_energy();
                sticking = sticking.max(self.conditions[boundary].sticking());
                facing += side.area * side.normal * side.normal.transpose();
            }
        }
        let axes = facing.symmetric_eigen();
        let free = (0..3).filter(|&axis| axes.eigenvalues[axis] <= FACING_SHARE * facing.trace());
        let free = free.map(|axis| axes.eigenvectors.column(axis) * axes.eigenvectors.column(axis).transpose()).sum();
        let volume = cells.iter().map(|&cell| self.mesh.cells[cell].volume).sum();
        let of_cell = |&cell: &usize| self.gas.content(&self.initial_state(cell), self.mesh.cells[cell].volume);
        let initial =
            self.start.as_ref().map_or(self.gas.content(&self.initial, volume), |_| cells.iter().map(of_cell).sum());
        Region { is_closed, is_isolated, is_pumped: sticking > 0.0 && sticking < 1.0, initial, free }
    }
}
