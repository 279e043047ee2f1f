//! The cyclic method on the density and the enthalpy.

use nalgebra::{Matrix2, Vector2};
use thermo_core::PressureState;

use super::domain::Point;
use super::problem::{Evaluate, Problem};
use crate::cyclic::{self, Sample, System, Tangent};

#[inline(always)]
pub(super) fn solve(problem: &mut Problem<impl Evaluate>, start: Point) -> Option<Point> {
    let bounds = problem.bounds;
    problem.iterate(
        start,
        #[inline(always)]
        |problem, point| {
            let (value, jacobian) = residuals(problem, point.x);
            let sample = Sample { point, value, jacobian };
            let end = cyclic::step(problem, Vector2::zeros(), &bounds, &sample).end();
            problem.visit(end);
            end
        },
    )
}

/// ϱ and 𝔥, with their gradients. No part of a step changes when ϱ's row is scaled.
#[inline(always)]
fn residuals(problem: &Problem<impl Evaluate>, p: f64) -> (Vector2<f64>, Matrix2<f64>) {
    let PressureState { dtau_dp, dtau_dt, de_dp, de_dt, .. } = problem.state;
    let dh_dp = de_dp + p * dtau_dp + problem.excess_volume();
    let dh_dt = de_dt + p * dtau_dt;
    (
        Vector2::new(problem.scaled_excess_density(), problem.excess_enthalpy(p)),
        Matrix2::new(dtau_dp, dtau_dt, dh_dp, dh_dt),
    )
}

impl<F: Evaluate> System<f64> for Problem<F> {
    #[inline(always)]
    fn evaluate(&mut self, point: Point) -> (Vector2<f64>, Matrix2<f64>) {
        self.visit(point);
        residuals(self, point.x)
    }

    /// Along constant energy.
    #[inline(always)]
    fn spare_tangent(&self, _: &Sample<f64>) -> Option<Tangent<f64>> {
        Some(Tangent::from_gradient(self.state.de_dp, self.state.de_dt))
    }
}
