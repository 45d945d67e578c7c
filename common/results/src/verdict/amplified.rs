//! Whether the amplified flow of the particles stayed linear. Its gain comes from an estimate of what the boundaries drive,
//! and a source before a narrow passage can drive far more.

use rarefy_model::{Model, Solution, Warning, WarningCode};

/// The two signs cancel the square of the drive. Its cube is a few percent at these departures: of density or temperature
/// over the base's, and of speed over √T.
const LARGEST_CONTRAST: f64 = 0.5;
const LARGEST_SPEED: f64 = 1.25;
/// The share of the volume that may be beyond them.
const TOLERATED_SHARE: f64 = 0.1;

pub(super) fn warning(model: &Model, solution: &Solution) -> Option<Warning> {
    let (gain, base) = (solution.amplification?, model.drive().base);
    let beyond = |cell: usize| {
        let state = solution.cells[cell].state;
        let contrast = (state.density / base.density - 1.0).abs().max((state.t_tra / base.t_tra - 1.0).abs());
        let is_beyond =
            gain * contrast > LARGEST_CONTRAST || gain * state.velocity.norm() > LARGEST_SPEED * base.t_tra.sqrt();
        if is_beyond && state.density > 0.0 {
            solution.particle_share(cell) * model.mesh.cells[cell].volume
        } else {
            0.0
        }
    };
    let share = (0..solution.cells.len()).map(beyond).sum::<f64>() / model.mesh.volume();
    (share > TOLERATED_SHARE).then(|| {
        WarningCode::Setting.with(format!(
            "the particles saw the drive amplified {gain:.0} times, and in {:.0}% of the domain their flow was too strong to \
             scale back, which the errors do not cover; set `method.amplify = false`",
            100.0 * share
        ))
    })
}
