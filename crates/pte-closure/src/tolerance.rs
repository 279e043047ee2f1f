//! The tolerances that a caller may ask for.

use thermo_core::kernel::TOLERANCE;
use thermo_core::{Interval, shielded};

/// Those that [`Solver::with_tolerance`](crate::Solver::with_tolerance) takes as they are.
const ALLOWED: Interval = Interval::new(TOLERANCE, 1e-3);

/// A tolerance that is out of range, or not a number.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the tolerance is {0:e}, but must be from {min:e} to {max:e}", min = ALLOWED.min, max = ALLOWED.max)]
pub struct ToleranceError(f64);

pub(crate) fn checked(relative: f64) -> Result<f64, ToleranceError> {
    shielded(
        || if ALLOWED.contains(relative) { Ok(relative) } else { Err(ToleranceError(relative)) },
    )
}
