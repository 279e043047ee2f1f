//! Newton's method on the density and the energy, plain and damped.

use thermo_core::PressureState;

use super::domain::Point;
use super::problem::{Evaluate, Problem};

/// The step lengths αᵏ that the line search tries, and Armijo's constant c.
const LENGTHS: [f64; 5] = [1.0, 0.5, 0.25, 0.125, 0.0625];
const SUFFICIENT_DECREASE: f64 = 1e-4;

#[inline(always)]
pub(super) fn plain(problem: &mut Problem<impl Evaluate>, start: Point) -> Option<Point> {
    problem.iterate(
        start,
        #[inline(always)]
        |problem, point| advance(problem, point, full_step(problem)),
    )
}

pub(super) fn damped(problem: &mut Problem<impl Evaluate>, start: Point) -> Option<Point> {
    problem.iterate(start, |problem, point| {
        let (step, norm) = (full_step(problem), problem.residual_norm());
        for length in LENGTHS {
            let trial = advance(problem, point, step * length);
            if problem.residual_norm() < (1.0 - SUFFICIENT_DECREASE * length) * norm {
                return trial;
            }
        }
        advance(problem, point, step)
    })
}

#[inline(always)]
fn advance(problem: &mut Problem<impl Evaluate>, point: Point, step: Point) -> Point {
    let next = problem.clamp(point + step);
    problem.visit(next);
    next
}

#[inline(always)]
fn full_step(problem: &Problem<impl Evaluate>) -> Point {
    let PressureState { dtau_dp, dtau_dt, de_dp, de_dt, .. } = problem.state;
    let (density, energy) = (problem.scaled_excess_density(), problem.excess_energy());
    let determinant = dtau_dp * de_dt - dtau_dt * de_dp;
    Point::new(dtau_dt * energy - de_dt * density, de_dp * density - dtau_dp * energy) / determinant
}
