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

pub(super) struct Network {
    pub of_cells: Vec<Option<u8>>,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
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
    open_area: f64,
    inflow: f64,
}

pub(super) struct Link {
    pub node: usize,
    pub far: End,
    pub passage: Passage,
    /// It leads to other cells, not through a boundary.
    pub is_neck: bool,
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
    inflow: f64,
}

impl Network {
    /// `None` if no compartment is a chamber with an opening.
    pub fn of(model: &Model) -> Option<Self> {
        model.walls().next()?;
        let (compartments, base) = (Compartments::of(model)?, model.drive().base);
        let (all, openings) = survey(model, &compartments);
        // A compartment that is wide open belongs to the outside.
        let is_chamber = |k: &usize| LEAST_WALL_HITS * all[*k].open_area < all[*k].walls;
        let has_opening = |k: &usize| openings.keys().any(|(own, _)| own == k);
        let chambers: Vec<usize> = (0..all.len()).filter(is_chamber).filter(has_opening).collect();
        let node_of = |compartment: usize| chambers.binary_search(&compartment).ok();
        let passage = |compartment: usize, opening: &Opening| {
            let is_inside = |cell: usize| usize::from(compartments.of_cells[cell]) == compartment;
            Passage::new(model, opening.cells.clone(), opening.area, is_inside)
        };
        let outside =
            |inflow: f64, area: f64| End::Outside(4.0 * inflow / (mean_speed(&base) * area.max(f64::MIN_POSITIVE)));
        let link = |(&(own, neighbour), opening): (&(usize, Neighbour), &Opening)| {
            let node = node_of(own)?;
            let (far, other_side) = match neighbour {
                Neighbour::Boundary(_) => (outside(opening.inflow, opening.area), None),
                Neighbour::Compartment(other) => match node_of(other) {
                    None => (outside(all[other].inflow, all[other].open_area), None),
                    Some(far) if far < node => return None,
                    Some(far) => {
                        (End::Node(far), Some(passage(other, openings.get(&(other, Neighbour::Compartment(own)))?)))
                    }
                },
            };
            let passage = other_side.into_iter().fold(passage(own, opening), Passage::joined);
            Some(Link { node, far, passage, is_neck: matches!(neighbour, Neighbour::Compartment(_)) })
        };
        let links = Some(openings.iter().filter_map(link).collect::<Vec<_>>()).filter(|links| !links.is_empty())?;
        let of_cells = compartments.of_cells.iter().map(|&k| node_of(k.into()).map(|node| node as u8)).collect();
        let mut network = Self { of_cells, nodes: chambers.iter().map(|&k| all[k].clone()).collect(), links, base };
        network.find_groups();
        (0..ROUNDS).for_each(|_| network.balance(model));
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
    pub fn supply(&self, group: usize) -> Option<f64> {
        let links = self.links.iter().filter(|link| self.nodes[link.node].group == group);
        links
            .filter_map(|link| if let End::Outside(density) = link.far { Some(density) } else { None })
            .reduce(f64::max)
    }

    /// Sets the densities at which the flows balance. A closed group keeps the initial one.
    fn balance(&mut self, model: &Model) {
        let (mut matrix, mut sources) =
            (self.laplacian(|link| self.conductance(model, link)), DVector::zeros(self.nodes.len()));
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
    pub fn laplacian(&self, conductance: impl Fn(&Link) -> f64) -> DMatrix<f64> {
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

    pub fn conductance(&self, model: &Model, link: &Link) -> f64 {
        link.passage.conductance(mean_speed(&self.base), model.gas.mean_free_path(&self.state_in(link)))
    }

    /// The gas midway between a link's ends.
    pub fn state_in(&self, link: &Link) -> State {
        let far = match link.far {
            End::Node(far) => self.nodes[far].density,
            End::Outside(density) => density,
        };
        self.base.with_density(0.5 * (self.nodes[link.node].density + far))
    }

    /// The expected steady state of a cell.
    pub fn state(&self, model: &Model, cell: usize) -> State {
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
            let (neighbour, inflow) = match side.beyond {
                Beyond::Boundary(boundary) if model.conditions[boundary].exchanges_mass() => {
                    let inflow = model.conditions[boundary]
                        .inflow()
                        .map_or(0.0, |gas| side.area * gross_inflow(&gas, &side.normal));
                    nodes[own].open_area += side.area;
                    nodes[own].inflow += inflow;
                    (Neighbour::Boundary(boundary), inflow)
                }
                Beyond::Boundary(boundary) => {
                    nodes[own].walls += side.area * model.conditions[boundary].accommodation();
                    continue;
                }
                Beyond::Cell { cell: other, .. } if usize::from(compartments.of_cells[other]) == own => continue,
                Beyond::Cell { cell: other, .. } => (Neighbour::Compartment(compartments.of_cells[other].into()), 0.0),
            };
            let opening = openings.entry((own, neighbour)).or_default();
            opening.cells.push(cell);
            opening.area += side.area;
            opening.inflow += inflow;
        }
    }
    (nodes, openings)
}
