//! The flux through a face between two cells.

use crate::{
    point::{Fluxes, Gradient, PRESSURE, Point, TEMPERATURES},
    transport::Transport,
};
use nalgebra::Rotation3;
use rarefy_mesh::{Mesh, Side, Vector};
use rarefy_model::{
    Flux,
    mixture::{FIRST_FRACTION, Mixture, T_TRA},
};

/// d_n is at least this fraction of |d|, which bounds the compact gradient on very skewed cells.
const LEAST_ALIGNMENT: f64 = 0.05;

/// A face as its left cell sees it. That one is solved.
pub struct Link {
    pub cells: [usize; 2],
    /// The face's place among the left cell's sides.
    pub place: usize,
    pub area: f64,
    pub normal: Vector,
    to_face: Vector,
    span: Vector,
    pub distance: f64,
    /// The weight of the right cell in an interpolation to the face.
    pub weight: f64,
    /// Takes a vector of the right cell to the left one's side.
    pub back: Rotation3<f64>,
    /// The mass flux, and the flux of kinetic energy with the work of the stress.
    mass: f64,
    mechanical: f64,
    /// The closure of each heat flux, and for each species its flux per unit of the mole fraction upstream of it.
    pub closure: Vec<f64>,
}

/// What a face takes from beyond its two cells' own values. The Jacobian holds it fixed.
pub struct Frozen {
    transport: Transport,
    /// What the slopes along the normal have beside the jump between the cells.
    skew: Vec<f64>,
    /// The change from the upwind cell to the face.
    rise: Vec<f64>,
}

impl Link {
    pub fn new(mesh: &Mesh, cells: [usize; 2], (place, side): (usize, &Side), unknowns: usize) -> Self {
        let (normal, to_face, span) =
            (side.normal, side.centre - mesh.cells[cells[0]].centre, mesh.span(cells[0], side));
        let distance = normal.dot(&span).max(LEAST_ALIGNMENT * span.norm());
        Self {
            cells,
            place,
            area: side.area,
            normal,
            to_face,
            span,
            distance,
            weight: (normal.dot(&to_face) / distance).clamp(0.0, 1.0),
            back: mesh.turn(side.face).unwrap_or_default().inverse(),
            mass: 0.0,
            mechanical: 0.0,
            closure: vec![0.0; unknowns],
        }
    }

    /// Takes the flow's `flux` between cells with these velocities. The momentum flux less the pressure is ṁu + σn.
    pub fn follow(&mut self, flux: &Flux, points: &[Point], velocities: &[Vector]) {
        let [left, right] = self.cells;
        let velocity = velocities[left].lerp(&(self.back * velocities[right]), self.weight);
        let pressure =
            points[left].values[PRESSURE] * (1.0 - self.weight) + points[right].values[PRESSURE] * self.weight;
        self.mass = flux.mass;
        self.mechanical = velocity.dot(&(flux.momentum - self.normal * pressure - velocity * (0.5 * flux.mass)));
    }

    pub fn mass_flow(&self) -> f64 {
        self.mass * self.area
    }

    /// The compact gradient of Mathur and Murthy (1997), and the reconstruction of van Leer (1979) with the limiter of
    /// van Albada et al. (1982). A value at the face stays within a factor 2 of its cell's.
    pub fn frozen(&self, points: &[Point], gradients: &[Gradient], transports: &[Transport]) -> Frozen {
        let [left, right] = self.cells;
        let (mut skew, mut rise) = (Vec::new(), Vec::new());
        for (k, (a, b)) in points[left].values.iter().zip(&points[right].values).enumerate() {
            let (near, far) = (gradients[left][k], self.back * gradients[right][k]);
            skew.push(near.lerp(&far, self.weight).dot(&(self.normal - self.span / self.distance)));
            let (own, gradient, offset) =
                if self.mass >= 0.0 { (a, near, self.to_face) } else { (b, far, self.to_face - self.span) };
            let (ahead, behind) = (b - a, 2.0 * gradient.dot(&self.span) - (b - a));
            let limiter = (2.0 * ahead * behind + own * own).max(0.0)
                / (ahead * ahead + behind * behind + own * own).max(f64::MIN_POSITIVE);
            rise.push((limiter * gradient.dot(&offset)).max(-0.5 * own).min(*own));
        }
        Frozen { transport: transports[left].interpolated(&transports[right], self.weight), skew, rise }
    }

    /// The gas at the face, and what diffuses through it, with the closure.
    pub fn diffusion(&self, mixture: &Mixture, frozen: &Frozen, [left, right]: [&Point; 2]) -> (Point, Fluxes) {
        let jumps = left.values.iter().zip(&right.values).zip(&frozen.skew);
        let slopes: Vec<f64> = jumps.map(|((a, b), skew)| (b - a) / self.distance + skew).collect();
        let drift = |species: usize| {
            let drift = self.closure[FIRST_FRACTION + species];
            drift * if drift > 0.0 { left } else { right }.fractions()[species]
        };
        let gas = left.interpolated(right, self.weight);
        let mut flux = frozen.transport.diffusion(mixture, &gas, &slopes, drift);
        TEMPERATURES.into_iter().for_each(|k| flux[k] += self.closure[k]);
        (gas, flux)
    }

    pub fn flux(&self, mixture: &Mixture, frozen: &Frozen, sides: [&Point; 2]) -> Fluxes {
        let (gas, mut flux) = self.diffusion(mixture, frozen, sides);
        for species in 0..gas.species() {
            let diffusing = std::mem::take(&mut flux[FIRST_FRACTION + species]);
            gas.carry(mixture, species, diffusing, &mut flux);
        }
        let upwind = sides[usize::from(self.mass < 0.0)].values.iter().zip(&frozen.rise);
        Point::of_values(mixture, upwind.map(|(value, rise)| value + rise).collect())
            .convect(mixture, self.mass, &mut flux);
        flux[T_TRA] += self.mechanical;
        flux
    }
}
