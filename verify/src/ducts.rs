//! Cases of a plane channel in SI units, and the published flow rates that they are held against.

use crate::{Context, Result, goldens, meshes::split_box};
use rarefy_case::Case;
use rarefy_mesh::{Split, Vector};
use rarefy_model::Solution;
use std::f64::consts::PI;

pub const GAP: f64 = 1e-3;
pub const TEMPERATURE: f64 = 300.0;
const BOLTZMANN: f64 = 1.380649e-23;
const MASS: f64 = 6.63e-26;
/// δ Kn of hard spheres, from their exact viscosity.
pub const DELTA_KNUDSEN: f64 = 1.0 / 1.125546;

/// A monatomic gas of argon's mass, with its diameter at the channel's temperature.
#[derive(Clone, Copy)]
pub struct Molecule {
    diameter: f64,
    omega: f64,
    alpha: f64,
    /// The viscosity over its first Chapman–Enskog approximation.
    higher_orders: f64,
}

pub const HARD_SPHERES: Molecule = Molecule { diameter: 3.66e-10, omega: 0.5, alpha: 1.0, higher_orders: 1.016 };
pub const ARGON: Molecule = Molecule { diameter: 4.11e-10, omega: 0.81, alpha: 1.4, higher_orders: 1.002 };

/// Half a channel along x, as deep as the whole is wide. Its wall is `ymax`, and its ends are `xmin` and `xmax`.
#[derive(Clone, Copy)]
pub struct Channel {
    pub gas: Molecule,
    /// δ = pH/(μv₀) of the reference state.
    pub delta: f64,
    /// In gaps.
    pub length: f64,
    pub cells: [usize; 2],
}

/// v₀ = √(2RT).
pub fn thermal_speed() -> f64 {
    (2.0 * BOLTZMANN * TEMPERATURE / MASS).sqrt()
}

impl Channel {
    pub fn pressure(&self) -> f64 {
        let Molecule { diameter, omega, alpha, higher_orders } = self.gas;
        let shape = 5.0 * (alpha + 1.0) * (alpha + 2.0) / (4.0 * alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega));
        let viscosity = higher_orders * shape * (MASS * BOLTZMANN * TEMPERATURE / PI).sqrt() / (diameter * diameter);
        self.delta * viscosity * thermal_speed() / GAP
    }

    /// pA/v₀ for the half channel's section. A reduced flow rate times its driving gradient is the mass flow over this.
    pub fn unit_flow(&self) -> f64 {
        self.pressure() * 0.5 * GAP * GAP / thermal_speed()
    }

    /// The case on hexahedra, with these further keys. Without a table for `xmin` the ends are joined.
    pub fn case(&self, keys: &str) -> Result<Case> {
        self.split_case(None, keys)
    }

    pub fn split_case(&self, split: Option<Split>, keys: &str) -> Result<Case> {
        let (Molecule { diameter, omega, alpha, .. }, [along, across]) = (self.gas, self.cells);
        let mesh = split_box([along, across, 1], [!keys.contains("xmin"), false, true], split)?;
        let placed = |node: &Vector| GAP * Vector::new(self.length * (node.x + 0.5), 0.5 * (node.y + 0.5), node.z);
        let text = format!(
            "units = 'si'
            gas = {{ name = 'test', mass = {MASS:e}, diameter = {diameter:e}, diameter_temperature = {TEMPERATURE}, \
                     omega = {omega}, alpha = {alpha} }}
            reference = {{ pressure = {}, temperature = {TEMPERATURE}, length = {GAP} }}
            boundary.ymin.type = 'specular'
            boundary.ymax.type = 'wall'
            {keys}",
            self.pressure()
        );
        Ok(Case::with_mesh(&text, mesh.with_nodes_moved(placed)?, &[])?)
    }
}

/// The mass flow out through a boundary in kg/s, as the solver found it: inflow and outflow are not reconciled.
pub fn raw_outflow(case: &Case, solution: &Solution, name: &str) -> f64 {
    let totals = case.model.totals(|face| solution.boundary_fluxes[face]);
    let named = case.model.mesh.boundaries.iter().zip(totals).find(|(boundary, _)| boundary.name == name);
    named.map_or(f64::NAN, |(_, totals)| totals.mass * case.units.area() * case.units.mass_flux())
}

/// A reduced flow rate as a function of δ, interpolated in the logarithms.
pub struct FlowRates(Vec<[f64; 2]>);

impl FlowRates {
    /// G_P of hard spheres, by the linearised Boltzmann equation.
    pub fn of_ohwada(context: &Context) -> Result<Self> {
        let data = goldens::published(context.settings, "poiseuille-hard-sphere")?;
        let rows = data.rows().map(|row| Ok([DELTA_KNUDSEN / row.number("Kn")?, 2.0 * row.number("M")?]));
        Ok(Self(rows.collect::<Result<Vec<_>>>()?.into_iter().rev().collect()))
    }

    /// The `column` G_P or G_T of the S-model.
    pub fn of_s_model(context: &Context, column: &str) -> Result<Self> {
        let data = goldens::published(context.settings, "channel-s-model")?;
        Ok(Self(data.rows().map(|row| Ok([row.number("delta")?, row.number(column)?])).collect::<Result<_>>()?))
    }

    pub fn at(&self, delta: f64) -> f64 {
        let next = self.0.partition_point(|&[known, _]| known < delta).clamp(1, self.0.len() - 1);
        let ([low, below], [high, above]) = (self.0[next - 1], self.0[next]);
        below * (above / below).powf((delta / low).ln() / (high / low).ln())
    }
}
