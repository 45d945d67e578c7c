//! What a solver takes and what it gives: a [`Model`] and its [`Solution`], in dimensionless units.
//!
//! Every type here can gain fields or variants. What is hidden from this documentation serves Rarefy's other crates,
//! and may change in any release.

mod amplification;
mod boundary;
mod cell_size;
mod chambers;
mod closure_weight;
mod drive;
mod expression;
mod field;
mod flow_scales;
mod gap_width;
mod gas;
mod loads;
mod method;
#[doc(hidden)]
pub mod mixture;
mod model;
mod navier_stokes;
mod parallel;
mod plan;
mod plane_flow;
#[doc(hidden)]
pub mod random;
mod regions;
mod sampling;
mod series;
mod solution;
mod space;
mod state;
mod time;
mod transfer;
mod unsteady;
mod variance;
mod wall_record;
mod warning;
mod weighting;

pub use boundary::BoundaryCondition;
pub use gas::Gas;
pub use method::{Dig, Method};
pub use model::Model;
pub use parallel::{Balance, Imbalance, Load, Parallel, Traffic};
pub use plan::Plan;
pub use sampling::Sampling;
pub use solution::{Cycle, CycleOutcome, HistoryRow, Seconds, Solution, is_given_up};
pub use state::{Flux, Moments, Particle, State};
pub use time::Time;
pub use unsteady::{Frame, Unsteady};
pub use warning::{Warning, WarningCode};
pub use weighting::Weighting;

#[doc(hidden)]
pub use {
    amplification::Amplification,
    boundary::{
        Emission, FaceCondition, FaceConditions, FaceReading, FaceState, FaceStates, Removal, Scattering, Spin,
        WallState, developed_offset, outlet_resistance, radiative_balance,
    },
    cell_size::flow_thicknesses,
    chambers::{Chamber, Chambers, EvenInflow, SlowMode},
    closure_weight::{ClosureWeight, LONGEST_COLLISION_TIME, above_noise},
    drive::{Drive, VISCOUS_SHARE},
    expression::{Expression, ExpressionError},
    field::{Field, StateField},
    flow_scales::{FlowScales, Goal},
    gas::collision_time_ratio,
    loads::Totals,
    plan::{ADAPTED_SHARE, WINDOW_STEPS},
    plane_flow::MOST_PRISM_FACES,
    regions::{Content, Region, Regions, Restoration, content},
    sampling::{RunRecord, Timescales},
    series::{Batch, Filing, Linear, Series, mean_of},
    space::{MOST_HITS, Space},
    state::Values,
    time::{BoundaryQuantity, Target},
    transfer::Transfer,
    unsteady::{Readings, UNSTEADY_WINDOW_STEPS},
    variance::CellVariance,
    wall_record::{CompactFlux, WallRecord},
    weighting::{ADAPTATION_INTERVAL, Allocation, FixedDefaults, LEAST_PER_CELL, Part, Scale, Stage, scales_of},
};
