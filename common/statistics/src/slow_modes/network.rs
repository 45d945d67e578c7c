//! The chambers of a mesh, joined by conductances to each other and to the gas outside.

use super::{
    compartments::{Compartments, root},
    passage::Passage,
};
use crate::inflow::{gross_inflow, mean_speed};
use nalgebra::{DMatrix, DVector};
use rarefy_mesh::Beyond;
use rarefy_model::{Model, State};
use std::collections::BTreeMap;

/// A molecule of a chamber meets the walls at least this often before it leaves.
pub(super) const LEAST_WALL_HITS: f64 = 25.0;
/// The rounds in which the densities and the viscous conductances are brought to agree.
const ROUNDS: usize = 4;
/// A density that would be zero is taken as this fraction of the initial one.
const LEAST_DENSITY: f64 = 1e-9;

/// It depends on the mesh, the gas and the boundaries, and not on the weights or the steps.
pub struct Network {
    pub(super) of_cells: Vec<Option<u8>>,
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    /// The gas at rest at the boundaries' mean temperature.
    base: State,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    pub volume: f64,
    /// The walls' area, times their accommodation.
    pub walls: f64,
    /// The expected steady density.
    pub density: f64,
    /// The first node that it is joined to, by any links.
    pub group: usize,
    /// The area of its open boundaries, times their sticking.
    open_area: f64,
    inflow: f64,
    /// The mass flow of its sources.
    source: f64,
    has_source: bool,
}

pub(super) struct Link {
    pub node: usize,
    pub far: End,
    pub passage: Passage,
    /// It leads to other cells, not through a boundary.
    pub is_neck: bool,
    /// The share of the molecules that reach its end and pass.
    pub sticking: f64,
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Node(usize),
    /// Gas of this density.
    Outside(f64),
}

/// What lies beyond an opening of a compartment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Neighbour {
    Boundary(usize),
    Compartment(usize),
}

#[derive(Default)]
struct Opening {
    cells: Vec<usize>,
    area: f64,
    sticking: f64,
    inflow: f64,
}

/// The mean density at which a steady flow would lose as much gas as enters it, roughly. It is not finite if none leaves.
pub fn expected_density(model: &Model) -> f64 {
    let base = model.drive().base;
    let (mut inflow, mut open_area) = (0.0, 0.0);
    for (boundary, condition) in model.conditions.iter().enumerate() {
        for face in model.faces_of(boundary) {
            let of_reservoir = condition.inflow().map_or(0.0, |gas| gross_inflow(&gas, &face.normal));
            inflow += face.area * (of_reservoir + condition.parts().source_flux());
            open_area += face.area * condition.sticking();
        }
    }
    let mixed = 4.0 * inflow / (mean_speed(&base) * open_area);
    // Only a source can raise the density above a reservoir's, or a chamber's far above that of a well-mixed vessel.
    if !model.conditions.iter().any(|condition| condition.parts().source_flux() > 0.0) {
        let reservoirs = model.conditions.iter().filter_map(|condition| condition.inflow());
        return mixed.min(reservoirs.map(|gas| gas.density * (gas.t_tra / base.t_tra).sqrt()).fold(0.0, f64::max));
    }
    let excess = |node: &Node| node.volume * (node.density - mixed).max(0.0) / model.mesh.volume();
    mixed
        + Network::of(model).filter(|_| mixed.is_finite()).map_or(0.0, |network| network.nodes.iter().map(excess).sum())
}

impl Network {
    /// `None` if no compartment is a chamber with an opening or a source. In an unsteady run they keep their initial density.
    pub fn of(model: &Model) -> Option<Self> {
        model.walls().next()?;
        let (compartments, base) = (Compartments::of(model)?, model.drive().base);
        let (all, openings) = survey(model, &compartments);
        // A compartment that is wide open belongs to the outside.
        let is_chamber = |k: &usize| LEAST_WALL_HITS * all[*k].open_area < all[*k].walls;
        let has_opening = |k: &usize| all[*k].has_source || openings.keys().any(|(own, _)| own == k);
        let chambers: Vec<usize> = (0..all.len()).filter(is_chamber).filter(has_opening).collect();
        let node_of = |compartment: usize| chambers.binary_search(&compartment).ok();
        let passage = |compartment: usize, opening: &Opening| {
            let is_inside = |cell: usize| usize::from(compartments.of_cells[cell]) == compartment;
            Passage::new(model, opening.cells.clone(), [opening.area, opening.sticking], is_inside)
        };
        let outside =
            |inflow: f64, area: f64| End::Outside(4.0 * inflow / (mean_speed(&base) * area.max(f64::MIN_POSITIVE)));
        let link = |(&(own, neighbour), opening): (&(usize, Neighbour), &Opening)| {
            let node = node_of(own)?;
            let (far, other_side) = match neighbour {
                Neighbour::Boundary(_) => (outside(opening.inflow, opening.area), None),
                Neighbour::Compartment(other) => match node_of(other) {
                    None => (outside(all[other].inflow + all[other].source.max(0.0), all[other].open_area), None),
                    Some(far) if far < node => return None,
                    Some(far) => {
                        (End::Node(far), Some(passage(other, openings.get(&(other, Neighbour::Compartment(own)))?)))
                    }
                },
            };
            let passage = other_side.into_iter().fold(passage(own, opening), Passage::joined);
            Some(Link {
                node,
                far,
                passage,
                sticking: opening.sticking,
                is_neck: matches!(neighbour, Neighbour::Compartment(_)),
            })
        };
        let links: Vec<Link> = openings.iter().filter_map(link).collect();
        if links.is_empty() && !chambers.iter().any(|&k| all[k].has_source) {
            return None;
        }
        let of_cells = compartments.of_cells.iter().map(|&k| node_of(k.into()).map(|node| node as u8)).collect();
        let mut network = Self { of_cells, nodes: chambers.iter().map(|&k| all[k].clone()).collect(), links, base };
        network.find_groups();
        (0..ROUNDS).filter(|_| model.unsteady.is_none()).for_each(|_| network.balance(model));
        Some(network)
    }

    fn find_groups(&mut self) {
        let mut parents: Vec<u32> = (0..self.nodes.len() as u32).collect();
        for link in &self.links {
            if let End::Node(far) = link.far {
                let (a, b) = (root(&mut parents, link.node), root(&mut parents, far));
                parents[a.max(b)] = a.min(b) as u32;
            }
        }
        self.nodes.iter_mut().enumerate().for_each(|(number, node)| node.group = root(&mut parents, number));
    }

    /// The highest density outside a group's openings. `None` if it is closed.
    pub(super) fn supply(&self, group: usize) -> Option<f64> {
        let links = self.links.iter().filter(|link| self.nodes[link.node].group == group);
        links
            .filter_map(|link| if let End::Outside(density) = link.far { Some(density) } else { None })
            .reduce(f64::max)
    }

    /// Whether a group loses gas and gains none.
    pub(super) fn empties(&self, group: usize) -> bool {
        self.supply(group) == Some(0.0) && !self.nodes.iter().any(|node| node.group == group && node.source > 0.0)
    }

    /// Sets the densities at which the flows balance. A closed group keeps the initial one.
    fn balance(&mut self, model: &Model) {
        let (mut matrix, mut sources) = (
            self.laplacian(|link| self.conductance(model, link)),
            DVector::from_iterator(self.nodes.len(), self.nodes.iter().map(|node| node.source)),
        );
        for link in &self.links {
            if let End::Outside(density) = link.far {
                sources[link.node] += self.conductance(model, link) * density;
            }
        }
        for group in (0..self.nodes.len()).filter(|&k| self.nodes[k].group == k && self.supply(k).is_none()) {
            sources[group] = matrix[(group, group)] * model.initial.density;
            matrix[(group, group)] *= 2.0;
        }
        if let Some(densities) = matrix.lu().solve(&sources) {
            let least = LEAST_DENSITY * model.initial.density;
            self.nodes.iter_mut().zip(&densities).for_each(|(node, density)| node.density = density.max(least));
        }
    }

    /// The matrix that gives the net outflow of each node from the nodes' densities.
    pub(super) fn laplacian(&self, conductance: impl Fn(&Link) -> f64) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.nodes.len(), self.nodes.len());
        for link in &self.links {
            let (own, conductance) = (link.node, conductance(link));
            matrix[(own, own)] += conductance;
            if let End::Node(far) = link.far {
                matrix[(far, far)] += conductance;
                matrix[(own, far)] -= conductance;
                matrix[(far, own)] -= conductance;
            }
        }
        matrix
    }

    pub(super) fn conductance(&self, model: &Model, link: &Link) -> f64 {
        link.passage.conductance(mean_speed(&self.base), model.gas.mean_free_path(&self.state_in(link)))
    }

    /// The gas midway between a link's ends.
    pub(super) fn state_in(&self, link: &Link) -> State {
        let far = match link.far {
            End::Node(far) => self.nodes[far].density,
            End::Outside(density) => density,
        };
        self.base.with_density(0.5 * (self.nodes[link.node].density + far))
    }

    /// The expected steady state of a cell.
    pub(super) fn state(&self, model: &Model, cell: usize) -> State {
        self.of_cells[cell].map_or(model.initial, |node| self.base.with_density(self.nodes[usize::from(node)].density))
    }
}

/// The size of each compartment, and its openings.
fn survey(model: &Model, compartments: &Compartments) -> (Vec<Node>, BTreeMap<(usize, Neighbour), Opening>) {
    let mut nodes = vec![Node { density: model.initial.density, ..Node::default() }; compartments.count];
    let mut openings: BTreeMap<_, Opening> = BTreeMap::new();
    for (cell, own) in compartments.of_cells.iter().map(|&own| usize::from(own)).enumerate() {
        nodes[own].volume += model.mesh.cells[cell].volume;
        for side in model.mesh.sides(cell) {
            let (neighbour, inflow, sticking) = match side.beyond {
                Beyond::Boundary(boundary) => {
                    let (node, condition) = (&mut nodes[own], &model.conditions[boundary]);
                    let (source, sticking) = (condition.parts().source_flux(), condition.sticking());
                    let inflow = condition.inflow().map_or(0.0, |gas| side.area * gross_inflow(&gas, &side.normal));
                    node.walls += side.area * (condition.accommodation() - sticking);
                    (node.open_area, node.inflow) = (node.open_area + side.area * sticking, node.inflow + inflow);
                    (node.source, node.has_source) =
                        (node.source + side.area * source, node.has_source || source != 0.0);
                    if sticking == 0.0 {
                        continue;
                    }
                    (Neighbour::Boundary(boundary), inflow, sticking)
                }
                Beyond::Cell { cell: other, .. } if usize::from(compartments.of_cells[other]) == own => continue,
                Beyond::Cell { cell: other, .. } => {
                    (Neighbour::Compartment(compartments.of_cells[other].into()), 0.0, 1.0)
                }
            };
            let opening = openings.entry((own, neighbour)).or_default();
            opening.cells.push(cell);
            opening.area += side.area;
            opening.inflow += inflow;
            opening.sticking = sticking;
        }
    }
    (nodes, openings)
}
