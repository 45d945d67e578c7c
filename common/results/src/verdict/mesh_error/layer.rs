//! The mesh's error in the shear or heat flux of one wall face, from the layer of gas above it.
//!
//! The layer is a chain of resistances, from the wall to the first station and from each station to the next. A link
//! counts by the difference across it, times the share of the wall's flux that still passes it.

use super::profile::{Station, Surface};
use rarefy_mesh::Vector;
use rarefy_model::{Model, State, WallState};

/// The layer ends where less than this share of the wall's flux is left.
const EDGE: f64 = 0.02;
/// The error of second-order finite volumes, over the square of the relative change of the flux across a cell.
const TRUNCATION: f64 = 0.5;
/// A difference counts as far as it exceeds this many standard errors.
const STANDARD_ERRORS: f64 = 2.0;

/// What diffuses to the wall.
#[derive(Clone, Copy)]
pub(super) enum Load {
    /// The velocity along this tangent.
    Shear(Vector),
    /// The total temperature in the wall's frame, which a shock does not change.
    Heat,
}

/// A relative error, by its cause.
#[derive(Clone, Copy, Default)]
pub(super) struct Part {
    pub cell: usize,
    /// From collisions between particles that are far apart.
    pub particles: f64,
    /// From the truncation error of the synthetic equations.
    pub equations: f64,
}

/// A wall face, and the load whose error is wanted.
pub(super) struct Layer<'a> {
    pub model: &'a Model,
    pub floor: Surface,
    pub load: Load,
}

/// The end of a link.
#[derive(Clone, Copy)]
struct Node {
    height: f64,
    value: f64,
    noise: f64,
    viscosity: f64,
    /// The resistance of half the cell, or of the slip at the wall, in mean free paths: in truth, and as computed.
    resistances: [f64; 2],
}

impl Load {
    /// The length over which it diffuses as a molecule flies, in mean free paths: 1, or 15/8 for heat.
    pub fn reach(self) -> f64 {
        if matches!(self, Self::Heat) { 15.0 / 8.0 } else { 1.0 }
    }
}

/// The step from one node to the next.
#[derive(Clone, Copy)]
struct Link {
    rise: f64,
    flux: f64,
    noise: f64,
    /// The share by which the particles overstate its conductance.
    excess: f64,
}

impl Link {
    fn new(below: &Node, above: &Node, sign: f64) -> Self {
        let [truth, computed] = [0, 1].map(|which| below.resistances[which] + above.resistances[which]);
        let conductance = 0.5 * (below.viscosity + above.viscosity) * truth / computed / (above.height - below.height);
        let (rise, noise) = (sign * (above.value - below.value), STANDARD_ERRORS * below.noise.hypot(above.noise));
        Self { rise, flux: rise * conductance, noise: noise * conductance, excess: truth / computed - 1.0 }
    }
}

impl Layer<'_> {
    /// Each cell's part in the relative error of the load.
    pub fn errors(&self, stations: impl Iterator<Item = Station>) -> Vec<Part> {
        let mut nodes = stations.flat_map(|station| {
            let ceiling = station.ceiling.map(|surface| self.behind(&surface, &station, 1.0));
            std::iter::once(self.at(&station)).chain(ceiling).map(move |node| (node, station))
        });
        let Some((mut below, mut station)) = nodes.next() else { return Vec::new() };
        let wall = self.behind(&self.floor, &station, -1.0);
        let (sign, noise) = ((below.value - wall.value).signum(), STANDARD_ERRORS * below.noise);
        let first = Link::new(&wall, &below, sign);
        if first.flux <= 0.0 {
            return Vec::new();
        }
        let mut parts = vec![Part { cell: station.cell, particles: first.excess * first.rise, equations: 0.0 }];
        let (mut last, mut total, mut share, mut borders) = (first, first.rise, 1.0_f64, Vec::new());
        for (above, next) in nodes {
            let link = Link::new(&below, &above, sign);
            // The closure cancels the truncation error as far as it has weight.
            if station.particle_share < 1.0 && last.flux > 0.0 {
                let change = ((link.flux - last.flux).powi(2) - link.noise.powi(2) - last.noise.powi(2)).max(0.0);
                let flux = link.flux.max(last.flux);
                let bend = share * change.min(flux * flux) / flux * station.width / below.viscosity;
                parts.push(Part {
                    cell: station.cell,
                    particles: 0.0,
                    equations: TRUNCATION * bend * (1.0 - station.particle_share),
                });
            }
            share = share.min((link.flux + link.noise) / first.flux);
            if share < EDGE {
                break;
            }
            total += link.rise * share;
            parts.push(Part { cell: next.cell, particles: link.excess * link.rise * share, equations: 0.0 });
            // Where the corrected cells end, the particles pass more to them than the equations take. The rest is lost.
            let (ending, [half, _]) = ((station.corrected_share - next.corrected_share).max(0.0), above.resistances);
            if ending > 0.0 {
                let passing = share.min((link.flux - link.noise).max(0.0) / first.flux);
                borders.push(Part {
                    cell: next.cell,
                    particles: ending * passing * (half / half.tanh() - 1.0),
                    equations: 0.0,
                });
            }
            (below, station, last) = (above, next, link);
        }
        // A layer that is lost in its noise has no error to speak of.
        let scale = total.max(0.0) / (total * total + noise * noise);
        let scaled =
            |part: &Part| Part { particles: part.particles * scale, equations: part.equations * scale, ..*part };
        parts.iter().map(scaled).chain(borders).collect()
    }

    fn value(&self, state: &State) -> f64 {
        let slip = state.velocity - self.floor.wall.velocity;
        match self.load {
            Load::Shear(tangent) => slip.dot(&tangent),
            Load::Heat => self.model.gas.temperature(state) + 0.5 * slip.norm_squared() / self.heat_capacity(),
        }
    }

    fn heat_capacity(&self) -> f64 {
        0.5 * (5.0 + self.model.gas.rotational_dof)
    }

    fn free_path(&self, state: &State) -> f64 {
        self.load.reach() * self.model.gas.mean_free_path(state)
    }

    /// The point where the gas would meet the state of a wall, below or above its cell as `side` is −1 or 1.
    fn behind(&self, surface: &Surface, beside: &Station, side: f64) -> Node {
        let WallState { temperature, velocity } = surface.wall;
        Node {
            height: surface.height + side * surface.slip() * self.free_path(&beside.state),
            value: self.value(&State::new(1.0, velocity, temperature, temperature)),
            noise: 0.0,
            viscosity: self.model.gas.viscosity(temperature),
            resistances: [surface.slip(); 2],
        }
    }

    /// Collisions spread momentum and energy over the whole cell. So half a cell of x mean free paths has the resistance
    /// tanh(x/2) for x/2: the transport is x²/12 too high in a thin cell, and is that of free flight in a thick one.
    fn at(&self, station: &Station) -> Node {
        let Station { height, width, ref state, noise, is_corrected, .. } = *station;
        let half = 0.5 * width / self.free_path(state);
        let speed_noise = noise.fixed_rows::<3>(1).max();
        Node {
            height,
            value: self.value(state),
            noise: match self.load {
                Load::Shear(_) => speed_noise,
                Load::Heat => noise[4]
                    .hypot(speed_noise * (state.velocity - self.floor.wall.velocity).norm() / self.heat_capacity()),
            },
            viscosity: self.model.gas.viscosity(state.t_tra),
            resistances: [half, if is_corrected { half } else { half.tanh() }],
        }
    }
}

/// The part of a `width` that the particles do not resolve, both in mean free paths. They resolve up to about two.
pub(super) fn unresolved(width: f64) -> f64 {
    width - 2.0 * (0.5 * width).tanh()
}
