//! Bisection: in temperature between Newton steps in pressure, or in both.

use std::cmp::Ordering;

use thermo_core::Interval;

use super::domain::Point;
use super::problem::{Evaluate, Problem};

/// Each step bisects the energy in T, then takes one Newton step on the density in P.
#[inline(never)]
pub(super) fn with_newton(problem: &mut Problem<impl Evaluate>, start: Point) -> Option<Point> {
    problem.iterate(start, |problem, point| {
        let t = bisect(problem.temperatures(), f64::midpoint, |t| {
            problem.visit(Point::new(point.x, t));
            side(problem.has_energy(), problem.excess_energy())
        });
        let p = point.x - problem.scaled_excess_density() / problem.state.dtau_dp;
        let next = problem.clamp(Point::new(p, t));
        problem.visit(next);
        next
    })
}

/// Bisects the volume in P, inside a bisection of the enthalpy in T. The paper names this method but
/// does not spell it out.
///
/// On the isochore 𝔥 is e − e₀. Where the isochore has left the box, only 𝔥 keeps the right sign.
#[inline(never)]
pub(super) fn nested(problem: &mut Problem<impl Evaluate>) -> Option<Point> {
    let mut p = f64::NAN;
    let t = bisect(problem.temperatures(), median, |t| {
        p = bisect(problem.pressures(), median, |p| {
            problem.visit(Point::new(p, t));
            side(problem.is_solved(), -problem.excess_volume())
        });
        side(problem.is_solved(), problem.excess_enthalpy(p))
    });
    problem.is_solved().then_some(Point::new(p, t))
}

/// Where a point lies from the root of a rising `residual`.
fn side(is_root: bool, residual: f64) -> Ordering {
    if is_root {
        Ordering::Equal
    } else if residual < 0.0 {
        Ordering::Less
    } else {
        Ordering::Greater
    }
}

/// Halves `range` until it finds the root or holds no more numbers, and returns the last point probed.
fn bisect(
    mut range: Interval,
    split: fn(f64, f64) -> f64,
    mut probe: impl FnMut(f64) -> Ordering,
) -> f64 {
    let mut x = split(range.min, range.max);
    loop {
        match probe(x) {
            Ordering::Less => range.min = x,
            Ordering::Equal => return x,
            Ordering::Greater => range.max = x,
        }
        let next = split(range.min, range.max);
        if !(range.min < next && next < range.max) {
            return x;
        }
        x = next;
    }
}

/// The middle one of the floating-point numbers from `a` to `b`. It splits any range in 64 steps,
/// which is within the paper's cap.
fn median(a: f64, b: f64) -> f64 {
    let rank = |x: f64| x.abs().to_bits().cast_signed() * if x < 0.0 { -1 } else { 1 };
    let middle = rank(a).midpoint(rank(b));
    f64::from_bits(middle.unsigned_abs()).copysign(middle as f64)
}
