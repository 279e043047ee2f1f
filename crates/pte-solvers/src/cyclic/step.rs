//! One step of the cyclic method.

use nalgebra::Vector2;

use super::{Real, Sample, System, Tangent};

/// The points that one step visits, in order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step<S: Real> {
    /// Where it began.
    pub start: Vector2<S>,
    /// After the Newton step along x.
    pub after_x: Vector2<S>,
    /// After the Newton step along y.
    pub after_y: Vector2<S>,
    /// Where the tangents cross, brought within the bounds; `None` if they are parallel.
    pub crossing: Option<Vector2<S>>,
}

impl<S: Real> Step<S> {
    /// The next iterate.
    #[inline(always)]
    pub fn end(&self) -> Vector2<S> {
        self.crossing.unwrap_or(self.after_y)
    }
}

/// A rectangle, edges included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds<S: Real> {
    pub min: Vector2<S>,
    pub max: Vector2<S>,
}

impl<S: Real> Bounds<S> {
    #[inline(always)]
    pub fn contains(&self, point: Vector2<S>) -> bool {
        let Self { min, max } = self;
        (min.x <= point.x) & (point.x <= max.x) & (min.y <= point.y) & (point.y <= max.y)
    }

    /// The nearest point inside. NaN stays NaN.
    #[inline(always)]
    pub fn clamp(&self, point: Vector2<S>) -> Vector2<S> {
        Vector2::new(clamp(point.x, self.min.x, self.max.x), clamp(point.y, self.min.y, self.max.y))
    }
}

#[inline(always)]
fn clamp<S: Real>(x: S, min: S, max: S) -> S {
    let capped = if x > max { max } else { x };
    if capped < min { min } else { capped }
}

/// Steps from `start` towards the point where `system` equals `target`, with two evaluations.
#[inline(always)]
pub(crate) fn step<S: Real>(
    system: &mut impl System<S>,
    target: Vector2<S>,
    bounds: &Bounds<S>,
    start: &Sample<S>,
) -> Step<S> {
    let x = newton(start.point.x, start.value.x - target.x, start.jacobian.m11);
    let after_x = Vector2::new(clamp(x, bounds.min.x, bounds.max.x), start.point.y);
    let sample = Sample::new(system, after_x);
    let first = system.first_tangent(&sample);

    let y = newton(after_x.y, sample.value.y - target.y, sample.jacobian.m22);
    let after_y = Vector2::new(after_x.x, clamp(y, bounds.min.y, bounds.max.y));
    let sample = Sample::new(system, after_y);
    let rise = after_y.y - after_x.y;

    let mut crossing = cross(first, system.second_tangent(&sample), after_y, rise);
    if !crossing.is_some_and(|point| bounds.contains(point)) {
        if let Some(spare) = system.spare_tangent(&sample) {
            crossing = cross(first, spare, after_y, rise);
        }
        crossing = crossing.map(|point| bounds.clamp(point));
    }
    Step { start: start.point, after_x, after_y, crossing }
}

/// Newton's step in one unknown. It stays where the step is undefined, as at a flat root.
#[inline(always)]
fn newton<S: Real>(x: S, residual: S, derivative: S) -> S {
    let next = x - residual / derivative;
    if next.is_nan() { x } else { next }
}

/// Where `second`, through `point`, crosses `first`, which passes `rise` below that point.
///
/// There is no crossing if they are parallel, or if the second has no finite slope dy/dx: it would
/// only undo the step along y.
#[inline(always)]
fn cross<S: Real>(
    first: Tangent<S>,
    second: Tangent<S>,
    point: Vector2<S>,
    rise: S,
) -> Option<Vector2<S>> {
    let determinant = first.per_x * second.per_y - first.per_y * second.per_x;
    let distance = first.per_y * rise / determinant;
    let crossing = point + Vector2::new(-second.per_y, second.per_x) * distance;
    (crossing.x.is_finite() & crossing.y.is_finite() & !second.per_y.is_zero()).then_some(crossing)
}
