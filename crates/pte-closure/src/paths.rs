//! The states that a material passes through when it is shocked, or compressed without heat.

use thermo_core::{Material, Mixture, State};

use crate::{Cell, Solver, Status};

/// Enough to narrow a volume down to its last bit.
const HALVINGS: usize = 64;

/// How far a Hugoniot's pressure may be from the one asked for, as a share of the jump. A search that ends
/// on the edge of the material's range misses by far more, and the solver's own error is far less.
const JUMP_TOLERANCE: f64 = 1e-4;

/// The step of an isentrope in ln τ. It is below the spacing of a table, and fine enough to draw.
const ISENTROPE_STEP: f64 = 2e-3;

/// Over a very wide range the steps grow, and not their number.
const MOST_STEPS: f64 = 10_000.0;

/// The curves of one material through an initial state.
pub struct Paths {
    material: Material,
    solver: Solver,
    initial: State,
}

impl Paths {
    /// `initial` must be a state of `material`.
    pub fn new(material: Material, initial: State) -> Self {
        Self { solver: Solver::new(Mixture::new([material.clone()])), material, initial }
    }

    /// The state behind a shock of this pressure, if it is within the material's range.
    pub fn shocked(&self, pressure: f64) -> Option<State> {
        let State { pressure: p0, tau: tau0, e: e0, .. } = self.initial;
        let behind = |tau: f64| self.at_energy(tau, e0 + 0.5 * (pressure + p0) * (tau0 - tau));
        // A volume without a state is too small: the material is then too dense, or too cold for it.
        let (mut too_small, mut too_large) = (0.0, tau0);
        for _ in 0..HALVINGS {
            let tau = 0.5 * (too_small + too_large);
            match behind(tau) {
                Some(state) if state.pressure < pressure => too_large = tau,
                _ => too_small = tau,
            }
        }
        let allowed = JUMP_TOLERANCE * (pressure - p0);
        behind(too_large).filter(|state| (state.pressure - pressure).abs() < allowed)
    }

    /// The speed of the material behind a shock into the initial state at rest, and that of the shock.
    pub fn speeds(&self, behind: &State) -> (f64, f64) {
        let (jump, loss) = (behind.pressure - self.initial.pressure, self.initial.tau - behind.tau);
        ((jump * loss).sqrt(), self.initial.tau * (jump / loss).sqrt())
    }

    /// The states along de = −P dτ, from the initial one to this density or the end of the material's range.
    pub fn isentrope(&self, density: f64) -> impl Iterator<Item = State> {
        let span = -(density * self.initial.tau).ln();
        let steps = (span.abs() / ISENTROPE_STEP).ceil().min(MOST_STEPS);
        let next = move |state: &State| self.step(state, span / steps);
        std::iter::successors(Some(self.initial), next).take(steps as usize + 1)
    }

    /// One step of the classical Runge-Kutta method, by `width` in ln τ.
    fn step(&self, from: &State, width: f64) -> Option<State> {
        let slope = |state: &State| -state.pressure * state.tau;
        let advance = |share: f64, slope: f64| {
            self.at_energy(from.tau * (share * width).exp(), from.e + share * width * slope)
        };
        let first = slope(from);
        let second = slope(&advance(0.5, first)?);
        let third = slope(&advance(0.5, second)?);
        let fourth = slope(&advance(1.0, third)?);
        advance(1.0, (first + 2.0 * (second + third) + fourth) / 6.0)
    }

    fn at_energy(&self, tau: f64, e: f64) -> Option<State> {
        let solution = self.solver.solve(Cell::new(tau, e, &[1.0]));
        let temperature = (solution.status == Status::Ok).then_some(solution.temperature)?;
        self.material.at_volume(tau, temperature).ok()
    }
}
