//! The cyclic method's options, loop and outcomes.

use nalgebra::Vector2;

use super::{Bounds, Real, Sample, Step, System, step};

/// The cyclic method, with its options.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Cyclic<S: Real> {
    tolerance: Option<Vector2<S>>,
    max_steps: u32,
    bounds: Bounds<S>,
}

/// A point where both equations hold within tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root<S: Real> {
    /// (x, y).
    pub point: Vector2<S>,
    /// (f − a, g − b).
    pub residual: Vector2<S>,
    /// The steps taken. Each cost three evaluations, after one at the start.
    pub steps: u32,
}

/// Why the cyclic method found no root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CyclicError {
    /// A lower bound is above its upper bound, or NaN.
    #[error("the bounds hold no point")]
    EmptyBounds,
    /// A point or a residual is infinite or NaN. Without bounds, a zero ∂f/∂x or ∂g/∂y does this.
    #[error("a point or its residual is not finite after {steps} steps")]
    NotFinite {
        /// The steps taken.
        steps: u32,
    },
    /// A step ended where it began: against a bound, or at the limit of precision.
    #[error("the iteration stopped moving short of the tolerance after {steps} steps")]
    Stalled {
        /// The steps taken.
        steps: u32,
    },
    /// Every step allowed was taken.
    #[error("no root was reached in {steps} steps")]
    StepLimit {
        /// The steps taken.
        steps: u32,
    },
}

impl<S: Real> Default for Cyclic<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Real> Cyclic<S> {
    /// Without bounds, and with at most 100 steps. The tolerance is ε^¾ (1 + |target|), where ε is
    /// the scalar's precision: the factor is about 2e-12 for `f64` and 6e-6 for `f32`.
    pub fn new() -> Self {
        Self {
            tolerance: None,
            max_steps: 100,
            bounds: Bounds {
                min: Vector2::repeat(S::neg_infinity()),
                max: Vector2::repeat(S::infinity()),
            },
        }
    }

    /// With the largest |f − a| and |g − b| that count as a root.
    pub fn with_tolerance(self, tolerance: Vector2<S>) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// With another limit on the number of steps.
    pub fn with_max_steps(self, max_steps: u32) -> Self {
        Self { max_steps, ..self }
    }

    /// With every point, the start too, clamped between the corners `min` and `max`. A bound may be
    /// infinite.
    pub fn with_bounds(self, min: Vector2<S>, max: Vector2<S>) -> Self {
        Self { bounds: Bounds { min, max }, ..self }
    }

    /// Finds a point where `system` equals `target`, beginning at `start`.
    pub fn solve(
        &self,
        system: &mut impl System<S>,
        target: Vector2<S>,
        start: Vector2<S>,
    ) -> Result<Root<S>, CyclicError> {
        self.solve_observed(system, target, start, |_| {})
    }

    /// Like [`solve`](Self::solve), and shows each step to `observe`.
    pub fn solve_observed(
        &self,
        system: &mut impl System<S>,
        target: Vector2<S>,
        start: Vector2<S>,
        mut observe: impl FnMut(&Step<S>),
    ) -> Result<Root<S>, CyclicError> {
        if !self.bounds.contains(self.bounds.min) {
            return Err(CyclicError::EmptyBounds);
        }
        let tolerance = self.tolerance.unwrap_or_else(|| {
            let root = S::epsilon().sqrt();
            target.map(|a| root * root.sqrt() * (S::one() + a.abs()))
        });
        let (mut point, mut steps) = (self.bounds.clamp(start), 0);
        loop {
            let sample = Sample::new(system, point);
            let residual = sample.value - target;
            if !point.iter().chain(&residual).all(|x| x.is_finite()) {
                return Err(CyclicError::NotFinite { steps });
            }
            if residual.map(S::abs) <= tolerance {
                return Ok(Root { point, residual, steps });
            }
            if steps == self.max_steps {
                return Err(CyclicError::StepLimit { steps });
            }
            let taken = step(system, target, &self.bounds, &sample);
            steps += 1;
            observe(&taken);
            if taken.end() == point {
                return Err(CyclicError::Stalled { steps });
            }
            point = taken.end();
        }
    }
}
