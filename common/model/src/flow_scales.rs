//! The size of a flow's speeds and fluxes, to which the synthetic equations' dissipation and tolerance are relative.

use crate::{boundary::BoundaryCondition, method::Dig, model::Model};
use serde::{Deserialize, Serialize};

/// The signal speed is at least this many times the flow's speed.
const SIGNAL_OVER_FLOW: f64 = 2.0;
/// Below this share of the speed of sound, the pressure differences of a flow are lost in round-off.
const LEAST_SIGNAL_SHARE: f64 = 1e-3;
/// The share of the speed of sound that the particles' noise needs, where the thinnest cell is λ thick.
const NOISY_SIGNAL_SHARE: f64 = 0.1;
/// Rotation relaxes at most this many times while a signal crosses a cell. That keeps T_r at T_t as well as any higher
/// rate, which would only make the equations stiff.
const STIFFEST: f64 = 300.0;
/// The least damping speed of the convective flux, in ν/d_n. It smooths |u_n|, but acts as more viscosity beside a wall, where
/// the gradient is one-sided. That would cost a duct of ten cells from its axis to its wall up to 7% of its flow.
const VISCOUS_FLOOR: f64 = 20.0;
const VISCOUS_FLOOR_IN_DUCTS: f64 = 1.0;
/// `Dig::tolerance` holds as it is for scaled diffusive fluxes of this size or more.
const USUAL_FLUX: f64 = 0.01;
/// The residual that round-off in the pressure may leave, at the full speed of sound.
const ROUND_OFF: f64 = 1e-14;
/// A solve that misses its tolerance is still used if it ends below this fraction of the residual of the averages.
const USEFUL_REDUCTION: f64 = 0.01;
/// The most by which a solve of a flow without shocks or a vacuum may miss its tolerance.
const MISSED_TOLERANCE: f64 = 100.0;
/// The factor on the tolerance of a solve whose error no later cycle corrects.
const FINAL_TOLERANCE: f64 = 0.1;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct FlowScales {
    /// θ, the signal speed of the numerical dissipation over the speed of sound.
    pub signal_share: f64,
    /// The upper bound on 1/τ in the exchange between translation and rotation.
    pub fastest_relaxation: f64,
    /// The least damping speed of the convective flux, in ν/d_n.
    pub viscous_floor: f64,
    /// The factor on `Dig::tolerance`.
    tolerance_factor: f64,
    /// See [`Goal::slowness`].
    slowness: f64,
    /// The flow may have shocks or a vacuum, at which a solve stalls early.
    is_violent: bool,
}

/// When a solve ends, and when its result is used.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub tolerance: f64,
    pub max_iterations: u64,
    /// The factor by which diffusion is slower than usual, and pseudo-time steps must be longer.
    pub slowness: f64,
    /// The residual that is always good enough.
    accepted: f64,
    /// The highest residual that may be. A flow with shocks or a vacuum has none.
    loosest: Option<f64>,
}

impl Goal {
    /// The settings as they are, for a flow whose fluxes are of order one.
    pub fn of(dig: &Dig) -> Self {
        Self {
            tolerance: dig.tolerance,
            max_iterations: dig.max_iterations,
            slowness: 1.0,
            accepted: dig.tolerance,
            loosest: None,
        }
    }

    /// Whether the flow has shocks or a vacuum, beside which a few cells may have no positive solution.
    pub fn expects_stuck_cells(&self) -> bool {
        self.loosest.is_none()
    }

    /// The residual below which a solve that misses the tolerance is used, given that of the averages.
    pub fn good_enough(&self, sampled_residual: f64) -> f64 {
        (USEFUL_REDUCTION * sampled_residual).max(self.accepted).min(self.loosest.unwrap_or(f64::MAX))
    }
}

impl FlowScales {
    /// The scales of a flow whose speeds and fluxes are of order one.
    pub const UNIT: Self = Self {
        signal_share: 1.0,
        fastest_relaxation: f64::MAX,
        viscous_floor: VISCOUS_FLOOR,
        tolerance_factor: 1.0,
        slowness: 1.0,
        is_violent: false,
    };

    /// The goal of a cycle.
    pub fn cycle_goal(&self, dig: &Dig) -> Goal {
        let accepted = self.accepted_residual(dig);
        Goal {
            tolerance: dig.tolerance * self.tolerance_factor,
            slowness: self.slowness,
            accepted,
            loosest: (!self.is_violent).then_some(MISSED_TOLERANCE * accepted),
            ..Goal::of(dig)
        }
    }

    /// The goal of a solve in which no particles take part.
    pub fn final_goal(&self, dig: &Dig) -> Goal {
        let tolerance = FINAL_TOLERANCE * dig.tolerance * self.tolerance_factor;
        Goal { tolerance, loosest: Some(self.accepted_residual(dig)), ..self.cycle_goal(dig) }
    }

    /// The goal of the Navier–Stokes–Fourier start, which may be the result but is useful as a first guess too.
    pub fn start_goal(&self, dig: &Dig) -> Goal {
        let accepted = MISSED_TOLERANCE * self.accepted_residual(dig);
        Goal { accepted, loosest: Some(accepted), ..self.final_goal(dig) }
    }

    /// The tolerance, or what round-off allows if that is more.
    pub fn accepted_residual(&self, dig: &Dig) -> f64 {
        (dig.tolerance * self.tolerance_factor).max(ROUND_OFF / self.signal_share.powi(2))
    }
}

#[doc(hidden)]
impl Model {
    /// The scales of the flow on the whole mesh.
    pub fn flow_scales(&self) -> FlowScales {
        let is_vacuum = |each: &BoundaryCondition| each.exchanges_mass() && each.source().is_none();
        let is_duct =
            self.is_pressure_driven() && !self.conditions.iter().any(is_vacuum) || self.acceleration.norm() > 0.0;
        let (drive, viscous_floor) = (self.drive(), if is_duct { VISCOUS_FLOOR_IN_DUCTS } else { VISCOUS_FLOOR });
        if drive.amplitude() == 0.0 || drive.density >= 1.0 || self.is_supersonic() {
            return FlowScales { is_violent: drive.amplitude() > 0.0, viscous_floor, ..FlowScales::UNIT };
        }
        let (base, sound_speed) = (&drive.base, (5.0 / 3.0 * drive.base.t_tra).sqrt());
        let driven = drive.speed.max((2.0 * drive.density).sqrt()) * base.t_tra.sqrt();
        let (mut thinnest, mut logarithms) = (f64::INFINITY, 0.0);
        for thickness in (0..self.mesh.cells.len()).map(|cell| self.thickness(cell)) {
            (thinnest, logarithms) = (thinnest.min(thickness), logarithms + thickness.ln());
        }
        let typical = (logarithms / self.mesh.cells.len() as f64).exp();
        let viscous = self.gas.viscosity(base.t_tra) / (base.density * typical);
        let free_path = self.gas.mean_free_path(base);
        let signal_share = ((SIGNAL_OVER_FLOW * driven.max(self.initial.velocity.norm())).max(viscous) / sound_speed)
            .max(NOISY_SIGNAL_SHARE * (free_path / thinnest).min(1.0))
            .clamp(LEAST_SIGNAL_SHARE, 1.0);
        let diffusion = free_path / (self.hydraulic_diameter() * signal_share * USUAL_FLUX);
        let tolerance_factor = (drive.amplitude().min(1.0) * diffusion).min(1.0);
        let fastest_relaxation = STIFFEST * signal_share * sound_speed / typical;
        FlowScales {
            signal_share,
            fastest_relaxation: if typical > 0.0 { fastest_relaxation } else { f64::MAX },
            viscous_floor,
            tolerance_factor,
            slowness: diffusion.recip().max(1.0),
            is_violent: false,
        }
    }

    /// 4V/A, with A the area of the boundaries that exchange energy.
    pub fn hydraulic_diameter(&self) -> f64 {
        let boundaries = self.mesh.boundaries.iter().zip(&self.conditions);
        let active = boundaries.filter(|(_, condition)| condition.exchanges_energy());
        let area: f64 =
            active.flat_map(|(boundary, _)| &self.mesh.faces[boundary.faces.clone()]).map(|face| face.area).sum();
        4.0 * self.mesh.volume() / area
    }
}
