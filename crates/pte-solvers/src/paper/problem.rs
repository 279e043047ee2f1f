//! One cell's equations, and the paper's stopping test.

use thermo_core::{Interval, PressureState};

use super::domain::{self, Point};
use crate::cyclic::Bounds;

/// The paper's cap on each method's steps.
const MAX_STEPS: u32 = 100;

/// ε of the stopping test.
const EPSILON: f64 = 1e-12;

/// A mixture's state at a pressure and temperature.
pub(super) trait Evaluate: FnMut(f64, f64) -> PressureState {}

impl<F: FnMut(f64, f64) -> PressureState> Evaluate for F {}

/// A cell, its box, and the last evaluation of its mixture, to which all the residuals refer.
pub(super) struct Problem<F> {
    evaluate: F,
    tau: f64,
    density: f64,
    e: f64,
    reference_energy: f64,
    pub bounds: Bounds<f64>,
    pub state: PressureState,
    pub evaluations: u32,
}

impl<F: Evaluate> Problem<F> {
    #[inline(always)]
    pub fn new(
        evaluate: F,
        [tau, e]: [f64; 2],
        reference_energy: f64,
        bounds: Bounds<f64>,
    ) -> Self {
        Self {
            evaluate,
            tau,
            density: 1.0 / tau,
            e,
            reference_energy,
            bounds,
            state: PressureState::default(),
            evaluations: 0,
        }
    }

    /// The guess, completed and brought into the box.
    #[inline(always)]
    pub fn start(&self, [mut p, mut t]: [f64; 2]) -> Point {
        if p.is_nan() {
            p = domain::pressure_scale([self.tau, self.e], self.reference_energy);
        }
        if t.is_nan() {
            t = domain::START_TEMPERATURE;
        }
        self.clamp(Point::new(p, t))
    }

    /// The nearest point of the box. NaN goes to the lower edge, so that it is never evaluated.
    #[inline(always)]
    pub fn clamp(&self, point: Point) -> Point {
        Point::new(self.pressures().clamp(point.x), self.temperatures().clamp(point.y))
    }

    #[inline(always)]
    pub fn pressures(&self) -> Interval {
        Interval::new(self.bounds.min.x, self.bounds.max.x)
    }

    #[inline(always)]
    pub fn temperatures(&self) -> Interval {
        Interval::new(self.bounds.min.y, self.bounds.max.y)
    }

    #[inline(always)]
    pub fn visit(&mut self, point: Point) {
        self.state = (self.evaluate)(point.x, point.y);
        self.evaluations += 1;
    }

    /// τ − τ₀.
    #[inline(always)]
    pub fn excess_volume(&self) -> f64 {
        self.state.tau - self.tau
    }

    /// e − e₀.
    #[inline(always)]
    pub fn excess_energy(&self) -> f64 {
        self.state.e - self.e
    }

    /// The paper's 𝔥 = e + Pτ − (e₀ + Pτ₀).
    #[inline(always)]
    pub fn excess_enthalpy(&self, p: f64) -> f64 {
        self.excess_energy() + p * self.excess_volume()
    }

    /// The paper's ϱ = 1/τ − 1/τ₀, times −τ².
    ///
    /// The derivatives of ϱ times the same factor are those of τ. So this gives Newton's steps on the
    /// density without a division.
    #[inline(always)]
    pub fn scaled_excess_density(&self) -> f64 {
        self.excess_volume() * (self.state.tau * self.density)
    }

    /// ‖(ϱ, e − e₀)‖.
    pub fn residual_norm(&self) -> f64 {
        let excess_density = 1.0 / self.state.tau - self.density;
        (excess_density.powi(2) + self.excess_energy().powi(2)).sqrt()
    }

    #[inline(always)]
    pub fn has_energy(&self) -> bool {
        self.excess_energy().abs() < EPSILON * (self.reference_energy + self.e.abs())
    }

    #[inline(always)]
    pub fn is_solved(&self) -> bool {
        (self.excess_volume().abs() < EPSILON * self.tau) & self.has_energy()
    }

    /// Repeats `step` from `start` until the stopping test holds or the steps run out. A step must
    /// leave its end as the last point visited.
    #[inline(always)]
    pub fn iterate(
        &mut self,
        start: Point,
        mut step: impl FnMut(&mut Self, Point) -> Point,
    ) -> Option<Point> {
        let mut point = start;
        self.visit(point);
        for _ in 0..MAX_STEPS {
            if self.is_solved() {
                return Some(point);
            }
            point = step(self, point);
        }
        self.is_solved().then_some(point)
    }
}
