//! The one comparison that judges every check.

mod check;
mod estimate;
mod student;

pub use check::{Budget, Check, Claim, FALSE_ALARM_RATE, MAX_COMPARISONS, Verdict};
pub use estimate::Estimate;
pub use student::student_quantile;
