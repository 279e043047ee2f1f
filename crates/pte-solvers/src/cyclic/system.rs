//! The equations that the cyclic method solves, and the tangents that it follows.

use nalgebra::{Matrix2, Scalar, Vector2};
use num_traits::{Float, NumAssign};

/// A floating-point number, such as `f32` or `f64`.
pub trait Real: Float + NumAssign + Scalar {}

impl<S: Float + NumAssign + Scalar> Real for S {}

/// A function (f, g) of (x, y). Any closure with the signature of `evaluate` is one.
///
/// Implement the trait yourself to replace the tangents' slopes, say by those of another quantity's
/// level curves. Each tangent is asked for before any other point is evaluated, so a system may keep
/// what it needs from its last evaluation.
pub trait System<S: Real> {
    /// The value (f, g) at `point`, and the Jacobian, whose rows are the gradients of f and g.
    fn evaluate(&mut self, point: Vector2<S>) -> (Vector2<S>, Matrix2<S>);

    /// The tangent after the step along x. By default it follows f's level curve.
    #[inline(always)]
    fn first_tangent(&self, sample: &Sample<S>) -> Tangent<S> {
        Tangent::from_gradient(sample.jacobian.m11, sample.jacobian.m12)
    }

    /// The tangent after the step along y. By default it follows g's level curve.
    #[inline(always)]
    fn second_tangent(&self, sample: &Sample<S>) -> Tangent<S> {
        Tangent::from_gradient(sample.jacobian.m21, sample.jacobian.m22)
    }

    /// What replaces the second tangent when the two do not cross within the bounds. By default
    /// nothing does.
    #[inline(always)]
    fn spare_tangent(&self, _sample: &Sample<S>) -> Option<Tangent<S>> {
        None
    }
}

impl<S: Real, F: FnMut(Vector2<S>) -> (Vector2<S>, Matrix2<S>)> System<S> for F {
    #[inline(always)]
    fn evaluate(&mut self, point: Vector2<S>) -> (Vector2<S>, Matrix2<S>) {
        self(point)
    }
}

/// One evaluation of a [`System`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample<S: Real> {
    /// (x, y).
    pub point: Vector2<S>,
    /// (f, g).
    pub value: Vector2<S>,
    /// The gradients of f and g, as rows.
    pub jacobian: Matrix2<S>,
}

impl<S: Real> Sample<S> {
    #[inline(always)]
    pub(crate) fn new(system: &mut impl System<S>, point: Vector2<S>) -> Self {
        let (value, jacobian) = system.evaluate(point);
        Self { point, value, jacobian }
    }
}

/// The slope of a line in the (x, y) plane.
#[derive(Clone, Copy, Debug)]
pub struct Tangent<S> {
    // The line is `per_x` δx + `per_y` δy = 0, which spares the cyclic rule its division.
    pub(super) per_x: S,
    pub(super) per_y: S,
}

impl<S: Real> Tangent<S> {
    /// Along the level curve of a quantity with these partial derivatives. This is the cyclic rule:
    /// dy/dx = −`per_x`/`per_y`.
    #[inline(always)]
    pub fn from_gradient(per_x: S, per_y: S) -> Self {
        Self { per_x, per_y }
    }

    /// With the slope dx/dy.
    #[inline(always)]
    pub fn from_dx_dy(slope: S) -> Self {
        Self::from_gradient(S::one(), -slope)
    }

    /// With the slope dy/dx.
    #[inline(always)]
    pub fn from_dy_dx(slope: S) -> Self {
        Self::from_gradient(-slope, S::one())
    }
}
